"""The status on real stocks with full assessments, and the model's own error that they show.

python -m tests.benchmarks.real_status

The error is fitted to the same cases that it is scored on. So each case is also scored with the
error that the other stocks give, which is the figure to quote.
"""

import time
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import expit, logit, ndtr

import fisat_widgets as fw
from fisat_widgets.methods.status.odds import HIGHEST
from fisat_widgets.warning import stops
from tests.benchmarks.real_fisheries import cases

TARGET, LARGE = 0.4, 0.1
# The fit allows for errors in the life history, but these cases have none. That hides some of the
# model's own error, so its SD is raised by this much.
MARGIN = 0.2


def fits(chosen, data, gear="unknown"):
    rows = []
    for case in chosen:
        began = time.process_time()
        status = case.status(data, gear=gear)
        seconds, is_stopped = time.process_time() - began, bool(stops(status.warnings))
        trend = None if is_stopped else fw.status_trend(status)
        rows.append(
            {
                **{name: getattr(case, name) for name in ("stock", "spr", "spr_before")},
                "odds": status.possible.odds,
                "stopped": is_stopped,
                "p_rise": trend.p_rise if trend else np.nan,
                "change": trend.estimates()[0].interval if trend else (-1, 1),
                "seconds": seconds,
            }
        )
    return pd.DataFrame(rows)


def measured_error(found):
    """The median miss given the truth, and the SD with which a 90% interval holds 90% of them."""
    fitted, noise = (np.array([getattr(o, n) for o in found["odds"]]) for n in ("fitted", "noise"))
    usual = found["odds"].iloc[0].error
    ends = usual.lowest, HIGHEST
    misses = fitted.clip(*ends) - logit(found["spr"]).clip(*ends)
    gaps = (misses - misses.median()).abs()
    sds = np.arange(0, 3, 0.01)
    reached = np.quantile(gaps.to_numpy() / np.hypot(noise, sds[:, None]), 0.9, axis=1)
    return usual._replace(bias=misses.median(), sd=sds[(reached <= 1.645).argmax()] + MARGIN)


def left_out(found):
    errors = {stock: measured_error(found[found["stock"] != stock]) for stock in found["stock"]}
    return [replace(row.odds, error=errors[row.stock]) for row in found.itertuples()]


def level_scores(found, odds):
    mean, sd = (np.array([getattr(each, name) for each in odds]) for name in ("mean", "sd"))
    below = ndtr((logit(TARGET) - mean) / sd)
    given = (np.maximum(below, 1 - below) >= 0.8) & ~found["stopped"]
    return {
        "cases": len(found),
        "mean error": (expit(mean) - found["spr"]).abs().mean(),
        "bias": (expit(mean) - found["spr"]).mean(),
        "holds": ((mean - logit(found["spr"])).abs() < 1.96 * sd).mean(),
        "width": np.median(expit(mean + 1.96 * sd) - expit(mean - 1.96 * sd)),
        "verdicts": given.sum(),
        "wrong": (given & ((below > 0.5) != (found["spr"] < TARGET))).sum(),
        "seconds": found["seconds"].median(),
    }


def change_scores(found):
    change = found["spr"] - found["spr_before"]
    is_right = np.sign(found["p_rise"] - 0.5) == np.sign(change)
    is_large, is_called = change.abs() > LARGE, (found["p_rise"] - 0.5).abs() >= 0.45
    low, high = np.transpose(found["change"].tolist())
    return {
        "large": is_large.sum(),
        "right direction": (is_large & is_right).sum(),
        "called": (is_large & is_called & is_right).sum(),
        "all calls": is_called.sum(),
        "wrong calls": (is_called & ~is_right).sum(),
        "holds": ((low < change) & (change < high)).mean(),
    }


def main():
    studies = {data: fits(cases(), data) for data in ("main", "fleets", "catches", "all")}
    changes = {name: change_scores(found) for name, found in studies.items()}
    # As if the user had named the gear rightly.
    for gear, is_dome in (("flat", False), ("dome", True)):
        studies[gear] = fits([each for each in cases() if each.is_dome == is_dome], "main", gear)
    levels = {}
    for name, found in studies.items():
        print(name, "shows a bias of {:.2f} and an SD of {:.2f}".format(*measured_error(found)))
        levels[name, "as released"] = level_scores(found, found["odds"])
        levels[name, "stock left out"] = level_scores(found, left_out(found))
    truth = studies["all"]["spr"]
    print(f"Guessing the median is off by {(truth - truth.median()).abs().mean():.3f}")
    print(pd.DataFrame(levels).T.round(3).to_string())
    print(pd.DataFrame(changes).T.round(2).to_string())


if __name__ == "__main__":
    main()
