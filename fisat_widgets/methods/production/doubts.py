"""What is doubtful in a fitted production curve."""

from collections.abc import Iterator

import numpy as np

from fisat_widgets.checks import Floats
from fisat_widgets.methods.production.domes import Dome
from fisat_widgets.methods.production.series import Series
from fisat_widgets.warning import GradedWarning, caution


def fit_warnings(dome: Dome, x: Floats, on_z: bool) -> Iterator[GradedWarning]:
    if on_z and dome.origin <= 0:
        yield (
            caution(
                "impossible_m",
                "The curve reaches zero catch at a Z below zero, so it gives no M and no F at MSY. "
                "Hold M at a value known from elsewhere.",
            )
        )
    elif dome.origin > x.min():
        yield caution(
            "impossible_m",
            "The fitted M is above the lowest Z, which cannot be. Hold M at a known value.",
        )
    if dome.covariance[1, 1] > (dome.width / 2) ** 2:
        yield caution(
            "msy_poorly_known",
            "The data barely fix where the top of the curve is: treat it as unknown.",
        )


def series_warnings(dome: Dome, series: Series) -> Iterator[GradedWarning]:
    x, years = series.fishing[series.chosen], series.years[series.chosen]
    top = dome.origin + dome.width
    if not x.min() <= top <= x.max():
        side = "heavier" if top > x.max() else "lighter"
        yield caution(
            "msy_extrapolated",
            f"MSY lies at {side} fishing than in any year used, so it is an extrapolation.",
        )
    if (r2 := dome.explains(x, series.catch[series.chosen])) < 0.5:
        yield (
            caution(
                "poor_fit",
                f"The curve explains only {max(r2, 0):.0%} of the variation in the catches. A "
                "falling catch rate proves little: it falls even when catches owe nothing to "
                "fishing.",
            )
        )
    if len(x) < 5:
        yield caution("few_points", f"The curve rests on only {len(x)} points.")
    elif np.ptp(years) and np.corrcoef(years, x)[0, 1] > 0.9:
        when = "Fishing" if series.label == "year" else "If the rows are in order of time, fishing"
        yield (
            caution(
                "not_at_equilibrium",
                f"{when} rose throughout these years, so the stock was never at equilibrium. MSY, "
                "and the fishing that gives it, are probably too high.",
            )
        )
