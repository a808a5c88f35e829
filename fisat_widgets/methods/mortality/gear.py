"""What a gear that misses large fish does to Z from lengths.

tests/benchmarks/catch_curve_accuracy.py measures how often each kind of gear draws the caution.
"""

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.handling.steps import is_corrected
from fisat_widgets.methods.regression import fit_line
from fisat_widgets.methods.selection.curves import GEARS, Gear
from fisat_widgets.warning import GradedWarning, caution, stop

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
    if gear == "flat" or (data is not None and is_corrected(data)):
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
