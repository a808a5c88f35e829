"""Rn along K, and over any two growth parameters."""

from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth.curve import Growth, growth_estimates
from fisat_widgets.methods.growth.doubts import limit_warnings
from fisat_widgets.methods.growth.elefan.restructure import restructure
from fisat_widgets.methods.growth.elefan.score import (
    ElefanScore,
    Start,
    anchored,
    parameter_values,
    sampling_warnings,
)
from fisat_widgets.methods.growth.elefan.scoring import Curves
from fisat_widgets.methods.result import Estimate, Progress, Result

SYMBOLS = {"linf": "L∞", "k": "K", "c": "C", "wp": "WP"}
_MOST_CELLS = 4_000_000


class ResponseSurface(Result):
    """`rn` and `anchors` have one dimension for each of `axes`, in the order L∞, K, C, WP."""

    title = "ELEFAN I response surface"
    assumes = ElefanScore.assumes
    references = ElefanScore.references

    axes: dict[str, Floats]
    rn: Floats
    anchors: Floats
    growth: Growth
    unit: str | None

    def estimates(self) -> list[Estimate]:
        return [*growth_estimates(self.growth, self.unit), Estimate("Best Rn", self.rn.max())]

    def meaning(self) -> str:
        return (
            "A long ridge, or several tops of like height, means that the data allow many curves."
        )

    def to_frame(self) -> pd.DataFrame:
        cells = pd.MultiIndex.from_product(list(self.axes.values()), names=list(self.axes))
        columns = {"anchor": self.anchors.ravel(), "rn": self.rn.ravel()}
        return pd.DataFrame(columns, cells).reset_index()


class KScan(ResponseSurface):
    title = "ELEFAN I K-scan"

    @property
    def k(self) -> Floats:
        return self.axes["k"]


def response_surface(
    data: LengthFrequency,
    linf: ArrayLike,
    k: ArrayLike,
    window: int = 5,
    *,
    c: ArrayLike = 0.0,
    wp: ArrayLike = 0.0,
    start: Start | None = None,
    max_age: float | None = None,
    damp_rare: bool = False,
    progress: Progress | None = None,
) -> ResponseSurface:
    """Rn over a grid, at the best anchor of each cell or through the (date, length) `start`.

    Give lists of values for two of `linf`, `k`, `c` and `wp`, and single numbers for the others.

    Parameters
    ----------
    data
        The samples.
    linf
        L∞, in the unit of the data.
    k
        K, per year.
    window
        The number of classes in ELEFAN's running mean. It is odd.
    c
        The strength of the seasons, from 0 to 1.
    wp
        The winter point, as a fraction of the year.
    start
        A (date, length) that the curve must pass through.
    max_age
        How long a cohort is followed, in years; by default until 95% of L∞, rounded up.
    damp_rare
        Lower the peaks that hold few fish, dividing each by √(1 + 2/count).
    progress
        Called with the fraction done. It cancels the work by raising.
    """
    given = {"linf": linf, "k": k, "c": c, "wp": wp}
    if sum(np.array(values, object).ndim > 0 for values in given.values()) != 2:
        raise InputError(
            "Give lists for exactly two of linf, k, c and wp, and numbers for the rest."
        )
    return _scan(ResponseSurface, data, given, window, start, max_age, damp_rare, progress)


def k_scan(
    data: LengthFrequency,
    linf: float,
    k: ArrayLike | None = None,
    window: int = 5,
    *,
    c: float = 0.0,
    wp: float = 0.0,
    start: Start | None = None,
    max_age: float | None = None,
    damp_rare: bool = False,
) -> KScan:
    """Rn against K for a fixed L∞. By default K runs from 0.1 to 10 in 101 logarithmic steps.

    Parameters
    ----------
    data
        The samples.
    linf
        L∞, in the unit of the data.
    k
        The values of K to try, per year.
    window
        The number of classes in ELEFAN's running mean. It is odd.
    c
        The strength of the seasons, from 0 to 1.
    wp
        The winter point, as a fraction of the year.
    start
        A (date, length) that the curve must pass through.
    max_age
        How long a cohort is followed, in years; by default until 95% of L∞, rounded up.
    damp_rare
        Lower the peaks that hold few fish, dividing each by √(1 + 2/count).
    """
    given = {
        "linf": checks.number("linf", linf),
        "k": np.geomspace(0.1, 10, 101) if k is None else checks.numbers("k", k),
        "c": checks.number("c", c),
        "wp": checks.number("wp", wp),
    }
    return _scan(KScan, data, given, window, start, max_age, damp_rare, None)


Scan = TypeVar("Scan", bound=ResponseSurface)


def _scan(
    kind: type[Scan],
    data: LengthFrequency,
    given: Mapping[str, Any],
    window: int,
    start: Start | None,
    max_age: float | None,
    damp_rare: bool,
    progress: Progress | None,
) -> Scan:
    peaks = restructure(data, window, damp_rare)
    values = {name: parameter_values(name, each) for name, each in given.items()}
    axes = {name: each for name, each in values.items() if np.ndim(given[name]) > 0}
    shape = tuple(map(len, axes.values()))
    if np.prod(shape) > _MOST_CELLS:
        raise InputError(f"The grid has more than {_MOST_CELLS:,} cells. Give fewer values.")
    linf, k, c, wp = (grid.ravel() for grid in np.meshgrid(*values.values(), indexing="ij"))
    esp, anchors = anchored(peaks, Curves.of(linf, k, c, wp, max_age), start, progress)
    best = int(esp.argmax())
    growth = Growth(linf[best], k[best], anchors[best], c[best], wp[best])
    warnings = sampling_warnings(data, k_is_given=not np.ptp(values["k"]))
    for name in ("linf", "k"):
        tried = values[name].min(), values[name].max()
        warnings += limit_warnings(SYMBOLS[name], getattr(growth, name), tried)
    return kind(
        axes=axes,
        rn=peaks.rn(esp).reshape(shape),
        anchors=anchors.reshape(shape),
        growth=growth,
        unit=data.unit,
        warnings=tuple(warnings),
        subject=data.name,
    )
