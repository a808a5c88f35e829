"""Rows of totals and means among the records."""

import re
from typing import Any

import numpy as np

from fisat_widgets.checks import Floats
from fisat_widgets.data.reading import vocabulary
from fisat_widgets.data.reading.cells.cell import Cell, as_text
from fisat_widgets.data.reading.cells.class_labels import header_label, parse_label
from fisat_widgets.data.reading.cells.numbers import decimal_marks, parse_number
from fisat_widgets.data.reading.cells.sorts import Sort, sort_of
from fisat_widgets.data.reading.files.grid import Grid
from fisat_widgets.data.reading.finding.runs import ROWS_JUDGED, axis_column, is_axis, rough_numbers
from fisat_widgets.data.reading.wording import column_letters, listing, quoted, rows_named
from fisat_widgets.warning import GradedWarning, caution, note

_WORD = re.compile(r"[A-Za-zΣ]")
_TOTAL = re.compile(r"[Tt]ota|TOTA|[Jj]umlah|JUMLAH")
_SUM = re.compile(r"(grand )?(tota[a-z]*|sum|suma|somme|soma|jumlah|jml|σ|n)( general| geral)?")
_OF_LABELS = ("", "length", "date", "year", "month", "age")
_MOST_SUMMARIES = 20


def without_summaries(
    body: Grid, header: list[Cell], sorts: list[Sort], notes: list[GradedWarning]
) -> Grid:
    """Drop rows of totals and comments. Any other stray row stays, to be refused by name."""
    summary = np.zeros(len(body), bool)
    first_value = next((n for n, sort in enumerate(sorts) if sort.is_value), None)
    for column, sort in enumerate(sorts):
        if 20 <= column < len(sorts) - 1:
            continue
        cells, which = body.distinct(column)
        labels = [
            n
            for n, cell in enumerate(cells)
            if isinstance(cell, str) and not cell.isdigit() and _labels_summary(cell, sort)
        ]
        if not labels:
            continue
        found, leading = np.isin(which, labels), np.argmax(body.codes != 0, axis=1)
        if sort.is_value:
            summary |= found & ((leading == column) | (column == first_value))
            summary[-1:] |= found[-1:]
        else:
            # Among names, 'Total' can be a name too (of a kind of length): such rows are complete.
            filled = np.count_nonzero(body.codes, axis=1)
            is_label = (leading == column) & (found.sum() < len(body) / 2)
            summary |= found & (is_label | (filled < np.median(filled)) | _is_margin(sort, cells))
    if len(body) <= ROWS_JUDGED:
        axis = axis_column(body.take(~summary), sorts)
        roles = vocabulary.roles_of(list(map(as_text, header)))
        keys = [n for n, sort in enumerate(sorts) if sort.is_value and roles[n] in _OF_LABELS]
        across = is_axis(np.array([parse_label(header_label(cell)).value for cell in header]))
        for key in [axis] if axis is not None else keys[: 1 if across else 2]:
            summary |= _strays(body, sorts, key, summary, axis is not None or across, notes)
    if summary.any():
        notes.append(
            note(
                "left_out_totals",
                f"Left out as totals or comments: {rows_named(body.rows[summary])}.",
            )
        )
        notes += _disagreements(body, header, summary)
    return body.take(~summary)


def _strays(
    body: Grid, sorts: list[Sort], key: int, known: Any, has_run: bool, notes: list[GradedWarning]
) -> Any:
    """Rows with a word for their length or date, which add the others up or leave their run.

    key: the column of that length or date. has_run: the classes run down it, or along the header.
    """
    found = np.zeros(len(body), bool)
    cells, which = body.distinct(key)
    worded = np.array([sort_of(cell) is Sort.WORD for cell in cells], bool)[which]
    records, since = np.flatnonzero(~worded & ~known & (body.codes[:, key] != 0)), 0
    if not (worded | known).any() or not len(records):
        return found
    counts = rough_numbers(body, [n for n, s in enumerate(sorts) if s is Sort.NUMBER and n != key])
    for row in np.flatnonzero(worded & ~known)[:500].tolist():
        label, above = as_text(cells[which[row]]), records[records < row]
        found[row] = any(
            _adds_up(counts[row], counts[own]) for own in (above, above[above > since])
        )
        is_outside = row > records[-1] or (sorts[key] is Sort.NUMBER and row < records[0])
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


def _disagreements(body: Grid, header: list[Cell], summary: Any) -> list[GradedWarning]:
    """A note if the table's one row of totals is not the sum of its records."""
    rows = np.flatnonzero(summary)[: 2 * _MOST_SUMMARIES]
    totals = [row for row in rows if any(map(_labels_total, body.row(row)[:20]))]
    if len(totals) != 1 or len(rows) > _MOST_SUMMARIES:
        return []
    records, wrong = body.take(~summary), []
    for column, cell in enumerate(body.row(totals[0])):
        if sort_of(cell) is Sort.NUMBER and (found := _other_sum(records, column, cell)):
            name = as_text(header[column]) or f"column {column_letters(body.columns[column])}"
            wrong.append(f"{quoted(name)} says {as_text(cell)} and adds up to {found}")
    if not wrong:
        return []
    text = (
        f"Check the totals in row {body.rows[totals[0]]}, which disagree with the rows that are "
        f"read: {listing(wrong, most=4)}."
    )
    return [caution("totals_disagree", text, "data")]


def _labels_total(cell: Cell) -> bool:
    return bool(_SUM.fullmatch(" ".join(vocabulary.words(as_text(cell)))))


def _other_sum(records: Grid, column: int, total: Cell) -> str:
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


def _is_margin(sort: Sort, cells: list[Cell]) -> bool:
    """Whether 'Total' stands among the sexes or sites that it adds up, and not among lengths."""
    others = [as_text(cell) for cell in cells if cell != "" and not _labels_summary(cell, sort)]
    return (
        "" not in cells
        and 1 < len(others) < 200
        and not any(map(vocabulary.length_type_in, others))
    )


def _labels_summary(cell: Cell, usual: Sort) -> bool:
    if isinstance(cell, float) or (cell[:1].isdigit() and cell[-1].isdigit()):
        return False
    if cell.startswith("# "):
        return True
    # The patterns spare a million numbers or fish codes the slower test.
    if usual.is_value:
        return bool(_WORD.search(cell)) and vocabulary.is_statistic(cell)
    return bool(_TOTAL.search(cell)) and vocabulary.is_summary(cell)
