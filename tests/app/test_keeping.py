"""The kernel's half of autosave, with a stand-in for the page, and projects in upload boxes."""

import asyncio
from datetime import UTC, datetime

import ipywidgets
import pytest
from traitlets import Bunch

import fisat_widgets as fw
from fisat_widgets.app.keeping.keeper import Keeper
from fisat_widgets.app.notebooks import FILE_VARIABLE
from fisat_widgets.app.opening import open_workbench
from fisat_widgets.app.project.file import project_bytes
from tests.refusals import refused_on_screen

NOW = datetime.now(UTC)


def stock_of(example="goatfish", k=0.9):
    data = fw.example(example).data
    return fw.Stock(data, growth=fw.Growth(data.edges[-1], k), temperature=28)


class Page:
    def __init__(self, stock):
        self.stock, self.places, self.received = stock, [], []
        self.keeper = Keeper(stock, lambda *place: self.places.append(place))
        self.keeper.send = self._receive

    def _receive(self, reply, buffers=()):
        self.received.append((reply, buffers))
        if "fileOf" in reply:
            (self.file,) = buffers
        if "copy" in reply:
            fresh = iter(buffers)
            self.lines = [next(fresh) if at is None else self.lines[at] for at in reply["lines"]]
            self.latest = reply["copy"], b"".join(self.lines)

    def ask(self, ask, copy=None, *content):
        self.keeper._answer(None, {"ask": ask, "copy": copy or {}, "view": 1}, content)
        return self


@pytest.fixture
def kept():
    page = Page(stock_of()).ask("resume")
    assert not page.received[-1][0]["worthKeeping"]
    page.keeper.place = ("Mortality", "Catch curve")
    page.stock.m = 1.23
    return page.latest


def test_work_is_resumed_in_its_own_copy_and_undo_cannot_lose_it(kept):
    page = Page(stock_of()).ask("resume", *kept)
    page.stock.undo()
    assert (page.stock.m, page.places) == (1.23, [("Mortality", "Catch curve")])
    assert page.latest[0]["id"] == kept[0]["id"]


def test_only_what_changed_travels_to_the_page():
    page = Page(stock_of()).ask("resume")
    page.stock.m = 1.23
    assert page.latest[1] == project_bytes(page.stock)
    assert sum(map(len, page.received[-1][1])) < len(page.latest[1]) / 10


def test_work_on_the_file_as_it_was_does_not_hide_the_file_as_it_is(kept):
    page = Page(stock_of(k=0.8)).ask("resume", *kept)
    assert page.stock.growth.k == 0.8 and page.latest[0]["id"] != kept[0]["id"]


def test_nor_does_it_hide_a_changed_file_that_waits_for_an_answer(tmp_path, monkeypatch):
    file, starts = tmp_path / "lengths.csv", []
    monkeypatch.setenv(FILE_VARIABLE, str(file))
    for count in (5, 6):
        file.write_text(f"length,01/02/2020,03/04/2020\n10,{count},1\n11,2,3\n12,1,1\n")
        keeper = open_workbench()._keeping.keeper
        keeper.send = lambda reply, _: starts.append(reply["copy"]["start"])
        keeper._answer(None, {"ask": "resume", "view": 1}, [])
        assert keeper.unread_file
    assert starts[0] != starts[1]


def test_a_duplicated_tab_and_a_copy_that_is_continued_are_written_elsewhere(kept):
    duplicate = Page(stock_of()).ask("resume", kept[0] | {"id": None}, kept[1])
    continued = Page(stock_of("snapper")).ask("open", *kept)
    assert duplicate.stock.m == continued.stock.m == 1.23
    assert len({kept[0]["id"], duplicate.latest[0]["id"], continued.latest[0]["id"]}) == 3


def test_other_samples_leave_the_copy_of_the_work_before(kept):
    page = Page(stock_of()).ask("resume", *kept)
    page.stock.load(fw.example("snapper").data, growth=fw.Growth(62, 0.3))
    new_id = page.latest[0]["id"]
    page.stock.m = 0.5
    assert kept[0]["id"] != new_id == page.latest[0]["id"]


def test_each_file_that_is_opened_has_a_copy_of_its_own():
    page, ids = Page(stock_of()).ask("resume"), []
    panel = fw.DataPanel(page.stock)
    for name in ("snapper", "goatfish"):
        panel.load(fw.example(name).data.to_frame().to_csv())
        ids.append(page.latest[0]["id"])
    panel.set(class_width=1)
    assert ids[0] != ids[1] == page.latest[0]["id"]


def test_the_browser_keeps_the_file_for_other_hints_and_a_project_never_holds_it():
    page = Page(stock_of()).ask("resume")
    table = fw.example().data.to_frame().to_csv()
    fw.DataPanel(page.stock).load(f"{table}\n\nSampled on the boat Secret\n".encode(), "bay.csv")
    assert page.file.endswith(b"Secret\n") and page.file[:200] not in project_bytes(page.stock)
    again = Page(stock_of()).ask("resume", *page.latest, page.file)
    fw.DataPanel(again.stock).set(class_width=1)
    assert (again.stock.data.class_width, again.latest[0]["id"]) == (1, page.latest[0]["id"])


def test_a_copy_that_cannot_be_opened_is_never_written_over(kept):
    page = Page(stock_of())
    with refused_on_screen(lambda: page.keeper.error, "damaged_project"):
        page.ask("resume", kept[0], kept[1][:300])
    assert page.received[0][0] == {"unopened": kept[0]["digest"]}
    page.stock.m = 2
    assert page.latest[0]["id"] != kept[0]["id"]


def uploads_in(widget):
    if isinstance(widget, ipywidgets.FileUpload):
        yield widget
    for child in getattr(widget, "children", ()):
        yield from uploads_in(child)


def choose(button, content):
    button.value = [Bunch(name="work.csv", type="", size=0, content=content, last_modified=NOW)]


def bench_on_a_table(stock):
    bench = fw.Workbench(stock)
    bench.show("Data", "Length–weight")
    return bench


@pytest.mark.parametrize("owner", [fw.DataPanel, fw.LengthWeightPanel, bench_on_a_table])
def test_every_upload_box_opens_a_project(owner):
    stock, project = stock_of(), project_bytes(stock_of("snapper", k=0.31))
    buttons = list(uploads_in(owner(stock)))
    assert buttons
    for button in buttons:
        choose(button, project[:400])
        assert stock.growth.k == 0.9
        choose(button, project)
        assert stock.growth.k == 0.31
        stock.undo()


def test_a_change_just_after_a_move_to_another_panel_is_announced():
    page = Page(stock_of())
    page.ask("resume")

    async def move_and_change():
        page.keeper.place = ("Mortality", "Catch curve")
        page.stock.m = 1.5

    asyncio.run(move_and_change())
    assert page.received[-1][0] == {"saving": True}
