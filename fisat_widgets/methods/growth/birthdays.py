"""How closely the birthdays that a growth curve gives to the fish bunch in one season.

A curve dates every fish's birth from its length and its day of capture. If modes move along that
curve, the birthdays fall together. What all samples share, such as the gear's own hump, is taken
out first, so only movement counts.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.growth import footing

K_VALUES = np.geomspace(0.1, 10, 81)
# One spawning season a year, or two that are half a year apart.
_HARMONICS = np.array([1, 2])[:, None, None]
# Fish of one age differ in length by about this share, which blurs the birthdays of old fish.
_CV = 0.05
# Fish of one sample are not independent: however large, it counts as no more than this many.
_FULL_SAMPLE = 100
_SHUFFLES = 999


@dataclass(frozen=True, eq=False)
class Birthdays:
    """The bunching at each of `K_VALUES`, for one L∞.

    shape_only: leave out changes in the samples' mean length and spread as well. A strong year
        class, a school or a change of grounds moves those without any mode.
    """

    data: LengthFrequency
    linf: float
    shape_only: bool = False

    @cached_property
    def bunching(self) -> Floats:
        """A correlation, from 0 to 1, between the date and the season that length implies."""
        return self._bunching(self._seasons.swapaxes(1, 2))[:, 0]

    @cached_property
    def over_noise(self) -> float:
        """The best bunching, in standard errors of drawing the same fish from one unmoving mix."""
        variances = self._weights**2 / self._fish
        noise = np.sqrt(np.abs(self._seasons[0, 0]) ** 2 @ variances)
        return float(self.bunching.max() / noise) if noise else 0.0

    @cached_property
    def chance(self) -> float:
        """How often the samples bunch as closely when their dates are shuffled."""
        order = np.tile(np.arange(len(self._fish))[:, None], _SHUFFLES)
        order = np.random.default_rng(0).permuted(order, axis=0)
        shuffled = self._bunching(self._seasons[:, 0][:, order]).max(axis=0)
        return float((1 + (shuffled >= self.bunching.max() - 1e-9).sum()) / (1 + _SHUFFLES))

    def _bunching(self, seasons: NDArray[Any]) -> Floats:
        return np.abs(self._waves @ seasons).max(axis=0)

    @cached_property
    def _filled(self) -> NDArray[np.bool_]:
        return footing.sizes(self.data) > 0

    @cached_property
    def _fish(self) -> Floats:
        return footing.sizes(self.data)[self._filled]

    @cached_property
    def _weights(self) -> Floats:
        weights = self._fish / (self._fish + _FULL_SAMPLE)
        return weights / weights.sum()

    @cached_property
    def _seasons(self) -> NDArray[Any]:
        """Each sample's time of year, as a point on a circle about their mean, by harmonic."""
        points = np.exp(2j * np.pi * _HARMONICS * footing.seasons(self.data)[self._filled])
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
