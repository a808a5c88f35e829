"""The chain: the one function that turns data and a plan into the recipe of every estimate.

`assess`, a `Stock`, the resamples, the report and the command all go through `chain`.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from fisat_widgets.chain.plan import (
    COMBINED,
    ELEFAN_FIT,
    LIKELIHOOD_FIT,
    M_COMPARISON,
    SHEPHERD_FIT,
    Choice,
    Given,
    Held,
    Plan,
    Taken,
)
from fisat_widgets.chain.recipe import Call, Entry, Ratio, Ref
from fisat_widgets.chain.sheet import Sheet, Work
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.units import NOT_OF_FISH
from fisat_widgets.errors import InputError, as_stop
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.growth.diagnostics import diagnose_growth, linf_check
from fisat_widgets.methods.growth.elefan.search import elefan, search_bounds
from fisat_widgets.methods.growth.likelihood.fit import likelihood_growth
from fisat_widgets.methods.growth.movement import movement
from fisat_widgets.methods.growth.shepherd import shepherd
from fisat_widgets.methods.handling.editing import is_corrected
from fisat_widgets.methods.handling.regrouping import regroup
from fisat_widgets.methods.life_history.combined import combined_growth
from fisat_widgets.methods.life_history.doubts import type_of_curve
from fisat_widgets.methods.life_history.lookup import answers, updated_history
from fisat_widgets.methods.mortality.natural import no_rule_for_m, pauly_m
from fisat_widgets.methods.mortality.natural_comparison import compare_m
from fisat_widgets.methods.mortality.seasonal_catch_curve import auto_catch_curve
from fisat_widgets.methods.mortality.total import exploitation
from fisat_widgets.methods.selection.capture import capture_probabilities
from fisat_widgets.methods.status.fleets import Samples, by_fleet, on_same_dates, together
from fisat_widgets.methods.status.status import stock_status
from fisat_widgets.methods.yields.relative import relative_yield
from fisat_widgets.warning import EXAMPLE_TABLE, GradedWarning, caution, has_code, note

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

PLAN = Ref("plan")
# The tables that inform the chain, by the argument that takes each.
EVIDENCE = {"ages": AGES, "tags": TAGS}
# Each fleet's own samples, as they were caught, and the yearly tables. Only the status reads them.
FLEETS = Ref("by_fleet")
RECORDS = {"catches": Ref("landings"), "index": Ref("catch_rates")}

GROWTH_CHECK, FOR_THE_CURVE = "growth_check", "history_for_curve"
# The fits to the samples alone. Each is checked before its curve is used.
FITS = (ELEFAN_FIT, SHEPHERD_FIT, "shepherd", LIKELIHOOD_FIT)
# The origins of an estimate that are no method.
GIVEN, OF_THE_HISTORY, PLACEHOLDER = "given", "history", "placeholder"
# Where the chain takes Z and the selection from, unless the user chooses otherwise.
USUAL = {"z": Taken("catch_curve", "z"), "selection": Taken("capture", "selection")}

_OPTIONAL_M = replace(M, optional=True)
_THE_CURVE = {"data": DATA, "growth": GROWTH}
_SHEPHERD_CELLS = 30, 80
_CORRECTED = note(
    "samples_are_corrected",
    "The samples are corrected for selection, so they no longer show the catch. Use them for "
    "growth and Z, and not for selection, cohort analysis or the lengths caught.",
)
_KNIFE_EDGE = caution(
    "knife_edge_for_dome",
    "The stock's gear misses large fish, but a knife edge catches them all, so these numbers are "
    "not that gear's. In the yield panel, choose the stock's curve.",
)
_OTHER_M = note(
    "status_has_own_m",
    "The status takes M from the life history, with its uncertainty, and not the estimate of M "
    "that you chose. To make it count there, enter it in the life history.",
    "life_history",
)
_FLEETS_ADDED = caution(
    "fleets_added",
    "The catch curve adds the fleets' fish as they were counted. Z, F and E are right only if each "
    "fleet was sampled in proportion to its catch. The status does not need that.",
)
_CURVE_NOT_USED = note(
    "curve_of_no_fleet",
    "The status does not use the stock's selection curve, since each fleet has its own.",
    "gear",
)
_NO_UNIT = caution(
    "unit_assumed",
    "The samples have no stated unit, so it is taken to be that of the weighed fish. If it is "
    "another, every weight is wrong: give their unit.",
    "unit",
)

Entries = dict[str, Entry]


def chain(observed: Mapping[str, Entry], plan: Plan, work: Work | None = None) -> Sheet:
    """The sheet for these samples and tables. Making it starts no slow work."""
    data = observed[DATA.name].recipe
    entries: Entries = {CAUGHT.name: Entry(DATA)}
    for choice in plan.choices.values():
        entries |= choice.recipes if isinstance(choice, Taken) else {}
    entries |= observed
    entries[TEMPERATURE.name] = Entry(plan.temperature)
    kinds = set(_fleet_gears(observed, plan).values())
    entries[GEAR.name] = Entry(
        kinds.pop() if len(kinds) == 1 else "unknown" if kinds else plan.gear
    )
    entries[PLAN.name] = Entry(plan.of_the_chain())
    entries |= (
        _life_history(observed, data, plan) | _growth(entries, data, plan) | _rates(data, plan)
    )
    sheet = Sheet(entries, observed, plan, work or Work())
    if has_own_dome(sheet):
        sheet = sheet.showing({GEAR.name: Entry("dome")})
    return _with_doubts(sheet.showing(_conclusions(sheet)))


def with_a_curve(sheet: Sheet) -> Sheet:
    """With a placeholder where no curve can be fitted, so that the panels still open."""
    try:
        sheet.get(GROWTH.name)
    except InputError as error:
        remedy = "ages" if sheet.plan.growth_method == COMBINED else "growth"
        found = as_stop(error, "no_growth", remedy).at("stop")
        found = found.reworded(f"{found} The curve is only a placeholder.")
        guess = Growth(linf=sheet.get("data").edges[-1] / 0.95, k=1)
        plan = replace(sheet.plan, growth=Held(guess, "Placeholder", PLACEHOLDER, (found,)))
        return replace(chain(sheet.observed, plan, sheet.work), plan=sheet.plan)
    return sheet


def evidence_in(observed: Mapping[str, Entry]) -> dict[str, Ref]:
    """The user's own aged and tagged fish."""
    return {
        name: ref
        for name, ref in EVIDENCE.items()
        if ref.name in observed and not has_code(observed[ref.name].warnings, EXAMPLE_TABLE)
    }


def records_in(observed: Mapping[str, Entry]) -> dict[str, Ref]:
    return {name: ref for name, ref in RECORDS.items() if ref.name in observed}


def observed_from(samples: Samples, example: bool = False) -> Entries:
    """FiSAT's methods read all the fish together. Fleets share their dates, to be edited alike."""
    entries = {DATA.name: Entry(together(samples), example=example)}
    if isinstance(samples, Mapping):
        entries[FLEETS.name] = Entry(on_same_dates(by_fleet(samples)))
    return entries


def _fleet_gears(observed: Mapping[str, Entry], plan: Plan) -> dict[str, str]:
    fleets = observed[FLEETS.name].recipe if FLEETS.name in observed else ()
    return {name: plan.fleet_gears.get(name, plan.gear) for name in fleets}


def _chosen(choice: Given | Taken | Held) -> Entry:
    match choice:
        case Given():
            source = choice.citation or ("ELEFAN I, by hand" if choice.by_hand else "Given")
            doubts = () if choice.citation else choice.warnings
            return Entry(choice.value, source, warnings=doubts, origin=GIVEN)
        case Held():
            return Entry(choice.value, choice.title, warnings=choice.warnings, origin=choice.method)
    return Entry(Ref(choice.method, choice.path), origin=choice.method)


def _automatic(call: Call) -> Entry:
    return Entry(call, slow=True, automatic=True)


def is_fish(data: LengthFrequency, plan: Plan) -> bool:
    return data.length_type not in NOT_OF_FISH and (plan.history is None or plan.history.is_fish)


def _has_local(plan: Plan, *names: str) -> bool:
    return plan.history is not None and any(name in names for name, *_ in plan.history.local)


def _life_history(observed: Mapping[str, Entry], data: LengthFrequency, plan: Plan) -> Entries:
    if plan.history is None:
        return {}
    # The status weighs the samples itself, so it takes combined growth only for ages and tags, or
    # where nothing else gives the growth of an animal that is not a fish.
    evidence = evidence_in(observed)
    is_typed = _has_local(plan, "linf") and _has_local(plan, "k", "m_over_k")
    has_growth = is_fish(data, plan) or plan.has_own_growth or is_typed
    known = Ref(COMBINED, "history") if evidence or not has_growth else HISTORY
    own = (_THE_CURVE if plan.has_own_growth else {}) | ({"m": plan.own_m} if plan.own_m else {})
    entries = {
        # What a history lacks may come from the curve or from M, so the status is left to ask.
        HISTORY.name: Entry(plan.history._asking(None)),
        COMBINED: combined_entry(observed, plan),
        KNOWN.name: Entry(Call(updated_history, history=known, **own) if own else known),
    }
    if plan.growth_method != COMBINED:
        ages = {"ages": AGES} if "ages" in evidence else {}
        entries[FOR_THE_CURVE] = Entry(Call(updated_history, history=HISTORY, **_THE_CURVE, **ages))
    return entries


def combined_entry(observed: Mapping[str, Entry], plan: Plan) -> Entry:
    given = plan.arguments(COMBINED)
    search = {name: given.pop(name) for name in ("seasonal", "window") if name in given}
    if given.pop("modes", True) is False:
        given["modes"] = False
    elif any(search.values()):
        given["modes"] = Call(elefan, data=DATA, **search, seed=given.get("seed", 0))
    history = None if plan.history is None else HISTORY
    call = Call(combined_growth, data=DATA, history=history, **given, **evidence_in(observed))
    return _automatic(call)


def _growth(entries: Entries, data: LengthFrequency, plan: Plan) -> Entries:
    method, fits = plan.growth_method, Entries()
    # A search stays at hand to compare with, after its curve has been dragged away.
    if ELEFAN_FIT in plan.settings or (getattr(plan.growth, "by_hand", False) and not plan.history):
        fits[ELEFAN_FIT] = _automatic(fit_call(ELEFAN_FIT, data, plan))
    if isinstance(plan.growth, Given | Held):
        entry = _chosen(plan.growth)
        doubts = linf_check(data, entry.recipe).warnings if plan.has_own_growth else ()
        if isinstance(plan.growth, Given) and not plan.growth.by_hand:
            doubts += type_of_curve(data.length_type)
        return fits | {GROWTH.name: replace(entry, warnings=(*entry.warnings, *doubts))}
    curve = Ref(method, "growth")
    if method == COMBINED:
        return fits | {GROWTH.name: Entry(curve, "Combined growth", origin=method)}
    call = entries[method].recipe if method in entries else fit_call(method, data, plan)
    fits[method] = _automatic(call)
    if plan.has_own_growth:
        return fits | {GROWTH.name: Entry(curve, "Given", origin=GIVEN)}
    given = plan.arguments(method) if method in (SHEPHERD_FIT, LIKELIHOOD_FIT) else {}
    search = {name: given.get(name) for name in ("linf", "k", "window")}
    fits[GROWTH_CHECK] = _automatic(growth_check(method, call.arguments["data"], **search))
    title = "ELEFAN I" if method == ELEFAN_FIT else ""
    return fits | {GROWTH.name: Entry(Ref(GROWTH_CHECK, "growth"), title, origin=method)}


def fit_call(method: str, data: LengthFrequency, plan: Plan, earlier: Any = None) -> Call:
    """A fit to the samples alone. The likelihood fit climbs from an `earlier` one, quickly."""
    given = plan.arguments(method)
    if method == ELEFAN_FIT:
        return Call(elefan, data=in_classes(given.pop("class_width", None)), **given)
    given.pop("window", None)
    if method == LIKELIHOOD_FIT:
        return Call(likelihood_growth, data=DATA, **given, start=earlier, profile=earlier is None)
    bounds, (rows, columns) = (
        search_bounds(data, given.get("linf"), given.get("k")),
        _SHEPHERD_CELLS,
    )
    linf = np.unique(np.linspace(*bounds["linf"], rows))
    return Call(shepherd, data=DATA, linf=linf, k=np.unique(np.geomspace(*bounds["k"], columns)))


def in_classes(width: float | None) -> Ref | Call:
    return DATA if width is None else Call(regroup, data=DATA, class_width=width)


def growth_check(fit: str, data: Ref | Call = DATA, **search: Any) -> Call:
    return Call(diagnose_growth, data=data, growth=Ref(fit, "growth"), fit=Ref(fit), **search)


def _rates(data: LengthFrequency, plan: Plan) -> Entries:
    points, capture = plan.arguments("catch_curve"), plan.arguments("capture")
    rising = _OPTIONAL_M if capture.pop("rising", True) else None
    lengths = {"unit": UNIT, "length_type": Ref(DATA.name, "length_type")}
    calls = {
        "catch_curve": Call(auto_catch_curve, **_THE_CURVE, gear=GEAR, m=_OPTIONAL_M, **points),
        "natural_mortality": Call(pauly_m, growth=GROWTH, temperature=TEMPERATURE, **lengths),
        "exploitation": Call(exploitation, z=Z, m=M),
        "capture": Call(capture_probabilities, curve=Ref("catch_curve"), m=rising, **capture),
    }
    if isinstance(plan.m, Taken) and plan.m.method == M_COMPARISON:
        calls[M_COMPARISON] = m_comparison_call(data, plan)
    usual = {
        Z.name: _chosen(USUAL["z"]),
        M.name: Entry(
            Ref("natural_mortality", "m"), "Pauly's equation", origin="natural_mortality"
        ),
        SELECTION.name: replace(_chosen(USUAL["selection"]), source="Catch curve"),
    }
    if history := _history_for_m(plan):
        usual[M.name] = Entry(Ref(history, "m"), "Life history", origin=OF_THE_HISTORY)
    if not (is_fish(data, plan) or _has_local(plan, "m", "m_over_k", "tmax")):
        usual[M.name] = Entry(Call(no_rule_for_m), origin=OF_THE_HISTORY)
    choices: dict[str, Choice] = plan.choices | {GROWTH.name: None}
    chosen = {name: _chosen(choice) for name, choice in choices.items() if choice}
    return {name: Entry(call) for name, call in calls.items()} | usual | chosen


def _history_for_m(plan: Plan) -> str | None:
    """The entry whose M goes with the stock's curve."""
    if plan.history is None:
        return None
    return COMBINED if plan.growth_method == COMBINED else FOR_THE_CURVE


def usual_m_inputs(data: LengthFrequency, plan: Plan) -> dict[str, Any]:
    """What the equations for M take until the user says otherwise."""
    tmax = answers(plan.history, data)["tmax"]
    length = float(f"{movement(data).length_at(0.5):.3g}")
    return {"tmax": tmax and tmax[0], "length": length, "fish": is_fish(data, plan)}


def m_comparison_call(data: LengthFrequency, plan: Plan) -> Call:
    history = _history_for_m(plan)
    return Call(
        compare_m,
        growth=GROWTH,
        temperature=TEMPERATURE,
        unit=UNIT,
        length_type=Ref(DATA.name, "length_type"),
        length_weight=replace(LENGTH_WEIGHT, optional=True),
        history=history and Ref(history, optional=True),
        **usual_m_inputs(data, plan) | plan.arguments(M_COMPARISON),
    )


def _conclusions(sheet: Sheet) -> Entries:
    plan = sheet.plan
    given: dict[str, Any] = {"data": CAUGHT, "gear": SELECTION if has_own_dome(sheet) else GEAR}
    if gears := _fleet_gears(sheet.observed, plan):
        given = {"data": FLEETS, "gear": gears}
    given |= records_in(sheet.observed) | plan.arguments("status")
    status = Call(stock_status, data=given.pop("data"), history=KNOWN, **given)
    yields = yield_entry(sheet, **plan.arguments("relative_yield"))
    doubts = (_OTHER_M,) * bool(plan.m and plan.history and not plan.own_m)
    doubts += (_CURVE_NOT_USED,) * bool(gears and has_own_dome(sheet))
    return {"relative_yield": yields, STATUS.name: replace(_automatic(status), warnings=doubts)}


def yield_entry(sheet: Sheet, ogive: bool = False, **given: Any) -> Entry:
    """`given` may put what-if values in place of the stock's estimates."""
    usual = {
        "m_over_k": Ratio(M, K),
        "lc_over_linf": Ratio(LC, LINF),
        "e": replace(E, optional=True),
    }
    gear = {"selection": SELECTION, "linf": LINF} if ogive else {}
    call = Call(relative_yield, **usual | given, **gear)
    return Entry(call, warnings=knife_edge_doubts(sheet, ogive))


def has_own_dome(sheet: Sheet) -> bool:
    curve = sheet.plan.selection and sheet.find(SELECTION)
    return bool(curve and curve.is_dome())


def knife_edge_doubts(sheet: Sheet, ogive: bool) -> tuple[GradedWarning, ...]:
    return (_KNIFE_EDGE,) * (not ogive and has_own_dome(sheet))


def unit_doubts(sheet: Sheet, call: Any) -> tuple[GradedWarning, ...]:
    """Says when this fit of weight to length cannot be put in the unit of the samples."""
    has_own_unit = isinstance(call, Call) and call.arguments.get("length_unit")
    return (_NO_UNIT,) * bool(has_own_unit and sheet.get(DATA.name).unit is None)


def _with_doubts(sheet: Sheet) -> Sheet:
    doubts, weights = dict(sheet.plan.notices), sheet.plan.length_weight
    own = {DATA.name: (_CORRECTED,) * is_corrected(sheet.get(DATA.name))}
    if FLEETS.name in sheet.observed and len(sheet.get(FLEETS.name)) > 1:
        own["catch_curve"] = (_FLEETS_ADDED,)
    if isinstance(weights, Taken):
        own[LENGTH_WEIGHT.name] = unit_doubts(sheet, sheet.entries[weights.method].recipe)
    return sheet.showing(
        {
            name: replace(entry, warnings=(*entry.warnings, *found))
            for name, entry in sheet.entries.items()
            if (found := (*own.get(name, ()), *doubts.get(name, ())))
        }
    )
