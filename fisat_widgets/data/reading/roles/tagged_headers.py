"""Headers that say more than a date: sample codes, and a column for each sex under each date."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from fisat_widgets.data.reading import vocabulary
from fisat_widgets.data.reading.cells.cell import Cell, as_text
from fisat_widgets.data.reading.cells.date_spellings import dates_in_codes, spelling_of
from fisat_widgets.data.reading.cells.sorts import Sort
from fisat_widgets.data.reading.finding.runs import axis_column, rough_numbers
from fisat_widgets.data.reading.finding.stacking import stacked
from fisat_widgets.data.reading.finding.table import Table
from fisat_widgets.data.reading.roles.columns import is_serial
from fisat_widgets.data.reading.wording import listing, quoted
from fisat_widgets.warning import GradedWarning, caution, note

# For each column of counts: its plain header, and the rest of what its header says.
Tagged = dict[int, tuple[Cell, str]]


def untagged(table: Table) -> Table:
    """With plain headers. What told columns of one date apart becomes a column, such as 'sex'."""
    tagged = _dated(table) or _sexed(table) or _classes_by_sex(table)
    if not tagged:
        return table
    by_tag = defaultdict(list)
    for n, (_, tag) in tagged.items():
        by_tag[tag].append(n)
    sums = [tag for tag in by_tag if _is_sum(table, tag, by_tag)]
    extra = [tag for tag in by_tag if tag in sums or _is_no_count(tag)]
    if len(extra) == len(by_tag):
        extra.remove((sums or extra)[0])
    tags = [tag for tag in by_tag if tag not in extra]
    notes = [*table.notes, *_about_totals(table, by_tag, tags, [t for t in sums if t in extra])]
    if extra:
        said = f"Columns not used: those of {listing(map(quoted, extra))}."
        notes.append(note("left_out_columns", said))
    heads = [tagged[n][0] for tag in tags for n in by_tag[tag]]
    are_codes = len(set(heads)) == len(heads) or "" in tags or re.search(r"\d", "".join(tags))
    if are_codes and not vocabulary.are_sexes(list(map(vocabulary.sex_in, tags))):
        first = by_tag[max(tags, key=len)][0]
        said = f"Dates are taken from the headers: {table.named([first])} is {tagged[first][0]}."
        notes.append(note("date_from_code", said))
        table = replace(table, notes=notes, margins=[*table.margins, *tags[: len(tags) == 1]])
        return _part(table, tagged, tags)
    table = replace(table, notes=notes)
    sexes = list(map(vocabulary.sex_in, tags))
    name, labels = ("sex", sexes) if vocabulary.are_sexes(sexes) else ("group", tags)
    whole = stacked([_part(table, tagged, [tag]) for tag in tags], {name: labels})
    return replace(whole, known_roles={name: name})


def _part(table: Table, tagged: Tagged, tags: list[str]) -> Table:
    kept = [n for n in range(len(table.header)) if n not in tagged or tagged[n][1] in tags]
    return replace(
        table,
        header=[tagged[n][0] if n in tagged else table.header[n] for n in kept],
        body=table.body.take(columns=kept),
        sorts=[table.sorts[n] for n in kept],
        marks=[table.marks[n] for n in kept if table.marks],
    )


def _dated(table: Table) -> Tagged:
    if Sort.DATE in table.sorts:
        return {}
    texts = {
        n: as_text(table.header[n])
        for n, sort in enumerate(table.sorts)
        if sort in (Sort.NUMBER, Sort.BLANK) and table.header[n] != ""
    }
    plain: Tagged = {n: (table.header[n], "") for n in texts if spelling_of(table.header[n])}
    found = {n: parts for n, text in texts.items() if n not in plain and (parts := _parted(text))}
    axis = axis_column(table.body, table.sorts)
    rest = [n for n in texts if n not in plain | found and n != axis]
    rest = [n for n in rest if not vocabulary.is_summary(texts[n])]
    coded = dates_in_codes([texts[n] for n in rest], years=not plain)
    years = [day for day, _ in coded if len(day) == 4]
    if len(set(years)) < len(years) and (
        len(set(years)) == 1 or any(re.search(r"\d", tag) for _, tag in coded)
    ):
        return {}  # the rest of each header says more of its date, in a way that is not known
    for n, (day, tag) in zip(rest, coded, strict=True):
        if day:
            found[n] = (day, tag.strip(" -_.,/()"))
    return plain | found if found and len(plain | found) > 1 else {}


def _parted(text: str) -> tuple[Cell, str] | None:
    """'Jan (males)', 'Jan males' or 'F Jan'."""
    if (found := re.fullmatch(r"(.*?) \((.*)\)", text)) and spelling_of(found[1]):
        return found[1], found[2]
    for pattern in (r"(?P<day>.*\w)[ _./-]+(?P<tag>\D+)", r"(?P<tag>\D+?)[ _./-]+(?P<day>.*)"):
        found = re.fullmatch(pattern, text)
        day, tag = found.group("day", "tag") if found else ("", "")
        if spelling_of(day) and (vocabulary.sex_in(tag) == tag or _is_total(tag)):
            return day, tag
    return None


def _sexed(table: Table) -> Tagged:
    """Columns of males and females, and perhaps their total, beside the lengths."""
    numeric = [n for n, sort in enumerate(table.sorts) if sort is Sort.NUMBER]
    texts = {n: as_text(table.header[n]) for n in numeric if table.roles[n] in ("", "count")}
    texts = {n: text for n, text in texts.items() if not _is_no_count(text)}
    sexed = {n: sex for n, text in texts.items() if (sex := vocabulary.sex_in(text))}
    totals = {n: text for n, text in texts.items() if n not in sexed and _is_total(text)}
    tags, rest = sexed | totals, [n for n in numeric if n not in sexed | totals]
    has_counts = any(n in texts and table.roles[n] and not is_serial(table, n) for n in rest)
    initials = "".join(text for text in texts.values() if len(text) == 1).upper()
    are_months = "JFM" in initials or any(len(texts.get(n, "")) == 1 for n in rest[1:])
    if len(set(tags.values())) < len(tags) or has_counts or are_months or not rest:
        return {}
    are_sexes = vocabulary.are_sexes(list(sexed.values()))
    return {n: ("count", tag) for n, tag in tags.items() if are_sexes}


def _classes_by_sex(table: Table) -> Tagged:
    """M10, M11, … F10, F11, …"""
    headed = enumerate(
        re.fullmatch(r"(\D+?)[ _.]?(\d[\d.,]*)", as_text(cell)) for cell in table.header
    )
    tagged: Tagged = {n: (at[2], at[1]) for n, at in headed if at and vocabulary.sex_in(at[1])}
    sexes = [vocabulary.sex_in(tag) for _, tag in tagged.values()]
    return tagged if len(tagged) > 5 and vocabulary.are_sexes(sexes) else {}


def _is_total(tag: str) -> bool:
    return vocabulary.is_summary(tag) and tag.lower() not in ("n", "count")


def _is_no_count(tag: str) -> bool:
    return vocabulary.is_percent(tag) or vocabulary.role_of(tag) in ("weight", "derived")


def _fish(table: Table, by_tag: dict[str, list[int]], tags: list[str]) -> np.ndarray:
    """In each row."""
    return np.nansum(rough_numbers(table.body, [n for tag in tags for n in by_tag[tag]]), axis=1)


def _is_sum(table: Table, tag: str, by_tag: dict[str, list[int]]) -> bool:
    if _is_total(tag) or not 2 < len(by_tag) < 8:
        return _is_total(tag)
    others = [each for each in by_tag if each != tag and not _is_no_count(each)]
    are_filled = [_fish(table, by_tag, [each]).any() for each in others]
    adds_up = np.allclose(_fish(table, by_tag, [tag]), _fish(table, by_tag, others))
    return bool(adds_up and np.count_nonzero(are_filled) > 1)


def _about_totals(
    table: Table, by_tag: dict[str, list[int]], tags: list[str], sums: list[str]
) -> list[GradedWarning]:
    if len(sums) != 1 or len(by_tag[sums[0]]) != len(by_tag[tags[0]]):
        return []
    stated, found = (_fish(table, by_tag, each).sum() for each in (sums, tags))
    text = (
        f"{quoted(sums[0])} adds up to {stated:g}, and {listing(map(quoted, tags))} to {found:g}, "
        "which are read. If the rest are fish of unknown sex, give them a column."
    )
    return [] if np.isclose(stated, found) else [caution("totals_disagree", text, "data")]
