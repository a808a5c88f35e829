"""Simulated stocks with several of the faults of real samples at once: `rough_stock(number)`.

Year classes differ in strength, birthday and pace. Fish differ by 6 to 13% in L∞. Most stocks grow
by season, and no estimator is told which. Each sample is a few hauls, with its own gear, and large
fish are often hard to catch. One stock in five has two pulses, and one in eight has none.
"""

import numpy as np
import pandas as pd

import fisat_widgets as fw
from tests.benchmarks.stocks import CONTINUOUS, Stock

_POOL = 6000
_DESIGNS = ((4, 91), (8, 91), (12, 91), (6, 61), (10, 30), (12, 30), (18, 30), (24, 30))


def rough_stock(number, seed=0):
    random = np.random.default_rng([seed, number, 2])
    k = np.exp(random.uniform(np.log(0.12), np.log(2.5)))
    c = random.uniform(0.4, 1) * (random.random() < 0.6)
    growth = fw.Growth(25 * k**-0.6, k, random.random(), c, random.random())
    m = k * random.uniform(1, 2.2)
    f = m * random.uniform(0, 1.4)
    kind = str(random.choice(["one pulse", "two pulses", CONTINUOUS], p=[0.675, 0.2, 0.125]))
    count, days = _DESIGNS[random.integers(len(_DESIGNS))]
    first = pd.Timestamp("2021-01-01") + pd.Timedelta(days=int(random.integers(365)))
    dates = pd.date_range(first, periods=count, freq=f"{days}D")
    times = (dates - pd.Timestamp("2021-01-01")).days / 365
    edges = np.arange(0, 1.7, 1 / random.uniform(25, 55)) * growth.linf
    living, catch = _population(growth, m + f, kind, random), _fishery(growth.linf, random)
    counts = np.column_stack([np.histogram(catch(*living(now)), edges)[0] for now in times])
    rows = slice(*np.flatnonzero(counts.any(axis=1))[[0, -1]] + [0, 1])
    midlengths = (edges[1:] + edges[:-1]) / 2
    data = fw.LengthFrequency(midlengths[rows], dates, counts[rows], "cm", "total", "Simulated")
    return Stock(data, growth, m, f, kind, "rough")


def _population(growth, z, kind, random):
    """A function of the time, which gives lengths of living fish and how many each stands for."""
    years = int(min(8 / z, 60)) + 2
    sds = random.uniform([0.3, 0.02, 0.03], [0.9, 0.08, 0.12])
    strength, lateness, pace = random.normal(0, sds, (years + 6, 3)).T
    season, cv_linf, cv_k = random.uniform([0.04, 0.06, 0.04], [0.15, 0.13, 0.12])
    second, delay = random.uniform([0.25, 0.38], [0.5, 0.62])

    def living(now):
        year = np.floor(now) + 1 - random.integers(years + 1, size=_POOL)
        which = (year + years).astype(int)
        born = year + growth.anchor + lateness[which] + random.normal(0, season, _POOL)
        if kind == CONTINUOUS:
            born += random.random(_POOL)
        elif kind == "two pulses":
            born += delay * (random.random(_POOL) < second)
        linf = growth.linf * np.exp(random.normal(0, cv_linf, _POOL))
        k = growth.k * np.exp(pace[which] + random.normal(0, cv_k, _POOL))
        age = (growth.clock(now) - growth.clock(born)).clip(min=0)
        numbers = np.exp(strength[which] - z * np.abs(now - born)) * (born < now)
        return linf * -np.expm1(-k * age), numbers

    return living


def _fishery(linf, random):
    """A function that draws one sample's lengths from the living fish."""
    lc, unsteady = linf * random.uniform(0.15, 0.5), random.uniform(0.02, 0.12)
    dome = linf * random.choice([np.inf, random.uniform(0.15, 0.35)])
    fish, hauls = np.exp(random.uniform(np.log(80), np.log(1500))), random.integers(3, 15)
    school = linf * random.uniform(0.08, 0.25)

    def catch(lengths, numbers):
        own = lc * np.exp(random.normal(0, unsteady))
        chances = numbers / (1 + np.exp(-14 * (lengths / own - 1)))
        chances *= np.exp(-0.5 * ((lengths - 1.3 * own).clip(min=0) / dome) ** 2)
        caught = []
        for size in random.normal(random.choice(lengths, hauls, p=chances / chances.sum()), school):
            near = chances * np.exp(-0.5 * ((lengths - size) / school) ** 2)
            caught.append(random.choice(lengths, int(fish / hauls) + 1, p=near / near.sum()))
        return np.concatenate(caught) + random.normal(0, 0.005 * linf, sum(map(len, caught)))

    return catch
