"""What a report says about a stock or an assessment. No markup here."""

from dataclasses import dataclass, field
from inspect import signature
from typing import Any

from fisat_widgets.app.adopted import ENTRIES
from fisat_widgets.app.analyses import reported, title_of
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.assessment.result import Assessment
from fisat_widgets.methods.chain import definition as chain
from fisat_widgets.methods.chain.definition import GIVEN
from fisat_widgets.methods.chain.recipe import Call, Grid, Ratio, Ref, plain
from fisat_widgets.methods.chain.sheet import NotRunError, Sheet
from fisat_widgets.methods.growth.curve import Growth, growth_estimates
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.panels.shell.jobs import explain
from fisat_widgets.stock.code import expression

NOT_RUN = (
    "This has not been run with the present data and settings, or not since the project was "
    "opened. Run it in its panel to have it here."
)
_LABELS = {
    "data": "Data",
    "growth": "Growth",
    "z": "Z",
    "m": "M",
    "exploitation": "F and E",
    "selection": "Lc",
    "length_weight": "a and b",
}
_DERIVED = {"F": "Z − M", "E": "F/Z"}


@dataclass(frozen=True)
class Section:
    """One method. Without a `result`, `missing` says why there is none.

    gives: the adopted estimates that follow it.
    """

    name: str
    title: str
    references: tuple[str, ...]
    result: Result | None = None
    missing: str = ""
    settings: dict[str, str] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    gives: tuple[str, ...] = ()


@dataclass(frozen=True)
class Chapter:
    """One stock. `estimates` pairs each with its source, or with the reason why it is missing.

    sources: where "growth", "z", "m", "selection" and "length_weight" came from.
    """

    data: LengthFrequency
    growth: Growth
    estimates: list[tuple[Estimate, str]]
    sources: dict[str, str]
    warnings: list[str]
    settings: dict[str, str]
    sections: list[Section]
    meaning: str = ""
    estimable: bool = True

    @property
    def name(self) -> str:
        return self.data.name or "Unnamed data"


def of_sheet(sheet: Sheet) -> Chapter:
    data, growth = sheet.get("data"), sheet.get("growth")
    found = [name for name in chain.ADOPTABLE if sheet.find(Ref(name)) is not None]
    sources = {name: sheet.source(name) for name in found}
    temperature = sheet.find(chain.TEMPERATURE)
    return Chapter(
        data=data,
        growth=growth,
        estimates=_adopted_estimates(sheet, sources),
        sources=sources,
        warnings=_named_warnings(sheet),
        settings={} if temperature is None else {"temperature (°C)": _shown(temperature)},
        sections=[_section(sheet, name, kind) for name, kind in reported(sheet).items()],
    )


def _named_warnings(sheet: Sheet) -> list[str]:
    """Each doubt once, after the name of the first estimate that it bears on."""
    first: dict[str, str] = {}
    for name, label in _LABELS.items():
        for text in sheet.warnings([name]):
            first.setdefault(text, f"{label}: {text}")
    return list(first.values())


def _adopted_estimates(sheet: Sheet, sources: dict[str, str]) -> list[tuple[Estimate, str]]:
    def row(symbol: str, ref: Ref, unit: str) -> tuple[Estimate, str]:
        try:
            value = sheet.evaluate(ref)
        except ValueError as error:
            return Estimate(symbol, None), str(error)
        return Estimate(symbol, value, unit), _DERIVED.get(symbol) or sources.get(ref.name, "")

    unit = sheet.get("data").unit or ""
    rows = [(each, sources["growth"]) for each in growth_estimates(sheet.get("growth"), unit)]
    rates = {"Z": chain.Z, "M": chain.M, "F": chain.F}
    rows += [row(symbol, ref, "per year") for symbol, ref in rates.items()]
    rows += [row("E", chain.E, ""), row("Lc", chain.LC, unit)]
    if "length_weight" in sources:
        rows.append(row("a", Ref("length_weight", "a"), f"(g, {unit or 'length'})"))
        rows.append(row("b", Ref("length_weight", "b"), ""))
    return rows


def _section(sheet: Sheet, name: str, kind: type[Result]) -> Section:
    settings = _arguments(sheet, sheet.entries[name].recipe)
    try:
        result = sheet.result(name)
    # One method's fault must not cost the user the whole report.
    except Exception as error:
        missing = NOT_RUN if isinstance(error, NotRunError) else explain(error)
        return Section(name, title_of(kind, name), kind.references, None, missing, settings)
    # Doubts about the adopted estimates head the report, and are not repeated further down.
    general = sheet.warnings(each for each in ("data", *ENTRIES) if name not in sheet.needs([each]))
    inherited = [text for text in sheet.warnings([name]) if text not in general]
    warnings = tuple(dict.fromkeys([*result.warnings, *inherited]))
    followed = {each: sheet.entries[each].recipe for each in ENTRIES if each in sheet.entries}
    gives = tuple(each for each, ref in followed.items() if getattr(ref, "name", None) == name)
    return Section(name, result.title, result.references, result, "", settings, warnings, gives)


def _arguments(sheet: Sheet, call: Call) -> dict[str, str]:
    """Every argument, those left at their defaults too, since later releases may change them."""
    parameters = signature(call.function).parameters.values()
    defaults = {each.name: each.default for each in parameters if each.default is not each.empty}
    defaults.pop("progress", None)
    arguments = dict(call.arguments) | {
        n: v for n, v in defaults.items() if n not in call.arguments
    }
    return {
        name: _argument(sheet, value) for name, value in arguments.items() if value != Ref(name)
    } | {
        name: _shown(found)
        for name, value in arguments.items()
        if value == Ref(name) and isinstance(found := sheet.find(value), int | float | Growth)
    }


def _argument(sheet: Sheet, recipe: Any) -> str:
    try:
        value = sheet.find(recipe) if isinstance(recipe, Ref | Ratio) else recipe
        if isinstance(recipe, Grid):
            low, high = sheet.find(recipe.low), sheet.find(recipe.high)
            return f"{_shown(low)} to {_shown(high)} in {recipe.count} {'log ' * recipe.log}steps"
        if isinstance(value, int | float | str | tuple | dict | Growth | None):
            return _shown(sheet.find(value))
    except Exception:
        return "—"
    return " ".join(expression(sheet, recipe).split())


def _shown(value: Any) -> str:
    match plain(value):
        case None:
            return "not set"
        case bool() as flag:
            return "yes" if flag else "no"
        case float() as number:
            return f"{number:.6g}"
        case tuple() as items:
            return f"({', '.join(map(_shown, items))})" if items else "none"
        case dict() as pairs:
            return _shown(tuple(f"{key}: {_shown(each)}" for key, each in pairs.items()))
        case Growth() as growth:
            return _shown({name: each for name, each in vars(growth).items() if each})
        case Result() as result:
            return result.title
    return str(value)


def of_assessment(assessment: Assessment) -> Chapter:
    def title(step: str) -> str:
        return assessment.steps[step].title if step in assessment.steps else GIVEN

    steps = {"growth": "growth", "z": "catch_curve", "m": "natural_mortality"}
    steps["selection"] = "selection"
    absent = {"z": assessment.z is None, "selection": assessment.lc is None}
    sources = {name: title(step) for name, step in steps.items() if not absent.get(name)}
    by_symbol = (
        {each.name: sources["growth"] for each in growth_estimates(assessment.growth, None)}
        | dict.fromkeys(("Emax", "E0.1", "E0.5"), title("yield"))
        | {"Z": title("catch_curve"), "M": sources["m"], "Lc": title("selection")}
        | _DERIVED
    )
    return Chapter(
        data=assessment.data,
        growth=assessment.growth,
        estimates=[
            (each, "See the warnings." if each.value is None else by_symbol.get(each.name, ""))
            for each in assessment.estimates()
        ],
        sources=sources,
        warnings=list(assessment.warnings),
        settings={n: _shown(v) for n, v in assessment.settings.items()},
        meaning=assessment.meaning(),
        estimable=assessment.estimable,
        sections=[
            Section(name, step.title, step.references, step, warnings=step.warnings)
            for name, step in assessment.steps.items()
        ],
    )
