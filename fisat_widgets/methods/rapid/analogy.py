"""Finding the waters whose fish are unlike those of similar waters."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.counts import listed
from fisat_widgets.methods.regression import Line, fit_line
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.warning import caution

_FEWEST = 5
# In standard deviations from the mean of all the waters.
_EXTREME = 2.0


class Analogy(Result):
    """`unusual` marks the waters whose Cook's distance from `line` is above `threshold`.

    related: whether the slope differs from zero at the 5% level.
    extreme: where it does not, the waters over two standard deviations out on either axis.
    """

    title = "Assessment by analogy"
    assumes = (
        "The waters are ecologically alike, were sampled with the same gear, and are mostly in "
        "good condition. This points to waters worth a closer look, and is no test."
    )
    references = (literature.HOENIG_1987, literature.COOK_1977)

    names: tuple[str, ...]
    mean_lengths: Floats
    sds: Floats
    distances: Floats
    threshold: float
    unusual: Flags
    extreme: Flags
    related: bool
    line: Line
    unit: str | None

    @property
    def flagged(self) -> tuple[str, ...]:
        """The names of the unusual and the extreme waters, by falling Cook's distance."""
        marked = self.unusual | self.extreme
        return tuple(self.names[i] for i in np.argsort(-self.distances) if marked[i])

    def _intervals(self) -> dict[str, tuple[float, float] | None]:
        return {"slope": self.line.interval(self.line.slope, self.line.slope_se)}

    def estimates(self) -> list[Estimate]:
        return [
            Estimate("Water bodies", len(self.names)),
            Estimate("Flagged", len(self.flagged)),
            Estimate("Slope", self.line.slope, "", self.interval("slope")),
            Estimate("r²", self.line.r2),
        ]

    def meaning(self) -> str:
        found = f"Look more closely at: {listed(self.flagged)}." if self.flagged else ""
        unrelated = " SD is unrelated to mean length here, so extremes of either are flagged too."
        return (found or "No water stands out.") + unrelated * (not self.related)

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "water": self.names,
                "mean_length": self.mean_lengths,
                "sd": self.sds,
                "cooks_distance": self.distances,
                "unusual": self.unusual,
                "extreme": self.extreme,
            }
        )


def assess_by_analogy(
    mean_lengths: ArrayLike,
    sds: ArrayLike,
    *,
    names: Sequence[str] | None = None,
    threshold: float | None = None,
    unit: str | None = None,
) -> Analogy:
    """Regress the SD of length on mean length over many waters, and flag those that stand out.

    Parameters
    ----------
    mean_lengths, sds : array_like
        The mean and the standard deviation of length in each water, in `unit`.
    names : list of str, optional
        Of the waters. By default their row numbers.
    threshold : float, optional
        The Cook's distance above which a water is unusual. By default 4/n, which flags about one in
        twenty by chance alone.
    unit : str, optional
        The unit of length, for labels.

    Returns
    -------
    Analogy
        The names of the waters that are `flagged`.
    """
    x, y = checks.positives("mean_lengths", mean_lengths), checks.numbers("sds", sds, low=0)
    n = len(x)
    given = range(1, n + 1) if names is None else np.atleast_1d(np.asarray(names, dtype=object))
    labels = tuple(str(name) or f"row {row}" for row, name in enumerate(given, 1))
    checks.same_length(mean_lengths=x, sds=y, names=labels)
    if n < _FEWEST:
        raise InputError(
            f"An analogy needs at least {_FEWEST} waters, but there are {n}.", code="too_few_points"
        )
    threshold = 4 / n if threshold is None else checks.positive("threshold", threshold)
    line = fit_line(x, y)
    distances = _cooks_distances(x, y, line)
    low, high = line.interval(line.slope, line.slope_se)
    related = low * high > 0
    far = [np.abs(each - each.mean()) > _EXTREME * each.std(ddof=1) for each in (x, y)]
    warnings = [
        caution("few_points", f"With only {n} waters, little is known of what is usual.")
    ] * (n < 15)
    if (wide := np.flatnonzero(y > x)).size:
        text = (
            f"The SD is above the mean length in {listed(labels[i] for i in wide)}. Check that "
            "the columns are not swapped, and that these are not variances."
        )
        warnings.append(caution("sd_above_mean", text))
    return Analogy(
        names=labels,
        mean_lengths=x,
        sds=y,
        distances=distances,
        threshold=threshold,
        unusual=distances > threshold,
        extreme=(far[0] | far[1]) & (not related),
        related=related,
        line=line,
        unit=unit,
        warnings=tuple(warnings),
    )


def _cooks_distances(x: Floats, y: Floats, line: Line) -> Floats:
    leverage = 1 / len(x) + (x - x.mean()) ** 2 / ((x - x.mean()) ** 2).sum()
    if leverage.max() > 1 - 1e-9:
        raise InputError(
            "All the waters but one have the same mean length, so that one alone sets the line. "
            "Give the mean lengths with more digits, or add waters.",
            code="no_spread",
        )
    residuals = y - line.at(x)
    variance = residuals @ residuals / (len(x) - 2)
    if variance <= (1e-9 * y.max()) ** 2:
        return np.zeros(len(x))
    return residuals**2 / (2 * variance) * leverage / (1 - leverage) ** 2
