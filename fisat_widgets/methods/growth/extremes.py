"""The maximum length, from the largest fish of each sample."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.classes import excluded
from fisat_widgets.methods.measured import fish_measured
from fisat_widgets.methods.regression import Line, fit_line
from fisat_widgets.methods.result import Estimate, Result, rounded
from fisat_widgets.warning import GradedWarning, caution, note

_LMAX_OVER_LINF = 0.95
_DRAWS = 4000


class MaximumLength(Result):
    """`lmax` is the length that one in `samples` + 1 samples exceeds, and `linf` is Lmax/0.95.

    `largest` holds the samples' largest lengths in rising order, and `variates` their Gumbel
    variates. One that was left out stands where it would if all were used.
    """

    title = "Maximum length"
    assumes = (
        "Independent samples of like size from one stock, whose largest lengths follow Gumbel's "
        "distribution. Heavy fishing removes the old fish, and Lmax then falls short of L∞."
    )
    references = (literature.FORMACION_1991,)

    lmax: float
    lmax_interval: tuple[float, float]
    linf: float
    samples: int
    largest: Floats
    variates: Floats
    chosen: Flags
    line: Line
    unit: str | None

    def estimates(self) -> list[Estimate]:
        unit = self.unit or ""
        return [
            Estimate("Lmax", self.lmax, unit, self.lmax_interval),
            Estimate("Longest seen", self.largest[self.chosen].max(), unit),
            Estimate("Lmax/0.95", self.linf, unit),
            Estimate("r²", self.line.r2),
        ]

    def meaning(self) -> str:
        return (
            f"About one sample in {self.samples + 1} holds a fish longer than "
            f"{rounded(self.lmax)}. Lmax/0.95 is a rough L∞."
        )

    def to_frame(self) -> pd.DataFrame:
        columns = {"largest": self.largest, "probability": np.exp(-np.exp(-self.variates))}
        return pd.DataFrame(columns | {"gumbel_variate": self.variates, "chosen": self.chosen})


def maximum_length(
    data: LengthFrequency | ArrayLike, *, samples: int | None = None, exclude: Sequence[float] = ()
) -> MaximumLength:
    """Regress the samples' largest lengths on −ln(−ln P), P = rank/(n + 1), and predict Lmax.

    Parameters
    ----------
    data
        Length frequencies, or the largest length of each sample.
    samples
        Predict the extreme of this many samples; by default, of as many as were used.
    exclude
        Largest lengths to leave out, such as a mistyped giant.
    """
    largest, warnings = _largest(data)
    chosen = np.ones(len(largest), bool)
    for length in excluded(exclude):
        if not np.isclose(largest, length).any():
            raise InputError(f"exclude holds {length:g}, which is no sample's largest length.")
        chosen &= ~np.isclose(largest, length)
    if (count := int(chosen.sum())) < 3:
        raise InputError(f"Extreme values need at least 3 samples with fish, but {count} are used.")
    if np.ptp(largest[chosen]) == 0:
        raise InputError("Every sample has the same largest length, so no line can be fitted.")
    samples = count if samples is None else checks.whole("samples", samples, 1, 10**6)
    variates = _variates(len(largest))
    variates[chosen] = _variates(count)
    line = fit_line(variates[chosen], largest[chosen])
    lmax = float(line.at(extreme_variate(samples)))
    low, high = lmax + line.slope * _errors(count, samples)
    if count < 8:
        warnings.append(caution("few_samples", f"Lmax rests on only {count} samples."))
    if line.r2 < 0.8:
        warnings.append(
            caution(
                "doubtful_line",
                f"The points are far from a line (r² {line.r2:.2f}). Look for a slip.",
            )
        )
    return MaximumLength(
        lmax=lmax,
        lmax_interval=(float(low), float(high)),
        linf=lmax / _LMAX_OVER_LINF,
        samples=samples,
        largest=largest,
        variates=variates,
        chosen=chosen,
        line=line,
        unit=data.unit if isinstance(data, LengthFrequency) else None,
        warnings=tuple(warnings),
        subject=data.name if isinstance(data, LengthFrequency) else "",
    )


def extreme_variate(samples: int) -> float:
    return float(-np.log(np.log1p(1 / samples)))


def _largest(data: LengthFrequency | ArrayLike) -> tuple[Floats, list[GradedWarning]]:
    if not isinstance(data, LengthFrequency):
        return np.sort(checks.positives("data", data)), []
    if data.plus_group and data.counts[-1].any():
        raise InputError("The last class is a plus group, so the largest lengths are not known.")
    filled = data.totals > 0
    largest = (data.midlengths[:, None] * (data.counts > 0)).max(axis=0)[filled]
    sizes = fish_measured(data)[filled]
    uneven = note(
        "uneven_samples",
        "The samples differ more than tenfold in size, which spreads their largest lengths.",
    )
    return np.sort(largest), [uneven] if sizes.max() > 10 * sizes.min() else []


def _variates(count: int) -> Floats:
    return -np.log(-np.log(np.arange(1, count + 1) / (count + 1)))


def _errors(count: int, samples: int) -> Floats:
    """The 95% range of (truth − prediction)/slope, which is the same for every Gumbel law.

    Ranked points are not independent, so the regression's own interval is much too narrow.
    """
    intercepts, slopes = _standard_fits(count)
    variate = extreme_variate(samples)
    return np.quantile((variate - intercepts) / slopes - variate, [0.025, 0.975])


@lru_cache(maxsize=32)
def _standard_fits(count: int) -> tuple[Floats, Floats]:
    draws = int(np.clip(2_000_000 // count, 200, _DRAWS))
    ranked = np.sort(np.random.default_rng(0).gumbel(size=(draws, count)), axis=1)
    variates = _variates(count)
    centred = variates - variates.mean()
    slopes = ranked @ centred / (centred @ centred)
    return ranked.mean(axis=1) - slopes * variates.mean(), slopes
