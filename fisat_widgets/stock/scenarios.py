"""Keeping what is no estimate, a scenario or an example, out of the chain."""

from collections.abc import Iterable
from dataclasses import replace

from fisat_widgets.chain.recipe import Entry
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.errors import InputError
from fisat_widgets.warning import EXAMPLE_TABLE, GradedWarning, has_code, note

SCENARIO = note("scenario", "This is a scenario: what would be, and not an estimate.")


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
