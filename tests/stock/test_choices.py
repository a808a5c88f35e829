"""A choice stays as it was made, and nothing but a choice moves a number."""

import numpy as np
import pandas as pd
import pytest

import fisat_widgets as fw
from fisat_widgets.app.project.file import project_bytes
from fisat_widgets.app.strip import strip_html
from fisat_widgets.methods import literature
from tests.reference import shared_path
from tests.refusals import codes, refused

TRUTH = fw.example()
AGES = np.tile([0.5, 1, 1.5, 2, 3, 4], 5)
LENGTHS = TRUTH.growth.length(AGES) + np.tile([-0.4, -0.2, 0, 0.2, 0.4], 6)


def real_stock(**known):
    """Simulated, but not the example, so that it counts as a user's own."""
    data = fw.simulate(TRUTH.growth, m=1.8, f=1.5, name="Our samples", follow_catch=True).data
    return fw.Stock(data, temperature=28, **known)


def test_ages_in_inches_give_the_growth_of_ages_in_centimetres(tmp_path):
    pd.DataFrame({"age": AGES, "length (in)": LENGTHS / 2.54}).to_csv(
        tmp_path / "a.csv", index=False
    )
    in_cm = fw.assess(TRUTH.data, ages=pd.DataFrame({"age": AGES, "length (cm)": LENGTHS}))
    for ages in (tmp_path / "a.csv", fw.read_table(tmp_path / "a.csv", "length_at_age")):
        (found,) = fw.assess_many([TRUTH.data], ages=ages).results.values()
        assert found.growth.k == pytest.approx(in_cm.growth.k) == pytest.approx(0.9, rel=0.1)


def test_to_add_a_tables_unit_changes_what_rests_on_it():
    stock = fw.Stock(history=fw.life_history(linf=(20, 0.15)))
    stock.ages = pd.DataFrame({"age": AGES, "length": 10 * LENGTHS})
    assert stock.z is None
    stock.ages = pd.DataFrame({"age": AGES, "length (mm)": 10 * LENGTHS})
    assert stock.growth.k == pytest.approx(0.9, rel=0.1) and stock.z


@pytest.mark.parametrize("way", ["assess", "assessment", "status", "panel"])
def test_a_result_that_the_user_changes_is_theirs_alone(way):
    history = fw.life_history(linf=(19.5, 0.05), lm=12)
    stock = fw.Stock(history=history)
    status = {
        "assess": lambda: fw.assess(TRUTH.data, history=history).status,
        "assessment": lambda: stock.assessment.status,
        "status": lambda: stock.status,
        "panel": lambda: fw.StatusPanel(stock).result,
    }[way]
    first = status()
    spr, first.draws["spr"] = first.spr, 0.999
    assert status().draws["spr"].median() == pytest.approx(spr)


@pytest.mark.parametrize("known_first", [True, False])
def test_munros_m_and_the_known_curve_leave_each_other_alone(known_first):
    stock, changes = fw.Stock(growth=TRUTH.growth), []
    if known_first:
        fw.KnownSelectionPanel(stock, shape="logistic", middle=7, spread=1.5)
    munro = fw.SelectionMPanel(stock, typed=True, l50=7.5, l75=8.2)
    munro.adopt()
    stock.observe(changes.append, "sheet")
    fw.KnownSelectionPanel(stock)
    expected = fw.m_from_selection(stock.data, TRUTH.growth, fw.LogisticSelection(7.5, 8.2)).m
    assert stock.m == munro.result.m == expected and not changes


def test_an_estimate_that_a_change_would_make_circular_is_held_at_its_value():
    stock = fw.Stock(growth=TRUTH.growth)
    munro = fw.SelectionMPanel(stock, typed=True, l50=7.5, l75=8.2)
    munro.adopt()
    m = stock.m
    munro.set(typed=False)
    assert stock.m == m != munro.result.m


@pytest.fixture
def stopped():
    data = fw.read_length_frequency(shared_path("aged/stolo_2007.lengths.csv"), unit="cm")
    stock = fw.Stock(data, temperature=26)
    assert stock.e is None and stock.warnings[0].level == "stop"
    return stock


def test_wp_without_seasons_lifts_no_stop_and_waits_for_them(stopped):
    growth, panel = stopped.growth, fw.ElefanPanel(stopped)
    panel.set(wp=0.3)
    assert (stopped.growth, stopped.e, panel.settings["wp"]) == (growth, None, 0.3)
    panel.set(c=0.5)
    assert (stopped.growth.c, stopped.growth.wp) == (0.5, 0.3)


def test_a_curve_dragged_out_of_a_stop_marks_e_until_it_is_cited(stopped):
    panel = fw.ElefanPanel(stopped)
    panel.set(linf=10.6, k=3.2)
    assert "curve_unconfirmed" in codes(stopped.sheet.warnings(["exploitation"]), "caution")
    assert f"{stopped.e:.3f} ▲" in strip_html(stopped)
    panel.set(source="A study")
    assert "curve_unconfirmed" not in codes(stopped.warnings)
    panel.set(k=3)
    assert "curve_unconfirmed" in codes(stopped.warnings)


def test_a_citation_goes_when_the_curve_moves_but_not_with_its_anchor():
    stock = fw.Stock()
    panel = fw.ElefanPanel(stock)
    panel.set(linf=19.5, k=0.9, source="A study")
    panel.set(anchor=0.4)
    assert stock.source("growth") == "A study"
    panel.set(k=1.1)
    assert stock.source("growth") != "A study" and panel.settings["source"] == ""


@pytest.mark.parametrize("growth", [None, TRUTH.growth])
def test_reset_takes_a_dragged_curve_back_even_after_a_reload(growth):
    stock = fw.Stock(growth=growth)
    before = stock.growth, stock.source("growth"), stock.e
    for k in (1.2, 1.4):
        fw.ElefanPanel(stock).set(k=k)
    stock = fw.open_project(project_bytes(stock))
    fw.ElefanPanel(stock).reset()
    assert (stock.growth, stock.source("growth"), stock.e) == before


def test_a_search_on_wider_classes_is_checked_and_resampled_on_them():
    stock = fw.Stock()
    fw.ElefanPanel(stock, class_width=1.0, window=5).find_best_fit()
    assert stock.growth.k == pytest.approx(0.9, rel=0.2) and stock.e
    assert stock.resample(4).uncertainty.draws["k"].notna().all()


def test_a_given_m_is_said_to_be_taken_as_exact_and_pauly_is_not_cited():
    result = fw.assess(TRUTH.data, history=fw.life_history(linf=(19.5, 0.05), lm=12), m=1.8)
    assert "held_exact" in codes(result.warnings, "caution") and not result.references
    assert literature.PAULY_1980 in fw.assess(TRUTH.data, 28, 2, growth=TRUTH.growth).references


def test_an_equation_for_m_is_chosen_by_name():
    then = fw.assess(TRUTH.data, growth=TRUTH.growth, m="then")
    assert then.m == pytest.approx(4.118 * 0.9**0.73 * 19.5**-0.33)
    aged = fw.assess(TRUTH.data, growth=TRUTH.growth, history=fw.life_history(tmax=4), m="then")
    assert aged.m == pytest.approx(4.899 * 4**-0.916) and aged.settings["m"] == "then age"
    with pytest.raises(fw.InputError, match="jensen"):
        fw.assess(TRUTH.data, m="guess")
    with refused("needs_temperature"):
        fw.assess(TRUTH.data, m="pauly")


def test_resamples_keep_the_gears_curve_and_survive_a_correction():
    net = fw.NormalSelection(10, 3)
    data = fw.simulate(TRUTH.growth, m=1.8, f=0.5, selection=net, follow_catch=True).data
    stock = fw.Stock(data, growth=TRUTH.growth, history=fw.life_history(linf=(19.5, 0.05), lm=12))
    fw.KnownSelectionPanel(stock, middle=10, spread=3).correct()
    result = stock.resample(10)
    assert (result.lc, result.status.spr, result.e) == (net.lc, stock.status.spr, stock.e)
    assert result.interval("lc") == pytest.approx((net.lc, net.lc))


def test_a_stocks_settings_are_the_arguments_that_repeat_it():
    stock = real_stock()
    fw.ElefanPanel(stock, window=5, k_range=(0.5, 1.5)).find_best_fit()
    fw.CatchCurvePanel(stock, lengths=(10.5, 15.5), pooling="percent")
    fw.NaturalMortalityPanel(stock, use="jensen").adopt()
    settings = stock.assessment.settings
    assert (settings["window"], settings["k"], settings["m"]) == (5, (0.5, 1.5), "jensen")
    again = fw.assess(stock.data, **settings)
    assert (again.growth, again.z, again.m) == (stock.growth, stock.z, stock.m)
    stock.z = 4
    assert stock.assessment.settings["z"] == 4


def test_the_stop_on_the_left_arm_goes_with_its_remedy():
    data = fw.drop_classes(TRUTH.data, (0.75, 9.25))
    stock = fw.Stock(data, temperature=28, growth=TRUTH.growth)
    panel = fw.CatchCurvePanel(stock)
    assert "no_left_arm" in codes(stock.warnings) and panel._frame.stops.children
    fw.KnownSelectionPanel(stock, shape="logistic", middle=9.5, spread=0.5).adopt()
    assert "no_left_arm" not in codes(stock.warnings) and not panel._frame.stops.children


def test_linked_modes_leave_the_users_tags_and_their_button_leads_on():
    tags = pd.DataFrame({"l1": [8, 10, 12, 14], "l2": [12.3, 13.1, 14.9, 15.8], "dt": 0.5})
    bench = fw.Workbench(fw.Stock(tags=tags))
    stock, modes = bench.stock, bench.show("Growth", "Modes")
    growth = stock.growth
    modes.set(stage="link")
    for _ in range(2):
        modes._frame.inputs["send"].button.click()
    assert bench._menu.place == ("Growth", "Increments")
    assert stock.growth == growth and stock.tags["l2"].tolist() == tags["l2"].tolist()
    increments = bench.show("Growth", "Increments")
    assert len(increments.result.to_frame()) == len(modes.result.pairs)
    increments.set(source="tags")
    assert len(increments.result.to_frame()) == 4


def test_leave_out_counts_rows_as_the_grid_shows_them():
    panel = fw.LengthAtAgePanel(fw.Stock(growth=TRUTH.growth))
    grid = panel._frame.inputs["lengths_at_age"].grid
    grid.paste(0, 0, "age\tlength\n1\t11\n1.5\t\n2\t16\n2.5\t99\n3\t18\n4\t19\n5\t19.3\n")
    row = next(
        number for number, cells in zip(grid.numbers, grid.rows, strict=True) if "99" in cells
    )
    panel.set(exclude=[int(row)])
    expected = fw.length_at_age([1, 2, 3, 4, 5], [11, 16, 18, 19, 19.3])
    assert panel.result.growth.linf == pytest.approx(expected.growth.linf)


def test_a_prediction_says_when_its_vpa_has_another_m():
    stock = fw.Stock(growth=TRUTH.growth)
    prediction = fw.ThompsonBellPanel(stock)

    def doubts():
        return codes(prediction.completed(stock.sheet).warnings([prediction.key]))

    assert "m_not_the_stocks" not in doubts()
    fw.LengthVPAPanel(stock, m=1.0)
    assert "m_not_the_stocks" in doubts()


def test_reading_a_file_again_keeps_a_curve_set_by_hand_and_the_unit():
    panel = fw.DataPanel()
    stock = panel.stock
    panel.load(TRUTH.data.to_frame().to_csv())
    stock.describe(unit="cm", name="Ours")
    fw.ElefanPanel(stock).set(linf=21, k=0.7)
    stock.m = 1.5
    panel.set(class_width=1)
    assert (stock.data.class_width, stock.data.unit, stock.data.name) == (1, "cm", "Ours")
    assert (stock.growth.linf, stock.growth.k, stock.m) == (21, 0.7, 1.5)


def test_the_samples_as_first_read_keep_a_unit_and_a_name_given_later():
    stock = fw.Stock(TRUTH.data.replace(unit=None), growth=TRUTH.growth)
    panel = fw.PreparePanel(stock, step="percent")
    panel.apply()
    stock.describe(unit="cm", name="Ours")
    panel.start_again()
    assert stock.data == TRUTH.data.replace(name="Ours")
