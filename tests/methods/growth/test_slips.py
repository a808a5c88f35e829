"""Slips of the user's that would otherwise give a wrong number without a word."""

import numpy as np
import pytest

import fisat_widgets as fw
from fisat_widgets.app.report.prose import data_sentence

AGES, LENGTHS = np.array([1, 2, 3, 4, 5]), np.array([11.9, 18.9, 23.4, 25.9, 27.6])


def said(result):
    return " ".join(result.warnings)


@pytest.fixture
def raised():
    data = fw.example().data
    return data.replace(counts=1000 * data.counts)


@pytest.mark.parametrize("per_year", [1, 12, 365])
def test_ages_and_times_in_months_or_days_are_pointed_out(per_year):
    steps = LENGTHS[:-1], LENGTHS[1:], np.full(4, per_year)
    fits = [method(*steps) for method in (fw.fabens, fw.munro, fw.gulland_holt)]
    for fit in [*fits, fw.length_at_age(per_year * AGES, LENGTHS)]:
        assert ("months or days" in said(fit)) == (per_year > 1)


def test_raised_whole_numbers_are_not_taken_for_fish_measured(raised):
    assert fw.sample_statistics(raised).verdict == "unknown"
    assert "frequencies totalling" in data_sentence(raised)
    mixture = fw.normsep(raised)
    assert mixture.p is None
    assert len(mixture.components) == len(fw.normsep(fw.example().data).components)


def test_raising_does_not_narrow_the_intervals_of_powell_wetherall(raised):
    measured, guessed = (fw.powell_wetherall(d, (11, 16)) for d in (fw.example().data, raised))
    assert np.ptp(guessed.linf_interval) == pytest.approx(np.ptp(measured.linf_interval), rel=0.3)
    assert "raised numbers" in said(guessed)


def test_a_powell_wetherall_plot_that_is_no_line_is_warned_of():
    data = fw.example().data
    quarterly = fw.to_percent(data.replace(dates=data.dates[::3], counts=data.counts[:, ::3]))
    assert "far from a line" in said(fw.powell_wetherall(quarterly))


def test_a_curve_in_cm_over_samples_in_mm_leaves_all_the_fish_too_long():
    millimetres = fw.convert_unit(fw.example().data, "mm")
    assert "100% of the fish" in said(fw.slice_ages(millimetres, fw.Growth(19.5, 0.9)))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda data: fw.length_at_age(AGES, LENGTHS, n=[[1, 2], [3]]), "n must"),
        (lambda data: fw.length_at_age(AGES, LENGTHS, exclude=[[1, 2], [3]]), "exclude"),
        (lambda data: fw.auximetric([20, 30], [1, 2], labels=[[1, 2], [3]]), "flat list"),
        (lambda data: fw.bhattacharya(data, []), "not a date"),
        (lambda data: fw.elefan(data, max_age=1e9), "max_age"),
        (lambda data: fw.elefan(data, seasonal="no"), "seasonal must be True or False"),
    ],
)
def test_misshapen_arguments_are_refused_by_name(call, cause):
    with pytest.raises(fw.InputError, match=cause):
        call(fw.example().data)
