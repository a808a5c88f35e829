import numpy as np
import pandas as pd
import pytest

import fisat_widgets as fw
from tests.reference import shared_path
from tests.refusals import assert_shows, codes, refused

TRUTH = fw.Growth(19.5, 0.9, anchor=0.3)
SEPTEMBER = "2024-09-15"


@pytest.fixture
def stock():
    return fw.Stock(fw.example().data, temperature=28, growth=fw.Growth(21, 0.7))


def tags(header="l1 (mm),l2 (mm),dt"):
    rows = [f"{l1},{195 - (195 - l1) * np.exp(-0.45)},0.5" for l1 in range(60, 170, 20)]
    return "\n".join([header, *rows]).encode()


def test_shepherd_follows_the_stocks_linf_and_a_clicked_cell_can_be_adopted(stock):
    panel = fw.ShepherdPanel(stock)
    assert panel.result.growth.linf == 21
    panel.pick("cell", (19.5, 0.9))
    panel.adopt()
    assert (stock.growth.linf, stock.growth.k, stock.growth.t0) == (19.5, 0.9, None)
    assert stock.growth.anchor == pytest.approx(0.3, abs=0.03)
    assert panel.result.corrected and stock.source("growth") == panel.result.title


def test_tags_in_millimetres_reach_a_stock_in_centimetres_at_its_anchor(stock):
    fw.IncrementsPanel(stock, tags=tags(), method="fabens").adopt()
    assert (stock.growth.linf, stock.growth.k) == pytest.approx((19.5, 0.9))
    assert stock.growth.anchor == pytest.approx(0.3, abs=0.05)


def test_a_table_without_a_unit_is_adopted_with_a_warning_until_one_is_chosen(stock):
    panel = fw.IncrementsPanel(stock, tags=tags("l1,l2,dt"), method="fabens")
    panel.adopt()
    assert "unit_assumed" in codes(stock.warnings)
    panel.set(unit="mm")
    panel.adopt()
    assert stock.growth.linf == pytest.approx(19.5)
    assert "unit_assumed" not in codes(stock.warnings)


def test_a_bad_row_is_named_and_can_be_left_out_and_a_new_table_forgets_it(stock):
    panel = fw.IncrementsPanel(stock, method="fabens")
    panel.set(tags=tags() + b"\n100,101,0")
    assert_shows(panel, "no_time_at_large", 7)
    panel.set(exclude=[7])
    assert panel.result.growth.k == pytest.approx(0.9)
    panel.set(tags=tags())
    assert panel.result.chosen.all()


def test_ages_give_the_stock_t0_without_making_it_the_anchor(stock):
    ages = np.arange(1, 6)
    table = pd.DataFrame({"age": ages, "length (cm)": TRUTH.length(ages + 0.2)})
    fw.LengthAtAgePanel(stock, lengths_at_age=table).adopt()
    assert stock.growth.t0 == pytest.approx(-0.2)
    assert stock.growth.anchor == pytest.approx(0.3, abs=0.05)


def test_weights_give_the_stock_a_curve_only_with_a(stock):
    table = b"age,weight (g)\n1,3375\n2,5832\n3,8000\n4,9261"
    panel = fw.LengthAtAgePanel(stock, size="weight", weights_at_age=table)
    with refused("no_estimate"):
        panel.adopt()
    panel.set(a=1, unit="cm")
    panel.adopt()
    assert stock.growth.linf == pytest.approx(22.749, abs=1e-3)


def test_a_picked_run_is_subtracted_and_put_back_and_reaches_the_later_steps(stock):
    panel = fw.ModalProgressionPanel(stock, date=SEPTEMBER)
    for limit in (14.5, 13.5):
        panel.pick("point", limit)
    panel.subtract()
    assert panel.result.runs == ((13.5, 14.5),)
    panel.set(stage="link")
    modes = panel.result.modes.to_frame().query("date == @SEPTEMBER")
    assert modes["mean"].tolist() == pytest.approx([TRUTH.length(1.405)], rel=0.02)
    panel.take_back()
    assert panel.result.modes.dates.count(SEPTEMBER) == 2


def test_a_bad_pair_of_clicks_is_refused_and_forgotten(stock):
    panel = fw.ModalProgressionPanel(stock, date=SEPTEMBER)
    panel.pick("point", 6.0)
    with refused("too_few_points"):
        panel.pick("point", 6.5)
    assert (panel.settings["clicked"], panel.settings["trial"]) == (None, None)


def test_sent_links_replace_the_table_with_its_unit_and_can_be_undone(stock):
    increments = fw.IncrementsPanel(stock, tags=tags(), linf=200, exclude=[1])
    modes = fw.ModalProgressionPanel(stock, stage="link")
    modes.send()
    result = increments.result
    assert (result.unit, result.chosen.sum()) == ("cm", len(modes.result.pairs))
    assert result.growth.phi_prime == pytest.approx(TRUTH.phi_prime, abs=0.08)
    stock.undo()
    assert increments.result.growth.linf == 200


def test_slow_separation_waits_for_run_and_links_are_then_quick(stock):
    panel = fw.ModalProgressionPanel(stock, method="automatic", stage="link")
    with refused("not_run"):
        _ = panel.result
    panel.run()
    panel.set(links=())
    assert panel.result.pairs == ()


def test_lmax_and_phi_prime_change_only_what_they_estimate(stock):
    before, extremes = stock.growth, fw.MaximumLengthPanel(stock)
    extremes.adopt_linf()
    assert stock.growth.linf == extremes.result.lmax / 0.95
    assert stock.growth.phi_prime == pytest.approx(before.phi_prime)
    panel = fw.AuximetricPanel(stock, published_growth="L∞ (mm),K\n100,4\n200,1".encode())
    panel.adopt_k()
    borrowed = stock.growth
    assert borrowed.k * borrowed.linf**2 == pytest.approx(400)
    panel.adopt_t0()
    assert stock.growth.t0 < 0
    assert stock.growth.replace(t0=None) == borrowed


def test_every_estimate_made_is_compared_and_adopted_with_its_own_doubts_alone(stock):
    fw.IncrementsPanel(stock, tags=tags())
    fw.LengthAtAgePanel(stock, only="F")
    panel = fw.CompareGrowthPanel(stock)
    names = ["In use", "Gulland–Holt", "Munro", "Fabens", "Size at age (example)"]
    assert list(panel.result.curves) == names
    panel.pick("estimate", "Fabens")
    panel.adopt()
    assert (stock.source("growth"), stock.growth.linf) == ("Fabens", pytest.approx(19.5))
    assert "example_table" not in codes(stock.warnings)
    panel.pick("estimate", names[-1])
    panel.adopt()
    assert "example_table" in codes(stock.warnings)


@pytest.mark.parametrize("name", ["tab_separated.dat", "unit_below_table.csv"])
def test_each_step_of_modal_progression_gives_a_result_or_a_reason_on_field_files(name):
    data = fw.read_length_frequency(shared_path(f"field/{name}"))
    panel = fw.ModalProgressionPanel(fw.Stock(data, growth=fw.Growth(data.largest, 1)))
    for stage in ("separate", "refine", "link", "cv"):
        panel.set(stage=stage)
        try:
            assert "nan" not in repr(panel.result).split() and not panel.error
        except fw.InputError as error:
            assert panel.error == str(error)
