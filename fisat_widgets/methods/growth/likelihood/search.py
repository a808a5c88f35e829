"""The penalised multinomial likelihood, and the search for its maximum and that one's rivals.

It starts from one curve in each band of K, found by a cheap search for a yearly rhythm. Under the
right curve, the dates of birth worked out from the fish in the modes fall in one season. The
strength of that rhythm scores the curve, and its phase gives the season.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import scipy

from fisat_widgets.checks import Floats
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.growth.likelihood import model as at
from fisat_widgets.methods.growth.likelihood.model import Mixture, Model

# How stiffly C is kept from passing 1, where fish would shrink in winter.
_C_STIFFNESS = 1e4
# Within one step, in the manner of a trust region.
_LONGEST_STEP, _LONGEST_GROWTH_STEP = 1.5, 0.25


def deviance(counts: Floats, expected: Floats) -> float:
    return 2 * float(scipy.special.rel_entr(counts, expected).sum())


class Trial:
    """One set of parameters. `misfit` is the deviance over the dispersion, plus the penalties."""

    def __init__(self, model: Model, values: Floats, dispersion: float) -> None:
        self.model, self.values, self.dispersion = model, values, dispersion
        self.mixture = Mixture(model, values)
        self.expected = self.mixture.shares * model.samples.sizes
        self.deviance = deviance(model.samples.counts, self.expected)
        centre, sd, *_ = model.priors
        self.excess = max(math.hypot(values[at.SINE], values[at.COSINE]) - 1, 0)
        penalty = (((values - centre) / sd) ** 2).sum() + _C_STIFFNESS * self.excess**2
        self.misfit = self.deviance / dispersion + float(penalty)

    @property
    def k(self) -> float:
        return math.exp(self.values[at.K])

    @cached_property
    def standardised(self) -> tuple[Floats, Floats]:
        """Pearson residuals, and the slopes on the same scale, allowing for the dispersion."""
        samples, sd = self.model.samples, np.sqrt(self.expected * self.dispersion)
        slopes = self.mixture.slopes * (samples.sizes / sd)[..., None]
        return (samples.counts - self.expected) / sd, slopes

    @cached_property
    def information(self) -> Floats:
        """From the samples and the priors. The limit on C says nothing of how well C is known."""
        slopes = self.standardised[1].reshape(-1, len(self.values))
        return slopes.T @ slopes + np.diag(self.model.priors[1] ** -2.0 + 1e-6)

    @cached_property
    def curvature(self) -> tuple[Floats, Floats]:
        """The gradient and the curvature of the penalised log-likelihood."""
        residuals, slopes = self.standardised
        centre, sd, *_ = self.model.priors
        gradient = np.tensordot(residuals, slopes) - (self.values - centre) / sd**2
        information = self.information.copy()
        if self.excess:
            seasons = slice(at.SINE, at.COSINE + 1)
            outward = self.values[seasons] / (1 + self.excess)
            gradient[seasons] -= _C_STIFFNESS * self.excess * outward
            information[seasons, seasons] += _C_STIFFNESS * np.outer(outward, outward)
        return gradient, information

    def moved(self, step: Floats) -> "Trial":
        return Trial(self.model, (self.values + step).clip(*self.model.priors[2:]), self.dispersion)

    def weighed(self, dispersion: float) -> "Trial":
        return Trial(self.model, self.values, dispersion)


def climb(
    trial: Trial, steps: int = 60, hold: Sequence[int] = (), tolerance: float = 0.01
) -> Trial:
    """Damped scoring steps, until one gains less than `tolerance` in misfit."""
    _, _, low, high = trial.model.priors
    movable, damping = low < high, 1.0
    movable[list(hold)] = False
    for _ in range(steps):
        gradient, information = trial.curvature
        free = movable & np.where(gradient > 0, trial.values < high, trial.values > low)
        information, step = information[free][:, free], np.zeros(len(free))
        ridge = np.diag(1 + 1e-4 * information.diagonal())
        for _ in range(8):
            step[free] = np.linalg.solve(information + damping * ridge, gradient[free])
            after = trial.moved(_shortened(step))
            if after.misfit < trial.misfit:
                break
            damping = max(8 * damping, 2)
        else:
            break
        gain, trial = trial.misfit - after.misfit, after
        if gain < tolerance and damping < 10:
            break
        damping *= 2 if gain < 0.25 * (step @ gradient) else 0.25
    return trial


def _shortened(step: Floats) -> Floats:
    reach = np.abs(step)
    return step / max(1, reach.max() / _LONGEST_STEP, reach[:3].max() / _LONGEST_GROWTH_STEP)


def dispersion_of(trial: Trial) -> float:
    """How many times the multinomial variance the residuals have; at least one.

    Schooling makes neighbouring classes err together, which only shows when they are added up, so
    this is the larger of the figures for single classes and for runs about as wide as a mode.
    """
    samples = trial.model.samples
    run = max(2, round(0.1 / samples.width))
    found = [1.0]
    for width in (1, run):
        starts = np.arange(0, len(samples.middles), width)
        seen, due = (np.add.reduceat(x, starts, axis=1) for x in (samples.counts, trial.expected))
        # One fish where none was due must not pass for general overdispersion.
        cells = (due / (due + 0.5)).sum() - len(due)
        freedom = max(cells - 8 - 2 * trial.model.pulses, cells / 2, 1)
        found.append(((seen - due) ** 2 / (due + 0.5)).sum() / freedom)
    return float(max(found))


def fit_with_dispersion(trial: Trial) -> Trial:
    """Climb, and estimate the dispersion, in turn."""
    for _ in range(4):
        trial = climb(trial)
        dispersion = dispersion_of(trial)
        if abs(math.log(dispersion / trial.dispersion)) < 0.05:
            break
        trial = trial.weighed(dispersion)
    return trial


_BAND_RATIO, _KS_IN_BAND = 1.6, 5
_LINFS = np.array([0.8, 0.9, 1.0, 1.1, 1.25, 1.45])
_WINTERS = 2 * np.pi * np.arange(6) / 6


def starting_values(model: Model) -> list[Floats]:
    centre, _, low, high = model.priors
    bands = max(1, round((high[at.K] - low[at.K]) / np.log(_BAND_RATIO)))
    seasons = np.zeros((1, 2))
    if model.seasonal:
        seasons = np.vstack([seasons, 0.7 * np.column_stack([np.cos(_WINTERS), np.sin(_WINTERS)])])
    linfs = np.unique(np.log(_LINFS).clip(low[at.LINF], high[at.LINF]))
    ks = np.linspace(low[at.K], high[at.K], bands * _KS_IN_BAND).reshape(bands, -1)
    rhythms = _rhythms(model, np.exp(ks), np.exp(linfs), seasons)
    starts = []
    for band, rhythm in zip(ks, rhythms, strict=True):
        k, linf, season = np.unravel_index(np.abs(rhythm).argmax(), rhythm.shape)
        values = centre.copy()
        values[[at.LINF, at.K, at.SINE, at.COSINE]] = linfs[linf], band[k], *seasons[season]
        values[at.PHASE] = np.angle(rhythm[k, linf, season]) / (2 * np.pi) % 1 / model.pulses
        starts.append(values.clip(low, high))
    return starts


def _rhythms(model: Model, ks: Floats, linfs: Floats, seasons: Floats) -> np.ndarray:
    """Complex amplitudes, by band, K, L∞ and season. Two pulses beat twice a year."""
    samples, turn = model.samples, 2j * np.pi * model.pulses
    near = np.exp(-0.5 * ((samples.middles[:, None] - samples.middles) / 0.04) ** 2)
    smooth = (near / near.sum(axis=0)) @ samples.counts.sum(axis=0)
    modeless = samples.sizes * smooth / smooth.sum()
    surplus = (samples.counts - modeless) / np.sqrt(modeless + 1)
    clocks = samples.times + seasons @ model.waves.T
    by_class = np.exp(turn * clocks) @ surplus

    k, to_grow = ks[..., None, None], (linfs[:, None] - samples.middles).clip(min=1e-3)
    since_pivot = np.log((linfs[:, None] - model.pivot) / to_grow) / k
    # Modes fade where the spread of lengths is as much as a year's growth.
    blur = np.hypot(0.04 * samples.middles, 0.3 * samples.width) / (k * to_grow)
    clarity = np.exp(-0.5 * np.minimum(abs(turn) * blur, 10) ** 2) * np.sqrt(smooth / smooth.max())
    clarity /= np.sqrt((clarity**2).sum(axis=-1, keepdims=True) + 0.1)
    return (clarity * np.exp(-turn * since_pivot)) @ by_class.T


Tick = Callable[[], None]

# The misfit that a second pulse must save. It brings a date, a strength and its own year classes.
_SECOND_PULSE = 16
# It must also save this many times the misfit that it leaves beyond this dispersion. One that saves
# less only soaks up unlike year classes, and doubles the pace of growth.
_OVER_WHAT_IS_LEFT, _BY_CHANCE = 2, 1.5
# The misfit that seasons must save, where nobody asked for them.
_SEASONS = 15
_HEATS = ((5, 4), (3, 8))  # how many starts go on, and for how many steps


def total_misfit(trial: Trial) -> float:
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
    if total_misfit(single[0]) - total_misfit(best) > _OVER_WHAT_IS_LEFT * left:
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
    return (
        ranked(plain, tick)
        if total_misfit(plain[0]) < total_misfit(maxima[0]) + _SEASONS
        else maxima
    )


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
    best = fit_with_dispersion(first)
    others = [trial.weighed(best.dispersion) for trial in others]
    near = [
        trial
        for trial in others
        if total_misfit(trial) < total_misfit(best) + 60 or trial.model.pulses < best.model.pulses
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
    for trial in sorted(trials, key=total_misfit):
        if not any(_alike(trial, other) for other in kept):
            kept.append(trial)
    return kept


def _alike(one: Trial, other: Trial) -> bool:
    apart = one.values[: at.DELAY + 1] - other.values[: at.DELAY + 1]
    apart[at.PHASE] = math.remainder(apart[at.PHASE], 1)
    return one.model.pulses == other.model.pulses and bool(np.abs(apart).max() < 0.06)
