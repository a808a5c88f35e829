"""One draw of the bootstrap: other samples that might have been taken, and their assessment."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets.assessment.plan import Plan
from fisat_widgets.assessment.planned import fit_call
from fisat_widgets.chain import definition as chain
from fisat_widgets.chain.findings import REFERENCE_POINTS, gap, rates
from fisat_widgets.chain.recipe import Ref
from fisat_widgets.chain.sheet import Entry, Sheet
from fisat_widgets.checks import Floats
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
    """A chain to redo on other samples. It holds all that a worker needs.

    entries: the chain, with growth held.
    fit: the fit to make again, if growth came from the samples alone.
    curves: draws of linf, k and m to take in turn, if growth was combined.
    history: what M is drawn from, where it comes from a life history and not from `curves`.
    """

    entries: dict[str, Entry]
    plan: Plan
    fit: Any = None
    curves: pd.DataFrame | None = None
    history: str = ""

    @classmethod
    def of(cls, sheet: Sheet, plan: Plan) -> "Drawing":
        growth, m = sheet.entries["growth"], sheet.entries["m"].recipe
        is_combined = chain.is_combined(growth)
        entries = dict(sheet.entries) | {"growth": chain.held_growth(sheet)}
        if isinstance(m, Ref) and m.name == chain.COMBINED:
            entries["m"] = Entry(None)
        is_fitted = growth.origin in chain.FITS.values()
        return cls(
            entries,
            plan,
            fit=sheet.find(Ref(growth.origin)) if is_fitted else None,
            curves=sheet.get(chain.COMBINED).draws if is_combined else None,
            history=m.name if isinstance(m, Ref) and m.name == chain.FOR_THE_CURVE else "",
        )

    def __call__(self, number: int) -> Draw:
        """It depends on the seed and its own number alone, so not on which worker makes it."""
        random = np.random.default_rng([self.plan.seed, number])
        m_factor = 10 ** (self.plan.m_error * random.normal())
        sheet = Sheet(self.entries)
        sheet = sheet.changed({"data": Entry(resampled(sheet.get("data"), random))})
        try:
            growth, m = self._growth_and_m(sheet, random)
        except InputError as error:
            return Draw(problem=str(error))
        sheet = sheet.changed({"growth": replace(self.entries["growth"], recipe=growth)})
        if self.history and (history := sheet.find(Ref(self.history))):
            m = history.draw(1, random)["m"].item()
        if m := m or sheet.find(chain.M):
            sheet = sheet.changed({"m": Entry(m_factor * m)})
        return _outcome(sheet)

    def _growth_and_m(
        self, sheet: Sheet, random: np.random.Generator
    ) -> tuple[Growth, float | None]:
        plan, data = self.plan, sheet.get("data")
        if isinstance(self.fit, ElefanFit):
            bounds, seed = search_bounds(data, plan.linf, plan.k), int(random.integers(2**31))
            return refitted(data, self.fit, bounds, plan.seasonal, effort=_EFFORT, seed=seed), None
        if self.fit is not None:
            return sheet.evaluate(fit_call(plan, data, self.fit)).growth, None
        if self.curves is None:
            return sheet.get("growth"), None
        row = self.curves.iloc[random.integers(len(self.curves))]
        m = float(row["m"]) if self.entries["m"].recipe is None else None
        return sheet.get("growth").replace(linf=float(row["linf"]), k=float(row["k"])), m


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
