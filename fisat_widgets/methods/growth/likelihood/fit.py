"""Growth from length frequencies by maximum likelihood, in the manner of MULTIFAN."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.classes import empty_sample_warnings
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.growth.doubts import for_given_k
from fisat_widgets.methods.growth.likelihood import diagnostics
from fisat_widgets.methods.growth.likelihood import model as at
from fisat_widgets.methods.growth.likelihood.model import K_RANGE, Model, Span, linf_range
from fisat_widgets.methods.growth.likelihood.result import KProfile, LikelihoodFit, RivalFit
from fisat_widgets.methods.growth.likelihood.samples import Samples, prepare
from fisat_widgets.methods.growth.likelihood.scoring import Trial
from fisat_widgets.methods.growth.likelihood.search import (
    Tick,
    charged,
    ranked,
    refit,
    search,
    without_false_pulse,
    without_idle_seasons,
)
from fisat_widgets.methods.growth.likelihood.uncertainty import (
    Precision,
    intervals,
    profile_of,
    rivals_of,
)
from fisat_widgets.methods.result import Progress
from fisat_widgets.warning import stops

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
            f"start must be a Growth or an earlier likelihood fit, not a {type(start).__name__}."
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
    if along_k and charged(higher := min(along_k, key=charged)) < charged(maxima[0]) - 0.2:
        maxima = ranked([higher, *maxima], tick)
        precision = Precision.of(maxima[0])
        along_k = profile_of(maxima, precision, tick)
    return _result(data, maxima, precision, along_k, seasonal, double)


def _range(name: str, given: Span | float, least: float, most: float) -> Span:
    low, high = checks.bounds(name, given)
    if high < least or low > most:
        raise InputError(
            f"{name} is {given!r}, but only values from {least:.3g} to {most:.3g} can be fitted to "
            "these samples. Check its unit."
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
    growth, evidence = _curve(best, seasonal), diagnostics.Evidence.of(best)
    rivals = tuple(
        RivalFit(_curve(each, seasonal), each.model.pulses, charged(each) - charged(best))
        for each in rivals_of(maxima, along_k, precision.cutoff)
    )
    spans = intervals(best, precision, along_k, maxima)
    loose_k = diagnostics.interval_warnings(spans["k"], model.k, evidence.is_plain(data))
    averaged = model.seasonal and not seasonal
    doubts = [
        *diagnostics.pulse_warnings(double, best),
        *(diagnostics.season_warnings(model.growth(best.values)) if averaged else ()),
        *diagnostics.edge_warnings(best),
        *diagnostics.misfit_warnings(best, evidence),
        *diagnostics.length_warnings(data, growth.linf),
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
            *diagnostics.rival_warnings(rivals),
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
    drop = np.array([charged(trial) - charged(best) for trial in along_k]).clip(min=0)
    return KProfile(k, linf * best.model.samples.scale, drop, cutoff)
