"""Finding the header and the body in a grid that also holds titles, units, totals and notes."""

import re
from collections import Counter
from itertools import permutations
from typing import Any

import numpy as np

from fisat_widgets.checks import Floats
from fisat_widgets.data.reading import vocabulary
from fisat_widgets.data.reading.cell_grid import CellGrid
from fisat_widgets.data.reading.cells import (
    YEARS,
    Cell,
    CellType,
    as_text,
    decimal_marks,
    header_label,
    month_number,
    parse_label,
    parse_number,
    type_of,
    written_date,
)
from fisat_widgets.data.reading.months import month_name
from fisat_widgets.data.reading.table import ROWS_JUDGED, Table, axis_column, is_axis, rough_numbers
from fisat_widgets.data.reading.wording import column_letters, listing, quoted, rows_named
from fisat_widgets.warning import GradedWarning, caution, note

# Headers of several rows, joined into one.


def whole_header(grid: CellGrid, row: int, start: int) -> tuple[list[Cell], int, int]:
    """The header joined with the rows that complete it, its first row, and the row after it.

    `start` is the first row that is a record beyond doubt.
    """
    header, top, after = _dates_in_three_rows(grid, row) or _in_two_rows(grid, row)
    while after < start and (below := grid.row(after)) != grid.row(row):
        if not any(type_of(cell).is_value for cell in below):
            filled = [cell for cell in header if cell != ""]
            repeats = len(set(filled)) < len(filled)
            header = [_joined(up, low, repeats) for up, low in zip(header, below, strict=True)]
        elif _role(below[0]) not in ("place", "weight", "other"):  # facts about each sample
            break
        after += 1
    return _without_initials(header), top, after


def _in_two_rows(grid: CellGrid, row: int) -> tuple[list[Cell], int, int]:
    """With the row above or below, if that completes it. Merged cells keep their text above."""
    for join in (_years_and_months, _dates_over_groups, _dates_and_subheads, _limits):
        for top in range(max(row - 1, 0), min(row + 1, len(grid) - 2)):
            if header := join(grid.take(slice(top, None))):
                return header, top, top + 2
    header = grid.row(row)
    if row and grid.rows[row - 1] == grid.rows[row] - 1:
        for n, cell in enumerate(grid.row(row - 1)):
            if header[n] == "" and _role(cell) and len(vocabulary.words(as_text(cell))) <= 4:
                header[n] = cell
    return header, row, row + 1


def _dates_in_three_rows(grid: CellGrid, row: int) -> tuple[list[Cell], int, int] | None:
    for top in range(max(row - 2, 0), min(row + 1, len(grid) - 3)):
        rows = {_role(cells[0]): ["", *cells[1:]] for cells in map(grid.row, range(top, top + 3))}
        is_dated = set(rows) in ({"year", "month", "day"}, {"year", "month", "date"})
        if is_dated and (header := _years_over_months(rows.pop("year"), rows.pop("month"), True)):
            days = zip(header, *rows.values(), strict=True)
            return [f"{ym}-{as_text(d)}" if d else ym for ym, d in days], top, top + 3
    return None


def _years_and_months(grid: CellGrid) -> list[Cell] | None:
    orders = permutations((grid.row(0), grid.row(1)))
    found = (_years_over_months(y, m, sure=_role(m[0]) == "month") for y, m in orders)
    return next(filter(None, found), None)


def _dates_over_groups(grid: CellGrid) -> list[Cell] | None:
    """Each date merged over the same few columns, such as length and count, or count and %."""
    upper, lower = grid.row(0), grid.row(1)
    starts = [n for n, cell in enumerate(upper) if type_of(cell) is CellType.DATE]
    if len(starts) < 2 or (size := starts[1] - starts[0]) < 2:
        return None
    groups = {tuple(as_text(cell) for cell in lower[n : n + size] if cell != "") for n in starts}
    own = _sample_in(lower[starts[0] : starts[1]], grid.take(slice(2, None), slice(*starts[:2])))
    if len(groups) > 1 or own is None or starts[-1] + own >= len(lower):
        return None
    header = [low or ("" if n in starts else upper[n]) for n, low in enumerate(lower)]
    for start in starts:
        header[start + own] = upper[start]
    return header


def _dates_and_subheads(grid: CellGrid) -> list[Cell] | None:
    """Each date merged over males and females, or each sex merged over the same dates."""
    upper, lower = grid.row(0), grid.row(1)
    merged = [upper[n] for n in np.maximum.accumulate(np.arange(len(upper)) * (grid.codes[0] > 0))]
    for dates, subheads in permutations((merged, lower)):
        pairs = {
            n: (as_text(day), as_text(subhead))
            for n, (day, subhead) in enumerate(zip(dates, subheads, strict=True))
            if type_of(subhead) is CellType.WORD and written_date(day)
        }
        times = Counter(subhead for _, subhead in pairs.values())
        pairs = {n: at for n, at in pairs.items() if times[at[1]] > 1 or vocabulary.sex_in(at[1])}
        days, names = ({pair[part] for pair in pairs.values()} for part in (0, 1))
        are_sexes = vocabulary.are_sexes(list(filter(None, map(vocabulary.sex_in, names))))
        is_crossed = len(names) > 1 and len(days) < len(pairs)
        if are_sexes or (is_crossed and any(upper[n] == "" for n in pairs)):
            joined = {n: f"{day} ({subhead})" for n, (day, subhead) in pairs.items()}
            return [joined.get(n) or low or upper[n] for n, low in enumerate(lower)]
    return None


def _limits(grid: CellGrid) -> list[Cell] | None:
    """The lower limit of each class above or below its upper limit."""
    low, high = np.sort(rough_numbers(grid.take([0, 1]), list(range(len(grid.columns)))), axis=0)
    has_mid = "mid" in {vocabulary.limit_in(as_text(grid.row(n)[0])) for n in (0, 1)}
    if has_mid or not (is_axis(low[high > 0]) and are_limits(low[high > 0], high[high > 0])):
        return None
    cells = enumerate(zip(grid.row(0), grid.row(1), strict=True))
    ends = [f" to {each:g}" if each > 0 else "+" for each in high]
    return [f"{low[n]:g}{ends[n]}" if low[n] >= 0 else up or down for n, (up, down) in cells]


def are_limits(lower: Floats, upper: Floats) -> bool:
    """Whether these are the limits of a run: 10 to 12, 11.9 or 11. The last may be open."""
    step, widths = abs(np.median(np.diff(lower))), (upper - lower)[:-1]
    fit = (step / 2 < widths) & (widths < step * 1.001) | (step == 2) & (widths == 1)
    return bool(fit.all() and np.ptp(widths) < 1e-6)


def _months_disagree(grid: CellGrid, header: list[Cell], rows: list[int]) -> list[GradedWarning]:
    """A caution if a row next to the header has other dates or months than those that are read."""
    pairs = (pair for row in rows for pair in zip(header[:200], grid.row(row), strict=False))
    for own, other in pairs:
        first, second = written_date(own), written_date(other)
        if not (first and second and type_of(own) is CellType.DATE) or own == other:
            continue
        # Their year, if the one is a year and the other has one; or else their month.
        is_year = second.form == "year" and max(first.fields, default=0) in YEARS
        fields = first.fields[: 2 if first.form in ("day", "year first") else 3]  # not its day
        shared = set(fields) & set(second.fields) & set(YEARS if is_year else range(1, 13))
        if not shared and (is_year or type_of(other) is CellType.DATE):
            text = f"Check the dates: the sample of {own} is also headed {as_text(other)}."
            return [caution("dates_disagree", text, "data")]
    return []


def _sample_in(group: list[Cell], below: CellGrid) -> int | None:
    """Its one column of counts, or else of lengths. A 'No' before single fish numbers them."""
    lengths = [n for n, cell in enumerate(group) if _role(cell) == "length"]
    counts = [
        n
        for n, cell in enumerate(group)
        if _role(cell) == "count" and not vocabulary.is_percent(as_text(cell))
    ]
    of_fish = [n for n in lengths if not is_axis(rough_numbers(below, n))]
    found = [n for n in counts if n > max(of_fish, default=-1)] or lengths
    is_total = len(found) == 1 and vocabulary.simplified(as_text(group[found[0]])) == "total"
    return found[0] if len(found) == 1 and not is_total else None


def _without_initials(header: list[Cell]) -> list[Cell]:
    """J, F, M, A, M, J and the rest as the months that they stand for."""
    letters = "".join(text if len(text := as_text(cell)) == 1 else " " for cell in header).upper()
    if found := re.search("[JE]FMAMJJASOND", letters):
        header[found.start() : found.end()] = map(month_name, range(1, 13))
    return header


def _joined(upper: Cell, lower: Cell, is_repeated: bool) -> Cell:
    """A date stays a date, unless it is repeated over unlike columns, such as two species."""
    text = as_text(lower).strip("()[]")
    if type_of(lower) is CellType.BLANK:
        return upper
    if upper == "" or (is_repeated and vocabulary.is_percent(text)):
        return lower
    is_plain = not is_repeated or vocabulary.role_of(text) == "count"
    return upper if type_of(upper).is_value and is_plain else f"{as_text(upper)} ({text})"


def _years_over_months(upper: list[Cell], lower: list[Cell], sure: bool) -> list[Cell] | None:
    """One header from a row of years, each perhaps merged over its months, and a row of months."""
    spellings = {n: written_date(cell) for n, cell in enumerate(upper)}
    years = {n: each.fields[0] for n, each in spellings.items() if each and each.form == "year"}
    if not years or any(type_of(cell).is_value for cell in lower[: min(years)]):
        return None
    header, year = [up or low for up, low in zip(upper, lower, strict=True)], 0
    months, dated = [], []
    for n, text in enumerate(map(as_text, lower)):
        year = years.get(n, year)
        if not year:
            named = [cell for cell in (lower[n], upper[n]) if _role(cell) not in ("month", "year")]
            header[n] = next(filter(None, named), "")
        elif vocabulary.is_summary(text):
            header[n] = text
        elif text or n in years:
            month = month_number(text) if text.rstrip(".").isalnum() else None
            if not month or (n not in years and upper[n] != ""):
                return None
            header[n] = f"{year}-{month:02}"
            months.append(type_of(lower[n]))
            dated.append(month)
    if len(years) == 1 and CellType.DATE in months and dated != sorted(dated):
        return None  # a title over months that may run on into the next year
    # Small numbers, one under each year, are more likely counts or lengths.
    sure = (
        sure
        or CellType.DATE in months
        or (min(years) > 0 and len(months) > len(set(years.values())))
    )
    return header if sure else None


def _role(cell: Cell) -> str:
    return vocabulary.role_of(as_text(cell))


# Rows of totals and means among the records.

_WORD = re.compile(r"[A-Za-zΣ]")
_TOTAL = re.compile(r"[Tt]ota|TOTA|[Jj]umlah|JUMLAH")
_SUM = re.compile(r"(grand )?(tota[a-z]*|sum|suma|somme|soma|jumlah|jml|σ|n)( general| geral)?")
_OF_LABELS = ("", "length", "date", "year", "month", "age")
_MOST_SUMMARIES = 20


def summaries(
    body: CellGrid, header: list[Cell], types: list[CellType], notes: list[GradedWarning]
) -> Any:
    """Which rows are totals or comments. Any other stray row stays, to be refused by name."""
    summary = np.zeros(len(body), bool)
    first_value = next((n for n, cell_type in enumerate(types) if cell_type.is_value), None)
    for column, cell_type in enumerate(types):
        if 20 <= column < len(types) - 1:
            continue
        cells, which = body.distinct(column)
        labels = [
            n
            for n, cell in enumerate(cells)
            if isinstance(cell, str) and not cell.isdigit() and _labels_summary(cell, cell_type)
        ]
        if not labels:
            continue
        found, leading = np.isin(which, labels), np.argmax(body.codes != 0, axis=1)
        if cell_type.is_value:
            summary |= found & ((leading == column) | (column == first_value))
            summary[-1:] |= found[-1:]
        else:
            # Among names, 'Total' can be a name too (of a kind of length): such rows are complete.
            filled = np.count_nonzero(body.codes, axis=1)
            is_label = (leading == column) & (found.sum() < len(body) / 2)
            summary |= found & (
                is_label | (filled < np.median(filled)) | _is_margin(cell_type, cells)
            )
    if len(body) <= ROWS_JUDGED:
        axis = axis_column(body.take(~summary), types)
        roles = vocabulary.roles_of(list(map(as_text, header)))
        keys = [
            n for n, cell_type in enumerate(types) if cell_type.is_value and roles[n] in _OF_LABELS
        ]
        across = is_axis(np.array([parse_label(header_label(cell)).value for cell in header]))
        for key in [axis] if axis is not None else keys[: 1 if across else 2]:
            summary |= _strays(body, types, key, summary, axis is not None or across, notes)
    if summary.any():
        text = f"Left out as totals or comments: {rows_named(body.rows[summary])}."
        notes.append(note("left_out_totals", text))
        notes += _disagreements(body, header, summary)
    return summary


def _strays(
    body: CellGrid,
    types: list[CellType],
    key: int,
    known: Any,
    has_run: bool,
    notes: list[GradedWarning],
) -> Any:
    """Rows with a word for their length or date, which add the others up or leave their run.

    key: the column of that length or date. has_run: the classes run down it, or along the header.
    """
    found = np.zeros(len(body), bool)
    cells, which = body.distinct(key)
    worded = np.array([type_of(cell) is CellType.WORD for cell in cells], bool)[which]
    records, since = np.flatnonzero(~worded & ~known & (body.codes[:, key] != 0)), 0
    if not (worded | known).any() or not len(records):
        return found
    counts = rough_numbers(
        body, [n for n, s in enumerate(types) if s is CellType.NUMBER and n != key]
    )
    for row in np.flatnonzero(worded & ~known)[:500].tolist():
        label, above = as_text(cells[which[row]]), records[records < row]
        found[row] = any(
            _adds_up(counts[row], counts[own]) for own in (above, above[above > since])
        )
        is_outside = row > records[-1] or (types[key] is CellType.NUMBER and row < records[0])
        if has_run and is_outside and not found[row]:
            is_apart = (found | known)[records[-1] + 1 : row].any()
            could_be_fish = not is_apart and _could_be_fish(label, counts[row], counts[records])
            found[row] = not (could_be_fish and re.search(r"\d", label))
            if could_be_fish and found[row]:
                text = (
                    f"Row {body.rows[row]}, {quoted(label)}, is left out. Check that it is no fish."
                )
                notes.append(caution("left_out_rows", text, "data"))
        since = row
    for foot in records[-1] + np.flatnonzero((found | known)[records[-1] :])[: int(has_run)]:
        found[foot:] |= body.codes[foot:, key] == 0
    return found


def _could_be_fish(label: str, row: Floats, records: Floats) -> bool:
    """As in a last class, or a sample, whose label is mistyped."""
    is_like_them = not (row % 1 > 0).any() or (records % 1 > 0).any()
    is_unknown = vocabulary.role_of(label) in ("", "length") and not vocabulary.is_percent(label)
    return bool(is_like_them and is_unknown and np.nansum(row) > 0)


def _adds_up(row: Floats, above: Floats) -> bool:
    given = np.isfinite(row)
    if len(above) < 2 or not np.nansum(row):
        return False
    return bool(np.isclose(row, np.nansum(above, axis=0), rtol=0.002)[given].mean() > 0.7)


def _disagreements(body: CellGrid, header: list[Cell], summary: Any) -> list[GradedWarning]:
    """A note if the table's one row of totals is not the sum of its records."""
    rows = np.flatnonzero(summary)[: 2 * _MOST_SUMMARIES]
    labels = {n: (" ".join(vocabulary.words(as_text(c))) for c in body.row(n)[:20]) for n in rows}
    totals = [row for row, own in labels.items() if any(map(_SUM.fullmatch, own))]
    if len(totals) != 1 or len(rows) > _MOST_SUMMARIES:
        return []
    records, wrong = body.take(~summary), []
    for column, cell in enumerate(body.row(totals[0])):
        if type_of(cell) is CellType.NUMBER and (found := _other_sum(records, column, cell)):
            name = as_text(header[column]) or f"column {column_letters(body.columns[column])}"
            wrong.append(f"{quoted(name)} says {as_text(cell)} and adds up to {found}")
    if not wrong:
        return []
    text = (
        f"Check the totals in row {body.rows[totals[0]]}, which disagree with the rows that are "
        f"read: {listing(wrong, most=4)}."
    )
    return [caution("totals_disagree", text, "data")]


def _other_sum(records: CellGrid, column: int, total: Cell) -> str:
    """The column's sum; empty if `total` is that, or the number of fish listed in it."""
    cells, which = records.distinct(column)
    marks = decimal_marks([total, *cells[:5000]])
    sums = []
    for mark in sorted(marks) or ".,":
        values = np.array([parse_number(cell, mark)[0] for cell in cells])[which]
        values, stated = values[np.isfinite(values)], parse_number(total, mark)[0]
        rounding = 0.005 * stated if (values % 1).any() else 0
        if not abs(values.sum() - stated) > rounding or (stated == len(values) and values.all()):
            return ""
        sums.append(values.sum())
    return f"{max(sums):.10g}"


def _is_margin(cell_type: CellType, cells: list[Cell]) -> bool:
    """Whether 'Total' stands among the sexes or sites that it adds up, and not among lengths."""
    others = [
        as_text(cell) for cell in cells if cell != "" and not _labels_summary(cell, cell_type)
    ]
    return (
        "" not in cells
        and 1 < len(others) < 200
        and not any(map(vocabulary.length_type_in, others))
    )


def _labels_summary(cell: Cell, usual: CellType) -> bool:
    if isinstance(cell, float) or (cell[:1].isdigit() and cell[-1].isdigit()):
        return False
    if cell.startswith("# "):
        return True
    # The patterns spare a million numbers or fish codes the slower test.
    if usual.is_value:
        return bool(_WORD.search(cell)) and vocabulary.is_statistic(cell)
    return bool(_TOTAL.search(cell)) and vocabulary.is_summary(cell)


_HEAD_ROWS = 60
_TELLING_COLUMNS = 60


def table_of(grid: CellGrid) -> Table:
    types = column_types(grid)
    start = _first_record(grid, types)
    header_row = _header_row(grid, types, start)
    if header_row is None:
        header: list[Cell] = [""] * len(types)
        top = start
    else:
        header, top, start = whole_header(grid, header_row, start)
    end = _end_of_records(grid, types, start)
    titles, feet = (list(map(grid.line, rows)) for rows in (range(top), range(end, len(grid))))
    rows = [n for n in range(max(top - 2, 0), start) if np.count_nonzero(grid.codes[n]) > 1]
    notes = _months_disagree(grid, header, rows)
    if titles or feet:
        lines = listing([quoted(line, 40) for line in titles + feet], most=4)
        text = f"Left out, as they lie above or below the table: {lines}."
        notes.append(note("left_out_margins", text))
    body = grid.take(slice(start, end))
    if header_row is not None:
        body = body.take((body.codes != grid.codes[header_row]).any(axis=1))
    body = body.take(~summaries(body, header, types, notes))
    heads = grid.rows[top:start].tolist()
    table = Table(header, body, column_types(body, skip=0), feet, notes, header_rows=heads)
    return table.under(titles)


def column_types(grid: CellGrid, skip: int = 1) -> list[CellType]:
    """Judged on cells spread over each column, so that titles and notes are outvoted."""
    types = []
    for codes in grid.codes[min(skip, len(grid) - 1) :].T:
        filled = codes[codes != 0]
        spread = filled[:: max(1, len(filled) // 25)][::-1].tolist()
        votes = Counter(type_of(grid.values[code]) for code in spread)
        del votes[CellType.BLANK]
        values = votes[CellType.NUMBER] + votes[CellType.DATE]
        if values and 2 * values >= votes[CellType.WORD]:
            del votes[CellType.WORD]
        types.append(votes.most_common(1)[0][0] if votes else CellType.BLANK)
    return types


def _fit(grid: CellGrid, types: list[CellType], row: int) -> tuple[int, int]:
    """How many cells of a row are values like those of their columns, and how many are unlike."""
    like = unlike = 0
    for cell, usual in zip(grid.row(row)[:_TELLING_COLUMNS], types, strict=False):
        cell_type = type_of(cell)
        if usual.is_value and cell_type is not CellType.BLANK:
            fits = cell_type is usual or (usual is CellType.DATE and written_date(cell) is not None)
            like, unlike = like + fits, unlike + (not fits)
    return like, unlike


def _first_record(grid: CellGrid, types: list[CellType]) -> int:
    fits = [_fit(grid, types, row) for row in range(min(len(grid), _HEAD_ROWS))]
    clean = [like > 0 and not unlike for like, unlike in fits]
    for run in (3, 2, 1):
        for row in range(len(clean) - run + 1):
            if all(clean[row : row + run]):
                return row
    return min(1, len(grid))


def _header_row(grid: CellGrid, types: list[CellType], start: int) -> int | None:
    rows = [
        row
        for row in range(start)
        if _fit(grid, types, row)[1] or not any(s.is_value for s in types)
    ]
    rows += [
        row for row in range(min(start + 2, len(grid) - 1)) if _is_numeric_header(grid, types, row)
    ]
    in_use = grid.take(slice(_HEAD_ROWS + 2), grid.codes[start:].any(axis=0))
    scores = {row: _header_score(in_use.row(row)) for row in sorted(rows, reverse=True)}
    best = max(scores, key=scores.__getitem__, default=None)
    if best is None or scores[best] <= 0:
        return None
    best = int(np.argmax((grid.codes[: best + 1] == grid.codes[best]).all(axis=1)))  # if repeated
    is_title = np.count_nonzero(grid.codes[best]) == 1 and sum(s.is_value for s in types) > 1
    return None if is_title and grid.codes[best, 0] else best


def _is_numeric_header(grid: CellGrid, types: list[CellType], row: int) -> bool:
    """Years or serial dates over lengths or counts, or rising lengths beside an empty corner."""
    cells = grid.row(row)[:_TELLING_COLUMNS]
    numbers = [n for n, cell in enumerate(cells) if type_of(cell) is CellType.NUMBER]
    if not numbers:
        return False
    for above in map(grid.row, range(row)):
        if "" not in above and vocabulary.role_of(as_text(above[numbers[0]])) == "length":
            return False  # a tuna of 1950 mm
    if all(written_date(cells[n]) for n in numbers):
        later = grid.take(slice(row + 1, row + 4)).distinct(numbers[0])[0]
        if not all(written_date(cell) for cell in later if cell != "") or later == [""]:
            return True
    has_corner = cells[0] == "" and types[0] is not CellType.BLANK and grid.codes[row + 1, 0] != 0
    has_corner |= cells[-1] == "" and types[len(cells) - 1] is CellType.DATE
    has_corner |= row == 0 and bool(vocabulary.role_of(as_text(cells[0]))) and len(numbers) > 2
    return has_corner and len(numbers) > 1 and _in_order([cells[n] for n in numbers])


def _in_order(cells: list[Cell]) -> bool:
    """Whether numbers rise or fall, or else are the classes of one grid in any order."""
    values = [parse_label(header_label(cell)).value for cell in cells]
    steps, apart = np.diff(values), np.diff(np.sort(values))
    if len(values) > 4 and apart[0] > 0 and np.allclose(apart, apart[0]):
        return True
    return bool(((steps >= 0).all() or (steps <= 0).all()) and steps.any())


def _header_score(row: list[Cell]) -> float:
    cells = [cell for cell in row[:_TELLING_COLUMNS] if type_of(cell) is not CellType.BLANK]
    if not cells or as_text(cells[0]).startswith("# "):
        return 0
    numbers = [cell for cell in cells if type_of(cell) is CellType.NUMBER]
    dated = all(map(written_date, numbers))
    score = len(numbers) * (
        2.0 if dated else 1.0 if len(numbers) > 1 and _in_order(numbers) else -0.4
    )
    for cell in cells:
        text = as_text(cell)
        if type_of(cell) is CellType.DATE:
            score += 2
        elif type_of(cell) is CellType.WORD:
            is_unit = len(vocabulary.words(text)) == 1 and vocabulary.unit_in(text)
            score += 0.5 if is_unit or text.endswith(":") else 2 if vocabulary.role_of(text) else 1
    return score


def _end_of_records(grid: CellGrid, types: list[CellType], start: int) -> int:
    end = len(grid)
    while end > start + 1 and len(grid) - end < _HEAD_ROWS and _is_footnote(grid, types, end - 1):
        end -= 1
    return end


def _is_footnote(grid: CellGrid, types: list[CellType], row: int) -> bool:
    cells = [cell for cell in grid.row(row) if cell != ""]
    if not any(cell_type.is_value for cell_type in types) or type_of(cells[0]) is not CellType.WORD:
        return False
    like, unlike = _fit(grid, types, row)
    if as_text(cells[0]).endswith(":") or as_text(cells[0]).startswith("# "):
        return True
    if not like:
        return bool(unlike) or len(cells) == 1
    stands_apart = np.diff(grid.rows[max(row - 3, 0) : row + 1]).max(initial=1) > 1
    return bool(unlike and stands_apart and len(cells) <= 2 < len(types))
