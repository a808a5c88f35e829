"""The numbers that a stock has adopted, as the report, notebook and project file list them."""

from typing import NamedTuple

from fisat_widgets.chain import definition as chain
from fisat_widgets.chain.recipe import Ref
from fisat_widgets.chain.sheet import Sheet


class Number(NamedTuple):
    symbol: str
    ref: Ref


# Project files store these keys.
NUMBERS = {
    "linf": Number("L∞", chain.LINF),
    "k": Number("K", chain.K),
    "z": Number("Z", chain.Z),
    "m": Number("M", chain.M),
    "f": Number("F", chain.F),
    "e": Number("E", chain.E),
    "lc": Number("Lc", chain.LC),
    "a": Number("a", Ref("length_weight", "a")),
    "b": Number("b", Ref("length_weight", "b")),
}
ENTRIES = tuple(dict.fromkeys(number.ref.name for number in NUMBERS.values()))


def adopted_numbers(sheet: Sheet) -> dict[str, float | None]:
    values = {name: sheet.find(number.ref) for name, number in NUMBERS.items()}
    return {name: None if value is None else float(value) for name, value in values.items()}
