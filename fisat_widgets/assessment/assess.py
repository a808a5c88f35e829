"""The whole chain without clicks: growth, Z, M, F, E, selection, yield and status."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import replace
from typing import Any

import pandas as pd

from fisat_widgets import checks
from fisat_widgets.assessment.bootstrap import ENOUGH_RESAMPLES, bootstrap
from fisat_widgets.assessment.options import Method, Resampling, options_of, requested
from fisat_widgets.assessment.result import Assessment, ResampledAssessment
from fisat_widgets.assessment.workers import checked_jobs, part_of
from fisat_widgets.chain import definition as chain
from fisat_widgets.chain import findings
from fisat_widgets.chain.encoding import checked_plan
from fisat_widgets.chain.plan import COMBINED, ESTIMATES, M_COMPARISON, Given, Plan
from fisat_widgets.chain.recipe import Call, Entry, Ref
from fisat_widgets.chain.sheet import CONCLUSIONS, Sheet
from fisat_widgets.checks import Span
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.counts import Pooling
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.growth.elefan.search import ElefanFit
from fisat_widgets.methods.life_history.history import LifeHistory
from fisat_widgets.methods.result import Progress, Result
from fisat_widgets.methods.selection.curves import Gear
from fisat_widgets.methods.status.fleets import Samples, by_fleet, by_name
from fisat_widgets.warning import GradedWarning

# Fitting and checking growth take about as long as this many resamples.
_FIRST_STAGE = 15


def assess(
    data: Samples,
    temperature: float | None = None,
    resamples: int = 0,
    seed: int = 0,
    *,
    species: str | None = None,
    history: LifeHistory | None = None,
    ages: pd.DataFrame | None = None,
    tags: pd.DataFrame | None = None,
    gear: Gear | Mapping[str, Gear] = "unknown",
    catches: pd.DataFrame | None = None,
    index: pd.DataFrame | None = None,
    year: int | None = None,
    target: float = 0.4,
    limit: float = 0.2,
    growth: Method | Growth | None = None,
    linf: Span | float | None = None,
    k: Span | float | None = None,
    seasonal: bool = False,
    window: int | None = None,
    lengths: Span | None = None,
    pooling: Pooling = "sum",
    m: float | str | None = None,
    m_error: float | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Assessment:
    """Growth, Z, M, F, E, selection and relative yield and, with a species, the stock's status.

    From the samples alone, growth is ELEFAN's and M is Pauly's. With a species or a life history,
    both come from `combined_growth`, and every estimate has an interval.

    Parameters
    ----------
    data
        The samples, or a dict of each fleet's. The status keeps the fleets apart, and the other
        methods add up their fish.
    temperature
        The yearly mean of the water, in °C. Only Pauly's M needs it.
    resamples
        How often to redo the whole chain on resampled data, for intervals.
    seed
        The same seed gives the same numbers.
    species
        A scientific or English name, as for `life_history`.
    history
        From `life_history`, to add local values.
    ages, tags
        Aged fish and tag returns, as for `combined_growth`, or the files that hold them.
    gear
        "unknown", "flat" (trawl, seine) or "dome" (gill net, trap, hook); or a dict by fleet.
    catches, index, year
        Landings, catch rates and the year of the status, as for `stock_status`. Files will do.
    target, limit
        The reference points of SPR, as for `stock_status`.
    growth
        "combined", "elefan", "shepherd" or "likelihood" to fit a curve, or a `Growth` to use as
        it is.
    linf, k
        A range (low, high) to search, or one number to hold fixed; proposed if left out. L∞ is in
        the unit of the samples, and K per year.
    seasonal
        Also fit C and WP. The catch curve is then the seasonal one.
    window
        ELEFAN's running mean, in classes; proposed if left out.
    lengths, pooling
        As for `catch_curve`. Without `lengths`, each resample chooses its own.
    m
        Natural mortality per year, or the equation that gives it: "pauly", "then", "jensen",
        "gislason" or "charnov". With a local oldest age in `history` also "hamel-cope",
        "alverson-carney" or "hoenig molluscs"; "then" is then "then age", and else "then growth".
    m_error
        The standard deviation of log10 M that the resamples add. By default it is 0.245 for
        an M from an equation, and otherwise 0.
    jobs
        The processes that share the resamples, -1 for one on each core. By default it is what
        `joblib.parallel_config` says, or else up to four from 500 resamples on. The numbers do
        not depend on it.
    progress
        Called with the fraction done.

    Examples
    --------
    >>> import fisat_widgets as fw
    >>> truth = fw.example()  # simulated
    >>> abs(fw.assess(truth.data, 28, growth=truth.growth).e - truth.e) < 0.05
    True
    """
    given = {n: v for n, v in locals().items() if n not in ("data", "jobs", "progress")}
    return carry_out(data, given, jobs, progress)


def carry_out(
    data: Samples, options: Mapping[str, Any], jobs: int | None, progress: Progress | None
) -> Assessment:
    tables, plan, resampling = requested(**options)
    observed = chain.observed_from(data) | tables
    plan = replace(plan, fleet_gears=by_name(plan.fleet_gears, by_fleet(data)))
    return _assessed(chain.chain(observed, plan), resampling, jobs, progress)


def resample(
    data: LengthFrequency,
    plan: Plan | str,
    resamples: int = ENOUGH_RESAMPLES,
    seed: int = 0,
    *,
    tables: Mapping[str, Any] | None = None,
    m_error: float | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Assessment:
    """The assessment that a stock's plan gives, with intervals from resampling.

    Every choice stays as it was made, so the intervals lie around the stock's own estimates.
    `Stock.resample` fills in the data and the tables.

    Parameters
    ----------
    data
        The samples.
    plan
        The `plan` of a `Stock`, or the text that stands for it in the stock's notebook.
    tables
        The stock's other data that the plan uses, by their names in its notebook.
    resamples, seed, m_error, jobs, progress
        As for `assess`.

    Examples
    --------
    >>> import fisat_widgets as fw
    >>> stock = fw.Stock(growth=fw.example().growth)  # simulated
    >>> low, high = fw.resample(stock.data, stock.plan, 20).interval("z")
    >>> low < stock.z < high
    True
    """
    observed = {name: Entry(each) for name, each in (tables or {}).items()}
    observed["data"] = Entry(checks.instance("data", data, LengthFrequency))
    resampling = Resampling.checked(checks.whole("resamples", resamples, 2), m_error, seed)
    return _assessed(chain.chain(observed, checked_plan(plan)), resampling, jobs, progress, False)


def resample_call(sheet: Sheet, **options: Any) -> Call:
    """The call of `resample` on a sheet's own data and plan."""
    used = sheet.needs(["growth", *CONCLUSIONS, chain.KNOWN.name, COMBINED])
    tables = {name: Ref(name) for name in used if name in sheet.observed and name != "data"}
    return Call(resample, data=chain.DATA, plan=chain.PLAN, tables=tables or None, **options)


def _assessed(
    sheet: Sheet,
    resampling: Resampling,
    jobs: int | None,
    progress: Progress | None,
    needs_m: bool = True,
) -> Assessment:
    jobs, first = checked_jobs(jobs), _FIRST_STAGE / (_FIRST_STAGE + resampling.resamples)
    sheet.prepare("growth", part_of(progress, 0, first))
    if needs_m and (equation := sheet.entries["m"].origin) in ("natural_mortality", M_COMPARISON):
        # An equation for M refuses some data outright, which is an error of the input.
        sheet.get(equation)
    # Results are remembered, so the user gets one that they may change.
    return deepcopy(assessment_of(sheet, resampling, jobs, part_of(progress, first, 1)))


def assessment_of(
    sheet: Sheet,
    resampling: Resampling | None = None,
    jobs: int | None = 1,
    progress: Progress | None = None,
) -> Assessment:
    """What the sheet's chain comes to. Combined growth gives intervals without being asked."""
    data, plan, steps, spread = sheet.get("data"), sheet.plan, _steps(sheet), None
    resampling = resampling or Resampling(seed=int(plan.arguments("status").get("seed", 0)))
    warnings: list[GradedWarning] = [*findings.chain_warnings(sheet)]
    # An M that the stock lacks must not be drawn from its life history either.
    drawn = sheet
    if plan.m is None and not chain.is_fish(data, plan) and sheet.find(chain.M) is None:
        drawn = replace(sheet, plan=replace(plan, m=Given(sheet.entries["m"].recipe)))
    if resampling.resamples:
        spread = bootstrap(drawn, resampling, jobs, progress)
        warnings += spread.warnings
    elif plan.growth_method == COMBINED and not sheet.stops("growth"):
        spread = bootstrap(drawn, replace(resampling, resamples=ENOUGH_RESAMPLES), 1, progress)
        warnings += [each for each in spread.warnings if each.level != "note" and drawn is sheet]
    fit = steps.get("growth")
    proposed = {"window": fit.window, **fit.bounds} if isinstance(fit, ElefanFit) else {}
    named = [name for name in ESTIMATES if sheet.find(Ref(name)) is not None]
    fields: dict[str, Any] = {
        "data": data,
        "growth": sheet.get("growth"),
        "estimable": not sheet.stops("growth"),
        **findings.rates(sheet),
        "status": findings.status(sheet),
        "gaps": findings.gaps(sheet),
        "sources": {name: sheet.source(name) for name in named},
        "origins": {name: sheet.entries[name].origin for name in named},
        "steps": steps | ({"uncertainty": spread} if spread else {}),
        "settings": options_of(sheet, resampling) | proposed,
        "uncertainty": spread,
        "warnings": tuple(warnings),
        "subject": data.name,
    }
    return (ResampledAssessment if spread else Assessment)(**fields)


def _steps(sheet: Sheet) -> dict[str, Result]:
    """The results behind the estimates, but for those that rest on a stop."""

    def followed(name: str) -> str:
        return getattr(sheet.entries[name].recipe, "name", "")

    entries = {
        "life_history": chain.HISTORY.name,
        "growth": sheet.plan.growth_method,
        "diagnostics": chain.GROWTH_CHECK,
        "catch_curve": followed("z"),
        "natural_mortality": followed("m")
        if sheet.entries["m"].origin != chain.OF_THE_HISTORY
        else "",
        "exploitation": "exploitation",
        "selection": followed("selection"),
        "yield": "relative_yield",
        "status": "status",
    }
    return {
        step: result
        for step, name in entries.items()
        if isinstance(result := sheet.find(Ref(name)), Result)
        and not findings.is_withheld(sheet, name)
    }
