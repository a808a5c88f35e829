"""The samples as the likelihood sees them: fish really measured, on a scale without a unit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fisat_widgets.checks import Floats
from fisat_widgets.data.dates import from_decimal_years
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth import footing
from fisat_widgets.methods.measured import is_guessed, sample_sizes
from fisat_widgets.warning import GradedWarning, note

_FEWEST_CLASSES, _MOST_CLASSES, _MOST_SAMPLES, _FEWEST_FISH = 6, 70, 60, 30
_LARGE_SAMPLE = 1000
_MANY_SAMPLES, _BUSIEST_YEARS = 36, 3


@dataclass(frozen=True, eq=False)
class Samples:
    """`table` has no empty sample, and its last class holds every longer fish.

    The arrays have a row for each sample. Their lengths are shares of `scale`, the length of the
    longest fish but for a few, and their times are years since the start of the first year.
    """

    table: LengthFrequency
    scale: float
    warnings: tuple[GradedWarning, ...]

    @cached_property
    def counts(self) -> Floats:
        return np.ascontiguousarray(self.table.counts.T)

    @cached_property
    def sizes(self) -> Floats:
        return self.table.totals[:, None]

    @property
    def width(self) -> float:
        return self.table.class_width / self.scale

    @cached_property
    def middles(self) -> Floats:
        return self.table.midlengths / self.scale

    @cached_property
    def times(self) -> Floats:
        return self.table.times - np.floor(self.table.times[0])

    def quantile(self, share: float) -> float:
        below = np.append(0, self.counts.sum(axis=0).cumsum()) / self.counts.sum()
        return float(np.interp(share, below, self.table.edges / self.scale))


def prepare(data: LengthFrequency) -> Samples:
    sizes = sample_sizes(data)
    filled, warnings = sizes > 0, []
    counts, sizes = data.counts[:, filled], sizes[filled]
    if is_guessed(data):
        warnings.append(
            note(
                "sample_size_guessed",
                "The frequencies look raised or scaled, so the number of fish measured in each "
                f"sample was guessed from its rarest class (about {np.median(sizes):,.0f}).",
            )
        )
    if sizes.sum() < _FEWEST_FISH:
        shortage = (
            f"A likelihood fit needs at least {_FEWEST_FISH} measured fish, but data holds "
            f"{sizes.sum():.3g}. Add samples."
        )
        raise InputError(" ".join([shortage, *warnings]))
    # Fish of one sample are never independent, so a huge sample must not drown the others.
    sizes = sizes.clip(max=max(_LARGE_SAMPLE, 3 * np.median(sizes)))
    table = LengthFrequency(
        data.midlengths,
        data.dates[filled],
        counts * (sizes / counts.sum(axis=0)),
        unit=data.unit,
        name=data.name,
        plus_group=data.plus_group,
    )
    shares = table.counts.sum(axis=1).cumsum() / table.counts.sum()
    scale = float(table.edges[1:][np.searchsorted(shares, 0.995 - 1e-9)])
    return Samples(_by_month(_open_ended(table, scale)), scale, tuple(warnings))


def busiest_years(data: LengthFrequency) -> LengthFrequency:
    """The fit slows with each year and sample, so a quick one takes part of a long record."""
    if len(data.dates) <= _MANY_SAMPLES:
        return data
    times = data.dates.year.to_numpy() + footing.seasons(data)
    stops_at = np.searchsorted(times, times + _BUSIEST_YEARS - 1e-6)
    sampled = np.append(0, np.sqrt(footing.sizes(data)).cumsum())
    first = int((sampled[stops_at] - sampled[:-1]).round(6).argmax())
    part = slice(first, stops_at[first])
    measured = None if data.measured is None else data.measured[part]
    return data.replace(dates=data.dates[part], counts=data.counts[:, part], measured=measured)


def _open_ended(table: LengthFrequency, scale: float) -> LengthFrequency:
    """From the first fish to an open class above the last, in which any lone giants also land."""
    first, last = np.flatnonzero(table.counts.any(axis=1))[[0, -1]]
    closed = table.plus_group and last == len(table.midlengths) - 1
    top = min(last + (not closed), np.searchsorted(table.edges, 1.3001 * scale))
    if table.counts[: top + 1].any(axis=1).sum() < _FEWEST_CLASSES:
        raise InputError(
            f"data has fish in fewer than {_FEWEST_CLASSES} length classes, which is too few to "
            "show modes. Use narrower classes."
        )
    merged = int(np.ceil((top - first) / _MOST_CLASSES))
    starts = np.arange(first, top + 1, merged)
    counts = np.add.reduceat(np.pad(table.counts, ((0, 1), (0, 0))), starts)
    midlengths = table.edges[first] + (np.arange(len(starts)) + 0.5) * merged * table.class_width
    return table.replace(midlengths=midlengths, counts=counts, plus_group=True)


def _by_month(table: LengthFrequency) -> LengthFrequency:
    """Very many samples are added up by month, at the mean date of their fish."""
    if len(table.dates) <= _MOST_SAMPLES:
        return table
    _, starts = np.unique(table.dates.year * 12 + table.dates.month, return_index=True)
    counts = np.add.reduceat(table.counts, starts, axis=1)
    times = np.add.reduceat(table.times * table.totals, starts) / counts.sum(axis=0)
    return table.replace(dates=from_decimal_years(times), counts=counts)
