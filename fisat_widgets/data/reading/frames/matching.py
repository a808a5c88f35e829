"""Which of a table's columns is which of a kind's."""

import re
from collections.abc import Mapping

import numpy as np

from fisat_widgets.data.reading import vocabulary
from fisat_widgets.data.reading.cells.sorts import Sort, sort_of
from fisat_widgets.data.reading.finding.table import Table
from fisat_widgets.data.reading.frames.other_columns import header_number
from fisat_widgets.data.reading.refusals import AmbiguousInput, Refusal
from fisat_widgets.data.reading.wording import listing, quoted
from fisat_widgets.data.table_kind import Column, TableKind
from fisat_widgets.warning import note

_JOINERS = frozenset(
    ("at", "of", "the", "de", "del", "la", "a", "au", "du", "da", "do", "na", "no", "en", "saat")
)
# PT is peso total in Brazil and panjang total in Indonesia.
_TELLING_UNITS = {"length": ("mm", "cm"), "weight": ("g", "kg")}


def header_fit(header: str, column: Column) -> float:
    """Above 100 for a whole header; otherwise the number of an alias's words that it holds."""
    found = vocabulary.words(header)
    bare = vocabulary.folded(re.sub(r"[(\[].*", "", header))
    if header == column.name:
        return 103
    is_ratio = vocabulary.is_percent(header) or not {"per", "cpue", "por", "par"}.isdisjoint(found)
    best = 0.0
    for alias in (column.name, *column.aliases):
        if vocabulary.folded(alias) in (vocabulary.folded(header), bare):
            # Y and f, or M and m, can differ by their case alone.
            return 102 if alias == header else 101
        needed = set(vocabulary.words(alias)) - _JOINERS
        is_letter = len(alias) == 1 and (
            len(found) != 2 or found[0] != alias.lower() or found[1].isdigit()
        )
        if needed and needed <= set(found) and not is_letter and not is_ratio:
            best = max(best, len(needed))
    return best


def header_unit(header: str, column: Column) -> str | None:
    """None for a header that only names the column, as m does natural mortality."""
    names = map(vocabulary.folded, (column.name, *column.aliases))
    return None if vocabulary.folded(header) in names else vocabulary.unit_in(header)


def _suits(table: Table, position: int, column: Column) -> bool:
    sort, role = table.sorts[position], table.roles[position]
    if column.holds == "date":
        return sort is Sort.DATE or role == "date"
    if column.holds == "number" and (sort is Sort.DATE or role == "derived"):
        return False
    if column.holds == "number" and sort is Sort.WORD:
        return False
    unlike = {"length": ("other", "weight", "count"), "weight": ("other",)}
    return role not in unlike.get(column.name, ())


def _fits(table: Table, kind: TableKind) -> np.ndarray:
    fits = np.zeros((len(kind.columns), len(table.names)))
    for n, cell in enumerate(table.header):
        if sort_of(cell) is Sort.WORD:
            for row, column in enumerate(kind.columns):
                fit = header_fit(str(cell), column)
                if fit > 100 or _suits(table, n, column):
                    fits[row, n] = fit
    fits[:, [sort is Sort.BLANK for sort in table.sorts]] *= 0.001
    # A header belongs to the column that it fits best.
    return np.where(fits == fits.max(axis=0), fits, 0)


def fits_kind(table: Table, kind: TableKind) -> bool:
    found = _fits(table, kind).max(axis=1) > 0
    return all(found[n] for n, column in enumerate(kind.columns) if column.required)


def match_columns(
    table: Table, kind: TableKind, given: Mapping[str, str | None] | None
) -> dict[str, int]:
    names = [column.name for column in kind.columns]
    if given is not None and not (isinstance(given, Mapping) and set(given) <= set(names)):
        raise Refusal(
            f"Map some of {listing(names, most=20)} to the table's headers.",
            code="bad_hint",
            about="columns",
        )
    given = dict(given or {})
    matched = {name: table.find(header, "columns") for name, header in given.items() if header}
    if len(set(matched.values())) < len(matched):
        raise Refusal(
            "One header is given for two different columns.",
            code="column_used_twice",
            about="columns",
        )
    fits = _fits(table, kind)
    for row in np.argsort(-fits.max(axis=1), kind="stable"):
        column = kind.columns[row]
        fits[:, list(matched.values())] = 0
        if column.name not in given and (best := fits[row].max()) > (0 if column.required else 0.5):
            # 'TL' and 'Fork length' are rivals, though only one is a whole alias.
            has_kinds = column.name in ("length", "weight") and best < 103
            found = np.flatnonzero(fits[row] >= (min(best, 1) if has_kinds else best)).tolist()
            if len(found) > 1:
                raise _which(table, column, found, given)
            matched[column.name] = found[0]
    for column in kind.columns:
        if column.required and column.name not in matched:
            matched[column.name] = _unnamed(table, kind, column, matched, given)
    return matched


def _which(
    table: Table, column: Column, found: list[int], given: dict[str, str | None]
) -> AmbiguousInput:
    return AmbiguousInput(
        f"Which column holds {column.name} ({column.meaning}): {table.named(found, 'or')}?",
        "columns",
        {table.names[n]: {**given, column.name: table.names[n]} for n in found},
    )


def _unnamed(
    table: Table,
    kind: TableKind,
    column: Column,
    matched: dict[str, int],
    given: dict[str, str | None],
) -> int:
    sorts = {"number": (Sort.NUMBER,), "date": (Sort.DATE, Sort.NUMBER), "text": (Sort.WORD,)}
    free = [
        n
        for n, sort in enumerate(table.sorts)
        if sort in sorts[column.holds] and n not in matched.values()
    ]
    if kind.others:
        free = [n for n in free if header_number(table, kind, n) is None]
    weights = [n for n in free if table.roles[n] == "weight"]
    if kind.name == "length_at_age" and column.name == "length" and len(weights) == 1:
        table.notes.append(
            note(
                "column_assumed",
                f"There are no lengths, so {table.named(weights)} stands for length.",
            )
        )
        return weights[0]
    units = _TELLING_UNITS.get(column.name, ())
    if (
        len(in_unit := [n for n in free if vocabulary.unit_in(table.names[n]) in units]) == 1
        and not table.roles[in_unit[0]]
    ):
        table.notes.append(
            note(
                "column_assumed",
                f"{table.named(in_unit)} is taken as {column.name}, going by its unit.",
            )
        )
        return in_unit[0]
    if kind.others and free == [0]:
        table.notes.append(note("column_assumed", f"The first column is taken as {column.name}."))
        return 0
    if free:
        raise _which(table, column, free, given)
    raise Refusal(
        f"No column of {column.name} ({column.meaning}) is found among "
        f"{table.named(range(len(table.names)))}. Add one headed {quoted(column.name)}.",
        code="column_missing",
    )
