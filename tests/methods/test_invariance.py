"""The same fish must give the same answer, however they are written down."""

import numpy as np
import pandas as pd
import pytest

import fisat_widgets as fw

M = 1.8
PLAIN = fw.Growth(19.5, 0.9, 0.3)
SEASONAL = fw.Growth(19.5, 0.9, 0.3, c=0.8, wp=0.1)
GEAR = fw.LogisticSelection(8, 8.6)
DATES = [f"{year}-{month:02}-15" for year in (2021, 2022) for month in range(1, 13)]
DATA = fw.simulate(
    SEASONAL, m=M, f=1.5, selection=GEAR, dates=DATES, follow_catch=True, class_width=1
).data
DATA = fw.drop_classes(DATA, (0, 6))


def padded(data, before, after):
    steps = np.arange(-before, len(data.midlengths) + after)
    counts = np.pad(data.counts, ((before, after), (0, 0)))
    return data.replace(midlengths=data.midlengths[0] + steps * data.class_width, counts=counts)


def with_empty_sample(data):
    dates = data.dates.append(data.dates[3:4])
    return data.replace(dates=dates, counts=np.pad(data.counts, ((0, 0), (0, 1))))


# Each gives the samples, with the factors by which their counts and lengths have grown.
CHANGES = {
    "counts times 1000": (DATA.replace(counts=DATA.counts * 1000), 1000, 1),
    "counts over 1000": (DATA.replace(counts=DATA.counts / 1000), 0.001, 1),
    "four years later": (DATA.replace(dates=DATA.dates + pd.DateOffset(years=4)), 1, 1),
    "millimetres": (fw.convert_unit(DATA, "mm"), 1, 10),
    "samples reversed": (DATA.replace(dates=DATA.dates[::-1], counts=DATA.counts[:, ::-1]), 1, 1),
    "empty classes in front": (padded(DATA, 5, 0), 1, 1),
    "empty classes behind": (padded(DATA, 0, 8), 1, 1),
    "an empty sample": (with_empty_sample(DATA), 1, 1),
}


def answers(data, fish, size):
    """For each method, a function that gives its numbers on the scale of the first samples."""
    growth, seasonal = (each.replace(linf=each.linf * size) for each in (PLAIN, SEASONAL))
    gear = fw.LogisticSelection(GEAR.l50 * size, GEAR.l75 * size)

    def capture(fit):
        found = fw.capture_probabilities(fw.catch_curve(data, growth), M, fit=fit)
        return np.array([found.l25, found.l50, found.l75]) / size

    def vpa():
        found = fw.length_vpa(data, growth, M, terminal_f=1.5)
        mean_f, *amounts = (each.value for each in found.estimates())
        return mean_f, *np.divide(amounts, fish)

    def thompson_bell():
        found = fw.thompson_bell(fw.length_vpa(data, growth, M), mesh=0.9, selection=gear)
        return found.total_yield / fish, found.total_biomass / fish, found.effort_at_msy or 0

    def monthly_vpa():
        found = fw.length_age_vpa(data, seasonal, M)
        return np.append(found.recruits, found.biomass) / fish

    def statistics():
        found = fw.sample_statistics(data.replace(measured=data.totals / fish))
        return found.mean / size, found.sd / size

    return {
        "catch curve": lambda: fw.catch_curve(data, growth).z,
        "percent pooling": lambda: fw.catch_curve(data, growth, pooling="percent").z,
        "root pooling": lambda: fw.catch_curve(data, growth, pooling="sqrt").z,
        "seasonal catch curve": lambda: fw.seasonal_catch_curve(data, seasonal).z,
        "Jones-van Zalinge": lambda: fw.jones_van_zalinge(data, growth).z,
        "Beverton-Holt": lambda: fw.beverton_holt_z(data, growth).z,
        "Ault-Ehrhardt": lambda: fw.ault_ehrhardt_z(data, growth).z,
        "Z by year": lambda: fw.z_by_year(data, seasonal).table["z"].to_numpy(),
        "M from selection": lambda: fw.m_from_selection(data, growth, gear).line.intercept,
        "capture in length": lambda: capture("length"),
        "capture in age": lambda: capture("age"),
        "capture by running mean": lambda: capture("running mean"),
        "recruitment": lambda: fw.recruitment_pattern(data, seasonal).percent,
        "length VPA": vpa,
        "Thompson-Bell": thompson_bell,
        "length/age VPA": monthly_vpa,
        "statistics": statistics,
    }


FIRST = answers(DATA, 1, 1)


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("method", FIRST)
def test_the_same_fish_give_the_same_answer(method, change):
    assert answers(*CHANGES[change])[method]() == pytest.approx(FIRST[method](), rel=1e-6, abs=1e-9)
