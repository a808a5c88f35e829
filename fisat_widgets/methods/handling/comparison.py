"""What a step of preparation does to the samples."""

import pandas as pd

from fisat_widgets import checks
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.handling.steps import sample_labels
from fisat_widgets.methods.measured import fish_measured
from fisat_widgets.methods.result import Estimate, Result, rounded


class SampleComparison(Result):
    title = "Samples before and after"

    before: LengthFrequency
    after: LengthFrequency

    def estimates(self) -> list[Estimate]:
        old, new = _sizes(self.before), _sizes(self.after)
        return [
            Estimate(name, size if size == old[name] else f"{old[name]} → {size}")
            for name, size in new.items()
        ]

    def meaning(self) -> str:
        return " ".join(self.after.notes[len(self.before.notes) :])

    def to_frame(self) -> pd.DataFrame:
        """The counts afterward, with a column for each sample."""
        frame = pd.DataFrame(self.after.counts, columns=sample_labels(self.after))
        unit = f" ({self.after.unit})" if self.after.unit else ""
        frame.insert(0, f"midlength{unit}", self.after.midlengths)
        return frame


def compare_samples(before: LengthFrequency, after: LengthFrequency) -> SampleComparison:
    """The sizes and figures of samples before and after they were prepared.

    Parameters
    ----------
    before, after : LengthFrequency
        The samples, before and after a step.

    Returns
    -------
    SampleComparison
        The numbers of samples, classes and fish on each side.
    """
    checks.instance("before", before, LengthFrequency)
    checks.instance("after", after, LengthFrequency)
    return SampleComparison(before=before, after=after, subject=after.name)


def _sizes(data: LengthFrequency) -> dict[str, str]:
    return {
        "Samples": rounded(len(data.dates)),
        "Classes": rounded(len(data.midlengths)),
        "Width": f"{data.class_width:.4g} {data.unit or ''}".strip(),
        "Total": f"{data.counts.sum():,.0f}",
        "Fish measured": f"{fish_measured(data).sum():,.0f}",
    }
