"""The date of each sample: from the table, from the user, or nominal."""

import numpy as np
import pandas as pd

from fisat_widgets.data.dates import as_dates
from fisat_widgets.data.reading import limits, vocabulary
from fisat_widgets.data.reading.cells.cell import as_cell
from fisat_widgets.data.reading.cells.date_spellings import spelling_of
from fisat_widgets.data.reading.cells.sorts import Sort, sort_of
from fisat_widgets.data.reading.dates.days import NOMINAL_YEAR, read_dates
from fisat_widgets.data.reading.finding.table import Table
from fisat_widgets.data.reading.finding.titles import dates_in
from fisat_widgets.data.reading.hints import Hints
from fisat_widgets.data.reading.refusals import Refusal
from fisat_widgets.data.reading.roles.layouts import Layout
from fisat_widgets.data.reading.roles.sample_columns import date_header
from fisat_widgets.data.reading.samples.row_dates import row_dates
from fisat_widgets.data.reading.wording import counted, listing, quoted
from fisat_widgets.errors import InputError
from fisat_widgets.warning import GradedWarning, caution, note


def _given_dates(hints: Hints, count: int, notes: list[GradedWarning]) -> np.ndarray:
    """A year or a month stands for its middle, as it does in a header."""
    given = list(hints.dates) if pd.api.types.is_list_like(hints.dates) else [hints.dates]
    if len(given) != count:
        raise Refusal(
            f"Give one date for each sample, and not {counted(len(given), 'date')} for "
            f"{counted(count, 'sample')}.",
            code="wrong_number_of_dates",
            about="dates",
        )
    cells = list(map(as_cell, given))
    spellings = list(map(spelling_of, cells))
    if all(spellings) and len({each.form == "year" for each in spellings if each}) == 1:
        return read_dates(cells, hints.date_order or "ymd", lambda n: f"Date {n + 1}", notes)
    try:
        return as_dates(given, "The dates given").to_numpy().astype("datetime64[D]")
    except InputError as error:
        raise Refusal(str(error), code="not_a_date", about="dates") from None


def _nominal_date(table: Table, hints: Hints) -> np.ndarray:
    """The date of a lone sample: from a line such as 'Date: 15 May 2020', or else made up."""
    labelled = [
        line for line in table.margins if vocabulary.role_of(line.partition(" ")[0]) == "date"
    ]
    for found in dates_in([*labelled, *table.titles])[:1]:
        notes: list[GradedWarning] = [
            note("date_from_title", f"The date is taken from a title: {quoted(found)}.")
        ]
        try:
            days = read_dates(
                [found], hints.date_order, lambda _: "The date", notes, table.title_year
            )
        except InputError:
            if found in dates_in(labelled):
                raise
        else:
            table.notes.extend(notes)
            return days
    table.notes.extend(_lost_dates(table))
    table.notes.append(
        note(
            "nominal_date",
            f"There are no dates, so this is one sample with the nominal date "
            f"1 January {NOMINAL_YEAR}.",
        )
    )
    return np.array([f"{NOMINAL_YEAR}-01-01"], "datetime64[D]")


def _lost_dates(table: Table) -> list[GradedWarning]:
    """Signs that a table without dates is several samples."""
    if {"parentindex", "parentkey"} & set(map(vocabulary.folded, table.names)):
        text = (
            "These rows are a repeated group of a form, and no date is found for them. Open the "
            "whole export as it came: the workbook, or the zip file."
        )
        return [caution("dates_not_used", text, "data")]
    for line in table.titles:
        if len({word for word in line.split() if sort_of(word) is Sort.DATE}) > 2:
            text = (
                f"The dates in {quoted(line)} are not used, so the fish are one sample. Mark them."
            )
            return [caution("dates_not_used", text, "data")]
    return []


def header_dates(table: Table, columns: list[int], hints: Hints) -> np.ndarray:
    limits.check_samples(len(columns))
    cells = [date_header(table.header[n]) for n in columns]
    if hints.dates is not None:
        return _given_dates(hints, len(columns), table.notes)
    if len(cells) == 1 and not sort_of(cells[0]).is_value and not spelling_of(cells[0]):
        return _nominal_date(table, hints)
    days = read_dates(
        cells,
        hints.date_order,
        lambda n: f"The header of sample {n + 1}",
        table.notes,
        table.title_year,
    )
    if len(np.unique(days)) < len(days):
        repeated = pd.unique(days[pd.Series(days).duplicated()]).astype("datetime64[D]")
        table.notes.append(
            note(
                "repeated_dates",
                f"More than one sample is dated {listing(repeated)}; they are kept apart.",
            )
        )
    return days


def row_days(table: Table, layout: Layout, hints: Hints, samples: int) -> np.ndarray:
    if layout.dates and hints.dates is not None:
        raise Refusal(
            f"The table has dates, under {table.named(layout.dates)}, so none can be given.",
            code="dated_already",
            about="dates",
        )
    if layout.dates:
        return row_dates(table, layout.dates, hints.date_order)
    days = (
        _nominal_date(table, hints)
        if hints.dates is None
        else _given_dates(hints, samples, table.notes)
    )
    return np.broadcast_to(days, len(table.body))


def odd_dates(days: np.ndarray) -> list[GradedWarning]:
    """A note on dates that look mistyped: in the future, or far from all the others."""
    days = np.unique(days)
    odd = set(days[days > np.datetime64("today") + 366])
    if len(days) > 4:
        gaps, rest = np.diff(days).astype(int), (days[-2] - days[1]).astype(int)
        odd |= {days[end] for end in (0, -1) if gaps[end] > max(3 * 365, 2 * rest)}
    text = f"Check these dates, which lie far from the rest: {listing(sorted(odd))}."
    return [caution("far_dates", text, "data")] if odd else []
