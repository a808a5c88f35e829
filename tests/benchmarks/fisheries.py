"""Simulated untidy fisheries with a known SPR. They share no code with the status.

A population is followed month by month and by age. It breaks the status's assumptions as real ones
do: recruits and effort vary, small fish die faster, males may be shorter, and fish swim in schools.
"""

import warnings
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
import rdata

import fisat_widgets as fw
from tests.reference import SHARED

GROWTH_TYPES = 24


@dataclass(frozen=True)
class Fishery:
    """`spr` is the mean of the last three years, and `local` is what a local study would give.

    kinds: which of "dome", "M by size" and "sexes differ" apply.
    data: the samples, or with several fleets a dict of them.
    catches, index: as an office would record them in the sampled years, with errors.
    """

    data: fw.LengthFrequency | dict
    species: str
    local: dict
    spr: float
    yearly_spr: np.ndarray
    kinds: frozenset
    catches: pd.DataFrame
    index: pd.DataFrame


@cache
def _species():
    """Each fish's name, and the mean and covariance of one stock's ln L∞, ln K, ln M and ln Lm."""
    with warnings.catch_warnings(action="ignore"):
        table = rdata.read_rda(SHARED / "rda" / "FishBase.rda")["FishBase"]
    traits = [0, 1, 5, 6]
    means = np.asarray(table["beta_gv"])[:, traits]
    covariances = np.asarray(table["Cov_gvv"]) + np.asarray(table["obsCov_jj"])
    names = [name.split("_") for name in table["ParentChild_gz"]["ChildName"]]
    return [
        (" ".join(name[-2:]), mean, covariance[np.ix_(traits, traits)])
        for name, mean, covariance in zip(names, means, covariances, strict=True)
        if len(name) == 5 and "predictive" not in name and 12 < np.exp(mean[0]) < 150
    ]


def _real_life(rng, is_short):
    while True:
        name, mean, covariance = _species()[rng.integers(len(_species()))]
        linf, k, m, lm = np.exp(rng.multivariate_normal(mean, covariance))
        if is_short:
            pace = rng.uniform(3, 6) / m
            k, m = pace * k, pace * m
        if 0.3 < lm / linf < 0.85 and 0.4 < m / k < 4 and 0.08 < m < 3 + 3 * is_short:
            return name, linf, k, m, lm


def _gear(rng, linf, lm, dome):
    """The chance of capture by length. The rising arm is logistic or half a bell."""
    half = min(lm * rng.uniform(0.55, 1.25), 0.8 * linf)
    width, is_bell = half * rng.uniform(0.08, 0.35), rng.random() < 0.5
    turn, fall = half + width * rng.uniform(1, 2), linf * rng.uniform(0.1, 0.35)
    floor = rng.uniform(0, 0.4) if dome else 1

    def capture(length):
        if is_bell:
            rising = 0.5 ** ((half + width - length).clip(min=0) / width) ** 2
        else:
            rising = 0.5 + 0.5 * np.tanh(1.47 * (length - half) / width)
        return rising * (floor + (1 - floor) / (1 + ((length - turn).clip(min=0) / fall) ** 3))

    return capture


def _wandering(rng, count, sd, memory):
    values = rng.normal(0, sd, count)
    for year in range(1, count):
        values[year] = memory * values[year - 1] + np.sqrt(1 - memory**2) * values[year]
    return values


def _recruits(rng, years):
    strengths = np.exp(_wandering(rng, years, rng.uniform(0.3, 0.8), 0.3))
    angle = 2 * np.pi * (np.arange(12) / 12 - rng.random())
    season = np.exp(rng.choice([0, 1.5, 5]) * np.cos(rng.choice([1, 1, 2]) * angle))
    return np.outer(strengths, season).ravel() * rng.lognormal(0, 0.3, 12 * years)


def _sample(rng, lengths, catch, edges, fish, schooling):
    """A few schools, in each of which the fish are of like size."""
    measured = []
    chances = catch.ravel() / catch.sum()
    for _ in range(schools := rng.integers(2, 7)):
        met = rng.choice(lengths.ravel(), 1500, p=chances) * rng.normal(1, 0.03, 1500)
        liking = np.exp(-0.5 * ((met - met[0]) / (schooling * met.std())) ** 2)
        measured.append(rng.choice(met, fish // schools, p=liking / liking.sum()))
    return np.histogram(np.concatenate(measured), edges)[0]


def fishery(seed, years=None, last_effort=None, fleets=1, is_short=False):
    """`last_effort` multiplies F in the later half of the sampled years.

    is_short: M is from 3 to 6, so that few live for more than a year.
    """
    rng = np.random.default_rng(seed)
    species, linf, k, m, lm = _real_life(rng, is_short)
    years, dome = years or int(rng.choice([1, 1, 2, 3])), rng.random() < 0.25
    capture = _gear(rng, linf, lm, dome)

    # Rows are ages in months, and columns are kinds of fish. Every other kind is female.
    ages = (np.arange(int(12 * max(7 / m, 3)))[:, None] + 0.5) / 12
    spread = np.sort(rng.standard_normal(100 * GROWTH_TYPES))[50::100]
    female = np.arange(GROWTH_TYPES) % 2 == 0
    own_linf = linf * (1 + rng.uniform(0.05, 0.12) * spread)
    males = rng.choice([1, 1, rng.uniform(0.87, 1.05)])
    own_linf *= np.where(female, 1, males)
    lengths = own_linf * -np.expm1(-k * rng.lognormal(0, 0.08, GROWTH_TYPES) * ages)
    by_size = rng.choice([0, 0, 0.5])
    natural = m * (lengths / ((lm + linf) / 2)).clip(min=0.2) ** -by_size
    # Further fleets and the records have their own seed, and leave the rest as it would be.
    office = np.random.default_rng([seed, 1])
    gears = [capture, *(_gear(office, linf, lm, office.random() < 0.5) for _ in range(fleets - 1))]
    shares = office.dirichlet(np.full(fleets, 2))
    by_fleet = [share * gear(lengths) for share, gear in zip(shares, gears, strict=True)]
    caught = sum(by_fleet)
    eggs = female * lengths**3 / (1 + np.exp(-(lengths - lm) / (rng.uniform(0.03, 0.08) * lm)))

    def spawning(f):
        deaths = (natural + f * caught) / 12
        return (np.exp(deaths / 2 - deaths.cumsum(axis=0)) * eggs).sum()

    span = len(ages) // 12 + 1 + years
    drift = _wandering(rng, span, 0.25, 0.8)
    drift += rng.normal(0, 0.04) * np.arange(-span, 0).clip(min=-15)
    effort = m * np.exp(rng.uniform(np.log(0.15), np.log(4)) + drift - drift[-years:].mean())
    if last_effort:
        effort[-years:] = effort[-years - 1]
        effort[-(years // 2) :] *= last_effort

    width = min([0.5, 1, 2, 3, 5], key=lambda each: abs(np.log(linf / 30 / each)))
    edges = np.arange(0, 1.6 * linf, width)
    fish, schooling, missed = rng.integers(60, 400), rng.uniform(0.7, 2.5), rng.uniform(0, 0.4)
    numbers, samples = np.zeros(lengths.shape), [{} for _ in gears]
    landed, biomass = np.zeros((years, fleets)), np.zeros(years)
    for month, born in enumerate(_recruits(rng, span)):
        if month % 12 == 0:
            survival = np.exp(-(natural + effort[month // 12] * caught) / 12)
        numbers[1:], numbers[0] = (numbers * survival)[:-1], born
        if (year := month // 12 - (span - years)) < 0:
            continue
        catches = [numbers * np.sqrt(survival) * each for each in by_fleet]
        weights = np.array([(each * lengths**3).sum() for each in catches])
        landed[year] += effort[month // 12] * weights
        biomass[year] += weights.sum()
        if rng.random() > missed or month % 12 == 5:
            day = pd.Timestamp(2020 + year, month % 12 + 1, 15)
            for own, catch in zip(samples, catches, strict=True):
                own[day] = _sample(rng, lengths, catch, edges, fish, schooling)

    data = {
        f"gear {number}": fw.LengthFrequency.from_frame(
            pd.DataFrame(own, index=edges[:-1] + width / 2),
            unit="cm",
            name=f"Simulated fishery {seed}",
        )
        for number, own in enumerate(samples, 1)
    }
    dates = 2020 + np.arange(years)
    landed *= office.lognormal(0, 0.1, landed.shape) * 1000 / landed.mean()
    catches = pd.DataFrame(landed, pd.Index(dates, name="year"), pd.Index(data, name="fleet"))
    # Gears get better, so the catch rate creeps up on the stock.
    creep = np.exp(office.uniform(0, 0.02) * np.arange(years))
    rates = biomass / biomass.mean() * creep * office.lognormal(0, 0.25, years)
    studied = {"linf": (linf, 0.05), "m_over_k": (m / k, 0.2), "lm": (lm, 0.07)}
    local = {name: (value * rng.lognormal(0, cv), cv) for name, (value, cv) in studied.items()}
    local["lm"] = (min(local["lm"][0], 0.95 * local["linf"][0]), 0.07)
    if is_short or years > 3:
        local["k"] = (k * office.lognormal(0, 0.15), 0.15)
    kinds = {"dome": dome, "M by size": by_size, "sexes differ": males != 1}
    yearly = np.array([spawning(f) for f in effort[-years:]]) / spawning(0)
    return Fishery(
        data if fleets > 1 else data["gear 1"],
        species,
        local,
        yearly[-3:].mean(),
        yearly,
        frozenset(name for name, applies in kinds.items() if applies),
        catches.stack().rename("catch").reset_index(),
        pd.DataFrame({"year": dates, "index": rates}),
    )
