"""Which way a table of lengths is laid out, and which column holds what."""

import re
from dataclasses import dataclass, field

import numpy as np

from fisat_widgets.data.reading import vocabulary
from fisat_widgets.data.reading.cells.cell import Cell
from fisat_widgets.data.reading.cells.date_spellings import spelling_of
from fisat_widgets.data.reading.cells.sorts import Sort
from fisat_widgets.data.reading.finding.runs import is_axis, is_run, rough_numbers
from fisat_widgets.data.reading.finding.table import Table
from fisat_widgets.data.reading.hints import GIVE_DATES, LAYOUTS, Hints
from fisat_widgets.data.reading.refusals import Advice, AmbiguousInput, Refusal
from fisat_widgets.data.reading.roles.columns import (
    check_commas,
    count_columns,
    is_serial,
    length_columns,
    named_lengths,
    numeric_columns,
    rough_values,
    runs_as_classes,
)
from fisat_widgets.data.reading.roles.date_columns import (
    coded_columns,
    date_columns,
    numbers_are_dates,
)
from fisat_widgets.data.reading.roles.sample_columns import (
    class_headers,
    class_values,
    dated_headers,
    is_no_sample,
    may_be_sample,
    sample_columns,
)


@dataclass(frozen=True)
class Layout:
    """values: the columns of counts, or in the layouts 'columns' and 'rows' of lengths.
    lengths: one column, or those of the lower and upper limits.
    measured: the column of the fish really measured, where the counts are raised.
    """

    name: str
    values: list[int] = field(default_factory=list)
    lengths: list[int] = field(default_factory=list)
    dates: list[int] = field(default_factory=list)
    measured: int | None = None

    @property
    def used(self) -> list[int]:
        return self.values + self.lengths + self.dates


def holds_lengths(table: Table) -> bool:
    """Whether a sheet is worth offering."""
    if table.layout:
        return True
    numeric = [n for n, sort in enumerate(table.sorts) if sort is Sort.NUMBER]
    dated = dated_headers(table)
    if dated and table.sorts[0] is Sort.WORD and numeric[:1] == dated[:1]:
        dated = []  # landings by port, say
    labelled = {*table.having("length"), *dated, *class_headers(table)}
    labelled |= {
        n
        for n in numeric[:2]
        if not table.roles[n]
        and runs_as_classes(rough_values(table, n))
        and not numbers_are_dates(table, n)
        and not is_serial(table, n)
    }
    return len(table.body) > 1 and bool(labelled.intersection(numeric))


def find_layout(table: Table, hints: Hints) -> Layout:
    if table.layout:
        return _known(table, hints)
    dated, classed = dated_headers(table), class_headers(table)
    name = hints.layout or _guess(table, hints, dated, classed)
    if name == "transposed":
        return _transposed(table, hints, list(classed))
    if name == "wide":
        years = _year_column(table, dated)
        lengths = length_columns(table, hints, dated + years)
        samples = sample_columns(table, hints, dated, lengths + years)
        _check_one_table(table, lengths, samples)
        return Layout(name, samples, lengths, years)
    if name == "rows":
        dates = date_columns(table, hints.date_column)
        unnamed = [n for n in numeric_columns(table, dates) if table.roles[n] in ("", "length")]
        return Layout(name, list(classed) or _unheaded_run(table) or unnamed, dates=dates)
    if name == "columns":
        numbering = [n for n in numeric_columns(table, dated) if is_serial(table, n)]
        if hints.dates is None:
            dated = sorted(dated + _continuing(table, dated))
        return Layout(name, sample_columns(table, hints, dated, numbering))
    return _by_rows(table, hints)


def _known(table: Table, hints: Hints) -> Layout:
    counts, lengths, dates, measured = (
        [n for n, own in enumerate(table.marks) if own == mark]
        for mark in ("counts", "lengths", "dates", "measured")
    )
    if hints.date_column is not None:
        dates = table.find_all(hints.date_column, "date_column")
    name = table.layout
    if name == "wide" and hints.dates is None and (dates or len(counts) == 1):
        name = "wide" if dated_headers(table) else "long"
    undated = [n for n in counts if table.header[n] == ""]
    if name == "wide" and hints.dates is None and undated:
        raise Refusal(
            f"There is no date above {table.named(undated)}. Mark a date for each sample.",
            GIVE_DATES,
            code="sample_without_date",
        )
    return Layout(name, counts, lengths, dates, *measured)


def _guess(table: Table, hints: Hints, dated: list[int], classed: dict[int, Cell]) -> str | None:
    """None for a table whose rows are fish or classes, which its columns will tell apart."""
    if hints.count_column is not None:
        return None
    row_dated = hints.date_column or _has_row_dates(table, classed)
    named = named_lengths(table)
    # An even run of headers is the axis of lengths, whatever a column beside it is called.
    if row_dated and len(classed) > 3 and is_axis(class_values(classed)) and not _count_up(classed):
        named = [
            n
            for n in named
            if n not in classed
            and runs_as_classes(rough_values(table, n))
            and len(table.body.distinct(n)[0]) < len(table.body)
        ]
    has_lengths = hints.length_column or set(named) - set(classed)
    if (
        row_dated
        and not classed
        and not hints.length_column
        and _are_fish(table, _unheaded_run(table))
    ):
        return "rows"
    if not row_dated and not dated and hints.dates is not None and np.size(hints.dates) > 1:
        return "wide" if has_lengths or is_run(rough_values(table, 0)) else "columns"
    if len(classed) > 1 and not has_lengths and (row_dated or len(dated) < len(classed) / 2):
        return _numbered(table, classed) if _count_up(classed) else "transposed"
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
            raise Refusal(
                f"{table.named([first, other])} hold different classes, so these are tables side "
                "by side. Put all the samples beside one column of lengths.",
                code="tables_side_by_side",
            )


def _year_column(table: Table, dated: list[int]) -> list[int]:
    """The column of years in a table that has a column for each month."""
    spellings = [spelling_of(table.header[n]) for n in dated]
    by_month = bool(dated) and all(each and each.form == "month alone" for each in spellings)
    return [n for n in table.having("year") if by_month and numbers_are_dates(table, n)][:1]


def _count_up(classed: dict[int, Cell]) -> bool:
    return sorted(class_values(classed)) == list(range(1, len(classed) + 1))


def _numbered(table: Table, classed: dict[int, Cell]) -> str:
    """Headers 1, 2, 3 over no empty class number the fish or the samples more often than not."""
    if _has_row_dates(table, classed):
        if (rough_numbers(table.body, list(classed)[:50]) == 0).any():
            return "transposed"
        if _are_fish(table, list(classed)):
            return "rows"
    raise AmbiguousInput(
        "Are the headers 1, 2, 3, … length classes, or do they number the fish? If they number "
        "samples, put dates in their place.",
        "layout",
        {"they are length classes": "transposed", "each cell is the length of a fish": "rows"},
    )


def _unheaded_run(table: Table) -> list[int]:
    """The last columns, where they have one header between them, or none."""
    numeric = numeric_columns(table, [])
    headed = [n for n, cell in enumerate(table.header) if cell != ""]
    first = headed[-1] if headed and table.roles[headed[-1]] in ("", "length") else None
    return [n for n in numeric if n == first or n > max(headed, default=-1)]


def _are_fish(table: Table, columns: list[int]) -> bool:
    """Single fish fill each row from its start, and are more alike than the counts of classes."""
    values = rough_numbers(table.body, columns)
    filled = np.isfinite(values)
    if len(columns) < 4 or filled.sum() < 30 or (filled[:, 1:] & ~filled[:, :-1]).any():
        return False
    low, high = np.quantile(values[filled], [0.02, 0.98])
    return bool(values[filled].min() > 0 and high < 5 * low)


def _continuing(table: Table, dated: list[int]) -> list[int]:
    """Unheaded columns in which the fish of the date before them go on."""
    if not dated or any(
        n < dated[0] and not is_serial(table, n) for n in numeric_columns(table, dated)
    ):
        return []
    unheaded = [n for n in numeric_columns(table, dated) if n > dated[0] and table.header[n] == ""]
    if not unheaded or any(is_run(rough_values(table, n)) for n in (dated[0], *unheaded)):
        return []
    middles = [np.nanmedian(rough_numbers(table.body, each)) for each in (dated, unheaded)]
    return unheaded if max(middles) < 1.5 * min(middles) else []


def _has_row_dates(table: Table, classed: dict[int, Cell]) -> bool:
    if Sort.DATE in table.sorts or (table.having("month") and not dated_headers(table)):
        return True
    if len(classed) > 3 and not dated_headers(table) and coded_columns(table):
        return True
    possible = [n for n in (*table.having("date", "year", "month"), 0) if n not in classed]
    return any(numbers_are_dates(table, n) for n in possible if n not in named_lengths(table))


def _wide_or_columns(table: Table, dated: list[int]) -> str:
    others = [n for n in numeric_columns(table, dated) if not vocabulary.is_summary(table.names[n])]
    others = [n for n in others if table.roles[n] != "weight" or n < dated[0]]
    others = sorted(set(others) - set(_continuing(table, dated)))
    if not others:
        if len(dated) > 1 and is_run(rough_values(table, dated[0])) and len(table.body) > 5:
            raise Refusal(
                f"The column under {table.named(dated[:1])} looks like length classes. Put a "
                "header such as 'length' above it and each date above its counts.",
                Advice("If these are single fish, set {layout}.", layout="columns"),
                code="classes_under_date",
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
        raise Refusal(
            "This layout needs a length class at the head of each column.",
            code="layout_does_not_fit",
            about="layout",
        )
    dates = [n for n in date_columns(table, hints.date_column) if n not in classed]
    if not dates and hints.dates is None and 0 not in classed and len(table.body) > 1:
        dates = [0]
    # What follows the run of classes is worked out from them, unless it looks like one more.
    after = max(classed) + 1
    strays = [
        n
        for n in numeric_columns(table, classed + dates)
        if (min(classed) < n and (n < after or len(classed) < 4))
        or (n == after and (table.header[n] == "" or re.search(r"\d", table.names[n])))
    ]
    strays = [n for n in strays if not is_no_sample(table, n, classed)]
    if strays := [n for n in strays if may_be_sample(table, n)]:
        raise Refusal(
            f"The header of {table.named(strays)} is not a length class. Correct it.",
            code="bad_header",
        )
    return Layout("transposed", classed, dates=dates)


def _by_rows(table: Table, hints: Hints) -> Layout:
    check_commas(table)
    dates = date_columns(table, hints.date_column)
    counts = table.find_all(hints.count_column, "count_column") if hints.count_column else []
    lengths = length_columns(table, hints, dates + counts)
    if hints.count_column is None and hints.layout != "fish":
        counts = count_columns(table, hints, lengths, dates)
    if hints.layout == "long" and not counts:
        raise Refusal(
            "This layout needs a column of counts.",
            Advice("Set {count_column}."),
            code="layout_does_not_fit",
            about="layout",
        )
    if len(set(counts + lengths + dates)) < len(counts + lengths + dates):
        raise Refusal(
            "The lengths, the dates and the counts must be in different columns.",
            Advice("Check {length_column}, {date_column} and {count_column}."),
            code="column_used_twice",
        )
    return Layout("long" if counts else "fish", counts, lengths, dates)
