"""The bundled examples, all of them simulated: three sets of samples, and a stock with ages."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.mortality.natural import pauly_m
from fisat_widgets.methods.selection.curves import LogisticSelection
from fisat_widgets.methods.simulation.individuals import Simulation, simulate

EXAMPLE_TEMPERATURES = {"goatfish": 28.0, "goby": 16.0, "snapper": 26.0}

_STOCKS: dict[str, dict[str, Any]] = {
    # L∞, K and Z/K are those of Upeneus moluccensis in Ragay Gulf (Pauly 1998, Figs. 4 and 9).
    "goatfish": {
        "growth": Growth(linf=19.5, k=0.9, anchor=0.3),
        "z": 3.81 * 0.9,
        "selection": LogisticSelection(7.5, 8.2),
        "class_width": 0.5,
        "fish": 1000,
    },
    # Growth is that of Chasmichthys dolichognathus (Pauly 1990, Fig. 1).
    "goby": {
        "growth": Growth(linf=6, k=1.0, anchor=0.35, c=1.0, wp=0.0),
        "z": 2.8,
        "selection": LogisticSelection(1.5, 1.7),
        "class_width": 0.2,
        "fish": 600,
    },
    "snapper": {
        "growth": Growth(linf=62, k=0.3, anchor=0.6),
        "z": 1.1,
        "selection": LogisticSelection(16, 18),
        "class_width": 2,
        "fish": 600,
    },
}


def example(name: str = "goatfish") -> Simulation:
    """A simulated stock to try the methods on.

    Parameters
    ----------
    name : str, default "goatfish"
        "goatfish", "goby" (seasonal growth) or "snapper" (slow growth). The true M of each is
        Pauly's, at 28, 16 and 26 °C.

    Returns
    -------
    Simulation
        Twelve monthly samples in `data`, and the truth behind them.
    """
    return _simulated(checks.one_of("name", name, _STOCKS))


@cache
def _simulated(name: str) -> Simulation:
    stock = dict(_STOCKS[name])
    m = pauly_m(stock["growth"], EXAMPLE_TEMPERATURES[name], unit="cm").m
    f = stock.pop("z") - m
    return simulate(
        **stock, m=m, f=f, follow_catch=True, cv_linf=0.04, cv_k=0.04, pulse_sd=0.05, name=name
    )


def is_example(data: LengthFrequency) -> bool:
    named = (name for name in _STOCKS if name in data.name.lower())
    return any(np.array_equal(data.counts, example(name).data.counts) for name in named)


EXAMPLE_M = 0.3
_AGES = np.arange(1, 9)
_LENGTHS = 60 * -np.expm1(-0.3 * (_AGES + 0.5))
_F = 0.6 / (1 + np.exp(-(_LENGTHS - 28) / 3))


@cache
def simulated_catch_at_age() -> pd.DataFrame:
    """Ten years of whole catches, with M = 0.3, a full F of 0.6 and varying recruitment."""
    years, z = np.arange(2015, 2025), _F + EXAMPLE_M
    recruits = 1e6 * np.random.default_rng(3).lognormal(0, 0.3, len(years) + len(_AGES))
    cohort = np.arange(len(years)) + len(_AGES) - _AGES[:, None]
    caught = np.exp(z - z.cumsum()) * _F / z * -np.expm1(-z)
    catch = np.round(recruits[cohort] * caught[:, None])
    return pd.DataFrame(
        {"age": _AGES.astype(float), **dict(zip(map(str, years), catch.T, strict=True))}
    )


@cache
def simulated_age_schedule() -> pd.DataFrame:
    """The same stock's weights in grams, prices per kg, lengths in cm and F."""
    return pd.DataFrame(
        {
            "age": _AGES.astype(float),
            "weight": np.round(0.01 * _LENGTHS**3),
            "f": _F.round(3),
            "price": np.round(1 + _LENGTHS / 20, 1),
            "length": _LENGTHS.round(1),
        }
    )
