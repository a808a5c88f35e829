"""Possible stocks, drawn about the fit, and their years."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
import scipy

from fisat_widgets.checks import Floats
from fisat_widgets.methods.status.composition import YEAR_WORTH
from fisat_widgets.methods.status.fit import Fit
from fisat_widgets.methods.status.odds import DRIFT, DRIFT_IF_LANDED, Odds, model_error
from fisat_widgets.methods.status.priors import Prior
from fisat_widgets.methods.status.stocks import Gears, PerRecruit

_DRAWS = 1000
# Where the fit finds hardly any fishing, its own wide prior on ln F would pass for knowledge.
_FREED = 1 - 1e-6


@dataclass(frozen=True, eq=False)
class Years:
    """`spr` and `f_over_m` have a row for each of the `years`, and a column for each stock.

    l50: the fleets' mean length at first capture, by their shares of the catch.
    """

    years: tuple[int, ...]
    spr: Floats
    f_over_m: Floats
    l50: Floats


@dataclass(frozen=True, eq=False)
class Possible:
    """`stocks` are as in the recent years.

    left_by_trips: the share of the fit's own variance that a further year of samples would leave.
    """

    odds: Odds
    stocks: PerRecruit
    years: Years
    left_by_trips: float

    @classmethod
    def drawn(
        cls, prior: Prior, fit: Fit, f: Floats, rng: np.random.Generator
    ) -> tuple[Self, pd.DataFrame]:
        """And a table of the stocks. `f` is the fit's, by year and fleet."""
        observed, recent = prior.observed, prior.observed.recent
        of_fit, of_years = np.split(_balanced(prior.size + len(observed.years), rng), [prior.size])
        root = np.linalg.inv(np.linalg.cholesky(fit.curvature)).T
        gaps = (root @ of_fit).T
        sd = float(np.linalg.norm(fit.slopes.level @ root))
        f_over_m = np.exp(fit.here.f_over_m[recent]).mean()
        free = _variance(fit, fit.curvature - np.diag(np.eye(len(root))[prior.shaping]) * _FREED)
        odds = Odds.of(float(fit.here.level), free**0.5, f_over_m, model_error(observed))
        logits = odds.draws(gaps @ fit.slopes.level / sd, rng)

        stocks, best = (_stocks(prior, each, f) for each in (fit.point + gaps, fit.point[None]))
        lives, gears = stocks.lives, stocks.gears
        spr, landed = scipy.special.expit(logits), observed.landed[recent].mean(axis=0)
        draws = pd.DataFrame(vars(lives)).assign(
            m_over_k=lives.m / lives.k,
            f_over_m=stocks.f_over_m(spr),
            l50=gears.l50 @ landed,
            l95=gears.l95 @ landed,
            spr=spr,
        )

        steps = np.where(observed.pressure_is_known, DRIFT_IF_LANDED, DRIFT)
        drift = (steps * of_years.T).cumsum(axis=1)
        spr_changes = (fit.here.spr + gaps @ fit.slopes.spr + drift).T
        spr_changes -= logit_of_mean(spr_changes[recent])
        f_gaps = (gaps @ fit.slopes.f_over_m - drift).T
        # Years that differ much leave more spawning than their mean F would.
        steady = min(f_over_m, best.f_over_m(scipy.special.expit(fit.here.level[None])).item())
        f_changes = (
            (fit.here.f_over_m - np.log(steady))[:, None] + f_gaps - f_gaps[recent].mean(axis=0)
        )
        l50 = prior.gears(fit.point[None], best.lives.linf).l50[0]
        years = Years(
            years=tuple(observed.years.tolist()),
            spr=scipy.special.expit(logits + spr_changes),
            f_over_m=draws["f_over_m"].to_numpy() * np.exp(f_changes),
            l50=(l50 * observed.landed).sum(axis=1),
        )
        return cls(odds, stocks, years, _variance_after_trips(prior, fit) / sd**2), draws


def _balanced(size: int, rng: np.random.Generator) -> Floats:
    """Rows of standard normal numbers, whose means and covariances are exact."""
    count = max(_DRAWS // 2, size)
    half = np.linalg.qr(rng.standard_normal((count, size)))[0].T * np.sqrt(count)
    return np.hstack([half, -half])


def logit_of_mean(logits: Floats) -> Floats:
    """Of the SPRs in these rows. It is linear in the draws, so they stay normal."""
    middles = logits.mean(axis=1)
    spr = scipy.special.expit(middles)
    gaps = np.average(logits - middles[:, None], axis=0, weights=spr * (1 - spr))
    return scipy.special.logit(spr.mean()) + gaps


def _stocks(prior: Prior, points: Floats, f: Floats) -> PerRecruit:
    """With the gears of the recent years, and the fleets' shares of F in them."""
    lives, recent = prior.lives(points), prior.observed.recent
    gears = prior.gears(points, lives.linf, recent)
    l50, l95, turn, dome = (
        each.mean(axis=1) for each in (gears.l50, gears.l95, gears.turn, gears.dome)
    )
    shares = f[recent].sum(axis=0) / f[recent].sum()
    return PerRecruit(
        prior.observed.classes, lives, Gears(l50, l95, turn, dome, gears.arms), shares
    )


def _variance_after_trips(prior: Prior, fit: Fit) -> float:
    """As if the main fleet's last year of samples were joined by a well sampled one like it."""
    fleets, main = prior.observed.fleets, int(prior.observed.shares.argmax())
    sizes, start = fleets[main].sizes, 1 + sum(each.sizes.shares.size for each in fleets[:main])
    is_last = sizes.years == sizes.years[-1]
    slopes = fit.slopes.residuals[:, start : start + sizes.shares.size]
    slopes = slopes[:, is_last.repeat(sizes.shares.shape[1])]
    added = slopes @ slopes.T * YEAR_WORTH / sizes.worth[is_last].sum()
    return _variance(fit, fit.curvature + added)


def _variance(fit: Fit, curvature: Floats) -> float:
    return float(fit.slopes.level @ np.linalg.solve(curvature, fit.slopes.level))
