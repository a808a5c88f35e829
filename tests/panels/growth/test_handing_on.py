"""What goes with a growth estimate into the stock, and what must not stay there."""

import fisat_widgets as fw
from fisat_widgets.stock.choosing import LINKED_MODES
from tests.refusals import told


def test_an_adopted_linf_brings_its_doubts_and_keeps_them_when_k_is_borrowed():
    stock = fw.Stock(fw.example().data.replace(plus_group=True), growth=fw.Growth(19.5, 0.9))
    fw.PowellWetherallPanel(stock).adopt_linf()
    doubt = told(stock.sheet.entries["growth"].warnings, "plus_group")
    assert doubt
    fw.AuximetricPanel(stock, phi_prime=2.5).adopt_k()
    assert doubt in told(stock.sheet.entries["growth"].warnings, "linf_from_doubtful_curve")


def test_another_view_of_elefan_leaves_the_stocks_anchor_alone():
    given = fw.Growth(19.5, 0.9, anchor=0.8)
    stock = fw.Stock(growth=given)
    fw.ElefanPanel(stock).set(view="Counts")
    assert stock.growth == given


def test_linked_modes_go_with_their_samples_even_after_saving(tmp_path):
    stock = fw.Stock(growth=fw.Growth(19.5, 0.9))
    fw.ModalProgressionPanel(stock, method="bhattacharya").send()
    opened = fw.open_project(fw.save_project(stock, tmp_path / "modes.json"))
    assert fw.IncrementsPanel(opened).settings["source"] == LINKED_MODES
    opened.load(stock.data.replace(name="Other"), growth=stock.growth)
    assert LINKED_MODES not in opened.sheet.observed
    assert fw.IncrementsPanel(opened).settings["source"] == "tags"
