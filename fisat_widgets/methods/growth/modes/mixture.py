"""One sample as a mixture of normal components."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.dates import as_dates
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.measured import is_guessed, sample_sizes
from fisat_widgets.methods.result import Estimate, Result, rounded
from fisat_widgets.warning import GradedWarning, caution

SEPARATED = 2.0


@dataclass(frozen=True)
class Component:
    """`se` is the standard error of the mean, where the method gives one."""

    mean: float
    sd: float
    n: float
    se: float | None = None

    def heights(self, lengths: Floats, class_width: float) -> Floats:
        density = np.exp(-0.5 * ((lengths - self.mean) / self.sd) ** 2) / np.sqrt(2 * np.pi)
        return self.n * class_width * density / self.sd


@dataclass(frozen=True)
class Sample:
    """The fish of one date. `fish` is how many were measured. Equal samples hash alike."""

    date: str
    first_edge: float
    class_width: float
    frequencies: tuple[float, ...]
    fish: float
    size_known: bool
    plus_group: bool
    unit: str | None

    @property
    def counts(self) -> Floats:
        return np.array(self.frequencies)

    @property
    def edges(self) -> Floats:
        steps = np.arange(len(self.frequencies) + 1, dtype=np.float64)
        return (self.first_edge + self.class_width * steps).round(10)

    @property
    def midlengths(self) -> Floats:
        return self.edges[:-1] + self.class_width / 2

    @property
    def scale(self) -> float:
        """Measured fish for each one counted."""
        return self.fish / sum(self.frequencies)


class Mixture(Result):
    """`components` are in the order of their means."""

    components: tuple[Component, ...]
    sample: Sample

    @property
    def separation(self) -> list[float]:
        return separation_indices(self.components)

    def estimates(self) -> list[Estimate]:
        return [
            Estimate(f"Mean {number}", each.mean, self.sample.unit or "", _interval(each))
            for number, each in enumerate(self.components, 1)
        ]

    def meaning(self) -> str:
        share = sum(each.n for each in self.components) / self.sample.counts.sum()
        return f"The components hold {share:.0%} of the fish of {self.sample.date}."

    def to_frame(self) -> pd.DataFrame:
        rows = [(each.mean, each.sd, each.n) for each in self.components]
        frame = pd.DataFrame(rows, columns=["mean", "sd", "n"], dtype=float)
        return frame.assign(separation=[np.nan, *self.separation][: len(rows)])


def _interval(component: Component) -> tuple[float, float] | None:
    if component.se is None:
        return None
    return component.mean - 1.96 * component.se, component.mean + 1.96 * component.se


def separation_indices(components: tuple[Component, ...]) -> list[float]:
    """For each pair of neighbours, the difference of their means over the mean of their SDs."""
    return [2 * (b.mean - a.mean) / (a.sd + b.sd) for a, b in pairwise(components)]


def separation_warnings(components: tuple[Component, ...]) -> list[GradedWarning]:
    return [
        caution(
            "modes_overlap",
            f"The components at {rounded(a.mean)} and {rounded(b.mean)} cannot be separated "
            f"reliably: their separation index is {index:.2f}, and should be above {SEPARATED:g}.",
        )
        for (a, b), index in zip(pairwise(components), separation_indices(components), strict=True)
        if index < SEPARATED
    ]


def sampling_dates(data: LengthFrequency) -> list[str]:
    """The dates on which there are fish."""
    checks.instance("data", data, LengthFrequency)
    return list(data.dates[data.totals > 0].unique().strftime("%Y-%m-%d"))


def date_text(date: Any) -> str:
    return as_dates([date], "date")[0].date().isoformat()


def sample_on(data: LengthFrequency, date: Any) -> Sample:
    """The samples of this date, added up; by default, of the first date with fish."""
    checks.instance("data", data, LengthFrequency)
    day = sampling_dates(data)[0] if date is None else date_text(date)
    taken = data.dates.to_numpy() == np.datetime64(day)
    counts = data.counts[:, taken].sum(axis=1)
    if not counts.any():
        dates = sampling_dates(data)
        raise InputError(
            f"date: there are no fish on {day}. The samples run from {dates[0]} to {dates[-1]}."
        )
    measured = 0.0 if data.measured is None else float(data.measured[taken].sum())
    whole = bool(np.allclose(counts, np.round(counts), rtol=0, atol=1e-9)) and not is_guessed(data)
    return Sample(
        day,
        float(data.edges[0]),
        data.class_width,
        tuple(counts.tolist()),
        measured or float(counts.sum() if whole else sample_sizes(data)[taken].sum()),
        bool(measured) or whole,
        data.plus_group,
        data.unit,
    )
