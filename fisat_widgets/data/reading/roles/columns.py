"""Which columns hold the lengths and the counts, going by their headers and what is in them."""

import re

import numpy as np

from fisat_widgets.data.reading import vocabulary
from fisat_widgets.data.reading.cells.class_labels import parse_label
from fisat_widgets.data.reading.cells.date_spellings import month_number
from fisat_widgets.data.reading.cells.sorts import Sort, sort_of
from fisat_widgets.data.reading.finding.runs import is_run, rough_numbers
from fisat_widgets.data.reading.finding.table import Table
from fisat_widgets.data.reading.hints import GIVE_DATES, ONE_FISH_A_ROW, Hints
from fisat_widgets.data.reading.refusals import Advice, AmbiguousInput, Refusal
from fisat_widgets.data.reading.roles.date_columns import mostly, numbers_are_dates
from fisat_widgets.warning import note


def named_lengths(table: Table) -> list[int]:
    """Not 'Length' as a title in the corner above a column of dates."""
    named = [n for n in table.having("length") if table.sorts[n] is not Sort.DATE]
    years = table.having("year")
    named = [n for n in named if n - 1 not in years or not _is_mm_for_month(table, n)]
    if len(table.header) > 3 and all(sort_of(cell) is Sort.NUMBER for cell in table.header[1:]):
        named = [
            n for n in named if table.sorts[n] is Sort.NUMBER and not numbers_are_dates(table, n)
        ]
    return named


def _is_mm_for_month(table: Table, column: int) -> bool:
    return table.names[column] == "MM" and mostly(table, column, month_number)


def numeric_columns(table: Table, taken: list[int]) -> list[int]:
    others = set(taken)
    return [n for n, sort in enumerate(table.sorts) if sort is Sort.NUMBER and n not in others]


def rough_values(table: Table, column: int) -> np.ndarray:
    return rough_numbers(table.body, column)


def is_serial(table: Table, column: int) -> bool:
    """Whether a column numbers its rows 1, 2, 3, perhaps afresh for each sample."""
    values = rough_values(table, column)
    steps = np.diff(values)
    counting = (steps == 1) | ((values[1:] == 1) & (steps < 0))
    return (
        len(values) > 2
        and values[0] in (0, 1)
        and counting.mean() > 0.9
        and (steps == 1).mean() > 0.5
    )


def is_identifier(table: Table, column: int) -> bool:
    """Whole numbers that mostly rise, or that all differ and lie close, label their rows."""
    values = rough_values(table, column)
    values = values[np.isfinite(values)]
    if len(np.unique(values)) < 12 or (values % 1).any():
        return False
    all_differ = len(np.unique(values)) == len(values) >= 20 and np.ptp(values) < 3 * len(values)
    return bool(all_differ or np.mean(np.diff(values) > 0) > 0.85)


def runs_as_classes(values: np.ndarray) -> bool:
    """One step from row to row, but for where each sample starts afresh."""
    steps = np.round(np.diff(values), 6)
    return len(steps) > 1 and np.median(steps) != 0 and np.mean(steps == np.median(steps)) > 0.7


def length_columns(table: Table, hints: Hints, taken: list[int]) -> list[int]:
    if hints.length_column is not None:
        return [table.find(hints.length_column, "length_column")]
    named = [n for n in named_lengths(table) if n not in taken]
    named = [n for n in named if table.sorts[n] is Sort.NUMBER] or named
    named = [n for n in named if not np.mean(rough_values(table, n) < 0) > 0.5] or named
    codes = table.body.codes
    named = named[:1] + [n for n in named[1:] if (codes[:, n] != codes[:, named[0]]).any()]
    if named and (upper := _unheaded_upper_limits(table, named[0])):
        return [named[0], upper]
    points = {vocabulary.limit_in(table.names[n]): n for n in named}
    if len(named) > 1 and len(points) == len(named):
        if "mid" in points and (
            len(named) > 2 or None not in points or _has_ranges(table, points[None])
        ):
            return [points["mid"]]
        if set(points) == {"lower", "upper"}:
            return [points["lower"], points["upper"]]
    if named:
        return [table.only(named, "length_column", "the lengths")]
    numeric = numeric_columns(table, taken)
    unknown = [
        n
        for n in numeric
        if table.roles[n] in ("", "date", "month", "year")
        and not vocabulary.is_summary(table.names[n])
    ]
    unknown = [n for n in unknown if not is_serial(table, n)] or unknown
    unknown = [n for n in unknown if not _labels_fish(table, n)] or unknown
    if len(unknown) > 1 and runs_as_classes(rough_values(table, unknown[0])):
        unknown = unknown[:1]
    if not unknown:
        raise Refusal(
            f"No column of lengths is found among {table.named(range(len(table.names)))}. "
            "Head it 'length'.",
            Advice("Or set {length_column}."),
            code="no_lengths",
        )
    column = table.only(unknown, "length_column", "the lengths")
    table.notes.append(
        note("column_assumed", f"The lengths are taken from {table.named([column])}.")
    )
    return [column]


def _labels_fish(table: Table, column: int) -> bool:
    """Classes rise too, but they start afresh with each date, and are not hundreds."""
    values = rough_values(table, column)
    dated = [n for n, sort in enumerate(table.sorts) if sort is Sort.DATE]
    is_long = len(values) > 300 or len(table.body.distinct(dated)[0]) > 1
    return is_long and is_identifier(table, column) and len(np.unique(values)) > 0.9 * len(values)


def _unheaded_upper_limits(table: Table, lower: int) -> int | None:
    """The end of ranges typed across cells, as 10 | 12 or 10 | - | 12, under one merged header."""
    for column in range(lower + 1, min(lower + 3, len(table.header))):
        if table.header[column] != "":
            break
        if table.sorts[column] is Sort.NUMBER:
            starts = rough_values(table, lower)
            widths = rough_values(table, column) - starts
            widths = widths[np.isfinite(widths)]
            even = len(widths) > 2 and widths[0] > 0 and np.allclose(widths, widths[0])
            return column if even and np.nanmax(starts) > np.nanmin(starts) else None
    return None


def _has_ranges(table: Table, column: int) -> bool:
    return any(np.isfinite(parse_label(cell).upper) for cell in table.first_cells(column))


def count_columns(table: Table, hints: Hints, lengths: list[int], dates: list[int]) -> list[int]:
    """The column of counts; none if each row is one fish."""
    numeric = numeric_columns(table, lengths + dates)
    numbering = [n for n in numeric if is_serial(table, n)]
    in_order = _run_in_order(rough_values(table, lengths[0]))
    as_classes = in_order or hints.layout == "long" or lists_each_once(table, lengths + dates)
    possible = [n for n in numeric if table.roles[n] in ("", "count")]
    labels = [n for n in possible if not _says_count(table, n) and is_identifier(table, n)]
    if not as_classes or len(labels) < len(possible):  # a lone column beside classes is asked about
        numbering += labels
    named = [n for n in numeric if table.roles[n] == "count" and n not in numbering]
    # Where the header is beyond doubt, words in the column are mistakes to be named.
    named += [n for n in table.having("count") if n not in numeric and _says_count(table, n)]
    named = [n for n in named if not vocabulary.is_percent(table.names[n])] or named
    doubtful = [
        n for n in named if not _says_count(table, n) and _may_be_labels(table, n, in_order)
    ]
    doubtful += [n for n in named if _may_count_other_things(table.names[n], as_classes)]
    unknown = [n for n in numeric if not table.roles[n] and n not in numbering]
    if len(named) == 1 and _is_their_sum(table, named[0], unknown):
        named = unknown + named  # of samples or species, which are not pooled unasked
    if len(named) == 1 and not doubtful:
        return named
    named = named or [n for n in numbering if _says_count(table, n)]
    candidates = named or (unknown if as_classes else [])
    if len(candidates) == 1 and in_order and (not named or _says_count(table, named[0])):
        grid = np.unique(rough_values(table, lengths[0]))
        if is_run(grid) and lists_each_once(table, lengths + dates):
            table.notes.append(
                note("column_assumed", f"The counts are taken from {table.named(candidates)}.")
            )
            return candidates
    if candidates:
        raise _which_count(table, candidates, may_be_samples=not dates and not named)
    return []


def _which_count(table: Table, candidates: list[int], may_be_samples: bool) -> AmbiguousInput:
    question = f"Which column holds the number of fish: {table.named(candidates, 'or')}?"
    names = [table.names[n] for n in candidates]
    choices: dict[str, str | list[str]] = {name: name for name in names}
    advice = []
    if len(candidates) == 1:
        question = f"Does {table.named(candidates)} hold the number of fish?"
    elif all(table.roles[n] != "count" for n in candidates):
        choices["all of them, added together"] = names
        if may_be_samples:
            question += " If each is a sample, head it with its date."
            advice.append(GIVE_DATES)
    doubt = AmbiguousInput(question, "count_column", choices | {ONE_FISH_A_ROW: ""})
    doubt.advice += advice
    return doubt


def _says_count(table: Table, column: int) -> bool:
    return bool(re.match(r"count|fre[qck]|effectif", vocabulary.folded(table.names[column])))


def _may_count_other_things(header: str, as_classes: bool) -> bool:
    """A catch in kg, or the number of hooks or eggs beside each fish."""
    return vocabulary.names_weight(header) or not (as_classes or vocabulary.counts_fish(header))


def _run_in_order(lengths: np.ndarray) -> bool:
    """Tables of classes rise or fall from row to row, and lists of fish jump about or repeat."""
    steps = np.diff(lengths)
    return bool(len(steps) and max(np.mean(steps > 0), np.mean(steps < 0)) > 0.7)


def lists_each_once(table: Table, keys: list[int]) -> bool:
    """Whether rows look like classes: no length comes twice in a sample of one sex and site."""
    worded = [
        n
        for n, sort in enumerate(table.sorts)
        if sort is Sort.WORD or table.roles[n] in ("sex", "species")
    ]
    rows = table.body.codes[:5000]
    groups = [n for n in worded if len(np.unique(rows[:, n])) < len(rows) / 2]
    return len(np.unique(rows[:, keys + groups], axis=0)) >= 0.97 * len(rows)


def _may_be_labels(table: Table, column: int, in_order: bool) -> bool:
    """'No.' or 'N' may number the fish or the sample, or give the sample's size on every row."""
    values = rough_values(table, column)
    values = values[np.isfinite(values)]
    if len(values) < 6 or (values % 1).any() or (values <= 1).all():
        return False
    if in_order:
        return bool((np.diff(values) > 0).all())
    repeats = (np.diff(values) == 0)[values[1:] > 1]
    return bool((np.diff(values) >= 0).all() or repeats.sum() > 0.7 * len(repeats) > 3)


def _is_their_sum(table: Table, column: int, others: list[int]) -> bool:
    if len(others) < 2:
        return False
    sums = np.nansum([rough_values(table, n) for n in others], axis=0)
    return bool(np.isclose(sums, np.nan_to_num(rough_values(table, column))).mean() > 0.8)


def check_commas(table: Table) -> None:
    """An unquoted 10,5 or 1,200 spills into a column beyond the header."""
    last = max((n for n, cell in enumerate(table.header) if cell != ""), default=-1)
    if table.body.separator != "," or not 0 <= last < len(table.header) - 1:
        return
    adjoins = table.body.columns[last + 1] == table.body.columns[last] + 1
    if adjoins and table.sorts[last + 1] is Sort.NUMBER:
        table.refuse_any(
            table.body.codes[:, last + 1] != 0,
            [last + 1],
            "has no header. If a comma within a number has split it in two, save the file with "
            "semicolons between cells; otherwise give the column a header.",
            code="column_without_header",
        )
