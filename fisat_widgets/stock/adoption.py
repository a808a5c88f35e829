"""Making one method's estimate the one that the stock uses."""

from fisat_widgets.chain import definition as chain
from fisat_widgets.chain.recipe import Ref
from fisat_widgets.chain.scenarios import why_no_estimate
from fisat_widgets.chain.sheet import Entry, Sheet
from fisat_widgets.errors import InputError
from fisat_widgets.methods.selection.curves import Selection
from fisat_widgets.warning import said_once


def adopted(sheet: Sheet, name: str, estimate: Ref) -> Sheet:
    """The sheet with its entry `name` taken from `estimate`, part of another entry's result.

    The estimate goes on following its method, unless the method must be run by hand or itself
    rests on `name`. A fit of growth to the samples is checked as `assess` checks it.
    """
    value, fit = sheet.evaluate(estimate), estimate.name
    source = sheet.get(fit).title
    if value is None:
        raise InputError(f"{source} gives no estimate of {name} here.")
    needed = {each: sheet.entries[each] for each in sheet.needs([fit])}
    if name == "growth" and fit == chain.COMBINED:
        return sheet.changed({name: chain.COMBINED_GROWTH})
    if name == "growth" and fit in chain.FITS.values():
        return _checked_fit(sheet, fit, can_follow=name not in needed)
    if name in ("growth", *needed) or any(e.slow and not e.automatic for e in needed.values()):
        warnings = tuple(sheet.warnings([fit], without=name))
        return sheet.changed({name: Entry(value, source, warnings=warnings)})
    if isinstance(value, Selection):
        return sheet.changed(chain.selection_entries(Entry(estimate), value))
    return sheet.changed({name: Entry(estimate)})


def _checked_fit(sheet: Sheet, fit: str, can_follow: bool) -> Sheet:
    if can_follow:
        return sheet.changed(chain.fitted_growth(fit, sheet.entries[fit].recipe))
    check, result = sheet.evaluate(chain.growth_check(fit)), sheet.get(fit)
    warnings = tuple(said_once([result.warnings, check.warnings]))
    entry = Entry(result.growth, result.title, warnings=warnings, origin=fit)
    return sheet.changed({"growth": entry})


def can_adopt(sheet: Sheet, name: str, estimate: Ref) -> bool:
    """Whether there is such an estimate that the stock may use, and does not use already."""
    value = sheet.find(estimate)
    if value is None or why_no_estimate(sheet, estimate.name):
        return False
    used = sheet.entries[name].recipe if name in sheet.entries else None
    return used not in (estimate, value) and not (name == "growth" and sheet.get(name) == value)
