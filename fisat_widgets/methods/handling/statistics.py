"""The statistics of each sample, and whether the data are enough for length-based work."""

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.reading.wording import listing
from fisat_widgets.methods.counts import empty_sample_warnings, fish_measured, is_guessed
from fisat_widgets.methods.handling.editing import sample_labels
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.warning import GradedWarning, caution, merged, note

# Rules of thumb, as (too few below this, enough from this).
_FISH = (500, 1500)
_MONTHS = (2, 6)
_CLASSES = (8, 15)
_SMALL_SAMPLE = 50

_VERDICTS = {
    "enough": "There are enough fish, months and classes for length-based work. That does not "
    "show that the samples stand for the stock: look for peaks that move from month to month.",
    "marginal": "The data can be used, but expect wide intervals, and treat growth as provisional.",
    "too few": "The data are too few to give growth by themselves. Take L∞ and K from elsewhere, "
    "or collect more.",
    "unknown": "Whether the data are enough cannot be told without the number of fish measured.",
}


class SampleStatistics(Result):
    """`samples` has a row for each. `verdict` is "enough", "marginal", "too few" or "unknown"."""

    title = "Sample statistics"
    assumes = (
        "Each fish has the mid-length of its class. Standard errors take the fish as drawn one by "
        "one, and are too small for fish that school by size. The verdict is a rule of thumb: "
        f"{_FISH[1]:,} fish, {_MONTHS[1]} calendar months and {_CLASSES[1]} classes."
    )

    samples: pd.DataFrame
    fish: float
    months: int
    classes: int
    mean: float
    sd: float | None
    verdict: str
    data: LengthFrequency

    def estimates(self) -> list[Estimate]:
        unit = self.data.unit or ""
        return [
            Estimate("Fish measured", None if self.verdict == "unknown" else round(self.fish)),
            Estimate("Samples", len(self.samples)),
            Estimate("Months", self.months),
            Estimate("Classes", self.classes),
            Estimate("Mean", self.mean, unit),
            Estimate("SD", self.sd, unit),
            Estimate("Data are", self.verdict),
        ]

    def meaning(self) -> str:
        return _VERDICTS[self.verdict]

    def to_frame(self) -> pd.DataFrame:
        return self.samples.copy()


def sample_statistics(data: LengthFrequency) -> SampleStatistics:
    """Size, mean, spread, median, mode and range of each sample, and a verdict on them all.

    Parameters
    ----------
    data : LengthFrequency
        The samples.

    Returns
    -------
    SampleStatistics
        A row for each sample in `samples`, and a `verdict` on whether they are enough.
    """
    checks.instance("data", data, LengthFrequency)
    fish, pooled = fish_measured(data), data.counts.sum(axis=1)
    rows = [_described(data, counts, n) for counts, n in zip(data.counts.T, fish, strict=True)]
    samples = pd.DataFrame(rows)
    samples.insert(0, "sample", sample_labels(data))
    whole = _described(data, pooled, fish.sum())
    months, classes = data.dates[data.totals > 0].month.nunique(), int((pooled > 0).sum())
    verdict, shortfalls = _judged(data, months, classes)
    return SampleStatistics(
        samples=samples,
        fish=float(fish.sum()),
        months=months,
        classes=classes,
        mean=whole["mean"],
        sd=whole["sd"] if np.isfinite(whole["sd"]) else None,
        verdict=verdict,
        data=data,
        warnings=(*shortfalls, *_doubts(data)),
        subject=data.name,
    )


def _described(data: LengthFrequency, counts: Floats, fish: float) -> dict[str, float]:
    size = {"measured": float(fish), "total": float(counts.sum())}
    if not counts.any():
        return size
    shares, lengths = counts / counts.sum(), data.midlengths
    mean = float(shares @ lengths)
    variance = shares @ (lengths - mean) ** 2 * fish / (fish - 1) if fish > 1 else np.nan
    middle = int(np.searchsorted(shares.cumsum(), 0.5 - 1e-12))
    into_class = (0.5 - shares[:middle].sum()) / shares[middle]
    return size | {
        "mean": mean,
        "sd": float(np.sqrt(variance)),
        "se": float(np.sqrt(variance / max(fish, 1))),
        "median": data.edges[middle] + into_class * data.class_width,
        "mode": lengths[counts.argmax()],
        "smallest": lengths[counts > 0][0],
        "largest": lengths[counts > 0][-1],
    }


def _judged(data: LengthFrequency, months: int, classes: int) -> tuple[str, list[GradedWarning]]:
    scaled, fish = _looks_scaled(data), round(fish_measured(data).sum())
    rules = {} if scaled else {"Fish measured": (fish, *_FISH)}
    rules["Calendar months sampled"] = months, *_MONTHS
    rules["Length classes with fish"] = classes, *_CLASSES
    shortfalls = [
        caution("thin_samples", f"{name}: {count:,}, where {enough:,} or more are wanted.")
        for name, (count, _, enough) in rules.items()
        if count < enough
    ]
    verdict = "unknown" if scaled else "marginal" if shortfalls else "enough"
    if any(count < fewest for count, fewest, _ in rules.values()):
        verdict = "too few"
    doubt = note(
        "counts_are_scaled",
        "The counts look like percentages or raised numbers, and not like fish measured. If so, "
        "the standard errors are wrong.",
    )
    return verdict, [*merged(shortfalls), *[doubt] * scaled]


def _looks_scaled(data: LengthFrequency) -> bool:
    fish = fish_measured(data)[data.totals > 0]
    shares = any(np.allclose(fish, total) for total in (1, 100)) and len(fish) > 1
    return shares or is_guessed(data)


def _doubts(data: LengthFrequency) -> list[GradedWarning]:
    doubts = empty_sample_warnings(data)
    small = (fish_measured(data) < _SMALL_SAMPLE) & (data.totals > 0)
    if small.any() and not _looks_scaled(data):
        text = (
            f"In samples of under {_SMALL_SAMPLE} fish, peaks are mostly chance: "
            f"{listing(np.array(sample_labels(data))[small].tolist())}. Pool or drop them."
        )
        doubts.append(note("small_samples", text, "prepare"))
    if data.plus_group:
        text = "The last class is a plus group, so means and spreads are somewhat too low."
        doubts.append(note("plus_group", text))
    return doubts
