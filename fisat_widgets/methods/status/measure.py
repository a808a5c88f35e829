"""Which further work would narrow the status most.

Each piece of work takes a part of the variance away: from what the fit leaves, or from the model's
own error. The intervals that could follow are averaged.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from fisat_widgets.methods.life_history.history import FITTED, LOCAL
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.methods.status.odds import ERRORS
from fisat_widgets.methods.status.status import (
    SURE_IF_LOCAL,
    UNDECIDED,
    StockStatus,
    percent,
    usable,
)

AGES, MATURITY = "Age 30 fish", "Stage 100 females for maturity"
MORE_AGES, MORE_MATURITY = "Age 30 more fish", "Stage 100 more females for maturity"
GEAR, TRIPS = "Learn the gear's selection", "Sample more trips"
GEARS = "Name each fleet's gear"
LANDINGS, MARKS = "Add your landings", "Mark and recapture 30 animals"
_HOW = {
    AGES: "Read otoliths of all sizes, and the largest above all.",
    MORE_AGES: "Take the largest that you can find, and add them to the same table.",
    MATURITY: "Take them in the spawning season, from well below to well above Lm.",
    MORE_MATURITY: "Take them in another spawning season, and add them to the same table.",
    GEAR: "Name its kind. If it may miss the largest sizes, fish it beside a gear that keeps them, "
    "and enter its selection curve.",
    GEARS: "Say which fleets keep all large fish, as a trawl or seine does.",
    TRIPS: "Measure 200 of the catch from several boats in each of 12 more months.",
    LANDINGS: "Enter the catch of each year, for ten years or more, and any catch rates.",
    MARKS: "Take all sizes, and the largest above all. Growth rings will do, if they are yearly.",
}
_OLDEST = " Enter the oldest age too."
# The SDs of the logarithms that the work measures. Further fish share the errors of the first.
_SDS = {
    AGES: {"linf": 0.07},
    MORE_AGES: {"linf": 0.1},
    MARKS: {"linf": 0.1},
    MATURITY: {"lm": 0.04},
    MORE_MATURITY: {"lm": 0.07},
}
# Of M/K from the oldest age.
_OLDEST_SD = 0.4
# Landings of fewer years than this are still asked for.
_SOME_YEARS = 5
# Work that takes less than this share off the interval does not narrow it much.
_MUCH = 0.1
# A smaller chance of a verdict is no reason to do the work.
_HOPE = 0.05


@dataclass(frozen=True)
class Work:
    """The expected `width` of the SPR's 95% interval afterwards, and the chance of a verdict."""

    name: str
    how: str
    width: float
    p_verdict: float


class NextMeasurements(Result):
    """`works` has the most useful first. `width` is that of the SPR's 95% interval now."""

    title = "What to measure next"

    works: tuple[Work, ...]
    width: float
    has_verdict: bool = False

    def estimates(self) -> list[Estimate]:
        return [
            Estimate("Width of the SPR's interval now", round(100 * self.width), "points"),
            *(Estimate(work.name, round(100 * work.width)) for work in self.works),
        ]

    def meaning(self) -> str:
        best = self.works[0]
        now, after = round(100 * self.width), round(100 * best.width)
        text = f"The most useful work is to {best.name[0].lower()}{best.name[1:]}. {best.how}"
        if after < now:
            text += f" That should narrow the SPR's interval from {now} to {after} points."
        if best.p_verdict >= _HOPE and not self.has_verdict:
            text += f" A verdict is then {percent(best.p_verdict)} likely."
        if best.name != LANDINGS and LANDINGS in (each.name for each in self.works):
            text += (
                " Add your landings too: they show a change in fishing, which lengths hardly do."
            )
        elif best.width > (1 - _MUCH) * self.width:
            text += (
                " No one piece of work gains much here, so also keep the same records every year: "
                "a change is surer than a level."
            )
        return text

    def to_frame(self) -> pd.DataFrame:
        rows = [(w.name, w.how, round(100 * w.width), percent(w.p_verdict)) for w in self.works]
        return pd.DataFrame(rows, columns=["work", "how", "width_in_points", "chance_of_a_verdict"])


def what_to_measure(status: StockStatus) -> NextMeasurements:
    """Rank work that an office can do by how much it should narrow the interval of the SPR.

    Parameters
    ----------
    status
        From `stock_status`.

    Examples
    --------
    >>> import fisat_widgets as fw
    >>> data = fw.simulate(fw.Growth(20, 0.9), m=1.5, f=0.8).data
    >>> status = fw.stock_status(data, fw.life_history(linf=(20, 0.02), m_over_k=1.7, lm=12))
    >>> fw.what_to_measure(status).works[0].name
    "Learn the gear's selection"
    """
    odds, works = usable(status).possible.odds, []
    low, high = status.interval("spr")
    for name, gain in _gains(status):
        means, sd = odds.outlook(odds.variance - gain)
        lows, highs = scipy.special.expit([means - 1.96 * sd, means + 1.96 * sd])
        below = scipy.special.ndtr((scipy.special.logit(status.target) - means) / sd)
        needed = SURE_IF_LOCAL if "linf" in _SDS.get(name, ()) else status.needed
        width = min(float((highs - lows).mean()), high - low)
        decided = float((np.maximum(below, 1 - below) >= needed).mean())
        how = _HOW[name] + _OLDEST * ("m_over_k" in _measured(status).get(name, {}))
        works.append(Work(name, how, width, decided))
    return NextMeasurements(
        works=tuple(sorted(works, key=lambda work: work.width)),
        width=high - low,
        has_verdict=status.verdict != UNDECIDED,
        subject=status.subject,
    )


def _measured(status: StockStatus) -> dict[str, dict[str, float]]:
    """What ageing and staging would measure, after whatever has been done of them."""
    history = status.history
    maturity = MORE_MATURITY if history.has_ogive else MATURITY
    if not history.is_fish:
        return {MARKS: _SDS[MARKS], maturity: _SDS[maturity]}
    ages = MORE_AGES if FITTED in (history.basis("linf"), history.basis("k")) else AGES
    oldest = {} if history.basis("tmax") == LOCAL else {"m_over_k": _OLDEST_SD}
    return {ages: _SDS[ages] | oldest, maturity: _SDS[maturity]}


def _gains(status: StockStatus) -> Iterator[tuple[str, float]]:
    """What each work takes from the variance of the fit's logit of the SPR about the truth."""
    odds, logits = status.possible.odds, scipy.special.logit(status.draws["spr"])
    for name, sds in _measured(status).items():
        joint = np.cov(logits, np.log(status.draws[list(sds)]), rowvar=False)
        seen = joint[1:, 1:] + np.diag(np.square(list(sds.values())))
        explained = joint[0, 1:] @ np.linalg.solve(seen, joint[0, 1:]) / joint[0, 0]
        yield name, min(explained * odds.variance, odds.noise**2)
    yield TRIPS, odds.noise**2 * (1 - status.possible.left_by_trips)
    gears = {each.gear for each in status.fleets if not each.is_measured} - {"flat"}
    if gears and (len(status.fleets) == 1 or "unknown" in gears):
        yield (
            GEAR if len(status.fleets) == 1 else GEARS,
            max(0, odds.error.sd**2 - ERRORS["flat"].sd ** 2),
        )
    if not any(each.kind == "catch" and len(each.years) >= _SOME_YEARS for each in status.series):
        yield LANDINGS, odds.error.sd**2 - odds.error.with_catches().sd ** 2
