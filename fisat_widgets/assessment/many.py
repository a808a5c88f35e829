"""Many stocks at once, in one table."""

from collections.abc import Iterable, Mapping
from functools import partial
from html import escape
from typing import Any

import pandas as pd

from fisat_widgets.assessment.assess import carry_out
from fisat_widgets.assessment.bootstrap import QUANTITIES
from fisat_widgets.assessment.options import requested
from fisat_widgets.assessment.per_stock import Values, options_for, values_by_stock
from fisat_widgets.assessment.result import CURVE, RATES, SPREAD, STATUS, Assessment
from fisat_widgets.assessment.workers import (
    MANY_STOCKS,
    checked_jobs,
    jobs_for,
    mapped,
    part_of,
)
from fisat_widgets.chain.definition import RECORDS
from fisat_widgets.chain.findings import REFERENCE_POINTS
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError, as_stop
from fisat_widgets.methods.result import Estimate, Progress, Result, rounded
from fisat_widgets.methods.status.fleets import Samples, together
from fisat_widgets.warning import GradedWarning, labelled, stop

Stocks = Mapping[str, Samples | Exception] | Iterable[LengthFrequency]

_NUMBERS = (*CURVE, *RATES, *STATUS)
_BRIEF = {"Stock": "name", "Unit": "unit", "L∞": "linf", "K": "k", "Z": "z", "M": "m", "F": "f"}
_BRIEF |= {"E": "e", "E low": "e_low", "E high": "e_high", "Emax": "e_max", "Lc": "lc"}
_BRIEF |= {"SPR": "spr", "Verdict": "verdict", "Warnings": "doubts", "Outcome": "outcome"}


class Assessments(Result):
    """`results` holds each stock's Assessment by name, and `errors` why the others have none."""

    title = "Assessments"
    assumes = Assessment.assumes

    names: tuple[str, ...]
    results: dict[str, Assessment]
    errors: dict[str, GradedWarning]

    def estimates(self) -> list[Estimate]:
        return [Estimate("Stocks", len(self.names)), Estimate("Failed", len(self.errors))]

    def to_dicts(self) -> list[dict[str, Any]]:
        """`Assessment.to_dict` of each stock in order, with its `outcome` and `error`.

        The outcome is "assessed", "no_growth" if the curve must not be used, or "failed".
        """
        return [self._record(name) for name in self.names]

    def _record(self, name: str) -> dict[str, Any]:
        if name in self.errors:
            blank = dict.fromkeys(("unit", "estimable", *_NUMBERS, "verdict", *SPREAD, "settings"))
            error = self.errors[name]
            failure = {"name": name, "outcome": "failed", "error": error}
            return failure | blank | {"gaps": {}, "warnings": [error.to_dict()], "notes": []}
        result = self.results[name]
        outcome = "assessed" if result.estimable else "no_growth"
        return {"name": name, "outcome": outcome, "error": None} | result.to_dict() | {"name": name}

    def to_frame(self) -> pd.DataFrame:
        """A row for each stock. With resamples it has columns such as e_low and p_above_e_max."""
        records = self.to_dicts()
        frame = pd.DataFrame(records)[["name", "outcome", "unit", *_NUMBERS, "verdict"]]
        frame = frame.astype(dict.fromkeys(_NUMBERS, float)).fillna({"unit": "", "verdict": ""})
        if any(record["intervals"] for record in records):
            frame = frame.join(pd.DataFrame(map(_spread, records), dtype=float))
        texts = {
            "warnings": [" | ".join(one["text"] for one in each["warnings"]) for each in records],
            "notes": [" | ".join(each["notes"]) for each in records],
        }
        for level in ("stop", "caution"):
            texts[f"{level}s"] = [
                " | ".join(one["code"] for one in each["warnings"] if one["level"] == level)
                for each in records
            ]
        return frame.assign(error=[each["error"] or "" for each in records], **texts)

    def brief(self) -> str:
        """The main columns, as text."""
        levels = ([one["level"] for one in each["warnings"]] for each in self.to_dicts())
        frame = self.to_frame().assign(doubts=[len(each) - each.count("note") for each in levels])
        if not any(each.status for each in self.results.values()):
            frame = frame.drop(columns=["spr", "verdict"])
        shown = {symbol: name for symbol, name in _BRIEF.items() if name in frame}
        cells = frame[list(shown.values())].map(
            lambda value: rounded(None if pd.isna(value) else value)
        )
        return cells.set_axis(list(shown), axis=1).to_string(index=False)

    def __repr__(self) -> str:
        return "\n".join([self.brief(), *map(labelled, self.warnings)])

    def _repr_html_(self) -> str:
        return f"<pre class='tex2jax_ignore'>{escape(repr(self))}</pre>"


def _spread(record: dict[str, Any]) -> dict[str, float | None]:
    spans, chances = record["intervals"] or {}, record["probabilities"] or {}
    return {
        f"{name}_{end}": value
        for name in QUANTITIES
        for end, value in zip(("low", "high"), spans.get(name) or (None, None), strict=True)
    } | {f"p_above_{name}": chances.get(name) for name in REFERENCE_POINTS}


def assess_many(
    stocks: Stocks,
    temperature: float | None = None,
    *,
    per_stock: Any = None,
    jobs: int | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Assessments:
    """Run `assess` on each stock. One that fails becomes a row with its reason.

    Parameters
    ----------
    stocks
        Data sets by name, as `split_length_frequency` gives them, or a list of data sets. A stock
        may be a dict of its fleets.
    temperature
        The yearly mean of the water, in °C.
    per_stock
        Each stock's own values: a table, its file, or a dict of dicts by the stock's name. A table
        has the column `stock`, and any of `species`, `family`, `gear`, `temperature`, `source`,
        and the local values of `life_history`, each with its CV in a column such as `lm_cv`.
        Lengths are in the unit of that stock's samples, and `length_type` says how they were
        measured. A dict may also hold the stock's `catches` and `index`.
    jobs, progress
        As for `assess`.
    **options
        Those of `assess`, the same for every stock. A stock's numbers are those that it would
        get alone.
    """
    options, jobs, named = (
        options | {"temperature": temperature},
        checked_jobs(jobs),
        _named(stocks),
    )
    if len(named) > 1 and any(options.get(name) is not None for name in RECORDS):
        text = "One table of landings or catch rates cannot be of several stocks. Use per_stock."
        raise InputError(text, code="records_of_many")
    own = {} if per_stock is None else values_by_stock(per_stock, named)
    if not own:
        requested(**options)
    tasks = [(data, own.get(name, {})) for name, data in named.items()]
    if options.get("resamples"):
        # The resamples are what is shared out, so that two stocks can keep many workers busy.
        share = 1 / len(named)
        outcomes = [
            _outcome(options, task, jobs, part_of(progress, done * share, (done + 1) * share))
            for done, task in enumerate(tasks)
        ]
    else:
        jobs = jobs_for(jobs, is_long=len(named) >= MANY_STOCKS)
        outcomes = mapped(partial(_outcome, options), tasks, jobs, progress)
    by_name = dict(zip(named, outcomes, strict=True))
    return Assessments(
        names=tuple(named),
        results={name: each for name, each in by_name.items() if isinstance(each, Assessment)},
        errors={name: each for name, each in by_name.items() if isinstance(each, str)},
        warnings=tuple(
            text.reworded(f"{name}: {text}")
            for name, each in by_name.items()
            for text in ([each] if isinstance(each, str) else each.warnings)
        ),
    )


def unique_name(name: str, taken: Mapping[str, Any]) -> str:
    numbered = (f"{name} ({number})" for number in range(2, len(taken) + 2))
    return next(each for each in (name, *numbered) if each not in taken)


def _named(stocks: Stocks) -> dict[str, Any]:
    if isinstance(stocks, str | LengthFrequency) or not isinstance(stocks, Iterable):
        text = "stocks must be a list of LengthFrequency, or a dict of them by name."
        raise InputError(text, code="not_stocks")
    pairs: Iterable[tuple[Any, Any]] = (
        stocks.items()
        if isinstance(stocks, Mapping)
        else ((getattr(d, "name", "") or f"Stock {n}", d) for n, d in enumerate(stocks, 1))
    )
    named: dict[str, Any] = {}
    for name, data in pairs:
        name = unique_name(str(name), named)
        unnamed = isinstance(data, LengthFrequency) and not data.name
        named[name] = data.replace(name=name) if unnamed else data
    if not named:
        raise InputError("stocks is empty. Give at least one data set.", code="no_stocks")
    return named


def _outcome(
    options: Values,
    task: tuple[Any, Values],
    jobs: int | None = 1,
    progress: Progress | None = None,
) -> Assessment | GradedWarning:
    data, own = task
    try:
        if isinstance(data, Exception):
            return as_stop(data, getattr(data, "code", "") or "not_read", "data")
        if not isinstance(data, LengthFrequency | Mapping):
            kind = type(data).__name__
            raise InputError(f"This is not a LengthFrequency, but of type {kind}. Read it first.")
        given = options_for(together(data), options, own)
        return carry_out(data, given, jobs, progress)
    except InputError as error:
        return as_stop(error, error.code or "not_assessed", "data")
    except (ArithmeticError, LookupError, ValueError) as error:
        text = f"This is a fault in the program; please report it. {type(error).__name__}: {error}"
        return stop("fault", text, "data")
