"""The command line. A command imports what it needs only when it is the one that is run."""

import errno
import io
import os
import sys
from argparse import ArgumentParser, RawDescriptionHelpFormatter
from collections.abc import Sequence
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any, TextIO

import fisat_widgets as fw
from fisat_widgets.app.notebooks import WORKBENCH, copy_notebooks
from fisat_widgets.errors import InputError


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        # On Windows, output sent to a file is otherwise in a code page that has no ∞ or φ.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")
    try:
        with redirect_stdout(_Output(sys.stdout)):
            return run(sys.argv[1:] if argv is None else argv)
    except (InputError, OSError) as error:
        print(f"fisat-widgets: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


def run(words: Sequence[str]) -> int:
    """Carry out a command and give its exit code. A refusal is raised."""
    commands = {
        "assess": (_assess, "run the whole chain on one or more files, without clicks"),
        "notebooks": (_notebooks, "copy the course's notebooks out, to edit"),
        "download": (_download, "get the classic data sets and the tables of species"),
    }
    if words and words[0] in commands:
        command, text = commands[words[0]]
        return command(ArgumentParser(f"fisat-widgets {words[0]}", description=text), words[1:])
    listed = (f"\n  fisat-widgets {name:<10} {text}" for name, (_, text) in commands.items())
    parser = ArgumentParser(
        "fisat-widgets",
        description="Open the workbench for length-based stock assessment in a browser.",
        epilog=f"other commands, each with its own --help:{''.join(listed)}",
        formatter_class=RawDescriptionHelpFormatter,
    )
    return _serve(parser, words)


def _serve(parser: ArgumentParser, words: Sequence[str]) -> int:
    add = parser.add_argument
    add("file", nargs="?", type=Path, help="a length-frequency or project file")
    add("--port", type=int, help="by default the first free one from 8866")
    add("--no-browser", action="store_true", help="only print the link")
    add("--ip", default="127.0.0.1", help="where to listen; 0.0.0.0 lets other computers connect")
    add("--course", type=Path, metavar="DIR", help="serve your own copy of the notebooks")
    add("--version", action="version", version=fw.__version__)
    given = parser.parse_args(words)
    if given.file:
        _check_file(given.file)
    if given.port is not None and not 1 <= given.port <= 65535:
        raise InputError(f"--port must be from 1 to 65535, but is {given.port}.", code="bad_port")
    if given.course and not (given.course / WORKBENCH).is_file():
        raise InputError(
            f"The folder {given.course} has no {WORKBENCH}. Make a copy of the course with the "
            "command 'fisat-widgets notebooks DIR'.",
            code="no_course",
        )
    from fisat_widgets.app.server import serve

    wanted = not given.no_browser
    serve(given.file, port=given.port, ip=given.ip, open_browser=wanted, folder=given.course)
    return 0


def _check_file(file: Path) -> None:
    """A damaged project is reported here. The page asks its own questions about other files."""
    if not file.is_file():
        raise InputError(f"There is no file {file}. For the commands, see --help.", code="no_file")
    from fisat_widgets.app.project.file import is_project

    if is_project(file):
        fw.open_project(file)


def _assess(parser: ArgumentParser, words: Sequence[str]) -> int:
    from fisat_widgets.app import assess_command

    assess_command.configure(parser)
    return assess_command.run(parser.parse_args(words))


def _notebooks(parser: ArgumentParser, words: Sequence[str]) -> int:
    parser.add_argument("folder", type=Path, metavar="DIR", help="made if it does not exist")
    folder = parser.parse_args(words).folder
    copied = copy_notebooks(folder)
    print(f"Copied {len(copied)} notebooks to {folder}. Open index.ipynb in JupyterLab.")
    return 0


def _download(parser: ArgumentParser, words: Sequence[str]) -> int:
    parser.parse_args(words)
    from fisat_widgets.data import classic, fishlife

    print(f"The classic data sets are in {classic.download_classic_data()}")
    for name, each in classic.SETS.items():
        print(f"  {name:<18} {each.title} ({each.credit})")
    print(classic.CREDIT)
    print(f"The table of species is in {fishlife.download_species_table() / fishlife.FILE}")
    print(fishlife.CREDIT)
    return 0


class _Output:
    """Drops what is printed once a pipe's reader, such as head, has had enough. The command goes
    on, and still writes its files."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
            self._stream.flush()
        except OSError as error:
            # Windows reports a closed pipe as an invalid argument.
            if error.errno not in (errno.EPIPE, errno.EINVAL):
                raise
            os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())
        return len(text)
