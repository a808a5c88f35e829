"""What stays of a plan when its samples are replaced, changed, or only described anew."""

import math
import operator
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets.chain.definition import (
    CAUGHT,
    DATA,
    EVIDENCE,
    FITS,
    FLEETS,
    HISTORY,
    RECORDS,
    SELECTION,
    USUAL,
)
from fisat_widgets.chain.plan import COMBINED, ESTIMATES, M_COMPARISON, Held, Plan, Taken
from fisat_widgets.chain.recipe import Entry, refs_in
from fisat_widgets.chain.sheet import Sheet, Work
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.handling.editing import is_corrected
from fisat_widgets.methods.life_history.traits import LENGTHS
from fisat_widgets.stock.choosing import APART, LINKED_MODES, as_it_is, chosen, edited, with_notice
from fisat_widgets.warning import EXAMPLE_TABLE, GradedWarning, caution, has_code, stop

# The settings that hold the place, the author and the remarks, and how the file was read.
ABOUT, READING = "about", "reading"
# The samples as they were before the first step.
FIRST_READ, FIRST_FLEETS = "first_read", "fleets_first_read"
# The analyses that gather several stocks.
_OF_MANY_STOCKS = ("fleets", "multispecies", "analogy")
# The settings that count or name length classes, by method. Of the panel Modes, all do.
_POINTS, _WINDOW = ("lengths", "exclude"), ("window", "class_width", "start", "start_length")
_AMONG_CLASSES = {
    **dict.fromkeys(("catch_curve", "jones_van_zalinge", "z_by_year"), _POINTS),
    **dict.fromkeys(("powell_wetherall", "m_from_selection"), _POINTS),
    **dict.fromkeys((*FITS, COMBINED, "elefan_score", "diagnostics"), _WINDOW),
    "mean_size_z": ("cutoff",),
    "length_vpa": ("terminal_length", "first_length", "plus_length", "m_by_class"),
}
_MODES = "modal_progression"
_SIMULATIONS = ("simulation", "estimator_errors")
_RESCALINGS = ("from_weights", "lengths_converted")
# The tables whose lengths are taken to be measured like the samples'.
_OF_LENGTHS = {"maturity_records", *(ref.name for ref in EVIDENCE.values())}
_OF_THE_STOCK = (ABOUT, READING, "status")
# Slow work with one of these arguments takes too long to repeat unasked.
_REPETITIONS = {"resamples", "runs"}
_OLD_LINKS = caution(
    "samples_changed",
    "The samples were changed after their modes were linked. Link them again, under Modes.",
)
_OTHER_TYPE = stop(
    "table_of_other_type",
    "The samples were converted to another type of length after the aged, tagged or staged fish "
    "were entered. Enter their table again, in the samples' new type of length.",
    "ages",
)
_LOCAL_TYPE = caution(
    "length_types_differ",
    "The samples were converted to another type of length after the local L∞ or Lm was entered. "
    "Enter it again, in the samples' new type of length.",
    "life_history",
)
_WEIGHED = caution(
    "samples_changed",
    "The samples were changed after their weights were given. Check that each weight still "
    "belongs to the sample in its place.",
)


def of_another_stock(sheet: Sheet, samples: Entry, fleets: Entry | None = None) -> Sheet:
    """Only the tables of several stocks stay, and those that were entered beside an example.

    Ages, tags and landings never do, since they would enter the chain unasked. The chain is not
    built, so that the caller can add what is known before growth is fitted.
    """
    was_example = DATA.name in sheet.observed and sheet.observed[DATA.name].example
    evidence = {ref.name for ref in (EVIDENCE | RECORDS).values()}
    shared = {name for key in _OF_MANY_STOCKS for name in APART[key]}
    tables = {
        name: table
        for name, table in _tables(sheet, samples.example).items()
        if name in shared or (was_example and name not in evidence)
    }
    # A simulated stock keeps the truth that it was drawn from.
    simulations = _SIMULATIONS * samples.example
    plan = Plan(settings=_settings(sheet, tables, *simulations))
    work = Work(slow={name: each for name, each in sheet.work.slow.items() if name in simulations})
    return Sheet({}, _observed(samples, fleets) | tables, plan, work)


def of_the_same_stock(sheet: Sheet, samples: Entry, fleets: Entry | None = None) -> Sheet:
    """Every choice stays that still means the same on these samples. The chain is not built."""
    old, new = sheet.get(DATA.name), samples.recipe
    tables, is_same_scale = _tables(sheet, samples.example), _on_one_scale(old, new)
    is_unchanged = hold_same_fish(old, new)
    if not is_same_scale:
        tables |= {n: _on_old_scale(tables[n], old, new) for n in tables.keys() & _OF_LENGTHS}
        settings = _settings(sheet, tables, *_OF_THE_STOCK, M_COMPARISON, "oldest_age_z")
        settings = _without(settings, {M_COMPARISON: ("length",)})
    elif _have_same_classes(old, new):
        settings = dict(sheet.settings)
        if links := sheet.observed.get(LINKED_MODES):
            doubts = tuple(dict.fromkeys([*links.warnings, _OLD_LINKS]))
            tables[LINKED_MODES] = links if is_unchanged else replace(links, warnings=doubts)
    else:
        settings = _without(sheet.settings, _AMONG_CLASSES)
        settings.pop(_MODES, None)
    changed = {key for key, own in sheet.settings.items() if settings.get(key) != own}
    lost: dict[str, Any] = {
        name: None
        for name in sheet.plan.choices
        if not _outlasts(sheet, name, changed, is_same_scale)
    }
    notices = sheet.plan.notices if is_unchanged else _noticed(sheet)
    notices = {name: each for name, each in notices.items() if name not in lost}
    plan = replace(sheet.plan, **lost, settings=settings, notices=notices)
    plan = _with_old_type(plan, old.length_type) if _is_retyped(old, new) else plan
    gears = {n: each for n, each in plan.fleet_gears.items() if fleets and n in fleets.recipe}
    return Sheet(
        {}, _observed(samples, fleets) | tables, replace(plan, fleet_gears=gears), sheet.work
    )


def _observed(samples: Entry, fleets: Entry | None) -> dict[str, Entry]:
    return {DATA.name: samples} | ({FLEETS.name: fleets} if fleets else {})


def _tables(sheet: Sheet, with_examples: bool) -> dict[str, Entry]:
    return {
        name: entry
        for name, entry in sheet.observed.items()
        if isinstance(entry.recipe, pd.DataFrame)
        and name != LINKED_MODES
        and (with_examples or not has_code(entry.warnings, EXAMPLE_TABLE))
    }


def _is_retyped(old: LengthFrequency, new: LengthFrequency) -> bool:
    """Whether the lengths of the one are of another type, and not only in another unit."""
    are_lengths = len({has_code(each.notes, "from_weights") for each in (old, new)}) == 1
    is_other = old.length_type != new.length_type or old.unit == new.unit
    return are_lengths and is_other and not _on_one_scale(old, new)


def _on_old_scale(table: Entry, old: LengthFrequency, new: LengthFrequency) -> Entry:
    """It keeps the unit of the old samples, and is stopped while their type of length is gone."""
    details = {"unit": table.recipe.attrs.get("unit") or old.unit}
    if _is_retyped(old, new):
        is_stopped = has_code(table.warnings, _OTHER_TYPE.code)
        own = table.recipe.attrs.get("length_type")
        is_back = is_stopped and own == new.length_type
        details["length_type"] = own if is_stopped else old.length_type
        doubts = [each for each in table.warnings if each.code != _OTHER_TYPE.code]
        table = replace(table, warnings=(*doubts, *[_OTHER_TYPE] * (not is_back)))
    return replace(table, recipe=with_details(table.recipe, **details))


def _with_old_type(plan: Plan, length_type: str | None) -> Plan:
    """Local lengths that name no type are of the old samples' type, if that is known."""
    history = plan.history
    if not history or history.length_type or not any(n in LENGTHS for n, *_ in history.local):
        return plan
    if length_type:
        return replace(plan, history=replace(history, length_type=length_type))
    return replace(plan, notices=with_notice(plan.notices, HISTORY.name, _LOCAL_TYPE))


def with_details(table: pd.DataFrame, **details: Any) -> pd.DataFrame:
    """With the `unit` of its lengths, or the rows to `exclude`, as part of its value."""
    table = table.copy()
    if "unit" in details:
        lengths = {name: details["unit"] for name in ("length", "l1", "l2") if name in table}
        units = table.attrs.get("units", {}) | lengths
        details["units"] = {name: unit for name, unit in units.items() if unit}
    kept = {name: each for name, each in table.attrs.items() if name not in details}
    table.attrs = kept | {name: each for name, each in details.items() if each}
    return table


def _settings(sheet: Sheet, tables: Mapping[str, Entry], *others: str) -> dict[str, Mapping]:
    keys = [*others, *(key for key, own in APART.items() if not tables.keys().isdisjoint(own))]
    return {key: each for key, each in sheet.settings.items() if key in keys}


def _without(settings: Mapping[str, Mapping], names: Mapping[str, tuple]) -> dict[str, Mapping]:
    return {
        key: {name: each for name, each in own.items() if name not in names.get(key, ())}
        for key, own in settings.items()
    }


def _on_one_scale(old: LengthFrequency, new: LengthFrequency) -> bool:
    """A detail that one of the two leaves blank is taken to be the other's."""
    details = ({old.unit, new.unit}, {old.length_type, new.length_type})
    steps = ([each for each in data.notes if each.code in _RESCALINGS] for data in (old, new))
    return all(len(each - {None}) < 2 for each in details) and operator.eq(*steps)


def _have_same_classes(old: LengthFrequency, new: LengthFrequency) -> bool:
    """Either may have further classes at its ends."""
    apart = (new.edges[0] - old.edges[0]) / old.class_width
    return math.isclose(old.class_width, new.class_width) and abs(apart - round(apart)) < 1e-6


def hold_same_fish(old: LengthFrequency, new: LengthFrequency) -> bool:
    parts = ("counts", "dates", "midlengths")
    return all(np.array_equal(getattr(old, name), getattr(new, name)) for name in parts)


def _outlasts(sheet: Sheet, name: str, changed: set[str], is_same_scale: bool) -> bool:
    """`changed` are the methods that lose settings. On another scale no length stays."""
    choice = sheet.plan.choices[name]
    if not is_same_scale and (name not in ("z", "m") or _uses_samples(sheet, name)):
        return choice is None or choice == Taken(M_COMPARISON, "m")
    return not (isinstance(choice, Taken) and changed.intersection(choice.recipes))


def _uses_samples(sheet: Sheet, name: str) -> bool:
    if isinstance(choice := sheet.plan.choices[name], Held):
        return choice.method not in APART
    return any(DATA in refs_in(sheet.entries[each].recipe) for each in sheet.needs([name]))


def _noticed(sheet: Sheet) -> Mapping[str, tuple[GradedWarning, ...]]:
    """The plan's notices, once the samples have changed under the estimates that cannot follow."""
    notices = sheet.plan.notices
    for name in ("growth", "z", "selection"):
        if isinstance(sheet.plan.choices[name], Held) and _uses_samples(sheet, name):
            text = (
                f"The stock's {ESTIMATES[name]} was estimated before the samples were last "
                "changed. Estimate it again."
            )
            notices = with_notice(notices, name, caution("samples_changed", text))
    if _uses_samples(sheet, "length_weight"):
        notices = with_notice(notices, "length_weight", _WEIGHED)
    return notices


def prepared(
    sheet: Sheet,
    data: LengthFrequency,
    caught: LengthFrequency | None = None,
    fleets: Mapping[str, LengthFrequency] | None = None,
) -> Sheet:
    """After a step of preparation.

    caught, fleets: that step's outcome on the uncorrected samples, and on each fleet's. Fleets
        that took no part in it stay as they were.
    """
    samples, before = sheet.observed[DATA.name], sheet.observed.get(FLEETS.name)
    after = of_the_same_stock(
        sheet, replace(samples, recipe=data), Entry(fleets) if fleets else before
    )
    observed = {
        FIRST_READ: sheet.observed.get(FIRST_READ, samples),
        FIRST_FLEETS: sheet.observed.get(FIRST_FLEETS, before),
    }
    if is_corrected(data) and not is_corrected(samples.recipe):
        # Corrected samples show no selection, so the curve of the uncorrected ones must be held.
        after = replace(after, plan=replace(after.plan, selection=as_it_is(sheet, SELECTION.name)))
        caught = samples.recipe
    return edited(after, observed | ({CAUGHT.name: Entry(caught)} if caught else {}))


def as_first_read(sheet: Sheet) -> Sheet:
    """With every step taken back. The catch curve gives the selection again, if it did before."""
    again = of_the_same_stock(sheet, sheet.observed[FIRST_READ], sheet.observed.get(FIRST_FLEETS))
    notices = {name: each for name, each in again.plan.notices.items() if name != CAUGHT.name}
    again = edited(again, notices=notices)
    is_held = getattr(again.plan.selection, "method", "") == USUAL[SELECTION.name].method
    return chosen(again, SELECTION.name, None) if is_held else again


def described(sheet: Sheet, details: Mapping[str, str | None]) -> Sheet:
    """The same fish under another unit, type or name, with the fits that had been run on them."""
    present, observed = sheet.get(DATA.name), {}

    def anew(data: LengthFrequency, *others: str) -> LengthFrequency:
        # The samples as first read may be in another unit than the present ones.
        shared = [n for n in details if n in others or getattr(data, n) == getattr(present, n)]
        return data.replace(**{name: details[name] for name in shared})

    for name, entry in sheet.observed.items():
        if isinstance(entry.recipe, LengthFrequency):
            observed[name] = replace(entry, recipe=anew(entry.recipe))
        elif name in (FLEETS.name, FIRST_FLEETS):
            fleets = {fleet: anew(data, "name") for fleet, data in entry.recipe.items()}
            observed[name] = replace(entry, recipe=fleets)
    if reading := sheet.settings.get(READING):
        as_read = observed.get(FIRST_READ, observed[DATA.name]).recipe
        hints = {**reading["hints"], **{name: getattr(as_read, name) for name in details}}
        reading = {**reading, "hints": {n: each for n, each in hints.items() if each is not None}}
    done, sheet = sheet.slow_results(), edited(sheet, observed, {READING: reading})
    for name in done.keys() - sheet.entries.keys() - sheet.slow_results().keys():
        if _REPETITIONS.isdisjoint((call := done[name].call).arguments):
            with suppress(InputError):
                sheet.remember(name, call, sheet.bound(call)())
    return sheet
