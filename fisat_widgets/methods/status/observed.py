"""All that is known of a fishery, laid out on the model's years, fleets and classes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.counts import listed
from fisat_widgets.methods.life_history.history import LifeHistory
from fisat_widgets.methods.selection.curves import GEARS, Gear, Selection
from fisat_widgets.methods.status import doubts
from fisat_widgets.methods.status.composition import Composition, model_edges
from fisat_widgets.methods.status.falling_arm import FallingArm
from fisat_widgets.methods.status.fleets import by_name
from fisat_widgets.methods.status.landings import landings_of, whole_years
from fisat_widgets.methods.status.records import checked_records
from fisat_widgets.methods.status.stocks import Classes
from fisat_widgets.warning import GradedWarning, caution, note, stop

Kind = Literal["catch", "effort", "index"]
Gearing = Gear | Selection | Mapping[str, Gear | Selection]

RECENT_YEARS = 3
# The SDs of the logarithms. An index has its own CV too, or else the usual one.
_CATCH_SD, _EFFORT_SD, _INDEX_SD, _USUAL_CV = 0.1, 0.25, 0.3, 0.2
# A series is measured from this share of its mean, so that a zero has a logarithm.
_FLOOR = 0.01
# A fleet's lengths count by its catch over that of the main fleet, in this many last years.
_WEIGHED_YEARS, _LEAST_WEIGHT = 10, 0.03
# The model follows a stock for this many years on each side of any datum, and skips the rest.
_REACH = 5
# A datum is lone if it comes over this many years after all others. A sample must also hold less
# than this share of the fish.
_LONE_GAP, _LONE_SHARE = 2, 0.3


@dataclass(frozen=True, eq=False)
class Fleet:
    """`arm` is from the gear's measured curve, if one was given and it is a dome."""

    name: str
    gear: Gear
    arm: FallingArm | None
    sizes: Composition


@dataclass(frozen=True, eq=False)
class Series:
    """Yearly values in any scale, of the `fleet` at this place or of the whole fishery."""

    name: str
    kind: Kind
    fleet: int | None
    years: np.ndarray
    values: Floats
    sd: Floats

    @property
    def logs(self) -> Floats:
        return np.log(self.values + _FLOOR * self.values.mean())


@dataclass(frozen=True, eq=False)
class Observed:
    """landed: each fleet's share of the catch, in each of the `years`.

    recent: the places of the years that the status is for.
    """

    classes: Classes
    years: np.ndarray
    recent: slice
    fleets: tuple[Fleet, ...]
    landed: Floats
    series: tuple[Series, ...]
    warnings: tuple[GradedWarning, ...]

    @classmethod
    def of(
        cls,
        samples: Mapping[str, LengthFrequency],
        history: LifeHistory,
        gear: Gearing,
        catches: pd.DataFrame | None,
        index: pd.DataFrame | None,
        year: int | None,
    ) -> Self:
        """`history` is in the unit of the samples."""
        linf, k, m = np.exp(history.mean[:3])
        longest = 1.4 * max(linf, history.linf_male or 0)
        classes = Classes.of(k, m, model_edges(list(samples.values()), longest))
        fleets, warnings = _fleets(samples, gear, classes)
        sampled = np.concatenate([each.sizes.years for each in fleets])
        catches, index = checked_records(samples, catches, index)
        catches, partial = (None, []) if catches is None else whole_years(catches)
        recorded = [table["year"].to_numpy() for table in (catches, index) if table is not None]
        known = np.unique(np.concatenate([sampled, *recorded]))
        years = np.unique(known[:, None] + np.arange(-_REACH, _REACH + 1))[_REACH:-_REACH]
        last, lone = _last_year(samples, known, recorded, year)
        end = int(np.searchsorted(years, last)) + 1
        landings, gaps = landings_of(catches, {each.name: each.sizes.years for each in fleets})
        series = (*_of_landings(catches, landings, samples, index), *_indices(index, samples))
        return cls(
            classes=classes,
            years=years,
            recent=slice(max(0, end - RECENT_YEARS), end),
            fleets=fleets,
            landed=_shares(landings, samples, years),
            series=_thinned([each for each in series if each.values.any()]),
            warnings=(*warnings, *lone, *partial, *gaps, *_too_short(series)),
        )

    @property
    def shares(self) -> Floats:
        """Of the fleets in the catch of late."""
        return self.landed[: self.recent.stop][-_WEIGHED_YEARS:].mean(axis=0)

    @property
    def weights(self) -> Floats:
        """A small fleet may fish one ground or one season, so its sizes say less of the stock."""
        return (self.shares / self.shares.max()).clip(min=_LEAST_WEIGHT)

    @property
    def pressure_is_known(self) -> np.ndarray:
        """In which of the years there is a catch or an effort."""
        known = [each.years for each in self.series if each.kind != "index"]
        return np.isin(self.years, np.concatenate([[], *known]))

    @property
    def jumps(self) -> Floats:
        """How much the logarithm of the catch, or of an effort, changes into each year."""
        own = [each for each in self.series if each.kind != "index"]
        logs = [np.interp(self.years, each.years, each.logs) for each in own[:1]]
        return np.abs(np.diff(np.sum(logs, axis=0) + 0 * self.years, prepend=np.nan))

    def places(self, years: np.ndarray) -> np.ndarray:
        return np.searchsorted(self.years, years)


def _fleets(
    samples: Mapping[str, LengthFrequency], gear: Gearing, classes: Classes
) -> tuple[tuple[Fleet, ...], list[GradedWarning]]:
    gears = by_name(gear, samples) if isinstance(gear, Mapping) else dict.fromkeys(samples, gear)
    found, warnings = [], []
    for name, data in samples.items():
        own, arm = gears.get(name, "unknown"), None
        if isinstance(own, Selection):
            warnings += doubts.unlike_curve(data, own)
            arm = FallingArm.of(own, data.edges[-1])
            own = "dome" if arm else "flat"
        sizes = Composition.of(data, classes.edges, classes.steps_a_year)
        found.append(Fleet(name, checks.one_of("gear", own, GEARS), arm, sizes))
    return tuple(found), warnings


def _last_year(
    samples: Mapping[str, LengthFrequency],
    known: np.ndarray,
    recorded: list[np.ndarray],
    chosen: int | None,
) -> tuple[int, list[GradedWarning]]:
    """The year that the status is for. One late sample does not set it: its date may be a slip."""
    if chosen is not None:
        if checks.whole("year", chosen) not in known:
            text = f"There are no data of {chosen}. They are of {listed(known.tolist())}."
            raise InputError(stop("no_data_of_year", text, "status"))
        return int(chosen), []
    totals = pd.concat([pd.Series(each.totals, each.dates) for each in samples.values()])
    late = totals[(totals.index.year == known[-1]) & (totals > 0)]
    data = late.index.nunique() + sum(known[-1] in each for each in recorded)
    is_far = len(known) > 1 and known[-1] - known[-2] > _LONE_GAP
    if not is_far or data > 1 or late.sum() > _LONE_SHARE * totals.sum():
        return int(known[-1]), []
    what = f"the sample of {late.index[0].date()}" if len(late) else f"the records of {known[-1]}"
    text = (
        f"Is the year right in {what}? That comes long after all the other data, so the status "
        f"is that of {known[-2]}. If it is wrong, change it. If it is right, you may set the "
        f"status's year to {known[-1]}."
    )
    return int(known[-2]), [caution("lone_far_date", text, "prepare" if len(late) else "landings")]


def _shares(
    landings: pd.DataFrame, samples: Mapping[str, LengthFrequency], years: np.ndarray
) -> Floats:
    """Fleets without samples are taken to catch what the others do, on average."""
    own = landings.reindex(columns=list(samples)).fillna(0)
    if own.any(axis=None):
        found = np.column_stack([np.interp(years, own.index, own[name]) for name in own])
        found += 1e-3 * found.mean(axis=0) + 1e-6 * found.mean()
    else:
        weights = [each.counts.sum(axis=1) @ each.midlengths**3 for each in samples.values()]
        found = np.tile(weights, (len(years), 1))
    return found / found.sum(axis=1, keepdims=True)


def _of_landings(
    catches: pd.DataFrame | None,
    landings: pd.DataFrame,
    samples: Mapping[str, LengthFrequency],
    index: pd.DataFrame | None,
) -> Iterator[Series]:
    """The whole catch; and each fleet's catch rate, or its effort if it has no catch."""
    if len(landings):
        total = landings.sum(axis=1).to_numpy()
        sd = np.full(len(total), _CATCH_SD)
        yield Series("", "catch", None, landings.index.to_numpy(), total, sd)
    if catches is None:
        return
    for name, rows in catches.dropna(subset="effort").sort_values("year").groupby("name"):
        rates = rows.assign(index=rows["catch"] / rows["effort"].replace(0, np.nan), cv=np.nan)
        if rates["index"].count() < 2:
            values, sd = rows["effort"].to_numpy(), np.full(len(rows), _EFFORT_SD)
            yield Series(name, "effort", _place(name, samples), rows["year"].to_numpy(), values, sd)
        elif index is None or name not in set(index["name"]):
            yield from _indices(rates.dropna(subset="index"), samples)


def _indices(index: pd.DataFrame | None, samples: Mapping[str, object]) -> Iterator[Series]:
    for name, rows in () if index is None else index.sort_values("year").groupby("name"):
        sd = np.hypot(rows["cv"].fillna(_USUAL_CV).to_numpy(), _INDEX_SD)
        years, values = rows["year"].to_numpy(), rows["index"].to_numpy()
        yield Series(name, "index", _place(name, samples), years, values, sd)


def _place(name: str, samples: Mapping[str, object]) -> int | None:
    return list(samples).index(name) if name and name in samples else None


def _too_short(series: tuple[Series, ...]) -> list[GradedWarning]:
    text = "One year of landings or of a catch rate shows no change, so it is not used."
    return [note("one_year_of_records", text, "landings")] * any(len(s.years) < 2 for s in series)


def _thinned(series: list[Series]) -> tuple[Series, ...]:
    """One value has no trend. Indices share their faults, so n of them count as √n."""
    series = [each for each in series if len(each.years) > 1]
    years = np.concatenate([[], *(each.years for each in series if each.kind == "index")])
    return tuple(
        replace(each, sd=each.sd * (each.years[:, None] == years).sum(axis=1) ** 0.25)
        if each.kind == "index"
        else each
        for each in series
    )
