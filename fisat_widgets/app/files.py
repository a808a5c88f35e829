"""Writing the user's files without ever leaving half of one, or replacing the wrong one."""

import errno
import os
import re
import shutil
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from stat import S_IWUSR
from uuid import uuid4

from fisat_widgets.errors import InputError

PathLike = str | os.PathLike[str]
REPORT_ENDINGS = (".html", ".htm", ".docx")
# A report names this as its maker: in a meta tag, or as a Word file's identifier.
MAKER = "fisat-widgets"
_OWN_TEXT = re.compile(
    rf'\A\ufeffname,outcome,unit,.*,stops,cautions$|<meta name="generator" content="{MAKER}">',
    re.MULTILINE,
)
_REMEDIES: dict[int | None, tuple[str, str]] = {
    errno.ENOENT: ("no_such_folder", "Check that its folder exists."),
    **dict.fromkeys(
        (errno.ENOSPC, errno.EDQUOT),
        ("disk_full", "The disk is full. Make room on it, or save on another."),
    ),
}
_OTHER_REMEDY = (
    "cannot_write",
    "Check that you may write in its folder, and that no other program has the file open.",
)


def file_name(title: str, ending: str) -> str:
    """A name that every system takes, for a file about the samples with this title."""
    return (re.sub(r"\W+", "_", title).strip("_")[:60] or "stock") + ending


def check_ending(path: PathLike, endings: tuple[str, ...]) -> None:
    """Other programs choose how to open a file by its ending."""
    if not str(path).lower().endswith(endings):
        raise InputError(
            f"{path} cannot be written, because its ending is not that of the file's format. Use a "
            f"name that ends in {' or '.join(endings)}.",
            code="wrong_ending",
        )


def is_own_output(path: Path) -> bool:
    """Whether it is a table of stocks, or a report that has not since been saved from Word."""
    if zipfile.is_zipfile(path):
        import docx

        with suppress(KeyError, ValueError, SyntaxError, zipfile.BadZipFile):  # not a Word file
            about = docx.Document(str(path)).core_properties
            return about.identifier == MAKER and about.modified == about.created
        return False
    with path.open(encoding="utf-8", errors="replace") as file:
        return bool(_OWN_TEXT.search(file.read(2000)))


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
        # To replace a file asks only for the right to write in its folder.
        if target.exists() and not (os.access(target, os.W_OK) and target.stat().st_mode & S_IWUSR):
            raise InputError(
                f"{given} is read-only, and is left as it is. Save under another name.",
                code="read_only",
            )
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        code, remedy = _REMEDIES.get(error.errno, _OTHER_REMEDY)
        text = f"{given} could not be written: {error.strerror}. {remedy}"
        raise InputError(text, code=code) from None
    finally:
        with suppress(OSError):
            draft.unlink()
    return given
