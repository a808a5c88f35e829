"""The chain: which estimate follows from which, until the user says otherwise.

`assess`, a `Stock`, the resamples, the report and the command all start from `started`.
"""

from dataclasses import replace
from typing import Any

from fisat_widgets.chain.recipe import Call, Ratio, Ref
from fisat_widgets.chain.sheet import Entry, Sheet
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.growth.diagnostics import diagnose_growth, linf_check
from fisat_widgets.methods.life_history.combined import combined_growth
from fisat_widgets.methods.mortality.natural import pauly_m
from fisat_widgets.methods.mortality.seasonal_catch_curve import auto_catch_curve
from fisat_widgets.methods.mortality.total import exploitation
from fisat_widgets.methods.selection.capture import capture_probabilities
from fisat_widgets.methods.selection.curves import Selection
from fisat_widgets.methods.status.status import stock_status
from fisat_widgets.methods.yields.relative import relative_yield
from fisat_widgets.warning import EXAMPLE_TABLE, GradedWarning, caution, has_code

DATA, UNIT = Ref("data"), Ref("data", "unit")
# The samples as they were caught, which outlive a correction for selection.
CAUGHT = Ref("as_caught")
GROWTH, LINF, K = Ref("growth"), Ref("growth", "linf"), Ref("growth", "k")
TEMPERATURE, GEAR = Ref("temperature"), Ref("gear")
Z, M = Ref("z"), Ref("m")
F, E = Ref("exploitation", "f"), Ref("exploitation", "e")
SELECTION, LC = Ref("selection"), Ref("selection", "lc")
# Its attributes `a` and `b` give W = a·L^b, in grams and in the unit of the data.
LENGTH_WEIGHT = Ref("length_weight")
# The life history as the user gave it, and with all else that they know.
HISTORY, KNOWN = Ref("history"), Ref("known")
AGES, TAGS = Ref("lengths_at_age"), Ref("tags")
STATUS = Ref("status")

ELEFAN_FIT, GROWTH_CHECK, COMBINED = "elefan_fit", "growth_check", "combined_growth"
# The entry of each fit to the samples alone, by the name that `assess` has for it.
FITS = {"elefan": ELEFAN_FIT, "shepherd": "shepherd", "likelihood": "likelihood_growth"}
METHODS = {entry: name for name, entry in FITS.items()} | {COMBINED: "combined"}
GIVEN, BY_HAND = "Given", "ELEFAN I, by hand"
# What a panel can offer to the stock.
ADOPTABLE = {
    "growth": "growth",
    "z": "Z",
    "m": "M",
    "selection": "selection",
    "length_weight": "length–weight",
}
# What the user tells of the stock besides its samples.
KNOWLEDGE = (TEMPERATURE.name, GEAR.name, HISTORY.name, AGES.name, TAGS.name)

# In the attrs of a table that was worked out from the samples, and so goes with them.
OF_THE_SAMPLES = "of_the_samples"
# The code that marks a what-if.
SCENARIO = "scenario"

USER = "user"
FOR_THE_CURVE = "history_for_curve"
_PAULY = Call(
    pauly_m,
    growth=GROWTH,
    temperature=TEMPERATURE,
    unit=UNIT,
    length_type=Ref("data", "length_type"),
)
PAULYS_M = Entry(Ref("natural_mortality", "m"), "Pauly's equation")
COMBINED_M = Entry(Ref(COMBINED, "m"), "Life history")
CURVES_M = Entry(Ref(FOR_THE_CURVE, "m"), "Life history")
COMBINED_GROWTH = Entry(Ref(COMBINED, "growth"), "Combined growth", origin=COMBINED)


def started(data: LengthFrequency, temperature: float | None, gear: str = "unknown") -> Sheet:
    """The chain on these samples. It has no growth until `linking.linked` gives it one."""
    entries = {
        "data": Entry(data),
        CAUGHT.name: Entry(DATA),
        "temperature": Entry(temperature, GIVEN),
        "gear": Entry(gear, GIVEN),
        "catch_curve": catch_curve_entry(),
        "z": Entry(Ref("catch_curve", "z")),
        "natural_mortality": Entry(_PAULY),
        "m": PAULYS_M,
        "exploitation": Entry(Call(exploitation, z=Z, m=M)),
        "capture": capture_entry(),
        "selection": Entry(Ref("capture", "selection"), "Catch curve"),
        "relative_yield": yield_entry(),
        "status": status_entry(),
    }
    return Sheet(entries)


def fitted_growth(name: str, fit: Call, **search: Any) -> dict[str, Entry]:
    """The entries that make this fit the chain's growth, once it has been checked."""
    return {
        name: _automatic(fit),
        GROWTH_CHECK: _automatic(growth_check(name, **search)),
        "growth": following(name),
    }


def following(fit: str) -> Entry:
    """Growth that follows the entry of this fit."""
    if fit == COMBINED:
        return COMBINED_GROWTH
    return Entry(Ref(GROWTH_CHECK, "growth"), "ELEFAN I" if fit == ELEFAN_FIT else "", origin=fit)


def is_combined(growth: Entry) -> bool:
    return growth.recipe == COMBINED_GROWTH.recipe


def growth_check(fit: str, **search: Any) -> Call:
    return Call(diagnose_growth, data=DATA, growth=Ref(fit, "growth"), fit=Ref(fit), **search)


def own_growth(data: LengthFrequency, growth: Growth, source: str = GIVEN) -> Entry:
    """A curve that the user typed, dragged or cited. No doubt about a fit is one about it."""
    check = linf_check(data, growth)
    return Entry(growth, source, warnings=check.warnings, origin=USER)


def is_own_growth(sheet: Sheet) -> bool:
    return sheet.entries["growth"].origin == USER


def growth_citation(sheet: Sheet) -> str:
    """Where the user says that their own curve is from; empty if they do not."""
    source = sheet.source("growth")
    return source if is_own_growth(sheet) and source not in (GIVEN, BY_HAND) else ""


def held_growth(sheet: Sheet) -> Entry:
    """The present curve as a value, with its doubts, so that it follows nothing."""
    warnings = tuple(sheet.warnings(["growth"], without="data"))
    entry, source = sheet.entries["growth"], sheet.source("growth")
    return replace(entry, recipe=sheet.get("growth"), source=source, warnings=warnings)


def selection_entries(entry: Entry, curve: Selection) -> dict[str, Entry]:
    """The entries that make this curve the gear's. A dome names the gear too."""
    return {SELECTION.name: entry} | ({GEAR.name: Entry("dome", GIVEN)} if curve.is_dome() else {})


def knife_edge_doubts(sheet: Sheet) -> tuple[GradedWarning, ...]:
    """Says when the stock's gear lets large fish go, as a gill net does."""
    curve, linf = sheet.find(SELECTION), sheet.find(LINF)
    text = (
        "The stock's gear misses large fish, but a knife edge catches them all, so these numbers "
        "are not that gear's. In the yield panel, choose the stock's curve."
    )
    is_dome = curve is not None and linf is not None and curve.is_dome(linf)
    return (caution("knife_edge_for_dome", text),) * is_dome


def catch_curve_entry(**choices: Any) -> Entry:
    m = Ref("m", optional=True)
    return Entry(Call(auto_catch_curve, data=DATA, growth=GROWTH, gear=GEAR, m=m, **choices))


def capture_entry(*, rising: bool = True, **choices: Any) -> Entry:
    m = Ref("m", optional=True) if rising else None
    return Entry(Call(capture_probabilities, curve=Ref("catch_curve"), m=m, **choices))


def yield_entry() -> Entry:
    e = Ref("exploitation", "e", optional=True)
    return Entry(Call(relative_yield, m_over_k=Ratio(M, K), lc_over_linf=Ratio(LC, LINF), e=e))


def combined_entry(sheet: Sheet, **choices: Any) -> Entry:
    evidence = own_evidence(sheet)
    return _automatic(Call(combined_growth, data=DATA, history=HISTORY, **choices | evidence))


def status_entry(**choices: Any) -> Entry:
    usual = {"data": CAUGHT, "history": KNOWN, "gear": GEAR}
    return _automatic(Call(stock_status, **usual | choices))


def m_follows_growth(sheet: Sheet) -> bool:
    """Whether M is the one that the chain gives unasked."""
    m = sheet.entries["m"]
    is_paulys = m.recipe == PAULYS_M.recipe and sheet.entries["natural_mortality"].recipe == _PAULY
    return is_paulys or m in (COMBINED_M, CURVES_M)


def knowledge(sheet: Sheet) -> dict[str, Any]:
    """The arguments of `assess` for what the user has told of the stock."""
    status = sheet.entries["status"].recipe.arguments
    points = {name: status[name] for name in ("target", "limit") if name in status}
    has_history = KNOWN.name in sheet.entries
    return {"gear": GEAR} | (
        {"history": HISTORY, **own_evidence(sheet), **points} if has_history else {}
    )


def own_evidence(sheet: Sheet) -> dict[str, Ref]:
    """The user's own aged and tagged fish. Increments between modes only repeat the samples."""
    tables = {"ages": AGES, "tags": TAGS}
    return {
        name: ref
        for name, ref in tables.items()
        if (entry := sheet.entries.get(ref.name))
        and not has_code(entry.warnings, EXAMPLE_TABLE)
        and not getattr(entry.recipe, "attrs", {}).get(OF_THE_SAMPLES)
    }


def _automatic(call: Call) -> Entry:
    return Entry(call, slow=True, automatic=True)
