"""Combined growth on simulated stocks, beside ELEFAN alone.

    python -m tests.benchmarks.combined_accuracy [--stocks 140] [--seed 1000]

The life history is as uncertain as that of a usual species in FishLife, and as wrong as it says.
The settings of `combined_growth` were chosen on the seeds 0 and 7.
"""

import argparse

import numpy as np
import pandas as pd

import fisat_widgets as fw
from tests.benchmarks.awkward_stocks import AWKWARD, awkward_stock
from tests.benchmarks.stocks import Stock, stocks

# The number of samples, and the days between them.
_SCHEDULES = ((12, 30), (24, 30), (4, 91), (11, 91))


def borrowed_history(growth, random):
    """L∞ is off by about 32%, and K by a further 52% at that L∞."""
    size, pace = random.normal(0, [0.32, 0.52])
    linf = growth.linf * np.exp(size)
    k = growth.k * np.exp(pace - 1.08 * size)
    general = fw.life_history()._normal
    normal = general.given("linf", linf, 0.32)
    spread = np.array([[0.32, 0], [-1.08 * 0.32, 0.52]])
    normal = normal.with_growth(type(normal)(np.log([linf, k]), spread @ spread.T))
    return fw.life_history()._with(normal, dict.fromkeys(("linf", "k", "m", "lm"), "species"))


def aged_sample(found, random, count=30):
    """Ages read with an error of 8%, of fish that differ in length by 8%."""
    growth = found.growth
    lengths = random.uniform(0.25, 0.85, count) * growth.linf
    ages = -np.log1p(-lengths / growth.linf) / growth.k
    ages, lengths = (each * random.lognormal(0, 0.08, count) for each in (ages, lengths))
    return pd.DataFrame({"age": ages, "length": lengths})


def untidy_stock(number, seed):
    """Modes as faint as those of real samples: long seasons, uneven fish, and a wandering fleet.

    One stock in six has no modes.
    """
    random = np.random.default_rng([seed, number, 2])
    k = np.exp(random.uniform(np.log(0.15), np.log(3)))
    growth = fw.Growth(25 * k**-0.6, k, random.random(), random.uniform(0, 0.8), random.random())
    m, lc = k * random.uniform(1.2, 2.2), growth.linf * random.uniform(0.2, 0.5)
    f, (count, days) = m * random.uniform(0.1, 1.4), _SCHEDULES[random.integers(len(_SCHEDULES))]
    data = fw.simulate(
        growth,
        m=m,
        f=f,
        selection=fw.LogisticSelection(lc, 1.15 * lc),
        dates=pd.date_range("2023-01-15", periods=count, freq=f"{days}D"),
        class_width=growth.linf / random.uniform(20, 45),
        pulses=(1, 1, 1, 2, 2, 0)[number % 6],
        pulse_sd=random.uniform(0.06, 0.2),
        cv_linf=random.uniform(0.06, 0.12),
        cv_k=random.uniform(0.05, 0.15),
        cv_recruits=random.uniform(0.3, 0.8),
        seed=int(random.integers(2**31)),
    ).data
    return Stock(_as_met(data, random), growth, m, f, "untidy", "weighted")


def _as_met(data, random):
    """The fleet meets larger fish in some seasons, and in each month a school of one size."""
    pooled = data.counts.sum(axis=1)
    mean = np.average(data.midlengths, weights=pooled)
    sd = np.average((data.midlengths - mean) ** 2, weights=pooled) ** 0.5
    size = ((data.midlengths - mean) / sd).clip(-2, 2)[:, None]
    lean = random.uniform(0, 0.8) * np.sin(2 * np.pi * (data.times + random.random()))
    lean += random.normal(0, random.uniform(0.1, 0.5), len(lean))
    school = random.uniform(0, 2) * np.exp(-2 * (size - random.normal(0, 1, len(lean))) ** 2)
    met = data.counts * np.exp(size * lean + school)
    return data.replace(counts=(met * data.totals / met.sum(axis=0)).round())


def groups(count, seed):
    yield from (("regular", each) for each in stocks(count, seed=seed))
    for number in range(count // 2):
        yield "awkward", awkward_stock(number, AWKWARD[number % len(AWKWARD)], seed=seed)
    yield from (("untidy", untidy_stock(number, seed)) for number in range(count))


def scored(found, growth, fit=None):
    length = (
        fit.median_length
        if fit
        else np.average(found.data.midlengths, weights=found.data.counts.sum(axis=1))
    )
    truth = found.growth
    rate = truth.k * (truth.linf - length)
    ratio = growth.k * (growth.linf - length) / rate
    row = {
        "K error": abs(growth.k / truth.k - 1),
        "Linf error": abs(growth.linf / truth.linf - 1),
        "rate error": abs(ratio - 1),
        "blunders %": not 0.5 <= ratio <= 2,
    }
    for name, value in {"rate": rate, "k": truth.k, "linf": truth.linf}.items() if fit else ():
        row[f"{name} held %"] = fit.interval(name)[0] <= value <= fit.interval(name)[1]
    return row


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--stocks", type=int, default=140)
    parser.add_argument("--seed", type=int, default=1000)
    options = parser.parse_args()
    random, rows = np.random.default_rng(options.seed), []
    for group, found in groups(options.stocks, options.seed):
        alone, history = fw.elefan(found.data), borrowed_history(found.growth, random)
        rows.append({"stocks": group, "by": "ELEFAN"} | scored(found, alone.growth))
        for name, ages in (("combined", None), ("and 30 ages", aged_sample(found, random))):
            fit = fw.combined_growth(found.data, history, ages, modes=alone)
            rows.append({"stocks": group, "by": name} | scored(found, fit.growth, fit))
    table = pd.DataFrame(rows).set_index(["stocks", "by"]).astype(float)
    ways = {name: "mean" if name.endswith("%") else "median" for name in table}
    print((100 * table.groupby(level=[0, 1], sort=False).agg(ways)).round(1).to_string())


if __name__ == "__main__":
    main()
