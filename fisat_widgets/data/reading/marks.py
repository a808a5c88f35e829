"""A table whose counts, lengths and dates the user has marked.

Every number and date comes from a marked cell. The cells around them only name things: the unit,
the type of length, a species to choose by, and the year of months that have none.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fisat_widgets.data.reading.cell_grid import NO_END, Area, CellGrid, Indices
from fisat_widgets.data.reading.cells import (
    WITHOUT_YEAR,
    Cell,
    CellType,
    as_text,
    date_within,
    type_of,
    written_date,
)
from fisat_widgets.data.reading.headers import column_types, summaries
from fisat_widgets.data.reading.refusals import Refusal
from fisat_widgets.data.reading.sheets import doubt_about_columns, in_english, titles_above
from fisat_widgets.data.reading.table import Table, rough_numbers
from fisat_widgets.data.reading.wording import column_letters, listing
from fisat_widgets.warning import GradedWarning, note

_FISH = "counts"
# Its mark, its label, and a number.
_Column = tuple[str, Cell, int]


class _Block(NamedTuple):
    """Rows of the grid, and their columns: by mark and label, and which of those alike each is."""

    rows: Indices
    columns: dict[_Column, int]


def marked_table(grid: CellGrid, areas: Mapping[str, Area]) -> Table | None:
    """Each range of fish takes the lengths and dates that are marked nearest to it."""
    grid, of_fish = in_english(grid), "counts" if "counts" in areas else "lengths"
    labels = {mark: area.covers(grid) for mark, area in areas.items()}
    is_marked, fish = np.any(list(labels.values()), axis=0), labels.pop(of_fish)
    own = replace(grid, codes=grid.codes * is_marked)
    across = [mark for mark in labels if _heads(own, areas[mark], fish)]
    if not all(own.codes[mask].any() for mask in (fish, *labels.values())):
        return None
    if len(across) > 1:
        raise _refusal("Mark the dates or the lengths in a column.", "dates_marked_across")
    if np.max(sum((labels[mark] for mark in labels if mark not in across), fish.astype("i1"))) > 1:
        raise _refusal("A cell is marked as two things. Mark each apart.", "marked_twice")
    heads = labels.pop(across[0]) & (own.codes != 0) if across else np.zeros_like(fish)
    if "dates" in labels and not across:  # perhaps years beside the rows, and months above them
        heads = labels["dates"] & (own.codes != 0) & ~fish.any(axis=1)[:, None] & fish.any(axis=0)
        across = ["dates"] * bool(heads.any())
    blocks, left = list[_Block](), (fish := fish & ~heads).copy()
    for box in areas[of_fish].boxes:
        cells = left & Area((box,)).covers(grid)
        left &= ~cells
        for rows, columns in _bands(own, cells, fish, heads, labels, box[1] == NO_END):
            named = _beside(labels, fish, rows, columns)
            headers = _above(own, heads, fish, rows, columns, across == ["dates"], of_fish)
            named += [(_FISH, *each) for each in zip(headers, columns.tolist(), strict=True)]
            blocks.append(_Block(rows, _numbered(named)))
    if not blocks:
        raise _refusal("The marked cells hold no numbers.", "no_numbers")
    width = len({key for block in blocks for key in block.columns if key[0] == _FISH})
    if of_fish == "lengths":
        layout = "columns" if across else "rows" if width > 1 else "fish"
    else:
        is_long = not across and ("dates" in labels or width == 1)
        layout = "transposed" if across == ["lengths"] else "long" if is_long else "wide"
    return _table(grid, own, blocks, layout)


def _refusal(cause: str, code: str) -> Refusal:
    return Refusal(cause, code=code, about="cells")


def _numbered(named: list[_Column]) -> dict[_Column, int]:
    times, columns = Counter[tuple[str, Cell]](), {}
    for mark, label, column in named:
        times[mark, label] += 1
        columns[mark, label, times[mark, label]] = column
    return columns


def _heads(grid: CellGrid, area: Area, fish: Any) -> bool:
    """Whether labels lie above or below the fish, and not beside their rows."""
    cells = area.covers(grid) & (grid.codes != 0)
    has_fish = (fish & (grid.codes != 0) & ~cells).any(axis=1)[cells.any(axis=1)]
    is_tall = any(bottom - top > right - left for top, bottom, left, right in area.boxes)
    is_apart = has_fish.all() and not fish[:, cells.any(axis=0)].any()
    return not (is_apart or (is_tall and (has_fish.any() or (cells & fish).any())))


def _bands(
    grid: CellGrid, cells: Any, fish: Any, heads: Any, beside: dict[str, Any], is_whole: bool
) -> Iterator[tuple[Indices, Indices]]:
    """The rows and columns of a range, cut at each label within it, and without its header."""
    columns, filled = np.flatnonzero(cells.any(axis=0)), cells | beside.get("lengths", False)
    rows = np.flatnonzero(cells.any(axis=1) & (filled & (grid.codes != 0)).any(axis=1))
    is_over = heads[:, columns].any(axis=1)
    is_before = heads[:, : columns[:1].sum()].any(axis=1) & ~(fish & (grid.codes != 0)).any(axis=1)
    cuts = np.flatnonzero(is_over | is_before)
    rows = np.setdiff1d(rows, cuts)
    bands = np.split(rows, np.flatnonzero(np.diff(np.searchsorted(cuts, rows))) + 1)
    has_titles = is_whole and len(bands) > 1 and bands[0][0] < cuts[0]
    for band in bands[int(has_titles) :]:
        for start, row in enumerate(band[:60]):
            if CellType.NUMBER in map(type_of, grid.take([row], filled[row]).row(0)):
                yield band[start:], columns
                break


def _nearest(labels: Indices, fish: Indices, first: int) -> Any:
    """On one axis, the labels next before a range; or next after it, if labels follow the fish."""
    follow = labels[0] > fish[0] and labels[-1] > fish[-1]
    side = labels[labels > first] if follow else labels[labels < first]
    runs = np.searchsorted(fish, side)
    return side[runs == runs[0 if follow else -1]] if len(side) else side


def _beside(labels: dict[str, Any], fish: Any, rows: Indices, columns: Indices) -> list[_Column]:
    found, filled = list[_Column](), np.flatnonzero(fish[rows].any(axis=0))
    for mark, cells in labels.items():
        places = np.flatnonzero(cells[rows].any(axis=0))
        if len(places) > 1 and len(filled) > len(columns):
            places = _nearest(places, filled, columns[0])
        if not 0 < len(places) <= (2 if mark == "lengths" else 3):
            cause = f"Mark a column of {mark} beside each range of fish, or a row above it."
            raise _refusal(cause, f"{mark}_marked_too_wide" if len(places) else "label_not_marked")
        found += [(mark, "", place) for place in places.tolist()]
    return found


def _above(
    grid: CellGrid, heads: Any, fish: Any, rows: Indices, columns: Indices, are_dates: bool, of: str
) -> list[Cell]:
    """The label of each column, from one cell, one row, or rows such as year and month."""
    if not heads.any():
        return [""] * len(columns)
    others = np.flatnonzero(fish[rows].any(axis=0))
    near = slice(others[others < columns[0]].max(initial=-1) + 1, columns[-1] + 1)
    lines = np.flatnonzero((heads[:, near] if heads[:, near].any() else heads).any(axis=1))
    filled = np.flatnonzero((fish & (grid.codes != 0))[:, near].any(axis=1))
    parts = []
    for last in _nearest(lines, np.union1d(np.setdiff1d(filled, lines), rows), rows[0])[-1:]:
        first = max(last - 2, filled[filled < last].max(initial=-1) + 1)
        for line in (n for n in range(first, last + 1) if heads[n].any()):
            # Years may stand over any number of months, and a date over any number of fish.
            is_free = of == "lengths" or line < last
            taken = _merged(np.flatnonzero(heads[line]), others, is_free) if are_dates else others
            parts.append(grid.take([line], taken[np.isin(others, columns)]).row(0))
    joined = [_joined(cells, are_dates) for cells in zip(*parts, strict=True)]
    return joined or [""] * len(columns)


def _merged(dates: Indices, columns: Indices, is_free: bool) -> Indices:
    """Where each column finds its date. Unless `is_free`, each date spans as many as the rest."""
    owners = np.searchsorted(dates, columns, "right") - 1 if len(dates) > 1 else 0 * columns
    is_first = np.diff(owners, prepend=-1) > 0
    is_even = is_free or len(set(Counter(owners).values())) == 1
    return np.where((owners >= 0) & (is_first | is_even), dates[owners], columns)


def _joined(cells: tuple[Cell, ...], are_dates: bool) -> Cell:
    """A whole date needs no other row, and a word such as 'males' is no part of a label."""
    for cell in cells[::-1] if are_dates else ():
        if (own := written_date(cell)) and len(own.fields) > 1 and own.form not in WITHOUT_YEAR:
            return cell
    parts = [cell for cell in cells if type_of(cell) is not CellType.WORD] or cells[-1:]
    text = "-".join(map(as_text, parts)) if "" not in parts[-1:] else ""
    return text if written_date(text) or not are_dates else date_within(text)[0] or text


def _stacked(grid: CellGrid, blocks: list[_Block]) -> tuple[CellGrid, list[_Column]]:
    """The blocks one below another, and the key of each column."""
    places = {key: place for block in blocks[::-1] for key, place in block.columns.items()}
    keys = list(dict.fromkeys(key for block in blocks for key in block.columns))
    slots, parts = {key: n for n, key in enumerate(keys)}, []
    for rows, columns in blocks:
        parts.append(np.zeros((len(rows), len(keys)), np.int32))
        parts[-1][:, [slots[key] for key in columns]] = grid.codes[rows][:, list(columns.values())]
    rows = np.concatenate([block.rows for block in blocks])
    return replace(grid.take(rows, [places[key] for key in keys]), codes=np.vstack(parts)), keys


def _table(grid: CellGrid, own: CellGrid, blocks: list[_Block], layout: str) -> Table:
    """own: the grid with only its marked cells."""
    (body, keys), first = _stacked(own, blocks), blocks[0].rows[0]
    is_headed = layout in ("wide", "columns", "transposed")
    names = defaultdict[int, Cell](str)
    for row in range(max(first - 2, 0), first):
        cells = zip(grid.columns.tolist(), grid.row(row), strict=True)
        names |= {place: cell for place, cell in cells if type_of(cell) is CellType.WORD}
    header = [
        label if is_headed and mark == _FISH else names[place]
        for (mark, label, _), place in zip(keys, body.columns.tolist(), strict=True)
    ]
    notes = [*grid.notes, *doubt_about_columns(body)]
    kept = _without_sums(body, header, notes) if layout == "wide" else range(len(keys))
    body, header = body.take(columns=kept), [header[n] for n in kept]
    marks = ["lengths" if layout == "fish" and keys[n][0] == _FISH else keys[n][0] for n in kept]
    is_record = ~summaries(body, header, column_types(body, skip=0), notes)
    others = grid.take(np.searchsorted(grid.rows, body.rows), ~own.codes.any(axis=0))
    is_name = [kind is CellType.WORD or not is_headed for kind in column_types(others, skip=0)]
    others = others.take(columns=np.flatnonzero(is_name))
    header += [*(names[place] for place in others.columns.tolist()), "range"]
    codes, columns = np.hstack([body.codes, others.codes]), np.append(body.columns, others.columns)
    which = np.repeat(np.arange(len(blocks)), [len(block.rows) for block in blocks])
    body = replace(body, codes=codes, columns=columns)
    body = body.with_column([f"range {n}" for n in range(len(blocks))], which).take(is_record)
    marks += [""] * (len(header) - len(marks))
    table = Table(header, body, column_types(body, skip=0), [], notes, layout=layout, marks=marks)
    titles = titles_above(grid, max(first - 1, 0))
    return replace(table, known_roles={table.names[-1]: "part"}).under(titles)


def _without_sums(body: CellGrid, header: list[Cell], notes: list[GradedWarning]) -> list[int]:
    """All the columns but any that adds up the others under its date."""
    sums = []
    for day, times in Counter(header).items():
        if times > 2 and written_date(day):
            own = np.flatnonzero(np.array(header, object) == day)
            counts = np.nan_to_num(rough_numbers(body, own.tolist()))
            is_sum = np.isclose(2 * counts, counts.sum(axis=1, keepdims=True)).all(axis=0)
            sums += own[is_sum & (counts.any(axis=0).sum() > 2)].tolist()
    if sums:
        letters = listing(map(column_letters, body.columns[sums]))
        notes.append(note("left_out_totals", f"Left out as the sum of other columns: {letters}."))
    return [n for n in range(len(header)) if n not in sums]
