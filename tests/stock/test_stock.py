import pandas as pd
import pytest

import fisat_widgets as fw
from fisat_widgets.chain.definition import GIVEN, PLACEHOLDER
from fisat_widgets.chain.recipe import Call, Entry, Ref
from fisat_widgets.chain.sheet import NotRunError
from fisat_widgets.stock.choosing import APART, adopted
from tests.app.worked import panel_classes
from tests.refusals import codes


@pytest.fixture
def stock():
    return fw.Stock(fw.example().data, temperature=28, growth=fw.Growth(19.5, 0.9))


def test_z_is_proportional_to_k_and_the_rest_follows_by_paulys_exponent(stock):
    z, m = stock.z, stock.m
    stock.growth = stock.growth.replace(k=1.8)
    assert (stock.z, stock.m) == pytest.approx((2 * z, 2**0.6543 * m))
    assert (stock.f, stock.e) == pytest.approx((stock.z - stock.m, 1 - stock.m / stock.z))


def test_millimetres_give_the_same_rates_as_centimetres():
    data = fw.example().data
    cm, mm = (
        fw.Stock(each, temperature=28)
        for each in (data, data.replace(midlengths=10 * data.midlengths, unit="mm"))
    )
    assert (mm.growth.k, mm.z, mm.m, mm.e, mm.lc) == pytest.approx(
        (cm.growth.k, cm.z, cm.m, cm.e, 10 * cm.lc)
    )


def test_changes_are_undone_and_redone_and_observers_hear_of_each(stock):
    heard, first = [], stock.m
    stock.observe(lambda _: heard.append(stock.m), "sheet")
    stock.m = 1.0
    assert stock.assessment.origins["m"] == GIVEN
    stock.undo()
    stock.undo()
    stock.redo()
    assert heard == [1.0, first, 1.0]


def test_an_estimate_that_cannot_be_had_is_none_with_a_reason(stock):
    stock.m = 9.0
    assert stock.e is None
    assert stock.why_missing("e").code == "m_above_z"


def test_other_data_inherit_only_the_tables_that_need_no_samples(stock):
    waters = pd.DataFrame({"mean": [10.0, 12, 14, 17], "sd": [1.0, 1.3, 1.4, 1.9]})
    stock.ages = pd.DataFrame({"age": [1, 2, 3], "length": [11.5, 16.3, 18.2]})
    fw.AnalogyPanel(stock, waters=waters)
    stock.z = 5.0
    fw.CatchCurvePanel(stock, lengths=(10, 15))
    stock.load(fw.example("snapper").data)
    assert (stock.temperature, stock.history, stock.ages) == (None, None, None)
    assert stock.growth.linf > 45 and stock.z < 3 and stock.m is None
    assert set(stock.sheet.settings) == {"analogy"}
    assert stock.sheet.get("waters")["sd"].tolist() == waters["sd"].tolist()
    stock.undo()
    assert (stock.z, len(stock.ages)) == (5.0, 3)


def test_the_analyses_that_outlast_the_samples_are_those_that_need_none(stock):
    apart = {}
    for kind in panel_classes():
        sheet = kind.declared(stock).completed(stock.sheet)
        needed = sheet.needs([kind.key])
        tables = {name for name in needed if isinstance(sheet.entries[name].recipe, pd.DataFrame)}
        if tables and not {"data", "growth"} & set(needed):
            apart[kind.key] = tables
    # A gear's curve asks the samples only for their unit, and to be drawn over them.
    gears = {"known_selection", "codend_selection", "gillnet_selection"}
    assert apart.keys() == APART.keys() - gears
    assert all(tables <= set(APART[key]) for key, tables in apart.items())


def test_no_two_panels_show_other_things_under_one_name(stock):
    shown = {}
    for kind in panel_classes():
        panel = kind.declared(stock)
        beneath = panel.beneath(stock.sheet).entries
        for name, entry in panel.completed(stock.sheet).entries.items():
            if name not in beneath and not isinstance(entry.recipe, pd.DataFrame):
                assert shown.setdefault(name, kind) is kind, name


def test_data_without_peaks_get_a_curve_that_is_called_a_placeholder():
    stock = fw.Stock(fw.LengthFrequency([1, 2], ["2024-01-01"], [5, 0]))
    assert stock.warnings[0].code == "no_growth"
    assert stock.assessment.origins["growth"] == PLACEHOLDER


def test_a_slow_result_counts_only_while_its_arguments_stand(stock):
    search = Call(fw.elefan, data=Ref("data"), linf=Ref("growth", "linf"))
    sheet = stock.sheet.showing({"fit": Entry(search, slow=True)})
    sheet.remember("fit", search, "the result")
    assert sheet.showing({"growth": Entry(fw.Growth(19.5, 2))}).get("fit") == "the result"
    with pytest.raises(NotRunError):
        sheet.showing({"growth": Entry(fw.Growth(21, 0.9))}).get("fit")


def test_an_estimate_that_rests_on_itself_is_copied_instead_of_followed(stock):
    sheet = adopted(stock.sheet, "m", Ref("exploitation", "f"))
    assert sheet.get("m") == pytest.approx(stock.f)


def test_adopting_a_gill_net_warns_everything_that_rests_on_selection(stock):
    fw.GillnetPanel(stock).adopt()
    assert "knife_edge_for_dome" in codes(stock.sheet.warnings(["relative_yield"]))
    assert (stock.gear, stock.z, stock.warnings[0].code) == ("dome", None, "dome_gear")
