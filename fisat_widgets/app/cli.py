"""The command line."""

import argparse
import errno
import io
import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout
from importlib import import_module
from typing import Any, TextIO

from fisat_widgets.errors import InputError

_COMMANDS = {
    "assess": "run the whole chain on one or more files, without clicks",
    "notebooks": "copy the course's notebooks out, to edit",
    "download": "get the classic data sets",
}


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


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        # On Windows, output sent to a file is otherwise in a code page that has no ∞ or φ.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")
    if words and words[0] in _COMMANDS:
        name = words.pop(0)
        parser = argparse.ArgumentParser(prog=f"fisat-widgets {name}", description=_COMMANDS[name])
    else:
        name, parser = "serve", _main_parser()
    command = import_module(f"fisat_widgets.app.commands.{name}")
    command.configure(parser)
    try:
        with redirect_stdout(_Output(sys.stdout)):
            return command.run(parser.parse_args(words)) or 0
    except (InputError, OSError) as error:
        print(f"fisat-widgets: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


def _main_parser() -> argparse.ArgumentParser:
    listed = "\n".join(f"  fisat-widgets {name:<10} {text}" for name, text in _COMMANDS.items())
    return argparse.ArgumentParser(
        prog="fisat-widgets",
        description="Open the workbench for length-based stock assessment in a browser.",
        epilog=f"other commands, each with its own --help:\n{listed}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
