"""FishLife's predictions for fishes. They are other people's, and are downloaded on request."""

import contextlib
import os
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from zipfile import BadZipFile

import numpy as np

from fisat_widgets.checks import Floats
from fisat_widgets.data import classic
from fisat_widgets.data.taxa import Taxa

CREDIT = (
    "Species' values are predictions of FishLife (Thorson et al. 2017; GPL-3), made from the "
    "records of FishBase (Froese & Pauly)."
)
ADDRESS = (
    "https://raw.githubusercontent.com/James-Thorson-NOAA/FishLife/"
    "54c42400ba3ab2694c7d5aa828b1d59695e6b5ed/data/"
)
FILE = "FishBase.rda"
_SHA256 = "dc0922749d1050d6a1e1f962dd825591f02d1af550858d3c3c75d1e61699b946"
# Our names for the table's columns, in the order in which they are kept.
TRAITS = {"linf": "Loo", "k": "K", "m": "M", "lm": "Lm", "tmax": "tmax"}


@dataclass(frozen=True, eq=False)
class FishLife:
    """The logarithms of `TRAITS`, with lengths in cm: a mean and a covariance for each of `taxa`.

    scatter: the covariance of single studies about their species.
    """

    taxa: Taxa
    means: Floats
    covariances: Floats
    scatter: Floats


def is_downloaded() -> bool:
    return classic.whole_file(FILE, _SHA256) is not None


def download_species_table(*, progress: Callable[[float], object] | None = None) -> Path:
    """Download FishLife's table (3.8 MB) if it is not here yet, and give its folder.

    That is the folder of the classic data: the user's cache, or the one that the variable
    FISAT_WIDGETS_DATA names.

    Parameters
    ----------
    progress
        Called with the fraction done. It cancels the work by raising.
    """
    if not is_downloaded():
        classic.download(ADDRESS, FILE, _SHA256)
    if progress:
        progress(0.5)
    species_table()
    return classic.classic_folder()


def species_table() -> FishLife | None:
    """None if it is not on this computer. This never downloads."""
    content = classic.whole_file(FILE, _SHA256)
    return None if content is None else _table(content)


@cache
def _table(content: bytes) -> FishLife:
    """R's file takes seconds to read, so the part that is used is kept in the user's cache."""
    import pooch

    kept = Path(pooch.os_cache("fisat-widgets")) / f"fishlife-{_SHA256[:12]}.npz"
    try:
        with kept.open("rb") as file, np.load(file) as stored:
            arrays = dict(stored)
    except (OSError, ValueError, EOFError, BadZipFile):
        arrays = _read(content)
        with contextlib.suppress(OSError):
            kept.parent.mkdir(parents=True, exist_ok=True)
            partial = kept.with_suffix(f".{os.getpid()}.npz")
            np.savez(partial, **arrays)  # type: ignore[arg-type]
            partial.replace(kept)
    return FishLife(Taxa(arrays.pop("names").tolist()), **arrays)


def _read(content: bytes) -> dict[str, np.ndarray]:
    import rdata

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of classes that it reads as plain lists
        parsed = rdata.parser.parse_data(content, extension=".rda")
        held = rdata.conversion.convert(parsed)["FishBase"]
    columns = [list(held["Y_ij"].columns).index(name) for name in TRAITS.values()]
    return {
        "names": np.array(held["ParentChild_gz"]["ChildName"], dtype=str),
        "means": held["beta_gv"].to_numpy()[:, columns],
        "covariances": held["Cov_gvv"].to_numpy()[:, columns][:, :, columns],
        "scatter": held["obsCov_jj"].to_numpy()[np.ix_(columns, columns)],
    }
