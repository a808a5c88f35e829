"""The columns of the tables that are not length frequencies: which is which, and in what unit."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.kinds import Column, TableKind
from fisat_widgets.data.reading import limits, vocabulary
from fisat_widgets.data.reading.cell_grid import CellGrid
from fisat_widgets.data.reading.cells import CellType, as_text, type_of
from fisat_widgets.data.reading.columns import (
    is_serial,
    lists_each_once,
    numeric_columns,
    refuse_headers,
)
from fisat_widgets.data.reading.groups import check_pooling
from fisat_widgets.data.reading.headers import table_of
from fisat_widgets.data.reading.hints import Hints
from fisat_widgets.data.reading.refusals import Advice, AmbiguousInput, Refusal
from fisat_widgets.data.reading.table import Table
from fisat_widgets.data.reading.wording import listing, quoted, rows_named
from fisat_widgets.warning import caution, note

# The columns of a table that stand each for a year, a mesh size, an age or a fleet.

NUMBERED = ("year", "mesh size", "age")
_NUMBER = r"\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?"
_INCHES = re.compile(r"\b(\d+) ([1357])/([248])\b")


def other_columns(table: Table, kind: TableKind, taken: list[int]) -> dict[str, int]:
    """The position of each, under its number or its name."""
    if not kind.others:
        return {}
    found = (_numbered if kind.others in NUMBERED else _named)(table, kind, taken)
    if not found:
        cause = f"The table needs a column of numbers for each {kind.others}, headed by it."
        raise Refusal(cause, code="column_missing")
    if len(set(found.values())) < len(found):
        cause = f"Two columns are headed by the same {kind.others}. Add them together."
        raise Refusal(cause, code="header_twice")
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
    strays = [n for n in rest if numbered and not table.roles[n] and n > min(taken)]
    refuse_headers(table, strays, kind.others)
    return numbered or {n: table.names[n] for n in rest}


def _named(table: Table, kind: TableKind, taken: list[int]) -> dict[int, str]:
    """Every column of numbers, but for row numbers on the left and totals."""
    rest = [n for n in numeric_columns(table, taken) if n > min(taken) or not is_serial(table, n)]
    if len(rest) > 1:
        rest = [n for n in rest if not vocabulary.is_summary(table.names[n])]
    if kind.others in map(str.lower, table.names) and len(table.names) > len(taken) + 1:
        cause = f"Give each {kind.others} a column of its own. See the template."
        raise Refusal(cause, code="layout_does_not_fit")
    return {n: as_text(table.header[n]) or table.names[n] for n in rest}


# Which of a table's columns is which of a kind's.

_JOINERS = vocabulary.word_set("at of the de del la a au du da do na no en saat")
_TIME = vocabulary.word_set("t time")
_NO_NUMBERS = (CellType.DATE, CellType.WORD)


def header_fit(header: str, column: Column) -> float:
    """Above 100 for a whole header; otherwise the number of an alias's words that it holds."""
    found = vocabulary.words(header)
    found += ("date",) * bool(column.holds == "date" and _TIME & {*found})
    bare = vocabulary.simplified(re.sub(r"[(\[].*", "", header))
    if header == column.name:
        return 103
    is_ratio = vocabulary.is_percent(header) or not {"per", "cpue", "por", "par"}.isdisjoint(found)
    best = 0.0
    for alias in (column.name, *column.aliases):
        if vocabulary.simplified(alias) in (vocabulary.simplified(header), bare):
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
    names = map(vocabulary.simplified, (column.name, *column.aliases))
    unit_in = vocabulary.weight_unit_in if column.name == "weight" else vocabulary.unit_in
    return None if vocabulary.simplified(header) in names else unit_in(header)


def _suits(table: Table, position: int, column: Column) -> bool:
    cell_type, role = table.types[position], table.roles[position]
    if column.holds == "date":
        is_time = cell_type.is_value and _TIME & {*vocabulary.words(table.names[position])}
        return bool(cell_type is CellType.DATE or role == "date" or is_time)
    if column.holds == "number" and (cell_type in _NO_NUMBERS or role == "derived"):
        return False
    unlike = {"length": ("other", "weight", "count"), "weight": ("other",)}
    return role not in unlike.get(column.name, ())


def _fits(table: Table, kind: TableKind) -> np.ndarray:
    fits = np.zeros((len(kind.columns), len(table.names)))
    for n, cell in enumerate(table.header):
        if type_of(cell) is CellType.WORD:
            for row, column in enumerate(kind.columns):
                fit = header_fit(str(cell), column)
                if fit > 100 or _suits(table, n, column):
                    fits[row, n] = fit
    fits[:, [cell_type is CellType.BLANK for cell_type in table.types]] *= 0.001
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
        cause = f"Map some of {listing(names, most=20)} to the table's headers."
        raise Refusal(cause, code="bad_hint", about="columns")
    given = dict(given or {})
    matched = {name: table.find(header, "columns") for name, header in given.items() if header}
    if len(set(matched.values())) < len(matched):
        cause = "One header is given for two different columns."
        raise Refusal(cause, code="column_used_twice", about="columns")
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
    types = {
        "number": (CellType.NUMBER,),
        "date": (CellType.DATE, CellType.NUMBER),
        "text": (CellType.WORD,),
    }
    free = [n for n in table.of_type(*types[column.holds]) if n not in matched.values()]
    if kind.others:
        free = [n for n in free if header_number(table, kind, n) is None]
    roles = [table.roles[n] for n in free]
    if kind.name == "length_at_age" and column.name == "length" and roles == ["weight"]:
        text = f"There are no lengths, so {table.named(free)} stands for length."
        table.notes.append(caution("column_assumed", text, "data"))
        return free[0]
    if kind.others and free == [0]:
        table.note("column_assumed", f"The first column is taken as {column.name}.")
        return 0
    if free:
        raise _which(table, column, free, given)
    raise Refusal(
        f"No column of {column.name} ({column.meaning}) is found among "
        f"{table.named(range(len(table.names)))}. Add one headed {quoted(column.name)}.",
        code="column_missing",
    )


# Ages and times at large, always in years.

_DAYS = 365.25
_IN_A_YEAR = {"years": 1.0, "months": 12.0, "weeks": _DAYS / 7, "days": _DAYS}
_WORDS = {
    "years": "year years yr yrs y ano anos an ans annee annees tahun",
    "months": "month months mo mos mth mths m mes meses mois bulan bln",
    "weeks": "week weeks wk wks semana semanas semaine semaines minggu",
    "days": "day days d dal dia dias jour jours hari",
}
# The median beyond which bare numbers are too large to be taken for years unasked.
_MOST_YEARS = {"age": 40.0, "dt": 6.0}


def in_years(
    table: Table, position: int, values: Floats, column: Column, given: str | None, typed: str
) -> Floats:
    """given: the user's hint. typed: the unit that stands beside the numbers."""
    checks.one_of("time_unit", given, (*_IN_A_YEAR, None))
    name = table.named([position])
    stated = _unit_named(typed) or _unit_named(table.names[position])
    if given and stated and given != stated:
        cause = f"The times are given as {given}, but {name} says {stated}. Correct one of the two."
        raise Refusal(cause, code="time_units_disagree", about="time_unit")
    unit = given or stated
    known = values[np.isfinite(values)]
    if unit is None and len(known):
        if _may_not_be_years(table, column, known):
            raise AmbiguousInput(
                f"{name} runs up to {known.max():g}. In what unit of time?",
                "time_unit",
                {each: each for each in reversed(_IN_A_YEAR)},
            )
        table.note("years_assumed", f"{name} is taken to be in years.")
    elif unit not in (None, "years"):
        table.note("time_unit", f"{name} is converted from {unit} to years.")
    return values / _IN_A_YEAR[unit or "years"]


def _unit_named(text: str) -> str | None:
    """A letter is a unit only as the last word: the d of "classe d'âge" is no day."""
    found = vocabulary.words(text)
    telling = {word for word in found if len(word) > 1}.union(found[-1:])
    return next((unit for unit, words in _WORDS.items() if telling & set(words.split())), None)


def _may_not_be_years(table: Table, column: Column, known: Floats) -> bool:
    for line in table.margins:
        of_ages = "age" in map(vocabulary.role_of, vocabulary.words(line))
        if of_ages and _unit_named(line) not in (None, "years"):
            return True
    is_large = np.median(known) > _MOST_YEARS.get(column.name, np.inf)
    return bool(is_large or (column.name == "dt" and known.max() > 40))


def with_time_at_large(table: Table, frame: pd.DataFrame, kind: TableKind) -> pd.DataFrame:
    """Tag returns get `dt` from their two dates, wherever they have both."""
    if kind.name != "tags" or not {"released", "recaptured"} <= set(frame):
        return frame
    between = (frame["recaptured"] - frame["released"]).dt.days / _DAYS
    if (backward := (between < 0).to_numpy()).any():
        raise Refusal(
            f"The recapture comes before the release in {rows_named(table.body.rows[backward])}. "
            "Correct the dates.",
            Advice("If they are read the wrong way round, change {date_order}."),
            code="recapture_before_release",
        )
    table.notes[:] = [each for each in table.notes if each.code != "years_assumed"]
    table.note("time_from_dates", "The time at large is worked out from the two dates.")
    if "dt" in frame:
        if (differs := ((frame["dt"] - between).abs() > 0.05).to_numpy()).any():
            rows = rows_named(table.body.rows[differs])
            text = f"The stated time at large disagrees with the dates in {rows}."
            table.notes.append(caution("dates_disagree", text, "data"))
        between = between.fillna(frame["dt"])
    return frame.assign(dt=between).filter([column.name for column in kind.columns])


# Tables with a row for each year or mesh size, turned to have a column for each.

_ALIASES = {
    "year": ("ano", "annee", "tahun"),
    "mesh size": ("mesh", "malla", "maille", "malha", "mata jaring"),
}


def with_a_column_each(table: Table, kind: TableKind, hints: Hints) -> Table | None:
    """None if the table has its columns already."""
    years = sum(bool(re.search(r"(18|19|20)\d\d", name)) for name in table.names)
    if kind.others not in NUMBERED or years > 1:
        return None
    # Of a corner such as 'Age/Year', the first word is what the rows are.
    names = {n: re.split(r"[\\/]", table.names[n])[0] for n in numeric_columns(table, [])}
    names = {n: name for n, name in names.items() if not re.search(r"\d", name)}
    keys = [n for n, name in names.items() if header_fit(name, kind.columns[0])]
    keys = [n for n in keys if table.roles[n] != "other"]
    other = Column(kind.others, kind.others, _ALIASES.get(kind.others, ()))
    across = [n for n, name in names.items() if header_fit(name, other) and n not in keys]
    if len(across) != 1 or len(keys) > 1:
        return None
    rows, used = (
        _pivoted(table, across[0], keys[0]) if keys else _transposed(table, across[0], kind)
    )
    check_pooling(table, used, hints.where)
    if hints.missing is None:
        table.ask_about_unknown(table.unknown(used), used)
    said = f"The table is turned to have a column for each {kind.others}, from {table.named(used)}."
    notes = [*table.notes, note("layout", said)]
    return replace(table_of(CellGrid.from_rows(rows)), decimal=table.decimal, notes=notes)


def _transposed(table: Table, across: int, kind: TableKind) -> tuple[list[list[Any]], list[int]]:
    labels = [re.sub(r"^[^\d<>]+", "", as_text(cell)) for cell in table.header]
    kept = [
        n for n, label in enumerate(labels) if n != across and type_of(label) is CellType.NUMBER
    ]
    if not kept:
        cause = f"No column is headed by {kind.columns[0].name}. See the template."
        raise Refusal(cause, code="column_missing")
    values = table.counts([across, *kept])[0].T.tolist()
    names = [kind.columns[0].name, *(labels[n] for n in kept)]
    return [[name, *row] for name, row in zip(names, values, strict=True)], [across, *kept]


def _pivoted(table: Table, across: int, key: int) -> tuple[list[list[Any]], list[int]]:
    counts = _count_column(table, [across, key])
    numbers = table.counts([across, *counts])[0]
    table.refuse_any(
        np.isnan(numbers[:, 0]), [across], "is blank. Fill it in.", code="not_a_number"
    )
    table.refuse_negative(numbers[:, 1:], counts)
    heads, places = np.unique(numbers[:, 0], return_inverse=True)
    cells, which = table.body.distinct(key)
    values = np.array([label.value for label in table.labels(cells)])
    table.refuse_any(
        np.isnan(values)[which], [key], "is not a number. Correct it.", code="not_a_number"
    )
    _, firsts, same = np.unique(values, return_index=True, return_inverse=True)
    limits.check_cells(len(firsts), len(heads))
    sums = np.zeros((len(firsts), len(heads)))
    np.add.at(sums, (same[which], places), np.nan_to_num(numbers[:, 1]) if counts else 1)
    rows = [[cells[n], *row] for n, row in zip(firsts, sums.tolist(), strict=True)]
    return [[table.header[key], *heads.tolist()], *rows], [across, key, *counts]


def _count_column(table: Table, keys: list[int]) -> list[int]:
    """None where each row is one fish."""
    rest = [n for n in numeric_columns(table, keys) if not is_serial(table, n)]
    counts = [n for n in rest if table.roles[n] == "count"]
    if not counts and lists_each_once(table, keys):
        counts = rest
    if len(counts) > 1:
        cause = f"{table.named(counts)} could each be the number of fish. Keep one, headed 'count'."
        raise Refusal(cause, code="several_counts")
    return counts
