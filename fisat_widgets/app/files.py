"""Writing the user's files without ever leaving half of one."""

import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from fisat_widgets.errors import InputError

PathLike = str | os.PathLike[str]


def file_name(title: str, ending: str) -> str:
    """A name that every system takes, for a file about the samples with this title."""
    return (re.sub(r"\W+", "_", title).strip("_")[:60] or "stock") + ending


@contextmanager
def exporting(what: str) -> Iterator[None]:
    """An edited project can open and still hold parts that don't go together, each of which fails
    in its own way."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"The {what} could not be made ({error!r:.120}). If the project was edited by hand, "
            "try an earlier copy. If not, this is a fault in the program; please report it."
        ) from error


def write_atomically(path: PathLike, content: bytes) -> Path:
    """Write beside the file and then take its place, so that a failure leaves the old one whole."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be the name of a file, not a {type(path).__name__}.")
    given = Path(path).expanduser()
    target = given.resolve()
    draft = target.parent / f".{uuid4().hex}.tmp"
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(
            f"{given} could not be written: {error.strerror}. Check that its folder exists, and "
            "that no other program has the file open."
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()
    return given
