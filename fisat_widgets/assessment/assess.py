"""The whole chain without clicks: growth, Z, M, F, E, selection, yield and status."""

from dataclasses import replace
from typing import Any

import pandas as pd

from fisat_widgets import checks
from fisat_widgets.assessment.bootstrap import ENOUGH_RESAMPLES, bootstrap
from fisat_widgets.assessment.plan import Method, Plan, Span
from fisat_widgets.assessment.planned import planned
from fisat_widgets.assessment.result import Assessment, ResampledAssessment
from fisat_widgets.assessment.workers import checked_jobs, part_of
from fisat_widgets.chain import definition as chain
from fisat_widgets.chain import findings
from fisat_widgets.chain.recipe import Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.counts import Pooling
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.growth.elefan.search import ElefanFit
from fisat_widgets.methods.life_history.history import LifeHistory
from fisat_widgets.methods.result import Progress, Result
from fisat_widgets.methods.selection.curves import Gear
from fisat_widgets.warning import GradedWarning

# Fitting and checking growth take about as long as this many resamples.
_FIRST_STAGE = 15


def assess(
    data: LengthFrequency,
    temperature: float | None = None,
    resamples: int = 0,
    seed: int = 0,
    *,
    species: str | None = None,
    history: LifeHistory | None = None,
    ages: pd.DataFrame | None = None,
    tags: pd.DataFrame | None = None,
    gear: Gear = "unknown",
    target: float = 0.4,
    limit: float = 0.2,
    growth: Method | Growth | None = None,
    linf: Span | float | None = None,
    k: Span | float | None = None,
    seasonal: bool = False,
    window: int | None = None,
    lengths: Span | None = None,
    pooling: Pooling = "sum",
    m: float | None = None,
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
        The samples.
    temperature
        The yearly mean of the water, in °C. Only Pauly's M needs it.
    resamples
        How often to redo the whole chain on resampled data, for intervals.
    seed
        The same seed gives the same numbers.
    species
        A scientific name, as for `life_history`.
    history
        From `life_history`, to add local values.
    ages, tags
        Aged fish and tag returns, as for `combined_growth`, or the files that hold them.
    gear
        "unknown", "flat" (trawl, seine) or "dome" (gill net, trap, hook).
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
        Natural mortality per year, in place of an estimate.
    m_error
        The standard deviation of log10 M that the resamples add. By default it is 0.245 for
        Pauly's M, and otherwise 0.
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
    checks.instance("data", data, LengthFrequency)
    return carry_out(Plan.checked(**given), data, checked_jobs(jobs), progress)


def carry_out(
    plan: Plan, data: LengthFrequency, jobs: int | None = None, progress: Progress | None = None
) -> Assessment:
    first = _FIRST_STAGE / (_FIRST_STAGE + plan.resamples)
    sheet = planned(plan, data)
    sheet.prepare("growth", part_of(progress, 0, first))
    if sheet.entries["m"].recipe == Ref("natural_mortality", "m"):
        # Pauly's equation refuses some data outright, which is an error of the input.
        sheet.get("natural_mortality")
    return assessment_of(sheet, plan, jobs, part_of(progress, first, 1))


def assessment_of(
    sheet: Sheet, plan: Plan, jobs: int | None = 1, progress: Progress | None = None
) -> Assessment:
    """What the sheet's chain comes to. The plan says only how to resample it."""
    data, steps, spread = sheet.get("data"), _steps(sheet), None
    warnings: list[GradedWarning] = [*findings.chain_warnings(sheet)]
    if plan.resamples:
        spread = bootstrap(sheet, plan, jobs, progress)
        warnings += spread.warnings
    elif chain.is_combined(sheet.entries["growth"]) and not sheet.stops("growth"):
        spread = bootstrap(sheet, replace(plan, resamples=ENOUGH_RESAMPLES), 1, progress)
    fit = steps.get("growth")
    proposed = {"window": fit.window, **fit.bounds} if isinstance(fit, ElefanFit) else {}
    named = (name for name in chain.ADOPTABLE if sheet.find(Ref(name)) is not None)
    fields: dict[str, Any] = {
        "data": data,
        "growth": sheet.get("growth"),
        "estimable": not sheet.stops("growth"),
        **findings.rates(sheet),
        "status": findings.status(sheet),
        "gaps": findings.gaps(sheet),
        "sources": {name: sheet.source(name) for name in named},
        "steps": steps | ({"uncertainty": spread} if spread else {}),
        "settings": plan.as_dict() | proposed,
        "uncertainty": spread,
        "warnings": tuple(warnings),
        "subject": data.name,
    }
    return (ResampledAssessment if spread else Assessment)(**fields)


def _steps(sheet: Sheet) -> dict[str, Result]:
    """The results behind the estimates, but for those that rest on a stop."""

    def followed(name: str) -> str:
        return getattr(sheet.entries[name].recipe, "name", "")

    fit, used = followed("growth"), sheet.used(["m"])
    is_checked = fit == chain.GROWTH_CHECK
    entries = {
        "life_history": chain.HISTORY.name,
        "growth": sheet.entries["growth"].origin if is_checked else fit,
        "diagnostics": fit if is_checked else "",
        "catch_curve": followed("z"),
        "natural_mortality": followed("m") if chain.HISTORY.name not in used else "",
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
