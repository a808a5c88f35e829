"""What the methods share that estimate growth from a table, and not from length frequencies."""

import numpy as np

from fisat_widgets import checks
from fisat_widgets.checks import Flags
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.reading.wording import rows_named
from fisat_widgets.data.units import CENTIMETRES_IN
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth.curve import Growth, growth_estimates
from fisat_widgets.methods.growth.elefan.proposal import propose_window
from fisat_widgets.methods.growth.elefan.score import best_anchor
from fisat_widgets.methods.result import Estimate, Result, rounded
from fisat_widgets.warning import GradedWarning, caution, note

Interval = tuple[float, float]

# Few species grow more slowly than this, but any seems to if its times are in days or months.
_LEAST_USUAL_K = 0.05
_SYMBOLS = {"L∞": "linf", "K": "k", "t0": "t0", "C": "c", "WP": "wp", "φ′": "phi_prime"}


class TableGrowth(Result):
    """A curve in the table's `unit`. Its anchor is not known until it is laid over samples.

    se, intervals: standard errors and 95% intervals of those that have one, among "linf", "k",
        "t0", "c", "wp" and "phi_prime".
    chosen: the rows that were used.
    """

    growth: Growth
    unit: str | None
    se: dict[str, float]
    intervals: dict[str, Interval]
    chosen: Flags

    @property
    def rows(self) -> np.ndarray:
        """The number of each row, as `exclude` takes it."""
        return np.arange(1, len(self.chosen) + 1)

    def interval(self, name: str) -> Interval:
        return self.intervals[checks.one_of("name", name, self.intervals)]

    def estimates(self) -> list[Estimate]:
        return [
            Estimate(each.name, each.value, each.unit, self.intervals.get(_SYMBOLS[each.name]))
            for each in growth_estimates(self.growth, self.unit, anchored=False)
        ]

    def meaning(self) -> str:
        half = rounded(float(np.log(2) / self.growth.k), 2)
        return f"A fish makes up half of what it lacks of its final size every {half} years."


def length_unit(unit: str | None) -> str | None:
    return checks.one_of("unit", unit, (*CENTIMETRES_IN, None))


def named(rows: Flags) -> str:
    return rows_named(np.flatnonzero(rows) + 1)


def curve_warnings(
    linf: float, k: float, longest: float, k_interval: Interval | None
) -> list[GradedWarning]:
    warnings = _asymptote_warnings(linf, longest, k_interval)
    if k < _LEAST_USUAL_K:
        warnings.append(
            caution(
                "unusual_k",
                f"K is only {rounded(float(k), 2)} per year, which is rare. Check that the ages or "
                "times are in years, and not in months or days.",
            )
        )
    return warnings


def _asymptote_warnings(
    linf: float, longest: float, k_interval: Interval | None
) -> list[GradedWarning]:
    if k_interval and k_interval[0] <= 0:
        return [
            caution(
                "k_doubtful",
                "The interval of K reaches zero: the data hardly show growth slowing down, so L∞ "
                "and K are little more than guesses.",
            )
        ]
    if linf > 1.5 * longest:
        return [
            caution(
                "linf_far_above_fish",
                "The asymptote is far above the largest fish, so it is a long extrapolation.",
            )
        ]
    return []


def converted(
    length: float, unit: str | None, wanted: str | None
) -> tuple[float, list[GradedWarning]]:
    """A length in the samples' unit, and a warning if either unit is not known."""
    if unit and wanted:
        return length * CENTIMETRES_IN[unit] / CENTIMETRES_IN[wanted], []
    unknown = "samples" if unit else "table"
    return length, [
        caution(
            "unit_assumed",
            f"No unit of length was given for the {unknown}, so the table and the samples are "
            "taken to be in the same unit. If they are not, this L∞ is wrong: give the unit.",
            "unit",
        )
    ]


def on_samples(
    data: LengthFrequency, growth: Growth, unit: str | None
) -> tuple[Growth, list[GradedWarning]]:
    """The curve in the unit of the samples, at the anchor that ELEFAN finds best for it."""
    linf, warnings = converted(growth.linf, unit, data.unit)
    growth, doubts = anchored_on(data, growth.replace(linf=linf))
    return growth, warnings + doubts


def anchored_on(data: LengthFrequency, growth: Growth) -> tuple[Growth, list[GradedWarning]]:
    try:
        return best_anchor(data, growth, propose_window(data)), []
    except InputError as error:
        return growth, [
            note("anchor_unknown", f"The anchor of the curve could not be found. {error}")
        ]
