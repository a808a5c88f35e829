import re

import numpy as np
import pandas as pd
import pytest

import fisat_widgets as fw
from tests.refusals import refused

DATES = ["2023-01-10", "2023-01-20", "2024-01-30", "2024-02-29"]
COUNTS = np.array([[6, 0, 1, 2], [3, 10, 2, 2], [1, 20, 3, 2], [0, 0, 4, 14]])
DATA = fw.LengthFrequency([10.5, 11.5, 12.5, 13.5], DATES, COUNTS, unit="cm", length_type="fork")
FISH = [10, 30, 10, 20]
TRAWL = fw.LogisticSelection(11.5, 12.5)

KEEPING_EVERY_FISH = {
    "date": lambda data: fw.change_date(data, DATES[0], "2023-01-11"),
    "regroup": lambda data: fw.regroup(data, 1.5),
    "pool": lambda data: fw.pool_samples(data, "year"),
    "pool alike": lambda data: fw.pool_samples(data, "one year", pooling="percent"),
    "smooth": fw.smooth,
    "percent": fw.to_percent,
    "unit": lambda data: fw.convert_unit(data, "in"),
    "type": lambda data: fw.convert_lengths(data, slope=1.1, intercept=0.3),
    "weights": lambda data: fw.weights_to_lengths(data, 0.01, 3),
    "raise": lambda data: fw.raise_to_catch(data, [50, 60, 70, 80], a=0.01, b=3),
    "correct": lambda data: fw.correct_for_selection(data, fw.NormalSelection(11.5, 2)),
}


def days(data):
    return list(data.dates.strftime("%Y-%m-%d"))


@pytest.mark.parametrize("start", [DATA, fw.to_percent(DATA)], ids=["counts", "percent"])
@pytest.mark.parametrize("step", KEEPING_EVERY_FISH.values(), ids=KEEPING_EVERY_FISH)
def test_each_step_adds_a_note_and_remembers_the_fish_measured(step, start):
    after = step(start)
    assert after.notes[:-1] == start.notes and after.notes[-1]
    assert (after.totals if after.measured is None else after.measured).sum() == pytest.approx(70)


def test_a_correction_by_an_ogive_also_notes_that_it_restores_no_large_fish():
    after = fw.correct_for_selection(DATA, TRAWL)
    assert [each.code for each in after.notes] == ["small_fish_restored", "corrected_for_selection"]
    assert after.measured.sum() == pytest.approx(70)


def test_an_edit_changes_one_cell_and_says_what_it_held():
    edited = fw.edit_count(DATA, "2023-01-20", 12, 2)
    assert np.argwhere(edited.counts != COUNTS).tolist() == [[2, 1]]
    assert edited.counts[2, 1] == 2 and re.search(r"\b20\b.*\b2\.$", edited.notes[-1])


def test_dropping_from_percentages_takes_away_the_fish_behind_them():
    percent = fw.to_percent(DATA)
    assert fw.edit_count(percent, DATES[0], 10.5, 0).measured.tolist() == [4, 30, 10, 20]
    assert fw.drop_classes(percent, (13, 20)).measured.tolist() == [10, 30, 6, 6]
    assert fw.drop_samples(percent, DATES[1:3]).measured.tolist() == [10, 20]


def test_a_moved_sample_takes_its_counts_and_its_size_along():
    moved = fw.change_date(fw.to_percent(DATA), DATES[0], "2025-01-10")
    assert moved.measured.tolist() == [30, 10, 20, 10]
    assert moved.counts[:, -1].tolist() == [60, 30, 10, 0]


def test_classes_at_the_end_go_and_those_within_are_emptied():
    trimmed = fw.drop_classes(DATA.replace(plus_group=True), (13.5, 13.5))
    assert trimmed.midlengths.tolist() == [10.5, 11.5, 12.5] and not trimmed.plus_group
    assert fw.drop_classes(DATA, (11, 12)).counts.sum(axis=1).tolist() == [9, 0, 26, 18]


def test_samples_that_share_a_date_are_told_apart_by_number():
    twins = fw.change_date(DATA, DATES[1], DATES[0])
    with refused("several_samples"):
        fw.drop_samples(twins, DATES[0])
    assert fw.drop_samples(twins, "2023-01-10 #2").totals.tolist() == [10, 10, 20]


def test_regrouping_adds_whole_classes_and_shares_cut_ones():
    assert fw.regroup(DATA, 2).counts[:, 0].tolist() == [9, 1]
    assert fw.regroup(DATA, 1.5).counts[:, 0].tolist() == [7.5, 2.5, 0]
    shifted = fw.regroup(DATA, 2, start=1)
    assert shifted.edges.tolist() == [9, 11, 13, 15] and shifted.counts[:, 0].tolist() == [6, 4, 0]


def test_regrouping_never_splits_a_plus_group():
    halves = fw.regroup(DATA.replace(plus_group=True), 0.5)
    assert halves.edges[-2] == 13 and halves.counts[-1].tolist() == COUNTS[-1].tolist()


@pytest.mark.parametrize(
    ("by", "dates", "totals"),
    [
        ("month", ["2023-01-18", "2024-01-30", "2024-02-29"], [40, 10, 20]),
        ("year", ["2023-01-18", "2024-02-19"], [40, 30]),
        ("one year", ["2023-01-20", "2023-02-28"], [50, 20]),
    ],
)
def test_pooled_samples_have_the_mean_date_of_their_fish(by, dates, totals):
    pooled = fw.pool_samples(DATA, by)
    assert (days(pooled), pooled.totals.tolist()) == (dates, totals)


def test_smoothing_is_a_running_mean_that_leaves_a_plus_group_alone():
    assert fw.smooth(DATA).counts[:, 0] == pytest.approx([5, 10 / 3, 4 / 3, 1 / 3])
    assert fw.smooth(DATA.replace(plus_group=True)).counts[:, 3] == pytest.approx([2, 2, 2, 14])


def test_conversions_move_the_limits_and_no_fish():
    in_mm, total = fw.convert_unit(DATA, "mm"), fw.convert_lengths(DATA, slope=1.1, intercept=0.5)
    assert in_mm.edges.tolist() == [100, 110, 120, 130, 140] and in_mm.unit == "mm"
    assert total.edges == pytest.approx([11.5, 12.6, 13.7, 14.8, 15.9])
    assert total.length_type == "total" and (total.counts == COUNTS).all()


def test_weights_of_simulated_fish_give_back_their_lengths():
    lengths = np.random.default_rng(1).normal(20, 2, 100_000)
    counts, limits = np.histogram(0.01 * lengths**3.1, np.arange(0, 500, 2))
    by_weight = fw.LengthFrequency(limits[:-1] + 1, "2024-01-01", counts)
    data = fw.weights_to_lengths(by_weight, 0.01, 3.1, class_width=1)
    assert data.counts[:, 0] == pytest.approx(np.histogram(lengths, data.edges)[0], abs=100)


def test_raising_multiplies_by_catch_over_sample_weight_whatever_came_before():
    def raised(data):
        return fw.raise_to_catch(data, [10, 40, 90, 160], sample_weights=[1, 2, 3, 4])

    for start in (DATA, fw.to_percent(DATA), raised(DATA)):
        assert raised(start).counts == pytest.approx(COUNTS * [10, 20, 30, 40])


def test_a_catch_raised_by_predicted_weights_weighs_what_was_caught():
    catches = pd.Series([80, 70, 60, 50], pd.to_datetime(DATES[::-1]))
    raised = fw.raise_to_catch(DATA, catches, a=0.01, b=3)
    grams = [np.mean(0.01 * (low + np.arange(0.0005, 1, 0.001)) ** 3) for low in range(10, 14)]
    assert grams @ raised.counts / 1000 == pytest.approx([50, 60, 70, 80])


def test_correction_divides_by_the_probability_of_capture():
    corrected = fw.correct_for_selection(DATA, TRAWL)
    assert corrected.counts == pytest.approx(COUNTS / np.array([[0.25], [0.5], [0.75], [0.9]]))


@pytest.mark.parametrize("tiny", [0, 1e-200, 0.001])
def test_a_stray_fish_that_could_hardly_be_caught_does_not_become_a_peak(tiny):
    gear = fw.ClassSelection(DATA.edges, (tiny, 1, 1, 1))
    corrected = fw.correct_for_selection(DATA, gear)
    assert corrected.counts[0] == pytest.approx(20 * COUNTS[0])
    assert ": 10.5." in corrected.notes[-1]


CORRECTED = fw.smooth(fw.correct_for_selection(DATA, TRAWL))


@pytest.mark.parametrize(
    ("step", "message"),
    [
        (lambda: fw.edit_count(DATA, "2020-01-01", 11, 1), "no_such_sample|2020-01-01"),
        (lambda: fw.edit_count(DATA, DATES[0], 14, 1), "no_such_class"),
        (lambda: fw.edit_count(DATA, DATES[0], 11, -1), "out_of_range|count"),
        (lambda: fw.change_date(DATA, DATES[0], "1/2/2024"), "not_a_date|1/2/2024"),
        (lambda: fw.drop_samples(DATA, DATES), "nothing_left"),
        (lambda: fw.drop_classes(DATA, (0, 13)), "nothing_left"),
        (lambda: fw.regroup(DATA, 10), "too_few_classes"),
        (lambda: fw.smooth(DATA, 4), "bad_window"),
        (lambda: fw.convert_unit(DATA.replace(unit=None), "cm"), "unit_unknown"),
        (lambda: fw.convert_lengths(DATA, slope=1, intercept=-11), "length_below_zero"),
        (lambda: fw.convert_lengths(DATA, slope=1.1, length_type="fork"), "already_done"),
        (lambda: fw.raise_to_catch(DATA, [1, 2], a=0.01, b=3), "unequal_lengths|4"),
        (lambda: fw.raise_to_catch(DATA, FISH), "weights_needed"),
        (lambda: fw.raise_to_catch(DATA, FISH, sample_weights=[900] * 4), "catch_below_sample"),
        (
            lambda: fw.raise_to_catch(DATA, FISH, sample_weights=[0, 1, 1, 1]),
            "sample_weighs_nothing",
        ),
        (lambda: fw.raise_to_catch(CORRECTED, FISH, a=0.01, b=3), "needs_uncorrected"),
        (lambda: fw.correct_for_selection(CORRECTED, TRAWL), "already_done"),
        (
            lambda: fw.correct_for_selection(DATA, fw.LogisticSelection(115, 125)),
            "curve_unlike_samples",
        ),
    ],
)
def test_bad_input_is_refused_with_its_cause(step, message):
    with refused(*message.split("|")):
        step()
