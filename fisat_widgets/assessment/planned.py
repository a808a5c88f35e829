"""The chain as a plan sets it up."""

from typing import Any

import numpy as np

from fisat_widgets.assessment.plan import Plan
from fisat_widgets.chain import definition as chain
from fisat_widgets.chain.linking import linked
from fisat_widgets.chain.recipe import Call, Ref
from fisat_widgets.chain.sheet import Entry, Sheet
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.growth.elefan.search import elefan, search_bounds
from fisat_widgets.methods.growth.likelihood.fit import likelihood_growth
from fisat_widgets.methods.growth.shepherd import shepherd

_SHEPHERD_CELLS = 30, 80


def planned(plan: Plan, data: LengthFrequency) -> Sheet:
    given = {
        chain.HISTORY.name: plan.history,
        chain.AGES.name: plan.ages,
        chain.TAGS.name: plan.tags,
        "m": plan.m,
    }
    sheet = chain.started(data, plan.temperature, plan.gear).changed(
        {name: Entry(value, chain.GIVEN) for name, value in given.items() if value is not None}
        | {
            "catch_curve": chain.catch_curve_entry(lengths=plan.lengths, pooling=plan.pooling),
            "status": chain.status_entry(target=plan.target, limit=plan.limit, seed=plan.seed),
        }
    )
    return linked(sheet, _growth(plan, sheet))


def plan_of(sheet: Sheet) -> Plan:
    """As much of a sheet as a plan can tell."""
    growth, status = sheet.entries["growth"], sheet.entries["status"].recipe.arguments
    is_fitted = isinstance(growth.recipe, Ref) and growth.origin in chain.METHODS
    given: dict[str, Any] = {
        "temperature": sheet.find(chain.TEMPERATURE),
        "growth": chain.METHODS[growth.origin] if is_fitted else sheet.get("growth"),
        "m": sheet.find(chain.M) if sheet.entries["m"].source == chain.GIVEN else None,
        "history": sheet.find(chain.HISTORY),
        "gear": sheet.get("gear"),
        **{name: status[name] for name in ("target", "limit", "seed") if name in status},
    }
    return Plan(**given, m_error=0.0)


def _growth(plan: Plan, sheet: Sheet) -> dict[str, Entry]:
    data = sheet.get("data")
    if isinstance(plan.growth, Growth):
        return {"growth": chain.own_growth(data, plan.growth)}
    if plan.growth == "combined":
        modes = fit_call(plan, data) if plan.seasonal or plan.window else None
        return {chain.COMBINED: chain.combined_entry(sheet, seed=plan.seed, modes=modes)}
    name, fit = chain.FITS[plan.growth], fit_call(plan, data)
    if all(span and span[0] == span[1] for span in (plan.linf, plan.k)):
        # The fit finds only the timing of a curve that is the user's.
        growth = Entry(Ref(name, "growth"), chain.GIVEN, origin=chain.USER)
        return {name: Entry(fit, slow=True, automatic=True), "growth": growth}
    search = {each: getattr(plan, each) for each in ("linf", "k", "window", "seed")}
    return chain.fitted_growth(name, fit, **search)


def fit_call(plan: Plan, data: LengthFrequency, earlier: Any = None) -> Call:
    """The fit to the samples alone. The likelihood fit climbs from an `earlier` one, quickly."""
    search = {"data": chain.DATA, "linf": plan.linf, "k": plan.k, "seasonal": plan.seasonal}
    if plan.growth == "likelihood":
        return Call(likelihood_growth, **search, start=earlier, profile=earlier is None)
    if plan.growth == "shepherd":
        bounds, (rows, columns) = search_bounds(data, plan.linf, plan.k), _SHEPHERD_CELLS
        linf = np.unique(np.linspace(*bounds["linf"], rows))
        k = np.unique(np.geomspace(*bounds["k"], columns))
        return Call(shepherd, data=chain.DATA, linf=linf, k=k)
    return Call(elefan, **search, window=plan.window, seed=plan.seed)
