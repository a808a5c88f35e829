"""Recipes as the Python that makes the same calls.

A recipe may come from a stranger's project file. So every name is checked, every other value is
written as a literal of a built-in type, and each statement is parsed before it is handed on.
"""

import ast
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import fields, is_dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

import fisat_widgets as fw
from fisat_widgets import surface
from fisat_widgets.chain.encoding import plan_text
from fisat_widgets.chain.plan import Plan
from fisat_widgets.chain.recipe import (
    RESERVED,
    Call,
    Grid,
    Ratio,
    Ref,
    is_entry_name,
    is_public_name,
    plain,
)
from fisat_widgets.chain.sheet import NotRunError, Sheet
from fisat_widgets.errors import InputError
from fisat_widgets.warning import GradedWarning

IMPORTS = "import numpy as np\nimport pandas as pd\n\nimport fisat_widgets as fw"

_LINE = 76
_OUR_MODULES = "fw.methods."


def script(sheet: Sheet, names: Iterable[str]) -> str:
    """A program that computes these entries, given the samples as `data`."""
    body = "\n".join(
        statement(sheet, name) for name in used_entries(sheet, names) if name != "data"
    )
    used = [line for line in IMPORTS.splitlines() if line and f"{line.split()[-1]}." in body]
    return "\n".join(
        [*used, "", "# data = fw.read_length_frequency(your file), or stock.data", body]
    )


def used_entries(sheet: Sheet, names: Iterable[str]) -> list[str]:
    """What these entries need, in order, less whatever fails and so was not used."""
    return [name for name in sheet.needs(names) if _can_be_made(sheet, name)]


def _can_be_made(sheet: Sheet, name: str) -> bool:
    try:
        sheet.get(name)
    # Even a fault in one method must leave the code of the others.
    except Exception as error:
        return isinstance(error, NotRunError)
    return True


def statement(sheet: Sheet, name: str) -> str:
    """`name = ...` for one entry. An InputError says why it cannot be written."""
    if not is_entry_name(name):
        raise InputError(f"{name[:40]!r} cannot be the name of an entry.")
    recipe = sheet.entries[name].recipe
    values = {name: expression(sheet, recipe)}
    if isinstance(recipe, pd.DataFrame) and recipe.attrs:
        values[f"{name}.attrs"] = expression(sheet, recipe.attrs)
    modules = set().union(*map(_modules_in, values.values()))
    lines = [f"import {module}" for module in sorted(modules)]
    return "\n".join(lines + [f"{target} = {value}" for target, value in values.items()])


def _modules_in(code: str) -> set[str]:
    """Parses one expression, and gives the modules of the private classes that it calls."""
    try:
        tree = ast.parse(code, mode="eval")
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError("A value is too deeply nested to be written as code.") from None
    called = {ast.unparse(node.func) for node in ast.walk(tree) if isinstance(node, ast.Call)}
    if any(name.partition(".")[0] not in RESERVED for name in called):
        raise InputError("A value cannot be written as code.")
    private = (name for name in called if name.startswith(_OUR_MODULES))
    return {fw.__name__ + name.removeprefix("fw").rpartition(".")[0] for name in private}


def expression(sheet: Sheet, recipe: Any) -> str:
    match recipe:
        case Ref():
            return _reference(sheet, recipe)
        case Call():
            written = {name: expression(sheet, each) for name, each in recipe.arguments.items()}
            return _call(recipe.function, written)
        case Ratio():
            bottom = expression(sheet, recipe.bottom)
            bottom = f"({bottom})" if isinstance(recipe.bottom, Ratio) else bottom
            return f"{expression(sheet, recipe.top)} / {bottom}"
        case Grid():
            spaced = "np.geomspace" if recipe.log else "np.linspace"
            return spaced + expression(sheet, (recipe.low, recipe.high, recipe.count))
        case Plan():
            text = plan_text(recipe)
            lines = (f"    {text[at : at + _LINE]!r}\n" for at in range(0, len(text), _LINE))
            return f"(\n{''.join(lines)})"
        case GradedWarning():
            parts = (str(recipe), recipe.code, recipe.level, *filter(None, [recipe.remedy]))
            return "fw.GradedWarning" + expression(sheet, parts)
        case _ if is_dataclass(recipe) or hasattr(type(recipe), "_fields"):
            return _call(type(recipe), {n: _field(sheet, v) for n, v in _given(recipe).items()})
        case tuple() | list() | np.ndarray() | pd.Index():
            items = [expression(sheet, each) for each in recipe]
            return f"({items[0]},)" if len(items) == 1 else _bracketed("(", items, ")")
        case set() | frozenset():
            return f"frozenset({expression(sheet, sorted(recipe, key=repr))})"
        case Mapping():
            pairs = [f"{expression(sheet, k)}: {expression(sheet, v)}" for k, v in recipe.items()]
            return _bracketed("{", pairs, "}")
        case pd.Series():
            return f"pd.Series({_values(sheet, recipe)}, index={_values(sheet, recipe.index)})"
        case pd.DataFrame():
            return _frame(sheet, recipe)
    return _literal(recipe)


def _literal(value: Any) -> str:
    """By the built-in type's own repr, never by the value's, which may be any text."""
    if value is pd.NaT or value is pd.NA:
        return "np.nan"
    match plain(value):
        case None | bool() as constant:
            return repr(constant)
        case int(number):
            return int.__repr__(number)
        case float(number):
            text = float.__repr__(number)
            return text if math.isfinite(number) else re.sub("(inf|nan)", r"np.\1", text)
        case str(text):
            return str.__repr__(text)
        case date() as day:
            return repr(pd.Timestamp(day).isoformat().removesuffix("T00:00:00"))
    raise InputError(f"A {type(value).__name__} cannot be written as code here.")


def _name(text: Any) -> str:
    if not (isinstance(text, str) and all(map(is_public_name, text.split(".")))):
        raise InputError(f"{text!r:.40} cannot stand in code as a name.")
    return text


def _reference(sheet: Sheet, ref: Ref) -> str:
    if ref.optional and sheet.find(ref) is None:
        return "None"
    if ref.path and isinstance(sheet.find(Ref(ref.name)), pd.DataFrame):
        return f"{_name(ref.name)}[{_literal(ref.path)}]"
    return _name(f"{ref.name}.{ref.path}" if ref.path else ref.name)


def _call(function: Any, arguments: dict[str, str]) -> str:
    name = function.__name__
    if name not in surface.homes():
        name = f"{function.__module__.removeprefix(f'{fw.__name__}.')}.{name}"
    written = [f"{_name(argument)}={value}" for argument, value in arguments.items()]
    return _bracketed(f"fw.{name}(", written, ")", packed=False)


def _field(sheet: Sheet, value: Any) -> str:
    """A method takes any sequence, but a record keeps what it is given."""
    written = expression(sheet, value)
    return f"np.array({written})" if isinstance(value, np.ndarray) else written


def _values(sheet: Sheet, column: pd.Series | pd.Index) -> str:
    listed = _bracketed("[", [expression(sheet, each) for each in column.tolist()], "]")
    return f"pd.to_datetime({listed}, format='ISO8601')" if column.dtype.kind == "M" else listed


def _frame(sheet: Sheet, frame: pd.DataFrame) -> str:
    columns = [f"{_literal(name)}: {_values(sheet, column)}" for name, column in frame.items()]
    arguments = [_bracketed("{", columns, "}", packed=False)]
    if not frame.index.equals(pd.RangeIndex(len(frame))):
        arguments.append(f"index={_values(sheet, frame.index)}")
    return f"pd.DataFrame({', '.join(arguments)})"


def _bracketed(opening: str, items: list[str], closing: str, packed: bool = True) -> str:
    """On one line if that is short. Otherwise an item a line or, `packed`, as many as fit."""
    whole = f"{opening}{', '.join(items)}{closing}"
    if len(whole) <= _LINE:
        return whole
    lines: list[str] = []
    for item in items:
        if packed and lines and len(lines[-1]) + len(item) < _LINE:
            lines[-1] += f" {item},"
        else:
            lines.append(f"{item},")
    return opening + "".join(f"\n{line}" for line in lines).replace("\n", "\n    ") + f"\n{closing}"


def _given(record: Any) -> dict[str, Any]:
    """The fields of a record, less those that stand at a plain default."""
    if not is_dataclass(record):
        return record._asdict()
    given = {field: getattr(record, field.name) for field in fields(record) if field.init}
    return {
        field.name: value
        for field, value in given.items()
        if not (isinstance(value, int | float | str | tuple | None) and value == field.default)
    }
