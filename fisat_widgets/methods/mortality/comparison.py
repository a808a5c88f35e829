"""The estimates of total mortality side by side."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

import pandas as pd

from fisat_widgets import checks
from fisat_widgets.errors import InputError
from fisat_widgets.methods.mortality.catch_curve import CatchCurve
from fisat_widgets.methods.mortality.cumulated import JonesVanZalinge, jones_van_zalinge
from fisat_widgets.methods.mortality.mean_size import (
    AultEhrhardtZ,
    BevertonHoltZ,
    ault_ehrhardt_z,
    beverton_holt_z,
)
from fisat_widgets.methods.mortality.seasonal_catch_curve import SeasonalCatchCurve
from fisat_widgets.methods.mortality.total import TotalMortality
from fisat_widgets.methods.result import Estimate, rounded
from fisat_widgets.warning import caution, note

_WIDE = 1.5


class ZComparison(TotalMortality):
    """`results` holds each method's result by its title, and `z` is that of the one in `use`."""

    assumes = (
        "The methods that use lengths share the same fish, growth and steady state, so they can "
        "agree and all be wrong."
    )

    results: dict[str, TotalMortality]
    use: str

    @property
    def title(self) -> str:  # type: ignore[override]
        return f"{self.use}, beside other estimates of Z"

    def estimates(self) -> list[Estimate]:
        return [*super().estimates(), *spread([each.z for each in self.results.values()])]

    def meaning(self) -> str:
        return "The spread between methods says more about the doubt in Z than any one interval."

    def to_frame(self) -> pd.DataFrame:
        rows = [(n, each.z, *(each.z_interval or (None, None))) for n, each in self.results.items()]
        return pd.DataFrame(rows, columns=["method", "z", "low_95", "high_95"])


def compare_z(
    curve: CatchCurve, others: Sequence[TotalMortality | None] = (), *, use: str | None = None
) -> ZComparison:
    """A catch curve's Z beside Jones–van Zalinge, Beverton–Holt and Ault–Ehrhardt on its classes.

    Parameters
    ----------
    curve : CatchCurve
        A catch curve, whose samples, growth, gear and classes the other methods use.
    others : list of Result, optional
        Further results that have a Z. One of those three methods takes that method's place.
    use : str, optional
        The title of the result whose Z this one reports. The catch curve if left out.

    Returns
    -------
    ZComparison
        `z` per year, and each method's result in `results`.
    """
    checks.instance("curve", curve, CatchCurve)
    plain = (curve.plain if isinstance(curve, SeasonalCatchCurve) else None) or curve
    if not isinstance(others, Iterable):
        raise InputError("others must be a list of results that have a Z.")
    given = [checks.instance("Each of others", each, TotalMortality) for each in others if each]
    cutoff = max(0, round(plain.lengths[0] - curve.data.class_width / 2, 10))
    methods: dict[str, Callable[..., TotalMortality]] = {
        JonesVanZalinge.title: partial(jones_van_zalinge, lengths=plain.lengths),
        BevertonHoltZ.title: partial(beverton_holt_z, cutoff=cutoff),
        AultEhrhardtZ.title: partial(ault_ehrhardt_z, cutoff=cutoff),
    }
    results: dict[str, TotalMortality] = {each.title: each for each in (curve, plain)}
    warnings = []
    for title, method in methods.items():
        try:
            if all(each.title != title for each in given):
                results[title] = method(
                    curve.data, curve.growth, pooling=curve.pooling, gear=curve.gear, m=curve.m
                )
        except InputError as error:
            warnings.append(note("method_left_out", f"{title} is left out. {error}"))
    for each in given:
        repeats = sum(other.title == each.title for other in results.values())
        results[f"{each.title} ({repeats + 1})" if repeats else each.title] = each
    chosen = results[use := checks.one_of("use", use or curve.title, results)]
    rates = [each.z for each in results.values()]
    if max(rates) > _WIDE * min(rates):
        warnings.append(
            caution(
                "z_methods_disagree",
                f"The methods give Z from {rounded(min(rates))} to {rounded(max(rates))}. Look at "
                "each one's own figure before you trust any.",
            )
        )
    return ZComparison(
        z=chosen.z,
        z_interval=chosen.z_interval,
        results=results,
        use=use,
        warnings=(*warnings, *chosen.warnings),
        subject=curve.subject,
    )


def spread(rates: Sequence[float]) -> list[Estimate]:
    return [Estimate("Lowest", min(rates)), Estimate("Highest", max(rates))]
