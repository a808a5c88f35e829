"""Doubts about samples that could be read, but may not be what they seem."""

import re
from collections import defaultdict

import numpy as np

from fisat_widgets.checks import Floats
from fisat_widgets.data.reading import vocabulary
from fisat_widgets.data.reading.cells.sorts import Sort
from fisat_widgets.data.reading.files.grid import Indices
from fisat_widgets.data.reading.finding.table import Table
from fisat_widgets.data.reading.roles.layouts import Layout
from fisat_widgets.data.reading.wording import listing, quoted
from fisat_widgets.warning import GradedWarning, caution, note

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
        is_factor = _FACTOR.search(vocabulary.folded(name)) and table.sorts[n] is Sort.NUMBER
        if is_factor and n not in layout.used and len(table.body.distinct(n)[0]) > 1:
            text = (
                f"The counts are not raised by {quoted(name)}, so subsamples weigh too little. "
                "Multiply them in the spreadsheet, unless they are raised already."
            )
            return [caution("factor_not_used", text, "data")]
    return []
