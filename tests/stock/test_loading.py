"""What stays when the samples are read again, prepared or replaced, and when a table changes."""

import numpy as np
import pandas as pd
import pytest

import fisat_widgets as fw
from fisat_widgets.app.project.file import project_bytes
from tests.app.agreement import numbers_of
from tests.refusals import codes, refused

GROWTH = fw.Growth(55, 0.3, 0.3)
GEAR = fw.LogisticSelection(20, 23)
DATA = fw.simulate(GROWTH, m=0.5, f=0.4, selection=GEAR, class_width=1, name="Ours").data
OTHER = DATA.replace(counts=2 * DATA.counts)
HISTORY = fw.life_history(linf=(55, 0.15), lm=30)
_AGES = np.tile([1, 2, 3, 4, 6, 9], 5)
AGED = pd.DataFrame({"age": _AGES, "length": GROWTH.length(_AGES) + np.repeat(range(-2, 3), 6)})
MATURITY = pd.DataFrame(
    {"length": [20, 25, 30, 35, 40], "mature": [1, 5, 10, 15, 19], "examined": 20}
)


def stock_of(data=DATA, **known):
    return fw.Stock(data, **{"history": HISTORY, "gear": "flat"} | known)


def prepare(stock, step, **settings):
    fw.PreparePanel(stock, step=step, **settings).apply()


def type_a_trawl(stock):
    panel = fw.KnownSelectionPanel(stock)
    panel.set(shape="logistic", middle=24, spread=4, source="A study")
    panel.adopt()
    return panel


def listed(data, **columns):
    frame = data.to_frame().stack().rename("count").reset_index()
    frame.columns = ["length (cm)", "date", "count"]
    return frame.assign(**columns)


def opened(*frames):
    panel = fw.DataPanel()
    panel.load(pd.concat(frames).to_csv(index=False).encode(), "survey.csv")
    return panel, panel.stock


@pytest.mark.parametrize("column", ["species", "site", "sex"])
def test_another_species_or_place_in_the_file_is_another_stock(column):
    panel, stock = opened(listed(DATA, **{column: "F"}), listed(OTHER, **{column: "M"}))
    panel.set(where={column: "F"}, name="First")
    stock.history, stock.ages, stock.m = HISTORY, AGED, 0.6
    first = stock.sheet.work
    panel.set(where={column: "M"})
    assert (stock.history, stock.ages, stock.m) == (None, None, None)
    assert stock.sheet.work is not first and stock.data.name != "First"


def test_to_mark_another_table_on_the_sheet_starts_another_stock():
    table = "length,2020-01-15,2020-06-15\n10,5,1\n12,9,4\n14,4,8\n16,1,3\n"
    panel = fw.DataPanel()
    panel.load(f"{table}\n\n{table.replace(',9,', ',7,')}".encode(), "two.csv")
    panel.set(cells={"counts": "B2:C5", "lengths": "A2:A5", "dates": "B1:C1"})
    panel.stock.m = 0.6
    panel.set(cells={"counts": "B2:C4", "lengths": "A2:A4", "dates": "B1:C1"})
    assert panel.stock.m == 0.6
    panel.set(cells={"counts": "B9:C12", "lengths": "A9:A12", "dates": "B8:C8"})
    assert panel.stock.m is None and not panel.error


def test_to_read_the_same_samples_again_changes_nothing():
    panel, stock = opened(listed(DATA))
    stock.temperature = 20
    fw.ElefanPanel(stock, seasonal=True).find_best_fit()
    fw.CatchCurvePanel(stock, lengths=(27.5, 40.5))
    fw.LengthVPAPanel(stock, annual_tonnes=120)
    type_a_trawl(stock)
    before, settings, told = numbers_of(stock), dict(stock.plan.settings), stock.warnings
    panel.set(date_order="ymd", decimal=".", count_column="count")
    assert numbers_of(stock) == before and codes(stock.warnings) == codes(told)
    assert stock.plan.settings | {"reading": None} == settings | {"reading": None}


def test_wider_classes_drop_only_what_was_chosen_among_the_old_ones():
    stock = stock_of(growth=GROWTH)
    fw.CatchCurvePanel(stock, lengths=(27.5, 40.5), pooling="percent")
    vpa = fw.LengthVPAPanel(stock, annual_tonnes=120)
    type_a_trawl(stock)
    prepare(stock, "regroup", class_width=2)
    assert stock.selection == fw.LogisticSelection(24, 26)
    assert vpa.settings["annual_tonnes"] == 120
    assert stock.z == fw.auto_catch_curve(stock.data, GROWTH, gear="flat", pooling="percent").z


def test_an_estimate_follows_its_panels_proposals_for_the_prepared_samples():
    stock = stock_of(growth=GROWTH)
    panel = fw.MeanSizePanel(stock)
    panel.adopt()
    prepare(stock, "regroup", class_width=3)
    assert stock.z == panel.result.z


def test_the_tables_of_one_real_stock_do_not_pass_to_the_next():
    stock = fw.Stock()
    fw.MaturityPanel(stock, maturity_records=MATURITY)
    stock.load(DATA)
    assert "maturity_records" in stock.sheet.observed
    stock.load(DATA.replace(name="Theirs"))
    assert set(stock.sheet.observed) == {"data"} and not stock.plan.settings


def test_another_sheet_does_not_take_the_name_or_the_unit_of_the_last(tmp_path):
    with pd.ExcelWriter(tmp_path / "two.xlsx") as book:
        listed(DATA).rename(columns={"length (cm)": "length"}).to_excel(
            book, sheet_name="A", index=False
        )
        listed(OTHER).rename(columns={"length (cm)": "length (mm)"}).to_excel(
            book, sheet_name="B", index=False
        )
    panel = fw.DataPanel()
    panel.load(tmp_path / "two.xlsx")
    panel.set(sheet="A")
    panel.set(unit="cm", name="First")
    panel.set(sheet="B")
    assert panel.stock.data.unit == "mm" and panel.stock.data.name != "First"


def test_a_name_given_to_prepared_samples_outlasts_the_next_reading():
    panel, stock = opened(listed(DATA))
    prepare(stock, "drop_samples")
    panel.set(name="Ours", length_type="fork")
    fw.PreparePanel(stock).start_again()
    panel.set(labels="mid")
    assert (stock.data.name, stock.data.length_type) == ("Ours", "fork")


def test_aged_fish_are_stopped_while_the_samples_are_in_another_type_of_length():
    stock = stock_of(DATA.replace(length_type="total"), ages=AGED)
    before = numbers_of(stock)
    prepare(stock, "length_type", length_type="fork", slope=0.92)
    assert stock.z is None and stock.warnings[0].code == "table_of_other_type"
    stock.ages = AGED.assign(length=0.92 * AGED["length"])
    assert stock.growth.linf == pytest.approx(0.92 * before["linf"], rel=0.01)
    assert stock.sheet.get("known").lm == pytest.approx(0.92 * 30, rel=0.03)
    stock.undo()
    fw.PreparePanel(stock).start_again()
    assert numbers_of(stock) == pytest.approx(before)


def test_local_lengths_of_no_known_type_are_in_doubt_after_a_conversion():
    stock = stock_of()
    prepare(stock, "length_type", length_type="fork", slope=0.92)
    assert "length_types_differ" in codes(stock.warnings)
    stock.history = fw.life_history(linf=(50.6, 0.15), lm=27.6, length_type="fork")
    assert "length_types_differ" not in codes(stock.warnings)


def test_another_gear_curve_needs_another_correction():
    mended, at_once = stock_of(growth=GROWTH), stock_of(growth=GROWTH)
    panel = fw.KnownSelectionPanel(mended, middle=28, spread=9)
    panel.correct()
    panel.set(middle=35)
    with refused("corrected_by_other_curve"):
        panel.adopt()
    panel.correct()
    fw.KnownSelectionPanel(at_once, middle=35, spread=9).correct()
    assert numbers_of(mended) == numbers_of(at_once) and mended.data == at_once.data


def test_a_correction_by_an_ogive_does_not_lift_the_stop_for_a_dome():
    stock = stock_of(growth=GROWTH)
    prepare(stock, "correct")
    stock.gear = "dome"
    assert stock.z is None and stock.warnings[0].code == "dome_gear"


@pytest.mark.parametrize(("deleted", "expected"), [([], (3, 20)), ([9], (3, 19)), ([2], (19,))])
def test_the_unit_and_the_rows_left_out_outlast_an_edit_of_their_table(deleted, expected):
    weighed = pd.DataFrame({"length": 10 * AGED["length"], "weight": 0.01 * AGED["length"] ** 3})
    ages, weights = fw.LengthAtAgePanel(stock_of()), fw.LengthWeightPanel(stock_of())
    for panel, name, table in ((ages, "lengths_at_age", AGED), (weights, "weighed_fish", weighed)):
        panel.set(**{name: table}, exclude=[3, 20])
        edited = table.drop(deleted)
        if not deleted:
            edited.loc[9, "length"] += 0.1
        if panel is weights:
            panel.set(length_unit="mm")
        panel.set(**{name: edited})
        assert panel.settings["exclude"] == expected
    assert weights.settings["length_unit"] == "mm"
    ages.set(lengths_at_age=AGED[::-1])
    assert ages.settings["exclude"] == ()


def test_growth_from_linked_modes_says_when_the_samples_have_changed():
    stock = fw.Stock()
    fw.ModalProgressionPanel(stock, stage="link").send()
    panel = fw.IncrementsPanel(stock)
    panel.adopt()
    prepare(stock, "drop_samples")
    assert "samples_changed" in codes(stock.warnings)
    panel.adopt()
    assert "samples_changed" in codes(stock.warnings)


def test_a_step_after_a_correction_reaches_the_status():
    dropped = {"sample": "2024-01-15", "last_sample": "2024-08-15"}
    late, early = stock_of(growth=GROWTH), stock_of(growth=GROWTH)
    type_a_trawl(late).correct()
    prepare(late, "drop_samples", **dropped)
    prepare(early, "drop_samples", **dropped)
    type_a_trawl(early).correct()
    assert numbers_of(late) == pytest.approx(numbers_of(early))
    assert "samples_changed" not in codes(late.warnings)
    with refused("after_correction"):
        prepare(late, "unit", unit="mm")


def test_going_back_to_the_first_samples_keeps_the_users_own_gear_curve():
    own, usual = stock_of(growth=GROWTH), stock_of(growth=GROWTH)
    before = numbers_of(usual)
    type_a_trawl(own).correct()
    prepare(usual, "correct")
    for stock in (own, usual):
        fw.PreparePanel(stock).start_again()
    assert own.selection == fw.LogisticSelection(24, 26)
    assert numbers_of(usual) == before and usual.plan.selection is None


def test_a_gear_curve_gives_one_verdict_in_whichever_order_it_was_typed():
    at_once, by_steps, trawl = (stock_of(growth=GROWTH) for _ in range(3))
    bell = fw.KnownSelectionPanel(at_once, middle=24, spread=4)
    bell.adopt()
    type_a_trawl(by_steps).set(shape="bell")
    assert numbers_of(at_once) == numbers_of(by_steps) and by_steps.gear == "dome"
    bell.set(shape="logistic")
    type_a_trawl(trawl)
    assert numbers_of(at_once) == numbers_of(trawl) and at_once.gear == "flat"
    by_steps.gear = "flat"
    assert numbers_of(by_steps) == numbers_of(stock_of(growth=GROWTH))


def test_reset_leaves_a_typed_gear_curve_in_use():
    stock = stock_of(growth=GROWTH)
    panel = type_a_trawl(stock)
    panel.reset()
    assert stock.selection == fw.LogisticSelection(24, 26) and panel.settings["shape"] == "bell"


def test_an_own_m_is_the_same_wherever_it_is_typed():
    stock, given = stock_of(), fw.assess(DATA, history=HISTORY, gear="flat", m=0.8)
    fw.NaturalMortalityPanel(stock, own=0.8).adopt()
    assert numbers_of(stock) == numbers_of(given)
    assert stock.assessment.interval("m") == given.interval("m")
    assert codes(stock.warnings) == codes(given.warnings)
    prepare(stock, "unit", unit="mm")
    assert stock.m == 0.8


def test_the_status_says_that_it_does_not_use_an_equations_m():
    assert "status_has_own_m" in codes(fw.assess(DATA, history=HISTORY, m="jensen").warnings)


def test_the_unit_chosen_for_aged_fish_reaches_the_stock():
    stock, inches = stock_of(), AGED.assign(length=AGED["length"] / 2.54)
    panel = fw.LengthAtAgePanel(stock, lengths_at_age=inches)
    panel.set(unit="mm")
    panel.set(unit="in")
    assert stock.growth.k == pytest.approx(stock_of(ages=AGED).growth.k)
    assert panel.result.unit == panel.settings["unit"] == "in"


def test_the_unit_chosen_for_tags_reaches_the_stock():
    tags = pd.DataFrame({"l1": GROWTH.length(_AGES), "l2": GROWTH.length(_AGES + 1), "dt": 1.0})
    stock = stock_of()
    fw.IncrementsPanel(stock, tags=tags * [10, 10, 1]).set(unit="mm")
    assert stock.growth.k == pytest.approx(stock_of(tags=tags).growth.k)


def test_aged_fish_with_no_unit_keep_their_size_when_the_samples_are_converted():
    stock = stock_of(ages=AGED)
    prepare(stock, "unit", unit="mm")
    assert stock.growth.linf == pytest.approx(10 * GROWTH.linf, rel=0.05)


def test_a_fish_that_is_left_out_is_left_out_of_the_stock():
    slipped = AGED.copy()
    slipped.loc[5, "age"] = 400
    stock, clean = stock_of(), stock_of(ages=AGED.drop(5))
    panel = fw.LengthAtAgePanel(stock, lengths_at_age=slipped, exclude=[6])
    panel.set(size="weight")
    again = fw.open_project(project_bytes(stock))
    assert numbers_of(stock) == numbers_of(again) == numbers_of(clean)
    assert "rows_left_out" in codes(stock.warnings) and len(stock.ages) == len(AGED) - 1
    panel.set(size="length")
    panel.reset()
    assert "ages_not_in_years" in codes(stock.warnings)


def test_an_estimate_says_when_its_table_has_changed_until_it_is_used_anew():
    stock = stock_of()
    for panel, name, table in (
        (fw.LengthAtAgePanel(stock), "lengths_at_age", AGED),
        (fw.MaturityPanel(stock), "maturity_records", MATURITY),
    ):
        panel.set(**{name: table})
        panel.adopt()
        assert "table_changed" not in codes(stock.warnings)
        panel.set(**{name: table.assign(length=0.9 * table["length"])})
        assert "table_changed" in codes(stock.warnings)
        assert panel.can_adopt(panel.completed(stock.sheet), *panel.offers)
        panel.adopt()
    assert "table_changed" not in codes(stock.warnings)


def test_a_curve_that_was_fitted_here_cannot_be_cited():
    with refused("fit_cited"):
        fw.ElefanPanel(stock_of()).set(source="A study")
