"""What the estimates of total mortality have in common."""

import math

from fisat_widgets import checks
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.warning import GradedWarning, caution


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
        raise InputError(f"This method needs {meaning} ({name}). Give it a value.")
    return checks.number(name, value, low=0)


def seasonal_warnings(growth: Growth) -> list[GradedWarning]:
    if growth.c == 0:
        return []
    return [
        caution(
            "seasons_ignored",
            "Growth is seasonal, and this method ignores that. In short-lived animals Z can then "
            "be far out: compare it with the seasonal catch curve.",
        )
    ]
