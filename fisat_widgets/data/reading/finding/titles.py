"""What the lines above a table say of its date."""

import re

from fisat_widgets.data.reading.cells.date_spellings import date_within, month_number, spelling_of
from fisat_widgets.data.reading.cells.months import month_name
from fisat_widgets.data.reading.vocabulary import role_of, words

_YEAR = re.compile(r"(?<![\d=])(?<!= )(?:19[5-9]|20[0-9])\d(?!\d)")


def year_in(titles: list[str]) -> int | None:
    """The one year that the titles name, or the first of two in a row."""
    years = {int(year) for year in _YEAR.findall(" ".join(titles))}
    return min(years) if years and max(years) - min(years) <= 1 else None


def dates_in(titles: list[str]) -> list[str]:
    """The days and months that titles name. Those on a line such as 'Date: …' come first."""
    labelled = sorted(titles, key=lambda line: "date" not in map(role_of, words(line)))
    return [found for line in labelled if (found := _date_in(line))]


def _date_in(line: str) -> str:
    label, _, rest = line.replace(":", " ", 1).partition(" ")
    if role_of(label) == "month" and len(words(rest)) == 1 and (month := month_number(rest)):
        return month_name(month)
    whole = rest.strip() if role_of(label) in ("date", "month") else line
    for text in (whole, date_within(line)[0]):
        spelling = spelling_of(text)
        is_number = text.isdecimal() and text != whole and len(text) != 8
        if spelling and spelling.form not in ("year", "season", "pair") and not is_number:
            return text
    return ""
