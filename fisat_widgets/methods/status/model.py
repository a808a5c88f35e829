"""A steady stock by length, made of groups that grow to different sizes (Hordyk et al. 2016).

Arrays have the length classes on their first axis and the stocks on their last, so that a thousand
possible stocks are worked out at once.
"""

import math
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from fisat_widgets.checks import Floats

# Each group's L∞, in standard deviations from the stock's.
GROUPS = np.linspace(-2.5, 2.5, 9)
_LIFE_CLASSES = 60
# Single precision is enough for this model, and quicker.
SINGLE: Any = np.float32


def logistic(lengths: Floats, l50: Floats | float, l95: Floats | float) -> Floats:
    return 1 / (1 + np.exp((math.log(19) * (l50 - lengths) / (l95 - l50)).clip(-60, 60)))


def group_shares(groups: Floats) -> Floats:
    density = np.exp(-0.5 * groups**2)
    return density / density.sum()


def standing(edges: Floats, linfs: Floats, z_over_k: Floats) -> Floats:
    """K times the number standing in each class, for one recruit at length zero.

    The axes of the result are classes, groups and stocks. `linfs` lacks the first of them, and
    `edges` and `z_over_k` lack the second.
    """
    to_grow = np.log(np.maximum(linfs - edges[:, None], 1e-30))
    alive = np.zeros_like(to_grow)
    losses = np.diff(to_grow, axis=0) * z_over_k[:, None]
    # Adding row by row is several times quicker than cumsum along the first axis.
    for row, loss in enumerate(losses):
        np.add(alive[row], loss, out=alive[row + 1])
    alive = np.exp(np.maximum(alive, -60, out=alive), out=alive)
    return (alive[:-1] - alive[1:]) / z_over_k[:, None]


@dataclass(frozen=True, eq=False)
class Stocks:
    """Possible stocks and their fisheries, with a value for each in every field.

    cv: of L∞ between fish.
    l50, l95: of the gear's rising arm.
    dome: how fast selection falls beyond `l95`. It is half a bell with an SD of `l95/dome`.
    """

    linf: Floats
    m_over_k: Floats
    cv: Floats
    lm: Floats
    lm95: Floats
    f_over_m: Floats
    l50: Floats
    l95: Floats
    dome: Floats

    @classmethod
    def from_frame(cls, frame: pd.DataFrame) -> Self:
        return cls(*(frame[each.name].to_numpy(SINGLE) for each in fields(cls)))

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(vars(self), dtype=float)

    def changed(self, effort: Floats | float = 1.0, size: Floats | float = 1.0) -> Self:
        """With F multiplied by `effort`, and the gear's curve stretched by `size`."""
        effort, size = (np.asarray(each, self.linf.dtype) for each in (effort, size))
        l50, l95 = self.l50 * size, self.l95 * size
        return replace(self, f_over_m=self.f_over_m * effort, l50=l50, l95=l95)

    def selection(self, lengths: Floats) -> Floats:
        beyond = self.dome * np.maximum(lengths / self.l95 - 1, 0)
        return logistic(lengths, self.l50, self.l95) * np.exp(-0.5 * np.minimum(beyond**2, 40))

    def catch(self, edges: Floats) -> Floats:
        """Numbers caught in the classes between these edges, which start at zero; in any scale."""
        selection = self.selection((edges[:-1] + edges[1:]) / 2)
        return self._shares @ self._standing(edges, selection) * selection

    def per_recruit(self) -> tuple[Floats, Floats]:
        """Spawning and yield for each recruit, in scales that do not depend on the fishery."""
        steps = np.linspace(0, 1, _LIFE_CLASSES + 1, dtype=self.linf.dtype)[:, None]
        edges = steps * self._linfs[-1] * 1.001
        lengths = (edges[:-1] + edges[1:]) / 2
        selection = self.selection(lengths)
        weights = self._standing(edges, selection) * ((lengths / self.linf) ** 3)[:, None]
        mature = logistic(lengths[:, None] * (self.linf / self._linfs), self.lm, self.lm95)
        caught = self._shares @ weights * selection
        return self._shares @ (weights * mature).sum(axis=0), self.f_over_m * caught.sum(axis=0)

    def spr(self) -> Floats:
        return (self.per_recruit()[0] / self.changed(effort=0).per_recruit()[0]).clip(max=1)

    @property
    def _shares(self) -> Floats:
        return group_shares(GROUPS).astype(self.linf.dtype)

    @property
    def _linfs(self) -> Floats:
        return self.linf * (1 + self.cv * GROUPS.astype(self.linf.dtype)[:, None])

    def _standing(self, edges: Floats, selection: Floats) -> Floats:
        return standing(edges, self._linfs, self.m_over_k * (1 + self.f_over_m * selection))
