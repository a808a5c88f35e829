"""The likelihood of a normal mixture on grouped counts.

The parameters are all the means, then the logarithms of the SDs, then those of the sizes.
"""

from functools import lru_cache

import numpy as np
import scipy

from fisat_widgets.checks import Floats
from fisat_widgets.errors import InputError

INSEPARABLE = (
    "The components cannot be separated: one of them vanishes, shrinks to a single class or "
    "merges with another. Ask for fewer, or start from other values."
)


def unpacked(values: Floats) -> tuple[Floats, Floats, Floats]:
    """The means, SDs and sizes."""
    means, *logs = values.reshape(3, -1)
    sds, sizes = np.exp(np.clip(logs, -30, 30))
    return means, sds, sizes


def expected_counts(values: Floats, edges: Floats) -> tuple[Floats, Floats]:
    """The count of each cell, and its slopes in the means, the log SDs and the log sizes."""
    means, sds, sizes = unpacked(values)
    z = ((edges[:, None] - means) / sds).clip(-25, 25)
    tails, density = scipy.special.ndtr(-np.abs(z)), np.exp(-0.5 * z**2) / np.sqrt(2 * np.pi)
    # Tail areas are subtracted from each other, never from 1, so that far classes keep digits.
    shares = np.diff(np.where(z > 0, -tails, tails), axis=0) + np.diff(z > 0, axis=0)
    slopes = [-np.diff(density, axis=0) / sds, -np.diff(z * density, axis=0), shares]
    return (shares @ sizes).clip(min=1e-130), np.hstack([each * sizes for each in slopes])


def maximised(start: Floats, edges: Floats, fish: Floats) -> tuple[Floats, float]:
    """The best parameters and their deviance, sought in class widths: the unit must not matter."""
    width, count = edges[2] - edges[1], len(start) // 3
    factor, offset = np.repeat([[width, 1, 1], [0, np.log(width), 0]], count, axis=1)
    values, deviance = _climbed(
        ((start - offset) / factor).round(9), (edges / width).round(9), fish
    )
    return values * factor + offset, deviance


def _climbed(start: Floats, edges: Floats, fish: Floats) -> tuple[Floats, float]:
    """Least squares on the deviance residuals, whose sum of squares the likelihood minimises."""
    evaluated = lru_cache(maxsize=1)(lambda values: expected_counts(np.array(values), edges))

    def residuals(values: Floats) -> Floats:
        expected = evaluated(tuple(values))[0]
        return np.sign(expected - fish) * np.sqrt(2 * scipy.special.kl_div(fish, expected).clip(0))

    def jacobian(values: Floats) -> Floats:
        (expected, slopes), signed = evaluated(tuple(values)), residuals(values)
        factors = np.divide(
            1 - fish / expected, signed, out=expected**-0.5, where=np.abs(signed) > 1e-4
        )
        return slopes * factors[:, None]

    found = scipy.optimize.least_squares(
        residuals, start, jacobian, method="lm", x_scale=1.0, ftol=1e-8, max_nfev=150
    )
    if not found.success:
        raise InputError(f"The fit did not converge. {INSEPARABLE}")
    return found.x, float(2 * found.cost)


def chance_of_fit(fish: Floats, expected: Floats, parameters: int) -> float | None:
    """Pearson's test, with neighbouring classes joined until each expects about five fish."""
    cells, held, cell = np.zeros(len(fish), int), 0.0, 0
    for index, count in enumerate(expected):
        cells[index], held = cell, held + count
        if held >= 5:
            cell, held = cell + 1, 0.0
    if cell <= parameters:
        return None
    seen, due = (np.bincount(cells.clip(max=cell - 1), each) for each in (fish, expected))
    return float(scipy.special.chdtrc(cell - parameters, ((seen - due) ** 2 / due).sum()))
