"""ICES DATRAS exchange files: hauls (HH), lengths (HL) and aged fish (CA), each under a header."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets.checks import Floats
from fisat_widgets.data.dates import decimal_years
from fisat_widgets.data.reading.cell_grid import CellGrid
from fisat_widgets.data.reading.cells import Cell, as_text
from fisat_widgets.data.reading.headers import column_types
from fisat_widgets.data.reading.refusals import Refusal
from fisat_widgets.data.reading.table import Table
from fisat_widgets.data.reading.vocabulary import simplified
from fisat_widgets.data.reading.wording import counted
from fisat_widgets.warning import caution, note

_HAUL = ("Survey", "Year", "Quarter", "Country", "Ship", "Gear", "StNo", "HaulNo")
_SPECIES = ("ValidAphiaID", "ScientificName_WoRMS", "SpecCode")
_KEPT = (*_HAUL, *_SPECIES, "Sex", "AreaCode", "Maturity", "CatIdentifier")
# For each LngtCode: the millimetres in one unit of LngtClass, and in one class.
_CODES = {".": (1, 1), "0": (1, 5), "1": (10, 10), "2": (10, 20), "5": (10, 50)}
_OTHERS = (
    "RecordType Month Day HaulDur HaulVal DataType SpecVal SubFactor LngtCode LngtClass HLNoAtLngt "
    "PlusGr AgeRings CANoAtLngt IndWgt"
)
# Headers, whatever their case and underscores.
_NAMES = {simplified(name): name for name in (*_KEPT, *_OTHERS.split())}
# ICES's older and newer headers, each with the one that it stands for.
_OTHER_NAMES = (
    "RecordHeader:RecordType Platform:Ship StationName:StNo HaulNumber:HaulNo HaulDuration:HaulDur "
    "HaulValidity:HaulVal Valid_Aphia:ValidAphiaID AphiaID:ValidAphiaID aphia:ValidAphiaID "
    "SpeciesCode:SpecCode SpeciesValidity:SpecVal SpeciesSex:Sex IndividualSex:Sex "
    "SubsamplingFactor:SubFactor LengthCode:LngtCode LngtClas:LngtClass LengthClass:LngtClass "
    "NumberAtLength:HLNoAtLngt NoAtALK:CANoAtLngt AgePlusGroup:PlusGr Age:AgeRings "
    "IndividualAge:AgeRings IndividualWeight:IndWgt"
)
_NAMES |= {simplified(other): name for other, name in re.findall(r"(\w+):(\w+)", _OTHER_NAMES)}


def datras_lengths(grid: CellGrid) -> Table | None:
    """The HL records, raised to the whole haul. None for any other file."""
    if (fish := _records(grid, "HL", "LngtClass", "LngtCode", "HLNoAtLngt")) is None:
        return None
    hauls = _hauls(grid, fish)
    listed, factor = _numbers(fish, "HLNoAtLngt"), np.nan_to_num(_numbers(fish, "SubFactor"), nan=1)
    hours = np.where(hauls["DataType"] == "C", hauls["hours"], 1)
    lower, width, units = _classes(fish)
    labels = _labelled(lower, width)
    invalid = (hauls["HaulVal"] == "I").to_numpy() | (_texts(fish, "SpecVal") == "0")
    kept = fish.complete_rows(
        {
            "a valid haul and catch": invalid,
            "a length": np.isnan(lower),
            "a count": np.isnan(listed * hours),
        }
    )
    said = (
        "This is a DATRAS file. LngtClass is the lower limit of a class, and the fish of a haul "
        "are HLNoAtLngt × SubFactor, times HaulDur / 60 where DataType is C."
    )
    columns = {"date": hauls["date"], "LngtClass": labels, "unit": units}
    columns |= {"HLNoAtLngt": listed * hours, "SubFactor": np.where(factor > 0, factor, 1)}
    table = _table(fish, kept, columns, said)
    marks = {"date": "dates", "LngtClass": "lengths", "HLNoAtLngt": "counts"}
    marks |= {"SubFactor": "factor"} if (factor[kept] != 1).any() else {}
    return replace(table, layout="long", marks=[marks.get(name, "") for name in table.names])


def datras_aged_fish(grid: CellGrid) -> Table | None:
    """The CA records, with ages in years and mid-lengths. None for any other file."""
    if (fish := _records(grid, "CA", "LngtClass", "LngtCode", "AgeRings")) is None:
        return None
    which, days = pd.factorize(_hauls(grid, fish)["date"], use_na_sentinel=False)
    seasons = (decimal_years(pd.DatetimeIndex(days).as_unit("s")) % 1)[which]
    lower, width, units = _classes(fish)
    ages = np.where(_texts(fish, "PlusGr") == "+", np.nan, _numbers(fish, "AgeRings") + seasons)
    columns = {"age (years)": np.round(ages, 4), "length": lower + width / 2, "unit": units}
    number = "CANoAtLngt" if "CANoAtLngt" in fish.header else "HLNoAtLngt"
    columns |= {"n": np.nan_to_num(_numbers(fish, number), nan=1)}
    columns |= {"weight (g)": _numbers(fish, "IndWgt")}
    said = (
        "These are the CA records of a DATRAS file. An age is AgeRings plus the part of the year "
        "since 1 January, a length is the middle of its class, and plus groups have no age."
    )
    return _table(fish, np.ones(len(ages), bool), columns, said)


def _records(grid: CellGrid, kind: str, *needed: str) -> Table | None:
    """A file may hold several blocks of one kind, or one block that has lost its RecordType."""
    tops = (_names_in(grid, row) for row in range(min(len(grid) - 1, 8)))
    top, header = next((each for each in enumerate(tops) if _is_header(each[1])), (0, []))
    needed += ("Year", "Quarter")
    if "RecordType" not in header:
        body = grid.take(slice(top + 1, None))
        return (
            Table(list(header), body, [], [], list(grid.notes)) if {*needed} <= {*header} else None
        )
    cells, which = grid.distinct(header.index("RecordType"))
    rows = np.flatnonzero(np.array([as_text(cell).upper() == kind for cell in cells])[which])
    headers = np.flatnonzero(np.array([_name(cell) == "RecordType" for cell in cells])[which])
    if not len(rows := rows[rows > top]):
        if kind == "HH":
            return None
        cause = f"This DATRAS file has no {kind} records. Download it again with them."
        raise Refusal(cause, code="records_missing")
    own = np.unique(headers[np.searchsorted(headers, rows) - 1])
    if len(np.unique(grid.codes[own], axis=0)) > 1:
        cause = f"The {kind} records of this DATRAS file have unlike headers."
        raise Refusal(cause, code="unlike_tables")
    header = _names_in(grid, own[0])
    if lacking := [name for name in needed if name not in header]:
        cause = f"The {kind} records of this DATRAS file have no column {lacking[0]}."
        raise Refusal(cause, code="column_missing")
    return Table(list(header), grid.take(rows), [], [], list(grid.notes))


def _names_in(grid: CellGrid, row: int) -> list[str]:
    return list(map(_name, grid.take([row], slice(150)).row(0)))


def _name(header: Cell) -> str:
    return _NAMES.get(simplified(as_text(header)), as_text(header))


def _species(fish: Table) -> Any:
    """One species may come under a TSN code and a WoRMS code, which ValidAphiaID joins."""
    found = np.full(len(fish.body), "", object)
    for name in _SPECIES:
        found = np.where(found == "", _texts(fish, name), found)
    return found


def _is_header(names: list[str]) -> bool:
    return "HaulNo" in names and ("RecordType" in names or "LngtCode" in names)


def _texts(table: Table, name: str) -> Any:
    """Blank where the column or the value is missing."""
    if name not in table.header:
        return np.full(len(table.body), "", object)
    cells, which = table.body.distinct(table.header.index(name))
    texts = [as_text(cell).removesuffix(".0") for cell in cells]
    return np.array(["" if text in ("-9", "NA") else text for text in texts], object)[which]


def _numbers(table: Table, name: str) -> Floats:
    if name not in table.header:
        return np.full(len(table.body), np.nan)
    mark = "," if table.body.separator == ";" else "."
    values = replace(table, decimal=mark).counts([table.header.index(name)])[0][:, 0]
    return np.where(values < 0, np.nan, values)


def _hauls(grid: CellGrid, fish: Table) -> pd.DataFrame:
    """For each row of fish, its haul. Without one, the date is the middle of the quarter."""
    hauls = fish if "Month" in fish.header else _records(grid, "HH", "Month", "Day")
    keys = [name for name in _HAUL if name in fish.header and hauls and name in hauls.header]
    found = pd.DataFrame({name: _texts(fish, name) for name in keys}, range(len(fish.body)))
    if hauls:
        known = pd.DataFrame({name: _texts(hauls, name) for name in (*keys, "DataType", "HaulVal")})
        known["hours"] = _numbers(hauls, "HaulDur") / 60
        known["date"] = _days(*(_numbers(hauls, name) for name in ("Year", "Month", "Day")))
        found = (
            known
            if hauls is fish
            else found.merge(known.drop_duplicates(keys), how="left", on=keys)
        )
    found = found.reindex(columns=["date", "DataType", "HaulVal", "hours"])
    if (undated := found["date"].isna()).any():
        text = (
            f"{counted(undated.sum(), 'row')} without a dated haul (HH) are put in the middle of "
            "their quarter, and taken as numbers in the haul."
        )
        fish.notes.append(
            caution("hauls_missing", text, "data") if hauls else note("day_assumed", text)
        )
        middles = _days(_numbers(fish, "Year"), 3 * _numbers(fish, "Quarter") - 1, 15)
        found["date"] = found["date"].astype(object).where(~undated, middles)
    return found


def _days(year: Floats, month: Floats, day: Floats | int) -> pd.Series:
    parts = pd.DataFrame({"year": year, "month": month, "day": day})
    return pd.to_datetime(parts, errors="coerce").dt.strftime("%Y-%m-%d")


def _classes(fish: Table) -> tuple[Floats, Floats, Any]:
    """Lower limits, widths and their unit: cm, unless some fish of the species are in mm."""
    codes, lower = _texts(fish, "LngtCode"), _numbers(fish, "LngtClass")
    unknown = ~np.isin(codes, list(_CODES)) & ~np.isnan(lower)
    fish.refuse_any(
        unknown,
        [fish.header.index("LngtCode")],
        "is no length code that is known.",
        code="unknown_length_code",
    )
    which, distinct = pd.factorize(codes)
    scale, width = np.array([_CODES.get(code, (10, 10)) for code in distinct], float)[which].T
    unit = pd.Series(scale).groupby(_species(fish)).transform("min").to_numpy()
    return lower * scale / unit, width / unit, np.where(unit == 1, "mm", "cm")


def _labelled(lower: Floats, width: Floats) -> Any:
    which, pairs = pd.factorize(np.nan_to_num(lower) + 1j * width)
    return np.array([f"{at.real:g}≤L<{at.real + at.imag:g}" for at in pairs], object)[which]


def _table(fish: Table, kept: Any, columns: Mapping[str, Any], said: str) -> Table:
    """With the file's own columns too, to choose rows by."""
    own = {name: _texts(fish, name) for name in _KEPT if name in fish.header}
    if "ValidAphiaID" in own:
        own["ValidAphiaID"] = _species(fish)
    frame = pd.DataFrame({**own, **columns})[kept].reset_index(drop=True)
    frame = frame.loc[:, frame.ne("").any()]
    body = CellGrid.from_frame(frame)
    header, body = body.row(0), body.take(slice(1, None))
    sources = [fish.header.index(name) if name in fish.header else None for name in header]
    places = np.array([-1 if n is None else fish.body.columns[n] for n in sources])
    body = replace(body, rows=fish.body.rows[kept], columns=places)
    roles = dict.fromkeys((*_KEPT, "SubFactor"), "part") | {"Sex": "sex", "Year": "year"}
    roles |= dict.fromkeys(("Survey", "Ship", "Gear", "Country"), "place") | {"Quarter": "quarter"}
    roles |= dict.fromkeys(_SPECIES, "species")
    notes = [note("layout", said), *fish.notes]
    types = column_types(body, skip=0)
    return Table(header, body, types, [], notes, known_roles=roles, other_names=_NAMES)
