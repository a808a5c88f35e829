"""The modes of every sample."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.data.dates import decimal_years
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.reading.wording import listing
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth.modes.bhattacharya import (
    Bhattacharya,
    Run,
    checked_runs,
    separated,
)
from fisat_widgets.methods.growth.modes.mixture import (
    SEPARATED,
    Component,
    Sample,
    date_text,
    sample_on,
    sampling_dates,
    separation_indices,
)
from fisat_widgets.methods.growth.modes.normsep import Normsep, automatic, refined
from fisat_widgets.methods.result import Estimate, Progress, Result
from fisat_widgets.warning import caution, note

Method = Literal["normsep", "bhattacharya", "automatic"]

# A mode is doubtful if its SD is this many times the median of so many modes around its length.
_SWOLLEN, _PEERS = 1.4, 7


class Modes(Result):
    """One entry for each mode, by date and then by length.

    distinct: its separation index from both neighbours is at least 2, it is not cut off by the
        shortest class, and it is not so much wider than its like that it holds several cohorts.
    """

    title = "Modes of all samples"
    assumes = Normsep.assumes
    references = (*Bhattacharya.references, *Normsep.references)

    dates: tuple[str, ...]
    times: Floats
    means: Floats
    sds: Floats
    numbers: Floats
    distinct: Flags
    data: LengthFrequency

    @property
    def doubtful_rows(self) -> tuple[int, ...]:
        """The modes that are not distinct, numbered from 1."""
        return tuple((np.flatnonzero(~self.distinct) + 1).tolist())

    def estimates(self) -> list[Estimate]:
        return [Estimate("Modes", len(self.means)), Estimate("Samples", len(set(self.dates)))]

    def meaning(self) -> str:
        return "Each mode is the mean length of one cohort on one date."

    def to_frame(self) -> pd.DataFrame:
        columns = {"row": np.arange(1, len(self.means) + 1), "date": self.dates, "mean": self.means}
        return pd.DataFrame(
            columns | {"sd": self.sds, "n": self.numbers, "distinct": self.distinct}
        )


def find_modes(
    data: LengthFrequency,
    runs: Mapping[Any, Sequence[Run]] | None = None,
    *,
    method: Method = "normsep",
    correct_width: bool = False,
    progress: Progress | None = None,
) -> Modes:
    """Separate every sample into components.

    Parameters
    ----------
    data
        The samples.
    runs
        By date, the runs for `bhattacharya`. They are proposed for the other dates.
    method
        "normsep" refines Bhattacharya's components, "bhattacharya" keeps them, and "automatic" is
        NORMSEP from its own start, which takes no runs.
    correct_width
        Take width²/12 from each variance, which grouping into classes adds.
    progress
        Called with the fraction done. It cancels the work by raising.
    """
    checks.one_of("method", method, get_args(Method))
    correct_width = checks.flag("correct_width", correct_width)
    dates = sampling_dates(data)
    given = {
        sample_on(data, date_text(date)).date: checked_runs(each)
        for date, each in checks.instance("runs", {} if runs is None else runs, Mapping).items()
    }
    found: dict[str, tuple[Component, ...]] = {}
    unrefined = []
    for date in dates:
        if progress:
            progress(len(found) / len(dates))
        sample = sample_on(data, date)
        found[date], settled = _components(sample, given.get(date), method, correct_width)
        unrefined += [] if settled or not found[date] else [date]
    rows = [(date, each) for date, components in found.items() for each in components]
    if not rows:
        raise InputError(
            "No sample shows a clear mode. Choose runs yourself, use wider classes, or pool "
            "small samples."
        )
    means, sds, numbers = np.array([(each.mean, each.sd, each.n) for _, each in rows]).T
    apart = np.concatenate([_apart(each) for each in found.values() if each])
    shortest = data.edges[data.counts.any(axis=1).argmax()]
    doubts = {
        note("no_mode_found", "No clear mode was found on {}."): [
            date for date in dates if not found[date]
        ],
        note(
            "modes_unrefined",
            "NORMSEP could not separate the components of {}, so Bhattacharya's are kept.",
        ): unrefined,
        caution(
            "modes_overlap", "Some components cannot be separated reliably (index under 2) on {}."
        ): [date for date in dates if found[date] and not _apart(found[date]).all()],
    }
    return Modes(
        dates=tuple(date for date, _ in rows),
        times=decimal_years(pd.DatetimeIndex([date for date, _ in rows])),
        means=means,
        sds=sds,
        numbers=numbers,
        distinct=apart & ~_swollen(means, sds) & (means - 2 * sds > shortest),
        data=data,
        warnings=tuple(
            text.reworded(text.format(listing(on, most=4))) for text, on in doubts.items() if on
        ),
        subject=data.name,
    )


def _components(
    sample: Sample, runs: tuple[Run, ...] | None, method: Method, correct_width: bool
) -> tuple[tuple[Component, ...], bool]:
    """The sample's components, and whether they are from the method that was asked for."""
    peeled = None if method == "automatic" else separated(sample, runs, None, correct_width)
    if peeled and method == "bhattacharya":
        return peeled.components, True
    try:
        return (refined(peeled) if peeled else automatic(sample, None)).components, True
    except InputError:
        return peeled.components if peeled else (), False


def _swollen(means: Floats, sds: Floats) -> Flags:
    if len(means) < _PEERS:
        return np.zeros(len(means), bool)
    order = means.argsort()
    firsts = (order.argsort() - _PEERS // 2).clip(0, len(means) - _PEERS)
    return sds > _SWOLLEN * np.median(sds[order][firsts[:, None] + np.arange(_PEERS)], axis=1)


def _apart(components: tuple[Component, ...]) -> Flags:
    apart = np.array([np.inf, *separation_indices(components), np.inf]) >= SEPARATED
    return apart[:-1] & apart[1:]
