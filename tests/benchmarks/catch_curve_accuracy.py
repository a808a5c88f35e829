"""The error in Z of the catch curve with true growth and proposed points, on simulated stocks.

python -m tests.benchmarks.catch_curve_accuracy [--stocks 320] [--seed 0]
"""

import argparse
from functools import partial

import numpy as np
import pandas as pd

import fisat_widgets as fw
from fisat_widgets.methods.mortality.catch_curve import ageable_points, propose_points
from fisat_widgets.warning import has_code
from tests.benchmarks.stocks import stocks

GEARS = {"trawl": None, "wide dome": 0.35, "gill net": 0.18, "narrow gill net": 0.1}
CONTRASTS = (
    ("samples of one size", "samples follow the catch"),
    ("50 fish a month", "500 fish a month"),
    ("narrow selection", "wide selection"),
    ("Z/K 1.3 to 3", "Z/K 3 to 6"),
)


def varied(number, seed=0):
    """A stock, and its side of each contrast. Every 16 in a row hold each combination."""
    random = np.random.default_rng([seed, number])
    sides = follow_catch, large, wide, high = [number >> bit & 1 for bit in range(4)]
    k = float(np.exp(random.uniform(np.log(0.2), np.log(1.8))))
    linf = 25 * k**-0.6
    z = k * (random.uniform(3, 6) if high else random.uniform(1.3, 3))
    lc, m = linf * random.uniform(0.2, 0.5), z * random.uniform(0.35, 0.8)
    stock = fw.simulate(
        fw.Growth(linf, k, random.random()),
        m=m,
        f=z - m,
        selection=fw.LogisticSelection(lc, lc * (1.2 if wide else 1.05)),
        fish=500 if large else 50,
        follow_catch=bool(follow_catch),
        class_width=linf / random.uniform(18, 45),
        pulses=int(random.choice([0, 1, 1, 2])),
        cv_recruits=random.uniform(0, 0.3),
        cv_linf=random.uniform(0.02, 0.08),
        cv_k=random.uniform(0.02, 0.08),
        seed=int(random.integers(2**31)),
    )
    return stock, [names[side] for names, side in zip(CONTRASTS, sides, strict=True)]


def short_lived(number, seed=0):
    """C is 1, with one pulse at any time of the year."""
    random = np.random.default_rng([seed, number, 1])
    z, cv = random.uniform(2, 4), random.uniform(0, 0.05)
    return fw.simulate(
        fw.Growth(6, random.uniform(0.8, 1.5), random.random(), c=1, wp=random.random()),
        m=0.6 * z,
        f=0.4 * z,
        selection=fw.LogisticSelection(1.5, 1.7),
        class_width=0.2,
        follow_catch=bool(number % 2),
        cv_linf=cv,
        cv_k=cv,
        seed=int(random.integers(2**31)),
    )


def caught_by(gear, number, seed=0):
    """F is 0.25 to 2 times M. A net's SD is a share of its optimum; None is a trawl."""
    random = np.random.default_rng([seed, number, 2])
    k = float(np.exp(random.uniform(np.log(0.2), np.log(1.8))))
    linf, m = 25 * k**-0.6, k * random.uniform(1, 2.5)
    size = linf * random.uniform(0.35, 0.6)
    trawl = fw.LogisticSelection(0.75 * size, 0.83 * size)
    return fw.simulate(
        fw.Growth(linf, k, random.random()),
        m=m,
        f=m * random.uniform(0.25, 2),
        selection=trawl if gear is None else fw.NormalSelection(size, gear * size),
        follow_catch=True,
        seed=int(random.integers(2**31)),
    )


def report_gears(count, seed):
    print(f"\n{count} stocks for each gear, which is not declared: Z over the true Z, and cautions")
    for name, gear in GEARS.items():
        rows = []
        for stock in (caught_by(gear, number, seed) for number in range(count)):
            curves = [fw.catch_curve(stock.data, stock.growth, m=m) for m in (stock.m, None)]
            cautioned = (has_code(each.warnings, "dome_gear") for each in curves)
            rows.append((curves[0].z / stock.z, *cautioned))
        ratios, with_m, without = np.transpose(rows)
        low, median, high = np.quantile(ratios, [0.1, 0.5, 0.9])
        print(
            f"{name}: {median:.1f} ({low:.1f} to {high:.1f}); cautioned {with_m.mean():.0%} with "
            f"the true M, {without.mean():.0%} without M"
        )


def z_by_rule(data, growth, **rule):
    curve = fw.auto_catch_curve(data, growth)
    usable = ageable_points(data, growth, curve.midlengths)
    ends = propose_points(curve.ages[:usable], curve.log_rates[:usable], **rule)
    return fw.auto_catch_curve(data, growth, tuple(curve.midlengths[list(ends)])).z


def z_by_cohort_slices(data, growth):
    """Slices between growth curves that start at equal intervals, each a cohort by birthday."""
    classes = np.count_nonzero(data.edges[1:] <= 0.95 * growth.linf)
    counts = data.counts[:classes]
    ages = 0.5 - growth.start_of(data.times % 1, data.edges[: classes + 1, None])
    limits = np.linspace(ages[:-1][counts > 0].min(), ages[1:][counts > 0].max(), classes + 1)
    younger = np.pad(counts.cumsum(axis=0), ((1, 0), (0, 0)))
    numbers = np.diff(sum(map(partial(np.interp, limits), ages.T, younger.T)))
    x, y = limits[1:][numbers > 0], np.log(numbers[numbers > 0])
    first, last = propose_points(x, y)
    return -np.polyfit(x[first : last + 1], y[first : last + 1], 1)[0]


def z_of(method):
    return lambda data, growth: method(data, growth).z


RULES = {
    "proposed": z_of(fw.auto_catch_curve),
    "usual F": partial(z_by_rule, over_residuals=True),
    "from the highest point": partial(z_by_rule, odd_shapes=False),
}
SEASONAL = {
    "seasonal": z_of(fw.seasonal_catch_curve),
    "plain": z_of(fw.catch_curve),
    "cohort slices": z_by_cohort_slices,
}


def error(estimator, stock):
    """In percent. A refusal counts as 100."""
    try:
        return 100 * (estimator(stock.data, stock.growth) / (stock.m + stock.f) - 1)
    except fw.InputError:
        return 100.0


def report(title, cases, estimators):
    rows = [
        (group, name, error(estimator, stock))
        for stock, groups in cases
        for name, estimator in estimators.items()
        for group in ("all", *groups)
    ]
    errors = pd.DataFrame(rows, columns=["stocks", "rule", "error"]).groupby(["stocks", "rule"])
    cells = errors["error"].agg(
        lambda e: f"{e.abs().median():.1f} ({e.median():+.0f}, {e.abs().quantile(0.9):.0f})"
    )
    print(f"\n{title}\n{cells.unstack()[list(estimators)].to_string()}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stocks", type=int, default=320)
    parser.add_argument("--seed", type=int, default=0)
    count, seed = vars(parser.parse_args()).values()
    print("Median absolute error in Z, in % (median signed error, 90th percentile)")
    report(f"{count} varied stocks", (varied(n, seed) for n in range(count)), RULES)
    rough = ((each, [each.kind]) for each in stocks(count // 4, seed=seed))
    report(f"{count // 4} rougher stocks, from two generators", rough, RULES)
    seasonal = ((short_lived(n, seed), [CONTRASTS[0][n % 2]]) for n in range(count // 4))
    report(f"{count // 4} short-lived stocks with C = 1", seasonal, SEASONAL)
    report_gears(count // 4, seed)


if __name__ == "__main__":
    main()
