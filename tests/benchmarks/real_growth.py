"""Growth on real stocks whose growth is known from ages: `python -m tests.benchmarks.real_growth`.

The score is the growth rate at the median length, K(L∞ − L). A blunder is a rate that is off by
more than a factor of two. The 30 aged fish are drawn at random, several times for each series,
from those that gave the true rate.
"""

import os
import sys
import time

import numpy as np
import pandas as pd

import fisat_widgets as fw
from tests.reference import SHARED

AGED, REPEATS = 30, 30
_TYPES = {"TL": "total", "FL": "fork", "SL": "standard"}


def series():
    """Each row of stocks.csv, with its samples and its aged fish."""
    for row in pd.read_csv(SHARED / "aged/stocks.csv").itertuples():
        frame = pd.read_csv(SHARED / f"aged/{row.id}.lengths.csv", index_col=0)
        details = {"unit": "cm", "length_type": _TYPES[row.length_type], "name": row.id}
        ages = pd.read_csv(SHARED / f"aged/{row.id}.ages.csv")
        yield row, fw.LengthFrequency.from_frame(frame, **details), ages


def scored(row, evidence, *arguments, **options):
    start = time.process_time()
    fit = fw.combined_growth(*arguments, **options)
    seconds = time.process_time() - start
    low, high = np.quantile(fit.draws.k * (fit.draws.linf - row.median_length), [0.025, 0.975])
    return {
        "evidence": evidence,
        "id": row.id,
        "ratio": fit.growth.k * (fit.growth.linf - row.median_length) / row.rate,
        "holds": low <= row.rate <= high,
        "width": high / low if low > 0 else np.inf,
        "stopped": not fit.estimable,
        "seconds": seconds,
        "linf": fit.growth.linf,
        "doubts": " ".join(each.code for each in fit.warnings if each.level != "note"),
    }


def summary(rows):
    ratio = rows["ratio"]
    return pd.Series(
        {
            "fits": len(rows),
            "median error": (ratio - 1).abs().median(),
            "blunders": (~ratio.between(0.5, 2)).mean(),
            "interval holds": rows["holds"].mean(),
            "median width": rows["width"].median(),
            "within 5": (rows["width"] <= 5).mean(),
            "stopped": rows["stopped"].mean(),
            "slowest (s)": rows["seconds"].max(),
        }
    )


def main():
    os.environ["FISAT_WIDGETS_DATA"] = str(SHARED / "rda")
    rows = []
    for row, data, ages in series():
        history = fw.life_history(row.species)
        rows.append(scored(row, "species and samples", data, history))
        rows.append(scored(row, "species and longest fish", data, history, modes=False))
        for seed in range(REPEATS):
            few = ages.sample(AGED, random_state=seed)
            rows.append(scored(row, f"and {AGED} aged fish", data, history, few))
    table = pd.DataFrame(rows)
    print(table.groupby("evidence", sort=False).apply(summary).round(3).to_string())
    if "--each" in sys.argv:
        print(
            table.groupby(["evidence", "id"]).head(1).sort_values("evidence").round(2).to_string()
        )


if __name__ == "__main__":
    main()
