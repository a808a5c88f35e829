"""The bootstrap of the whole chain."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.assessment import resampling
from fisat_widgets.assessment.options import PAULY_ERROR, Resampling
from fisat_widgets.assessment.workers import MANY_RESAMPLES, jobs_for, mapped
from fisat_widgets.chain.findings import REFERENCE_POINTS, rates
from fisat_widgets.chain.plan import COMBINED, LIKELIHOOD_FIT, Given, Held, Plan
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.checks import Floats, Span
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.counts import is_guessed, sample_sizes
from fisat_widgets.methods.mortality.natural import NaturalMortality
from fisat_widgets.methods.result import Estimate, Progress, Result
from fisat_widgets.warning import GradedWarning, caution, note

QUANTITIES = ("linf", "k", "phi_prime", "c", "z", "m", "f", "e", "lc", *REFERENCE_POINTS)
_TAILS = 0.025, 0.975
ENOUGH_RESAMPLES = 200
_FEW_FAILED = 0.2
# Resampling cannot see a fit's bias. In logarithms; chosen on the first 70 stocks of the benchmark.
_FIT_ERROR = {"linf": 0.06, "k": 0.15}


class Uncertainty(Result):
    """`draws` has a row for each resample, with a blank where its chain stopped short.

    In a draw with M above Z, F and E are 0. A reference point that is never reached is 1.

    best: the estimates from the data themselves.
    probabilities: that E is above "e_05", "e_01" and "e_max".
    yield_band: the 2.5%, 50% and 97.5% points of yield per recruit, as a share of its highest,
        for E from 0 to 1.
    """

    title = "Uncertainty by resampling"
    assumes = (
        "The methods are right on average. The intervals hold the luck of sampling and the error "
        "of M, but not a biased gear, migration, or a stock that is changing. On simulated stocks, "
        "the 95% intervals of Z and E held the truth only about nine times in ten."
    )

    draws: pd.DataFrame
    best: dict[str, float | None]
    intervals: dict[str, Span | None]
    probabilities: dict[str, float | None]
    yield_band: Floats | None
    m_above_z: int
    failed: int
    unit: str | None
    m_error: float = PAULY_ERROR

    @property
    def references(self) -> tuple[str, ...]:  # type: ignore[override]
        return NaturalMortality.references if self.m_error == PAULY_ERROR else ()

    def interval(self, name: str) -> Span | None:
        return self.intervals[checks.one_of("name", name, QUANTITIES)]

    def estimates(self) -> list[Estimate]:
        chances = {REFERENCE_POINTS[name]: p for name, p in self.probabilities.items()}
        return [
            *(Estimate(f"P(E > {name})", self.percent(p)) for name, p in chances.items()),
            Estimate("Resamples", len(self.draws)),
        ]

    def meaning(self) -> str:
        chances = [
            f"{self.percent(chance)} for {REFERENCE_POINTS[name]}"
            for name, chance in self.probabilities.items()
            if chance is not None
        ]
        if not chances:
            return ""
        return f"The chance that E is above the reference point is {', '.join(chances)}."

    def to_frame(self) -> pd.DataFrame:
        return self.draws.copy()

    def percent(self, chance: float | None) -> str | None:
        """A chance for reading. A few hundred draws never make anything certain."""
        if chance is None:
            return None
        least = max(0.01, 1 / len(self.draws))
        if min(chance, 1 - chance) < least:
            return f"under {least:.0%}" if chance < least else f"over {1 - least:.0%}"
        return f"{chance:.0%}"


class CarriedUncertainty(Uncertainty):
    """Each draw takes its curve and M from combined growth, and makes no fit of its own."""

    title = "Uncertainty of the rates"
    assumes = (
        "The intervals hold the uncertainty of growth, of M and of sampling, but not a biased "
        "gear, migration, or a stock that is changing."
    )


def bootstrap(
    sheet: Sheet, how: Resampling, jobs: int | None = None, progress: Progress | None = None
) -> Uncertainty:
    drawing, data = resampling.Drawing.of(sheet, how), sheet.get("data")
    plan, m_error = sheet.plan, drawing.m_error
    jobs = jobs_for(jobs, is_long=how.resamples >= MANY_RESAMPLES)
    made = mapped(drawing, range(how.resamples), jobs, progress)
    draws = pd.DataFrame([each.numbers for each in made], columns=QUANTITIES, dtype=float)
    draws["problem"] = [each.problem for each in made]
    found, growth = rates(sheet), sheet.get("growth")
    best = {name: found[name] if name in found else getattr(growth, name) for name in QUANTITIES}
    intervals = {name: _interval(draws[name], best[name]) for name in QUANTITIES}
    if drawing.fit is not None:
        for name in ("linf", "k"):
            allowed = drawing.bounds[name]
            intervals[name] = _widened(intervals[name], getattr(growth, name), name, allowed)
    if drawing.curves is not None:
        # The fit's own intervals rest on more draws, and its panel shows them too.
        drawn = ("linf", "k", *["m"] * (plan.m is None and not m_error))
        fit = sheet.get(COMBINED)
        intervals |= {name: fit.interval(name) for name in drawn if best[name] is not None}
    curves = [each.yields for each in made if each.yields is not None]
    return (Uncertainty if drawing.curves is None else CarriedUncertainty)(
        draws=draws,
        best=best,
        intervals=intervals,
        probabilities={name: _chance_above(draws["e"], draws[name]) for name in REFERENCE_POINTS},
        yield_band=np.quantile(curves, [_TAILS[0], 0.5, _TAILS[1]], axis=0) if curves else None,
        m_above_z=int((draws["e"] == 0).sum()),
        failed=int((draws["problem"] != "").sum()),
        unit=data.unit,
        m_error=m_error,
        warnings=(*_draw_warnings(draws), *_design_warnings(data, plan, m_error)),
        subject=data.name,
    )


def _usable(found: pd.Series) -> bool:
    """Where most draws give nothing, the others do not stand for the whole."""
    return bool(found.sum() >= max(2, len(found) / 2))


def _interval(values: pd.Series, best: float | None) -> Span | None:
    """The middle 95% of the draws, stretched if need be to hold the estimate itself."""
    if not _usable(values.notna()):
        return None
    ends = [*values.quantile(_TAILS), *([] if best is None else [best])]
    return float(min(ends)), float(max(ends))


def _widened(span: Span | None, best: float, name: str, allowed: Span | None) -> Span | None:
    """With the fit's own error added in quadrature, within the range that the user allowed."""
    if span is None:
        return None
    reach = np.hypot(np.log(np.divide(span, best)), _FIT_ERROR[name])
    low, high = (best * np.exp(reach * [-1, 1])).clip(*allowed or (0, np.inf))
    return float(low), float(high)


def _chance_above(rates: pd.Series, limits: pd.Series) -> float | None:
    both = rates.notna() & limits.notna()
    return float((rates > limits)[both].mean()) if _usable(both) else None


def _draw_warnings(draws: pd.DataFrame) -> Iterator[GradedWarning]:
    count, unfished = len(draws), (draws["e"] == 0).sum()
    if unfished:
        yield note(
            "m_above_z_in_draws",
            f"M came out above Z in {unfished:,} of {count:,} resamples. They count as F = 0 and "
            "E = 0.",
        )
    if problems := Counter(filter(None, draws["problem"])):
        lacking = draws.loc[draws["problem"] != "", ["k", "z", "lc", "e_max"]].isna().sum()
        names = {"k": "growth", "z": "Z", "lc": "Lc", "e_max": "reference points"}
        gaps = ", ".join(f"no {names[name]} in {n:,}" for name, n in lacking.items() if n)
        yield (caution if problems.total() > _FEW_FAILED * count else note)(
            "draws_failed",
            f"The chain stopped short in {problems.total():,} of {count:,} resamples ({gaps}). An "
            "interval rests on the rest, and is not given if they are under half. The commonest "
            f"cause: {problems.most_common(1)[0][0]}",
        )
    if count < ENOUGH_RESAMPLES:
        yield note(
            "few_resamples",
            f"With only {count} resamples the intervals are rough. Use 1,000 for publication.",
        )


def _design_warnings(data: LengthFrequency, plan: Plan, m_error: float) -> Iterator[GradedWarning]:
    if is_guessed(data):
        sizes = sample_sizes(data)
        yield note(
            "raised_counts_resampled",
            "The frequencies look raised or scaled, so each sample was resampled as the fish that "
            f"its rarest class implies (about {np.median(sizes[sizes > 0]):,.0f}). Give the "
            "numbers really measured, if you have them.",
        )
    if not resampling.draws_samples(data):
        yield note(
            "few_samples_resampled",
            f"With fewer than {resampling.FEWEST_SAMPLES} samples, only the fish were resampled. "
            "The intervals are too narrow if the fish of one sample are alike, as in a school.",
        )
    if plan.growth_method == LIKELIHOOD_FIT:
        yield note(
            "rivals_not_resampled",
            "Each resample climbs from the first curve, and does not visit other maxima. The "
            "intervals can therefore hold the truth less often than 95%.",
        )
    fixed = {
        "growth": not plan.growth_method,
        "L∞": "linf" in plan.fixed_in_fit(),
        "K": "k" in plan.fixed_in_fit(),
        "Z": isinstance(plan.z, Given | Held),
        "M": (plan.own_m or isinstance(plan.m, Held)) and not m_error,
    }
    if held := [name for name, is_held in fixed.items() if is_held]:
        text = f"The intervals take {' and '.join(held)} as exact, so they are too narrow."
        yield caution("held_exact", text, "life_history")
