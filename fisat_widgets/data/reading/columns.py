"""Which columns hold the dates, the lengths, the counts and the samples."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from fisat_widgets.data.reading import vocabulary
from fisat_widgets.data.reading.cells import (
    WITHOUT_YEAR,
    Cell,
    CellType,
    as_text,
    dates_in_codes,
    header_label,
    parse_label,
    type_of,
    written_date,
)
from fisat_widgets.data.reading.headers import are_limits
from fisat_widgets.data.reading.hints import GIVE_DATES, ONE_FISH_A_ROW, Hints
from fisat_widgets.data.reading.refusals import Advice, AmbiguousInput, Refusal
from fisat_widgets.data.reading.table import Table, is_axis, is_run, runs_as_classes

# Which columns hold the dates: one of whole dates, or those of year, month and day.

PARTS = ("year", "quarter", "month", "week", "day")
# Finest first. A month and its day may lack their year.
_WAYS = [
    ("year", "month", "day"),
    *(("year", part) for part in ("month", "day", "week", "quarter")),
]
_WAYS += [("month", "day"), ("month",), ("year",), ("quarter",)]


def date_columns(table: Table, hint: Any) -> list[int]:
    """One column of whole dates, or the columns of their parts; none if the table is undated."""
    if hint is not None:
        return table.find_all(hint, "date_column")
    parts = _part_columns(table)
    dated = table.of_type(CellType.DATE)
    named = [n for n in table.having("date") if n not in parts.values()]
    stamps = table.having("stamp")  # when a form was filled in or sent
    if parts or named or set(dated) - set(stamps):
        dated = [n for n in dated if n not in stamps]
    whole = [n for n in named if table.types[n] is not CellType.WORD] or named
    whole = whole or [n for n in dated if _forms(table, n) != {"month alone"}]
    unknown = [n for n, role in enumerate(table.roles) if not role and numbers_are_dates(table, n)]
    unknown = [
        n for n in unknown if "six digits" not in _forms(table, n) or not _numbers_fish(table, n)
    ]
    if not whole and not parts:
        whole = dated or unknown or coded_columns(table)
    elif not whole and not dated and set(parts) == {"year"}:
        whole = coded_columns(table, years=False)
    years = [n for n in unknown if n not in whole and _forms(table, n) == {"year"}]
    if "year" not in parts and len(years) == 1 and (whole or parts):
        parts["year"] = years[0]
    if whole:
        column = table.only(whole, "date_column", "the date of sampling")
        lacks_year = "year" in parts and parts["year"] != column and not _has_year(table, column)
        return [parts["year"], column] if lacks_year else [column]
    if "month" not in parts and len(dated) == 1:
        parts["month"] = dated[0]
    finest = next((each for each in _WAYS if set(each) <= set(parts)), ())
    return [parts[part] for part in finest]


def check_months(table: Table, dates: list[int], taken: list[int]) -> None:
    """Beside years alone, a steady column of 1 to 12 may be the month, in a language not known."""
    if len(dates) == 1 and _forms(table, dates[0]) == {"year"}:
        for n in (n for n in numeric_columns(table, taken) if not table.roles[n]):
            values, year = table.rough(n), table.names[dates[0]]
            if np.isin(values, range(1, 13)).all() and 0.5 < np.mean(np.diff(values) == 0) < 1:
                question = f"Does {table.named([n])} hold the month?"
                choices = {"yes": [year, table.names[n]], "no, there are only years": year}
                raise AmbiguousInput(question, "date_column", choices)


def coded_columns(table: Table, years: bool = True) -> list[int]:
    """The first column of codes that nearly all hold a date, such as ST03-20190514-A."""
    for column, cell_type in enumerate(table.types[:100]):
        is_long_number = cell_type is CellType.NUMBER and all(
            len(as_text(cell)) > 8 for cell in table.first_cells(column)
        )
        if cell_type is not CellType.WORD and not (
            is_long_number and table.roles[column] in ("", "place")
        ):
            continue
        codes = list(map(as_text, table.first_cells(column, 2000)))[:100]
        days = [day for day, _ in dates_in_codes(codes, years) if day]
        are_numbers = all(len(day) in (4, 6) for day in days) and _numbers_fish(table, column)
        if len(days) > len(codes) / 2 and not are_numbers and table.roles[column] != "species":
            return [column]
    return []


def _numbers_fish(table: Table, column: int) -> bool:
    """F2001 to F2030 and 100101 to 100130 number fish, though each could be a date."""
    return len(table.header) < 6 and len(table.body.distinct(column)[0]) == len(table.body)


def numbers_are_dates(table: Table, column: int) -> bool:
    """Whether a column of numbers holds only years, or only serial or run-together dates."""
    cells = table.first_cells(column, 2000) if table.types[column] is CellType.NUMBER else []
    return bool(cells) and all(map(written_date, cells))


def _forms(table: Table, column: int) -> set[str]:
    spellings = map(written_date, table.first_cells(column, 2000))
    return {spelling.form if spelling else "" for spelling in spellings}


def _has_year(table: Table, column: int) -> bool:
    return column in coded_columns(table) or not _forms(table, column) <= {"", *WITHOUT_YEAR}


def _part_columns(table: Table) -> dict[str, int]:
    parts: dict[str, int] = {}
    for part in PARTS:
        columns = table.having(part)
        if part == "day":  # 'tanggal' and 'date' also head the day of the month
            columns += table.having("date") if "month" in parts else []
            number = re.compile(r"\d\d?(\.0)?" if "month" in parts else r"[0-3]?\d?\d(\.0)?")
            columns = [n for n in columns if mostly(table, n, number.fullmatch)]
            columns = [n for n in columns if "month" in parts or (table.rough(n) > 31).any()]
        if part == "month" and len({table.types[n] for n in columns}) == 2:
            columns = columns[:1]  # its number and its name
        if columns:
            parts[part] = table.only(columns, "date_column", f"the {part}")
    return parts


def mostly(table: Table, column: int, test: Callable[[str], Any]) -> bool:
    """Not all: a slip in a column should be named later, and not hide the column."""
    passed = [bool(test(as_text(cell))) for cell in table.first_cells(column, 2000)]
    return sum(passed) > len(passed) / 2


# Which columns hold the lengths and the counts, going by their headers and what is in them.

_OF_NO_MEASURE = ("", "date", "month", "year")


def named_lengths(table: Table) -> list[int]:
    """Not 'Length' as a title in the corner above a column of dates."""
    named = [n for n in table.having("length") if table.types[n] is not CellType.DATE]
    if len(table.header) > 3 and all(type_of(cell) is CellType.NUMBER for cell in table.header[1:]):
        named = [n for n in table.of_type(CellType.NUMBER) if n in named]
        named = [n for n in named if not numbers_are_dates(table, n)]
    return named


def numeric_columns(table: Table, taken: list[int]) -> list[int]:
    others = set(taken)
    return [n for n in table.of_type(CellType.NUMBER) if n not in others]


def is_serial(table: Table, column: int) -> bool:
    """Whether a column numbers its rows 1, 2, 3, perhaps afresh for each sample."""
    values = table.rough(column)
    steps = np.diff(values)
    counting = (steps == 1) | ((values[1:] == 1) & (steps < 0))
    is_started = len(values) > 2 and values[0] in (0, 1)
    return is_started and counting.mean() > 0.9 and (steps == 1).mean() > 0.5


def is_identifier(table: Table, column: int) -> bool:
    """Whole numbers that mostly rise, or that all differ and lie close, label their rows."""
    values = table.rough(column)
    values = values[np.isfinite(values)]
    if len(np.unique(values)) < 12 or (values % 1).any():
        return False
    all_differ = len(np.unique(values)) == len(values) >= 20 and np.ptp(values) < 3 * len(values)
    return bool(all_differ or np.mean(np.diff(values) > 0) > 0.85)


def length_columns(table: Table, hints: Hints, taken: list[int]) -> list[int]:
    if hints.length_column is not None:
        return [table.find(hints.length_column, "length_column")]
    found = _likely_lengths(table, taken)
    beside = [n for n in numeric_columns(table, taken) if n > found[0]][:1]
    if len(found) == 1 and beside and not table.roles[beside[0]]:
        lower, upper = table.rough(found + beside).T
        found += beside if runs_as_classes(lower) and are_limits(lower, upper) else []
    return found


def _likely_lengths(table: Table, taken: list[int]) -> list[int]:
    named = [n for n in named_lengths(table) if n not in taken]
    named = [n for n in named if table.types[n] is CellType.NUMBER] or named
    named = [n for n in named if not np.mean(table.rough(n) < 0) > 0.5] or named
    codes = table.body.codes
    named = named[:1] + [n for n in named[1:] if (codes[:, n] != codes[:, named[0]]).any()]
    points = {vocabulary.limit_in(table.names[n]): n for n in named}
    if len(named) > 1 and len(points) == len(named):
        plain = table.first_cells(points[None]) if None in points else []
        has_ranges = any(np.isfinite(parse_label(cell).upper) for cell in plain)
        if "mid" in points and (len(named) > 2 or not plain or has_ranges):
            return [points["mid"]]
        if set(points) == {"lower", "upper"}:
            return [points["lower"], points["upper"]]
    if named:
        return [table.only(named, "length_column", "the lengths")]
    unknown = [n for n in numeric_columns(table, taken) if table.roles[n] in _OF_NO_MEASURE]
    unknown = [n for n in unknown if not vocabulary.is_summary(table.names[n])]
    unknown = [n for n in unknown if not is_serial(table, n)] or unknown
    unknown = [n for n in unknown if not _labels_fish(table, n)] or unknown
    if len(unknown) > 1 and runs_as_classes(table.rough(unknown[0])):
        unknown = unknown[:1]
    if not unknown:
        cause = (
            f"No column of lengths is found among {table.named(range(len(table.names)))}. "
            "Head it 'length'."
        )
        raise Refusal(cause, Advice("Or set {length_column}."), code="no_lengths")
    column = table.only(unknown, "length_column", "the lengths")
    table.note("column_assumed", f"The lengths are taken from {table.named([column])}.")
    return [column]


def _labels_fish(table: Table, column: int) -> bool:
    """Classes rise too, but they start afresh with each date, and are not hundreds."""
    values = table.rough(column)
    dated = table.of_type(CellType.DATE)
    is_long = len(values) > 300 or len(table.body.distinct(dated)[0]) > 1
    return is_long and is_identifier(table, column) and len(np.unique(values)) > 0.9 * len(values)


def count_columns(table: Table, hints: Hints, lengths: list[int], dates: list[int]) -> list[int]:
    """The column of counts; none if each row is one fish."""
    numeric = numeric_columns(table, lengths + dates)
    numbering = [n for n in numeric if is_serial(table, n)]
    in_order = _run_in_order(table.rough(lengths[0]))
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
    # A catch in kg, or the number of hooks or eggs beside each fish.
    doubtful += [n for n in named if vocabulary.names_weight(table.names[n])]
    doubtful += [n for n in named if not (as_classes or vocabulary.counts_fish(table.names[n]))]
    unknown = [n for n in numeric if not table.roles[n] and n not in numbering]
    if len(named) == 1 and _is_their_sum(table, named[0], unknown):
        named = unknown + named  # of samples or species, which are not pooled unasked
    if len(named) == 1 and not doubtful:
        return named
    named = named or [n for n in numbering if _says_count(table, n)]
    candidates = named or (unknown if as_classes else [])
    if len(candidates) == 1 and in_order and (not named or _says_count(table, named[0])):
        grid = np.unique(table.rough(lengths[0]))
        if is_run(grid) and lists_each_once(table, lengths + dates):
            table.note("column_assumed", f"The counts are taken from {table.named(candidates)}.")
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
    return bool(re.match(r"count|fre[qck]|effectif", vocabulary.simplified(table.names[column])))


def _run_in_order(lengths: np.ndarray) -> bool:
    """Tables of classes rise or fall from row to row, and lists of fish jump about or repeat."""
    steps = np.diff(lengths)
    return bool(len(steps) and max(np.mean(steps > 0), np.mean(steps < 0)) > 0.7)


def lists_each_once(table: Table, keys: list[int]) -> bool:
    """Whether rows look like classes: no length comes twice in a sample of one sex and site."""
    worded = table.of_type(CellType.WORD) + table.having("sex", "species")
    rows = table.body.codes[:5000]
    groups = [n for n in worded if len(np.unique(rows[:, n])) < len(rows) / 2]
    return len(np.unique(rows[:, keys + groups], axis=0)) >= 0.97 * len(rows)


def _may_be_labels(table: Table, column: int, in_order: bool) -> bool:
    """'No.' or 'N' may number the fish or the sample, or give the sample's size on every row."""
    values = table.rough(column)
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
    sums = np.nansum([table.rough(n) for n in others], axis=0)
    return bool(np.isclose(sums, np.nan_to_num(table.rough(column))).mean() > 0.8)


def check_commas(table: Table) -> None:
    """An unquoted 10,5 or 1,200 spills into a column beyond the header."""
    last = max((n for n, cell in enumerate(table.header) if cell != ""), default=-1)
    if table.body.separator != "," or not 0 <= last < len(table.header) - 1:
        return
    adjoins = table.body.columns[last + 1] == table.body.columns[last] + 1
    if adjoins and table.types[last + 1] is CellType.NUMBER:
        table.refuse_any(
            table.body.codes[:, last + 1] != 0,
            [last + 1],
            "has no header. If a comma within a number has split it in two, save the file with "
            "semicolons between cells; otherwise give the column a header.",
            code="column_without_header",
        )


# In tables with a column for each sample or class: which columns those are.

_OF_CLASSES = ("", "length", "count", "species")
_AFFIXED = re.compile(r"(\D{0,20})(\d+_\d+\+?|[\d.,]*\d(?:-[\d.,]*\d|\+)?)(\D{0,10})")


def date_header(cell: Cell) -> Cell:
    """A header without the suffix that R and pandas add to a repeated name."""
    repeated = re.fullmatch(r"(.*\d{1,4}\D\d\d?\D\d{1,4}.*)\.\d", as_text(cell))
    return repeated[1] if repeated and not written_date(cell) else cell


def dated_headers(table: Table) -> list[int]:
    dated = [n for n, cell in enumerate(table.header) if written_date(date_header(cell))]
    # Alone, 'set' is a set of the net, and not September.
    return [] if len(dated) == 1 and table.roles[dated[0]] == "place" else dated


def class_headers(table: Table) -> dict[int, Cell]:
    """The label of each column that is headed by a class: 10.5, or one of a run such as T10.5."""
    cells = dict(enumerate(map(header_label, table.header)))
    plain = {n: cell for n, cell in cells.items() if not np.isnan(parse_label(cell).value)}
    alike: dict[tuple[str, str], dict[int, str]] = defaultdict(dict)
    for n, text in enumerate(map(as_text, table.header)):
        found = None if written_date(text) else _AFFIXED.fullmatch(text)
        if found and vocabulary.role_of(f"{found[1]} {found[3]}") in _OF_CLASSES:
            alike[found[1], found[3]][n] = found[2]
    runs: dict[int, Cell] = {}
    for affixes, labels in alike.items():
        if not np.isfinite([parse_label(label).upper for label in labels.values()][1:-1]).all():
            labels = {n: label.replace("_", ".") for n, label in labels.items()}  # 10_5, not 10_12
        unit = vocabulary.unit_in(" ".join(affixes))
        if len(labels) > 3 and is_axis(class_values(labels)):
            runs |= {
                n: label + unit if unit in ("mm", "cm") else label for n, label in labels.items()
            }
    return dict(sorted((runs | plain).items())) if len(runs) >= len(plain) else plain


def refuse_headers(table: Table, strays: list[int], what: str) -> None:
    if strays:
        cause = f"The header of {table.named(strays)} is not a {what}. Correct it."
        raise Refusal(cause, code="bad_header")


def class_values(labels: Mapping[int, Cell]) -> np.ndarray:
    return np.array([parse_label(cell).value for cell in labels.values()])


def sample_columns(table: Table, hints: Hints, dated: list[int], taken: list[int]) -> list[int]:
    dated = [n for n in dated if n not in taken]
    rest = [n for n in numeric_columns(table, dated + taken) if not is_no_sample(table, n, dated)]
    rest = [n for n in rest if table.header[n] != "" or n > min(taken, default=-1)]
    if hints.dates is not None or (not dated and len(rest) == 1):
        return sorted(dated + rest)
    undated = [n for n in rest if not dated or (may_be_sample(table, n) and n > min(taken + dated))]
    refuse_undated(table, undated)
    if not dated:
        raise Refusal("There is no column of counts beside the lengths.", code="no_counts")
    return dated


def refuse_undated(table: Table, columns: list[int]) -> None:
    if columns:
        cause = f"There is no date above {table.named(columns)}. Each sample needs one: 2024-01-31."
        raise Refusal(cause, GIVE_DATES, code="sample_without_date")


def is_no_sample(table: Table, column: int, samples: list[int]) -> bool:
    """Row numbers, weights and totals, labelled or not."""
    name = table.names[column]
    if vocabulary.is_summary(name) and (samples or table.roles[column] != "count" or column > 1):
        return True
    if table.roles[column] in ("length", "weight", "derived", "sex", "species", "factor"):
        return True
    if is_serial(table, column):
        return True
    if len(samples) < 2 or min(samples) < column < max(samples):
        return False
    counts, own = (np.nan_to_num(table.rough(each)) for each in (samples, column))
    is_worked_out = (
        table.header[column] != ""
        and len(samples) > 2
        and (own % 1).any()
        and not (counts % 1).any()
    )
    return bool(is_worked_out or np.allclose(own, counts.sum(axis=1)))


def may_be_sample(table: Table, column: int) -> bool:
    return not table.roles[column] or bool(re.search(r"\d", table.names[column]))
