"""How well a growth curve follows the modes: Rn of one curve, along K, and over a surface."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.dates import decimal_years
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.counts import empty_sample_warnings
from fisat_widgets.methods.growth.curve import Growth, growth_estimates, linf_warnings
from fisat_widgets.methods.growth.elefan.esp import (
    Curves,
    Restructured,
    best_starts,
    esp_at,
    restructure,
)
from fisat_widgets.methods.growth.movement import for_given_k, growth_signal, limit_warnings
from fisat_widgets.methods.result import Estimate, Progress, Result
from fisat_widgets.warning import GradedWarning

# FiSAT's fixed point of a curve: the date of the starting sample, and the starting length.
Start = tuple[Any, float]

_RANGES = {"c": (0, 1), "wp": (0, 1), "anchor": (0, 1)}


class ElefanScore(Result):
    """A curve on restructured samples. `restructured` is classes by samples, like the counts."""

    title = "ELEFAN I"
    assumes = (
        "One cohort starts each year, all follow the same curve, and the modes of the samples are "
        "those cohorts. Rn compares curves on the same data and window; it is not a probability."
    )
    references = (literature.PAULY_DAVID_1981, literature.SOMERS_1988)

    data: LengthFrequency
    growth: Growth
    window: int
    max_age: float
    restructured: Floats
    esp: float
    asp: float
    rn: float

    def estimates(self) -> list[Estimate]:
        return [*growth_estimates(self.growth, self.data.unit), Estimate("Rn", self.rn)]

    def meaning(self) -> str:
        return (
            f"Net of the troughs that it crosses, the curve explains {self.esp / self.asp:.0%} of "
            f"the peaks (window of {self.window} classes)."
        )

    def to_frame(self) -> pd.DataFrame:
        dates = self.data.dates.strftime("%Y-%m-%d")
        index = pd.Index(self.data.midlengths, name="midlength")
        return pd.DataFrame(self.restructured, index, dates).reset_index()


def elefan_score(
    data: LengthFrequency,
    growth: Growth,
    window: int = 5,
    *,
    max_age: float | None = None,
    damp_rare: bool = False,
) -> ElefanScore:
    """Score a growth curve: Rn = 10^(ESP/ASP)/10.

    Samples are restructured into peaks and troughs by a running mean over `window` classes. ESP
    adds up the values that the cohorts pass through, and ASP is the most that it could reach.

    Parameters
    ----------
    data
        The samples.
    growth
        The curve, in the unit of the data.
    window
        The number of classes in ELEFAN's running mean. It is odd.
    max_age
        How long a cohort is followed, in years; by default until 95% of L∞, rounded up.
    damp_rare
        Lower the peaks that hold few fish, dividing each by √(1 + 2/count).
    """
    peaks = restructure(data, window, damp_rare)
    curve = _single(growth, max_age)
    esp = esp_at(peaks, curve, curve.starts(growth.anchor))
    return ElefanScore(
        data=data,
        growth=growth,
        window=int(window),
        max_age=curve.oldest.item(),
        restructured=peaks.values,
        esp=esp.item(),
        asp=peaks.asp,
        rn=peaks.rn(esp).item(),
        warnings=(*sampling_warnings(data, k_is_given=True), *linf_warnings(data, growth.linf)),
        subject=data.name,
    )


def elefan_scores(
    data: LengthFrequency,
    *,
    linf: ArrayLike,
    k: ArrayLike,
    anchor: ArrayLike,
    c: ArrayLike = 0.0,
    wp: ArrayLike = 0.0,
    window: int = 5,
    max_age: float | None = None,
    damp_rare: bool = False,
) -> Floats:
    """Rn of many curves, for a search of your own. Each parameter is a number or a flat array.

    Parameters
    ----------
    data
        The samples.
    linf
        L∞, in the unit of the data.
    k
        K, per year.
    anchor
        The fraction of the year at which a cohort has length zero.
    c
        The strength of the seasons, from 0 to 1.
    wp
        The winter point, as a fraction of the year.
    window
        The number of classes in ELEFAN's running mean. It is odd.
    max_age
        How long a cohort is followed, in years; by default until 95% of L∞, rounded up.
    damp_rare
        Lower the peaks that hold few fish, dividing each by √(1 + 2/count).
    """
    given = {"linf": linf, "k": k, "c": c, "wp": wp, "anchor": anchor}
    columns = {name: parameter_values(name, values) for name, values in given.items()}
    checks.same_length(**{name: column for name, column in columns.items() if len(column) > 1})
    linf, k, c, wp, anchor = np.broadcast_arrays(*columns.values())
    peaks, curves = restructure(data, window, damp_rare), Curves.of(linf, k, c, wp, max_age)
    return peaks.rn(esp_at(peaks, curves, curves.starts(anchor)))


def best_anchor(
    data: LengthFrequency,
    growth: Growth,
    window: int = 5,
    *,
    start: Start | None = None,
    max_age: float | None = None,
    damp_rare: bool = False,
) -> Growth:
    """The same curve at the anchor that scores best, found exactly.

    Parameters
    ----------
    data
        The samples.
    growth
        The curve, in the unit of the data.
    window
        The number of classes in ELEFAN's running mean. It is odd.
    start
        A (date, length) that the curve must pass through, which leaves only one anchor.
    max_age
        How long a cohort is followed, in years; by default until 95% of L∞, rounded up.
    damp_rare
        Lower the peaks that hold few fish, dividing each by √(1 + 2/count).
    """
    _, anchors = anchored(restructure(data, window, damp_rare), _single(growth, max_age), start)
    return growth.replace(anchor=anchors.item())


def anchored(
    peaks: Restructured, curves: Curves, start: Start | None, progress: Progress | None = None
) -> tuple[Floats, Floats]:
    """ESP and anchor of each curve: through the starting point, or else at its best anchor."""
    esp, starts = started(peaks, curves, start, progress)
    return esp, curves.anchors(starts)


def started(
    peaks: Restructured, curves: Curves, start: Start | None, progress: Progress | None = None
) -> tuple[Floats, Floats]:
    """The same, with each anchor as read on its curve's own clock, which is quicker."""
    if start is None:
        return best_starts(peaks, curves, progress)
    starts = curves.starts_through(*starting_point(start, curves.linf.min()))
    return esp_at(peaks, curves, starts, progress), starts


def starting_point(start: Start, lowest_linf: float) -> tuple[float, float]:
    if not isinstance(start, tuple | list) or len(start) != 2:
        raise InputError(f"start must be a pair (date, length), but is {start!r}.")
    length = checks.positive("The starting length", start[1])
    if length >= lowest_linf:
        raise InputError(
            f"The starting length ({length:g}) must be below L∞, which goes down to "
            f"{lowest_linf:g}. Start from a mode of smaller fish.",
            code="start_above_linf",
        )
    return decimal_years(start[0]).item(), length


def parameter_values(name: str, values: ArrayLike) -> Floats:
    if name in _RANGES:
        return checks.numbers(name, values, *_RANGES[name])
    return checks.positives(name, values)


def sampling_warnings(data: LengthFrequency, *, k_is_given: bool) -> list[GradedWarning]:
    """Says when the samples cannot show growth."""
    warnings = list(_of_samples(data))
    return for_given_k(warnings) if k_is_given else warnings


@lru_cache(maxsize=8)
def _of_samples(data: LengthFrequency) -> tuple[GradedWarning, ...]:
    return *growth_signal(data).warnings, *empty_sample_warnings(data)


def _single(growth: Growth, max_age: float | None) -> Curves:
    checks.instance("growth", growth, Growth)
    return Curves.of(growth.linf, growth.k, growth.c, growth.wp, max_age)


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
            "Give lists for exactly two of linf, k, c and wp, and numbers for the rest.",
            code="not_two_axes",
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
        warnings += limit_warnings(name, getattr(growth, name), tried)
    return kind(
        axes=axes,
        rn=peaks.rn(esp).reshape(shape),
        anchors=anchors.reshape(shape),
        growth=growth,
        unit=data.unit,
        warnings=tuple(warnings),
        subject=data.name,
    )
