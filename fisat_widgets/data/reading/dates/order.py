"""Which field of a date such as 03/04/05 is the day, the month and the year."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date

from fisat_widgets.data.reading.cells.cell import Cell
from fisat_widgets.data.reading.cells.date_spellings import Spelling, spelling_of
from fisat_widgets.data.reading.refusals import Advice, AmbiguousInput, Refusal
from fisat_widgets.data.reading.wording import quoted
from fisat_widgets.warning import GradedWarning, note

ORDERS = {
    "dmy": "day, month, year",
    "mdy": "month, day, year",
    "ymd": "year, month, day",
    "ydm": "year, day, month",
}
_ORDERS_OF_FORM = {
    "year first": ("ymd", "ydm"),
    "year last": ("dmy", "mdy"),
    "short": ("dmy", "mdy", "ymd", "ydm"),
    "named short": ("dmy", "ymd"),
}

Days = list[date | None]


@dataclass
class Group:
    """The dates that are written in one form."""

    texts: list[str]
    spellings: list[Spelling]
    places: list[Callable[[], str]]
    notes: list[GradedWarning]
    title_year: int | None = None

    @property
    def fields(self) -> list[tuple[int, ...]]:
        return [spelling.fields for spelling in self.spellings]


def proven_order(cells: Sequence[Cell]) -> str | None:
    spellings = [spelling for cell in cells if (spelling := spelling_of(cell))]
    for form in ("year last", "short"):
        group = Group([], [each for each in spellings if each.form == form], [], [])
        if group.spellings:
            possible = _possible(
                form, {each: _ordered(group, each) for each in _ORDERS_OF_FORM[form]}
            )
            return next(iter(possible)) if len(possible) == 1 else None
    return None


def day_of(year: int, month: int, day: int) -> date | None:
    if year < 100:
        year += 2000 if year <= date.today().year % 100 + 1 else 1900
    try:
        return date(year, month, day)
    except ValueError:
        return None


def _ordered(group: Group, order: str) -> Days:
    return [day_of(*(parts[order.index(part)] for part in "ymd")) for parts in group.fields]


def in_some_order(form: str, group: Group, order: str | None) -> Days:
    readings = {each: _ordered(group, each) for each in _ORDERS_OF_FORM[form]}
    if order in readings:
        if None in (days := readings[order]):
            wrong = days.index(None)
            raise Refusal(
                f"{group.places[wrong]()}: {quoted(group.texts[wrong])} is not a date in the order "
                f"{ORDERS[order]}. Correct it.",
                Advice("Or change {date_order}."),
                code="not_a_date",
            )
        _note_order(form, group, order, days)
        return days
    possible = _possible(form, readings)
    if not possible:
        return min(readings.values(), key=lambda days: days.count(None))
    chosen = next(iter(possible))
    if any(days != possible[chosen] for days in possible.values()):
        monthly = [each for each, days in possible.items() if _are_firsts_of_months(days)]
        if len(monthly) != 1:
            raise _which_order(group, possible, "The dates can be read in more than one way.")
        chosen = monthly[0]
    elif chosen == "ydm" and readings["ymd"].count(None) < 2:
        wrong = readings["ymd"].index(None)  # one typing slip must not turn every date round
        question = f"{group.places[wrong]()}: {quoted(group.texts[wrong])} is not a date, unless "
        raise AmbiguousInput(
            question + "the day comes first.", "date_order", {ORDERS[chosen]: chosen}
        )
    _note_order(form, group, chosen, possible[chosen])
    return possible[chosen]


def _note_order(form: str, group: Group, order: str, days: Days) -> None:
    if (form, order) != ("year first", "ymd"):
        example = f"{quoted(group.texts[-1])} is {_spelled_out(days[-1])}"
        group.notes.append(note("date_order", f"Dates are read as {ORDERS[order]}: {example}."))


def _possible(form: str, readings: dict[str, Days]) -> dict[str, Days]:
    valid = {order: days for order, days in readings.items() if None not in days}
    if form == "year first":
        return {"ymd": valid["ymd"]} if "ymd" in valid else valid
    usual = {order: days for order, days in valid.items() if order[0] != "y"}
    # Two digits for the year seldom come first: believe it only if the dates then lie closer.
    if "ymd" in valid and all(2 * _span(valid["ymd"]) < _span(days) for days in usual.values()):
        shortest = min(map(_span, usual.values()), default=366)
        slips = min(readings[order].count(None) for order in readings if order[0] != "y")
        if shortest > 365 and (usual or slips > 1 or len(valid["ymd"]) == 1):
            return {**usual, "ymd": valid["ymd"]}
    return usual


def _span(days: Days) -> int:
    numbers = [day.toordinal() for day in days if day]
    return max(numbers) - min(numbers)


def _are_firsts_of_months(days: Days) -> bool:
    known = [day for day in days if day]
    return all(day.day == 1 for day in known) and len({day.month for day in known}) >= 3


def _spelled_out(day: date | None) -> str:
    return f"{day.day} {day:%B %Y}" if day else ""


def _which_order(group: Group, possible: dict[str, Days], doubt: str) -> AmbiguousInput:
    index = next(
        n for n, days in enumerate(zip(*possible.values(), strict=True)) if len(set(days)) > 1
    )
    return AmbiguousInput(
        f"{doubt} Which day is {quoted(group.texts[index])}?",
        "date_order",
        {_spelled_out(days[index]): order for order, days in possible.items()},
    )


def check_half_converted(groups: dict[str, Group], order: str | None) -> None:
    """A spreadsheet set to another country turns 03/04 round, and leaves 25/04 as text."""
    left = groups.get("year last") or groups.get("short")
    converted = groups.get("year first")
    if order in ("ymd", "ydm") or not left or not converted:
        return
    if all(max(parts[:2]) > 12 for parts in left.fields):
        readings = {each: _ordered(converted, each) for each in ("ymd", "ydm")}
        if None not in readings["ymd"] + readings["ydm"] and readings["ymd"] != readings["ydm"]:
            raise _which_order(
                converted,
                readings,
                "Only the dates up to the 12th are stored as dates, so a spreadsheet may have "
                "swapped their day and month.",
            )
