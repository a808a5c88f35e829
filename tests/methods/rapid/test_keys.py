import numpy as np
import pandas as pd
import pytest
from scipy import stats

import fisat_widgets as fw
from tests.refusals import refused, warned

LENGTHS = np.arange(8.5, 26)
AT_AGE = stats.norm.pdf(LENGTHS, [[13], [17], [20]], 2)
AT_AGE /= AT_AGE.sum(axis=1, keepdims=True)
SMALL_KEY = pd.DataFrame({"length": [10.5, 11.5, 12.5], "1": [10, 5, 0], "2": [0, 15, 10]})


def samples(counts, midlengths=LENGTHS, **details):
    return fw.LengthFrequency(midlengths, ["2024-01-01"], np.c_[counts], **details)


def key_of(numbers):
    return pd.DataFrame({"length": LENGTHS} | {age + 1: row for age, row in enumerate(numbers)})


def small(**details):
    return samples([100, 200, 100], [10.5, 11.5, 12.5], **details)


def test_the_classic_key_shares_each_class_as_its_aged_fish():
    ages = fw.age_length_key(small(), SMALL_KEY)
    assert ages.numbers == pytest.approx([150, 250])
    assert ages.mean_lengths == pytest.approx([(1050 + 575) / 150, (1725 + 1250) / 250])
    assert not ages.warnings


def test_one_fish_a_row_in_millimetres_is_the_same_key():
    lengths = np.repeat([100, 110, 119, 120], [10, 5, 15, 10])
    fish = pd.DataFrame({"length": lengths, "age": np.repeat([1, 2], [15, 25])})
    assert fw.age_length_key(small(unit="cm"), fish, unit="mm").numbers == pytest.approx([150, 250])
    with refused("classes_not_aged"):
        fw.age_length_key(small(unit="cm"), fish)


def test_only_the_inverse_key_carries_to_a_year_with_other_ages():
    truth = np.array([0.1, 0.7, 0.2])
    data, key = samples(5000 * truth @ AT_AGE), key_of(AT_AGE * [[600], [200], [100]])
    inverse, classic = fw.inverse_age_length_key(data, key), fw.age_length_key(data, key)
    assert inverse.shares == pytest.approx(truth, abs=1e-6)
    assert inverse.numbers == pytest.approx(5000 * truth, abs=0.01)
    assert classic.shares[0] > 0.25
    assert inverse.classic_shares == pytest.approx(classic.shares)


@pytest.mark.parametrize("method", [fw.age_length_key, fw.inverse_age_length_key])
def test_standard_errors_match_the_scatter_of_simulated_samples(method):
    random, truth = np.random.default_rng(0), np.array([0.5, 0.3, 0.2])
    joint = truth[:, None] * AT_AGE
    fits = [
        method(
            samples(random.multinomial(2000, joint.sum(axis=0))),
            key_of(random.multinomial(600, joint.ravel()).reshape(3, -1)),
        )
        for _ in range(200)
    ]
    shares = np.array([fit.shares for fit in fits])
    assert shares.mean(axis=0) == pytest.approx(truth, abs=0.015)
    assert np.mean([fit.se for fit in fits], axis=0) == pytest.approx(shares.std(axis=0), rel=0.15)


@pytest.mark.parametrize("method", [fw.age_length_key, fw.inverse_age_length_key])
def test_raising_the_samples_changes_the_numbers_but_not_the_errors(method):
    plain = method(small(), SMALL_KEY)
    raised = method(small().replace(counts=small().counts * 1000, measured=[400]), SMALL_KEY)
    assert raised.numbers == pytest.approx(1000 * plain.numbers)
    assert raised.se == pytest.approx(plain.se)


def test_lengths_that_no_mixture_of_the_ages_could_give_are_doubted():
    key = key_of((300 * AT_AGE).round())
    for counts, doubted in ((AT_AGE[1], False), (stats.norm.pdf(LENGTHS, 15, 1), True)):
        ages = fw.inverse_age_length_key(samples((3000 * counts).round()), key)
        assert warned(ages, "no_mixture_fits") == doubted


def test_fish_of_unaged_classes_are_counted_until_wider_classes_take_them_in():
    data = samples([100, 200, 100, 20], [10.5, 11.5, 12.5, 13.5])
    ages = fw.age_length_key(data, SMALL_KEY)
    assert (ages.numbers.sum(), ages.unassigned) == (400, 20)
    assert warned(ages, "classes_not_aged", 13.5, "4.76%")
    wider = fw.age_length_key(data, SMALL_KEY, class_width=2)
    assert wider.numbers == pytest.approx([150, 270]) and wider.unassigned == 0


def test_a_plus_group_takes_every_longer_aged_fish():
    data = samples([100, 300], [10.5, 11.5], plus_group=True)
    assert fw.age_length_key(data, SMALL_KEY).numbers == pytest.approx([150, 250])


@pytest.mark.parametrize(
    ("key", "words"),
    [
        (SMALL_KEY.assign(**{"3": [0, 3, 2]}), "singular"),
        (SMALL_KEY.assign(sex="F"), "column_not_an_age|sex"),
        (SMALL_KEY.drop(columns="length"), "column_missing|length"),
        (SMALL_KEY.assign(**{"1": 0, "2": 0}), "no_fish"),
        ([[1, 2]], "wrong_type|DataFrame"),
    ],
)
def test_bad_input_names_its_cause(key, words):
    with refused(*words.split("|")):
        fw.inverse_age_length_key(small(), key)
