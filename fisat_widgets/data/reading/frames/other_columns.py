"""The columns of a table that stand each for a year, a mesh size, an age or a fleet."""

import re

from fisat_widgets.data.reading import vocabulary
from fisat_widgets.data.reading.cells.cell import as_text
from fisat_widgets.data.reading.finding.table import Table
from fisat_widgets.data.reading.refusals import Refusal
from fisat_widgets.data.reading.roles.columns import is_serial, numeric_columns
from fisat_widgets.data.table_kind import TableKind

NUMBERED = ("year", "mesh size", "age")
_NUMBER = r"\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?"
_INCHES = re.compile(r"\b(\d+) ([1357])/([248])\b")


def other_columns(table: Table, kind: TableKind, taken: list[int]) -> dict[str, int]:
    """The position of each, under its number or its name."""
    if not kind.others:
        return {}
    found = (_numbered if kind.others in NUMBERED else _named)(table, kind, taken)
    if not found:
        raise Refusal(
            f"The table needs a column of numbers for each {kind.others}, headed by it.",
            code="column_missing",
        )
    if len(set(found.values())) < len(found):
        raise Refusal(
            f"Two columns are headed by the same {kind.others}. Add them together.",
            code="header_twice",
        )
    return {name: n for n, name in found.items()}


def header_number(table: Table, kind: TableKind, position: int) -> str | None:
    """The number in a header such as '1974', 'X1974', 'Mesh 8,1 cm' or 'Net 2 (1 1/2 in)'."""
    header = as_text(table.header[position])
    if kind.others == "mesh size":
        header = _INCHES.sub(lambda at: str(int(at[1]) + int(at[2]) / int(at[3])), header)
        header = " ".join(re.findall(rf'{_NUMBER} ?(?:mm|cm|in|")', header)) or header
    numbers = re.findall(_NUMBER, header)
    if len(numbers) != 1 or header.startswith(("Unnamed", "#DIV")):
        return None
    number = float(numbers[0].replace(",", "."))
    return None if kind.others == "year" and not 1800 < number < 2200 else f"{number:g}"


def _numbered(table: Table, kind: TableKind, taken: list[int]) -> dict[int, str]:
    free = [n for n in range(len(table.names)) if n not in taken]
    numbered = {n: name for n in free if (name := header_number(table, kind, n))}
    rest = numeric_columns(table, [*taken, *numbered])
    rest = [n for n in rest if table.roles[n] in ("", "count", "other") and not is_serial(table, n)]
    if numbered or len(rest) > 1:
        rest = [n for n in rest if not vocabulary.is_summary(table.names[n])]
    if numbered and (strays := [n for n in rest if not table.roles[n] and n > min(taken)]):
        raise Refusal(
            f"The header of {table.named(strays)} is not a {kind.others}. Correct or remove it.",
            code="bad_header",
        )
    return numbered or {n: table.names[n] for n in rest}


def _named(table: Table, kind: TableKind, taken: list[int]) -> dict[int, str]:
    """Every column of numbers, but for row numbers on the left and totals."""
    rest = [n for n in numeric_columns(table, taken) if n > min(taken) or not is_serial(table, n)]
    if len(rest) > 1:
        rest = [n for n in rest if not vocabulary.is_summary(table.names[n])]
    if (
        any(name.lower() == kind.others for name in table.names)
        and len(table.names) > len(taken) + 1
    ):
        raise Refusal(
            f"Give each {kind.others} a column of its own. See the template.",
            code="layout_does_not_fit",
        )
    return {n: as_text(table.header[n]) or table.names[n] for n in rest}
