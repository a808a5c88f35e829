"""Keeping what is no estimate, a scenario or an example, out of the chain."""

from dataclasses import replace

from fisat_widgets.chain import definition as chain
from fisat_widgets.chain.sheet import Entry, Sheet
from fisat_widgets.errors import InputError
from fisat_widgets.warning import EXAMPLE_TABLE, has_code, note

_SCENARIO = note(chain.SCENARIO, "This is a scenario: what would be, and not an estimate.")


def scenario_name(name: str) -> str:
    """The entry that holds the scenario beside this one."""
    return f"{name}_scenario"


def scenario_entry(entry: Entry) -> Entry:
    return entry if is_scenario(entry) else replace(entry, warnings=(*entry.warnings, _SCENARIO))


def is_scenario(entry: Entry) -> bool:
    return has_code(entry.warnings, chain.SCENARIO)


def why_no_estimate(sheet: Sheet, name: str) -> str:
    """Why this entry may not enter the chain; empty if it may."""
    doubts = [text for each in sheet.needs([name]) for text in sheet.entries[each].warnings]
    if has_code(doubts, chain.SCENARIO):
        return "This is a scenario, so it cannot be the stock's estimate. Press Reset first."
    if has_code(doubts, EXAMPLE_TABLE) and not sheet.entries["data"].example:
        return (
            "This comes from an example table or curve, so it cannot be used for your stock. Enter "
            "your own data first."
        )
    return ""


def check_adoptions(before: Sheet, after: Sheet) -> None:
    for name in (*chain.ADOPTABLE, chain.HISTORY.name):
        is_new = name in after.entries and after.entries[name] is not before.entries.get(name)
        if is_new and (reason := why_no_estimate(after, name)):
            raise InputError(reason)
