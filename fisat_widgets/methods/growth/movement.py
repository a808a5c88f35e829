"""Whether modes move through the samples, and the doubts that follow where they do not.

A growth curve gives every fish a date of birth, from its length and its day of capture. If modes
move along that curve, those dates fall in one season, and how closely they do is the strength of
modal progression. What all samples share, such as the gear's own hump, is taken out first.

The thresholds were chosen on simulated stocks; tests/benchmarks measures them on others.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.counts import effective_sizes, times_of_year
from fisat_widgets.methods.growth.curve import LABELS
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.warning import GradedWarning, caution, stop, stops

NO_GROWTH, K_NOT_FIXED = "no_growth_seen", "k_not_fixed"
# K has rivals, moves with the settings, differs between methods, or rests on weak movement.
K_DOUBTFUL = "k_doubtful"

_WAYS_ON = "Name the species, or enter a published growth curve. Aged or tagged fish also fix it."
_UNCONFIRMED = caution(
    "curve_unconfirmed",
    "These samples do not show growth clearly, so they cannot confirm this curve. It is only as "
    "good as its source.",
)


def no_growth(reason: str) -> GradedWarning:
    text = f"From these samples alone, growth cannot be estimated: {reason} {_WAYS_ON}"
    return stop(NO_GROWTH, text, "life_history")


def k_not_fixed(reason: str) -> GradedWarning:
    return stop(K_NOT_FIXED, f"These samples cannot fix K: {reason} {_WAYS_ON}", "life_history")


def k_doubtful(text: str) -> GradedWarning:
    return caution(K_DOUBTFUL, text, "life_history")


def for_given_k(warnings: Iterable[GradedWarning]) -> list[GradedWarning]:
    """A K from elsewhere does not rest on the samples, so their weakness does not stop it."""
    return [
        _UNCONFIRMED if each.level == "stop" else each
        for each in warnings
        if each.code != K_DOUBTFUL
    ]


def limit_warnings(
    name: str, value: float, limits: tuple[float, float], margin: float = 1e-9
) -> list[GradedWarning]:
    """Says if a search ended on a limit, or within this share of its range, in logarithms."""
    low, high = limits
    return [
        caution(
            "linf_on_bound" if name == "linf" else K_DOUBTFUL,
            f"The search ended at the edge of the values tried, on its {side} bound for "
            f"{LABELS[name]} ({limit:.3g}), so the bound chose this value and the data did not. "
            "Widen the range, or fix it from other knowledge.",
            "life_history",
        )
        for side, limit in (("lower", low), ("upper", high))
        if abs(math.log(value / limit)) < margin * math.log(high / low)
    ]


K_VALUES = np.geomspace(0.1, 10, 81)
# One spawning season a year, or two that are half a year apart.
_HARMONICS = np.array([1, 2])[:, None, None]
# Fish of one age differ in length by about this share, which blurs the birthdays of old fish.
_CV = 0.05
# Fish of one sample are not independent: however large, it counts as no more than this many.
_FULL_SAMPLE = 100
_SHUFFLES = 999


@dataclass(frozen=True, eq=False)
class Progression:
    """The strength of modal progression at each of `K_VALUES`, for one L∞.

    shape_only: leave out changes in the samples' mean length and spread as well. A strong year
        class, a school or a change of grounds moves those without any mode.
    """

    data: LengthFrequency
    linf: float
    shape_only: bool = False

    @cached_property
    def strength(self) -> Floats:
        """A correlation, from 0 to 1, between the date and the season that length implies."""
        return self._strength(self._seasons.swapaxes(1, 2))[:, 0]

    @cached_property
    def over_noise(self) -> float:
        """The greatest strength, in standard errors of drawing these fish from one fixed mix."""
        variances = self._weights**2 / self._fish
        noise = np.sqrt(np.abs(self._seasons[0, 0]) ** 2 @ variances)
        return float(self.strength.max() / noise) if noise else 0.0

    @cached_property
    def chance(self) -> float:
        """How often the progression is as strong when the dates are shuffled."""
        order = np.tile(np.arange(len(self._fish))[:, None], _SHUFFLES)
        order = np.random.default_rng(0).permuted(order, axis=0)
        shuffled = self._strength(self._seasons[:, 0][:, order]).max(axis=0)
        return float((1 + (shuffled >= self.strength.max() - 1e-9).sum()) / (1 + _SHUFFLES))

    def _strength(self, seasons: NDArray[Any]) -> Floats:
        return np.abs(self._waves @ seasons).max(axis=0)

    @cached_property
    def _filled(self) -> NDArray[np.bool_]:
        return effective_sizes(self.data) > 0

    @cached_property
    def _fish(self) -> Floats:
        return effective_sizes(self.data)[self._filled]

    @cached_property
    def _weights(self) -> Floats:
        weights = self._fish / (self._fish + _FULL_SAMPLE)
        return weights / weights.sum()

    @cached_property
    def _seasons(self) -> NDArray[Any]:
        """Each sample's time of year, as a point on a circle about their mean, by harmonic."""
        points = np.exp(2j * np.pi * _HARMONICS * times_of_year(self.data)[self._filled])
        points = points - (points @ self._weights)[..., None]
        spread = np.sqrt(np.abs(points) ** 2 @ self._weights)[..., None]
        return np.where(spread > 0.05, points / np.maximum(spread, 0.05), 0)

    @cached_property
    def _waves(self) -> NDArray[Any]:
        """The season of birth in each sample, less its date: by harmonic, K and sample."""
        counts = self.data.counts[:, self._filled]
        shares = counts / counts.sum(axis=0)
        pooled = shares @ self._weights
        to_grow = (1 - self.data.edges / self.linf).clip(1e-9, 1)
        cycles = -np.log(to_grow) / K_VALUES[:, None] * _HARMONICS
        middle = (to_grow[1:] + to_grow[:-1]) / 2
        blur = _CV * (1 - middle) / middle / K_VALUES[:, None] * _HARMONICS
        phases = cycles[..., 1:] + cycles[..., :-1]
        waves = np.sinc(np.diff(cycles)) * np.exp(-2 * (np.pi * blur) ** 2 - 1j * np.pi * phases)
        trends = np.vander(pooled.cumsum() - pooled / 2, 3 if self.shape_only else 1)
        weighted = trends * pooled[:, None]
        waves -= waves @ weighted @ np.linalg.pinv(trends.T @ weighted) @ trends.T
        waves /= np.sqrt(np.abs(waves) ** 2 @ pooled + 1e-4)[..., None]
        return waves @ shares * self._weights


_LINF_OVER_LONGEST = 1.1
# Movement is clear when shuffled dates hardly ever match it, and it is large enough to see.
_CLEAR_CHANCE, CLEAR_STRENGTH = 0.01, 0.09
# With few or uneven samples shuffles prove little, so a strength well above the noise counts too.
_LIKELY_STRENGTH, _LIKELY_OVER_NOISE = 0.23, 3.7


@dataclass(frozen=True, eq=False)
class Movement:
    """A first look at the samples: where L∞ should lie, and whether modes move."""

    data: LengthFrequency

    def length_at(self, share: float) -> float:
        """The length that this share of the measured fish are shorter than."""
        totals = self.data.totals
        counts = self.data.counts @ (effective_sizes(self.data) / np.where(totals > 0, totals, 1))
        below = np.append(0, counts.cumsum()) / counts.sum()
        top = int(np.searchsorted(below, share - 1e-9))
        return float(np.interp(share, below[top - 1 : top + 1], self.data.edges[top - 1 : top + 1]))

    @cached_property
    def longest(self) -> float:
        """The longest fish but for a few, since a lone giant is often a typing slip."""
        few = np.clip(2 / effective_sizes(self.data).sum(), 0.005, 0.1)
        return self.length_at(1 - few)

    @cached_property
    def is_cut_off(self) -> bool:
        """Whether the longest fish are hidden in a plus group."""
        return self.data.plus_group and self.longest > self.data.edges[-2]

    @property
    def linf(self) -> float:
        """A little above the longest fish, even where many crowd near them, as in a gear."""
        return _LINF_OVER_LONGEST * self.longest

    @cached_property
    def sizes(self) -> Progression:
        """Of the sizes as a whole, in which a shift of the mean length counts too."""
        return Progression(self.data, self.linf)

    @cached_property
    def modes(self) -> Progression:
        return Progression(self.data, self.linf, shape_only=True)

    @property
    def k(self) -> float:
        """The modes' pace. Alone, `sizes` takes a swing in mean length for fast growth."""
        both = self.sizes.strength * self.modes.strength
        top = int(both.argmax())
        near = slice(max(top - 1, 0), top + 2)
        weights = both[near] - both[near].min() + 1e-12
        return float(np.exp(np.average(np.log(K_VALUES[near]), weights=weights)))

    @property
    def is_clear(self) -> bool:
        return self.modes.strength.max() >= CLEAR_STRENGTH and self.modes.chance <= _CLEAR_CHANCE

    @property
    def is_likely(self) -> bool:
        found = self.sizes
        close = found.strength.max() >= _LIKELY_STRENGTH and found.over_noise >= _LIKELY_OVER_NOISE
        return bool(close or self.is_clear)


@lru_cache(maxsize=8)
def movement(data: LengthFrequency) -> Movement:
    return Movement(data)


# A trough this many standard errors below the humps on both sides parts two modes.
_TROUGH = 3.5
_FEW_DATES, _ONE_SEASON = 4, 0.7
# Of the progression that is left without the changes in mean and spread.
_EVEN_ODDS, _FAINT = 0.5, 0.06

_NO_MODES = no_growth(
    "no modes are seen to move through them. Recruitment may be continuous, or the fish too few."
)
_BLIND = no_growth("they have no distinct modes, and too few seasons to show any moving.")
_STILL = k_not_fixed("they have modes, but too few seasons to show them moving.")
_ONE_DATE = k_not_fixed("a single sampling date cannot show how fast its modes move.")
_ONLY_THE_MEAN = no_growth(
    "their mean length changes with the season, but their modes move no more than by chance. "
    "Migration, a change of gear or the arrival of recruits can do that."
)
_UNPROVEN = k_doubtful(
    "The modes seem to move, but the samples are too few or too uneven to rule out chance, so K "
    "is doubtful. Check it against ages, tags or a published study."
)


class GrowthSignal(Result):
    """`bunching` is the strength of modal progression, from 0 to 1, at each `k` and at `linf`.

    estimable: False if the samples alone cannot fix a curve. The warnings then hold a stop.
    progresses: the modes move with time, beyond reasonable doubt.
    chance: how often the samples look as much like growth when their dates are shuffled.
    """

    title = "Do the modes move?"
    assumes = "Recruits come in one or two seasons, which are the same each year."

    estimable: bool
    progresses: bool
    chance: float
    linf: float
    k: Floats
    bunching: Floats

    def estimates(self) -> list[Estimate]:
        return [
            Estimate("Strength of modal progression", float(self.bunching.max())),
            Estimate("p, with the dates shuffled", self.chance),
        ]

    def meaning(self) -> str:
        if self.progresses:
            return "The modes move with time, as growing cohorts do."
        return (
            "The modes may move, but it is not proved." if self.estimable else "No growth is seen."
        )

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame({"k": self.k, "bunching": self.bunching})


def growth_signal(data: LengthFrequency) -> GrowthSignal:
    """Test whether modes move through the samples as cohorts would.

    For each K, every fish is dated back to its birth. Where cohorts grow, those dates fall in
    one or two seasons at some K, and more closely than when the samples' dates are shuffled.

    Parameters
    ----------
    data
        The samples.
    """
    seen = movement(checks.instance("data", data, LengthFrequency))
    if seen.is_clear:
        warnings: tuple[GradedWarning, ...] = ()
    elif seen.is_likely:
        is_faint = seen.modes.chance > _EVEN_ODDS or seen.modes.strength.max() < _FAINT
        warnings = (_ONLY_THE_MEAN if is_faint and not _has_few_seasons(data) else _UNPROVEN,)
    elif _has_few_seasons(data):
        still = _ONE_DATE if data.dates[data.totals > 0].nunique() == 1 else _STILL
        warnings = (still if _has_modes(data) else _BLIND,)
    else:
        warnings = (_NO_MODES,)
    return GrowthSignal(
        estimable=not stops(warnings),
        progresses=bool(seen.is_clear),
        chance=seen.modes.chance,
        linf=seen.linf,
        k=K_VALUES,
        bunching=seen.sizes.strength,
        warnings=warnings,
        subject=data.name,
    )


def _has_few_seasons(data: LengthFrequency) -> bool:
    times = np.unique(data.times[data.totals > 0])
    return len(times) < _FEW_DATES or abs(np.exp(2j * np.pi * times).mean()) > _ONE_SEASON


def _has_modes(data: LengthFrequency) -> bool:
    """Whether the measured fish, pooled or in one sample, have a trough between two humps."""
    counts = data.counts * effective_sizes(data) / np.where(data.totals > 0, data.totals, 1)
    counts = np.column_stack([counts, counts.sum(axis=1)])[: len(counts) - data.plus_group]
    # Sums of neighbours hide a liking for even numbers. The root of a count has variance 1/4.
    width = max(2, round(movement(data).longest / data.class_width / 20))
    sums = np.pad(counts, ((width, 0), (0, 0))).cumsum(axis=0)
    roots = np.sqrt((sums[width:] - sums[:-width]).clip(min=0))
    humps = np.minimum(np.maximum.accumulate(roots), np.maximum.accumulate(roots[::-1])[::-1])
    # However many fish there are, a shallow dip is no trough.
    return bool((humps - roots > np.maximum(_TROUGH * np.sqrt(0.5), 0.1 * humps)).any())
