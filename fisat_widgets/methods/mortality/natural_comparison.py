"""Natural mortality by every empirical equation that the inputs allow."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd

from fisat_widgets import checks
from fisat_widgets.data.units import LENGTH_TYPES, NOT_OF_FISH, checked_unit, unit_factor
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.mortality import natural
from fisat_widgets.methods.mortality.comparison import spread
from fisat_widgets.methods.mortality.natural import EmpiricalM
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.warning import GradedWarning, caution, stops

# The name of each way to M, by its value of `use`.
EQUATIONS = {
    "pauly": "Pauly, by length",
    "pauly weight": "Pauly, by weight",
    "rikhter-efanov": "Rikhter–Efanov",
    "alverson-carney": "Alverson–Carney",
    "then age": "Then et al., by age",
    "then growth": "Then et al., by growth",
    "hamel-cope": "Hamel–Cope",
    "hoenig molluscs": "Hoenig, for molluscs",
    "jensen": "Jensen",
    "gislason": "Gislason et al., at one length",
    "charnov": "Charnov et al., at one length",
    "lorenzen": "Lorenzen, at one length",
    "history": "Life history",
    "own": "Your own value",
}
_NEEDS = {
    "temperature": "the temperature",
    "winf": "W∞",
    "maturity_age": "the age at maturity",
    "tmax": "the oldest age",
    "length": "a length",
    "history": "the species, or a local K, M or oldest age",
    "own": "a value",
}


class OwnM(EmpiricalM):
    """A value that the user gave."""


class HistoryM(EmpiricalM):
    m_interval: tuple[float, float] | None
    cited: tuple[str, ...]

    @classmethod
    def of(cls, history: Any) -> "HistoryM":
        if found := stops(history.warnings):
            raise InputError(found[0])
        return cls(m=history.m, m_interval=history.interval("m"), cited=history.references)

    @property
    def references(self) -> tuple[str, ...]:  # type: ignore[override]
        return self.cited


class MComparison(EmpiricalM):
    """`results` holds each equation's result, and `gaps` why the others have none."""

    use: str
    results: dict[str, EmpiricalM]
    gaps: dict[str, str]

    @property
    def title(self) -> str:  # type: ignore[override]
        return f"{EQUATIONS[self.use]}, beside other estimates of M"

    @property
    def references(self) -> tuple[str, ...]:  # type: ignore[override]
        return tuple(dict.fromkeys(x for each in self.results.values() for x in each.references))

    def estimates(self) -> list[Estimate]:
        return [*super().estimates(), *spread([each.m for each in self.results.values()])]

    def meaning(self) -> str:
        return "F and E are no surer than M: try the lowest and the highest before you advise."

    def to_frame(self) -> pd.DataFrame:
        rows = [
            (EQUATIONS[key], each.m, " ".join(each.warnings)) for key, each in self.results.items()
        ]
        rows += [
            (EQUATIONS[key], float("nan"), why) for key, why in self.gaps.items() if key != "own"
        ]
        return pd.DataFrame(rows, columns=["equation", "m", "note"])


def compare_m(
    growth: Growth,
    temperature: float | None = None,
    *,
    unit: str | None = None,
    length_type: str | None = None,
    winf: float | None = None,
    length_weight: Any = None,
    maturity_age: float | None = None,
    tmax: float | None = None,
    own: float | None = None,
    fish: bool = True,
    use: str | None = None,
    length: float | None = None,
    history: Result | None = None,
) -> MComparison:
    """M by twelve empirical equations, and from the life history, side by side.

    An equation whose inputs are left out is listed with what it needs.

    Parameters
    ----------
    growth, temperature, unit, length_type, fish
        As for `pauly_m`.
    winf, maturity_age, tmax
        W∞ in grams; the age at maturity and the oldest age, in years.
    length_weight
        A length–weight result in grams, which gives W∞ where that is left out.
    own
        A value from elsewhere, to set beside them.
    use
        Whose M the result reports: "pauly", "pauly weight", "rikhter-efanov", "alverson-carney",
        "then age", "then growth", "hamel-cope", "hoenig molluscs", "jensen", "gislason",
        "charnov", "lorenzen", "history" or "own". If left out, `own`, or else the life history,
        or else the first that has one.
    length
        In `unit`, for the equations in which M falls as a fish grows. Give that of a usual fish
        in the catch.
    history
        The result of `life_history` or of `combined_growth`.

    Examples
    --------
    >>> import fisat_widgets as fw
    >>> round(fw.compare_m(fw.Growth(80, 0.25), unit="cm", tmax=18, use="hamel-cope").m, 2)
    0.3
    """
    k = checks.instance("growth", growth, Growth).k
    checked_unit(unit)
    checks.one_of("length_type", length_type, (*LENGTH_TYPES, None))
    checks.flag("fish", fish)
    if winf is None and length_weight is not None:
        winf = _weight_at(growth.linf, unit, length_weight)
    given = {"winf": winf, "maturity_age": maturity_age, "tmax": tmax, "own": own}
    inputs: dict[str, Any] = {
        name: checks.positive(name, each)
        for name, each in (given | {"length": length}).items()
        if each is not None
    }
    if history is not None and getattr(checks.instance("history", history, Result), "m", None):
        inputs["history"] = history
    if temperature is not None:
        inputs["temperature"] = checks.number("temperature", temperature)
    fish = fish and length_type not in NOT_OF_FISH
    lengths: dict[str, Any] = {"growth": growth, "unit": unit, "length_type": length_type}
    exponent = getattr(length_weight, "b", 3)
    ways: dict[str, tuple[Callable[..., EmpiricalM], tuple[str, ...]]] = {
        "pauly": (partial(natural.pauly_m, **lengths), ("temperature",)),
        "pauly weight": (partial(natural.pauly_weight_m, k=k), ("winf", "temperature")),
        "rikhter-efanov": (natural.rikhter_efanov_m, ("maturity_age",)),
        "alverson-carney": (partial(natural.alverson_carney_m, k=k), ("tmax",)),
        "then age": (natural.then_age_m, ("tmax",)),
        "then growth": (partial(natural.then_growth_m, **lengths), ()),
        "hamel-cope": (natural.hamel_cope_m, ("tmax",)),
        "hoenig molluscs": (natural.hoenig_mollusc_m, ("tmax",)),
        "jensen": (partial(natural.jensen_m, k=k), ()),
        "gislason": (partial(natural.gislason_m, **lengths), ("length",)),
        "charnov": (partial(natural.charnov_m, growth), ("length",)),
        "lorenzen": (partial(natural.lorenzen_m, growth, b=exponent), ("length", "winf")),
        "history": (lambda history, fish: HistoryM.of(history), ("history",)),
        "own": (lambda own, fish: OwnM(m=own), ("own",)),
    }
    results, gaps = {}, {}
    for key, (equation, needs) in ways.items():
        try:
            if missing := [_NEEDS[name] for name in needs if name not in inputs]:
                raise InputError(f"Needs {' and '.join(missing)}.", code="value_needed")
            results[key] = equation(**{name: inputs[name] for name in needs}, fish=fish)
        except InputError as error:
            gaps[key] = error
    warnings: list[GradedWarning] = []
    if use is None:
        use = next(key for key in ("own", "history", *results) if key in results)
        if temperature is not None and use not in ("own", "history") and "pauly" in gaps:
            text = f"M is not from Pauly's equation, since {gaps['pauly']}"
            warnings.append(caution("other_equation_used", text, "temperature"))
    if checks.one_of("use", use, EQUATIONS) in gaps:
        raise InputError(f"There is no M from “{EQUATIONS[use]}”. {gaps[use]}", code=gaps[use].code)
    chosen = results[use]
    warnings += chosen.warnings
    reasons = {key: str(error) for key, error in gaps.items()}
    for key in [key for key, each in results.items() if key != use and stops(each.warnings)]:
        reasons[key] = str(results.pop(key).warnings[0])
    return MComparison(m=chosen.m, use=use, results=results, gaps=reasons, warnings=tuple(warnings))


def _weight_at(length: float, unit: str | None, relation: Any) -> float:
    a, b = (checks.positive(f"length_weight.{n}", getattr(relation, n, None)) for n in "ab")
    return a * (length * unit_factor(unit, getattr(relation, "unit", None))) ** b
