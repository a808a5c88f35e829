"""Time and memory to read simulated files: python tests/benchmarks/reading.py

Each file is read in a fresh process. The aims are a million rows in under 5 s and 1 GB, the
largest table of classes in 15 s and 1 GB, and to refuse one of too many samples in 2 s.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

import fisat_widgets as fw


def simulated_fish(rows):
    rng = np.random.default_rng(0)
    lengths = np.round(rng.gamma(12, 2, rows) + 3, 1)
    days = pd.date_range("2015-01-01", periods=3000).strftime("%d/%m/%Y").to_numpy()
    return pd.DataFrame(
        {
            "No": np.arange(rows) + 1,
            "Date": np.sort(rng.choice(days, rows)),
            "Species": "Simulated",
            "Sex": rng.choice(["F", "M"], rows),
            "Length (cm)": lengths,
            "Weight (g)": np.round(0.01 * lengths**3 * rng.lognormal(0, 0.1, rows), 1),
        }
    )


def simulated_classes(classes, samples):
    days = pd.date_range(end="2024-12-31", periods=samples).strftime("%Y-%m-%d")
    counts = np.random.default_rng(0).integers(0, 10, (classes, samples))
    return pd.DataFrame(counts, pd.Index(np.arange(classes) + 10.5, name="length"), days)


def peak_megabytes():
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset / 2**20
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def measure(path):
    read = fw.read_length_frequency
    wall, cpu = time.perf_counter(), time.process_time()
    try:
        fish = f"{read(path).counts.sum():,.0f}"
    except fw.InputError:
        fish = "refused"
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    size = Path(path).stat().st_size / 2**20
    print(f"{fish:>11} {size:7.1f} {wall:7.2f} {cpu:7.2f} {peak_megabytes():8.0f}")


def main():
    print("       fish  MB in  wall s   CPU s  peak MB", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "simulated.csv"
        for rows in (125_000, 250_000, 500_000, 1_000_000):
            simulated_fish(rows).to_csv(path, index=False, sep=";", decimal=",")
            subprocess.run([sys.executable, __file__, str(path)], check=True)
        for shape in ((2_000, 10_000), (30, 49_000)):
            simulated_classes(*shape).to_csv(path)
            subprocess.run([sys.executable, __file__, str(path)], check=True)
        simulated_fish(50_000).to_excel(path := path.with_suffix(".xlsx"), index=False)
        subprocess.run([sys.executable, __file__, str(path)], check=True)


if __name__ == "__main__":
    measure(sys.argv[1]) if sys.argv[1:] else main()
