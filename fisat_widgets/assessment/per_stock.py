"""Giving each of many stocks its own species, local values, gear and temperature."""

from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

import pandas as pd

from fisat_widgets.data.kinds import Column, TableKind
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.life_history.lookup import life_history
from fisat_widgets.methods.life_history.traits import LENGTHS

Values = Mapping[str, Any]

_TRAITS = {
    "linf": ("L∞", "Loo", "L inf"),
    "k": (),
    "m": (),
    "m_over_k": ("M/K",),
    "lm": ("Lm50", "Lmat"),
    "tmax": ("oldest age",),
    "linf_male": ("L∞ of males", "L∞ male"),
    "lm95": (),
}
LOCAL = (*_TRAITS, "family", "source", "length_type")
_TEXTS = ("species", "family", "source", "gear", "length_type")
_KIND = TableKind(
    "per_stock",
    "Values for each stock",
    (
        Column("stock", "the stock's name or file", ("name", "file"), holds="text"),
        *(Column(name, f"its {name}", holds="text", required=False) for name in _TEXTS),
        *(
            Column(name, f"its {name}", aliases, required=False, signed=False)
            for trait, others in _TRAITS.items()
            for name, aliases in ((trait, others), (f"{trait}_cv", ()))
        ),
        Column("temperature", "that of its water, in °C", required=False),
    ),
    "stock,species,lm,lm_cv,gear\ngoatfish,Upeneus moluccensis,11.2,0.05,flat\n",
)


def values_by_stock(per_stock: Any, stocks: Mapping[str, Any]) -> dict[str, Values]:
    """The values of each stock that has any. A row may name a stock by its file."""
    rows = per_stock if isinstance(per_stock, Mapping) else _rows(per_stock)
    found: dict[str, Values] = {}
    for given, values in rows.items():
        names = [given] if given in stocks else [n for n in stocks if _matches(given, n)]
        if not names:
            raise InputError(
                f"There are values for {given!r}, but no such stock. The stocks are: "
                f"{', '.join(stocks)}.",
                code="no_such_stock",
            )
        found |= dict.fromkeys(names, values)
    return found


def _matches(given: Any, name: str) -> bool:
    forms = name, PurePath(name).name, PurePath(name).stem
    return str(given).strip().casefold() in (each.casefold() for each in forms)


def _rows(source: Any) -> dict[str, Values]:
    from fisat_widgets.data.reading.tables import read_table
    from fisat_widgets.data.reading.vocabulary import length_type_in

    frame = read_table(source, _KIND)
    if len(twice := frame["stock"][frame["stock"].duplicated()]):
        raise InputError(f"The table has two rows for the stock {twice.iloc[0]!r}. Keep one.")
    rows: dict[str, Values] = {}
    for record in frame.to_dict("records"):
        row = {name: each for name, each in record.items() if pd.notna(each) and each != ""}
        for trait in _TRAITS:
            if (cv := row.pop(f"{trait}_cv", None)) is not None and trait in row:
                row[trait] = row[trait], cv
        if "length_type" in row:
            row["length_type"] = (
                length_type_in(f"{row['length_type']} length") or row["length_type"]
            )
        rows[row.pop("stock", "")] = row
    return rows


def options_for(data: LengthFrequency, options: Values, own: Values) -> Values:
    """A stock's own values go before the common options. Its lengths are in its own unit."""
    given = {**options, **{name: each for name, each in own.items() if name not in LOCAL}}
    local = {name: each for name, each in own.items() if name in LOCAL}
    if local.keys().isdisjoint(LENGTHS):
        local.pop("length_type", None)
    if "species" in own:
        given["history"] = own.get("history")
    if local and (history := given.get("history")):
        local.pop("family", None)
        given["history"] = history.given(unit=data.unit, **local)
    elif local:
        given["history"] = life_history(given.pop("species", None), unit=data.unit, **local)
    return given
