"""Which way a table of lengths is laid out, and which column holds what."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from fisat_widgets.data.reading import vocabulary
from fisat_widgets.data.reading.blocks import stacked
from fisat_widgets.data.reading.cells import (
    Cell,
    CellType,
    as_text,
    dates_in_codes,
    type_of,
    written_date,
)
from fisat_widgets.data.reading.columns import (
    check_commas,
    check_months,
    class_headers,
    class_values,
    coded_columns,
    count_columns,
    date_columns,
    dated_headers,
    is_no_sample,
    is_serial,
    length_columns,
    may_be_sample,
    named_lengths,
    numbers_are_dates,
    numeric_columns,
    refuse_headers,
    refuse_undated,
    sample_columns,
)
from fisat_widgets.data.reading.hints import LAYOUTS, Hints
from fisat_widgets.data.reading.refusals import Advice, AmbiguousInput, Refusal
from fisat_widgets.data.reading.table import Table, axis_column, is_axis, is_run, runs_as_classes
from fisat_widgets.data.reading.wording import listing, quoted
from fisat_widgets.warning import GradedWarning, caution, note


@dataclass(frozen=True)
class Layout:
    """values: the columns of counts, or in the layouts 'columns' and 'rows' of lengths.
    lengths: one column, or those of the lower and upper limits.
    factor: the column that raises the fish of each row to the catch, if one does.
    """

    name: str
    values: list[int] = field(default_factory=list)
    lengths: list[int] = field(default_factory=list)
    dates: list[int] = field(default_factory=list)
    factor: list[int] = field(default_factory=list)

    @property
    def used(self) -> list[int]:
        return self.values + self.lengths + self.dates + self.factor


def holds_lengths(table: Table) -> bool:
    """Whether a sheet is worth offering."""
    if table.layout:
        return True
    numeric = table.of_type(CellType.NUMBER)
    dated = dated_headers(table)
    if dated and table.types[0] is CellType.WORD and numeric[:1] == dated[:1]:
        dated = []  # landings by port, say
    labelled = {*table.having("length"), *dated, *class_headers(table)}
    labelled |= {
        n
        for n in numeric[:2]
        if not table.roles[n]
        and runs_as_classes(table.rough(n))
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


def with_factor(table: Table, layout: Layout, header: str | None) -> Layout:
    """Only the user knows whether the counts are raised already. header: "" if they are."""
    if header is not None:
        return replace(layout, factor=[table.find(header, "raise_by")] if header else [])
    found = [n for n in table.having("factor") if table.types[n] is CellType.NUMBER]
    if found := [n for n in found if n not in layout.used and (table.rough(n) != 1).any()]:
        choices = {f"yes, raise by {table.names[n]}": table.names[n] for n in found}
        raise AmbiguousInput(
            f"Are the fish of each row to be raised by {table.named(found, 'or')}? Unless they are "
            "raised already, subsamples weigh too little without it.",
            "raise_by",
            choices | {"no, read the counts as they stand": ""},
        )
    return layout


def _known(table: Table, hints: Hints) -> Layout:
    counts, lengths, dates, factor = (
        [n for n, own in enumerate(table.marks) if own == mark]
        for mark in ("counts", "lengths", "dates", "factor")
    )
    if hints.date_column is not None:
        dates = table.find_all(hints.date_column, "date_column")
    if table.layout in ("wide", "columns") and hints.dates is None:
        refuse_undated(table, [n for n in counts if not type_of(table.header[n]).is_value])
    return Layout(table.layout, counts, lengths, dates, factor)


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
            and runs_as_classes(table.rough(n))
            and len(table.body.distinct(n)[0]) < len(table.body)
        ]
    has_lengths = hints.length_column or set(named) - set(classed)
    if (
        row_dated
        and not (classed or hints.length_column)
        and _are_fish(table, _unheaded_run(table))
    ):
        return "rows"
    if not row_dated and not dated and hints.dates is not None and np.size(hints.dates) > 1:
        return "wide" if has_lengths or is_run(table.rough(0)) else "columns"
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
    spellings = [written_date(table.header[n]) for n in dated]
    by_month = bool(dated) and all(each and each.form == "month alone" for each in spellings)
    return [n for n in table.having("year") if by_month and numbers_are_dates(table, n)][:1]


def _count_up(classed: dict[int, Cell]) -> bool:
    return sorted(class_values(classed)) == list(range(1, len(classed) + 1))


def _numbered(table: Table, classed: dict[int, Cell]) -> str:
    """Headers 1, 2, 3 over no empty class number the fish or the samples more often than not."""
    if _has_row_dates(table, classed):
        if (table.rough(list(classed)[:50]) == 0).any():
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
    values = table.rough(columns)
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
    if not unheaded or any(is_run(table.rough(n)) for n in (dated[0], *unheaded)):
        return []
    middles = [np.nanmedian(table.rough(each)) for each in (dated, unheaded)]
    return unheaded if max(middles) < 1.5 * min(middles) else []


def _has_row_dates(table: Table, classed: dict[int, Cell]) -> bool:
    if CellType.DATE in table.types or (table.having("month") and not dated_headers(table)):
        return True
    if len(classed) > 3 and not dated_headers(table) and coded_columns(table):
        return True
    possible = [n for n in (*table.having("date", "year", "month"), 0) if n not in classed]
    return any(numbers_are_dates(table, n) for n in possible if n not in named_lengths(table))


def _wide_or_columns(table: Table, dated: list[int]) -> str:
    others = [n for n in numeric_columns(table, dated) if not vocabulary.is_summary(table.names[n])]
    others = [n for n in others if table.roles[n] != "weight" or n < dated[0]]
    others = sorted(set(others) - set(_continuing(table, dated)))
    if not others and "length" in table.roles:
        question = "The column of lengths is empty. Are the numbers under the dates single fish?"
        raise AmbiguousInput(question, "layout", {"yes, each is the length of a fish": "columns"})
    if not others:
        if len(dated) > 1 and is_run(table.rough(dated[0])) and len(table.body) > 5:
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
    if any((table.rough(n) == 0).any() for n in dated[:20]):
        return "wide"
    question = f"Does {table.named(others[:1])} hold length classes, or only number the rows?"
    raise AmbiguousInput(question, "layout", {LAYOUTS[name]: name for name in ("wide", "columns")})


def _transposed(table: Table, hints: Hints, classed: list[int]) -> Layout:
    if not classed:
        cause = "This layout needs a length class at the head of each column."
        raise Refusal(cause, code="layout_does_not_fit", about="layout")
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
        or type_of(table.header[n]) is CellType.DATE  # a spreadsheet's reading of 10-12
    ]
    strays = [n for n in strays if not is_no_sample(table, n, classed)]
    refuse_headers(table, [n for n in strays if may_be_sample(table, n)], "length class")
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
    if hints.date_column is None:
        check_months(table, dates, counts + lengths + dates)
    return Layout("long" if counts else "fish", counts, lengths, dates)


# Headers that say more than a date: sample codes, and a column for each sex under each date.

# For each column of counts: its plain header, and the rest of what its header says.
SplitHeaders = dict[int, tuple[Cell, str]]


def with_plain_headers(table: Table) -> Table:
    """With plain headers. What told columns of one date apart becomes a column, such as 'sex'."""
    split = _dated(table) or _sexed(table)
    if not split:
        return table
    by_subhead = defaultdict(list)
    for n, (_, subhead) in split.items():
        by_subhead[subhead].append(n)
    sums = [subhead for subhead in by_subhead if _is_sum(table, subhead, by_subhead)]
    extra = [subhead for subhead in by_subhead if subhead in sums or _is_no_count(subhead)]
    if len(extra) == len(by_subhead):
        extra.remove((sums or extra)[0])
    subheads = [subhead for subhead in by_subhead if subhead not in extra]
    notes = [
        *table.notes,
        *_about_totals(table, by_subhead, subheads, [t for t in sums if t in extra]),
    ]
    if extra:
        said = f"Columns not used: those of {listing(map(quoted, extra))}."
        notes.append(note("left_out_columns", said))
    heads = [split[n][0] for subhead in subheads for n in by_subhead[subhead]]
    are_codes = (
        len(set(heads)) == len(heads) or "" in subheads or re.search(r"\d", "".join(subheads))
    )
    if are_codes and not vocabulary.are_sexes(list(map(vocabulary.sex_in, subheads))):
        first = by_subhead[max(subheads, key=len)][0]
        said = f"Dates are taken from the headers: {table.named([first])} is {split[first][0]}."
        notes.append(note("date_from_code", said))
        table = replace(
            table, notes=notes, margins=[*table.margins, *subheads[: len(subheads) == 1]]
        )
        return _with_only(table, split, subheads)
    table = replace(table, notes=notes)
    sexes = list(map(vocabulary.sex_in, subheads))
    name, labels = ("sex", sexes) if vocabulary.are_sexes(sexes) else ("group", subheads)
    whole = stacked([_with_only(table, split, [subhead]) for subhead in subheads], {name: labels})
    return replace(whole, known_roles={name: name})


def _with_only(table: Table, split: SplitHeaders, subheads: list[str]) -> Table:
    kept = [n for n in range(len(table.header)) if n not in split or split[n][1] in subheads]
    return replace(
        table,
        header=[split[n][0] if n in split else table.header[n] for n in kept],
        body=table.body.take(columns=kept),
        types=[table.types[n] for n in kept],
    )


def _dated(table: Table) -> SplitHeaders:
    if CellType.DATE in table.types:
        return {}
    texts = {
        n: as_text(table.header[n])
        for n, cell_type in enumerate(table.types)
        if cell_type in (CellType.NUMBER, CellType.BLANK) and table.header[n] != ""
    }
    plain: SplitHeaders = {n: (table.header[n], "") for n in texts if written_date(table.header[n])}
    found = {n: parts for n, text in texts.items() if n not in plain and (parts := _parted(text))}
    axis = axis_column(table.body, table.types)
    rest = [n for n in texts if n not in plain and n not in found and n != axis]
    rest = [n for n in rest if not vocabulary.is_summary(texts[n])]
    coded = dates_in_codes([texts[n] for n in rest], years=not plain)
    years = [day for day, _ in coded if len(day) == 4]
    if len(set(years)) < len(years) and (
        len(set(years)) == 1 or any(re.search(r"\d", subhead) for _, subhead in coded)
    ):
        return {}  # the rest of each header says more of its date, in a way that is not known
    for n, (day, subhead) in zip(rest, coded, strict=True):
        if day:
            found[n] = (day, subhead.strip(" -_.,/()"))
    return plain | found if found and len(plain | found) > 1 else {}


def _parted(text: str) -> tuple[Cell, str] | None:
    """A date over a subhead, as `headers` joins them: 'Jan (males)'."""
    found = re.fullmatch(r"(.*?) \((.*)\)", text)
    return (found[1], found[2]) if found and written_date(found[1]) else None


def _sexed(table: Table) -> SplitHeaders:
    """Columns of males and females, and perhaps their total, beside the lengths."""
    numeric = table.of_type(CellType.NUMBER)[:50]
    texts = {n: as_text(table.header[n]) for n in numeric if table.roles[n] in ("", "count")}
    texts = {n: text for n, text in texts.items() if not _is_no_count(text)}
    sexed = {n: sex for n, text in texts.items() if (sex := vocabulary.sex_in(text))}
    totals = {n: text for n, text in texts.items() if n not in sexed and _is_total(text)}
    subheads, rest = sexed | totals, [n for n in numeric if n not in sexed | totals]
    has_counts = any(n in texts and table.roles[n] and not is_serial(table, n) for n in rest)
    initials = "".join(text for text in texts.values() if len(text) == 1).upper()
    are_months = "JFM" in initials or any(len(texts.get(n, "")) == 1 for n in rest[1:])
    if len(set(subheads.values())) < len(subheads) or has_counts or are_months or not rest:
        return {}
    are_sexes = vocabulary.are_sexes(list(sexed.values()))
    return {n: ("count", subhead) for n, subhead in subheads.items() if are_sexes}


def _is_total(subhead: str) -> bool:
    return vocabulary.is_summary(subhead) and subhead.lower() not in ("n", "count")


def _is_no_count(subhead: str) -> bool:
    return vocabulary.is_percent(subhead) or vocabulary.role_of(subhead) in ("weight", "derived")


def _fish(table: Table, by_subhead: dict[str, list[int]], subheads: list[str]) -> np.ndarray:
    """In each row."""
    return np.nansum(table.rough([n for subhead in subheads for n in by_subhead[subhead]]), axis=1)


def _is_sum(table: Table, subhead: str, by_subhead: dict[str, list[int]]) -> bool:
    if _is_total(subhead) or not 2 < len(by_subhead) < 8:
        return _is_total(subhead)
    others = [each for each in by_subhead if each != subhead and not _is_no_count(each)]
    are_filled = [_fish(table, by_subhead, [each]).any() for each in others]
    adds_up = np.allclose(_fish(table, by_subhead, [subhead]), _fish(table, by_subhead, others))
    return bool(adds_up and np.count_nonzero(are_filled) > 1)


def _about_totals(
    table: Table, by_subhead: dict[str, list[int]], subheads: list[str], sums: list[str]
) -> list[GradedWarning]:
    if len(sums) != 1 or len(by_subhead[sums[0]]) != len(by_subhead[subheads[0]]):
        return []
    stated, found = (_fish(table, by_subhead, each).sum() for each in (sums, subheads))
    text = (
        f"{quoted(sums[0])} adds up to {stated:g}, and {listing(map(quoted, subheads))} to "
        f"{found:g}, which are read. If the rest are fish of unknown sex, give them a column."
    )
    return [] if np.isclose(stated, found) else [caution("totals_disagree", text, "data")]
