"""Slicing length frequencies into age groups along a growth curve."""

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.growth.curve import Growth, linf_warnings
from fisat_widgets.methods.growth.shepherd import Shepherd
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.warning import caution

_AGEABLE = 0.9
_OLDEST = 100


class AgeSlices(Result):
    """`counts` by age group, length class and sample. The last of the `ages` is a plus group."""

    title = "Age slices"
    assumes = (
        "One cohort a year, and no overlap in length between ages. Real ages do overlap, so "
        "slicing blurs strong and weak year classes, most of all among old fish."
    )
    references = Shepherd.references

    ages: tuple[int, ...]
    counts: Floats
    data: LengthFrequency
    growth: Growth

    @property
    def numbers(self) -> Floats:
        """Fish by age group (rows) and sample (columns)."""
        return self.counts.sum(axis=1)

    @property
    def labels(self) -> list[str]:
        return [*map(str, self.ages[:-1]), f"{self.ages[-1]}+"]

    def estimates(self) -> list[Estimate]:
        shares = 100 * self.numbers.sum(axis=1) / self.counts.sum()
        return [
            Estimate(f"Age {label}", round(float(share), 2), "%")
            for label, share in zip(self.labels, shares, strict=True)
        ]

    def meaning(self) -> str:
        return "An age group is the whole years since the cohort's anchor, which is not true age."

    def to_frame(self) -> pd.DataFrame:
        frame = pd.DataFrame(self.numbers.T, columns=[f"age_{label}" for label in self.labels])
        frame.insert(0, "date", self.data.dates)
        return frame


def slice_ages(data: LengthFrequency, growth: Growth, *, oldest: int | None = None) -> AgeSlices:
    """Give each fish to the cohort whose anchor is within half a year of its own length zero.

    A class that is cut by a limit is shared in proportion. Group 0 also takes any smaller fish.

    Parameters
    ----------
    data
        The samples.
    growth
        The curve, in the unit of the data.
    oldest
        The plus group, which also takes fish beyond L∞; by default the age at 90% of L∞.
    """
    checks.instance("data", data, LengthFrequency)
    checks.instance("growth", growth, Growth)
    if oldest is None:
        reached = min(_AGEABLE * growth.linf, data.largest)
        oldest = int(np.clip(np.ceil(growth.relative_age(reached)), 1, _OLDEST))
    oldest = checks.whole("oldest", oldest, 1, _OLDEST)
    elapsed = np.arange(oldest)[:, None] + (data.times - growth.anchor) % 1 + 0.5
    limits = growth.length(elapsed, growth.anchor - 0.5)
    below = ((limits[:, None] - data.edges[:-1, None]) / data.class_width).clip(0, 1)
    warnings = linf_warnings(data, growth.linf)
    if data.plus_group and below[-1, -1].any():
        warnings.append(
            caution(
                "plus_group", "The last length class is a plus group, so its ages are too young."
            )
        )
    return AgeSlices(
        ages=tuple(range(oldest + 1)),
        counts=np.diff(below, axis=0, prepend=0, append=1) * data.counts,
        data=data,
        growth=growth,
        warnings=tuple(warnings),
        subject=data.name,
    )
