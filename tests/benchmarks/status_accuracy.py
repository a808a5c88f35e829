"""The status on simulated untidy fisheries, beside LBSPR where R has it, and its speed.

python -m tests.benchmarks.status_accuracy [--fisheries N] [--first SEED] [--trends N] [--no-peer]
"""

import argparse
import os
import shutil
import subprocess
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd

import fisat_widgets as fw
from fisat_widgets.warning import stops
from tests.benchmarks.fisheries import fishery
from tests.reference import SHARED

TARGET = 0.4


def ours(cases, records=None):
    rows = []
    for place, (data, history, _) in enumerate(cases):
        began = time.process_time()
        status = fw.stock_status(data, history, **(records[place] if records else {}))
        seconds = time.process_time() - began
        rows.append((status.spr, *status.interval("spr"), status.verdict, seconds))
    return pd.DataFrame(rows, columns=["spr", "low", "high", "verdict", "seconds"])


def records_of(stock):
    return {"catches": stock.catches, "index": stock.index}


def from_zero(data, linf):
    """LBSPR wants the classes from zero to beyond the longest fish that it allows."""
    width = data.class_width
    below, above = (
        int(data.edges[0] / width),
        max(0, int((1.3 * linf - data.edges[-1]) / width) + 1),
    )
    counts = np.pad(data.counts.sum(axis=1), (below, above))
    midlengths = data.midlengths[0] + width * (np.arange(len(counts)) - below)
    return pd.DataFrame({"midlength": midlengths, "count": counts})


def peer(cases):
    """LBSPR with its defaults. It gives a verdict when its interval is clear of the target."""
    if not shutil.which("Rscript"):
        return None
    names = ["linf", "m_over_k", "lm", "lm95"]
    lives = pd.DataFrame([[getattr(h, name) for name in names] for _, h, _ in cases], columns=names)
    lengths = [from_zero(data, h.linf).assign(case=i) for i, (data, h, _) in enumerate(cases)]
    with tempfile.TemporaryDirectory() as folder:
        lives.to_csv(Path(folder, "cases.csv"), index=False)
        pd.concat(lengths).to_csv(Path(folder, "lengths.csv"), index=False)
        script = Path(__file__).with_name("status_peer.R")
        run = subprocess.run(["Rscript", script, folder], capture_output=True)
        if run.returncode:
            print("LBSPR did not run:", run.stderr.decode(errors="replace")[-300:])
            return None
        found = pd.read_csv(Path(folder, "found.csv"))
    half = 1.96 * found["se"].fillna(0)
    low, high = (found["spr"] - half).clip(lower=0), (found["spr"] + half).clip(upper=1)
    verdict = np.select(
        [high < TARGET, low > TARGET], ["overfishing", "no overfishing"], "undecided"
    )
    return found.assign(low=low, high=high, verdict=verdict)


def scores(found, truth):
    error, given = found["spr"] - truth, found["verdict"] != "undecided"
    return {
        "answers": error.count(),
        "median error": error.abs().median(),
        "mean error": error.abs().mean(),
        "bias": error.mean(),
        "holds": ((found["low"] <= truth) & (truth <= found["high"])).mean(),
        "width": (found["high"] - found["low"]).median(),
        "verdict": given.mean(),
        "wrong": (given & ((found["verdict"] == "overfishing") != (truth < TARGET))).mean(),
        "overfishing found": (found["verdict"] == "overfishing")[truth < TARGET].mean(),
        "seconds": found["seconds"].median(),
        "slowest": found["seconds"].max(),
    }


def by_kind(stocks):
    """Domes, and flat gears by how else they break the model."""
    flat = np.array(["dome" not in each.kinds for each in stocks])
    others = {
        kind: flat & np.array([kind in each.kinds for each in stocks])
        for kind in ("M by size", "sexes differ")
    }
    return {"plain": np.array([not each.kinds for each in stocks]), **others, "dome": ~flat}


def trends(seeds):
    """Ten years, in the last five of which F is multiplied. The life history is the species'."""
    rows = {}
    for change in (0.5, 1, 2):
        found = {"lengths": [], "and records": []}
        for stock in (fishery(seed, years=10, last_effort=change) for seed in seeds):
            for name, records in zip(found, ({}, records_of(stock)), strict=True):
                status = fw.stock_status(stock.data, fw.life_history(stock.species), **records)
                found[name].append(None if stops(status.warnings) else fw.status_trend(status))
        for name, each in found.items():
            ways = pd.Series([trend and trend.direction for trend in each])
            rows[f"F × {change}", name] = {
                way: (ways == way).mean() for way in ("rising", "falling")
            }
    return pd.DataFrame(rows).T


def speed():
    """With monthly samples of every fleet in every year, and with catches and an index."""
    rows = {}
    for years, fleets, count in ((1, 1, 20), (20, 3, 20), (60, 10, 4)):
        stocks = [fishery(5000 + seed, years, fleets=fleets) for seed in range(count)]
        cases = [(each.data, fw.life_history(**each.local), each.spr) for each in stocks]
        records = [records_of(each) for each in stocks]
        seconds = ours(cases, records)["seconds"]
        tracemalloc.start()
        ours(cases, records)
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        rows[years, fleets] = {"median": seconds.median(), "slowest": seconds.max(), "MB": peak}
    return pd.DataFrame(rows).T.rename_axis(["years", "fleets"])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fisheries", type=int, default=200)
    parser.add_argument("--first", type=int, default=1000, help="the priors were chosen on 0-599")
    parser.add_argument("--trends", type=int, default=50)
    parser.add_argument("--no-peer", action="store_true")
    given = parser.parse_args()
    os.environ["FISAT_WIDGETS_DATA"] = str(SHARED / "rda")
    seeds = range(given.first, given.first + given.fisheries)
    stocks, fewer = [fishery(seed) for seed in seeds], seeds[: len(seeds) // 2]
    long = [fishery(seed, years=10, fleets=3) for seed in fewer]
    short = [fishery(seed, is_short=True) for seed in fewer]

    def local(some):
        return [(each.data, fw.life_history(**each.local), each.spr) for each in some]

    studies = {
        "local": (local(stocks), None),
        "species": ([(s.data, fw.life_history(s.species), s.spr) for s in stocks], None),
        "short lives": (local(short), None),
        "10 years, 3 fleets": (local(long), None),
        "and records": (local(long), [records_of(each) for each in long]),
    }
    rows = {}
    for name, (cases, records) in studies.items():
        truth = np.array([spr for _, _, spr in cases])
        guessed = abs(truth - np.median(truth)).mean()
        print(f"{name}: guessing the median is off by {guessed:.3f}")
        rows[name, "stock_status"] = scores(found := ours(cases, records), truth)
        if name == "local":
            for kind, chosen in by_kind(stocks).items():
                rows[name, f"  {kind}"] = scores(found[chosen], truth[chosen])
        is_for_peer = name in ("local", "species") and not given.no_peer
        if is_for_peer and (found := peer(cases)) is not None:
            rows[name, "LBSPR"] = scores(found, truth)
    print(pd.DataFrame(rows).T.round(3).to_string(), flush=True)
    print(speed().round(2), flush=True)
    if given.trends:
        print(trends(range(given.first, given.first + given.trends)).round(2))


if __name__ == "__main__":
    main()
