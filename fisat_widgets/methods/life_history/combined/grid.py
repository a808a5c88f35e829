"""A density of two variables, on a grid that narrows in on it. Each row has its own columns."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fisat_widgets.checks import Floats

Density = Callable[[Floats, Floats], Floats]
Span = tuple[float, float]

_CELLS, _PASSES = 48, 3


@dataclass(frozen=True, eq=False)
class Grid:
    """The limits of the rows, those of each row's columns, and the probability of each cell."""

    rows: Floats
    columns: Floats
    mass: Floats

    def draw(self, count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Stratified in each variable, so that medians hardly depend on the seed."""
        first, second = ((rng.permutation(count) + rng.random(count)) / count for _ in range(2))
        x = _quantiles(self.rows, self.mass.sum(axis=1), first)
        row = (np.searchsorted(self.rows, x) - 1).clip(0, len(self.mass) - 1)
        y = np.empty(count)
        for each in np.unique(row):
            y[row == each] = _quantiles(self.columns[each], self.mass[each], second[row == each])
        return x, y


def grid_of(log_density: Density, x_span: Span, y_span: Span) -> Grid:
    rows = np.linspace(*x_span, _CELLS + 1)
    for outer in range(_PASSES):
        columns = np.tile(np.linspace(*y_span, _CELLS + 1), (_CELLS, 1))
        for inner in range(_PASSES):
            logs = log_density(_middles(rows)[:, None], _middles(columns))
            mass = np.exp(logs - logs.max()).clip(min=1e-200) * np.diff(columns)
            if inner < _PASSES - 1:
                columns = np.array([_narrowed(*row) for row in zip(columns, mass, strict=True)])
        mass *= np.diff(rows)[:, None]
        if outer < _PASSES - 1:
            rows = _narrowed(rows, mass.sum(axis=1))
    return Grid(rows, columns, mass / mass.sum())


def _middles(limits: Floats) -> Floats:
    return (limits[..., 1:] + limits[..., :-1]) / 2


def _quantiles(limits: Floats, mass: Floats, shares: Floats) -> Floats:
    return np.interp(shares, np.append(0, mass.cumsum()) / mass.sum(), limits)


def _narrowed(limits: Floats, mass: Floats) -> Floats:
    """Cells that are narrow where the density is high. The root leaves some for the tails."""
    weights = np.convolve(np.sqrt(mass * np.diff(limits)), [0.2, 1, 0.2], "same")
    return _quantiles(limits, weights + 1e-3 * weights.max(), np.linspace(0, 1, len(limits)))
