"""The choices that an assessment makes, checked once and then used for every resample."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, fields
from typing import Any, Literal, get_args

import pandas as pd

from fisat_widgets import checks
from fisat_widgets.data.kinds import LENGTH_AT_AGE, TAGS
from fisat_widgets.errors import InputError
from fisat_widgets.methods.counts import Pooling
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.life_history.history import LifeHistory
from fisat_widgets.methods.life_history.lookup import life_history
from fisat_widgets.methods.selection.curves import GEARS, Gear

Method = Literal["elefan", "shepherd", "likelihood", "combined"]
Span = tuple[float, float]

# The standard deviation of log10 M about Pauly's (1980) regression.
PAULY_ERROR = 0.245
_FEWEST_RESAMPLES, _MOST_RESAMPLES = 2, 100_000


@dataclass(frozen=True, kw_only=True, eq=False)
class Plan:
    """The arguments of `assess`, with its defaults. `checked` makes one from what a user gave."""

    temperature: float | None = None
    resamples: int = 0
    seed: int = 0
    growth: Method | Growth = "elefan"
    linf: Span | None = None
    k: Span | None = None
    seasonal: bool = False
    window: int | None = None
    lengths: Span | None = None
    pooling: Pooling = "sum"
    m: float | None = None
    m_error: float = PAULY_ERROR
    history: LifeHistory | None = None
    ages: pd.DataFrame | None = None
    tags: pd.DataFrame | None = None
    gear: Gear = "unknown"
    target: float = 0.4
    limit: float = 0.2

    @classmethod
    def checked(cls, **given: Any) -> "Plan":
        checks_of: dict[str, Callable[[str, Any], Any]] = {
            "temperature": checks.number,
            "resamples": lambda name, value: checks.whole(name, value, 0, _MOST_RESAMPLES),
            "seed": checks.whole,
            "growth": _growth,
            "linf": checks.bounds,
            "k": checks.bounds,
            "seasonal": checks.flag,
            "window": _window,
            "lengths": checks.span,
            "pooling": lambda name, value: checks.one_of(name, value, get_args(Pooling)),
            "m": checks.positive,
            "m_error": lambda name, value: checks.number(name, value, 0, 1),
            "species": lambda name, value: checks.instance(name, value, str),
            "history": lambda name, value: checks.instance(name, value, LifeHistory),
            "ages": evidence_table,
            "tags": evidence_table,
            "gear": lambda name, value: checks.one_of(name, value, GEARS),
            "target": lambda name, value: checks.number(name, value, 0, 1),
            "limit": lambda name, value: checks.number(name, value, 0, 1),
        }
        for name in given:
            checks.one_of("An option of assess", name, checks_of)
        clean = {n: checks_of[n](n, value) for n, value in given.items() if value is not None}
        has_evidence = "ages" in clean or "tags" in clean
        history = history_of(clean.pop("species", None), clean.get("history"), has_evidence)
        if history or clean.get("growth") == "combined":
            clean = {"growth": "combined"} | clean | {"history": history or life_history()}
        if "m" in clean or "history" in clean:
            clean.setdefault("m_error", 0.0)
        plan = cls(**clean)
        plan._check_together()
        return plan

    def _check_together(self) -> None:
        if self.m is None and self.history is None:
            if self.temperature is None:
                raise InputError(
                    "M needs the mean water temperature. Give temperature in °C, or the species, "
                    "or m."
                )
            checks.number("temperature (°C)", self.temperature, 1, 40)
        if self.growth == "combined" and (self.linf or self.k):
            raise InputError(
                "linf and k limit a search of the samples alone. With a species, give them as "
                'local values, as in life_history(species, linf=20), or ask for growth="elefan".'
            )
        if 0 < self.resamples < _FEWEST_RESAMPLES:
            raise InputError("resamples is 1, which gives no interval. Use 0, or some hundreds.")
        if isinstance(self.growth, Growth) and (self.linf or self.k or self.seasonal):
            raise InputError(
                "growth is given, so it is not fitted, and linf, k and seasonal have no effect. "
                "Leave them out, or name a method of fitting."
            )
        if self.growth == "shepherd" and self.seasonal:
            raise InputError("Shepherd's method has no seasons. Use ELEFAN or the likelihood fit.")

    def as_dict(self) -> dict[str, Any]:
        """Plain values, without the tables, and with the species for the life history."""
        plain = {each.name: getattr(self, each.name) for each in fields(self)}
        for name in ("history", "ages", "tags"):
            del plain[name]
        if self.history and self.history.taxon:
            plain["species"] = self.history.species
        return plain | ({"growth": asdict(self.growth)} if isinstance(self.growth, Growth) else {})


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
            "species to life_history, and pass only that."
        )
    return history


def evidence_table(name: str, source: Any) -> pd.DataFrame:
    """The table of "ages" or "tags", from a frame or a file."""
    from fisat_widgets.data.reading.tables import read_table

    return read_table(source, LENGTH_AT_AGE if name == "ages" else TAGS)


def _growth(name: str, value: Any) -> Method | Growth:
    if isinstance(value, Growth) or (isinstance(value, str) and value in get_args(Method)):
        return value  # type: ignore[return-value]
    methods = ", ".join(map(repr, get_args(Method)))
    raise InputError(f"{name} must be a Growth or one of {methods}, not {value!r}.")


def _window(name: str, value: Any) -> int:
    window = checks.whole(name, value, 3, 999)
    if window % 2 == 0:
        raise InputError(f"{name} must be odd, so that it has a middle class, but is {window}.")
    return window
