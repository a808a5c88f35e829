"""What stays of a sheet when its samples are replaced, or only described anew."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import pandas as pd

from fisat_widgets.chain import definition as chain
from fisat_widgets.chain.sheet import Entry, Sheet
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.warning import EXAMPLE_TABLE, caution, has_code

_CARRIED = caution(
    "table_of_other_samples",
    "The aged or tagged fish were entered before these samples were opened. If they are of "
    "another stock, remove them.",
    "ages",
)
# The key of the settings that hold the place, the author and the remarks.
ABOUT = "about"
# Slow work with one of these arguments takes too long to repeat unasked.
_REPETITIONS = {"resamples", "runs"}


def on_other_data(sheet: Sheet, data: LengthFrequency, same_stock: bool, example: bool) -> Sheet:
    kept = without_estimates(sheet, keep_examples=example)
    entries = dict(chain.started(data, None).entries) | {"data": Entry(data, example=example)}
    if same_stock:
        entries |= {name: each for name, each in sheet.entries.items() if name in chain.KNOWLEDGE}
    else:
        for name in {chain.AGES.name, chain.TAGS.name} & kept.entries.keys():
            if _CARRIED not in (old := kept.entries[name]).warnings:
                entries[name] = replace(old, warnings=(*old.warnings, _CARRIED))
    return kept.changed(entries, {ABOUT: sheet.settings.get(ABOUT) if same_stock else None})


def without_estimates(sheet: Sheet, keep_examples: bool = True) -> Sheet:
    """Only the user's other tables outlive a change of data, with the work done on them alone."""
    tied = {"data", "temperature", "gear", chain.HISTORY.name, *chain.ADOPTABLE}
    tables = {n for n, entry in sheet.entries.items() if isinstance(entry.recipe, pd.DataFrame)}
    for name in tables:
        is_example = has_code(sheet.entries[name].warnings, EXAMPLE_TABLE)
        if sheet.get(name).attrs.get(chain.OF_THE_SAMPLES) or (is_example and not keep_examples):
            tied.add(name)
    needs = {name: set(sheet.needs([name])) for name in sheet.entries}
    kept = {name for name, needed in needs.items() if needed & tables and not needed & tied}
    return sheet.changed(
        dict.fromkeys(sheet.entries.keys() - kept), dict.fromkeys(sheet.settings.keys() - kept)
    )


def described(sheet: Sheet, details: Mapping[str, str | None]) -> Sheet:
    """The same fish under another unit, type or name, with the fits that had been run on them."""
    entries = sheet.entries
    done = [
        name
        for name in sheet.needs(entries)
        if entries[name].slow and not entries[name].automatic and sheet.is_ready(name)
    ]
    sheet = sheet.changed(
        {
            name: replace(entry, recipe=entry.recipe.replace(**details))
            for name in ("data", chain.CAUGHT.name)
            if isinstance((entry := entries[name]).recipe, LengthFrequency)
        }
    )
    for name in done:
        if not sheet.is_ready(name) and _REPETITIONS.isdisjoint(entries[name].recipe.arguments):
            with suppress(InputError):
                bound = sheet.bound(entries[name].recipe)
                sheet.remember(name, bound, bound())
    return sheet
