"""A simulated stock, followed by age, whose SPR is known by summing over its life."""

from unittest.mock import patch

import numpy as np
import pandas as pd

import fisat_widgets as fw
from fisat_widgets.methods.status import odds

LINF, K, M, LM, LM95, L50 = 50, 0.4, 0.6, 27, 31, 20
EDGES = np.arange(0, 76, 2.0)
# Its right half is the falling arm of the gear that is a dome.
DOME = fw.NormalSelection(1.2 * L50, 0.7 * L50)
_STEP = 0.02
_SIZES = np.linspace(-2.5, 2.5, 41)
_LENGTHS = LINF * (1 + 0.09 * _SIZES) * -np.expm1(-K * np.arange(_STEP / 2, 16, _STEP)[:, None])


def _ogive(lengths, half, most):
    return 1 / (1 + 19 ** ((half - lengths) / (most - half)))


def _life(f, l50, dome=False, lengths=_LENGTHS):
    """Numbers alive and caught, by age and by the fish's own L∞."""
    held = _ogive(lengths, l50, 1.2 * l50)
    if dome:
        held = held * np.exp(-0.5 * ((lengths - 1.2 * l50).clip(min=0) / (0.7 * l50)) ** 2)
    alive = _alive(f * held)
    return alive, alive * f * held


def _alive(fishing):
    deaths = (M + fishing) * _STEP
    return np.exp(deaths / 2 - deaths.cumsum(axis=0) - 0.5 * _SIZES**2)


def true_spr(f, l50=L50, dome=False):
    return _spr(_life(f, l50, dome)[0])


def _spr(alive):
    eggs = _ogive(_LENGTHS / (1 + 0.09 * _SIZES), LM, LM95) * _LENGTHS**3
    return (alive * eggs).sum() / (_alive(0 * _LENGTHS) * eggs).sum()


def true_yield(f, l50=L50):
    return (_life(f, l50)[1] * _LENGTHS**3).sum()


def samples(*f_by_year, l50=L50, dome=False, months=12, fish=300, males=1):
    """Monthly samples without chance in them. Each year is steady at its own F.

    males: their L∞ over the females'. They start to grow as fast.
    """
    columns, dates = [], []
    sexes = _LENGTHS, males * _LENGTHS[-1] * (1 - (1 - _LENGTHS / _LENGTHS[-1]) ** (1 / males))
    for year, f in enumerate(f_by_year, 2020):
        catch = sum(np.histogram(of, EDGES, weights=_life(f, l50, dome, of)[1])[0] for of in sexes)
        columns += [(fish * catch / catch.sum()).round()] * months
        dates += [f"{year}-{month + 1:02}-15" for month in range(months)]
    counts = np.array(columns).T
    return fw.LengthFrequency(EDGES[:-1] + 1, dates, counts, unit="cm", name="Simulated stock")


def _yearly(catches):
    counts = np.array([np.histogram(_LENGTHS, EDGES, weights=each)[0] for each in catches]).T
    dates = [f"{2020 + year}-07-01" for year in range(len(catches))]
    counts = (1000 * counts / counts.sum(axis=0)).round()
    return fw.LengthFrequency(EDGES[:-1] + 1, dates, counts, unit="cm", name="Simulated stock")


def through_time(f_by_year):
    """The samples, catches and index of a stock that was steady at the first F."""
    held, alive = _ogive(_LENGTHS, L50, 1.2 * L50), _life(f_by_year[0], L50)[0]
    exposed = np.zeros((len(f_by_year), *held.shape))
    for year, f in enumerate(f_by_year):
        survival = np.exp(-(M + f * held) * _STEP)
        for _ in range(round(1 / _STEP)):
            alive[1:] = (alive * survival)[:-1]
            exposed[year] += alive * held
    biomass, years = (exposed * _LENGTHS**3).sum(axis=(1, 2)), 2020 + np.arange(len(f_by_year))
    catches = pd.DataFrame({"year": years, "catch": 1000 * biomass / biomass[0] * f_by_year})
    return _yearly(exposed), catches, pd.DataFrame({"year": years, "index": biomass / biomass[0]})


def two_fleets(small, large):
    """Three years of samples and catches, and the SPR, under two fleets with this F and L50."""
    rates = {"small": small, "large": large}
    rates = {name: f * _ogive(_LENGTHS, l50, 1.2 * l50) for name, (f, l50) in rates.items()}
    alive = _alive(sum(rates.values()))
    rows = [
        (year, name, (alive * each * _LENGTHS**3).sum() / 1e3)
        for year in (2020, 2021, 2022)
        for name, each in rates.items()
    ]
    fleets = {name: _yearly([alive * each] * 3) for name, each in rates.items()}
    return fleets, pd.DataFrame(rows, columns=["year", "fleet", "catch"]), _spr(alive)


def history(linf=0.05, m_over_k=0.2, lm=0.07):
    """The true life history, with these CVs."""
    return fw.life_history(linf=(LINF, linf), m_over_k=(M / K, m_over_k), lm=(LM, lm))


def exact_history():
    return history(0.002, 0.005, 0.002)


def without_error(*arguments, **options):
    """The fit alone: with no allowance for the model's error, and nothing expected of the SPR."""
    errors = dict.fromkeys(odds.ERRORS, odds.Error(0, 0, -9))
    with patch.dict(odds.ERRORS, errors), patch.object(odds, "PRIOR_SD", 100):
        return fw.stock_status(*arguments, **options)
