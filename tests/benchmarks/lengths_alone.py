"""The fits from lengths alone, and whether their warnings tell good curves from bad.

    python -m tests.benchmarks.lengths_alone [--rough 80] [--seed 1000] [--each]

They are scored on the real series of real_growth.py and on the simulated stocks of rough_stocks.py,
by the growth rate at the median length. A blunder is off by more than a factor of two. The rules
were chosen on the seed 50.
"""

import argparse

import numpy as np
import pandas as pd

import fisat_widgets as fw
from tests.benchmarks.real_growth import series
from tests.benchmarks.rough_stocks import rough_stock
from tests.reference import shared_path


def aged_series(name):
    shared_path("aged")
    return next((row, data) for row, data, _ in series() if row.id == name)


def rate_over_truth(growth, row):
    return growth.k * (growth.linf - row.median_length) / row.rate


def rough(count, seed):
    for number in range(count):
        stock = rough_stock(number, seed)
        below = np.append(0, stock.data.counts.sum(axis=1).cumsum())
        median = np.interp(below[-1] / 2, below, stock.data.edges)
        truth = {"id": number, "linf": stock.growth.linf, "median_length": median}
        yield pd.Series(truth | {"rate": stock.growth.k * (truth["linf"] - median)}), stock.data


def scored(row, data):
    elefan = fw.elefan(data)
    fits = {
        "likelihood": fw.likelihood_growth(data),
        "ELEFAN": elefan,
        "ELEFAN, diagnosed": fw.diagnose_growth(data, elefan.growth, fit=elefan),
    }
    for name, fit in fits.items():
        doubtful = any(each.code == "k_doubtful" for each in fit.warnings)
        yield {
            "method": name,
            "verdict": "stop" if not fit.estimable else "caution" if doubtful else "clear",
            "id": row.id,
            "ratio": rate_over_truth(fit.growth, row),
            "linf": fit.growth.linf / row.linf,
            "lowest": name != "likelihood" and fit.growth.linf < 1.004 * elefan.bounds["linf"][0],
        }


def summary(rows):
    return pd.Series(
        {
            "fits": len(rows),
            "median error %": 100 * (rows["ratio"] - 1).abs().median(),
            "blunders": (~rows["ratio"].between(0.5, 2)).sum(),
            "L∞ bias %": 100 * (rows["linf"].median() - 1),
            "L∞ on its lower bound": rows["lowest"].sum(),
        }
    )


def report(title, cases, each):
    table = pd.DataFrame(found for row, data in cases for found in scored(row, data))
    given = table[table["verdict"] != "stop"].assign(verdict="clear or caution")
    groups = pd.concat([table, given]).groupby(["method", "verdict"])
    print(title, groups.apply(summary).round().astype(int).to_string(), sep="\n", flush=True)
    if each:
        print(table.sort_values("method", kind="stable").round(2).to_string())


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rough", type=int, default=80)
    parser.add_argument("--seed", type=int, default=1000)
    parser.add_argument("--each", action="store_true", help="list every real series")
    given = parser.parse_args()
    report("Real series", ((row, data) for row, data, _ in series()), given.each)
    if given.rough:
        report("Rough simulated stocks", rough(given.rough, given.seed), each=False)


if __name__ == "__main__":
    main()
