"""ELEFAN's errors under its proposed window and bounds and under others, and how often the
warning that growth cannot be estimated is wrong. All stocks are simulated.

    python -m tests.benchmarks.elefan_defaults [--stocks 112] [--seed 0] [--warning-only]

The defaults were chosen on the seeds 7, 50 and 51, so any other seed is a fair test.
"""

import argparse

import pandas as pd

import fisat_widgets as fw
from fisat_widgets.methods.growth.elefan.search import ANY_K, propose_bounds
from tests.benchmarks.awkward_stocks import AWKWARD, awkward_stock
from tests.benchmarks.stocks import CONTINUOUS, stocks

PROPOSED = "proposed window and bounds"


def rules(data):
    window, bounds = fw.propose_window(data), propose_bounds(data)
    wide = {"linf": (0.8 * data.largest, 1.4 * data.largest), "k": ANY_K}
    return {
        "window 5, wide bounds": wide | {"window": 5},
        "proposed window, wide bounds": wide | {"window": window},
        "proposed window and L∞, any K": {"linf": bounds["linf"], "k": ANY_K, "window": window},
        "window 5, proposed bounds": bounds | {"window": 5},
        PROPOSED: bounds | {"window": window},
    }


def errors(stock):
    for rule, options in rules(stock.data).items():
        found = fw.elefan(stock.data, **options).growth
        truths = {"linf": stock.growth.linf, "k": stock.growth.k}
        yield {
            "rule": rule,
            "kind": stock.kind,
            "k": 100 * (found.k / truths["k"] - 1),
            "linf": 100 * (found.linf / truths["linf"] - 1),
            "inside": all(options[n][0] <= truth <= options[n][1] for n, truth in truths.items()),
        }


def summary(rows):
    return pd.Series(
        {
            "stocks": len(rows),
            "K, median error %": rows["k"].abs().median(),
            "K, 90th percentile %": rows["k"].abs().quantile(0.9),
            "K, bias %": rows["k"].median(),
            "L∞, median error %": rows["linf"].abs().median(),
            "truth within bounds %": 100 * rows["inside"].mean(),
        }
    )


def print_errors(pulsed):
    table = pd.DataFrame(row for stock in pulsed for row in errors(stock))
    for rows, by in ((table, "rule"), (table[table["rule"] == PROPOSED], "kind")):
        print(rows.groupby(by, sort=False).apply(summary).round().astype(int).to_string(), "\n")


def verdicts(group):
    def verdict(signal):
        return "move" if signal.progresses else "doubtful" if signal.estimable else "cannot"

    found = [verdict(fw.growth_signal(stock.data)) for stock in group]
    kinds = pd.Series([stock.kind for stock in group], name="kind")
    return pd.crosstab(kinds, pd.Series(found, name="verdict"), margins=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stocks", type=int, default=112)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--warning-only", action="store_true", help="skip the fits")
    given = parser.parse_args()

    def awkward(**options):
        each = max(1, given.stocks // len(AWKWARD))
        pairs = enumerate(kind for kind in AWKWARD for _ in range(each))
        return [awkward_stock(n, kind, seed=given.seed, **options) for n, kind in pairs]

    pulsed = [*stocks(given.stocks, seed=given.seed), *awkward()]
    if not given.warning_only:
        print_errors(pulsed)
    print("Recruits in pulses:", verdicts(pulsed).to_string(), sep="\n", end="\n\n")
    steady = [*stocks(given.stocks // 2, CONTINUOUS, seed=given.seed), *awkward(continuous=True)]
    print("Continuous recruitment:", verdicts(steady).to_string(), sep="\n")


if __name__ == "__main__":
    main()
