"""From a table in a known layout to dated samples in length classes."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import PERCENTAGES, are_shares
from fisat_widgets.data.reading import limits, vocabulary
from fisat_widgets.data.reading.cell_grid import Indices
from fisat_widgets.data.reading.cells import (
    Cell,
    CellType,
    ClassLabel,
    as_text,
    type_of,
    written_date,
)
from fisat_widgets.data.reading.classes import Classes, Wanted, binned, even_classes, have_own_grids
from fisat_widgets.data.reading.columns import class_headers, refuse_headers
from fisat_widgets.data.reading.dates import read_dates
from fisat_widgets.data.reading.hints import Hints
from fisat_widgets.data.reading.layouts import Layout
from fisat_widgets.data.reading.refusals import Advice, AmbiguousInput, Refusal
from fisat_widgets.data.reading.sample_dates import header_dates, row_dates, row_days
from fisat_widgets.data.reading.table import Table
from fisat_widgets.data.reading.wording import counted, listing, quoted, rows_named
from fisat_widgets.warning import GradedWarning, caution, has_code, note

OF_SINGLE_FISH = ("fish", "columns", "rows")
_OF_DATES = vocabulary.word_set("start from desde")
_SHARES = vocabulary.word_set("ratio fraction frac fraccion fracao")

# Doubts about samples that could be read, but may not be what they seem.


def not_numbers(table: Table, layout: Layout, counts: Floats) -> list[GradedWarning]:
    """Whether the counts are weights, percentages or raised, and not the fish measured."""
    if weighed := _called_weights(table, layout):
        text = (
            f"The counts seem to be weights, going by {quoted(weighed)}, and every method takes "
            "them for numbers of fish. Large fish then count too much, and Z comes out too low. "
            "Convert the weights to numbers, with a length–weight relation."
        )
        return [caution("counts_are_weights", text, "data")]
    texts = [
        as_text(c) for n in layout.values[:1] for c in (table.header[n], *table.first_cells(n))
    ]
    is_called_so = any(map(vocabulary.is_percent, texts))
    if layout.name not in OF_SINGLE_FISH and (is_called_so or are_shares(counts)):
        text = (
            "The counts seem to be percentages or proportions, as when each sample adds up to 100 "
            "or 1. They are not taken for numbers of fish, and the size of each sample is guessed."
        )
        return [caution(PERCENTAGES, text, "data")]
    text = "Some counts are fractions, as when samples are raised or scaled."
    return [note("counts_are_scaled", text)] if (counts.round(8) % 1).any() else []


def _called_weights(table: Table, layout: Layout) -> str:
    """The header or title that calls the counts weights, if one does."""
    if layout.name in OF_SINGLE_FISH:
        return ""
    headers = [table.names[n] for n in layout.values]
    if named := next(filter(vocabulary.names_weight, headers), ""):
        return named
    if layout.name == "long" and all(map(vocabulary.counts_fish, headers)):
        return ""
    corners = [re.split(r"[\\/]", table.names[n])[-1] for n in layout.lengths + layout.dates]
    return next(filter(_titles_weights, [*corners, *table.margins]), "")


def _titles_weights(line: str) -> bool:
    """'Catch in kg' says what the table holds; 'Sample weight 25 kg' is a fact beside it."""
    found = vocabulary.words(line)
    amounts = [word for word in found if word.isdecimal() and len(word) != 4]
    of_numbers = any(word in vocabulary.COUNT_WORDS and len(word) > 3 for word in found)
    of_fish = "length" in map(vocabulary.role_of, found) and not vocabulary.weight_unit_in(line)
    return vocabulary.names_weight(line) and not (amounts or of_numbers or of_fish)


def copied_samples(days: np.ndarray, counts: Floats) -> list[GradedWarning]:
    """Samples too large to be alike by chance, whose counts or shares are those of another."""
    alike = defaultdict(list)
    for sample in np.flatnonzero((counts.sum(axis=0) >= 20) & (np.count_nonzero(counts, 0) >= 5)):
        own = counts[:, sample]
        if np.ptp(own[own > 0]):
            alike[hash(np.round(own / own.sum(), 9).tobytes())].append(days[sample])
    copies = [listing(dates, most=4) for dates in alike.values() if len(dates) > 1]
    text = (
        f"These samples are the same in every class: {'; '.join(copies[:3])}. If one was pasted "
        "twice, correct the file or leave the copy out."
    )
    return [caution("copied_sample", text, "data")] if copies else []


def listed_twice(
    days: np.ndarray, samples: Indices, which: Indices, counts: Floats
) -> list[GradedWarning]:
    """Samples whose second half repeats the first, row for row."""
    sizes, order = np.bincount(samples), np.argsort(samples, kind="stable")
    twice = []
    for day, end, size in zip(days, np.cumsum(sizes), sizes, strict=True):
        if size >= 10 and size % 2 == 0:
            first, second = order[end - size : end].reshape(2, -1)
            is_copy = all((each[first] == each[second]).all() for each in (which, counts))
            if is_copy and len(set(which[first])) >= 5 and (size >= 20 or np.ptp(counts[first])):
                twice.append(day)
    text = (
        f"The rows of {listing(twice, most=4)} are listed twice, and are counted twice. If they "
        "were pasted twice, remove the copy."
    )
    return [caution("copied_sample", text, "data")] if twice else []


# The length that each row of a table has: a number, a range, or a pair of limits.

LONGEST = 100_000


def row_labels(table: Table, columns: list[int]) -> tuple[list[ClassLabel], Indices, str]:
    """The distinct labels, the one that each row has (−1 for none), and their unit."""
    cells, which = table.body.distinct(columns)
    parsed = table.labels(cells)
    if any(np.isfinite(label.upper) for label in parsed):
        firsts = table.body.rows[np.unique(which, return_index=True)[1] // len(columns)]
        parsed = _turned_back(table, cells, parsed)
        parsed = [label._replace(row=row) for label, row in zip(parsed, firsts, strict=True)]
    values = np.array([label.value for label in parsed])
    dated = [n for n in np.flatnonzero(np.isnan(values)) if _day_in(cells[n])]
    turned = (
        "is a date. Spreadsheets turn 10-12 or 10.5 into dates: format the column as text "
        "and type it again."
    )
    table.refuse_any(np.isin(which, dated), columns, turned, code="class_turned_date")
    table.check_parsed(cells, values, which, columns, "a length")
    _check_lengths(table, columns, values[which])
    unit = table.one_unit({label.unit for label in parsed}, columns)
    if len(columns) == 2:
        wrong = np.diff(values[which]) <= 0
        table.refuse_any(wrong, columns[1:], "is not above its lower limit.", "class_without_width")
        pairs, which = np.unique(which, axis=0, return_inverse=True)
        parsed = [ClassLabel(low, high, int(np.isnan(high))) for low, high in values[pairs]]
    labels, renumbered = distinct_labels(parsed)
    if not labels:
        raise Refusal(f"There are no lengths under {table.named(columns)}.", code="no_lengths")
    return labels, renumbered[which.ravel()], unit


def _day_in(cell: Cell) -> tuple[int, ...]:
    """The year, month and day of a date as a spreadsheet stores it, or of its number for one."""
    spelling = written_date(cell)
    is_day = spelling and (spelling.form == "serial" or type_of(cell) is CellType.DATE)
    return spelling.fields if spelling and is_day else ()


def _turned_back(table: Table, cells: list[Cell], labels: list[ClassLabel]) -> list[ClassLabel]:
    """15 November was the class 11-15, if that is as wide as the other ranges."""
    width = np.nanmedian([label.upper - label.value for label in labels])
    for n, day in enumerate(map(_day_in, cells)):
        if day and np.isnan(labels[n].upper):
            pairs = (
                sorted(pair) for pair in (day[-2:], (day[0] % 100, *day[1:2])) if len(pair) > 1
            )
            low, high = next((pair for pair in pairs if pair[1] - pair[0] == width), (np.nan,) * 2)
            labels[n] = ClassLabel(low, high)
            said = f"The date {quoted(as_text(cells[n]))} is read as the class {low}-{high}."
            table.note("class_turned_date", said)
    return labels


def _check_lengths(
    table: Table, columns: list[int], lengths: Floats, may_be_zero: bool = True
) -> None:
    wrong = (lengths < 0 if may_be_zero else lengths <= 0) | (lengths > LONGEST)
    table.refuse_any(wrong, columns, "cannot be a length.", code="impossible_length")


def distinct_labels(parsed: list[ClassLabel]) -> tuple[list[ClassLabel], Indices]:
    """10.5 and 10.50 are one label."""
    parts = np.array([label[:3] for label in parsed], float)
    known = np.flatnonzero(~np.isnan(parts[:, 0]))
    keys = np.round(np.nan_to_num(parts[known]), 8)
    numbers = pd.factorize(keys[:, 0] + 1j * (keys[:, 1] + keys[:, 2] * 2 * LONGEST))[0]
    which = np.full(len(parsed), -1)
    which[known] = numbers
    return [parsed[n] for n in known[np.unique(numbers, return_index=True)[1]]], which


def row_lengths(table: Table, columns: list[int]) -> tuple[list[ClassLabel], Floats, Indices, str]:
    """As `row_labels`, with each label's value. Lengths too many to be classes get no labels."""
    if len(pd.unique(table.body.codes[:, columns[0]])) <= 2 * limits.CLASSES:
        labels, which, unit = row_labels(table, columns)
        return labels, np.array([label.value for label in labels]), which, unit
    lengths, unit = table.numbers(columns[:1])
    _check_lengths(table, columns, lengths)
    return [], lengths[:, 0], np.where(np.isnan(lengths[:, 0]), -1, np.arange(len(lengths))), unit


@dataclass(frozen=True)
class Samples:
    """unit: the unit typed beside the lengths, if any. measured: as in `LengthFrequency`."""

    classes: Classes
    days: np.ndarray
    unit: str
    measured: Floats | None = None


def read_samples(table: Table, layout: Layout, hints: Hints) -> Samples:
    readers = {"wide": _wide, "transposed": _transposed, "long": _rows, "fish": _rows}
    read = readers.get(layout.name, _single_fish)
    samples = read(table, layout, hints)
    if table.layout and len(days := np.unique(samples.days)) < len(samples.days):
        counts = _summed(np.searchsorted(days, samples.days), samples.classes.counts.T, len(days))
        samples = replace(samples, classes=replace(samples.classes, counts=counts.T), days=days)
        if layout.name == "wide":
            table.note("columns_added", "Marked columns under the same date are added together.")
    if layout.factor:
        table.note("raised", f"The fish of each row are raised by {table.named(layout.factor)}.")
        plain = read_samples(replace(table, notes=[]), replace(layout, factor=[]), hints)
        return replace(samples, measured=plain.classes.counts.sum(axis=0))
    totals = samples.classes.counts.sum(axis=0)
    # Fish that were listed one by one are fish, even if each sample has 100.
    is_round = layout.name in OF_SINGLE_FISH and are_shares(samples.classes.counts)
    return replace(samples, measured=totals) if is_round else samples


def _wide(table: Table, layout: Layout, hints: Hints) -> Samples:
    labels, which, unit = row_labels(table, layout.lengths)
    days = None if layout.dates else header_dates(table, layout.values, hints)
    counts, unlabelled = _counts(table, layout), which < 0
    _check_unlabelled(table, unlabelled, counts, "length")
    _refuse_repeats(table, layout, which)
    counts[unlabelled] = np.nan
    _settle_unknown(table, layout, hints, counts, np.arange(counts.shape[1])[None], ~unlabelled)
    if days is None:
        days, counts = _by_year_and_month(table, layout, counts)
    counts = _summed(which, counts, len(labels))
    wanted = _wanted(table, layout, hints)
    return Samples(even_classes(labels, counts, days, wanted, table.notes), days, unit)


def _by_year_and_month(table: Table, layout: Layout, counts: Floats) -> tuple[np.ndarray, Floats]:
    """Rows of years under columns of months, spread out to a column for each month of each year."""
    years = row_dates(replace(table, notes=[]), layout.dates, None).astype("datetime64[Y]")
    _refuse_unlabelled(table, np.isnat(years) & (counts > 0).any(axis=1), "year")
    distinct = np.unique(years[~np.isnat(years)])
    limits.check_cells(len(counts), len(distinct) * len(layout.values))
    cells = [f"{table.header[n]} {year}" for year in distinct for n in layout.values]
    days = read_dates(cells, None, "The header", table.notes)
    return days, np.hstack(
        [np.where((years == year)[:, None], counts, np.nan) for year in distinct]
    )


def _transposed(table: Table, layout: Layout, hints: Hints) -> Samples:
    classes_of = class_headers(table)
    refuse_headers(table, [n for n in layout.values if n not in classes_of], "length class")
    cells = [classes_of[n] for n in layout.values]
    labels, which = distinct_labels(table.labels(cells))
    if len(labels) < len(cells):
        twice = labels[np.argmax(np.bincount(which))].value
        cause = f"The class {twice:g} heads two columns. Correct or remove one of them."
        raise Refusal(cause, code="class_twice")
    days = row_days(table, layout, hints, len(table.body))
    counts, undated = _counts(table, layout), np.isnat(days)
    _check_unlabelled(table, undated, counts, "date")
    _settle_unknown(table, layout, hints, counts, np.arange(len(counts))[:, None], ~undated)
    days, samples = _sample_numbers(days[~undated])
    if len(days) < len(samples):
        table.note("rows_added", "Rows of the same date are added together.")
    counts = _summed(samples, counts[~undated], len(days)).T
    classes = even_classes(labels, counts, days, _wanted(table, layout, hints, cells), table.notes)
    return Samples(classes, days, table.one_unit({label.unit for label in labels}, layout.values))


def _single_fish(table: Table, layout: Layout, hints: Hints) -> Samples:
    """Each cell is a fish, and the date of its column or of its row is its date."""
    lengths, unit = table.numbers(layout.values)
    if hints.layout is None and np.sum(lengths == 0) > 0.05 * lengths.size:
        raise Refusal(
            "No column of length classes is found, and with so many zeros the dated columns do not "
            "look like lengths. Add the classes; or, if zeros stand for no fish, clear them.",
            code="no_lengths",
        )
    _check_lengths(table, layout.values, lengths, may_be_zero=False)
    measured = ~np.isnan(lengths)
    if not measured.any():
        raise Refusal("There are no lengths under the dates.", code="no_lengths")
    rows, columns = np.nonzero(measured)
    if layout.name == "rows":
        dates = row_days(table, layout, hints, len(table.body))
        _refuse_unlabelled(table, np.isnat(dates) & measured.any(axis=1), "date")
        days, samples = _sample_numbers(dates[rows])
    else:  # a column without a header goes on with the sample before it
        starts = [table.header[n] != "" or hints.dates is not None for n in layout.values]
        starts[0] = True
        days = header_dates(table, np.compress(starts, layout.values).tolist(), hints)
        samples = (np.cumsum(starts) - 1)[columns]
    weights, wanted = _factors(table, layout)[rows, 0], _wanted(table, layout, hints)
    classes = binned(lengths[measured], samples, weights, wanted, table.notes)
    return Samples(classes, days[: samples.max() + 1], unit)


def _rows(table: Table, layout: Layout, hints: Hints) -> Samples:
    labels, values, which, unit = row_lengths(table, layout.lengths)
    days = row_days(table, layout, hints, 1)
    counts = np.ones(len(which))
    if layout.values:
        each = _counts(table, replace(layout, factor=[]))
        _settle_unknown(table, layout, hints, each, pd.factorize(days)[0][:, None], which >= 0)
        counts = pd.DataFrame(each).sum(axis=1, min_count=1).to_numpy()
    are_fish = not labels or _are_single_fish(labels, which, counts)
    if are_fish and (zero := (values[which] == 0) & (which >= 0)).any():
        which = np.where(zero, -1, which)
        text = "A length of 0 is taken to mean that the fish was not measured."
        table.note("left_out_zero_lengths", text)
    if are_fish and np.isnan(counts).mean() > 0.2:
        raise Refusal(
            f"{table.named(layout.values)} is blank in many rows, which may mean one fish or none. "
            "Fill it in.",
            Advice("If each row is one fish, set {count_column}.", count_column=""),
            code="counts_mostly_blank",
        )
    lacking = {"a length": which < 0, "a date": np.isnat(days), "a count": np.isnan(counts)}
    undated = np.isnat(days) & (which >= 0)
    if undated.mean() > 0.2 and not has_code(table.notes, "dates_missing"):
        _refuse_unlabelled(table, undated, "date")
    kept = table.complete_rows(lacking)
    days, samples = _sample_numbers(days[kept])
    counts = (counts * _factors(table, layout)[:, 0])[kept]
    which, wanted = which[kept], _wanted(table, layout, hints)
    lists = _own_lists(table, layout, kept, samples, values[which]) if labels else None
    if layout.values and lists is not None:
        are_fish = False
    table.notes.extend(listed_twice(days, samples, which, counts))
    if are_fish and hints.layout is None and len(days) == len(samples) >= 10:
        question = (
            f"Each date has one row only. Does {table.named(layout.lengths)} hold the lengths "
            "of single fish, and not a series such as catches?"
        )
        raise AmbiguousInput(question, "layout", {"yes, each row is one fish": "fish"})
    if are_fish:
        classes = binned(values[which], samples, counts, wanted, table.notes)
        return Samples(classes, days, unit)
    used, which = np.unique(which, return_inverse=True)
    limits.check_classes(len(used), np.ptp(values) / len(used), values.min(), values.max())
    lists = samples if lists is None else lists
    shape = (len(used), int(lists.max()) + 1)
    cells = which * shape[1] + lists
    listed = np.bincount(cells, minlength=shape[0] * shape[1])
    if layout.values and listed.max() > 1:
        table.note("rows_added", "Rows of the same date and length are added together.")
    matrix = np.where(listed, np.bincount(cells, counts, len(listed)), np.nan).reshape(shape)
    labels = [labels[n] for n in used]
    sample_of = samples[np.unique(lists, return_index=True)[1]]
    classes = even_classes(labels, matrix, days[sample_of], wanted, table.notes)
    counts = _summed(sample_of, classes.counts.T, len(days)).T
    return Samples(replace(classes, counts=counts), days, unit)


def _own_lists(
    table: Table, layout: Layout, kept: Any, samples: Indices, lengths: Floats
) -> Indices | None:
    """Which list each row is on, if samples or their sites have classes on grids of their own."""
    if not layout.values:
        return None
    groups = sorted({*table.of_type(CellType.WORD), *table.having("place")})
    for columns in ([], *([n] for n in groups[:6] if n not in layout.used)):
        keys = samples.astype(np.int64) * len(table.body.values)
        lists = pd.factorize(keys + table.body.codes[:, columns][kept].sum(axis=1))[0]
        if lists.max() < limits.SAMPLES and have_own_grids(lengths, lists):
            return lists
    return None


def _are_single_fish(labels: list[ClassLabel], which: Indices, counts: Floats) -> bool:
    """Lengths as measured, perhaps with a tally beside each, as opposed to classes."""
    if any(label.open_end or np.isfinite(label.upper) for label in labels):
        return False
    tallies = counts[(which >= 0) & ~np.isnan(counts)]
    if (tallies == 1).all() or len(labels) > limits.CLASSES:
        return True
    steps = np.diff(np.sort([label.value for label in labels]))
    is_fine = len(steps) > 0 and steps.sum() / steps.min() > 100
    return bool(is_fine and np.mean(tallies == 1) > 0.5 and tallies.min() > 0)


def _wanted(table: Table, layout: Layout, hints: Hints, labels: Sequence[Cell] = ()) -> Wanted:
    """labels: those that head the columns, where no column holds them."""
    corner = table.names[0]  # such as "Lower limit", before a row of classes
    is_of_classes = labels and table.roles[0] == "length" and corner.lower() not in _OF_DATES
    stated = vocabulary.limit_in(corner) if is_of_classes else None
    for column in layout.lengths[:1]:
        labels, stated = table.first_cells(column), vocabulary.limit_in(table.names[column])
    if any(as_text(cell).endswith("-") for cell in labels):  # 10-, 12-, 14-
        stated = "lower"
    return Wanted(hints.labels or stated, hints.class_width, hints.max_length)


def _counts(table: Table, layout: Layout) -> Floats:
    columns = layout.values
    counts, unit = table.counts(columns)
    table.refuse_negative(counts, columns)
    if unit not in ("", "%"):
        cause = f"{table.named(columns)} should hold numbers of fish, but holds {unit}."
        raise Refusal(cause, code="counts_with_unit")
    if len(columns) > 1 and not table.parts and (blanks := np.isnan(counts).sum()):
        table.note("blanks_as_zero", f"Counted as no fish: {counted(blanks, 'blank cell')}.")
    return counts * _factors(table, layout) if layout.factor else counts


def _factors(table: Table, layout: Layout) -> Floats:
    """A blank factor is 1: the whole catch was measured. The share that was measured divides."""
    if not layout.factor:
        return np.ones((len(table.body), 1))
    factors = table.counts(layout.factor)[0]
    table.refuse_any(factors <= 0, layout.factor, "cannot be a raising factor.", code="below_zero")
    is_share = _SHARES & {*vocabulary.words(table.names[layout.factor[0]])}
    return np.nan_to_num(1 / factors if is_share and not (factors > 1).any() else factors, nan=1)


def _settle_unknown(
    table: Table, layout: Layout, hints: Hints, counts: Floats, samples: Indices, labelled: Any
) -> None:
    """Empties each sample that has both fish and an NA, if the user says so. samples: of a cell."""
    if hints.missing == "zero" or not np.isnan(counts).any():
        return
    samples = np.broadcast_to(samples, counts.shape)
    unknown = table.unknown(layout.values) & labelled[:, None]
    if unknown.any() and (unknown := unknown & np.isin(samples, samples[counts > 0])).any():
        if hints.missing is None:
            more = {"no: leave out the samples that have it": "skip"}
            table.ask_about_unknown(unknown, layout.values, **more)
        counts[np.isin(samples, samples[unknown]) & (unknown | (counts > 0))] = 0
        table.note("left_out_unknown", "Samples with a count that is not known are left out.")


def _summed(groups: Indices, counts: Floats, size: int) -> Floats:
    """The rows of each group added up; NaN where all of them are blank. −1 is no group."""
    sums = np.full((size + 1, counts.shape[1]), np.nan)
    for group, row in zip(groups, counts, strict=True):
        sums[group] = np.where(np.isnan(sums[group]), row, sums[group] + np.nan_to_num(row))
    return sums[:-1]


def _check_unlabelled(table: Table, unlabelled: Any, counts: Floats, what: str) -> None:
    """A row without its length or date may be empty, or else the totals at the foot."""
    wrong = unlabelled & (counts > 0).any(axis=1)
    if unlabelled[-1] and np.allclose(np.nansum(counts[:-1], 0), np.nan_to_num(counts[-1])):
        table.note("left_out_totals", f"Row {table.body.rows[-1]} holds totals, and is left out.")
        wrong[-1] = False
    _refuse_unlabelled(table, wrong, what)


def _refuse_unlabelled(table: Table, wrong: Any, what: str) -> None:
    if wrong.any():
        rows = rows_named(table.body.rows[wrong])
        cause = f"There are fish but no {what} in {rows}. Fill it in, or remove the row."
        error = Refusal(cause, code="row_without_label")
        error.rows = wrong
        raise error


def _refuse_repeats(table: Table, layout: Layout, which: Indices) -> None:
    """A class listed twice is a slip or a second table, unless a column such as sex explains it."""
    groups = table.of_type(CellType.WORD, CellType.DATE, CellType.BLANK)
    groups += table.having("sex", "species", "place", "year")
    keys = pd.DataFrame(np.column_stack([which, table.body.codes[:, groups]]))
    repeated = keys.duplicated().to_numpy() & (which >= 0)
    table.refuse_any(
        repeated,
        layout.lengths,
        "is a class that is already listed. Correct it, or read one table at a time.",
        code="class_twice",
    )


def _sample_numbers(days: np.ndarray) -> tuple[np.ndarray, Indices]:
    distinct, which = np.unique(days, return_inverse=True)
    limits.check_samples(len(distinct))
    return distinct, which
