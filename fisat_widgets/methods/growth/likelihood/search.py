"""The search for the best fit, and for its rivals, with one pulse a year or two."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from fisat_widgets.checks import Floats
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.growth.likelihood import model as at
from fisat_widgets.methods.growth.likelihood.model import Model
from fisat_widgets.methods.growth.likelihood.scoring import Trial, climb, dispersion_of, settle
from fisat_widgets.methods.growth.likelihood.starts import starting_values

Tick = Callable[[], None]

# The misfit that a second pulse must save. It brings a date, a strength and its own year classes.
_SECOND_PULSE = 16
# It must also save this many times the misfit that it leaves beyond this dispersion.
_OVER_WHAT_IS_LEFT, _BY_CHANCE = 2, 1.5
# The misfit that seasons must save, where nobody asked for them.
_SEASONS = 15
_HEATS = ((5, 4), (3, 8))  # how many starts go on, and for how many steps


def charged(trial: Trial) -> float:
    """The misfit by which fits with different numbers of pulses are compared."""
    return trial.misfit + _SECOND_PULSE * (trial.model.pulses - 1)


def search(models: Sequence[Model], tick: Tick) -> list[Trial]:
    """The maxima found from a start in every band of K, the best first."""
    found: list[Trial] = []
    for model in models:
        trials = []
        for values in starting_values(model):
            tick()
            trials.append(_warmed(model, values))
        dispersion = min(map(dispersion_of, [*trials, *found]))
        trials = [trial.weighed(dispersion) for trial in trials]
        if found:
            trials += _with_second_pulse(model, ranked(found, tick)[0].weighed(dispersion))
        for count, steps in ((len(trials), 3), *_HEATS):
            trials = _climbed(_varied(trials, count), steps, tick)
        found += trials
    return ranked(found, tick)


def without_false_pulse(maxima: list[Trial], tick: Tick) -> tuple[list[Trial], Trial | None]:
    """The maxima to believe, and a better fit with two pulses that is not believed, if any.

    Twice the cohorts, each with a strength of its own, can soak up whatever one pulse cannot
    explain, such as year classes that grow unlike. The modes are then half a year apart, and growth
    comes out twice as fast. So a second pulse must explain most of that misfit, and not just some.
    """
    best, single = maxima[0], [each for each in maxima if each.model.pulses == 1]
    if not single or best.model.pulses == 1:
        return maxima, None
    left = best.deviance / best.dispersion * max(0, 1 - _BY_CHANCE / best.dispersion)
    if charged(single[0]) - charged(best) > _OVER_WHAT_IS_LEFT * left:
        return maxima, None
    return ranked(single, tick), best


def without_idle_seasons(maxima: list[Trial], tick: Tick) -> list[Trial]:
    """The same maxima without seasons, unless they fit clearly worse."""
    models = {each.model.pulses: replace(each.model, seasonal=False) for each in maxima}
    plain = []
    for each in maxima:
        model = models[each.model.pulses]
        plain.append(Trial(model, each.values.clip(*model.priors[2:]), each.dispersion))
    plain = _distinct(_climbed(plain, 15, tick))
    return ranked(plain, tick) if charged(plain[0]) < charged(maxima[0]) + _SEASONS else maxima


def refit(models: Sequence[Model], start: Growth, tick: Tick) -> list[Trial]:
    """The maxima nearest to this curve."""
    first, *others = models
    trials = [climb(_warmed(first, first.values(start)), 8)]
    for model in others:
        trials += _climbed(_with_second_pulse(model, trials[0]), 8, tick)
    return ranked(trials, tick)


def _with_second_pulse(model: Model, single: Trial) -> list[Trial]:
    trials = []
    for delay in (0.35, 0.65):
        values = model.values(single.model.growth(single.values), single.values)
        values[[at.DELAY, at.SECOND]] = delay, -1.5
        trials.append(Trial(model, values, single.dispersion))
    return trials


def ranked(trials: Sequence[Trial], tick: Tick) -> list[Trial]:
    """Each at its maximum, under the dispersion of the best."""
    dispersion = min(map(dispersion_of, trials)) if len(trials) > 1 else trials[0].dispersion
    first, *others = _distinct([trial.weighed(dispersion) for trial in trials])
    tick()
    best = settle(first)
    others = [trial.weighed(best.dispersion) for trial in others]
    near = [
        trial
        for trial in others
        if charged(trial) < charged(best) + 60 or trial.model.pulses < best.model.pulses
    ]
    return _distinct([_stronger_first(trial) for trial in (best, *_climbed(near, 30, tick))])


def _stronger_first(trial: Trial) -> Trial:
    """The same fit, with the pulses swapped if the second is the stronger."""
    values = trial.values.copy()
    if values[at.SECOND] <= 0:
        return trial
    first, second = values[at.STRENGTHS].reshape(2, -1)
    values[at.STRENGTHS] = np.concatenate([second, first[1:], [0]])
    values[at.PHASE] += values[at.DELAY]
    values[[at.DELAY, at.SECOND]] = 1 - values[at.DELAY], -values[at.SECOND]
    return climb(Trial(trial.model, values, trial.dispersion), 5)


def _warmed(model: Model, values: Floats) -> Trial:
    """The gear and the numbers are fitted first, or their errors would drag the curve away."""
    trial = Trial(model, values, max(1, model.samples.sizes.mean() / 100))
    return climb(trial, 3, hold=range(at.DELAY + 1))


def _climbed(trials: Sequence[Trial], steps: int, tick: Tick) -> list[Trial]:
    climbed = []
    for trial in trials:
        tick()
        climbed.append(climb(trial, steps, tolerance=0.05))
    return climbed


def _varied(trials: Sequence[Trial], count: int) -> list[Trial]:
    """The best few, and the best with a very different K, which may prove a rival."""
    ordered = _distinct(trials)
    far = (each for each in ordered if abs(math.log(each.k / ordered[0].k)) > math.log(2))
    return list(dict.fromkeys([*ordered[:count], *itertools.islice(far, 1)]))


def _distinct(trials: Sequence[Trial]) -> list[Trial]:
    """In order of merit, without those that repeat a better one."""
    kept: list[Trial] = []
    for trial in sorted(trials, key=charged):
        if not any(_alike(trial, other) for other in kept):
            kept.append(trial)
    return kept


def _alike(one: Trial, other: Trial) -> bool:
    apart = one.values[: at.DELAY + 1] - other.values[: at.DELAY + 1]
    apart[at.PHASE] = math.remainder(apart[at.PHASE], 1)
    return one.model.pulses == other.model.pulses and bool(np.abs(apart).max() < 0.06)
