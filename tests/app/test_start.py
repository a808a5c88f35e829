from html import escape

import pytest

import fisat_widgets as fw
from fisat_widgets.app.menu import MENUS, REMEDY_PLACES, START
from fisat_widgets.app.start.guide import PAGES
from fisat_widgets.methods.life_history.lookup import updated_history
from fisat_widgets.warning import REMEDIES
from tests.gestures import chosen, typed
from tests.refusals import refused_on_screen, told

EITHER_WAY = "length,05/01/2020,06/02/2020\n10,4,1\n11,9,5\n12,6,8\n13,2,7\n14,1,2\n"


def own_table():
    """The simulated goatfish's first six months, with no unit."""
    frame = fw.example().data.to_frame().iloc[:, :6].rename_axis("length")
    return frame.to_csv(date_format="%Y-%m-%d").encode()


@pytest.fixture
def bench():
    return fw.Workbench()


@pytest.fixture
def guide(bench):
    bench._invitation.button.click()
    guide = bench.show(START)
    guide.data_panel.load(own_table(), "bay.csv")
    return guide


def test_an_example_opens_on_growth_and_own_samples_on_their_first_open_question(bench):
    assert bench._menu.place == ("Growth", "ELEFAN")
    assert bench._invitation.children[0].value
    own = fw.Workbench(fw.Stock(fw.read_length_frequency(own_table(), unit="cm")))
    assert own._menu.place == (START, START)
    assert own.show(START).page.name == "Species"
    assert own._invitation.children[0].value == ""


def test_each_answer_reaches_the_stock_and_leads_on_to_the_status(bench, guide):
    assert guide.page.name == "Unit"
    guide.page.buttons["Millimetres"].click()
    assert (guide.page.name, guide.next.description) == ("Species", "Skip")
    chosen(guide.page.length_type, "fork length")
    guide.next.click()
    guide.page.buttons["Trawl or seine"].click()
    for page in ("Landings", "Catch rates"):
        assert (guide.page.name, guide.next.description) == (page, "Skip")
        guide.next.click()
    typed(guide.page.temperature, "27")
    data = bench.stock.data
    assert (data.name, data.unit, data.length_type) == ("bay", "mm", "fork")
    assert (bench.stock.gear, bench.stock.temperature) == ("flat", 27)
    guide.finish.click()
    assert bench._menu.place == ("Status", "Verdict")


def test_the_guide_follows_undo_and_refuses_bad_input(bench, guide):
    unanswered = guide._tabs["Unit"].description
    guide.page.buttons["Centimetres"].click()
    assert guide._tabs["Unit"].description.endswith("cm")
    bench.stock.undo()
    assert guide._tabs["Unit"].description == unanswered
    guide.ask("What else")
    with refused_on_screen(lambda: guide.page.message.value, "not_a_number", "warm"):
        typed(guide.page.temperature, "warm")
    assert bench.stock.temperature is None
    bench.stock.undo()
    assert guide.page.name == "Samples"


def test_a_wrong_unit_is_pointed_out_as_soon_as_the_size_of_the_species_is_known(guide):
    guide.page.buttons["Metres"].click()
    guide.stock.history = fw.life_history(linf=20)
    doubt = told(
        updated_history(guide.stock.history, data=guide.stock.data).warnings,
        "history_unlike_samples",
    )
    assert doubt and escape(doubt) in guide.doubts.value
    guide.ask("Unit")
    guide.page.buttons["Centimetres"].click()
    assert guide.doubts.value == ""


def test_the_guide_waits_for_the_readers_question(guide):
    guide.data_panel.load(EITHER_WAY)
    assert guide.page.name == "Samples"
    guide.data_panel.set(date_order="dmy")
    assert guide.page.name == "Unit"
    assert str(guide.stock.data.dates[0].date()) == "2020-01-05"


def test_every_remedy_has_a_place():
    places = {(step, label) for step, panels in MENUS.items() for label in panels}
    assert REMEDY_PLACES.keys() == REMEDIES.keys()
    assert set(REMEDY_PLACES.values()) <= places | {(START, name) for name in PAGES}


def test_remedies_lead_back_one_by_one_until_the_menu_is_used(bench):
    bench.show("Mortality", "By year")
    bench.stock.on_remedy("prepare")
    bench.stock.on_remedy("gear")
    assert bench._stage.children[-1].page.name == "Gear"
    bench._back.click()
    assert bench._back.description.endswith("By year")
    bench._back.click()
    assert bench._menu.place == ("Mortality", "By year")
    bench.stock.on_remedy("prepare")
    bench.show("Growth")
    assert "fw-hidden" in bench._back._dom_classes


def test_each_step_unfolds_all_of_its_panels(bench):
    def on_view(row):
        return [
            each for each, shown in row.buttons.items() if "fw-hidden" not in shown._dom_classes
        ]

    for step, panels in MENUS.items():
        bench._menu.show(step, next(iter(panels)))
        row = bench._menu.methods[step]
        assert on_view(row)
        row.more.click()
        assert on_view(row) == list(panels)
