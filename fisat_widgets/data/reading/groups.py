"""Which rows are read: those of a species, sex or site, each fish once, and none that is bad."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from fisat_widgets.data.reading import limits
from fisat_widgets.data.reading.cell_grid import Indices
from fisat_widgets.data.reading.cells import CellType, as_cell, as_text, parse_number
from fisat_widgets.data.reading.dates import dates_in
from fisat_widgets.data.reading.refusals import Advice, AmbiguousInput, Refusal
from fisat_widgets.data.reading.table import Table
from fisat_widgets.data.reading.vocabulary import LENGTH_WORDS, unit_in, word_set, words
from fisat_widgets.data.reading.wording import counted, listing, quoted, rows_named
from fisat_widgets.data.units import CENTIMETRES_IN
from fisat_widgets.warning import caution, note

Read = TypeVar("Read")

BLANK = "(blank)"
_MOST_LISTED = 200
_OF_ONE_FISH = word_set("id tag no fish specimen individual otolith pez poisson ikan")
_LATIN_NAME = re.compile(r"[A-Z][a-z]*\.?[ _][a-z]{2,}(us|is|a|um|ae|i|es|ps|er|x|ns|os|o|or)")
_NAME_HEADERS = ("fish", "name", "nombre", "nom", "nome", "nama", "pez", "poisson", "peixe")
_NEVER_POOLED = {
    "species": "species",
    "unit": "units",
    "length type": "kinds of length",
    "group": "groups",
}


def _key(value: Any) -> str:
    text = as_text(as_cell(value))
    return " ".join(re.sub(r"(?<=\d)\.0$", "", text).casefold().rstrip(".").split()) or BLANK


def groups_in(table: Table, column: int) -> tuple[list[str], Indices]:
    """The values of a column, whatever their case and spacing, and the one that each row has."""
    cells, which = table.body.distinct(column)
    numbers, _ = pd.factorize(np.array([_key(cell) for cell in cells], object))
    firsts = np.unique(numbers, return_index=True)[1]
    return [as_text(cells[n]) or BLANK for n in firsts], numbers[which]


def filtered(table: Table, where: Mapping[Any, Any] | None) -> Table:
    """The rows whose cells have the value, or one of the list of values, given for each column."""
    if where is not None and not isinstance(where, Mapping):
        cause = "Map columns to values, such as {'sex': 'F'}."
        raise Refusal(cause, code="bad_hint", about="where")
    for name, wanted in (where or {}).items():
        column = table.find(name, "where")
        values, which = groups_in(table, column)
        numbers = {_key(value): n for n, value in enumerate(values)}
        if (same := _joined(table, column)) != column:
            firsts = np.unique(which, return_index=True)[1]
            column, (values, which) = same, groups_in(table, same)
            numbers = dict(zip(numbers, which[firsts], strict=True))
            numbers |= {_key(value): n for n, value in enumerate(values)}
        asked = list(wanted) if pd.api.types.is_list_like(wanted) else [wanted]
        for value in asked or [asked]:
            if _key(value) not in numbers:
                cause = (
                    f"No row has {value!r} under {table.named([column])}, which holds "
                    f"{listing(map(quoted, values), most=20)}."
                )
                raise Refusal(cause, code="no_such_value", about="where")
        kept = np.isin(which, picked := [numbers[_key(value)] for value in asked])
        chosen = dict.fromkeys(values[n] for n in picked)
        if not kept.all():
            _check_filled_down(table, column, values, which)
        table = table.take(kept)
        table.note(
            "rows_chosen",
            f"Only rows where {table.named([column])} is {listing(chosen, 'or')} are read: "
            f"{kept.sum():,} of {counted(len(kept), 'row')}.",
        )
    return table


def _joined(table: Table, column: int) -> int:
    """DATRAS lists one species under several codes, which one other column joins."""
    is_code = table.names[column] == "SpecCode" and "ValidAphiaID" in table.names
    return table.names.index("ValidAphiaID") if is_code else column


def _check_filled_down(table: Table, column: int, values: list[str], which: Indices) -> None:
    """A name written once for a block of rows would leave all but its first row behind."""
    blank = which == (values.index(BLANK) if BLANK in values else -1)
    if blank.mean() > 0.7 and not blank[0] and blank[1:][~blank[:-1]].all():
        raise Refusal(
            f"{table.named([column])} is blank in {counted(blank.sum(), 'row')}, as if each value "
            "were written once for the rows below it. Fill it down in the spreadsheet.",
            code="not_filled_down",
        )


def filled_down(table: Table, columns: list[int]) -> Table:
    """Merged cells, and a date or a name written once for a sample, leave blanks below them."""
    for column in columns:
        blank = table.body.codes[:, column] == 0
        if not blank[0] and blank.mean() >= 0.5 and blank[1:][~blank[:-1]].mean() >= 0.7:
            codes = table.body.codes.copy()
            above = np.maximum.accumulate(np.where(blank, 0, np.arange(len(codes))))
            codes[:, column] = codes[above, column]
            said = f"Each blank under {table.named([column])} takes the value above it."
            table = replace(
                table,
                body=replace(table.body, codes=codes),
                notes=[*table.notes, note("filled_down", said)],
            )
    return table


def check_pooling(table: Table, used: Collection[int], where: Mapping[Any, Any] | None) -> None:
    """Refuse to pool species or units unasked, and note what else is pooled."""
    settled = {table.find(name, "where") for name in where or {}}
    settled |= {
        n for each in settled if table.roles[each] == "species" for n in table.having("species")
    }
    settled |= set(used)
    pooled, is_weighed = [], any(table.roles[n] == "weight" for n in used)
    for column, role in enumerate(table.roles):
        if column in settled or role in ("part", "stamp"):
            continue
        is_label = table.types[column] is CellType.WORD or role in ("sex", "place")
        # Numbers label groups only if they are few, as those of fleets are.
        most = 200 if is_label else min(10, len(table.body) / 2) * (role in ("", "other"))
        if role not in _NEVER_POOLED and len(pd.unique(table.body.codes[:, column])) > most:
            continue
        values = groups_in(table, column)[0]
        named = [value for value in values if value != BLANK]
        if role == "unit" and not is_weighed and _is_of_other_things(table.names[column], named):
            continue
        is_name = table.names[column].lower() in _NAME_HEADERS and len(named) < len(table.body)
        if is_name or (not role and all(map(_LATIN_NAME.fullmatch, named))):
            role = "species"
        elif role in ("sex", "place") and "total" in map(str.lower, named):
            role = "group"  # in marked cells, which keep their rows of totals
        if len(named) > 1 and role in _NEVER_POOLED:
            raise _which_group(table, column, values, role, dict(where or {}))
        if len(named) > 1:
            pooled.append(f"{table.named([column])} ({listing(named, most=4)})")
    if pooled:
        table.note("pooled", f"Rows are pooled over {listing(pooled)}.")


def _is_of_other_things(header: str, units: list[str]) -> bool:
    """Whether a column of units is that of the weights or the catch, and not of the lengths."""
    is_length = {*map(unit_in, units)} & {*CENTIMETRES_IN} or "code" in header.lower()
    return not (is_length or LENGTH_WORDS.intersection(words(header)))


def _which_group(
    table: Table, column: int, values: list[str], role: str, where: dict[Any, Any]
) -> AmbiguousInput:
    name = table.names[column]
    held = "" if role != "group" else f" ({listing(values, most=4)})"
    choices: dict[str, Any] = {value: {**where, name: value} for value in values}
    if role in ("species", "group"):
        choices["all of them, pooled"] = {**where, name: values}
    return AmbiguousInput(
        f"{table.named([column])} holds {len(values):,} {_NEVER_POOLED[role]}{held}, which are not "
        "pooled unasked. Which is to be read?",
        "where",
        choices,
    )


def split(table: Table, column: int) -> Iterator[tuple[str, Table]]:
    values, which = groups_in(table, column := _joined(table, column))
    if len(values) > limits.SAMPLES:
        cause = f"{table.named([column])} has {len(values):,} values, too many to split by."
        raise Refusal(cause, code="too_many_groups", about="by")
    _check_filled_down(table, column, values, which)
    rows = np.split(np.argsort(which, kind="stable"), np.cumsum(np.bincount(which))[:-1])
    for value, own in zip(values, rows, strict=True):
        part = table.take(own)
        part.note("rows_chosen", f"Only rows where {table.named([column])} is {value} are read.")
        yield value, part


def each_fish_once(table: Table, used: list[int]) -> Table:
    """A table of growth rings repeats a fish, with its label, age and length, for each ring."""
    for column in (n for n in range(len(table.names)) if n not in used):
        if (is_again := _fish_listed_again(table, column, used)).mean() >= 0.2:
            table, name = table.take(~is_again), table.named([column])
            text = f"Going by {name}, fish are listed again for each ring. Each counts once."
            table.notes.append(caution("fish_repeated", text, "data"))
            break
    return table


def _fish_listed_again(table: Table, column: int, used: list[int]) -> Any:
    """The rows that repeat a fish, if the column labels the fish or counts the rings of each."""
    codes, ages = table.body.codes, [n for n in table.having("age") if n != column]
    is_label = table.roles[column] in ("", "place", "count") and codes[:, column].all()
    if is_label and _OF_ONE_FISH & {*words(table.names[column])}:
        is_again = pd.Series(codes[:, column]).duplicated().to_numpy()
        return is_again & (pd.DataFrame(codes[:, [column, *used]]).duplicated() == is_again).all()
    if not ages or table.types[column] is not CellType.NUMBER:
        return np.False_
    cells, which = table.body.distinct(column)
    rings, own = np.array([parse_number(cell)[0] for cell in cells])[which], codes[:, used + ages]
    is_again = np.append(False, (np.diff(rings) == 1) & (own[1:] == own[:-1]).all(axis=1))
    return is_again & (is_again == (rings > rings.min())).all()


def without_bad_rows(table: Table, read: Callable[[Table], Read], skip: bool) -> Read:
    """Reads the table. Rows that are refused are left out and listed, or else that is offered."""
    notes = list(table.notes)
    try:
        return read(table)
    except Refusal as refusal:
        bad = refusal.rows
        if len(bad) != len(table.body) or bad.mean() > 0.5:  # then the fault is not in the rows
            raise
        alone = np.flatnonzero(bad & (np.count_nonzero(table.body.codes, axis=1) == 1))
        if dates_in(list(map(table.body.line, alone[:_MOST_LISTED]))):  # it dates the rows below
            raise
        if not skip:
            offer = "Or give {skip_bad_rows}, to leave out such rows and list them."
            refusal.advice.insert(0, Advice(offer, skip_bad_rows=True))
            raise
        rows = rows_named(table.body.rows[bad], most=_MOST_LISTED)
        text = f"Left out for a bad cell: {counted(bad.sum(), 'row')} ({rows}). {refusal.cause}"
    notes.append(caution("left_out_bad_rows", text, "data"))
    return without_bad_rows(replace(table.take(~bad), notes=notes), read, skip)
