"""The scale of the counts, the year, the unit, the order and empty classes must not move growth."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

import fisat_widgets as fw
from tests.benchmarks.stocks import stock

# Two pulses give ELEFAN near-equal maxima, at K and at about half of it.
TWO_PULSES = fw.simulate(fw.example().growth, m=1.8, f=1, pulses=2, fish=400).data


def padded(data):
    first = int(np.flatnonzero(data.counts.any(axis=1))[0])
    steps = np.arange(first, len(data.midlengths) + 12)
    counts = np.pad(data.counts[first:], ((0, 12), (0, 0)))
    return data.replace(midlengths=data.midlengths[0] + data.class_width * steps, counts=counts)


CHANGES = {
    "times 1,000": lambda data: data.replace(counts=1000 * data.counts),
    "per cent": lambda data: data.replace(counts=100 * data.counts / data.totals),
    "a year later": lambda data: data.replace(dates=data.dates + pd.DateOffset(years=1)),
    "in mm": lambda data: data.replace(midlengths=10 * data.midlengths, unit="mm"),
    "reversed": lambda data: data.replace(dates=data.dates[::-1], counts=data.counts[:, ::-1]),
    "empty classes": padded,
}


def in_cm(data):
    return 10 if data.unit == "mm" else 1


def of_curve(method):
    def estimates(data):
        growth = method(data).growth
        return growth.linf / in_cm(data), growth.k

    return estimates


def powell_wetherall(data):
    fit = fw.powell_wetherall(data, resamples=0)
    return fit.linf / in_cm(data), fit.z_over_k


def first_modes(data):
    return fw.normsep(data).to_frame()["mean"].to_numpy() / in_cm(data)


METHODS = {
    "elefan": of_curve(fw.elefan),
    "seasonal elefan": of_curve(lambda data: fw.elefan(data, seasonal=True)),
    "k_scan": of_curve(lambda data: fw.k_scan(data, 19.5 * in_cm(data))),
    "shepherd": of_curve(lambda data: fw.shepherd(data, 19.5 * in_cm(data))),
    "likelihood": of_curve(lambda data: fw.likelihood_growth(data, profile=False)),
    "powell_wetherall": powell_wetherall,
    "normsep": first_modes,
}


@cache
def unchanged(method):
    return METHODS[method](TWO_PULSES)


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("method", METHODS)
def test_no_main_method_is_moved(method, change):
    found = METHODS[method](CHANGES[change](TWO_PULSES))
    assert found == pytest.approx(unchanged(method), rel=0.025)


@pytest.mark.parametrize("number", range(4))
def test_near_equal_maxima_do_not_change_places(number):
    data = stock(number, "two pulses", "weighted").data
    k = fw.elefan(data).growth.k
    assert fw.elefan(data, seed=1 + number).growth.k == k
    for change in ("times 1,000", "a year later"):
        assert fw.elefan(CHANGES[change](data)).growth.k == pytest.approx(k, rel=0.025)


@pytest.mark.parametrize("number", range(4))
def test_the_search_is_as_high_as_any_cell_of_a_fine_surface(number):
    data = CHANGES["a year later"](stock(number, "two pulses", "weighted").data)
    fit = fw.elefan(data)
    grid = {name: np.geomspace(*ends, 80) for name, ends in fit.bounds.items()}
    assert fit.rn >= fw.response_surface(data, **grid, window=fit.window).rn.max() - 1e-9


def test_assess_keeps_its_k():
    k = fw.assess(TWO_PULSES, 28).growth.k
    changed = CHANGES["a year later"](CHANGES["times 1,000"](TWO_PULSES))
    assert fw.assess(changed, 28, seed=3).growth.k == pytest.approx(k, rel=0.025)
