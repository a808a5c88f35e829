"""The arguments of `assess`: checked once, turned into a plan, and read back from one."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import asdict, dataclass
from typing import Any, Literal, get_args

import pandas as pd

from fisat_widgets import checks
from fisat_widgets.chain.definition import EVIDENCE, GEAR, LC, RECORDS, M, Z
from fisat_widgets.chain.plan import (
    COMBINED,
    ELEFAN_FIT,
    LIKELIHOOD_FIT,
    M_COMPARISON,
    SHEPHERD_FIT,
    STEP_SETTINGS,
    Given,
    Plan,
    Taken,
)
from fisat_widgets.chain.recipe import Entry
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.data.kinds import CATCHES, INDEX, LENGTH_AT_AGE, TAGS
from fisat_widgets.errors import InputError
from fisat_widgets.methods.counts import Pooling
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.life_history.history import LifeHistory
from fisat_widgets.methods.life_history.lookup import life_history
from fisat_widgets.methods.selection.curves import GEARS
from fisat_widgets.methods.status.fleets import by_name

Method = Literal["elefan", "shepherd", "likelihood", "combined"]

# The standard deviation of log10 M about Pauly's (1980) regression.
PAULY_ERROR = 0.245
TABLES = EVIDENCE | RECORDS
_KINDS = {"ages": LENGTH_AT_AGE, "tags": TAGS, "catches": CATCHES, "index": INDEX}
_FEWEST_RESAMPLES, _MOST_RESAMPLES = 2, 100_000
_FITS = {
    "elefan": ELEFAN_FIT,
    "shepherd": SHEPHERD_FIT,
    "likelihood": LIKELIHOOD_FIT,
    "combined": COMBINED,
}
# The other equations need a W∞ or an age at maturity, which only `compare_m` takes.
_M_EQUATIONS = (
    *("pauly", "then", "then age", "then growth", "hamel-cope", "alverson-carney"),
    *("hoenig molluscs", "jensen", "gislason", "charnov"),
)
_DEFAULTS: dict[str, Any] = {"seed": 0, "linf": None, "k": None, "seasonal": False, "window": None}
_DEFAULTS |= {"lengths": None, "pooling": "sum", "target": 0.4, "limit": 0.2}
# What `assess` does where it has no argument to say otherwise.
_UNASKED = {"damp_rare": False, "modes": True, "exclude": (), "fit": "length", "rising": True}
_UNASKED |= {"ogive": False, "biomass": "catchable"}


@dataclass(frozen=True)
class Resampling:
    """How the chain is redone for its intervals. `m_error` is None for that of M's source."""

    resamples: int = 0
    m_error: float | None = None
    seed: int = 0

    @classmethod
    def checked(
        cls, resamples: int = 0, m_error: float | None = None, seed: int = 0
    ) -> "Resampling":
        count = checks.whole("resamples", resamples, 0, _MOST_RESAMPLES)
        if 0 < count < _FEWEST_RESAMPLES:
            text = "resamples is 1, which gives no interval. Use 0, or some hundreds."
            raise InputError(text, code="one_resample")
        error = None if m_error is None else checks.number("m_error", m_error, 0, 1)
        return cls(count, error, checks.whole("seed", seed))

    def error_of_m(self, plan: Plan) -> float:
        """A given M is taken as exact, and a life history brings its own error."""
        if self.m_error is not None:
            return self.m_error
        is_known = plan.own_m or (plan.m is None and plan.history is not None)
        return 0.0 if is_known else PAULY_ERROR


def requested(**options: Any) -> tuple[dict[str, Entry], Plan, Resampling]:
    """The tables, the plan and the resampling that these arguments of `assess` stand for."""
    for name in options:
        checks.one_of("An option of assess", name, (*_CHECKS, *TABLES, "resamples", "m_error"))
    options = {name: value for name, value in options.items() if value is not None}
    resampling = Resampling.checked(**{n: options[n] for n in vars(Resampling()) if n in options})
    tables = evidence_entries(**{name: options.get(name) for name in TABLES})
    given = {name: check(name, options[name]) for name, check in _CHECKS.items() if name in options}
    history = history_of(
        given.get("species"), given.get("history"), not options.keys().isdisjoint(EVIDENCE)
    )
    growth = given.get("growth", "elefan" if history is None else "combined")
    if growth == "combined" and history is None:
        history = life_history()
    if history is None and not options.keys().isdisjoint(RECORDS):
        text = (
            "Landings and catch rates go into the status, which needs a species or a life history."
        )
        raise InputError(text, code="needs_life_history")
    _check_together(given, growth, history)
    fit = _FITS.get(growth, "")
    settings = {
        step: {name: given[name] for name in STEP_SETTINGS[step] if name in given}
        for step in filter(None, (fit, "catch_curve", "status"))
    }
    m = given.get("m")
    if isinstance(m, str):
        has_age = history is not None and any(name == "tmax" for name, *_ in history.local)
        # Then et al. (2015) advise their equation by age wherever the oldest age is known.
        settings[M_COMPARISON] = {
            "use": f"then {'age' if has_age else 'growth'}" if m == "then" else m
        }
    plan = Plan(
        temperature=given.get("temperature"),
        **gear_fields(given.get("gear", "unknown")),
        history=history,
        growth=None if fit == COMBINED else Taken(fit, "growth") if fit else Given(growth),
        m=None if m is None else Taken(M_COMPARISON, "m") if isinstance(m, str) else Given(m),
        settings=settings,
    )
    return tables, plan, resampling


def _check_together(given: dict[str, Any], growth: Any, history: LifeHistory | None) -> None:
    if ("m" not in given and history is None) or given.get("m") == "pauly":
        if "temperature" not in given:
            raise InputError(
                "M needs the mean water temperature. Give temperature in °C, or the species, or m. "
                "For an animal that is not a fish, give m.",
                code="needs_temperature",
            )
        checks.number("temperature (°C)", given["temperature"], 1, 40)
    has_bounds, is_seasonal = "linf" in given or "k" in given, given.get("seasonal")
    if growth == "combined" and has_bounds:
        raise InputError(
            "linf and k limit a search of the samples alone. With a species, give them as "
            'local values, as in life_history(species, linf=20), or ask for growth="elefan".',
            code="bounds_with_history",
        )
    if isinstance(growth, Growth) and (has_bounds or is_seasonal):
        raise InputError(
            "growth is given, so it is not fitted, and linf, k and seasonal have no effect. "
            "Leave them out, or name a method of fitting.",
            code="bounds_with_curve",
        )
    if growth == "shepherd" and is_seasonal:
        text = "Shepherd's method has no seasons. Use ELEFAN or the likelihood fit."
        raise InputError(text, code="shepherd_with_seasons")


def options_of(sheet: Sheet, resampling: Resampling) -> dict[str, Any]:
    """The plan as the arguments of `assess`, without the tables and with the species' name.

    An estimate from a method that `assess` lacks stands as its value. A choice for which it has no
    argument is listed too, so that it cannot be dropped unseen.
    """
    plan, fits = sheet.plan, {entry: name for name, entry in _FITS.items()}
    options: dict[str, Any] = {"temperature": plan.temperature, **vars(resampling), **_DEFAULTS}
    for step in (plan.growth_method, "catch_curve", "capture", "relative_yield", "status"):
        given = plan.arguments(step) if step in STEP_SETTINGS else {}
        options |= {name: each for name, each in given.items() if each != _UNASKED.get(name)}
    options["seed"], options["m_error"] = resampling.seed, resampling.error_of_m(plan)
    options["growth"] = fits.get(plan.growth_method) or asdict(sheet.get("growth"))
    equation = plan.arguments(M_COMPARISON) if plan.m == Taken(M_COMPARISON, "m") else {}
    is_named = equation.keys() == {"use"} and equation["use"] in _M_EQUATIONS
    options["m"] = equation["use"] if is_named else plan.m and sheet.find(M)
    options["gear"] = dict(plan.fleet_gears) or sheet.evaluate(GEAR)
    options |= {n: sheet.find(ref) for n, ref in (("z", Z), ("lc", LC)) if plan.choices[ref.name]}
    if plan.history and (plan.history.taxon or plan.history.looked_up):
        options["species"] = plan.history.species
    return options


def history_of(
    species: str | None, history: LifeHistory | None, has_evidence: bool = False
) -> LifeHistory | None:
    """The life history that these arguments stand for. Ages or tags alone start an empty one."""
    if history is None:
        return life_history(species) if species or has_evidence else None
    checks.instance("history", history, LifeHistory)
    if species and " ".join(species.split()).casefold() != history.species.casefold():
        raise InputError(
            f"Both species and history are given, and the history is not of {species}. Give the "
            "species to life_history, and pass only that.",
            code="species_and_history",
        )
    return history


def evidence_table(name: str, source: Any, **hints: Any) -> pd.DataFrame:
    """The table of "ages", "tags", "catches" or "index", from a frame or a file."""
    from fisat_widgets.data.reading.tables import read_table

    return read_table(source, _KINDS[name], **hints)


def evidence_entries(**sources: Any) -> dict[str, Entry]:
    """The entries for those of the `TABLES` that are not None."""
    return {
        TABLES[name].name: Entry(evidence_table(name, source), "Your table")
        for name, source in sources.items()
        if source is not None
    }


def _m(name: str, value: Any) -> float | str:
    if isinstance(value, str):
        return checks.one_of(f"Unless it is a number, {name}", value, _M_EQUATIONS)
    return checks.positive(name, value)


def _gear(name: str, value: Any) -> str | dict[str, str]:
    if isinstance(value, Mapping):
        return {str(fleet): checks.one_of(name, each, GEARS) for fleet, each in value.items()}
    return checks.one_of(name, value, GEARS)


def gear_fields(gear: Any, fleets: Collection[str] | None = None) -> dict[str, Any]:
    """The plan's fields for one kind of gear, or for a dict of them by fleet."""
    if isinstance(gear := _gear("gear", gear), str):
        return {"gear": gear}
    return {"fleet_gears": gear if fleets is None else by_name(gear, fleets)}


def _growth(name: str, value: Any) -> Method | Growth:
    if isinstance(value, Growth) or (isinstance(value, str) and value in get_args(Method)):
        return value  # type: ignore[return-value]
    methods = ", ".join(map(repr, get_args(Method)))
    raise InputError(
        f"{name} must be a Growth or one of {methods}, not {value!r}.", code="not_an_option"
    )


def _window(name: str, value: Any) -> int:
    window = checks.whole(name, value, 3, 999)
    if window % 2 == 0:
        raise InputError(
            f"{name} must be odd, so that it has a middle class, but is {window}.",
            code="bad_window",
        )
    return window


_CHECKS: dict[str, Callable[[str, Any], Any]] = {
    "temperature": checks.number,
    "seed": checks.whole,
    "growth": _growth,
    "linf": checks.bounds,
    "k": checks.bounds,
    "seasonal": checks.flag,
    "window": _window,
    "lengths": checks.span,
    "pooling": lambda name, value: checks.one_of(name, value, get_args(Pooling)),
    "m": _m,
    "species": lambda name, value: checks.instance(name, value, str),
    "history": lambda name, value: checks.instance(name, value, LifeHistory),
    "gear": _gear,
    "year": checks.whole,
    "target": lambda name, value: checks.number(name, value, 0, 1),
    "limit": lambda name, value: checks.number(name, value, 0, 1),
}
