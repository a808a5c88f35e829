"""Recipes as the Python that makes the same calls."""

import keyword
import math
import re
from collections.abc import Iterable
from dataclasses import MISSING, fields, is_dataclass
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets.methods.chain.recipe import Call, Grid, Ratio, Ref, plain
from fisat_widgets.methods.chain.sheet import NotRunError, Sheet

IMPORTS = "import numpy as np\nimport pandas as pd\n\nimport fisat_widgets as fw"

_LINE = 76
_MODULES = ("np", "pd", "fw")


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


def is_public_name(text: str) -> bool:
    """Whether this can stand in code as the name of a public attribute."""
    return bool(re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", text)) and not keyword.iskeyword(text)


def is_entry_name(text: str) -> bool:
    return is_public_name(text) and text not in _MODULES


def statement(sheet: Sheet, name: str) -> str:
    """`name = ...` for one entry. Texts are written as literals, so none can become code."""
    if not is_entry_name(name):
        raise ValueError(f"{name!r} cannot be the name of an entry.")
    recipe = sheet.entries[name].recipe
    code = f"{name} = {expression(sheet, recipe)}"
    if isinstance(recipe, pd.DataFrame) and recipe.attrs:
        code += f"\n{name}.attrs = {expression(sheet, recipe.attrs)}"
    return code


def expression(sheet: Sheet, recipe: Any) -> str:
    match recipe:
        case Ref():
            return _reference(sheet, recipe)
        case Call():
            return _call(sheet, f"fw.{recipe.function.__name__}", recipe.arguments)
        case Ratio():
            bottom = expression(sheet, recipe.bottom)
            bottom = f"({bottom})" if isinstance(recipe.bottom, Ratio) else bottom
            return f"{expression(sheet, recipe.top)} / {bottom}"
        case Grid():
            spaced = "np.geomspace" if recipe.log else "np.linspace"
            return spaced + expression(sheet, (recipe.low, recipe.high, recipe.count))
        case tuple() | list() | np.ndarray() | pd.Index():
            items = [expression(sheet, each) for each in recipe]
            return f"({items[0]},)" if len(items) == 1 else _bracketed("(", items, ")")
        case dict():
            pairs = [f"{plain(key)!r}: {expression(sheet, each)}" for key, each in recipe.items()]
            return _bracketed("{", pairs, "}")
        case pd.DataFrame():
            return _frame(sheet, recipe)
        case pd.Timestamp():
            return repr(recipe.isoformat().removesuffix("T00:00:00"))
    if is_dataclass(recipe):
        return _call(sheet, f"fw.{type(recipe).__name__}", _given_fields(recipe))
    return _literal(plain(recipe))


def _literal(value: Any) -> str:
    if pd.isna(value) and value is not None:
        return "np.nan"
    return repr(value).replace("inf", "np.inf") if value in (math.inf, -math.inf) else repr(value)


def _reference(sheet: Sheet, ref: Ref) -> str:
    if ref.optional and sheet.find(ref) is None:
        return "None"
    if ref.path and isinstance(sheet.find(Ref(ref.name)), pd.DataFrame):
        return f"{ref.name}[{ref.path!r}]"
    return f"{ref.name}.{ref.path}" if ref.path else ref.name


def _call(sheet: Sheet, function: str, arguments: Any) -> str:
    written = [f"{name}={expression(sheet, value)}" for name, value in arguments.items()]
    return _bracketed(f"{function}(", written, ")", packed=False)


def _frame(sheet: Sheet, frame: pd.DataFrame) -> str:
    def values(column: pd.Series | pd.Index) -> str:
        listed = _bracketed("[", [expression(sheet, each) for each in column.tolist()], "]")
        return f"pd.to_datetime({listed}, format='ISO8601')" if column.dtype.kind == "M" else listed

    columns = [f"{plain(name)!r}: {values(column)}" for name, column in frame.items()]
    arguments = [_bracketed("{", columns, "}", packed=False)]
    if not frame.index.equals(pd.RangeIndex(len(frame))):
        arguments.append(f"index={values(frame.index)}")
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


def _given_fields(value: Any) -> dict[str, Any]:
    """The fields of a data type that differ from their defaults."""
    return {
        field.name: getattr(value, field.name)
        for field in fields(value)
        if field.default is MISSING or plain(getattr(value, field.name)) != field.default
    }
