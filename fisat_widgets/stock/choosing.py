"""Changing the plan, and keeping a scenario or an example out of it.

Each function that changes the plan gives the sheet that follows from the changed one.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from fisat_widgets.chain import definition
from fisat_widgets.chain.definition import (
    CAUGHT,
    DATA,
    FITS,
    HISTORY,
    SELECTION,
    USUAL,
    chain,
    with_a_curve,
)
from fisat_widgets.chain.plan import (
    COMBINED,
    ELEFAN_FIT,
    ESTIMATES,
    STEP_SETTINGS,
    Choice,
    Given,
    Held,
    Taken,
)
from fisat_widgets.chain.recipe import Entry, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.errors import InputError
from fisat_widgets.methods.life_history.history import LifeHistory
from fisat_widgets.warning import EXAMPLE_TABLE, GradedWarning, caution, has_code, note, said_once

SCENARIO = note("scenario", "This is a scenario: what would be, and not an estimate.")
_TABLE_CHANGED = "table_changed"
# The table that Modes makes of the samples.
LINKED_MODES = "linked_modes"
# The analyses that take no fish from the samples, with their tables.
APART = {
    "maturity_ogive": ("maturity_records",),
    "increments": ("tags",),
    "length_at_age": ("lengths_at_age", "weights_at_age"),
    "age_catch_curve": ("numbers_at_age",),
    "z_against_effort": ("z_and_effort",),
    "known_selection": (),
    "codend_selection": ("codend_catches",),
    "gillnet_selection": ("gillnet_catches",),
    "age_vpa": ("vpa_catch_at_age",),
    "age_thompson_bell": ("vpa_catch_at_age", "weight_at_age", "fleets_at_age"),
    "fleets": ("fleet_species", "fleet_f"),
    "multispecies": ("trawled_species",),
    "production": ("catch_effort",),
    "misclassification": ("quick_survey", "checked_fish"),
    "ratio_estimate": ("ratio_sample",),
    "analogy": ("waters",),
}


def scenario_entry(entry: Entry) -> Entry:
    return replace(entry, warnings=(*entry.warnings, SCENARIO))


def is_scenario(entry: Entry) -> bool:
    return has_code(entry.warnings, SCENARIO.code)


def why_no_estimate(sheet: Sheet, name: str) -> InputError | None:
    """Why this entry may not enter the chain, if it may not."""
    doubts = [text for each in sheet.needs([name]) for text in sheet.entries[each].warnings]
    return _refusal(doubts, sheet.entries["data"].example)


def _refusal(doubts: Iterable[GradedWarning], is_example: bool) -> InputError | None:
    if has_code(doubts, SCENARIO.code):
        text = "This is a scenario, so it cannot be the stock's estimate. Press Reset first."
        return InputError(text, code=SCENARIO.code)
    if has_code(doubts, EXAMPLE_TABLE) and not is_example:
        return InputError(
            "This comes from an example table or curve, so it cannot be used for your stock. Enter "
            "your own data first.",
            code=EXAMPLE_TABLE,
        )
    return None


def edited(
    sheet: Sheet,
    observed: Mapping[str, Entry | None] | None = None,
    settings: Mapping[str, Mapping[str, Any] | None] | None = None,
    **fields: Any,
) -> Sheet:
    """With these data, methods' settings and other fields of the plan. None removes one."""
    if fields.get("gear", "dome") != "dome" and definition.has_own_dome(sheet):
        fields = {"selection": None} | fields
    if "gear" in fields:
        fields = {"fleet_gears": {}} | fields
    fields = {"notices": _outdated(sheet, observed or {})} | fields
    plan = replace(sheet.plan, settings=_merged(sheet.settings, settings), **fields)
    return with_a_curve(chain(_merged(sheet.observed, observed), plan, sheet.work))


def _outdated(sheet: Sheet, tables: Mapping[str, Entry | None]) -> dict[str, Any]:
    """The plan's notices, once these tables change under the estimates that cannot follow them."""
    plan, notices = sheet.plan, dict(sheet.plan.notices)
    changed = {name for name, table in tables.items() if sheet.observed.get(name, table) != table}
    copied = {n: (ESTIMATES[n], c.method) for n, c in plan.choices.items() if isinstance(c, Held)}
    if plan.history and plan.history.has_ogive:
        copied[HISTORY.name] = "Lm", "maturity_ogive"
    for name, (label, method) in copied.items():
        if not changed.isdisjoint(APART.get(method, [method])):
            text = (
                f"The stock's {label} was estimated before its table was last changed. Use the "
                "new estimate, or undo the change."
            )
            notices = with_notice(notices, name, caution(_TABLE_CHANGED, text))
    return notices


def with_notice(notices: Mapping[str, Any], name: str, doubt: GradedWarning) -> dict[str, Any]:
    return {**notices, name: tuple(dict.fromkeys([*notices.get(name, ()), doubt]))}


def _merged(old: Mapping[str, Any], new: Mapping[str, Any] | None) -> dict[str, Any]:
    return {name: each for name, each in {**old, **(new or {})}.items() if each is not None}


def chosen(sheet: Sheet, name: str, choice: Choice) -> Sheet:
    """With a new choice of an estimate."""
    fields: dict[str, Any] = {name: choice, "notices": _merged(sheet.plan.notices, {name: None})}
    return edited(sheet, **fields)


def noticed(sheet: Sheet, name: str, doubt: GradedWarning) -> Sheet:
    """With a doubt on an entry, which stays until that is chosen anew."""
    return edited(sheet, notices=with_notice(sheet.plan.notices, name, doubt))


def with_history(sheet: Sheet, history: LifeHistory | None) -> Sheet:
    """The first life history brings combined growth, in place of ELEFAN's or a stopped curve."""
    is_first = sheet.plan.history is None and history is not None
    if is_first and (sheet.entries["growth"].origin == ELEFAN_FIT or sheet.stops("growth")):
        notices = _merged(sheet.plan.notices, {"growth": None})
        return edited(sheet, history=history, growth=None, notices=notices)
    ogives = {getattr(each, "lm95_over_lm", None) for each in (history, sheet.plan.history)}
    doubts = sheet.plan.notices.get(HISTORY.name, ()) if len(ogives) == 1 else ()
    kept = tuple(each for each in doubts if each.code == _TABLE_CHANGED)
    notices = _merged(sheet.plan.notices, {HISTORY.name: kept or None})
    return edited(sheet, history=history, notices=notices)


def adopted(sheet: Sheet, name: str, estimate: Ref) -> Sheet:
    """With the estimate `name` taken from part of the result of an entry that the sheet shows.

    It goes on following its method, unless that rests on `name` itself.
    """
    method, result = estimate.name, sheet.get(estimate.name)
    if sheet.evaluate(estimate) is None:
        raise InputError(f"{result.title} gives no estimate of {name} here.", code="no_estimate")
    if name == "growth" and method == COMBINED:
        return chosen(sheet, name, None)
    if name not in sheet.needs([method]) and (name != "growth" or method in FITS):
        choice = Taken(method, estimate.path, recipes_behind(sheet, method))
        return chosen(sheet, name, None if choice == USUAL.get(name) else choice)
    doubts = sheet.warnings([method], without=name)
    if name == "growth" and method in FITS:
        check = sheet.evaluate(definition.growth_check(method))
        doubts = said_once([result.warnings, check.warnings])
    return chosen(sheet, name, held(sheet.evaluate(estimate), result, method, doubts))


def held(
    value: Any, result: Any, method: str, doubts: Iterable[GradedWarning], title: str = ""
) -> Held:
    """An estimate from this result, with its credit and its doubts."""
    warnings = tuple(dict.fromkeys(doubts))
    return Held(value, title or result.title, method, warnings, tuple(result.references))


def as_it_is(sheet: Sheet, name: str) -> Given | Held:
    """The present estimate as a choice that follows nothing."""
    if isinstance(choice := sheet.plan.choices[name], Given | Held):
        return choice
    origin, doubts = sheet.entries[name].origin, tuple(sheet.warnings([name], without="data"))
    if origin == definition.GIVEN:
        return Given(sheet.get(name))
    references = tuple(getattr(sheet.find(Ref(origin)), "references", ()))
    return Held(sheet.get(name), sheet.source(name), origin, doubts, references)


def recipes_behind(sheet: Sheet, method: str) -> dict[str, Entry]:
    """The entries that a method needs, less those that the chain makes itself."""
    followed: dict[str, Any] = {n: None for n, c in sheet.plan.choices.items() if has_recipes(c)}
    bare = replace(sheet.plan, **followed)
    own = {*chain(sheet.observed, bare, sheet.work).entries, *STEP_SETTINGS, *sheet.plan.choices}
    needed = sheet.needs([method], lambda ref: ref.name not in own)
    return {name: sheet.entries[name] for name in needed if name not in own}


def has_recipes(choice: Choice) -> bool:
    """Whether this choice follows a method that is no step of the chain."""
    return isinstance(choice, Taken) and bool(choice.recipes)


def following(sheet: Sheet, shown: Sheet, before: Sheet) -> Sheet:
    """With each method that an estimate follows called as it is in the sheet `shown`.

    An estimate that would now rest on itself is held at its value `before`.
    """
    changes: dict[str, Any] = {}
    for name, choice in sheet.plan.choices.items():
        if has_recipes(choice):
            try:
                shown.needs([name])
            except InputError:
                changes[name] = as_it_is(before, name)
                continue
            if (recipes := recipes_behind(shown, choice.method)) != choice.recipes:
                changes[name] = replace(choice, recipes=recipes)
    return edited(sheet, **changes) if changes else sheet


def can_adopt(sheet: Sheet, name: str, estimate: Ref) -> bool:
    """Whether there is such an estimate that the stock may use, and does not use already."""
    value = sheet.find(estimate)
    if value is None or why_no_estimate(sheet, estimate.name):
        return False
    used = sheet.entries[name].recipe if name in sheet.entries else None
    is_used = used in (estimate, value) or (name == "growth" and sheet.get(name) == value)
    return not is_used or name in sheet.plan.notices


def check_choices(before: Sheet, after: Sheet) -> None:
    """Refuse a plan that goes in a circle, or that newly rests on a scenario or an example."""
    after.needs(after.entries)
    is_same_data = after.get(DATA.name) is before.get(DATA.name) and CAUGHT.name in after.observed
    if is_same_data and after.find(SELECTION) != before.find(SELECTION):
        raise InputError(
            "The samples are corrected by the present selection curve, so another curve needs "
            "another correction. Press ‘Use it and correct the samples’ under Known curve, or "
            "first go back to the samples as first read, under Prepare.",
            code="corrected_by_other_curve",
        )
    for name in filter(after.plan.choices.get, after.plan.choices):
        was_sound = after.work is before.work and not why_no_estimate(before, name)
        if was_sound and (refusal := why_no_estimate(after, name)):
            raise refusal
