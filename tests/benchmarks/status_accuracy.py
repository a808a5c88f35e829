"""The status on simulated untidy fisheries and on assessed ones, beside LBSPR where R has it.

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
from fisat_widgets.methods.status.trend import SURE
from tests.benchmarks.fisheries import fishery
from tests.reference import SHARED

TARGET = 0.4


def assessed():
    """Each case's samples, its assessment's life history with a local study's CVs, and its SPR."""
    for case in pd.read_csv(SHARED / "assessed" / "stocks.csv").itertuples():
        frame = pd.read_csv(SHARED / "assessed" / f"{case.id}.csv", index_col=0)
        history = fw.life_history(
            linf=(case.linf, 0.05), m_over_k=(case.m / case.k, 0.2), lm=(case.lm50, 0.07)
        )
        yield fw.LengthFrequency.from_frame(frame, unit="cm"), history, case.spr


def ours(cases):
    rows = []
    for data, history, _ in cases:
        began = time.process_time()
        status = fw.stock_status(data, history)
        seconds = time.process_time() - began
        rows.append((status.spr, *status.interval("spr"), status.verdict, seconds))
    return pd.DataFrame(rows, columns=["spr", "low", "high", "verdict", "seconds"])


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
    """Eight years, in the last four of which F is multiplied. The life history is the species'."""
    rows = {}
    for change in (0.5, 1, 2):
        stocks = (fishery(seed, years=8, last_effort=change) for seed in seeds)
        rises = []
        for stock in stocks:
            try:
                rises.append(fw.status_trend(stock.data, fw.life_history(stock.species)).p_rise)
            except fw.InputError:
                rises.append(0.5)
        rises = np.array(rises)
        rows[f"F × {change}"] = {"rose": (rises >= SURE).mean(), "fell": (1 - rises >= SURE).mean()}
    return pd.DataFrame(rows).T


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fisheries", type=int, default=200)
    parser.add_argument("--first", type=int, default=1000, help="the priors were chosen on 0-599")
    parser.add_argument("--trends", type=int, default=100)
    parser.add_argument("--no-peer", action="store_true")
    given = parser.parse_args()
    os.environ["FISAT_WIDGETS_DATA"] = str(SHARED / "rda")
    stocks = [fishery(given.first + each) for each in range(given.fisheries)]
    studies = {
        "local": [(each.data, fw.life_history(**each.local), each.spr) for each in stocks],
        "species": [(each.data, fw.life_history(each.species), each.spr) for each in stocks],
        "assessed": list(assessed()),
    }
    rows = {}
    for name, cases in studies.items():
        truth = np.array([spr for _, _, spr in cases])
        print(
            f"{name}: guessing the median is off by", abs(truth - np.median(truth)).mean().round(3)
        )
        rows[name, "stock_status"] = scores(found := ours(cases), truth)
        if name == "local":
            for kind, chosen in by_kind(stocks).items():
                rows[name, f"  {kind}"] = scores(found[chosen], truth[chosen])
        if not given.no_peer and (found := peer(cases)) is not None:
            rows[name, "LBSPR"] = scores(found, truth)
    print(pd.DataFrame(rows).T.round(3).to_string(), flush=True)
    tracemalloc.start()
    ours(studies["assessed"][:1])
    print(f"Peak memory of one status: {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB")
    tracemalloc.stop()
    if given.trends:
        print(trends(range(given.first, given.first + given.trends)).round(2))


if __name__ == "__main__":
    main()
