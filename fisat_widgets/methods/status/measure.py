"""Which further work would narrow the status most.

The result of each piece of work is simulated from one possible stock, and all the possible stocks
are weighed against that result. This is repeated, and the intervals that are left are averaged.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fisat_widgets.checks import Floats
from fisat_widgets.methods.life_history.history import FITTED, LOCAL
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.methods.status.composition import MONTH_WORTH, worth_of
from fisat_widgets.methods.status.posterior import log_shares
from fisat_widgets.methods.status.status import SURE_IF_LOCAL, StockStatus, percent, usable

AGES, MATURITY = "Age 30 fish", "Stage 100 females for maturity"
MORE_AGES, MORE_MATURITY = "Age 30 more fish", "Stage 100 more females for maturity"
GEAR, TRIPS = "Learn the gear's selection", "Sample more trips"
_HOW = {
    AGES: "Read otoliths of all sizes, and the largest above all.",
    MORE_AGES: "Take the largest that you can find, and add them to the same table.",
    MATURITY: "Take them in the spawning season, from well below to well above Lm.",
    MORE_MATURITY: "Take them in another spawning season, and add them to the same table.",
    GEAR: "Name its kind. If it may miss large fish, fish it beside a trawl or other meshes, and "
    "enter its selection curve.",
    TRIPS: "Measure 200 fish from several boats in each of 12 more months.",
}
_OLDEST = " Enter the oldest age too."
# The SDs of the logarithms that the work measures. Further fish share the errors of the first.
_SDS = {
    AGES: {"linf": 0.07},
    MORE_AGES: {"linf": 0.1},
    MATURITY: {"lm": 0.04},
    MORE_MATURITY: {"lm": 0.07},
}
# Of M/K from the oldest age, and of the width of a dome's falling arm.
_OLDEST_SD, _ARM_SD = 0.4, 0.2
_MORE_MONTHS, _FISH_A_MONTH = 12, 200
_TRIALS = 200
# Work that takes less than this share off the interval does not narrow it much.
_MUCH = 0.1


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

    def estimates(self) -> list[Estimate]:
        return [
            Estimate("Width of the SPR's interval now", round(100 * self.width), "points"),
            *(Estimate(work.name, round(100 * work.width)) for work in self.works),
        ]

    def meaning(self) -> str:
        best = self.works[0]
        text = (
            f"The most useful work is to {best.name[0].lower()}{best.name[1:]}. {best.how} That "
            f"should narrow the SPR's interval from {100 * self.width:.0f} to "
            f"{100 * best.width:.0f} points. A verdict is then {percent(best.p_verdict)} likely."
        )
        if best.width > (1 - _MUCH) * self.width:
            text += (
                " No one piece of work gains much here, so also sample in the same way every year: "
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
    >>> status = fw.stock_status(data, fw.life_history(linf=(20, 0.02), m_over_k=1.7), "flat")
    >>> fw.what_to_measure(status).works[0].name
    'Stage 100 females for maturity'
    """
    spr = usable(status).draws["spr"].to_numpy()
    low, high = status.interval("spr")
    order, works = spr.argsort(), []
    for name, fits in _trials(status, order[len(spr) // _TRIALS // 2 :: len(spr) // _TRIALS]):
        weights = np.exp(fits - fits.max(axis=1, keepdims=True))[:, order]
        reached = weights.cumsum(axis=1) / weights.sum(axis=1, keepdims=True)
        lows, highs = (spr[order][(reached >= share).argmax(axis=1)] for share in (0.025, 0.975))
        below = weights @ (spr[order] < status.target) / weights.sum(axis=1)
        needed = SURE_IF_LOCAL if name in (AGES, MORE_AGES) else status.needed
        width = min(float((highs - lows).mean()), high - low)
        decided = float((np.maximum(below, 1 - below) >= needed).mean())
        how = _HOW[name] + _OLDEST * ("m_over_k" in _measured(status).get(name, {}))
        works.append(Work(name, how, width, decided))
    return NextMeasurements(
        works=tuple(sorted(works, key=lambda work: work.width)),
        width=high - low,
        subject=status.subject,
    )


def _measured(status: StockStatus) -> dict[str, dict[str, float]]:
    """What ageing and staging would measure, after whatever has been done of them."""
    history = status.history
    ages = MORE_AGES if FITTED in (history.basis("linf"), history.basis("k")) else AGES
    maturity = MORE_MATURITY if history.lm95_over_lm else MATURITY
    oldest = {} if history.basis("tmax") == LOCAL else {"m_over_k": _OLDEST_SD}
    return {ages: _SDS[ages] | oldest, maturity: _SDS[maturity]}


def _trials(status: StockStatus, truths: np.ndarray) -> Iterator[tuple[str, Floats]]:
    """Each work's log-likelihoods: a row for each supposed truth, and a column for each stock."""
    rng, draws = np.random.default_rng(status.seed), status.draws

    def fits(values: pd.Series, sd: float) -> Floats:
        scaled = np.log(values.to_numpy()) / sd
        return -0.5 * (rng.normal(scaled[truths])[:, None] - scaled) ** 2

    for name, sds in _measured(status).items():
        yield name, np.sum([fits(draws[column], sd) for column, sd in sds.items()], axis=0)
    if status.gear != "flat" and not status.arm:
        # Flat gears are alike, and far from every dome.
        yield GEAR, fits((draws["dome"] / draws["l95"]).clip(lower=1e-30), _ARM_SD)
    catch, month = status.catch, _FISH_A_MONTH / (1 + _FISH_A_MONTH / MONTH_WORTH)
    after = worth_of(catch.months_worth + _MORE_MONTHS * month, catch.years + 1)
    gained = round(after - catch.worth)
    yield TRIPS, rng.multinomial(gained, status.fitted.T[truths]) @ log_shares(status.fitted)
