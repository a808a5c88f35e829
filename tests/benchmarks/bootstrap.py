"""The bootstrap's time and memory, or how often its intervals hold the truth of simulated stocks.

python -m tests.benchmarks.bootstrap [--resamples 1000] [--jobs 2] [--growth elefan]
python -m tests.benchmarks.bootstrap --coverage 200 --resamples 60 [--fish-only]
"""

import argparse
import time
from contextlib import suppress

import pandas as pd
import psutil

import fisat_widgets as fw
from fisat_widgets.assessment import resampling
from tests.benchmarks.stocks import stocks


def family():
    return [psutil.Process(), *psutil.Process().children(recursive=True)]


def speed(**options):
    data = fw.simulate(fw.Growth(30, 0.7, 0.3), m=1.3, f=1.0, class_width=0.9).data
    data = data.replace(midlengths=data.midlengths[:30], counts=data.counts[:30])
    peak = 0

    def watch(done):
        nonlocal peak
        if round(1000 * done) % 50 == 0:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, sum(each.memory_info().rss for each in family()))

    def cpu():
        return sum(sum(each.cpu_times()[:2]) for each in family())

    started, used = time.perf_counter(), cpu()
    fw.assess(data, 28, **options, progress=watch)
    print(f"{len(data.dates)} samples of {len(data.midlengths)} classes, {options}")
    print(f"{time.perf_counter() - started:.1f} s, {cpu() - used:.1f} s of CPU")
    print(f"{peak / 1e6:.0f} MB in all processes")


def coverage(count, **options):
    rows = []
    for stock in stocks(count, seed=1000):
        # The true M is given, since these stocks do not follow Pauly's equation.
        result = fw.assess(stock.data, m=stock.m, seasonal=False, **options)
        if not result.estimable:
            continue
        z = stock.m + stock.f
        truths = {"linf": stock.growth.linf, "k": stock.growth.k, "z": z, "e": stock.f / z}
        for name, truth in truths.items():
            if getattr(result, name, truth) is None:
                continue
            low, high = result.interval(name) or (float("nan"),) * 2
            covered, width = 100 * (low <= truth <= high), 100 * (high - low) / truth
            rows.append({"name": name, "kind": stock.kind, "covered": covered, "width": width})
    table = pd.DataFrame(rows)
    print("Intervals that hold the truth, %")
    print(
        table.pivot_table("covered", "kind", "name", margins=True, sort=False).round().to_string()
    )
    print("Median width, % of the truth")
    print(table.groupby("name", sort=False)["width"].median().round().to_string())


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--resamples", type=int, default=1000)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--growth", default="elefan")
    parser.add_argument("--coverage", type=int, metavar="STOCKS")
    parser.add_argument("--fish-only", action="store_true", help="do not resample the samples")
    given = parser.parse_args()
    options = {"resamples": given.resamples, "growth": given.growth, "jobs": given.jobs}
    if given.fish_only:
        resampling.FEWEST_SAMPLES, options["jobs"] = 10**9, 1
    if given.coverage:
        coverage(given.coverage, **options)
    else:
        speed(**options)


if __name__ == "__main__":
    main()
