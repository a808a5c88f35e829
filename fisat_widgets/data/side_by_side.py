"""Landings or catch rates with a column for each fleet, turned into a row for each."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from fisat_widgets.data.kinds import Column, TableKind
from fisat_widgets.data.reading.columns import is_serial, numeric_columns
from fisat_widgets.data.reading.refusals import AmbiguousInput, Refusal
from fisat_widgets.data.reading.table import Table
from fisat_widgets.data.reading.table_columns import header_fit
from fisat_widgets.data.reading.vocabulary import is_summary

_BRACKETS = r"[(\[][^)\]]*[)\]]"
Reader = Callable[[TableKind, Any, Table], pd.DataFrame]


def in_rows(read: Reader, kind: TableKind, columns: Any, table: Table) -> pd.DataFrame:
    """`read` makes a frame of one kind. `columns` may list several headers for the one amount."""
    if not kind.spread or not isinstance(columns or {}, Mapping):
        return read(kind, columns, table)
    amount, label = (next(each for each in kind.columns if each.name == n) for n in kind.spread)
    given = dict(columns or {})
    if amount.name not in given:
        _ask(table, kind, given)
    if not isinstance(given.get(amount.name), list | tuple):
        return read(kind, columns, table)
    headers = given.pop(amount.name)
    given.pop(label.name, None)
    if len({tuple(re.findall(_BRACKETS, header)) for header in headers}) > 1:
        text = f"These columns are not in one unit: {', '.join(map(repr, headers))}. Keep one unit."
        raise Refusal(text, code="mixed_units")
    own = {f"{amount.name} {place}": header for place, header in enumerate(headers)}
    labels = (each for each in kind.columns if each.required or each.holds == "text")
    others = [each for each in labels if each not in (amount, label)]
    parts = [replace(amount, name=name, aliases=(), required=False) for name in own]
    wide = read(replace(kind, columns=(*others, *parts)), given | own, table)
    frame = wide.rename(columns=dict(zip(own, _names(headers, amount), strict=True))).melt(
        [name for name in wide if name not in own], var_name=label.name, value_name=amount.name
    )
    frame = frame.dropna(subset=amount.name).reset_index(drop=True)
    frame = frame[[each.name for each in kind.columns if each.name in frame]]
    frame.attrs = wide.attrs | {"units": {}, "incomplete_rows": ()}
    return frame


def _ask(table: Table, kind: TableKind, given: dict[str, Any]) -> None:
    """Unless one header is simply the amount's name, or only one column can be meant."""
    (amount, label), numeric = kind.spread, numeric_columns(table, [])
    fits = pd.DataFrame(
        {c.name: [header_fit(name, c) for name in table.names] for c in kind.columns}
    )
    is_named = fits > 100
    is_other = is_named.drop(columns=amount).any(axis=1)
    for each in (c.name for c in kind.columns if c.holds == "number"):
        is_other |= fits[each] > fits[amount]
    found = [n for n in numeric if not (is_other[n] or is_serial(table, n))]
    found = [n for n in found if len(found) == 1 or not is_summary(table.names[n])]
    if is_named[amount].sum() == 1 or not found or (len(found) == 1 and fits[amount][found[0]]):
        return
    headers = [table.names[n] for n in found]
    choices: dict[str, Any] = {header: header for header in headers}
    if not is_named[label].any():
        given = {label: None} | given
        if len(headers) > 1:
            choices = {f"All of them: each is of one {label}": headers} | choices
    if amount == "catch":
        choices["None of them"] = None
    raise AmbiguousInput(
        f"Which column holds the {amount}: {', '.join(map(repr, headers))}?",
        "columns",
        {text: given | {amount: each} for text, each in choices.items()},
    )


def _names(headers: list[str], amount: Column) -> list[str]:
    """Without their unit, and without a word for the amount, such as "catch"."""
    words = (re.split(r"[\s_]+", re.sub(_BRACKETS, "", header).strip()) for header in headers)
    names = [" ".join(w for w in each if len(w) < 2 or not header_fit(w, amount)) for each in words]
    return names if all(names) and len(set(names)) == len(names) else list(headers)
