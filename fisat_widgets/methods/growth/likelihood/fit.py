"""Growth from length frequencies by maximum likelihood, in the manner of MULTIFAN."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats, Span
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.counts import empty_sample_warnings
from fisat_widgets.methods.growth.curve import Growth, growth_estimates
from fisat_widgets.methods.growth.likelihood import model as at
from fisat_widgets.methods.growth.likelihood.model import (
    K_RANGE,
    Model,
    Samples,
    busiest_years,
    linf_range,
    prepare,
)
from fisat_widgets.methods.growth.likelihood.search import (
    Tick,
    Trial,
    ranked,
    refit,
    search,
    total_misfit,
    without_false_pulse,
    without_idle_seasons,
)
from fisat_widgets.methods.growth.likelihood.uncertainty import (
    Evidence,
    Precision,
    RivalFit,
    edge_warnings,
    interval_warnings,
    intervals,
    length_warnings,
    misfit_warnings,
    profile_of,
    pulse_warnings,
    rival_warnings,
    rivals_of,
    season_warnings,
)
from fisat_widgets.methods.growth.movement import for_given_k
from fisat_widgets.methods.result import Estimate, Progress, Result, rounded
from fisat_widgets.warning import stops


@dataclass(frozen=True, eq=False)
class KProfile:
    """The best `linf` and the `drop` at each `k`. The 95% interval ends at a drop of `cutoff`."""

    k: Floats
    linf: Floats
    drop: Floats
    cutoff: float


class LikelihoodFit(Result):
    """Cohorts fitted to the samples.

    growth: the mean curve, anchored on the stronger pulse. `second` is that of the weaker one.
    estimable: False if `growth` must not be used. The warnings then hold a stop.
    k_is_fixed: False if the samples show no modes that grow, or if K's interval spans a factor of
        three or meets the search's limit.
    dispersion: the variance of the counts, as a multiple of that of random samples.
    explained: the share of the differences between samples, beyond chance, that growth explains.
    samples: the data as fitted: scaled to the fish measured, and with an open last class.
    expected: the fitted counts, in the shape of `samples.counts`.
    parameters: the whole fit, for `start=`. Its layout may change between releases.
    """

    title = "Likelihood fit"
    assumes = (
        "Recruits come in one or two pulses at the same season each year, all cohorts follow one "
        "mean curve, and mortality and the gear do not change."
    )
    references = (literature.FOURNIER_1990,)

    data: LengthFrequency
    growth: Growth
    second: Growth | None
    intervals: dict[str, tuple[float, float]]
    estimable: bool
    k_is_fixed: bool
    rivals: tuple[RivalFit, ...]
    profile: KProfile | None
    dispersion: float
    explained: float | None
    samples: LengthFrequency
    expected: Floats
    parameters: Floats

    @property
    def pulses(self) -> int:
        return 1 if self.second is None else 2

    @property
    def residuals(self) -> Floats:
        """Freeman–Tukey residuals over the root of the dispersion: about 5% lie beyond ±2."""
        seen = self.samples.counts
        gap = np.sqrt(seen) + np.sqrt(seen + 1) - np.sqrt(4 * self.expected + 1)
        return gap / np.sqrt(self.dispersion)

    def interval(self, name: str) -> tuple[float, float]:
        """The 95% interval of "linf", "k", "phi_prime" or, in a seasonal fit, "c"."""
        return self.intervals[checks.one_of("name", name, self.intervals)]

    def estimates(self) -> list[Estimate]:
        fitted = {name: span for name, span in self.intervals.items() if span[0] < span[1]}
        lines = growth_estimates(self.growth, self.data.unit, fitted)
        if self.second is not None:
            lines.append(Estimate("Second anchor", self.second.anchor, "of the year"))
        return [*lines, Estimate("Dispersion", self.dispersion)]

    def meaning(self) -> str:
        if not self.estimable:
            return "These samples do not fix growth. Do not use this curve."
        pulses = "one pulse" if self.second is None else "two pulses"
        half = rounded(np.log(2) / self.growth.k, 2)
        return f"Fitted with {pulses} a year, fish reach half of L∞ in about {half} years."

    def to_frame(self) -> pd.DataFrame:
        classes, samples = self.expected.shape
        return pd.DataFrame(
            {
                "date": self.samples.dates.repeat(classes),
                "midlength": np.tile(self.samples.midlengths, samples),
                "observed": self.samples.counts.T.ravel(),
                "expected": self.expected.T.ravel(),
                "residual": self.residuals.T.ravel(),
            }
        )


_SEASONS = slice(at.SINE, at.COSINE + 1)


def likelihood_growth(
    data: LengthFrequency,
    seasonal: bool = False,
    *,
    pulses: int | None = None,
    linf: Span | float | None = None,
    k: Span | float | None = None,
    start: Growth | LikelihoodFit | None = None,
    profile: bool = True,
    progress: Progress | None = None,
) -> LikelihoodFit:
    """Fit every sample as a mixture of cohorts whose mean lengths lie on one growth curve.

    Parameters
    ----------
    data
        The samples.
    seasonal
        Give C and WP. Without it, the fit still allows for seasons where the samples show them, and
        gives the curve that averages them out.
    pulses
        1 or 2 pulses of recruits a year; chosen by the fit if left out.
    linf, k
        A range (low, high) to search, or one number to hold fixed.
    start
        A curve, or an earlier fit, from which to climb to the nearest maximum. That is quick, but
        finds no rivals and does not look for seasons unasked. An earlier fit also gives the number
        of pulses.
    profile
        Follow the likelihood along K. Without it, intervals rest on the curvature at the maximum
        and on the rivals.
    progress
        Called with the fraction done. It cancels the work by raising.

    Examples
    --------
    The simulated goatfish has K 0.9.

    >>> import fisat_widgets as fw
    >>> low, high = fw.likelihood_growth(fw.example().data).interval("k")
    >>> bool(low < 0.9 < high)
    True
    """
    samples = prepare(checks.instance("data", data, LengthFrequency))
    if not isinstance(start, Growth | LikelihoodFit | None):
        raise InputError(
            f"start must be a Growth or an earlier likelihood fit, not a {type(start).__name__}.",
            code="wrong_type",
        )
    if pulses is None and isinstance(start, LikelihoodFit):
        pulses = start.pulses
    limits = _linf_range(samples, linf), K_RANGE if k is None else _range("k", k, 0.01, 50)
    counts = (1, 2) if pulses is None else (checks.whole("pulses", pulses, 1, 2),)
    seasonal = checks.flag("seasonal", seasonal)
    # Seasons that are left out would pass for a second pulse, or bend the curve.
    may_swing = seasonal or start is None or _seasons_of(start).any()
    models = [Model(samples, *limits, bool(may_swing), count) for count in counts]

    tick = _ticker(progress)
    maxima = search(models, tick) if start is None else _from_start(models, start, tick)
    maxima, double = without_false_pulse(maxima, tick)
    if start is None and not seasonal:
        maxima = without_idle_seasons(maxima, tick)
    precision = Precision.of(maxima[0])
    along_k = profile_of(maxima, precision, tick) if checks.flag("profile", profile) else []
    if (
        along_k
        and total_misfit(higher := min(along_k, key=total_misfit)) < total_misfit(maxima[0]) - 0.2
    ):
        maxima = ranked([higher, *maxima], tick)
        precision = Precision.of(maxima[0])
        along_k = profile_of(maxima, precision, tick)
    return _result(data, maxima, precision, along_k, seasonal, double)


def _range(name: str, given: Span | float, least: float, most: float) -> Span:
    low, high = checks.bounds(name, given)
    if high < least or low > most:
        raise InputError(
            f"{name} is {given!r}, but only values from {least:.3g} to {most:.3g} can be fitted to "
            "these samples. Check its unit.",
            code="range_unlike_samples",
        )
    return max(low, least), min(high, most)


def _linf_range(samples: Samples, given: Span | float | None) -> Span:
    if given is None:
        return linf_range(samples)
    return _range("linf", given, 0.3 * samples.scale, 8 * samples.scale)


def _ticker(progress: Progress | None) -> Tick:
    """The number of local fits is not known beforehand. It is usually about a hundred."""
    done = itertools.count()
    return lambda: progress(-math.expm1(-next(done) / 60)) if progress else None


def _seasons_of(start: Growth | LikelihoodFit) -> Floats:
    return start.parameters[_SEASONS] if isinstance(start, LikelihoodFit) else np.zeros(2)


def _from_start(models: Sequence[Model], start: Growth | LikelihoodFit, tick: Tick) -> list[Trial]:
    model = models[0]
    if isinstance(start, LikelihoodFit) and start.pulses == model.pulses:
        values = model.values(start.growth, start.parameters)
        values[_SEASONS] = _seasons_of(start)
        return ranked([Trial(model, values, start.dispersion)], tick)
    return refit(models, start if isinstance(start, Growth) else start.growth, tick)


def _result(
    data: LengthFrequency,
    maxima: Sequence[Trial],
    precision: Precision,
    along_k: Sequence[Trial],
    seasonal: bool,
    double: Trial | None,
) -> LikelihoodFit:
    best, model = maxima[0], maxima[0].model
    growth, evidence = _curve(best, seasonal), Evidence.of(best)
    rivals = tuple(
        RivalFit(_curve(each, seasonal), each.model.pulses, total_misfit(each) - total_misfit(best))
        for each in rivals_of(maxima, along_k, precision.cutoff)
    )
    spans = intervals(best, precision, along_k, maxima)
    loose_k = interval_warnings(spans["k"], model.k, evidence.is_plain(data))
    averaged = model.seasonal and not seasonal
    doubts = [
        *pulse_warnings(double, best),
        *(season_warnings(model.growth(best.values)) if averaged else ()),
        *edge_warnings(best),
        *misfit_warnings(best, evidence),
        *length_warnings(data, growth.linf),
    ]
    verdict = [*evidence.warnings(), *(loose_k if evidence.estimable else ())]
    if model.k[0] == model.k[1]:
        verdict = for_given_k(verdict)
    estimable = not stops(verdict)
    return LikelihoodFit(
        data=data,
        growth=growth,
        second=_curve(best, seasonal, pulse=1) if model.pulses == 2 else None,
        intervals={name: span for name, span in spans.items() if seasonal or name != "c"},
        estimable=estimable,
        k_is_fixed=evidence.estimable and not loose_k,
        rivals=rivals,
        profile=_k_profile(along_k, best, precision.cutoff) if len(along_k) > 1 else None,
        dispersion=best.dispersion,
        explained=evidence.explained,
        samples=model.samples.table,
        expected=best.expected.T,
        parameters=best.values,
        warnings=(
            *verdict,
            *rival_warnings(rivals),
            *(doubts if evidence.estimable else ()),
            *model.samples.warnings,
            *empty_sample_warnings(data),
        ),
        subject=data.name,
    )


def _curve(trial: Trial, seasonal: bool, pulse: int = 0) -> Growth:
    growth = trial.model.growth(trial.values, pulse)
    if seasonal or not growth.c:
        return growth
    return growth.replace(anchor=float(growth.clock(growth.anchor) % 1), c=0, wp=0)


def _k_profile(along_k: Sequence[Trial], best: Trial, cutoff: float) -> KProfile:
    linf, k = np.exp([trial.values[[at.LINF, at.K]] for trial in along_k]).T
    drop = np.array([total_misfit(trial) - total_misfit(best) for trial in along_k]).clip(min=0)
    return KProfile(k, linf * best.model.samples.scale, drop, cutoff)


def nearest_fit(
    data: LengthFrequency, start: Growth, length: float, tick: Callable[[], None]
) -> tuple[Growth, float]:
    """The curve, with seasons and one pulse, and the standard error of ln K(L∞ − `length`)."""
    samples = prepare(busiest_years(data))
    model = Model(samples, linf_range(samples), K_RANGE, seasonal=True, pulses=1)
    best = refit([model], start, tick)[0]
    growth = model.growth(best.values)
    by_linf = 1 / max(1 - length / growth.linf, 0.2)
    return growth, Precision.of(best).margin({at.K: 1, at.LINF: by_linf}) / 1.96
