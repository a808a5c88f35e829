"""`fisat-widgets [FILE]`"""

import gc
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

import fisat_widgets as fw
from fisat_widgets.app.forks import warm_process


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", type=Path, help="a length-frequency or project file")
    parser.add_argument("--port", type=int, help="by default the first free one from 8866")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    parser.add_argument(
        "--ip", default="127.0.0.1", help="where to listen; any but loopback gets a token"
    )
    parser.add_argument("--version", action="version", version=fw.__version__)


def run(arguments: Namespace) -> None:
    if arguments.file and not arguments.file.is_file():
        raise fw.InputError(f"There is no file {arguments.file}. For the commands, see --help.")
    if arguments.file:
        _report_if_damaged(arguments.file)
    if arguments.port is not None and not 1 <= arguments.port <= 65535:
        raise fw.InputError(f"--port must be from 1 to 65535, but is {arguments.port}.")
    warm_process()  # so that it gets ready while the server is imported
    # Where it can, jsonschema builds this parser of addresses at import. That is half of the
    # server's start, and Jupyter's schemas never use it.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    gc.disable()  # imports make many objects, and no garbage
    from fisat_widgets.app.server import serve

    gc.freeze()
    gc.enable()
    serve(
        arguments.file, port=arguments.port, ip=arguments.ip, open_browser=not arguments.no_browser
    )


def _report_if_damaged(file: Path) -> None:
    from fisat_widgets.app.project.file import is_project

    if is_project(file):
        fw.open_project(file)
