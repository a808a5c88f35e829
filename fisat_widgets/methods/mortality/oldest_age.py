"""Total mortality from the age of the oldest fish: Hoenig's two models."""

import math
from typing import Literal

import numpy as np

from fisat_widgets import checks
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.mortality.natural import range_warnings
from fisat_widgets.methods.mortality.total import TotalMortality, needed
from fisat_widgets.methods.result import Estimate

_COEFFICIENTS = {"all": (1.44, 0.982), "fish": (1.46, 1.01)}


class HoenigZ(TotalMortality):
    title = "Hoenig, oldest age"
    assumes = (
        "The stock is like the lightly fished ones behind the equation, and a few hundred fish "
        "were aged. Z can easily be out by a factor of two; in an unfished stock it is M."
    )
    references = (literature.HOENIG_1982,)

    tmax: float
    group: Literal["all", "fish"]


class HoenigLawingZ(TotalMortality):
    title = "Hoenig–Lawing, oldest age"
    assumes = "A random sample, steady recruitment, and the same Z at every age from the first on."
    references = (literature.HOENIG_LAWING_1982,)

    tmax: float
    first_age: float
    se: float
    z_interval: tuple[float, float]
    c1: float
    c2: float

    def estimates(self) -> list[Estimate]:
        return [*super().estimates(), Estimate("Standard error", self.se, "per year")]


def hoenig_z(tmax: float, *, group: Literal["all", "fish"] = "all") -> HoenigZ:
    """Hoenig's total mortality from the oldest age: ln Z = 1.44 − 0.982·ln tmax.

    Parameters
    ----------
    tmax : float
        The age of the oldest animal, in years.
    group : {"all", "fish"}, default "all"
        "all" is fish, molluscs and whales together. For "fish", ln Z = 1.46 − 1.01·ln tmax.

    Returns
    -------
    HoenigZ
        `z` per year.

    Examples
    --------
    exp(1.44 − 0.982 × 2.303) is 0.44:

    >>> import fisat_widgets as fw
    >>> round(fw.hoenig_z(10).z, 2)
    0.44
    """
    tmax = checks.positive("tmax", tmax)
    intercept, slope = _COEFFICIENTS[checks.one_of("group", group, _COEFFICIENTS)]
    return HoenigZ(
        z=math.exp(intercept - slope * math.log(tmax)),
        z_interval=None,
        tmax=tmax,
        group=group,
        warnings=range_warnings("Hoenig's equation", "The oldest age", tmax, (1, 120), "years"),
    )


def hoenig_lawing_z(tmax: float, *, first_age: float, n: int) -> HoenigLawingZ:
    """Z = 1/(c1·(tmax − tc)), with variance c2·Z², from the oldest of `n` fish.

    c1 = E[1/X] and c2 = E[1/X²]/c1² − 1, where X is the largest of n unit exponentials. The
    interval is exact, since Z·(tmax − tc) is such an X.

    Parameters
    ----------
    tmax : float
        The age of the oldest fish, in years.
    first_age : float
        tc, the age in years from which all fish are caught.
    n : int
        The number of fish aged that are at least that old.

    Returns
    -------
    HoenigLawingZ
        `z` per year, with its interval.
    """
    tmax = checks.positive("tmax", tmax)
    first_age = needed("first_age", "the age from which all fish are caught", first_age)
    n = checks.whole("n", needed("n", "the number of fish aged", n), 3, 1e9)
    if tmax <= first_age:
        raise InputError(f"tmax ({tmax:g}) must be above the first age caught ({first_age:g}).")
    # Sums over even steps of ln X, where the density is smooth and dies away at both ends.
    x = np.geomspace(1e-12, 80, 3000)
    weights = x * np.exp((n - 1) * np.log(-np.expm1(-x)) - x)
    c1 = float(np.average(1 / x, weights=weights))
    c2 = float(np.average(x**-2, weights=weights)) / c1**2 - 1
    years = tmax - first_age
    low, high = (-math.log(-math.expm1(math.log(p) / n)) / years for p in (0.025, 0.975))
    z = 1 / (c1 * years)
    return HoenigLawingZ(
        z=z,
        se=z * math.sqrt(c2),
        z_interval=(low, high),
        tmax=tmax,
        first_age=first_age,
        c1=c1,
        c2=c2,
    )
