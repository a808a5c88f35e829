"""A first look at the samples: where L∞ should lie, and whether modes move.

The numbers here were chosen on simulated stocks; tests/benchmarks measures them on others.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.growth import footing
from fisat_widgets.methods.growth.birthdays import K_VALUES, Birthdays

_LINF_OVER_LONGEST = 1.1
# Movement is clear when shuffled dates hardly ever match it, and it is large enough to see.
_CLEAR_CHANCE, CLEAR_BUNCHING = 0.01, 0.09
# With few or uneven samples shuffles prove little, so close bunching above the noise counts too.
_LIKELY_BUNCHING, _LIKELY_OVER_NOISE = 0.23, 3.7


@dataclass(frozen=True, eq=False)
class Movement:
    data: LengthFrequency

    def length_at(self, share: float) -> float:
        """The length that this share of the measured fish are shorter than."""
        totals = self.data.totals
        counts = self.data.counts @ (footing.sizes(self.data) / np.where(totals > 0, totals, 1))
        below = np.append(0, counts.cumsum()) / counts.sum()
        top = int(np.searchsorted(below, share - 1e-9))
        return float(np.interp(share, below[top - 1 : top + 1], self.data.edges[top - 1 : top + 1]))

    @cached_property
    def longest(self) -> float:
        """The longest fish but for a few, since a lone giant is often a typing slip."""
        few = np.clip(2 / footing.sizes(self.data).sum(), 0.005, 0.1)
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
    def birthdays(self) -> Birthdays:
        return Birthdays(self.data, self.linf)

    @cached_property
    def modes(self) -> Birthdays:
        return Birthdays(self.data, self.linf, shape_only=True)

    @property
    def k(self) -> float:
        """The modes' pace. Alone, `birthdays` takes a swing in mean length for fast growth."""
        both = self.birthdays.bunching * self.modes.bunching
        top = int(both.argmax())
        near = slice(max(top - 1, 0), top + 2)
        weights = both[near] - both[near].min() + 1e-12
        return float(np.exp(np.average(np.log(K_VALUES[near]), weights=weights)))

    @property
    def is_clear(self) -> bool:
        return self.modes.bunching.max() >= CLEAR_BUNCHING and self.modes.chance <= _CLEAR_CHANCE

    @property
    def is_likely(self) -> bool:
        found = self.birthdays
        close = found.bunching.max() >= _LIKELY_BUNCHING and found.over_noise >= _LIKELY_OVER_NOISE
        return bool(close or self.is_clear)


@lru_cache(maxsize=8)
def movement(data: LengthFrequency) -> Movement:
    return Movement(data)
