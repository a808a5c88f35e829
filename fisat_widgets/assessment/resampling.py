"""One draw of the bootstrap: other samples that might have been taken, and their assessment."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.assessment.options import Resampling
from fisat_widgets.chain import definition as chain
from fisat_widgets.chain.findings import REFERENCE_POINTS, gap, rates
from fisat_widgets.chain.plan import COMBINED, LIKELIHOOD_FIT, STEP_SETTINGS, Held, Plan
from fisat_widgets.chain.recipe import Entry, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.checks import Floats, Span
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.counts import sample_sizes
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.growth.elefan.search import ElefanFit, refitted, search_bounds
from fisat_widgets.warning import has_code

# With fewer samples than this, a draw of them too often leaves no series to follow.
FEWEST_SAMPLES = 6
# A resample gets this share of the trials of ELEFAN's first search.
_EFFORT = 0.08


@dataclass(frozen=True)
class Draw:
    """`problem` is why the chain stopped short, and `yields` is Y′/R as a share of its highest."""

    numbers: dict[str, float | None] = field(default_factory=dict)
    yields: Floats | None = None
    problem: str = ""


def draws_samples(data: LengthFrequency) -> bool:
    return bool((sample_sizes(data) > 0).sum() >= FEWEST_SAMPLES)


def resampled(data: LengthFrequency, random: np.random.Generator) -> LengthFrequency:
    """Samples drawn with replacement, then the fish measured in each, raised as they were.

    Fish of one haul are alike, so drawing only fish would make the data seem firmer than they are.
    """
    sizes = np.ceil(sample_sizes(data) - 1e-6).astype(np.int64)
    columns = np.flatnonzero(sizes)
    if draws_samples(data):
        columns = random.choice(columns, len(columns))
    sizes, totals = sizes[columns], data.totals[columns]
    fish = random.multinomial(sizes, (data.counts[:, columns] / totals).T).T
    return data.replace(dates=data.dates[columns], counts=fish * (totals / sizes), measured=sizes)


# Dask hashes the work, and hangs if it cannot.
@dataclass(frozen=True, eq=False)
class Drawing:
    """A plan to carry out on other samples. It holds all that a worker needs.

    plan: the stock's, with its curve held. Each draw puts its own in that place.
    fit, refit: the fit of growth to the samples alone, and the plan that makes it again.
    curves: draws of linf, k and m to take in turn, if growth was combined.
    """

    observed: Mapping[str, Entry]
    plan: Plan
    seed: int
    m_error: float
    refit: Plan
    fit: Any = None
    curves: pd.DataFrame | None = None

    @classmethod
    def of(cls, sheet: Sheet, how: Resampling) -> "Drawing":
        plan, method = sheet.plan.of_the_chain(), sheet.plan.growth_method
        doubts = tuple(sheet.warnings(["growth"], without="data"))
        is_fitted = method in chain.FITS and not plan.has_own_growth
        return cls(
            sheet.observed,
            replace(plan, growth=Held(sheet.get("growth"), "", warnings=doubts)),
            how.seed,
            how.error_of_m(plan),
            plan,
            fit=sheet.find(Ref(method)) if is_fitted else None,
            curves=sheet.get(COMBINED).draws if method == COMBINED else None,
        )

    @property
    def bounds(self) -> dict[str, Span | None]:
        """The ranges of L∞ and K that the user allowed the fit."""
        method = self.refit.growth_method
        given = self.refit.arguments(method) if method in STEP_SETTINGS else {}
        return {n: checks.bounds(n, given[n]) if n in given else None for n in ("linf", "k")}

    def __call__(self, number: int) -> Draw:
        """It depends on the seed and its own number alone, so not on which worker makes it."""
        random = np.random.default_rng([self.seed, number])
        m_factor = 10 ** (self.m_error * random.normal())
        data = resampled(self.observed["data"].recipe, random)
        observed, held = {**self.observed, "data": Entry(data)}, self.plan.growth
        assert isinstance(held, Held)
        try:
            growth, m = self._growth_and_m(held.value, observed, random)
        except InputError as error:
            return Draw(problem=str(error))
        sheet = chain.chain(observed, replace(self.plan, growth=replace(held, value=growth)))
        if self.plan.m is not None:
            m = None
        elif m is None and (history := sheet.find(Ref(chain.FOR_THE_CURVE))):
            m = history.draw(1, random)["m"].item()
        if m := m or sheet.find(chain.M):
            sheet = sheet.showing({"m": Entry(m_factor * m)})
        return _outcome(sheet)

    def _growth_and_m(
        self, growth: Growth, observed: Mapping[str, Entry], random: np.random.Generator
    ) -> tuple[Growth, float | None]:
        if self.curves is not None:
            row = self.curves.iloc[random.integers(len(self.curves))]
            return growth.replace(linf=float(row["linf"]), k=float(row["k"])), float(row["m"])
        if self.fit is None:
            return growth, None
        sheet, method = chain.chain(observed, self.refit), self.refit.growth_method
        call = sheet.entries[method].recipe
        if isinstance(self.fit, ElefanFit):
            data, seasonal = sheet.evaluate(call.arguments["data"]), "seasonal" in call.arguments
            bounds, seed = search_bounds(data, **self.bounds), int(random.integers(2**31))
            return refitted(data, self.fit, bounds, seasonal, effort=_EFFORT, seed=seed), None
        if method == LIKELIHOOD_FIT:
            call = chain.fit_call(method, sheet.get("data"), self.refit, self.fit)
        return sheet.evaluate(call).growth, None


def _outcome(sheet: Sheet) -> Draw:
    growth = sheet.get("growth")
    numbers = {name: getattr(growth, name) for name in ("linf", "k", "phi_prime", "c")}
    numbers |= rates(sheet)
    gaps = [found for name in ("exploitation", "relative_yield") if (found := gap(sheet, name))]
    if has_code(gaps, "m_above_z"):
        # Such a draw is the low end of the answer: without it, E would be too high.
        numbers |= {"f": 0.0, "e": 0.0}
    curve, yields = sheet.find(Ref("relative_yield")), None
    if curve:
        yields = curve.yields / curve.yields.max()
        # A reference point that is never reached lies above every E.
        numbers |= {name: 1.0 for name in REFERENCE_POINTS if numbers[name] is None}
    known = {"m_above_z", *(each.code for each in sheet.stops("growth"))}
    return Draw(numbers, yields, next((str(each) for each in gaps if each.code not in known), ""))
