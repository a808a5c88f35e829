import numpy as np
import pytest

import fisat_widgets as fw
from fisat_widgets.warning import has_code
from tests.refusals import refused
from tests.steady import steady_catch

GROWTH = fw.Growth(40, 0.5)
DATA = fw.LengthFrequency(np.arange(11, 23, 2), ["2024-01-01"], [5, 15, 40, 20, 16, 4], unit="cm")
OGIVE = fw.maturity_ogive([140, 160, 180], [2, 10, 18], [20, 20, 20], unit="mm")


def test_the_ices_set_by_hand():
    found = fw.length_indicators(DATA, linf=25, m_over_k=2, lm=16)
    lc = 13 + 2 * (20 - 15) / (40 - 15)
    mean = (4.5 * 13.7 + 40 * 15 + 20 * 17 + 16 * 19 + 4 * 21) / 84.5
    assert {each.name: each.value for each in found.indicators} == pytest.approx(
        {
            "Lc/Lm": lc / 16,
            "L25%/Lm": 14.25 / 16,
            "Lmax5%/L∞": (4 * 21 + 19.9375) / 5 / 25,
            "Pmega": 0.35,
            "Lmean/Lopt": mean / 15,
            "Lmean/L(F=M)": mean / ((25 + 4 * lc) / 5),
        }
    )
    assert [each.is_healthy for each in found.indicators] == [False, False, True, True, True, True]


def test_the_mean_length_meets_its_reference_when_f_equals_m():
    data = steady_catch(GROWTH, 0.8, 0.8, fw.ClassSelection((15, 40), (1,)))
    found = fw.length_indicators(data, GROWTH, 0.8, lm=20)
    assert found.lmean == pytest.approx(found.lfm, rel=0.002)


def test_a_life_history_is_brought_to_the_samples_unit():
    history = fw.life_history(linf=(250, 0.001), m_over_k=(2, 0.001), lm=(160, 0.001), unit="mm")
    found = fw.length_indicators(DATA, history)
    assert (found.lopt, found.lm) == pytest.approx((15, 16), rel=0.002)
    assert not has_code(found.warnings, "borrowed_history")
    guessed = fw.length_indicators(DATA, history=fw.life_history(linf=25))
    assert has_code(guessed.warnings, "borrowed_history")


def test_an_ogive_gives_the_mature_share():
    lengths = np.linspace(DATA.edges[:-1], DATA.edges[1:], 201)
    share = OGIVE.at(10 * lengths).mean(axis=0) @ DATA.counts[:, 0] / 100
    found = fw.length_indicators(DATA, linf=25, m_over_k=2, lm=OGIVE)
    assert found.mature == pytest.approx(share, abs=0.002)


def test_the_spawning_ratio_with_an_ogive_and_m_over_k_alone_equals_the_sum_through_time():
    ages = np.arange(0.0005, 40, 0.001)
    lengths = 40 * -np.expm1(-0.5 * ages)
    eggs = lengths**3 / (1 + 19 ** ((22 - lengths) / 6)) * np.exp(-0.8 * ages)
    ratio = eggs @ np.exp(-1.2 * 0.001 * np.cumsum(lengths > 18)) / eggs.sum()
    per_year = fw.spawning_potential(GROWTH, 0.8, lm=22, lm95=28, lc=18, f=1.2)
    alone = fw.spawning_potential(linf=40, m_over_k=1.6, lm=22, lm95=28, lc=18, f_over_m=1.5)
    assert (per_year.spr, alone.spr) == pytest.approx((ratio, ratio), abs=0.001)
    assert alone.f_40 == pytest.approx(per_year.f_40 / 0.8)
    assert alone.estimates()[-1].unit == "times M"
    history = fw.life_history(linf=(40, 0), k=(0.5, 0), m=(0.8, 0))
    known = fw.spawning_potential(history, lm=22, lm95=28, lc=18, f=1.2)
    assert known.spr == pytest.approx(ratio, abs=0.001)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"linf": 40, "lm": 22}, "value_needed|m_over_k"),
        ({"linf": 40, "m_over_k": 1.6, "lm": 22, "f": 1}, "k_needed|f_over_m"),
        ({"growth": GROWTH, "m": 1, "m_over_k": 2, "lm": 22}, "both_given"),
    ],
)
def test_what_is_missing_is_named(given, words):
    with refused(*words.split("|")):
        fw.spawning_potential(lc=18, **given)
