"""The stocks that could have given a catch: what is assumed beforehand, and the likelihood."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fisat_widgets.checks import Floats
from fisat_widgets.methods.life_history.history import LifeHistory
from fisat_widgets.methods.life_history.traits import WEIGHTS
from fisat_widgets.methods.result import Progress
from fisat_widgets.methods.selection.curves import Gear
from fisat_widgets.methods.status.composition import Composition
from fisat_widgets.methods.status.falling_arm import FallingArm
from fisat_widgets.methods.status.model import SINGLE, Stocks
from fisat_widgets.methods.status.sampler import resampled, sample

# The median of each, and the SD of its logarithm.
F_OVER_M = 0.9, 0.9
CV = 0.09, 0.25
MALES = 0.98, 0.06  # Their L∞ over the females'. In more kinds of fish they are the smaller sex.
RISE = 0.22, 0.7  # (L95 - L50)/L50
# How many SDs of a dome's falling arm lie between L95 and L∞, or in this share of L∞ if it is more.
DOME, _LEAST_ROOM = (1.75, 0.5), 0.2
# A gill net's arm is much steeper: this many SDs make up the length that it catches best.
GILL_NET = 5, 0.4
# The SDs of the logarithms of a measured arm's place and steepness. Trials of a gear have errors.
_MEASURED_TURN, _MEASURED_DOME = 0.03, 0.1
# The gear's L50 is sought about the length that a quarter of the catch is below.
_L50_SD = 0.25
# The gear is a dome where its standard normal number is above the first of these, and a gill net
# above the second. So a quarter of unknown gears are domes, and half of named domes are gill nets.
_KINDS_ABOVE = {"flat": (math.inf, math.inf), "unknown": (0.674, math.inf), "dome": (-math.inf, 0)}
# Lengths remember the fishing of past years. The present F differs by this SD in its logarithm.
DRIFT = 0.2
# Most gears start to catch near Lm. This is the scale of ln(L50/Lm), which has heavy tails.
_GEAR_FROM_LM = 0.35
# This share of the fish may be anywhere: misread, mistyped, or of another species.
_STRAYS = 0.005
_TRAITS = np.array([WEIGHTS[name] for name in ("linf", "m_over_k", "lm")])
_FITTED, _UNFITTED = 9, 2
_LATEST_MATURITY = 0.95


def log_shares(expected: Floats) -> Floats:
    return np.log(expected * (1 - _STRAYS) + _STRAYS / len(expected))


@dataclass(frozen=True, eq=False)
class Prior:
    """Turns standard normal numbers into stocks."""

    mean: Floats
    root: Floats
    maturing: float
    l50: float
    gear: Gear
    arm: FallingArm | None

    def stocks(self, points: Floats) -> Stocks:
        """The last of the rows, which the catch says nothing of, may be left out."""
        rows = np.zeros((_FITTED + _UNFITTED, points.shape[1]), SINGLE)
        rows[: len(points)] = points.clip(-7, 7)
        _, _, f, cv, l50, rise, kind, steepness, males, _, maturing = rows
        logs = self.mean[:, None] + self.root @ rows[[0, 1, _FITTED]]
        linf, m_over_k, lm = np.exp(logs).astype(SINGLE)
        lm, l50 = np.minimum(lm, _LATEST_MATURITY * linf), _about((self.l50, _L50_SD), l50)
        l95 = l50 * (1 + _about(RISE, rise))
        turn, dome = self._falling_arm(linf, l95, kind, steepness)
        return Stocks(
            linf=linf,
            m_over_k=m_over_k,
            cv=_about(CV, cv).clip(max=0.25),
            males=_about(MALES, males),
            lm=lm,
            lm95=lm * (1 + _about((self.maturing, 0.3), maturing)),
            f_over_m=_about(F_OVER_M, f),
            l50=l50,
            l95=l95,
            turn=turn,
            dome=dome,
            arm=self.arm,
        )

    def _falling_arm(
        self, linf: Floats, l95: Floats, kind: Floats, steepness: Floats
    ) -> tuple[Floats, Floats]:
        """The stocks' `turn` and `dome`, from two standard normal numbers."""
        if self.arm:
            turn = _about((self.arm.peak, _MEASURED_TURN), kind)
            return turn, _about((1, _MEASURED_DOME), steepness)
        is_dome, is_net = (kind > least for least in _KINDS_ABOVE[self.gear])
        broad = _about(DOME, steepness) * l95 / np.maximum(linf - l95, _LEAST_ROOM * linf)
        return l95, np.where(is_net, _about(GILL_NET, steepness), broad * is_dome)


def possible_stocks(
    catch: Composition,
    history: LifeHistory,
    gear: Gear,
    arm: FallingArm | None,
    rng: np.random.Generator,
    progress: Progress,
) -> tuple[pd.DataFrame, Floats]:
    """Draws from the posterior, with their `spr`, and the shares in the bins that each gives.

    `history` is in the unit of the catch.
    """
    covariance = _TRAITS @ np.array(history.covariance) @ _TRAITS.T
    prior = Prior(
        mean=_TRAITS @ np.array(history.mean),
        root=np.linalg.cholesky(covariance + 1e-8 * np.eye(3)),
        maturing=(history.lm95 or 0) / (history.lm or 1) - 1,
        l50=catch.length_at(0.25),
        gear=gear,
        arm=arm,
    )
    edges, counts = catch.edges.astype(SINGLE)[:, None], catch.worth * catch.shares

    def log_likelihood(points: Floats) -> Floats:
        return counts @ log_shares(catch.gathered(prior.stocks(points).catch(edges)))

    points = sample(log_likelihood, _FITTED, rng, progress)
    count = points.shape[1]
    past = prior.stocks(np.vstack([points, rng.standard_normal((_UNFITTED, count))]))
    now = past.changed(effort=rng.lognormal(0, DRIFT, count))
    progress(0.9)
    spr = now.spr().astype(float)
    progress(0.95)
    kept = resampled(_log_plausible(now, spr), count, rng)
    draws = now.to_frame().assign(spr=spr).iloc[kept].reset_index(drop=True)
    return draws, catch.gathered(past.catch(edges).astype(float))[:, kept]


def _log_plausible(stocks: Stocks, spr: Floats) -> Floats:
    """What is expected of a fishery as a whole, which the priors of its parts leave out.

    A stock that hardly spawns does not last, and one that is hardly fished is seldom sampled.
    """
    share, gap = spr.clip(1e-3, 1 - 1e-3), np.log(stocks.l50 / stocks.lm) / _GEAR_FROM_LM
    return 0.25 * np.log(share) + 0.5 * np.log1p(-share) - 2.5 * np.log1p(gap**2 / 4)


def _about(lognormal: tuple[float, float], numbers: Floats) -> Floats:
    return lognormal[0] * np.exp(lognormal[1] * numbers)
