"""Making one method's estimate the one that the stock uses."""

from fisat_widgets.errors import InputError
from fisat_widgets.methods.chain.recipe import Ref
from fisat_widgets.methods.chain.sheet import Entry, Sheet
from fisat_widgets.methods.selection.curves import Selection


def adopted(sheet: Sheet, name: str, estimate: Ref) -> Sheet:
    """The sheet with its entry `name` taken from `estimate`, part of another entry's result.

    The estimate goes on following its method, unless the method is slow or itself rests on `name`.
    Growth is always copied: it is what the user drags.
    """
    value = sheet.evaluate(estimate)
    source = sheet.get(estimate.name).title
    if value is None:
        raise InputError(f"{source} gives no estimate of {name} here.")
    needed = sheet.needs([estimate.name])
    if name == "growth" or name in needed or any(sheet.entries[each].slow for each in needed):
        warnings = tuple(sheet.warnings([estimate.name], without=name))
        return sheet.changed({name: Entry(value, source, warnings=warnings)})
    return sheet.changed({name: Entry(estimate, warnings=_gear_warnings(value))})


def _gear_warnings(value: object) -> tuple[str, ...]:
    if not isinstance(value, Selection) or value.at(10 * value.lc) >= value.at(value.lc):
        return ()
    return (
        "Large fish escape this gear. Z from its catch is too high unless the samples are "
        "corrected, and a yield holds only if it uses the gear's whole curve.",
    )


def can_adopt(sheet: Sheet, name: str, estimate: Ref) -> bool:
    """Whether there is such an estimate, and the stock does not use it already."""
    value = sheet.find(estimate)
    used = sheet.entries[name].recipe if name in sheet.entries else None
    return value is not None and used not in (estimate, value)
