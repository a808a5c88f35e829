"""The settings of a method, in words."""

import tomllib
from collections.abc import Mapping
from importlib.resources import files
from inspect import signature
from typing import Any

import pandas as pd

from fisat_widgets.assessment.result import Assessment
from fisat_widgets.chain.recipe import Call, Grid, Ratio, Ref, plain, refs_in
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.data.reading.wording import listing
from fisat_widgets.errors import InputError
from fisat_widgets.methods.selection.curves import Selection

_WORDS = tomllib.loads(files(__package__).joinpath("settings.toml").read_text(encoding="utf-8"))
_SILENT = {"progress", "jobs", "name"}
_RANGES = {"lengths", "linf", "k"}
_LONGEST_LIST = 12


def of_call(sheet: Sheet, call: Call) -> str:
    """Those left at their defaults too, since a later release may change a default."""
    parameters = signature(call.function).parameters.values()
    defaults = {each.name: each.default for each in parameters if each.default is not each.empty}
    values = {n: _value(sheet, recipe) for n, recipe in (defaults | dict(call.arguments)).items()}
    return _in_words(values, call.function.__name__)


def of_assess(assessment: Assessment) -> str:
    values, idle = dict(assessment.settings), set[str]()
    if not values.get("resamples"):
        idle |= {"resamples", "m_error"}
    if "status" not in assessment.steps:
        idle |= {"target", "limit"}
    if not isinstance(values.get("growth"), str):
        idle |= {"seasonal"}
    return _in_words({name: value for name, value in values.items() if name not in idle}, "assess")


def _value(sheet: Sheet, recipe: Any) -> Any:
    """None for data and for other methods' results, which are no settings."""
    entries = [sheet.entries.get(ref.name) for ref in refs_in(recipe)]
    if any(entry is None or isinstance(entry.recipe, pd.DataFrame) for entry in entries):
        return None
    try:
        if isinstance(recipe, Grid):
            low, high = sheet.evaluate((recipe.low, recipe.high))
            return f"{_number(low)} to {_number(high)} in {recipe.count} steps"
        return sheet.evaluate(recipe) if isinstance(recipe, Ref | Ratio | tuple) else recipe
    except InputError:
        return None


def _in_words(values: Mapping[str, Any], method: str) -> str:
    names = _WORDS["names"] | _WORDS["in"].get(method, {})
    shown = {name: _shown(name, plain(v)) for name, v in values.items() if name not in _SILENT}
    return " ".join(
        f"{names.get(name) or name.replace('_', ' ').capitalize()}: {text}."
        for name, text in shown.items()
        if text
    )


def _shown(name: str, value: Any) -> str:
    match value:
        case bool():
            return "yes" if value else "no"
        case int() | float():
            return _number(value)
        case str():
            return _WORDS["values"].get(name, {}).get(value, value)
        case pd.Timestamp():
            return value.date().isoformat()
        case (int() | float() as low, int() | float() as high) if name in _RANGES:
            return _number(low) if low == high else f"{_number(low)} to {_number(high)}"
        case tuple():
            items = ((each, _shown(name, each)) for each in value)
            texts = (f"({text})" if isinstance(v, tuple) else text for v, text in items if text)
            return listing(texts, most=_LONGEST_LIST)
        case dict():
            pairs = ((_WORDS["names"].get(key, key), _shown("", v)) for key, v in value.items())
            return ", ".join(f"{key} {text}" for key, text in pairs if text)
        case Selection() if hasattr(value, "lc"):
            return f"a curve with Lc {_number(value.lc)}"
    return ""


def _number(value: float) -> str:
    return f"{value:.0f}" if abs(value) >= 1e4 else f"{value:.4g}"
