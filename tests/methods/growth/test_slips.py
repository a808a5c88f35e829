"""Slips of the user's that would otherwise give a wrong number without a word."""

import numpy as np
import pytest

import fisat_widgets as fw
from fisat_widgets.app.report.prose import data_sentence
from tests.refusals import refused, warned

AGES, LENGTHS = np.array([1, 2, 3, 4, 5]), np.array([11.9, 18.9, 23.4, 25.9, 27.6])


@pytest.fixture
def raised():
    data = fw.example().data
    return data.replace(counts=1000 * data.counts)


@pytest.mark.parametrize("per_year", [1, 12, 365])
def test_ages_and_times_in_months_or_days_are_pointed_out(per_year):
    steps = LENGTHS[:-1], LENGTHS[1:], np.full(4, per_year)
    fits = [method(*steps) for method in (fw.fabens, fw.munro, fw.gulland_holt)]
    for fit in [*fits, fw.length_at_age(per_year * AGES, LENGTHS)]:
        assert warned(fit, "unusual_k") == (per_year > 1)


def test_raised_whole_numbers_are_not_taken_for_fish_measured(raised):
    assert fw.sample_statistics(raised).verdict == "unknown"
    assert data_sentence(raised) != data_sentence(raised.replace(measured=raised.totals))
    mixture = fw.normsep(raised)
    assert mixture.p is None
    assert len(mixture.components) == len(fw.normsep(fw.example().data).components)


def test_raising_does_not_narrow_the_intervals_of_powell_wetherall(raised):
    measured, guessed = (fw.powell_wetherall(d, (11, 16)) for d in (fw.example().data, raised))
    assert np.ptp(guessed.linf_interval) == pytest.approx(np.ptp(measured.linf_interval), rel=0.3)
    assert warned(guessed, "sample_size_guessed")


def test_a_powell_wetherall_plot_that_is_no_line_is_warned_of():
    data = fw.example().data
    quarterly = fw.to_percent(data.replace(dates=data.dates[::3], counts=data.counts[:, ::3]))
    assert warned(fw.powell_wetherall(quarterly), "doubtful_line")


def test_a_curve_in_cm_over_samples_in_mm_leaves_all_the_fish_too_long():
    millimetres = fw.convert_unit(fw.example().data, "mm")
    assert warned(fw.slice_ages(millimetres, fw.Growth(19.5, 0.9)), "fish_above_linf", "100%")


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda data: fw.length_at_age(AGES, LENGTHS, n=[[1, 2], [3]]), "not_numbers|n "),
        (
            lambda data: fw.length_at_age(AGES, LENGTHS, exclude=[[1, 2], [3]]),
            "not_numbers|exclude",
        ),
        (lambda data: fw.auximetric([20, 30], [1, 2], labels=[[1, 2], [3]]), "not_a_flat_list"),
        (lambda data: fw.bhattacharya(data, []), "not_a_date"),
        (lambda data: fw.elefan(data, max_age=1e9), "out_of_range|max_age"),
        (lambda data: fw.elefan(data, seasonal="no"), "not_a_flag|seasonal"),
    ],
)
def test_misshapen_arguments_are_refused_by_name(call, cause):
    with refused(*cause.split("|")):
        call(fw.example().data)
