"""Headers of several rows, joined into one."""

import re
from collections import Counter
from itertools import permutations

from fisat_widgets.data.reading import vocabulary
from fisat_widgets.data.reading.cells.cell import Cell, as_text, filled_right
from fisat_widgets.data.reading.cells.date_spellings import month_number, spelling_of
from fisat_widgets.data.reading.cells.months import month_name
from fisat_widgets.data.reading.cells.sorts import Sort, sort_of
from fisat_widgets.data.reading.files.grid import Grid


def whole_header(grid: Grid, row: int, start: int) -> tuple[list[Cell], int, int]:
    """The header joined with the rows that complete it, its first row, and the row after it.

    `start` is the first row that is a record beyond doubt.
    """
    dated = _dates_in_parts(grid, row) or _dates_over_groups(grid, row)
    dated = dated or _dates_and_tags(grid, row)
    header, top, after = dated or (_with_merged(grid, row), row, row + 1)
    while after < start and (below := grid.row(after)) != grid.row(row):
        if not any(sort_of(cell).is_value for cell in below):
            filled = [cell for cell in header if cell != ""]
            repeats = len(set(filled)) < len(filled)
            header = [_joined(up, low, repeats) for up, low in zip(header, below, strict=True)]
        elif _role(below[0]) not in ("place", "weight", "other"):  # facts about each sample
            break
        after += 1
    return _without_initials(header), top, after


def _with_merged(grid: Grid, row: int) -> list[Cell]:
    """Cells merged over two rows keep their text in the upper one."""
    header = grid.row(row)
    if row and grid.rows[row - 1] == grid.rows[row] - 1:
        for n, cell in enumerate(grid.row(row - 1)):
            if header[n] == "" and _role(cell) and len(vocabulary.words(as_text(cell))) <= 4:
                header[n] = cell
    return header


def _without_initials(header: list[Cell]) -> list[Cell]:
    """J, F, M, A, M, J and the rest as the months that they stand for."""
    letters = "".join(text if len(text := as_text(cell)) == 1 else " " for cell in header).upper()
    if found := re.search("[JE]FMAMJJASOND", letters):
        header[found.start() : found.end()] = map(month_name, range(1, 13))
    return header


def _dates_in_parts(grid: Grid, row: int) -> tuple[list[Cell], int, int] | None:
    """Dates written down two or three rows around this one."""
    for top in range(max(row - 2, 0), min(row + 1, len(grid) - 3)):
        rows = {_role(cells[0]): cells[1:] for cells in map(grid.row, range(top, top + 3))}
        if set(rows) in ({"year", "month", "day"}, {"year", "month", "date"}):
            header = _years_over_months(
                ["", *rows.pop("year")], ["", *rows.pop("month")], sure=True
            )
            if header:
                days = zip(header[1:], *rows.values(), strict=True)
                return ["", *(f"{ym}-{as_text(d)}" if d else ym for ym, d in days)], top, top + 3
    for top in range(max(row - 1, 0), min(row + 1, len(grid) - 2)):
        for years, months in permutations((grid.row(top), grid.row(top + 1))):
            if header := _years_over_months(years, months, sure=_role(months[0]) == "month"):
                return header, top, top + 2
    return None


def _dates_over_groups(grid: Grid, row: int) -> tuple[list[Cell], int, int] | None:
    """Each date merged over the same few columns, such as length and count, or count and %."""
    for top in range(max(row - 1, 0), min(row + 1, len(grid) - 2)):
        upper, lower = grid.row(top), grid.row(top + 1)
        starts = [n for n, cell in enumerate(upper) if sort_of(cell) is Sort.DATE]
        if len(starts) < 2 or (size := starts[1] - starts[0]) < 2:
            continue
        groups = {
            tuple(as_text(cell) for cell in lower[n : n + size] if cell != "") for n in starts
        }
        own = _sample_in(lower[starts[0] : starts[1]])
        if len(groups) == 1 and own is not None and starts[-1] + own < len(lower):
            header = [low or ("" if n in starts else upper[n]) for n, low in enumerate(lower)]
            for start in starts:
                header[start + own] = upper[start]
            return header, top, top + 2
    return None


def _dates_and_tags(grid: Grid, row: int) -> tuple[list[Cell], int, int] | None:
    """Each date merged over males and females, or each sex merged over the same dates."""
    for top in range(max(row - 1, 0), min(row + 1, len(grid) - 2)):
        upper, lower = grid.row(top), grid.row(top + 1)
        merged = filled_right(upper)
        for dates, tags in ((merged, lower), (lower, merged)):
            pairs = {
                n: (as_text(day), as_text(tag))
                for n, (day, tag) in enumerate(zip(dates, tags, strict=True))
                if spelling_of(day) and sort_of(tag) is Sort.WORD
            }
            times = Counter(tag for _, tag in pairs.values())
            pairs = {
                n: pair
                for n, pair in pairs.items()
                if times[pair[1]] > 1 or vocabulary.sex_in(pair[1])
            }
            days, names = ({pair[part] for pair in pairs.values()} for part in (0, 1))
            are_sexes = vocabulary.are_sexes(list(filter(None, map(vocabulary.sex_in, names))))
            is_crossed = len(names) > 1 and len(days) < len(pairs)
            if are_sexes or (is_crossed and any(upper[n] == "" for n in pairs)):
                header = [low or up for up, low in zip(upper, lower, strict=True)]
                for n, (day, tag) in pairs.items():
                    header[n] = f"{day} ({tag})"
                return header, top, top + 2
    return None


def _sample_in(group: list[Cell]) -> int | None:
    """Its one column of counts, or else of lengths. A 'No' before the lengths numbers the fish."""
    lengths = [n for n, cell in enumerate(group) if _role(cell) == "length"]
    counts = [
        n
        for n, cell in enumerate(group)
        if _role(cell) == "count" and not vocabulary.is_percent(as_text(cell))
    ]
    found = [n for n in counts if n > max(lengths, default=-1)] or lengths
    is_total = len(found) == 1 and vocabulary.folded(as_text(group[found[0]])) == "total"
    return found[0] if len(found) == 1 and not is_total else None


def _joined(upper: Cell, lower: Cell, is_repeated: bool) -> Cell:
    """A date stays a date, unless it is repeated over unlike columns, such as two species."""
    text = as_text(lower).strip("()[]")
    if sort_of(lower) is Sort.BLANK:
        return upper
    if upper == "" or (is_repeated and vocabulary.is_percent(text)):
        return lower
    is_plain = not is_repeated or vocabulary.role_of(text) == "count"
    return upper if sort_of(upper).is_value and is_plain else f"{as_text(upper)} ({text})"


def _years_over_months(upper: list[Cell], lower: list[Cell], sure: bool) -> list[Cell] | None:
    """One header from a row of years, each perhaps merged over its months, and a row of months."""
    spellings = {n: spelling_of(cell) for n, cell in enumerate(upper)}
    years = {n: each.fields[0] for n, each in spellings.items() if each and each.form == "year"}
    if not years or any(sort_of(cell).is_value for cell in lower[: min(years)]):
        return None
    header, year = [up or low for up, low in zip(upper, lower, strict=True)], 0
    months, dated = [], []
    for n, text in enumerate(map(as_text, lower)):
        year = years.get(n, year)
        if not year:
            named = [cell for cell in (lower[n], upper[n]) if _role(cell) not in ("month", "year")]
            header[n] = next(filter(None, named), "")
        elif vocabulary.is_summary(text):
            header[n] = text
        elif text or n in years:
            month = month_number(text) if text.rstrip(".").isalnum() else None
            if not month or (n not in years and upper[n] != ""):
                return None
            header[n] = f"{year}-{month:02}"
            months.append(sort_of(lower[n]))
            dated.append(month)
    if len(years) == 1 and Sort.DATE in months and dated != sorted(dated):
        return None  # a title over months that may run on into the next year
    # Small numbers, one under each year, are more likely counts or lengths.
    sure = (
        sure or Sort.DATE in months or (min(years) > 0 and len(months) > len(set(years.values())))
    )
    return header if sure else None


def _role(cell: Cell) -> str:
    return vocabulary.role_of(as_text(cell))
