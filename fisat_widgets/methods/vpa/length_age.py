"""Length/age VPA: monthly catches at length, sliced into monthly cohorts."""

from collections.abc import Sequence
from typing import get_args

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.growth.curve import Growth, linf_warnings
from fisat_widgets.methods.handling.steps import corrected_warnings
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.methods.selection.curves import Selection
from fisat_widgets.methods.vpa import inputs
from fisat_widgets.methods.vpa.catch_equation import SETTLED
from fisat_widgets.methods.vpa.monthly_catch import CatchUnit, monthly_catch
from fisat_widgets.methods.vpa.monthly_cohorts import MONTH, MonthlyCohorts
from fisat_widgets.warning import GradedWarning, caution, note

_UNRAISED = caution(
    "samples_not_raised",
    "The counts are taken as samples, and not as the whole catch. Numbers and weights are only "
    "those behind the fish counted, and even their pattern is wrong unless each sample is the "
    "same share of its month's catch. Give the monthly catches.",
)


class LengthAgeVPA(Result):
    """Monthly series, indexed by the first day of the month.

    recruits: fish that started from length zero in the month, as though M held from then on.
    dependence: the share of each of those estimates that comes from the terminal F.
    biomass: tonnes of fish from `first_length` to `terminal_length`. catch: fish.
    biomass_settled, interpolated: flags for the same months as `biomass`.
    f: per year, with a row for each of the `midlengths` and a column for each of those months.
    mean_f: for each class, over all the months.
    raised: whether numbers and weights are the stock's, or only those behind the fish counted.
    """

    title = "Length/age VPA"
    assumes = (
        "Every fish follows the growth curve, so the scatter of real growth blurs recruitment over "
        "neighbouring months. M is the same at all sizes, and each month's catch is complete."
    )
    references = (literature.PAULY_1987,)

    recruits: pd.Series
    dependence: pd.Series
    biomass: pd.Series
    biomass_settled: Flags
    catch: pd.Series
    interpolated: Flags
    midlengths: Floats
    f: Floats
    mean_f: Floats
    first_length: float
    terminal_length: float
    terminal_f: float
    raised: bool
    unit: str | None

    @property
    def settled(self) -> pd.Series:
        """The cohorts of which less than a quarter comes from the terminal F."""
        return self.dependence < SETTLED

    def estimates(self) -> list[Estimate]:
        scale = "" if self.raised else " (sample only)"
        return [
            Estimate("Mean recruits", float(self.recruits.mean()), f"fish a month{scale}"),
            Estimate("Mean biomass", float(self.biomass.mean()), f"t{scale}"),
            Estimate("Converged cohorts", f"{self.settled.sum()} of {len(self.recruits)}"),
        ]

    def meaning(self) -> str:
        return (
            f"The strongest cohort started from length zero in {self.recruits.idxmax():%Y-%m}. "
            f"Biomass is that of fish from {self.first_length:.3g} to {self.terminal_length:.3g}"
            f"{f' {self.unit}' if self.unit else ''}. The means include unconverged months."
        )

    def to_frame(self) -> pd.DataFrame:
        scale, months = "" if self.raised else "sample_", self.biomass.index
        columns = {
            f"{scale}recruits": self.recruits,
            "share_from_terminal_f": self.dependence,
            f"{scale}catch": self.catch,
            "interpolated": pd.Series(self.interpolated, months),
            f"{scale}biomass_t": self.biomass,
            "biomass_settled": pd.Series(self.biomass_settled, months),
        }
        return pd.DataFrame(columns).rename_axis("month").reset_index()


def length_age_vpa(
    data: LengthFrequency,
    growth: Growth,
    m: float,
    *,
    terminal_f: float | None = None,
    selection: Selection | None = None,
    catches: Sequence[float] | None = None,
    catches_in: CatchUnit = "fish",
    raising: float | None = None,
    a: float | None = None,
    b: float | None = None,
) -> LengthAgeVPA:
    """Slice each month's catch between growth curves a month apart, and work each cohort back.

    Months without a sample are interpolated class by class. Cohorts are followed to 90% of L∞.

    Parameters
    ----------
    data : LengthFrequency
        The samples.
    growth : Growth
        The growth curve, with L∞ in the unit of the data and K per year.
    m : float
        Natural mortality, per year.
    terminal_f : float, optional
        F per year in the last month, and on the longest 2.5% of the catch. By default equal to M.
    selection : Selection, optional
        Scales the terminal F of cohorts that the gear does not yet fully catch.
    catches : list of float, optional
        For each sample, the whole catch of its month.
    catches_in : {"fish", "tonnes"}, default "fish"
        The unit of `catches`.
    raising : float, optional
        Instead, the fish caught for each one counted: 1 if the counts are the whole catch.
    a, b : float, optional
        Of W = a·L^b, with W in grams and L in the unit of the data.

    Returns
    -------
    LengthAgeVPA
        Monthly `recruits`, `biomass` in tonnes, and `f` per year at length.
    """
    checks.instance("data", data, LengthFrequency)
    checks.instance("growth", growth, Growth)
    m = checks.number("m", checks.positive("m", m), 0, 50)
    last_f = m if terminal_f is None else inputs.terminal_rate(terminal_f)
    if catches is not None:
        checks.one_of("catches_in", catches_in, get_args(CatchUnit))
    if catches is not None and raising is not None:
        raise InputError("Give catches or raising, and not both.")
    a, b, weight_warnings = inputs.weight_law(a, b, data.unit, data.largest or growth.linf)
    a /= inputs.GRAMS_IN_A_TONNE
    monthly = monthly_catch(
        data, catches, a * data.midlengths**b if catches_in == "tonnes" else data.midlengths**0
    )
    at_length = monthly.catch * (1 if raising is None else checks.positive("raising", raising))

    if selection is not None:
        checks.instance("selection", selection, Selection)
    stock = MonthlyCohorts(data, monthly, at_length, growth, m, last_f, selection)
    recruits, dependence = stock.recruits()
    biomass = stock.biomass(a, b)
    present = stock.standing_by_length()
    shown = data.edges[1:] <= stock.limits[-1].min()
    raised = catches is not None or raising is not None
    warnings = corrected_warnings(data)
    warnings += [
        note("terminal_f_assumed", "No terminal F was given, so it is taken to equal M.")
    ] * (terminal_f is None)
    warnings += [_UNRAISED] * (not raised) + monthly.warnings() + _late_cohorts(dependence)
    return LengthAgeVPA(
        recruits=recruits,
        dependence=dependence,
        biomass=pd.Series(biomass.sum(axis=0), monthly.months),
        biomass_settled=stock.biomass_settled(biomass),
        catch=pd.Series(at_length.sum(axis=0), monthly.months),
        interpolated=monthly.interpolated,
        midlengths=data.midlengths[shown],
        f=_rate(at_length, present)[shown],
        mean_f=_rate(at_length.sum(axis=1), present.sum(axis=1))[shown],
        first_length=stock.first,
        terminal_length=float(stock.limits[-1].mean()),
        terminal_f=last_f,
        raised=raised,
        unit=data.unit,
        warnings=(*warnings, *weight_warnings, *linf_warnings(data, growth.linf)),
        subject=data.name,
    )


def _rate(catch: Floats, standing: Floats) -> Floats:
    return catch / MONTH / np.where(standing > 0, standing, np.inf)


def _late_cohorts(dependence: pd.Series) -> list[GradedWarning]:
    settled = np.flatnonzero(dependence < SETTLED)
    if not settled.size:
        return [
            caution(
                "terminal_f_matters",
                "Every cohort still depends on the terminal F, which gives over a quarter of its "
                "estimate. The series is too short, or fishing too light, for the VPA to converge.",
            )
        ]
    return [
        note(
            "late_cohorts",
            f"The cohorts from {month:%Y-%m} on still depend on the terminal F, which gives over a "
            "quarter of their estimates.",
        )
        for month in dependence.index[settled[-1] + 1 :][:1]
    ]
