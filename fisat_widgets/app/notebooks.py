"""The notebooks that ship with the package."""

import shutil
from pathlib import Path

from fisat_widgets.errors import InputError

WORKBENCH = "workbench.ipynb"
# Tells the workbench notebook which file to open.
FILE_VARIABLE = "FISAT_WIDGETS_FILE"


def notebook_folder() -> Path:
    """Inside the package once installed, and beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    checkout = package.parent / "notebooks"
    return package / "notebooks" if (package / "notebooks").is_dir() else checkout


def copy_notebooks(folder: Path) -> list[Path]:
    """Copy them out to be edited. Nothing is copied if that would overwrite the user's work."""
    sources = sorted(notebook_folder().glob("*.ipynb"))
    targets = [folder / source.name for source in sources]
    for source, target in zip(sources, targets, strict=True):
        if target.exists() and target.read_bytes() != source.read_bytes():
            text = f"{target} exists and has been changed. Choose another folder."
            raise InputError(text, code="would_replace")
    folder.mkdir(parents=True, exist_ok=True)
    return [
        shutil.copyfile(source, target) for source, target in zip(sources, targets, strict=True)
    ]
