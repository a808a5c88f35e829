"""From a table in a known layout to dated samples in length classes."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets.checks import Floats
from fisat_widgets.data.reading import limits, vocabulary
from fisat_widgets.data.reading.cell_grid import Indices
from fisat_widgets.data.reading.cells import (
    Cell,
    CellType,
    ClassLabel,
    as_text,
    is_blank,
    type_of,
)
from fisat_widgets.data.reading.classes import Classes, binned, even_classes, have_own_grids
from fisat_widgets.data.reading.columns import class_headers
from fisat_widgets.data.reading.dates import read_dates
from fisat_widgets.data.reading.hints import Hints
from fisat_widgets.data.reading.layouts import Layout
from fisat_widgets.data.reading.refusals import Advice, AmbiguousInput, Refusal
from fisat_widgets.data.reading.sample_dates import header_dates, row_dates, row_days
from fisat_widgets.data.reading.table import Table
from fisat_widgets.data.reading.wording import counted, listing, quoted, rows_named
from fisat_widgets.warning import GradedWarning, caution, note

# Doubts about samples that could be read, but may not be what they seem.

_FACTOR = re.compile(r"(sub|rais|expan|elev|ampli)\w*fa[ck]?t|fa[ck]?t\w*(expan|elev|ampli|ponder)")


def not_numbers(table: Table, layout: Layout, counts: Floats) -> list[GradedWarning]:
    """Whether the counts are weights, percentages or raised, and not the fish measured."""
    if weighed := _called_weights(table, layout):
        text = (
            f"The counts seem to be weights, going by {quoted(weighed)}, and every method takes "
            "them for numbers of fish. Large fish then count too much, and Z comes out too low. "
            "Convert the weights to numbers, with a length–weight relation."
        )
        return [caution("counts_are_weights", text, "data")]
    totals, is_whole = counts.sum(axis=0), np.allclose(counts, np.round(counts), rtol=0)
    unknown = "so the number of fish measured is unknown, and intervals that rest on it mislead."
    if np.allclose(totals, 100, rtol=0, atol=1.5) and not is_whole:
        text = f"Each sample adds up to 100: these are percentages, {unknown}"
    elif len(totals) > 1 and np.allclose(totals, 100):
        text = "Each sample adds up to 100, so these may be percentages and not fish measured."
    elif np.allclose(totals, 1, rtol=0, atol=0.015) and not is_whole:
        text = f"Each sample adds up to 1: these are proportions, {unknown}"
    elif not is_whole:
        text = "Some counts are fractions, as when samples are raised or scaled."
    else:
        return []
    return [note("counts_are_scaled", text)]


def _called_weights(table: Table, layout: Layout) -> str:
    """The header or title that calls the counts weights, if one does."""
    if layout.name in ("fish", "columns", "rows"):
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
            alike[np.round(own / own.sum(), 9).tobytes()].append(days[sample])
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


def unused_factors(table: Table, layout: Layout) -> list[GradedWarning]:
    """A column that raises each subsample to its catch, and differs between rows."""
    for n, name in enumerate(table.names):
        is_factor = (
            _FACTOR.search(vocabulary.simplified(name)) and table.types[n] is CellType.NUMBER
        )
        if is_factor and n not in layout.used and len(table.body.distinct(n)[0]) > 1:
            text = (
                f"The counts are not raised by {quoted(name)}, so subsamples weigh too little. "
                "Multiply them in the spreadsheet, unless they are raised already."
            )
            return [caution("factor_not_used", text, "data")]
    return []


# The length that each row of a table has: a number, a range, or a pair of limits.

LONGEST = 100_000


def row_labels(table: Table, columns: list[int]) -> tuple[list[ClassLabel], Indices, str]:
    """The distinct labels, the one that each row has (−1 for none), and their unit."""
    cells, which = table.body.distinct(columns)
    parsed = table.labels(cells)
    values = np.array([label.value for label in parsed])
    dated = [n for n in np.flatnonzero(np.isnan(values)) if type_of(cells[n]) is CellType.DATE]
    turned = (
        "is a date. Spreadsheets turn 10-12 or 10.5 into dates: format the column as text "
        "and type it again."
    )
    table.refuse_any(np.isin(which, dated), columns, turned, code="class_turned_date")
    table.check_parsed(cells, values, which, columns, "a length")
    _check_lengths(table, columns, values[which])
    unit = table.one_unit({label.unit for label in parsed}, columns)
    if len(columns) == 2:
        pairs, which = np.unique(which, axis=0, return_inverse=True)
        parsed = [_from_limits(parsed[low], parsed[high]) for low, high in pairs]
    labels, renumbered = distinct_labels(parsed)
    if not labels:
        raise Refusal(f"There are no lengths under {table.named(columns)}.", code="no_lengths")
    return labels, renumbered[which.ravel()], unit


def _check_lengths(
    table: Table, columns: list[int], lengths: Floats, may_be_zero: bool = True
) -> None:
    wrong = (lengths < 0 if may_be_zero else lengths <= 0) | (lengths > LONGEST)
    table.refuse_any(wrong, columns, "cannot be a length.", code="impossible_length")


def _from_limits(lower: ClassLabel, upper: ClassLabel) -> ClassLabel:
    if lower.value >= upper.value:
        raise Refusal(
            f"The class from {lower.value:g} to {upper.value:g} has no width.",
            code="class_without_width",
        )
    return ClassLabel(lower.value, upper.value, open_end=int(np.isnan(upper.value)))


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
    readers = {
        "wide": _wide,
        "transposed": _transposed,
        "columns": _single_fish,
        "rows": _single_fish,
    }
    return readers.get(layout.name, _rows)(table, layout, hints)


def _wide(table: Table, layout: Layout, hints: Hints) -> Samples:
    labels, which, unit = row_labels(table, layout.lengths)
    counts = _counts(table, layout.values)
    unlabelled = which < 0
    _check_unlabelled(table, unlabelled, counts, "length")
    _refuse_repeats(table, layout, which)
    if layout.dates:
        counts[unlabelled] = np.nan
        days, counts = _by_year_and_month(table, layout, counts)
    else:
        days = header_dates(table, layout.values, hints)
    summed = _summed(which[~unlabelled], counts[~unlabelled], len(labels))
    meaning = _meaning(table, layout, hints)
    return Samples(
        even_classes(labels, summed, meaning, hints.class_width, table.notes), days, unit
    )


def _by_year_and_month(table: Table, layout: Layout, counts: Floats) -> tuple[np.ndarray, Floats]:
    """Rows of years under columns of months, spread out to a column for each month of each year."""
    years = row_dates(replace(table, notes=[]), layout.dates, None).astype("datetime64[Y]")
    _refuse_unlabelled(table, np.isnat(years) & (np.nan_to_num(counts) > 0).any(axis=1), "year")
    distinct = np.unique(years[~np.isnat(years)])
    limits.check_cells(len(counts), len(distinct) * len(layout.values))
    cells = [f"{table.header[n]} {year}" for year in distinct for n in layout.values]
    days = read_dates(cells, None, lambda _: "The header", table.notes)
    return days, np.hstack(
        [np.where((years == year)[:, None], counts, np.nan) for year in distinct]
    )


def _transposed(table: Table, layout: Layout, hints: Hints) -> Samples:
    classes_of = class_headers(table)
    if strays := [n for n in layout.values if n not in classes_of]:
        raise Refusal(
            f"The header of {table.named(strays)} is not a length class. Correct it.",
            code="bad_header",
        )
    cells = [classes_of[n] for n in layout.values]
    labels, which = distinct_labels(table.labels(cells))
    if len(labels) < len(cells):
        twice = labels[np.argmax(np.bincount(which))].value
        raise Refusal(
            f"The class {twice:g} heads two columns. Correct or remove one of them.",
            code="class_twice",
        )
    counts = _counts(table, layout.values)
    days = row_days(table, layout, hints, len(table.body))
    undated = np.isnat(days)
    _check_unlabelled(table, undated, counts, "date")
    days, samples = _sample_numbers(days[~undated])
    if len(days) < len(samples):
        table.note("rows_added", "Rows of the same date are added together.")
    summed = _summed(samples, counts[~undated], len(days)).T
    meaning = hints.labels or ("lower" if _trail_off(cells) else None)
    classes = even_classes(labels, summed, meaning, hints.class_width, table.notes)
    return Samples(classes, days, table.one_unit({label.unit for label in labels}, layout.values))


def _single_fish(table: Table, layout: Layout, hints: Hints) -> Samples:
    """Each cell is a fish, and the date of its column or of its row is its date."""
    lengths, unit = table.numbers(layout.values)
    if hints.layout is None and np.mean(lengths == 0) > 0.05:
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
    classes = binned(lengths[measured], samples, None, hints.labels, hints.class_width, table.notes)
    return Samples(classes, days[: samples.max() + 1], unit)


def _rows(table: Table, layout: Layout, hints: Hints) -> Samples:
    labels, values, which, unit = row_lengths(table, layout.lengths)
    days = row_days(table, layout, hints, 1)
    counts = np.ones(len(which))
    if layout.values:
        counts = pd.DataFrame(_counts(table, layout.values)).sum(axis=1, min_count=1).to_numpy()
    are_fish = not labels or _are_single_fish(labels, which, counts)
    if are_fish and (zero := (values[which] == 0) & (which >= 0)).any():
        which = np.where(zero, -1, which)
        table.note(
            "left_out_zero_lengths",
            "A length of 0 is taken to mean that the fish was not measured.",
        )
    if are_fish and np.isnan(counts).mean() > 0.2:
        raise Refusal(
            f"{table.named(layout.values)} is blank in many rows, which may mean one fish or none. "
            "Fill it in.",
            Advice("If each row is one fish, set {count_column}.", count_column=""),
            code="counts_mostly_blank",
        )
    lacking = {"a length": which < 0, "a date": np.isnat(days), "a count": np.isnan(counts)}
    kept = _complete_rows(table, lacking)
    days, samples = _sample_numbers(days[kept])
    which, counts, meaning = which[kept], counts[kept], _meaning(table, layout, hints)
    lists = _own_lists(table, layout, kept, samples, values[which]) if labels else None
    if layout.values and lists is not None:
        are_fish = False
    table.notes.extend(listed_twice(days, samples, which, counts))
    if are_fish and hints.layout is None and len(days) == len(samples) >= 10:
        raise AmbiguousInput(
            f"Each date has one row only. Does {table.named(layout.lengths)} hold the lengths "
            "of single fish, and not a series such as catches?",
            "layout",
            {"yes, each row is one fish": "fish"},
        )
    if are_fish:
        classes = binned(values[which], samples, counts, meaning, hints.class_width, table.notes)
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
    classes = even_classes(labels, matrix, meaning, hints.class_width, table.notes)
    sample_of = samples[np.unique(lists, return_index=True)[1]]
    classes = replace(classes, counts=_summed(sample_of, classes.counts.T, len(days)).T)
    if layout.measured is None:
        return Samples(classes, days, unit)
    measured = np.nan_to_num(table.numbers([layout.measured])[0][kept, 0])
    return Samples(classes, days, unit, np.bincount(samples, measured).astype(float))


def _own_lists(
    table: Table, layout: Layout, kept: Any, samples: Indices, lengths: Floats
) -> Indices | None:
    """Which list each row is on, if samples or their sites have classes on grids of their own."""
    if not layout.values:
        return None
    groups = [
        n
        for n, cell_type in enumerate(table.types)
        if cell_type is CellType.WORD or table.roles[n] == "place"
    ]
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


def _complete_rows(table: Table, lacking: dict[str, Any]) -> Any:
    for what, absent in lacking.items():
        if absent.all():
            raise Refusal(
                f"No row has {what}. Check which column is read for it.", code="no_complete_row"
            )
    if (undated := lacking["a date"] & ~lacking["a length"]).mean() > 0.2:
        _refuse_unlabelled(table, undated, "date")
    kept = table.complete_rows(lacking)
    if not kept.any():
        raise Refusal(
            "No row is complete: each lacks its length, its date or its count.",
            code="no_complete_row",
        )
    return kept


def _meaning(table: Table, layout: Layout, hints: Hints) -> str | None:
    column = layout.lengths[0]
    stated = "lower" if _trail_off(table.first_cells(column)) else None
    return hints.labels or stated or vocabulary.limit_in(table.names[column])


def _trail_off(labels: list[Cell]) -> bool:
    """10-, 12-, 14- are lower limits."""
    return any(as_text(cell).endswith("-") for cell in labels)


def _counts(table: Table, columns: list[int]) -> Floats:
    counts, unit = table.counts(columns)
    table.refuse_negative(counts, columns)
    if unit not in ("", "%"):
        raise Refusal(
            f"{table.named(columns)} should hold numbers of fish, but holds {unit}.",
            code="counts_with_unit",
        )
    if len(columns) > 1 and np.isnan(counts).any() and not table.parts:
        cells = table.body.distinct(columns)[0]
        signs = [f"'{cell}'" if cell else "blanks" for cell in cells if is_blank(cell)]
        table.note(
            "blanks_as_zero",
            f"Counted as no fish: {listing(signs)} ({counted(np.isnan(counts).sum(), 'cell')}).",
        )
    return counts


def _summed(groups: Indices, counts: Floats, size: int) -> Floats:
    """The rows of each group added up; NaN where all of them are blank."""
    frame = pd.DataFrame(counts).groupby(groups).sum(min_count=1)
    return frame.reindex(range(size)).to_numpy()


def _check_unlabelled(table: Table, unlabelled: Any, counts: Floats, what: str) -> None:
    """A row without its length or date may be empty, or else the totals at the foot."""
    wrong = unlabelled & (np.nan_to_num(counts) > 0).any(axis=1)
    if unlabelled[-1] and np.allclose(np.nansum(counts[:-1], 0), np.nan_to_num(counts[-1])):
        table.note("left_out_totals", f"Row {table.body.rows[-1]} holds totals, and is left out.")
        wrong[-1] = False
    _refuse_unlabelled(table, wrong, what)


def _refuse_unlabelled(table: Table, wrong: Any, what: str) -> None:
    if wrong.any():
        rows = rows_named(table.body.rows[wrong])
        raise Refusal(
            f"There are fish but no {what} in {rows}. Fill it in, or remove the row.",
            code="row_without_label",
        )


def _refuse_repeats(table: Table, layout: Layout, which: Indices) -> None:
    """A class listed twice is a slip or a second table, unless a column such as sex explains it."""
    groups = [
        n
        for n, cell_type in enumerate(table.types)
        if cell_type is not CellType.NUMBER or table.roles[n] in ("sex", "species", "place", "year")
    ]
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
