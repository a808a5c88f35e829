"""A table whose counts, lengths and dates the user has marked."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fisat_widgets.data.reading.blocks import are_alike, read_together
from fisat_widgets.data.reading.cell_grid import Area, CellGrid, area_text
from fisat_widgets.data.reading.cells import (
    Cell,
    CellType,
    as_text,
    date_within,
    filled_right,
    type_of,
    written_date,
)
from fisat_widgets.data.reading.headers import column_types, without_summaries
from fisat_widgets.data.reading.hints import GIVE_DATES
from fisat_widgets.data.reading.layouts import with_plain_headers
from fisat_widgets.data.reading.refusals import Refusal
from fisat_widgets.data.reading.sheets import doubt_about_columns, in_english, titles_above
from fisat_widgets.data.reading.table import Table
from fisat_widgets.data.reading.wording import quoted

# The positions in the grid of a mark's rows, and of its columns.
Place = tuple[Any, Any]


def marked_table(grid: CellGrid, areas: Mapping[str, Area], has_dates: bool) -> Table | None:
    """The layout follows from where the marks lie. has_dates: they are given some other way.

    With as many ranges in each mark, the first ranges may be one table, the second another.
    """
    if len(sizes := {len(area.boxes) for area in areas.values()}) == 1 and max(sizes) > 1:
        boxes = zip(*(area.boxes for area in areas.values()), strict=True)
        each = [{mark: Area((box,)) for mark, box in zip(areas, own, strict=True)} for own in boxes]
        parts = [part for own in each if (part := _one_table(grid, own, has_dates))]
        if len(parts) > 1 and all(part.header_rows for part in parts):
            if not are_alike(parts):
                raise Refusal(
                    "The marked tables have other columns. Mark one of them.",
                    code="unlike_tables",
                    about="cells",
                )
            return read_together(parts, [area_text(p.body.rows, p.body.columns[:1]) for p in parts])
    return _one_table(grid, areas, has_dates)


def _one_table(grid: CellGrid, areas: Mapping[str, Area], has_dates: bool) -> Table | None:
    places = {
        mark: (
            np.flatnonzero(area.has_rows(grid.rows)),
            np.flatnonzero(area.has_columns(grid.columns)),
        )
        for mark, area in areas.items()
    }
    if not all(len(each) for place in places.values() for each in place):
        return None
    grid = in_english(grid)
    block = places.get("counts", places["lengths"])
    across = {mark: place for mark, place in places.items() if _heads(place, block, mark)}
    beside = {mark: place for mark, place in places.items() if mark not in across}
    headings = [row for rows, _ in across.values() for row in rows]
    if any((np.diff(rows) > 1).any() for rows, _ in across.values()):
        raise Refusal(
            "For several tables, give each mark one range for each table.",
            code="marks_of_several_tables",
            about="cells",
        )
    layout = _layout(places, across)
    rows = _records(grid, block, across, beside)
    marks = [""] * len(grid.columns)
    for mark, (_, columns) in beside.items():
        if any(marks[n] for n in columns):
            raise Refusal(
                "One column is marked as two things. Mark each apart.",
                code="marked_twice",
                about="cells",
            )
        for n in columns:
            marks[n] = "counts" if mark == "lengths" and layout in ("columns", "rows") else mark
    top = min([rows[0] - 1, *headings])
    header = _header(grid, block[1], across, rows[0])
    if layout == "columns" and not has_dates:  # fish under a merged date are one sample
        header = [cell if header[n - 1 : n] != [cell] else "" for n, cell in enumerate(header)]
    body = grid.take(rows)
    types = column_types(body, skip=0)
    kept = [n for n, mark in enumerate(marks) if mark or not across or types[n] is CellType.WORD]
    header, marks = [header[n] for n in kept], [marks[n] for n in kept]
    body, types = body.take(columns=kept), [types[n] for n in kept]
    notes = [*grid.notes, *doubt_about_columns(body.take(columns=np.array(marks) != ""))]
    body = without_summaries(body, header, types, notes)
    table = Table(
        header,
        body,
        types,
        [],
        notes,
        layout=layout,
        marks=marks,
        header_rows=grid.rows[headings].tolist(),
    )
    table = table.under(titles_above(grid, max(int(top), 0)))
    return with_plain_headers(table) if layout == "wide" and not has_dates else table


def _heads(place: Place, block: Place, mark: str) -> bool:
    """Whether a mark lies above or below the block, so that it labels the columns."""
    rows, columns = place
    if place is block or len(rows) > 3 or np.isin(block[0], rows).all():
        return False
    is_one_date = mark == "dates" and len(rows) == len(columns) == 1
    return is_one_date or bool(np.isin(columns, block[1]).any())


def _layout(places: Mapping[str, Place], across: Mapping[str, Place]) -> str:
    if "counts" not in places:
        return "columns" if across else "rows" if len(places["lengths"][1]) > 1 else "fish"
    if "lengths" in across:
        return "transposed"
    if len(places["lengths"][1]) > 2:
        raise Refusal(
            "Mark one column of lengths beside the counts, or a row above them.",
            code="lengths_marked_too_wide",
            about="cells",
        )
    return "long" if "dates" in places and not across else "wide"


def _records(
    grid: CellGrid, block: Place, across: Mapping[str, Place], beside: Mapping[str, Place]
) -> Any:
    """Whole columns may be marked, with their titles and headers."""
    rows = block[0]
    for heading, _ in across.values():
        rows = rows[rows > heading[-1]] if heading[0] < rows[-1] else rows[rows < heading[0]]
    columns = [n for _, own in beside.values() for n in own[:1]]
    for start, row in enumerate(rows[:60]):
        types = [type_of(cell) for cell in grid.take([row], columns).row(0)]
        is_record = types[list(beside).index("lengths" if "lengths" in beside else "counts")]
        if is_record is not CellType.WORD and any(cell_type.is_value for cell_type in types):
            return rows[start:]
    raise Refusal("The marked cells hold no numbers.", code="no_numbers", about="cells")


def _header(grid: CellGrid, columns: Any, across: Mapping[str, Place], first: int) -> list[Cell]:
    above = [grid.row(row) for row in range(max(first - 2, 0), first)] or [[""] * len(grid.columns)]
    header = [low or up for up, low in zip(above[0], above[-1], strict=True)]
    labels: list[Cell] = [header[n] for n in columns]
    if "lengths" in across:
        if "dates" in across:
            raise Refusal(
                "With the lengths in a row, mark the dates in a column.",
                code="dates_marked_across",
                about="cells",
            )
        labels = _joined(grid, across["lengths"], columns)
    elif "dates" in across:
        labels = _joined(grid, across["dates"], columns)
        labels = [_date_in(label) for label in labels]
        has_subheads = first - 1 not in across["dates"][0]
        if len(set(labels)) < len(labels) and has_subheads and len(set(above[-1])) > 2:
            pairs = zip(labels, (above[-1][n] for n in columns), strict=True)
            labels = [
                f"{as_text(day)} ({as_text(subhead)})" if day and subhead else day
                for day, subhead in pairs
            ]
    for n, label in zip(columns, labels, strict=True):
        header[n] = label
    return header


def _date_in(cell: Cell) -> Cell:
    day = cell if cell == "" or written_date(cell) else date_within(as_text(cell))[0]
    if day == "" != cell:
        raise Refusal(
            f"{quoted(as_text(cell))} is not a date. Mark other cells.",
            GIVE_DATES,
            code="not_a_date",
            about="cells",
        )
    return day


def _joined(grid: CellGrid, place: Place, columns: Any) -> list[Cell]:
    """The label of each column, from one cell, one row, or rows such as year and month."""
    rows = []
    for row in map(grid.row, place[0][:3]):
        own = [row[n] if n in place[1] else "" for n in columns]
        if len(place[1]) == 1:
            own = [row[place[1][0]]] * len(columns)
        filled = [n for n, cell in enumerate(own) if cell != ""]
        is_merged = len(set(np.diff([*filled, len(own)]))) == 1 or len(place[0]) > 1
        if is_merged and filled and written_date(own[filled[0]]):
            own = filled_right(own)
        rows.append(own)
    if len(rows) == 1:
        return rows[0]
    return [
        "-".join(as_text(cell) for cell in cells if cell != "") for cells in zip(*rows, strict=True)
    ]
