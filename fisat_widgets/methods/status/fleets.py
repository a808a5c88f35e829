"""The samples of one fleet or of several, and all of them together."""

from collections.abc import Collection, Iterator, Mapping
from functools import reduce
from typing import TypeAlias, TypeVar

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.counts import listed, sample_sizes, samples_where
from fisat_widgets.methods.handling.regrouping import convert_unit, covering
from fisat_widgets.warning import GradedWarning, note, stop

Samples: TypeAlias = LengthFrequency | Mapping[str, LengthFrequency]
Value = TypeVar("Value")

_EMPTY = "left_out_empty_samples"
_NOT_DIVIDED = "The samples are not divided into fleets."


def by_fleet(data: Samples) -> dict[str, LengthFrequency]:
    """In one unit, and by name, with two spellings as one. Undivided samples are named ""."""
    if not isinstance(data, Mapping):
        return {"": checks.instance("data", data, LengthFrequency)}
    for name, each in data.items():
        if isinstance(each, InputError):
            text = f"The samples of the fleet {name!r} could not be read. {each}"
            raise InputError(stop("fleet_not_read", text, "data"))
        checks.instance(f"The samples of the fleet {name!r}", each, LengthFrequency)
    if not data:
        raise InputError("There are no fleets, and so no samples.", code="no_fish")
    units, types = ({getattr(each, n) for each in data.values()} for n in ("unit", "length_type"))
    if len(types - {None}) > 1 or (len(units) > 1 and None in units):
        text = "The fleets' lengths must be of one type, and all or none of them must have a unit."
        raise InputError(stop("fleets_measured_differently", text, "data"))
    unit = min(units) if len(units) > 1 else None
    alike: dict[str, dict[str, LengthFrequency]] = {}
    for name in sorted(data, key=str):
        own = convert_unit(data[name], unit) if unit else data[name]
        alike.setdefault(key(name), {})[str(name)] = own
    return {next(iter(spellings)): _added(spellings) for spellings in alike.values()}


def on_same_dates(fleets: Mapping[str, LengthFrequency]) -> dict[str, LengthFrequency]:
    """Each with a sample, perhaps an empty one, for every date that any of them has."""
    dates = reduce(pd.Index.union, (each.dates.unique() for each in fleets.values()))

    def widened(data: LengthFrequency) -> LengthFrequency:
        places = data.dates.to_numpy()[:, None] == dates.to_numpy()
        measured = None if data.measured is None else data.measured @ places
        return data.replace(dates=dates, counts=data.counts @ places, measured=measured)

    return {name: widened(each) for name, each in fleets.items()}


def together(data: Samples) -> LengthFrequency:
    """The fleets' fish added up as they were counted, in the classes of the fullest fleet."""
    return _added(by_fleet(data))


def _added(fleets: Mapping[str, LengthFrequency]) -> LengthFrequency:
    if len(fleets) == 1:
        return next(iter(fleets.values()))
    parts = list(on_same_dates(fleets).values())
    fullest = max(parts, key=lambda each: sample_sizes(each).sum())
    low, high = min(each.edges[0] for each in parts), max(each.edges[-1] for each in parts)
    edges = covering(low, high, fullest.class_width, fullest.edges[0])
    edges = edges[int(edges[0] + edges[1] < 0) :]
    counts, last = np.zeros((len(edges) - 1, len(fullest.dates))), len(edges) - 1
    for each in parts:
        below = ((edges[1:-1, None] - each.edges[:-1]) / each.class_width).clip(0, 1).round(9)
        counts += np.diff(below, axis=0, prepend=0, append=1) @ each.counts
        if each.plus_group:
            last = min(last, max(2, int(np.searchsorted(edges, each.edges[-2] + 1e-9))))
    counts[last - 1] = counts[last - 1 :].sum(axis=0)
    added = note("fleets_together", f"The fish of these fleets are added up: {listed(fleets)}.")
    is_scaled = any(each.measured is not None for each in parts)
    names = {each.name.removesuffix(name).removesuffix(": ") for name, each in fleets.items()}
    return LengthFrequency(
        midlengths=np.round(edges[:last] + fullest.class_width / 2, 10),
        dates=fullest.dates,
        counts=counts[:last],
        unit=fullest.unit,
        length_type=next((each.length_type for each in parts if each.length_type), None),
        name=names.pop() if len(names) == 1 else "",
        notes=(*_notes(fleets), added),
        measured=np.sum([sample_sizes(each) for each in parts], axis=0) if is_scaled else None,
        plus_group=any(each.plus_group for each in parts),
    )


def _notes(fleets: Mapping[str, LengthFrequency]) -> Iterator[GradedWarning]:
    """What all the fleets share, and what was doubted or left out in any one of them."""
    shared = [
        n
        for n in next(iter(fleets.values())).notes
        if all(n in each.notes for each in fleets.values())
    ]
    yield from shared
    for name, data in fleets.items():
        own = (n for n in data.notes if n.level != "note" or n.code.startswith("left_out"))
        yield from (n.reworded(f"{name}: {n}") for n in own if n not in shared and n.code != _EMPTY)


def by_name(given: Mapping[str, Value], fleets: Collection[str]) -> dict[str, Value]:
    """Each fleet's gear under the name that its samples have."""
    names = {key(name): name for name in fleets if name}
    for name in (each for each in given if key(each) not in names):
        known = f"The fleets are {listed(map(repr, fleets))}." if names else _NOT_DIVIDED
        text = f"A gear is given for {name!r}, which has no samples. {known}"
        raise InputError(stop("fleet_without_match", text, "gear"))
    return {names[key(name)]: each for name, each in given.items()}


def key(name: object) -> str:
    """Names of fleets match whatever their capitals, spaces and hyphens."""
    return "".join(str(name).replace("-", " ").split()).casefold()


def raised(fleets: Mapping[str, LengthFrequency], landed: pd.DataFrame) -> LengthFrequency:
    """The samples added up, each fleet's scaled to its share of the weight `landed` in that year.

    A year is left out if its sampled fleets land under half of the catch, unless all years are so.
    """
    if len(fleets) == 1:
        return next(iter(fleets.values()))
    scaled, covered = {}, pd.Series(0.0, landed.index)
    for name, data in fleets.items():
        weights = pd.Series(data.midlengths**3 @ data.counts).groupby(data.dates.year).sum()
        weights = weights[weights > 0].reindex(landed.index)
        shares = landed[name].where(weights.notna(), 0)
        factors = (shares / weights).reindex(data.dates.year).fillna(0).to_numpy()
        scaled[name] = data.replace(counts=data.counts * factors, measured=sample_sizes(data))
        covered += shares
    whole = _added(scaled)
    kept = whole.dates.year.isin(covered.index[covered >= min(0.5, covered.max())])
    return samples_where(whole, kept)
