"""What the estimates of total mortality share, and the F and E that follow from them.

A gear that misses large fish makes any Z from lengths too high.
tests/benchmarks/catch_curve_accuracy.py measures how often each kind of gear draws the caution.
"""

import math

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.handling.editing import is_corrected
from fisat_widgets.methods.regression import fit_line
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.methods.selection.curves import GEARS, Gear
from fisat_widgets.warning import GradedWarning, caution, has_code, stop


class TotalMortality(Result):
    """Z per year, and its 95% interval where the method gives one."""

    z: float
    z_interval: tuple[float, float] | None

    def estimates(self) -> list[Estimate]:
        return [Estimate("Z", self.z, "per year", self.z_interval)]

    def meaning(self) -> str:
        return f"Of 100 fully selected fish, {survivors(self.z)} alive a year later."


def survivors(z: float) -> str:
    """How many of 100 fish outlive a year, with the verb."""
    left = 100 * math.exp(-z)
    return "fewer than one is" if left < 1 else f"about {float(f'{left:.2g}'):g} are"


def needed(name: str, meaning: str, value: float | None) -> float:
    """A number of zero or more that has no default, and that a panel starts without."""
    if value is None:
        raise InputError(
            f"This method needs {meaning} ({name}). Give it a value.", code="value_needed"
        )
    return checks.number(name, value, low=0)


def seasonal_warnings(growth: Growth) -> list[GradedWarning]:
    if growth.c == 0:
        return []
    text = (
        "Growth is seasonal, and this method ignores that. In short-lived animals Z can then "
        "be far out: compare it with the seasonal catch curve."
    )
    return [caution("seasons_ignored", text)]


# The Z/M beyond which a dome is suspected: of any right arm, and of one that bends down.
_STEEP, _STEEP_IF_BENT = 3.0, 2.5
# Without M. It is on the high side for fish, so that few flat gears are suspected.
_M_OVER_K = 2.0
# An arm is bent if its second half falls this many times as fast as its first.
_BENT, _FEWEST_FOR_BEND = 1.5, 6

DOME_GEAR = stop(
    "dome_gear",
    "This gear misses large fish, and the method takes them for dead, so Z is too high: often two "
    "to five times. Enter the gear's selection curve and correct the samples for it, or use "
    "samples from a trawl or seine.",
    "selection",
)


def gear_warnings(
    data: LengthFrequency | None,
    growth: Growth,
    z: float,
    gear: Gear,
    m: float | None,
    *,
    bent: bool = False,
) -> list[GradedWarning]:
    """A stop for a dome, and a caution where nobody has named the gear and Z looks like one's."""
    checks.one_of("gear", gear, GEARS)
    is_restored = data and is_corrected(data) and not has_code(data.notes, "small_fish_restored")
    if gear == "flat" or is_restored:
        return []
    if gear == "dome":
        return [DOME_GEAR]
    name, rate = ("K", growth.k) if m is None else ("M", checks.positive("m", m))
    if z <= (_STEEP_IF_BENT if bent else _STEEP) * (m or _M_OVER_K * growth.k):
        return []
    text = (
        f"Large fish are very scarce: Z is {z / rate:.1f} times {name}. Heavy fishing does that, "
        "but so does a gill net, trap or hook that misses them, and then Z is far too high. Say "
        "which kind of gear caught the samples."
    )
    return [caution("dome_gear", text, "gear")]


def bends_down(ages: Floats, heights: Floats) -> bool:
    """Whether these points of a catch curve fall ever faster."""
    if len(ages) < _FEWEST_FOR_BEND:
        return False
    half = (len(ages) + 1) // 2
    first, second = (fit_line(ages[at], heights[at]) for at in (slice(half), slice(-half, None)))
    return second.slope + 2 * second.slope_se < first.slope and second.slope < _BENT * first.slope


class Exploitation(Result):
    title = "Exploitation"
    assumes = "Whatever part of Z is not M is due to fishing, so any error in M passes to F and E."

    z: float
    m: float
    f: float
    e: float

    def estimates(self) -> list[Estimate]:
        return [Estimate("F", self.f, "per year"), Estimate("E", self.e)]

    def meaning(self) -> str:
        return f"Fishing causes {self.e:.0%} of the deaths among fully selected fish."


def exploitation(z: float, m: float) -> Exploitation:
    """Fishing mortality F = Z − M, and the exploitation rate E = F/Z.

    Parameters
    ----------
    z, m : float
        Total and natural mortality, per year. M must not be above Z.

    Returns
    -------
    Exploitation
        `f` per year, and `e`.

    Examples
    --------
    >>> import fisat_widgets as fw
    >>> rates = fw.exploitation(z=2, m=0.5)
    >>> rates.f, rates.e
    (1.5, 0.75)
    """
    z, m = checks.positive("z", z), checks.positive("m", m)
    if m > z:
        text = (
            f"M ({m:.3g}) is above Z ({z:.3g}), which would make fishing mortality negative, "
            "so F and E are not given. Choose another M, or check the growth curve, the unit "
            "of length and the chosen points. The stock may also be barely fished."
        )
        raise InputError(stop("m_above_z", text, "natural_mortality"))
    return Exploitation(z=z, m=m, f=z - m, e=(z - m) / z)
