import numpy as np
import pytest

import fisat_widgets as fw
from fisat_widgets.warning import has_code
from tests import fished
from tests.reference import expected, shared_lengths
from tests.refusals import refused

TRUTH = {"linf": fished.LINF, "m_over_k": 1.5, "lm50": fished.LM, "lm95": fished.LM95}


@pytest.mark.parametrize("table", ["goatfish", "hake", "fao_wetherall"])
def test_it_equals_lbspr(table):
    for peer in expected("length_spr", table):
        given = (peer[name] for name in ("Linf", "M_over_K", "Lm50", "Lm95"))
        fit = fw.length_spr(shared_lengths(table), *given)
        assert fit.spr == pytest.approx(peer["SPR"], abs=0.003)
        assert fit.f_over_m == pytest.approx(peer["F_over_M"], abs=0.02)
        assert (fit.l50, fit.l95) == pytest.approx((peer["L50"], peer["L95"]), rel=0.005)


@pytest.mark.parametrize(
    ("linf", "f_over_m", "spr"), [(18.5, 0.79, 0.5434), (19.2, 1.12, 0.4554), (20.1, 1.56, 0.3701)]
)
def test_a_stray_giant_has_as_little_say_as_in_lbspr(linf, f_over_m, spr):
    fit = fw.length_spr(shared_lengths("goatfish"), linf, 1.8, 11, 13)
    assert fit.spr == pytest.approx(spr, abs=0.003)
    assert fit.f_over_m == pytest.approx(f_over_m, abs=0.02)


def test_one_sample_gives_back_a_simulated_fishery_in_any_unit():
    data = fished.samples(0.6, months=1, fish=5000)
    fit = fw.length_spr(data, **TRUTH)
    assert (fit.f_over_m, fit.l50) == pytest.approx((1, fished.L50), rel=0.08)
    assert fit.spr == pytest.approx(fished.true_spr(0.6), abs=0.05)
    middles = fit.to_frame()["midlength"]
    assert middles @ fit.unfished > middles @ fit.fitted
    in_mm = fw.length_spr(fw.convert_unit(data, "mm"), 500, 1.5, 270, 310)
    assert in_mm.spr == pytest.approx(fit.spr, abs=1e-4)


def test_a_plus_group_holds_all_the_longer_fish():
    data = fished.samples(0.6, months=1, fish=5000)
    counts = np.vstack([data.counts[:19], data.counts[19:].sum(axis=0)])
    cut = data.replace(midlengths=data.midlengths[:20], counts=counts, plus_group=True)
    whole = fw.length_spr(data, **TRUTH)
    assert fw.length_spr(cut, **TRUTH).spr == pytest.approx(whole.spr, abs=0.015)


def test_fish_that_cannot_exist_are_told_of():
    data = fished.samples(0.3)
    assert has_code(fw.length_spr(data, 36, 1.5, 20).warnings, "fish_above_linf")
    with refused("fish_above_linf"):
        fw.length_spr(data, 5, 1.5, 2.7)


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"lm50": 60}, "length_above_linf|Lm50"),
        ({"lm95": 20}, "lm95_below_lm50|lm95"),
        ({"cv_linf": 10}, "out_of_range|cv_linf"),
    ],
)
def test_bad_input_is_named(change, named):
    with refused(*named.split("|")):
        fw.length_spr(fished.samples(0.6), **TRUTH | change)
