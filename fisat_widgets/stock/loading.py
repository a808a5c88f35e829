"""What stays of a plan when its samples are replaced, changed, or only described anew."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import pandas as pd

from fisat_widgets.chain.definition import CAUGHT, DATA, EVIDENCE, SELECTION
from fisat_widgets.chain.plan import ESTIMATES, M_COMPARISON, Choice, Given, Held, Plan, Taken
from fisat_widgets.chain.recipe import Entry, refs_in
from fisat_widgets.chain.sheet import Sheet, Work
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.handling.editing import is_corrected
from fisat_widgets.stock.choosing import as_it_is, edited
from fisat_widgets.warning import EXAMPLE_TABLE, GradedWarning, caution, has_code

# The settings that hold the place, the author and the remarks, and how the file was read.
ABOUT, READING = "about", "reading"
# The samples as they were before the first step, and the table that Modes makes of them.
FIRST_READ, LINKED_MODES = "first_read", "linked_modes"
# The analyses that need no samples, with their tables. Each lasts as long as one of those does.
APART = {
    "maturity_ogive": ("maturity_records",),
    "increments": ("tags",),
    "length_at_age": ("lengths_at_age", "weights_at_age"),
    "age_catch_curve": ("numbers_at_age",),
    "z_against_effort": ("z_and_effort",),
    "age_vpa": ("vpa_catch_at_age",),
    "age_thompson_bell": ("vpa_catch_at_age", "weight_at_age", "fleets_at_age"),
    "fleets": ("fleet_species", "fleet_f"),
    "multispecies": ("trawled_species",),
    "production": ("catch_effort",),
    "misclassification": ("quick_survey", "checked_fish"),
    "ratio_estimate": ("ratio_sample",),
    "analogy": ("waters",),
}
_SIMULATIONS = ("simulation", "estimator_errors")
_OF_THE_STOCK = (ABOUT, READING, "status")
# Slow work with one of these arguments takes too long to repeat unasked.
_REPETITIONS = {"resamples", "runs"}
_WEIGHED = caution(
    "samples_changed",
    "The samples were changed after their weights were given. Check that each weight still "
    "belongs to the sample in its place.",
)


def of_another_stock(sheet: Sheet, samples: Entry) -> Sheet:
    """Only the tables that never enter the chain unasked are kept, with the work on them alone.

    The chain is not built, so that the caller can add what is known before growth is fitted.
    """
    evidence = {ref.name for ref in EVIDENCE.values()}
    tables = {n: each for n, each in _tables(sheet, samples.example).items() if n not in evidence}
    # A simulated stock keeps the truth that it was drawn from.
    simulations = _SIMULATIONS * samples.example
    plan = Plan(settings=_settings(sheet, tables, *simulations))
    work = Work(slow={name: each for name, each in sheet.work.slow.items() if name in simulations})
    return Sheet({}, {DATA.name: samples, **tables}, plan, work)


def of_the_same_stock(sheet: Sheet, samples: Entry, is_same_scale: bool = True) -> Sheet:
    """What is known stays, with each estimate that was not chosen among the old classes.

    On another scale of length only given rates stay. The chain is not built.
    """
    is_same_scale = is_same_scale and _on_one_scale(sheet.get(DATA.name), samples.recipe)
    choices: dict[str, Any] = {
        name: choice if _outlasts(sheet, name, choice, is_same_scale) else None
        for name, choice in sheet.plan.choices.items()
    }
    taken = [each for each in choices.values() if isinstance(each, Taken)]
    methods = [name for each in taken for name in (each.method, *each.recipes)]
    tables = _tables(sheet, samples.example)
    plan = replace(
        sheet.plan,
        **choices,
        settings=_settings(sheet, tables, *_OF_THE_STOCK, *methods),
        notices={name: each for name, each in _noticed(sheet).items() if choices.get(name)},
    )
    return Sheet({}, {DATA.name: samples, **tables}, plan, sheet.work)


def _tables(sheet: Sheet, with_examples: bool) -> dict[str, Entry]:
    return {
        name: entry
        for name, entry in sheet.observed.items()
        if isinstance(entry.recipe, pd.DataFrame)
        and name != LINKED_MODES
        and (with_examples or not has_code(entry.warnings, EXAMPLE_TABLE))
    }


def _settings(sheet: Sheet, tables: Mapping[str, Entry], *others: str) -> dict[str, Mapping]:
    keys = [*others, *(key for key, own in APART.items() if not tables.keys().isdisjoint(own))]
    return {key: each for key, each in sheet.settings.items() if key in keys}


def _on_one_scale(old: LengthFrequency, new: LengthFrequency) -> bool:
    """A detail that one of the two leaves blank is taken to be the other's."""
    details = ({old.unit, new.unit}, {old.length_type, new.length_type})
    are_alike = all(len(each - {None}) < 2 for each in details)
    return are_alike and len({has_code(each.notes, "from_weights") for each in (old, new)}) == 1


def _outlasts(sheet: Sheet, name: str, choice: Choice, is_same_scale: bool) -> bool:
    if not is_same_scale:
        return isinstance(choice, Given) and name in ("z", "m")
    if isinstance(choice, Taken):
        return choice.method == M_COMPARISON or not _uses_samples(sheet, name)
    return True


def _uses_samples(sheet: Sheet, name: str) -> bool:
    return any(DATA in refs_in(sheet.entries[each].recipe) for each in sheet.needs([name]))


def _noticed(sheet: Sheet) -> dict[str, tuple[GradedWarning, ...]]:
    """The plan's notices, once the samples have changed under the estimates that cannot follow."""
    notices = dict(sheet.plan.notices)
    for name in ("growth", "z", "selection"):
        if isinstance(sheet.plan.choices[name], Held):
            text = (
                f"The stock's {ESTIMATES[name]} was estimated before the samples were last "
                "changed. Estimate it again."
            )
            doubts = [*notices.get(name, ()), caution("samples_changed", text)]
            notices[name] = tuple(dict.fromkeys(doubts))
    if _uses_samples(sheet, "length_weight"):
        notices["length_weight"] = (_WEIGHED,)
    return notices


def with_counts(sheet: Sheet, data: LengthFrequency) -> Sheet:
    """Other counts or dates in the same classes. Every choice stays."""
    observed, notices = _prepared(sheet, data), _noticed(sheet)
    # Corrected samples show no selection, so the curve of the uncorrected ones must be held.
    if is_corrected(data) and not is_corrected(sheet.get(DATA.name)):
        observed[CAUGHT.name] = Entry(sheet.get(DATA.name))
        return edited(sheet, observed, notices=notices, selection=as_it_is(sheet, SELECTION.name))
    return edited(sheet, observed, notices=notices)


def with_classes(sheet: Sheet, data: LengthFrequency) -> Sheet:
    """Other classes on the same scale. Choices among the old classes go; other estimates stay."""
    observed = _prepared(sheet, data)
    caught = {CAUGHT.name: sheet.observed.get(CAUGHT.name)}
    return edited(of_the_same_stock(sheet, observed[DATA.name]), {**observed, **caught})


def with_scale(sheet: Sheet, data: LengthFrequency) -> Sheet:
    """Another scale of length. Growth is fitted afresh, and only given rates stay."""
    observed = _prepared(sheet, data)
    return edited(of_the_same_stock(sheet, observed[DATA.name], is_same_scale=False), observed)


def _prepared(sheet: Sheet, data: LengthFrequency) -> dict[str, Entry]:
    samples = sheet.observed[DATA.name]
    first = sheet.observed.get(FIRST_READ, samples)
    return {DATA.name: replace(samples, recipe=data), FIRST_READ: first}


def as_first_read(sheet: Sheet) -> Sheet:
    """With every step taken back, and the selection that was held for a correction let go."""
    again = of_the_same_stock(sheet, sheet.observed[FIRST_READ])
    is_held = CAUGHT.name in sheet.observed and isinstance(again.plan.selection, Held)
    notices = {name: each for name, each in again.plan.notices.items() if name != SELECTION.name}
    return edited(again, selection=None, notices=notices) if is_held else edited(again)


def described(sheet: Sheet, details: Mapping[str, str | None]) -> Sheet:
    """The same fish under another unit, type or name, with the fits that had been run on them."""
    present, observed = sheet.get(DATA.name), {}
    for name, entry in sheet.observed.items():
        if isinstance(data := entry.recipe, LengthFrequency):
            # The samples as first read may be in another unit than the present ones.
            shared = {n: v for n, v in details.items() if getattr(data, n) == getattr(present, n)}
            observed[name] = replace(entry, recipe=data.replace(**shared))
    reading = sheet.settings.get(READING)
    if reading and FIRST_READ not in observed:
        hints = {**reading["hints"], **details}
        reading = {**reading, "hints": {n: each for n, each in hints.items() if each is not None}}
    done, sheet = sheet.slow_results(), edited(sheet, observed, {READING: reading})
    for name in done.keys() - sheet.entries.keys() - sheet.slow_results().keys():
        if _REPETITIONS.isdisjoint((call := done[name].call).arguments):
            with suppress(InputError):
                sheet.remember(name, call, sheet.bound(call)())
    return sheet
