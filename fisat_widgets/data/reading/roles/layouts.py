"""Which way a table of lengths is laid out, and which column holds what."""

from dataclasses import dataclass, field

import numpy as np

from fisat_widgets.data.reading import vocabulary
from fisat_widgets.data.reading.ambiguity import AmbiguousInput
from fisat_widgets.data.reading.cells.class_labels import header_label, parse_label
from fisat_widgets.data.reading.cells.date_spellings import spelling_of
from fisat_widgets.data.reading.cells.sorts import Sort
from fisat_widgets.data.reading.finding.table import Table
from fisat_widgets.data.reading.hints import LAYOUTS, Hints
from fisat_widgets.data.reading.roles.columns import (
    check_commas,
    count_columns,
    is_grid,
    is_serial,
    length_columns,
    named_lengths,
    numeric_columns,
    rough_values,
)
from fisat_widgets.data.reading.roles.date_columns import date_columns, numbers_are_dates
from fisat_widgets.data.reading.roles.sample_columns import (
    class_headers,
    dated_headers,
    is_no_sample,
    may_be_sample,
    sample_columns,
)
from fisat_widgets.errors import InputError


@dataclass(frozen=True)
class Layout:
    """values: the columns of counts, or in the layout 'columns' of lengths.
    lengths: one column, or those of the lower and upper limits.
    """

    name: str
    values: list[int] = field(default_factory=list)
    lengths: list[int] = field(default_factory=list)
    dates: list[int] = field(default_factory=list)

    @property
    def used(self) -> list[int]:
        return self.values + self.lengths + self.dates


def holds_lengths(table: Table) -> bool:
    """Whether a sheet is worth offering."""
    numeric = [n for n, sort in enumerate(table.sorts) if sort is Sort.NUMBER]
    labelled = set(table.having("length") + dated_headers(table) + class_headers(table))
    return len(table.body) > 1 and bool(labelled.intersection(numeric))


def find_layout(table: Table, hints: Hints) -> Layout:
    dated, classed = dated_headers(table), class_headers(table)
    name = hints.layout or _guess(table, hints, dated, classed)
    if name == "transposed":
        return _transposed(table, hints, classed)
    if name == "wide":
        years = _year_column(table, dated)
        lengths = length_columns(table, hints, dated + years)
        samples = sample_columns(table, hints, dated, lengths + years)
        _check_one_table(table, lengths, samples)
        return Layout(name, samples, lengths, years)
    if name == "columns":
        numbering = [n for n in numeric_columns(table, dated) if is_serial(table, n)]
        return Layout(name, sample_columns(table, hints, dated, numbering))
    return _by_rows(table, hints)


def _guess(table: Table, hints: Hints, dated: list[int], classed: list[int]) -> str | None:
    """None for a table whose rows are fish or classes, which its columns will tell apart."""
    if hints.count_column is not None:
        return None
    row_dated = hints.date_column or _has_row_dates(table, classed)
    has_lengths = hints.length_column or named_lengths(table)
    if not row_dated and not dated and hints.dates is not None and np.size(hints.dates) > 1:
        return "wide" if has_lengths or is_grid(rough_values(table, 0)) else "columns"
    if len(classed) > 1 and not has_lengths and (row_dated or len(dated) < len(classed) / 2):
        _check_not_numbering(table, classed)
        return "transposed"
    if dated and (not row_dated or _year_column(table, dated)):
        return "wide" if has_lengths else _wide_or_columns(table, dated)
    return None


def _check_one_table(table: Table, lengths: list[int], samples: list[int]) -> None:
    """Tables side by side can be read as one only if their rows are the same classes."""
    codes, first = table.body.codes, lengths[0]
    twins = [n for n in named_lengths(table) if table.header[n] == table.header[first]]
    if samples and any(min(samples) < n < max(samples) for n in twins):
        for other in (
            n for n in twins if ((codes[:, n] != codes[:, first]) & (codes[:, n] != 0)).any()
        ):
            raise InputError(
                f"{table.named([first, other])} hold different classes, so these are tables side "
                "by side. Put all the samples beside one column of lengths."
            )


def _year_column(table: Table, dated: list[int]) -> list[int]:
    """The column of years in a table that has a column for each month."""
    spellings = [spelling_of(table.header[n]) for n in dated]
    by_month = bool(dated) and all(each and each.form == "month alone" for each in spellings)
    return [n for n in table.having("year") if by_month and numbers_are_dates(table, n)][:1]


def _check_not_numbering(table: Table, classed: list[int]) -> None:
    """Headers 1, 2, 3 over no empty cell number the fish or the samples more often than not."""
    labels = [parse_label(header_label(table.header[n])).value for n in classed]
    if labels != list(range(1, len(labels) + 1)):
        return
    undated = not _has_row_dates(table, classed)
    if undated or not any((rough_values(table, n) == 0).any() for n in classed[:50]):
        raise AmbiguousInput(
            "Are the headers 1, 2, 3, … length classes? If they number samples, put dates in their "
            "place. If they number fish, turn the table so that each sample has a column.",
            "layout",
            {"yes, they are length classes": "transposed"},
        )


def _has_row_dates(table: Table, classed: list[int]) -> bool:
    if Sort.DATE in table.sorts or (table.having("month") and not dated_headers(table)):
        return True
    possible = [n for n in (*table.having("date", "year", "month"), 0) if n not in classed]
    return any(numbers_are_dates(table, n) for n in possible if n not in named_lengths(table))


def _wide_or_columns(table: Table, dated: list[int]) -> str:
    others = [n for n in numeric_columns(table, dated) if not vocabulary.is_summary(table.names[n])]
    others = [n for n in others if table.roles[n] != "weight" or n < dated[0]]
    if not others:
        if len(dated) > 1 and is_grid(rough_values(table, dated[0])) and len(table.body) > 5:
            raise InputError(
                f"The column under {table.named(dated[:1])} looks like length classes. Put a "
                "header such as 'length' above it and each date above its counts, or pass "
                "layout='columns' if these are single fish."
            )
        return "columns"
    if not all(is_serial(table, n) for n in others):
        return "wide"
    if table.roles[others[0]] in ("count", "place"):
        return "columns"
    if any((rough_values(table, n) == 0).any() for n in dated[:20]):
        return "wide"
    raise AmbiguousInput(
        f"Does {table.named(others[:1])} hold length classes, or only number the rows?",
        "layout",
        {LAYOUTS[name]: name for name in ("wide", "columns")},
    )


def _transposed(table: Table, hints: Hints, classed: list[int]) -> Layout:
    if not classed:
        raise InputError("layout='transposed' needs a length class at the head of each column.")
    dates = [n for n in date_columns(table, hints.date_column) if n not in classed]
    if not dates and hints.dates is None and 0 not in classed and len(table.body) > 1:
        dates = [0]
    between = [n for n in numeric_columns(table, classed + dates) if n > min(classed)]
    strays = [n for n in between if not is_no_sample(table, n, classed)]
    if strays := [n for n in strays if may_be_sample(table, n)]:
        raise InputError(f"The header of {table.named(strays)} is not a length class. Correct it.")
    return Layout("transposed", classed, dates=dates)


def _by_rows(table: Table, hints: Hints) -> Layout:
    check_commas(table)
    dates = date_columns(table, hints.date_column)
    counts = table.find_all(hints.count_column, "count_column") if hints.count_column else []
    lengths = length_columns(table, hints, dates + counts)
    if hints.count_column is None and hints.layout != "fish":
        counts = count_columns(table, hints, lengths, dates)
    if hints.layout == "long" and not counts:
        raise InputError("layout='long' needs a column of counts. Pass count_column.")
    if len(set(counts + lengths + dates)) < len(counts + lengths + dates):
        raise InputError("length_column, date_column and count_column must be different columns.")
    return Layout("long" if counts else "fish", counts, lengths, dates)
