"""What becomes of a stock's estimates when its samples are changed."""

from dataclasses import replace

from fisat_widgets.chain import definition as chain
from fisat_widgets.chain.definition import ADOPTABLE, DATA, GIVEN, SELECTION
from fisat_widgets.chain.recipe import refs_in
from fisat_widgets.chain.sheet import Entry, Sheet
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.handling.editing import is_corrected
from fisat_widgets.stock.loading import on_other_data
from fisat_widgets.warning import caution, note

# The entry that holds the samples as they were before the first step.
FIRST_READ = "first_read"

_CORRECTED = note(
    "samples_are_corrected",
    "The samples are corrected for selection, so they no longer show the catch. Use them for "
    "growth and Z, and not for selection, cohort analysis or the lengths caught.",
)
_WEIGHED = caution(
    "samples_changed",
    "The samples were changed after their weights were given. Check that each weight still "
    "belongs to the sample in its place.",
)


def first_read(sheet: Sheet) -> dict[str, Entry]:
    return {FIRST_READ: sheet.entries.get(FIRST_READ, sheet.entries["data"])}


def with_counts(sheet: Sheet, data: LengthFrequency) -> Sheet:
    """Other counts or dates in the same classes. Every choice stays."""
    entries = {"data": _entry(sheet, data)}
    for name in ("growth", "z", "selection"):
        entry = sheet.entries[name]
        if entry.source != GIVEN and entry.origin != chain.USER and not any(refs_in(entry.recipe)):
            doubt = caution(
                "samples_changed",
                f"The stock's {ADOPTABLE[name]} was estimated before the samples were last "
                "changed. Estimate it again.",
            )
            entries[name] = replace(entry, warnings=tuple(dict.fromkeys([*entry.warnings, doubt])))
    if _uses_samples(sheet, "length_weight"):
        entry = sheet.entries["length_weight"]
        entries["length_weight"] = replace(entry, warnings=(_WEIGHED,))
    # Corrected samples show no selection, so the curve of the uncorrected ones must be held.
    if is_corrected(data) and not is_corrected(sheet.get("data")):
        entries["selection"] = _held_selection(sheet)
        entries[chain.CAUGHT.name] = Entry(sheet.get("data"))
    return sheet.changed(entries)


def with_classes(sheet: Sheet, data: LengthFrequency) -> Sheet:
    """Other classes on the same scale. Choices among the old classes go; other estimates stay."""
    sheet = with_counts(sheet, data)
    kept = [name for name in ADOPTABLE if not _uses_samples(sheet, name)]
    return _carried(sheet, sheet.needs([*kept, chain.CAUGHT.name]))


def with_scale(sheet: Sheet, data: LengthFrequency) -> Sheet:
    """Another scale of length. Growth is fitted afresh, and only given rates stay."""
    given = [name for name in ("z", "m") if sheet.entries[name].source == GIVEN]
    return _carried(sheet.changed({"data": _entry(sheet, data)}), given)


def _uses_samples(sheet: Sheet, name: str) -> bool:
    return any(DATA in refs_in(sheet.entries[each].recipe) for each in sheet.needs([name]))


def _carried(old: Sheet, names: list[str]) -> Sheet:
    """A new chain on the old sheet's samples, with these of its entries."""
    fresh = on_other_data(
        old, old.get("data"), same_stock=True, example=old.entries["data"].example
    )
    return fresh.changed(
        {name: old.entries[name] for name in ("data", *names)},
        {name: old.settings.get(name) for name in names},
    )


def _entry(sheet: Sheet, data: LengthFrequency) -> Entry:
    return replace(sheet.entries["data"], recipe=data, warnings=(_CORRECTED,) * is_corrected(data))


def _held_selection(sheet: Sheet) -> Entry:
    if (curve := sheet.find(SELECTION)) is None:
        return sheet.entries["selection"]
    warnings = tuple(sheet.warnings(["selection"]))
    return Entry(curve, sheet.source("selection"), warnings=warnings)
