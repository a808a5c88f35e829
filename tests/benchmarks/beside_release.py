"""CPU times of ELEFAN's work, beside those of an earlier commit in the same run.

    python -m tests.benchmarks.beside_release [--commit 2806512] [--resamples 200] [--longer]

Each side runs this file in a process of its own, with its own copy of the package.
"""

import argparse
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import fisat_widgets as fw

ROOT = Path(__file__).resolve().parents[2]
SYNTHETIC = ROOT.parent / "shared/data/tables/seasonal_synthetic.csv"
GROWTH = fw.Growth(30, 0.7, 0.3)


def seconds(work, *arguments, **options):
    began = time.process_time()
    work(*arguments, **options)
    return time.process_time() - began


def record(samples, step):
    dates = pd.date_range("2005-01-01", periods=samples, freq=step)
    return fw.simulate(GROWTH, m=1.3, f=1, dates=dates, fish=100).data


def times(resamples, longer):
    year = fw.simulate(GROWTH, m=1.3, f=1.0, class_width=0.9).data
    year = year.replace(midlengths=year.midlengths[:30], counts=year.counts[:30])
    fw.assess(year, 28, 2)  # so that imports are not timed
    if SYNTHETIC.exists():
        data = fw.LengthFrequency.from_frame(pd.read_csv(SYNTHETIC, index_col="midlength"))
        runs = [seconds(fw.elefan, data, (60, 110), (0.1, 2), True, 11, seed) for seed in range(7)]
        yield "seasonal search, 25 × 72", np.median(runs)
    dates = pd.date_range("2011-01-01", periods=120, freq="MS")
    data = fw.simulate(fw.Growth(60, 0.4), m=0.6, f=0.5, dates=dates, class_width=1).data
    grid = np.linspace(40, 80, 200), np.geomspace(0.1, 3, 200)
    yield "200 × 200 surface, 120 samples", seconds(fw.response_surface, data, *grid)
    for samples, step in [(800, "D"), (800, "W"), *[(1600, "D"), (3200, "D")] * longer]:
        name = f"assess, {samples} {'daily' if step == 'D' else 'weekly'} samples"
        yield name, seconds(fw.assess, record(samples, step), 28)
    extra = seconds(fw.assess, year, 28, resamples + 2, jobs=1) - seconds(fw.assess, year, 28, 2)
    yield "1,000 resamples, 12 × 30", extra * 1000 / resamples


def timed_in(folder, *flags):
    command = [sys.executable, __file__, "--one-side", *flags]
    settings = os.environ | {"PYTHONPATH": str(folder), "OPENBLAS_NUM_THREADS": "1"}
    return json.loads(subprocess.check_output(command, env=settings, cwd=folder))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--commit", default="2806512")
    parser.add_argument("--resamples", type=int, default=200, help="scaled up to 1,000")
    parser.add_argument("--longer", action="store_true", help="also 1,600 and 3,200 samples, here")
    parser.add_argument("--one-side", action="store_true", help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.one_side:
        print(json.dumps(dict(times(given.resamples, given.longer))))
        return
    resamples = f"--resamples={given.resamples}"
    with tempfile.TemporaryDirectory() as folder:
        archive = Path(folder, "package.tar")
        command = ["git", "archive", "-o", archive, given.commit, "fisat_widgets"]
        subprocess.run(command, cwd=ROOT, check=True)
        with tarfile.open(archive) as package:
            package.extractall(folder, filter="data")
        before = timed_in(folder, resamples)
    now = timed_in(ROOT, resamples, *["--longer"] * given.longer)
    table = pd.DataFrame({given.commit: before, "here": now})
    print(table.assign(share=table["here"] / table[given.commit]).round(2).to_string())


if __name__ == "__main__":
    main()
