"""The same fish must give the same answer, however they are written down."""

import numpy as np
import pandas as pd
import pytest

import fisat_widgets as fw
from fisat_widgets.methods.simulation.examples import simulated_catch_at_age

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


def read(kind):
    return fw.read_table(fw.template(kind).encode(), kind)


AGES, NETS, HAULS = simulated_catch_at_age(), read("gillnet"), read("codend")
CATCH, EFFORT = np.array([360, 650, 830, 970, 990, 955]), np.arange(20, 121, 20)
LENGTHS, WEIGHTS = np.array([8, 12, 15, 17, 18]), np.array([5, 18, 33, 50, 57])


def rewritten(table, first, change):
    """The table after a change, with the factors by which its counts and lengths have grown."""
    counts, step = table.columns.drop(first), table[first].diff().iloc[-1]
    if change == "counts times 1000":
        return table.assign(**{name: table[name] * 1000 for name in counts}), 1000, 1
    if change == "rows and columns reversed":
        return table.iloc[::-1, ::-1], 1, 1
    if change == "an empty row in front":
        empty = pd.DataFrame({first: [table[first].iloc[0] - step]} | dict.fromkeys(counts, 0.0))
        return pd.concat([empty, table], ignore_index=True), 1, 1
    if first == "age":
        return table.rename(columns={year: str(int(year) + 4) for year in counts}), 1, 1
    return table.assign(length=table["length"] * 10), 1, 10


def vpa_by_age(table, fish, size):
    found = fw.age_vpa(table, 0.3, terminal_f=0.6)
    return found.recruits / fish, found.estimates()[0].value


def codend(fit):
    return lambda table, fish, size: (
        fw.codend_selection(table["length"], table["cover"], table["codend"], fit=fit).l50 / size
    )


BY_TABLE = {
    "age catch curve": (AGES, "age", lambda table, *_: fw.age_catch_curve(table).z),
    "Chapman-Robson": (AGES, "age", lambda table, *_: fw.chapman_robson(table).z),
    "age VPA": (AGES, "age", vpa_by_age),
    "cod end by regression": (HAULS, "length", codend("regression")),
    "cod end by likelihood": (HAULS, "length", codend("likelihood")),
    "Baranov-Holt": (NETS, "length", lambda t, _, size: fw.baranov_holt(t).selection_factor / size),
    "SELECT": (NETS, "length", lambda t, _, size: fw.gillnet_select(t).selection_factor / size),
}


@pytest.mark.parametrize(
    "change",
    ["counts times 1000", "rows and columns reversed", "an empty row in front", "year or unit"],
)
@pytest.mark.parametrize("method", BY_TABLE)
def test_the_same_table_gives_the_same_answer(method, change):
    table, first, answer = BY_TABLE[method]
    assert answer(*rewritten(table, first, change)) == pytest.approx(answer(table, 1, 1), rel=1e-6)


@pytest.mark.parametrize("model", [fw.schaefer, fw.fox])
def test_production_ignores_units_years_and_order(model):
    first = model(CATCH, EFFORT)
    other = model(CATCH[::-1] * 1000, EFFORT[::-1] / 24, years=np.arange(2020, 2014, -1))
    assert (other.msy / 1000, other.effort_msy * 24) == pytest.approx((first.msy, first.effort_msy))


def test_length_and_weight_ignore_units_and_order():
    first = fw.length_weight(LENGTHS, WEIGHTS, length_unit="cm")
    other = fw.length_weight(
        LENGTHS[::-1] * 10, WEIGHTS[::-1] / 1000, length_unit="mm", weight_unit="kg", unit="cm"
    )
    assert (other.a, other.b) == pytest.approx((first.a, first.b))


def test_yield_ignores_the_unit():
    def answer(size, unit):
        growth, gear = PLAIN.replace(linf=19.5 * size), fw.LogisticSelection(8 * size, 8.6 * size)
        grams = fw.yield_per_recruit(growth, M, selection=gear, unit=unit)
        relative = fw.relative_yield(2, selection=gear, linf=growth.linf)
        return grams.f_01, float(grams.yield_at(1)), relative.e_max

    assert answer(10, "mm") == pytest.approx(answer(1, "cm"))
