"""The reader's hints as controls, and the offer to turn weights into numbers of fish."""

import re
from collections.abc import Callable
from typing import Any

from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.reading.dates import ORDERS
from fisat_widgets.data.reading.hints import LAYOUTS, ONE_FISH_A_ROW
from fisat_widgets.data.reading.refusals import AmbiguousInput, Refusal
from fisat_widgets.data.reading.text_files import CODE_PAGES
from fisat_widgets.data.units import CENTIMETRES_IN, LENGTH_TYPES
from fisat_widgets.errors import InputError
from fisat_widgets.methods.handling.length_weight import GRAMS_IN
from fisat_widgets.panels.data.opened_file import OpenedFile
from fisat_widgets.panels.shell.controls import Button, Choice, Control, Number, Text
from fisat_widgets.warning import has_code

Shown = list[tuple[Control, Any]]

DETAILS = ("name", "unit", "length_type")
_LABELS = {
    "sheet": "Sheet",
    "labels": "Lengths are",
    "class_width": "Class width",
    "max_length": "Longest kept",
    "date_order": "Date order",
    "layout": "Layout",
    "length_column": "Length column",
    "date_column": "Date column",
    "count_column": "Count column",
    "decimal": "Decimal mark",
    "dates": "Dates",
    "encoding": "Text encoding",
    "skip_bad_rows": "Bad rows",
    "hidden": "Hidden rows",
    "missing": "NA in counts",
    "raise_by": "Raise by",
    "far_dates": "Far dates",
}
_USUAL = ("sheet", "labels", "class_width", "max_length", "date_order")
# These are asked as questions, and have a control only so that the answer can be changed.
_ANSWERS = ("skip_bad_rows", "hidden", "missing", "far_dates")
_BLANK_NUMBERS = {"class_width": "automatic", "max_length": "no limit"}
_KEPT_OR_NOT = {"are counted": "keep", "are left out": "skip"}
_FIXED_OPTIONS: dict[str, dict[str, Any]] = {
    "labels": {"mid-lengths": "mid", "lower limits": "lower", "upper limits": "upper"},
    "date_order": {words: order for order, words in ORDERS.items()},
    "layout": {words: layout for layout, words in LAYOUTS.items()},
    "decimal": {"point: 1.5": ".", "comma: 1,5": ","},
    "skip_bad_rows": {"are left out": True},
    "hidden": _KEPT_OR_NOT,
    "far_dates": _KEPT_OR_NOT,
    "missing": {"means no fish": "zero", "leaves its sample out": "skip"},
}
_MOST_COLUMNS = 200


def detail_controls(data: LengthFrequency) -> Shown:
    unknown = {"not given": None}
    units = unknown | {unit: unit for unit in CENTIMETRES_IN}
    types = unknown | {kind: kind for kind in LENGTH_TYPES}
    unit_help = "What the lengths are in. Nothing is converted."
    return [
        (Text("name", "Name"), data.name),
        (Choice("unit", "Unit", unit_help, options=units), data.unit),
        (Choice("length_type", "Length type", options=types), data.length_type),
    ]


def hint_controls(opened: OpenedFile, show_all: bool) -> Shown:
    shown = _filters(opened)
    for name, label in _LABELS.items():
        value = opened.hints.get(name)
        advanced = not show_all and name not in _USUAL and value is None
        if name in _ANSWERS and not value:
            continue
        if name in _BLANK_NUMBERS:
            shown.append((Number(name, label, blank=_BLANK_NUMBERS[name]), value))
        elif name == "dates":
            example = "Only if the table has none: 2024-01-31; 2024-02-29; one for each sample."
            shown.append((Text(name, label, example, advanced=advanced), "; ".join(value or ())))
        elif options := _FIXED_OPTIONS.get(name) or _options(opened, name):
            options = {"automatic": None} | options | _given(value, options)
            shown.append((Choice(name, label, options=options, advanced=advanced), value))
    return shown


def _options(opened: OpenedFile, hint: str) -> dict[str, Any]:
    if hint == "sheet":
        sheets = [name for name, grid in opened.book.sheets.items() if len(grid)]
        return {name: name for name in sheets if len(sheets) > 1}
    if hint == "encoding":
        pages = {"Unicode (utf-8)": "utf-8"} | {
            f"{words} ({n})": n for n, words in CODE_PAGES.items()
        }
        return pages if isinstance(content := opened.book.content, bytes) and content else {}
    columns = {name: name for name in opened.table.names[:_MOST_COLUMNS]} if opened.table else {}
    none = {"count_column": {ONE_FISH_A_ROW: ""}, "raise_by": {"nothing": ""}}
    return columns | none.get(hint, {})


def _given(value: Any, options: dict[str, Any]) -> dict[str, Any]:
    """An option for a value that came from an answer, such as several columns."""
    if value is None or value in options.values():
        return {}
    return {" + ".join(map(str, value)) if isinstance(value, list) else str(value): value}


def _filters(opened: OpenedFile) -> Shown:
    """Each option is the whole `where` that choosing it gives."""
    where, shown = opened.hints.get("where", {}), Shown()
    for number, (column, values) in enumerate(opened.groups.items()):
        options = {"(all)": where | {column: values}}
        options |= {value: where | {column: value} for value in sorted(values)}
        if column not in where:
            options["(all)"] = where
        label = f"Only {column}"
        shown.append((Choice(f"where_{number}", label, options=options), where))
    return shown


def hint_from(control: Control, value: Any) -> dict[str, Any]:
    if control.name == "dates":
        return {"dates": re.findall(r"[^\s,;]+", value) or None}
    return {"where" if control.name.startswith("where_") else control.name: value}


def as_control(hint: str, value: Any) -> str:
    """A hint in a message, as the user finds it in the panel."""
    if hint == "cells":
        return "‘Show the sheet’" if value else ""
    if hint not in _LABELS or hint in _ANSWERS:
        return ""
    options = _FIXED_OPTIONS.get(hint, {ONE_FISH_A_ROW: ""})
    option = next((words for words, each in options.items() if each == value), None)
    return f"‘{_LABELS[hint]}’ to ‘{option}’" if option else f"‘{_LABELS[hint]}’"


def offer_in(error: Exception | None) -> AmbiguousInput | None:
    """The question to show for an error: itself, or whether to go on without the bad rows."""
    if isinstance(error, AmbiguousInput):
        return error
    if not isinstance(error, Refusal) or all("skip_bad_rows" not in a.hints for a in error.advice):
        return None
    question = f"{error.worded(as_control)} Or go on without the rows that cannot be read."
    return AmbiguousInput(question, "skip_bad_rows", {"Leave out such rows, and list them": True})


def other_answers(doubt: Refusal) -> list[str]:
    """The ways out to show beside a question. The sheet is open below it, and needs no mention."""
    return doubt.ways_out(lambda hint, value: "" if hint == "cells" else as_control(hint, value))


class WeighedCounts:
    """`typed` holds the arguments of `weights_to_numbers`, which `convert` is given."""

    def __init__(self, convert: Callable[[dict[str, Any]], Any]) -> None:
        self._convert = convert
        self.typed: dict[str, Any] = {"a": None, "b": 3.0, "weight_unit": "kg"}

    def controls(self, data: LengthFrequency) -> Shown:
        if not has_code(data.notes, "counts_are_weights"):
            return []
        unit = data.unit or "the unit of the data"
        relation = f"Of the length–weight relation W = a·L^b, with W in grams and L in {unit}."
        controls = [
            Choice("weight_unit", "Counts are in", options={unit: unit for unit in GRAMS_IN}),
            Number("a", "Coefficient a", relation, blank="needed"),
            Number("b", "Exponent b", blank="needed"),
        ]
        button = Button("to_numbers", "Convert to numbers", action=self._pressed, primary=True)
        return [*((each, self.typed[each.name]) for each in controls), (button, None)]

    def _pressed(self) -> None:
        if None in self.typed.values():
            raise InputError(
                "Type a and b of the length–weight relation first.", code="value_needed"
            )
        self._convert(dict(self.typed))
