"""The error of each growth estimator, and how often its 95% intervals hold the truth.

    python -m tests.benchmarks.growth_accuracy [--stocks 140] [--resampled 28] [--resamples 60]

All stocks are simulated (see stocks.py). No estimator was developed on the default seed.
"""

import argparse
import time
from functools import partial

import numpy as np
import pandas as pd

import fisat_widgets as fw
from fisat_widgets.methods.growth.elefan.search import propose_bounds
from tests.benchmarks.stocks import CONTINUOUS, stocks


def likelihood(stock):
    fit = fw.likelihood_growth(stock.data, stock.seasonal)
    right_pulses = fit.pulses == (2 if stock.kind == "two pulses" else 1)
    return _curve(fit.growth) | _spans(fit) | {"pulses": right_pulses, "refused": not fit.estimable}


def elefan(stock):
    window = fw.propose_window(stock.data)
    return _curve(fw.elefan(stock.data, seasonal=stock.seasonal, window=window).growth)


def elefan_resampled(stock, resamples):
    found = fw.assess(stock.data, m=stock.m, resamples=resamples, seasonal=stock.seasonal)
    return _curve(found.growth) | _spans(found)


def shepherd(stock):
    bounds = propose_bounds(stock.data)
    grids = {name: np.geomspace(*bounds[name], 30) for name in ("linf", "k")}
    return _curve(fw.shepherd(stock.data, **grids).growth)


def powell_wetherall(stock):
    fit = fw.powell_wetherall(stock.data)
    return {"linf": fit.linf, "linf_interval": fit.linf_interval}


def _curve(growth):
    return {"k": growth.k, "linf": growth.linf, "phi_prime": growth.phi_prime}


def _spans(result):
    return {f"{name}_interval": result.interval(name) for name in ("k", "linf")}


def measure(estimator, stock):
    """Errors in per cent. An interval that was not given counts as one that missed."""
    began = time.process_time()
    try:
        found = estimator(stock)
    except fw.InputError:
        found = {"refused": True}
    row = {"kind": stock.kind, "generator": stock.generator, "CPU s": time.process_time() - began}
    for name, symbol in (("k", "K"), ("linf", "Linf")):
        truth = getattr(stock.growth, name)
        if name in found:
            row[f"{symbol} bias"] = 100 * (found[name] / truth - 1)
            row[f"{symbol} error"] = row[f"{symbol} 90th"] = abs(row[f"{symbol} bias"])
        if f"{name}_interval" in found:
            low, high = found[f"{name}_interval"] or (np.nan, np.nan)
            row[f"{symbol} held %"] = 100.0 * (low <= truth <= high)
            row[f"{symbol} width"] = 100 * (high - low) / truth
    if "phi_prime" in found:
        row["phi' error x100"] = 100 * abs(found["phi_prime"] - stock.growth.phi_prime)
    if "pulses" in found:
        row["pulses right %"] = 100.0 * found["pulses"]
    return row | {"refused %": 100.0 * found.get("refused", False)}


def summary(rows):
    """Shares are means, and the rest are medians or 90th percentiles."""

    def figure(column):
        if column.name.endswith("%"):
            return column.mean()
        return column.quantile(0.9 if column.name.endswith("90th") else 0.5)

    groups = [("all", rows), *rows.groupby("kind", sort=False), *rows.groupby("generator")]
    table = {
        name: {"stocks": len(group), **group.select_dtypes("number").apply(figure)}
        for name, group in groups
    }
    return pd.DataFrame(table).T


def report(title, estimator, some):
    rows = pd.DataFrame([measure(estimator, stock) for stock in some])
    print(f"\n{title}\n{summary(rows).to_string(float_format='{:.1f}'.format)}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--stocks", type=int, default=140, help="14 hold one of every kind")
    parser.add_argument("--resampled", type=int, default=28, help="stocks for ELEFAN's intervals")
    parser.add_argument("--resamples", type=int, default=60)
    parser.add_argument("--continuous", type=int, default=30, help="stocks without modes")
    parser.add_argument("--seed", type=int, default=1000)
    estimators = {each.__name__: each for each in (likelihood, elefan, shepherd, powell_wetherall)}
    parser.add_argument("--only", nargs="*", choices=estimators, default=list(estimators))
    options = parser.parse_args()
    varied = list(stocks(options.stocks, seed=options.seed))
    for name in options.only:
        report(name, estimators[name], varied)
    if options.continuous:
        modeless = stocks(options.continuous, CONTINUOUS, seed=options.seed)
        report("likelihood, without modes: it should refuse", likelihood, modeless)
    if options.resampled:
        resampled = partial(elefan_resampled, resamples=options.resamples)
        report(f"elefan, {options.resamples} resamples", resampled, varied[: options.resampled])


if __name__ == "__main__":
    main()
