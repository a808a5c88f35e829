"""Warnings: text for people, with a code and a level for programs."""

from collections.abc import Iterable
from typing import Any, Literal, Self

Level = Literal["stop", "caution", "note"]
LEVELS: tuple[Level, ...] = ("stop", "caution", "note")
# The code by which a table that came with the program is known.
EXAMPLE_TABLE = "example_table"

# What a user can do about a warning, in the words of its button. The app knows where each is done.
REMEDIES = {
    "data": "Check the samples",
    "unit": "Choose the unit",
    "prepare": "Prepare the samples",
    "gear": "Name the gear",
    "temperature": "Enter the temperature",
    "life_history": "Enter the species or what you know of it",
    "growth": "Enter a growth curve",
    "ages": "Add aged or tagged fish",
    "increments": "Go on to Increments",
    "catch_curve": "Choose the catch curve's points",
    "natural_mortality": "Choose another M",
    "selection": "Enter the gear's selection",
    "landings": "Check the landings and catch rates",
    "status": "Estimate the status",
}


class GradedWarning(str):
    """A warning's text, which also has a `code`, a `level` and perhaps a `remedy`.

    Parameters
    ----------
    text
        What the user reads.
    code
        Names the kind of doubt, and stays the same when the words change.
    level
        "stop" if the number must not be used, and what rests on it is withheld; "caution" if the
        conclusion could change; "note" for an assumption or a tidy-up.
    remedy
        The name of the step that mends it, or empty.
    """

    code: str
    level: Level
    remedy: str

    def __new__(cls, text: str, code: str, level: Level, remedy: str = "") -> Self:
        if level not in LEVELS or (remedy and remedy not in REMEDIES):
            raise ValueError(f"No warning has the level {level!r} and the remedy {remedy!r}.")
        made = super().__new__(cls, text)
        made.code, made.level, made.remedy = code, level, remedy
        return made

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.code, self.level, self.remedy)

    def reworded(self, text: str) -> Self:
        """The same warning in other words."""
        return type(self)(text, self.code, self.level, self.remedy)

    def at(self, level: Level) -> Self:
        """The same warning, where it matters more or less."""
        return type(self)(self, self.code, level, self.remedy)

    def to_dict(self) -> dict[str, str]:
        return {"code": self.code, "level": self.level, "remedy": self.remedy, "text": str(self)}


def stop(code: str, text: str, remedy: str) -> GradedWarning:
    """The text must say what to do, too: not every user has the button."""
    return GradedWarning(text, code, "stop", remedy)


def caution(code: str, text: str, remedy: str = "") -> GradedWarning:
    return GradedWarning(text, code, "caution", remedy)


def note(code: str, text: str, remedy: str = "") -> GradedWarning:
    return GradedWarning(text, code, "note", remedy)


def gravest_first(warnings: Iterable[GradedWarning]) -> tuple[GradedWarning, ...]:
    """Stops, cautions and notes, each in the order given, and no text twice."""
    ordered = sorted(warnings, key=lambda each: LEVELS.index(each.level))
    return tuple(dict.fromkeys(ordered))


def merged(warnings: Iterable[GradedWarning]) -> list[GradedWarning]:
    """The reasons for the same doubt, as one warning for each code."""
    by_code: dict[str, GradedWarning] = {}
    for each in gravest_first(warnings):
        first = by_code.get(each.code)
        by_code[each.code] = first.reworded(f"{first} {each}") if first else each
    return list(by_code.values())


def said_once(groups: Iterable[Iterable[GradedWarning]]) -> list[GradedWarning]:
    """The warnings of several steps, gravest first. Each code is told by one step alone.

    That is the step that takes it most gravely, or else the first.
    """
    placed = [(place, text) for place, group in enumerate(groups) for text in group]
    placed.sort(key=lambda each: LEVELS.index(each[1].level))
    tellers: dict[str, int] = {}
    told = (
        text
        for place, text in placed
        if text.code == EXAMPLE_TABLE or tellers.setdefault(text.code, place) == place
    )
    return list(dict.fromkeys(told))


def labelled(warning: GradedWarning) -> str:
    """The text after the name of its level, for where there is no icon."""
    return f"{warning.level.capitalize()}: {warning}"


def has_code(warnings: Iterable[GradedWarning], *codes: str) -> bool:
    return any(each.code in codes for each in warnings)


def stops(warnings: Iterable[GradedWarning]) -> list[GradedWarning]:
    return [each for each in warnings if each.level == "stop"]
