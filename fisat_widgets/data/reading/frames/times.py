"""Ages and times at large, always in years."""

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.reading import vocabulary
from fisat_widgets.data.reading.finding.table import Table
from fisat_widgets.data.reading.refusals import Advice, AmbiguousInput, Refusal
from fisat_widgets.data.reading.wording import rows_named
from fisat_widgets.data.table_kind import Column, TableKind
from fisat_widgets.warning import caution, has_code, note

_DAYS = 365.25
_IN_A_YEAR = {"years": 1.0, "months": 12.0, "weeks": _DAYS / 7, "days": _DAYS}
_WORDS = {
    "years": "year years yr yrs y ano anos an ans annee annees tahun",
    "months": "month months mo mos mth mths m mes meses mois bulan bln",
    "weeks": "week weeks wk wks semana semanas semaine semaines minggu",
    "days": "day days d dal dia dias jour jours hari",
}
# The median beyond which bare numbers are too large to be taken for years unasked.
_MOST_YEARS = {"age": 40.0, "dt": 6.0}


def in_years(
    table: Table, position: int, values: Floats, column: Column, given: str | None, typed: str
) -> Floats:
    """given: the user's hint. typed: the unit that stands beside the numbers."""
    checks.one_of("time_unit", given, (*_IN_A_YEAR, None))
    name = table.named([position])
    stated = _unit_named(typed) or _unit_named(table.names[position])
    if given and stated and given != stated:
        raise Refusal(
            f"The times are given as {given}, but {name} says {stated}. Correct one of the two.",
            code="time_units_disagree",
            about="time_unit",
        )
    unit = given or stated
    known = values[np.isfinite(values)]
    if unit is None and len(known):
        if _may_not_be_years(table, column, known):
            raise AmbiguousInput(
                f"{name} runs up to {known.max():g}. In what unit of time?",
                "time_unit",
                {each: each for each in reversed(_IN_A_YEAR)},
            )
        table.notes.append(note("years_assumed", f"{name} is taken to be in years."))
    elif unit not in (None, "years"):
        table.notes.append(note("time_unit", f"{name} is converted from {unit} to years."))
    return values / _IN_A_YEAR[unit or "years"]


def _unit_named(text: str) -> str | None:
    """A letter is a unit only as the last word: the d of "classe d'âge" is no day."""
    found = vocabulary.words(text)
    telling = {word for word in found if len(word) > 1}.union(found[-1:])
    return next((unit for unit, words in _WORDS.items() if telling & set(words.split())), None)


def _may_not_be_years(table: Table, column: Column, known: Floats) -> bool:
    for line in table.margins:
        of_ages = "age" in map(vocabulary.role_of, vocabulary.words(line))
        if of_ages and _unit_named(line) not in (None, "years"):
            return True
    is_large = np.median(known) > _MOST_YEARS.get(column.name, np.inf)
    return bool(is_large or (column.name == "dt" and known.max() > 40))


def with_time_at_large(table: Table, frame: pd.DataFrame, kind: TableKind) -> pd.DataFrame:
    """Tag returns get `dt` from their two dates, wherever they have both."""
    if kind.name != "tags" or not {"released", "recaptured"} <= set(frame):
        return frame
    between = (frame["recaptured"] - frame["released"]).dt.days / _DAYS
    if (backward := (between < 0).to_numpy()).any():
        raise Refusal(
            f"The recapture comes before the release in {rows_named(table.body.rows[backward])}. "
            "Correct the dates.",
            Advice("If they are read the wrong way round, change {date_order}."),
            code="recapture_before_release",
        )
    table.notes[:] = [each for each in table.notes if not has_code([each], "years_assumed")]
    table.notes.append(
        note("time_from_dates", "The time at large is worked out from the two dates.")
    )
    if "dt" in frame:
        if (differs := ((frame["dt"] - between).abs() > 0.05).to_numpy()).any():
            rows = rows_named(table.body.rows[differs])
            table.notes.append(
                caution(
                    "dates_disagree",
                    f"The stated time at large disagrees with the dates in {rows}.",
                    "data",
                )
            )
        between = between.fillna(frame["dt"])
    named = frame.assign(dt=between)
    return named[[column.name for column in kind.columns if column.name in named]]
