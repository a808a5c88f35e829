"""Many possible stocks at once, by age and length. Every array has them on its first axis."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import scipy

from fisat_widgets.checks import Floats
from fisat_widgets.methods.solving import root
from fisat_widgets.methods.status.falling_arm import FallingArm

# A step of time is at most this many times 1/M, or 1/(1.5 K). Steps and months fit each other.
_LONGEST_STEP, _STEPS_A_YEAR = 0.3, (1, 2, 3, 4, 6, 12, 24, 36)
_FEWEST_AGES, _MOST_AGES = 12, 36
_F_OVER_M = 1e-3, 30


def logistic(lengths: Floats, l50: Floats | float, l95: Floats | float) -> Floats:
    return scipy.special.expit(math.log(19) * (lengths - l50) / (l95 - l50))


@dataclass(frozen=True, eq=False)
class Classes:
    """The model's classes: `ages` of one step each, of which the last holds all older fish."""

    steps_a_year: int
    ages: int
    edges: Floats

    @classmethod
    def of(cls, k: float, m: float, edges: Floats) -> Self:
        needed = min(max(m, 1.5 * k) / _LONGEST_STEP, _STEPS_A_YEAR[-1])
        steps = next(each for each in _STEPS_A_YEAR if each >= needed)
        ages = math.ceil(steps * min(6 / m, 4 / k))
        return cls(steps, min(max(ages, _FEWEST_AGES), _MOST_AGES), edges)

    @property
    def lengths(self) -> Floats:
        return (self.edges[:-1] + self.edges[1:]) / 2


@dataclass(frozen=True, eq=False)
class Lives:
    """cv: of the lengths at one age. males: their L∞ over the females'."""

    linf: Floats
    k: Floats
    m: Floats
    lm: Floats
    lm95: Floats
    cv: Floats
    males: Floats

    def sizes(self, classes: Classes, *, of_males: bool = False) -> Floats:
        """The share of each age in each length class. The young of both sexes grow alike."""
        ratio = self.males[:, None] if of_males else 1
        linf, k, step = (
            self.linf[:, None] * ratio,
            self.k[:, None] / ratio,
            1 / classes.steps_a_year,
        )
        ages = np.tile(step * (np.arange(classes.ages) + 0.5), (len(linf), 1))
        ages[:, -1] += 0.5 / self.m
        to_grow = linf * np.exp(-k * ages)
        mean = linf - to_grow
        sd = np.hypot(self.cv[:, None] * mean, k * step * to_grow / math.sqrt(12))
        below = np.zeros((*mean.shape, len(classes.edges)))
        below[..., 1:-1] = scipy.special.ndtr(
            (classes.edges[1:-1] - mean[..., None]) / sd[..., None]
        )
        below[..., -1] = 1
        return np.diff(below)

    def eggs(self, classes: Classes) -> Floats:
        """Of a female in each length class, in any scale."""
        return logistic(classes.lengths, self.lm[:, None], self.lm95[:, None]) * classes.lengths**3


@dataclass(frozen=True, eq=False)
class Gears:
    """The fleets' selection. Each array has the fleets on its last axis.

    l50, l95: of the rising arm.
    turn, dome: selection falls beyond `turn`, as half a bell with an SD of `turn/dome`.
    arms: measured shapes in place of that bell. The peak is at `turn`, and `dome` steepens it.
    """

    l50: Floats
    l95: Floats
    turn: Floats
    dome: Floats
    arms: tuple[FallingArm | None, ...]

    def stretched(self, size: Floats | float) -> Self:
        return replace(self, l50=self.l50 * size, l95=self.l95 * size, turn=self.turn * size)

    def at(self, lengths: Floats) -> Floats:
        """With the lengths on a further axis."""
        beyond = np.maximum(lengths / self.turn[..., None], 1)
        fall = -0.5 * (beyond - 1) ** 2
        for fleet, arm in enumerate(self.arms):
            if arm:
                fall[..., fleet, :] = arm.log_height(beyond[..., fleet, :])
        rising = logistic(lengths, self.l50[..., None], self.l95[..., None])
        return rising * np.exp(np.maximum(self.dome[..., None] ** 2 * fall, -20))


def steady(deaths: Floats) -> Floats:
    """The number that enter each age for one recruit. `deaths` is Z times the step, by age."""
    alive = np.exp(deaths - deaths.cumsum(axis=-1))
    alive[..., -1] /= -np.expm1(-deaths[..., -1])
    return alive


def standing(deaths: Floats) -> Floats:
    """The mean number at each age during its step, for one recruit."""
    return steady(deaths) * -np.expm1(-deaths) / deaths


@dataclass(frozen=True, eq=False)
class PerRecruit:
    """The females of each stock, steady under its fleets.

    shares: of the fleets in F. The gears have a row for each stock.
    """

    classes: Classes
    lives: Lives
    gears: Gears
    shares: Floats

    def after(self, f_over_m: Floats, size: float = 1) -> tuple[Floats, Floats]:
        """The SPR, and the yield in any scale. The gears' curves are stretched by `size`."""
        selection, weights = self._selection(size)
        numbers = self._standing(f_over_m[:, None] * selection)
        spr = np.einsum("ij,ij->i", numbers, self._eggs) / self._unfished
        return spr, f_over_m * np.einsum("ij,ij->i", numbers, weights)

    def f_over_m(self, spr: Floats) -> Floats:
        """What gives this SPR, or comes nearest to it."""

        def logit_at(log_f: Floats) -> Floats:
            return scipy.special.logit(self.after(np.exp(log_f))[0].clip(1e-15, 1 - 1e-15))

        low, high = (np.full(len(spr), math.log(each)) for each in _F_OVER_M)
        aim = scipy.special.logit(spr).clip(logit_at(high), logit_at(low))
        return np.exp(root(lambda log_f: logit_at(log_f) - aim, low, high))

    def _standing(self, fishing: Floats) -> Floats:
        return standing((1 + fishing) * self.lives.m[:, None] / self.classes.steps_a_year)

    def _selection(self, size: float) -> tuple[Floats, Floats]:
        """By age: the share that is fished, and the weight of those fish."""
        if size == 1:
            return self._today
        return self._by_age(self.shares @ self.gears.stretched(size).at(self.classes.lengths))

    def _by_age(self, by_length: Floats) -> tuple[Floats, Floats]:
        both = np.stack([by_length, by_length * self.classes.lengths**3], axis=2)
        caught, weights = np.moveaxis(self._sizes @ both / self._highest[:, None, None], 2, 0)
        return caught, weights

    @cached_property
    def _today(self) -> tuple[Floats, Floats]:
        return self._by_age(self._by_length)

    @cached_property
    def _by_length(self) -> Floats:
        return self.shares @ self.gears.at(self.classes.lengths)

    @cached_property
    def _highest(self) -> Floats:
        """F is that of the age that is fished hardest today."""
        return (self._sizes @ self._by_length[..., None]).max(axis=(1, 2)) + 1e-12

    @cached_property
    def _sizes(self) -> Floats:
        return self.lives.sizes(self.classes)

    @cached_property
    def _eggs(self) -> Floats:
        return (self._sizes @ self.lives.eggs(self.classes)[..., None])[..., 0]

    @cached_property
    def _unfished(self) -> Floats:
        return (self._standing(np.zeros(self._eggs.shape)) * self._eggs).sum(axis=1)
