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
from fisat_widgets.methods.status.falling_arm import FallingArm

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
    # Two arrays hold all the steps, since fresh memory of this size costs more than the sums.
    to_grow = linfs - edges[:, None]
    np.log(np.maximum(to_grow, 1e-30, out=to_grow), out=to_grow)
    losses = np.diff(to_grow, axis=0)
    losses *= z_over_k[:, None]
    alive = to_grow
    alive[0] = 0
    # Adding row by row is several times quicker than cumsum along the first axis.
    for row, loss in enumerate(losses):
        np.add(alive[row], loss, out=alive[row + 1])
    np.exp(np.maximum(alive, -60, out=alive), out=alive)
    deaths = np.subtract(alive[:-1], alive[1:], out=losses)
    return np.divide(deaths, z_over_k[:, None], out=deaths)


@dataclass(frozen=True, eq=False)
class Stocks:
    """Possible stocks and their fisheries, with a value for each in every array.

    linf, cv: the females' L∞, and how much it differs between them.
    males: their L∞ over the females'. They are in the catch, but not in the sums per recruit.
    l50, l95: of the gear's rising arm.
    turn, dome: selection falls beyond `turn`, as half a bell with an SD of `turn/dome`.
    arm: a measured shape in place of that bell. Its peak is at `turn`, and `dome` steepens it.
    """

    linf: Floats
    m_over_k: Floats
    cv: Floats
    males: Floats
    lm: Floats
    lm95: Floats
    f_over_m: Floats
    l50: Floats
    l95: Floats
    turn: Floats
    dome: Floats
    arm: FallingArm | None

    @classmethod
    def from_frame(cls, frame: pd.DataFrame, arm: FallingArm | None) -> Self:
        # The draws in older projects lack these two.
        frame = frame.assign(turn=frame.get("turn", frame["l95"]), males=frame.get("males", 1))
        return cls(**{name: frame[name].to_numpy(SINGLE) for name in _ARRAYS}, arm=arm)

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame({name: getattr(self, name) for name in _ARRAYS}, dtype=float)

    def changed(self, effort: Floats | float = 1.0, size: Floats | float = 1.0) -> Self:
        """With F multiplied by `effort`, and the gear's curve stretched by `size`."""
        effort, size = (np.asarray(each, self.linf.dtype) for each in (effort, size))
        l50, l95, turn = self.l50 * size, self.l95 * size, self.turn * size
        return replace(self, f_over_m=self.f_over_m * effort, l50=l50, l95=l95, turn=turn)

    def selection(self, lengths: Floats) -> Floats:
        beyond = np.maximum(lengths / self.turn, 1)
        fall = self.arm.log_height(beyond) if self.arm else -0.5 * (beyond - 1) ** 2
        return logistic(lengths, self.l50, self.l95) * np.exp(np.maximum(self.dome**2 * fall, -20))

    def catch(self, edges: Floats) -> Floats:
        """Numbers caught in the classes between these edges, which start at zero; in any scale."""
        selection = self.selection((edges[:-1] + edges[1:]) / 2)
        # One set of groups, with the mean and the spread of both sexes, costs half as much as two.
        half_gap = (self.males - 1) / 2
        both = replace(self, linf=self.linf * (1 + half_gap), cv=np.hypot(self.cv, half_gap))
        return self._shares @ both._standing(edges, selection) * selection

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


_ARRAYS = [each.name for each in fields(Stocks) if each.name != "arm"]
