"""FishLife's predictions and lists of names. They are other people's, and got on request."""

import contextlib
import hashlib
import os
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from fisat_widgets.checks import Floats
from fisat_widgets.data import classic
from fisat_widgets.data.name_index import NEWER, lineages_of, name_index
from fisat_widgets.data.taxa import RANKS, Taxa

CREDIT = (
    "Species' values are predictions of FishLife (Thorson et al. 2017; GPL-3), made from the "
    "records of FishBase (Froese & Pauly). Names are from FishBase and SeaLifeBase, by way of "
    "rfishbase (CC0)."
)
ADDRESS = "https://raw.githubusercontent.com/"
FILE = "FishBase.rda"
_RFISHBASE = "ropensci/rfishbase/d431221df72e1f557c6bc105e28ba52eb4b8ae41/data/"
# Each file's place under the address, and its SHA-256. Windows takes fishbase.rda for FishBase.rda.
_FILES = {
    FILE: (
        f"James-Thorson-NOAA/FishLife/54c42400ba3ab2694c7d5aa828b1d59695e6b5ed/data/{FILE}",
        "dc0922749d1050d6a1e1f962dd825591f02d1af550858d3c3c75d1e61699b946",
    ),
    "names_fishbase.rda": (
        f"{_RFISHBASE}fishbase.rda",
        "035b8b61456e5d7fab0e1e26c89aab92158a4037ab2b614f718c8188617d8a41",
    ),
    "names_sealifebase.rda": (
        f"{_RFISHBASE}sealifebase.rda",
        "b3fa0b87d0909945d6aef12877e86fcab02f0a67221d28b46dfc0cf443c0e5c0",
    ),
}
# Our names for the table's columns, in the order in which they are kept.
TRAITS = {"linf": "Loo", "k": "K", "m": "M", "lm": "Lm", "tmax": "tmax"}
# Raise this when what `_read` gives changes, so that no older copy is taken from the cache.
_LAYOUT = 2


@dataclass(frozen=True, eq=False)
class FishLife:
    """The logarithms of `TRAITS`, with lengths in cm: a mean and a covariance for each row.

    studied: the name and the rank of each row. Above a species, it is of an unstudied member.
    records: how many there are of each trait, by row and by the rank that they share with it.
    scatter: the covariance of single studies about their species.
    """

    taxa: Taxa
    studied: np.ndarray
    records: np.ndarray
    means: Floats
    covariances: Floats
    scatter: Floats


def _content(name: str) -> bytes | None:
    return classic.whole_file(name, _FILES[name][1])


def is_downloaded() -> bool:
    return all(map(_content, _FILES))


def what_is_absent() -> str:
    """Why the first file that cannot be used cannot, in a sentence; empty if all can."""
    for name in (each for each in _FILES if not _content(each)):
        if (classic.classic_folder() / name).exists():
            return f"The species table {name} is on this computer, but is cut short or damaged."
        if name == FILE:
            return "FishLife's table of species is not on this computer."
        return (
            "The table of further fishes, other animals and English names is not on this computer."
        )
    return ""


def download_species_table(*, progress: Callable[[float], object] | None = None) -> Path:
    """Download FishLife's table and the lists of names (5 MB) if need be, and give their folder.

    That is the folder of the classic data: the user's cache, or the one that the variable
    FISAT_WIDGETS_DATA names.

    Parameters
    ----------
    progress
        Called with the fraction done. It cancels the work by raising.
    """
    for done, (name, (place, sha256)) in enumerate(_FILES.items(), 1):
        if not _content(name):
            classic.download(ADDRESS + place, name, sha256)
        if progress:
            progress(0.2 * done)
    species_table()
    return classic.classic_folder()


def species_table() -> FishLife | None:
    """None if it is not on this computer. This never downloads."""
    whole = tuple(filter(_content, _FILES))
    return _table(whole if len(whole) == len(_FILES) else (FILE,)) if FILE in whole else None


@cache
def _table(files: tuple[str, ...]) -> FishLife:
    """R's files take many seconds to read, so the part that is used is kept in the user's cache."""
    import pooch

    made_from = repr(([_FILES[name] for name in files], NEWER, _LAYOUT)).encode()
    stem = f"fishlife-{hashlib.sha256(made_from).hexdigest()[:12]}"
    kept = Path(pooch.os_cache("fisat-widgets")) / f"{stem}.npz"
    try:
        with kept.open("rb") as file, np.load(file) as stored:
            arrays = dict(stored)
    except (OSError, ValueError, EOFError, BadZipFile):
        arrays = _read(*map(_stored, files))
        partial = kept.with_suffix(f".{os.getpid()}.npz")
        with contextlib.suppress(OSError):
            kept.parent.mkdir(parents=True, exist_ok=True)
            try:
                np.savez(partial, **arrays)  # type: ignore[arg-type]
                partial.replace(kept)
            finally:
                partial.unlink(missing_ok=True)
    return FishLife(Taxa(arrays.pop("names").tobytes(), len(files) > 1), **arrays)


def _stored(name: str) -> Any:
    import rdata

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of classes that it reads as plain lists
        parsed = rdata.parser.parse_data(_content(name) or b"", extension=".rda")
        return next(iter(rdata.conversion.convert(parsed).values()))


def _read(held: Any, *names: Any) -> dict[str, np.ndarray]:
    columns = [list(held["Y_ij"].columns).index(name) for name in TRAITS.values()]
    children = [name.split("_") for name in held["ParentChild_gz"]["ChildName"]]
    # A shorter name stands for a taxon's mean, which lacks the spread of its members.
    studied = [
        tuple(part for part in each if part != "predictive" and len(each) == len(RANKS))
        for each in children
    ]
    counts: dict[tuple[str, ...], np.ndarray] = {}
    for row, has in zip(held["g_i"], held["Y_ij"].notna().to_numpy()[:, columns], strict=True):
        for part in lineages_of(studied[int(row) - 1]):
            counts[part] = counts.get(part, 0) + has
    records = np.zeros((len(studied), len(RANKS), len(TRAITS)), int)
    for row, lineage in enumerate(studied):
        for rank, part in enumerate(lineages_of(lineage)):
            records[row, rank] = counts.get(part, 0)
    best_known = np.argsort(-records[:, -1].sum(axis=1), kind="stable").tolist()
    rows = {studied[row]: row for row in best_known if studied[row]}
    return {
        "names": np.frombuffer(name_index(rows, names), np.uint8),
        "studied": np.array([(" ".join(e[3:] or e[-1:]), RANKS[len(e) - 1]) for e in studied]),
        "records": records,
        "means": held["beta_gv"].to_numpy()[:, columns],
        "covariances": held["Cov_gvv"].to_numpy()[:, columns][:, :, columns],
        "scatter": held["obsCov_jj"].to_numpy()[np.ix_(columns, columns)],
    }
