"""What must hold for every panel of the workbench, on good data and on awkward data."""

import re
from contextlib import suppress
from functools import cache

import pytest

import fisat_widgets as fw
from fisat_widgets.app.menu import MENUS
from fisat_widgets.errors import InputError
from fisat_widgets.panels.shell.controls import Choice, Toggle
from fisat_widgets.panels.shell.panel import Panel
from tests import fished
from tests.refusals import faults

NAMES = [name for panels in MENUS.values() for name in panels.values()]
METHOD_PANELS = [name for name in NAMES if issubclass(getattr(fw, name), Panel)]


@cache
def sheets():
    data = fw.example().data
    awkward = data.replace(midlengths=10 * data.midlengths, unit=None, name="<img src=x>")
    single = fw.LengthFrequency(data.midlengths, data.dates[:1], data.counts[:, 0] / 7)
    tiny = fw.LengthFrequency([1, 2, 3], ["2024-01-01", "2024-02-01"], [[0, 0], [1, 0], [0, 0]])
    kinds = {"example": None, "no unit": awkward, "single": single, "tiny": tiny}
    return {name: fw.Stock(each).sheet for name, each in kinds.items()}


@pytest.fixture
def stock():
    fresh = fw.Stock(growth=fw.example().growth)
    fresh.sheet = sheets()["example"]
    return fresh


def html_of(widget):
    own = widget.value if type(widget).__name__ == "HTML" and "<style>" not in widget.value else ""
    return own + "".join(map(html_of, getattr(widget, "children", ())))


def test_every_public_panel_is_in_the_workbench_under_its_own_key():
    assert sorted(NAMES) == [name for name in fw.__all__ if name.endswith("Panel")]
    assert len({getattr(fw, name).key for name in METHOD_PANELS}) == len(METHOD_PANELS)


@pytest.mark.parametrize("name", NAMES)
def test_awkward_data_give_words_and_never_a_fault_or_a_nan(name, stock, caplog):
    panel = getattr(fw, name)(stock)
    assert "fw-error" not in html_of(panel)
    for sheet in sheets().values():
        stock.sheet = sheet
        shown = html_of(panel)
        assert not faults(caplog)
        assert "<img src=x>" not in shown
        assert not re.search(r"\bnan\b", shown, re.IGNORECASE)


@pytest.mark.parametrize("name", METHOD_PANELS)
def test_every_option_works_or_says_why_not(name, stock, caplog):
    panel = getattr(fw, name)(stock)
    for control in panel.controls(stock.sheet):
        values = list(control.options.values())[:6] if isinstance(control, Choice) else []
        for value in [not control.default] if isinstance(control, Toggle) else values:
            stock.sheet = sheets()["example"]
            with suppress(InputError):
                panel.set(**{control.name: value})
            assert not faults(caplog), (control.name, value)


@pytest.mark.parametrize("name", [name for name in METHOD_PANELS if not getattr(fw, name).slow])
def test_the_code_shown_repeats_the_result_and_the_downloads_are_made(name, stock):
    if name in MENUS["Status"].values():
        growth = fw.Growth(fished.LINF, fished.K)
        stock = fw.Stock(fished.samples(0.6, 0.9), growth=growth, history=fished.history())
    panel, variables = getattr(fw, name)(stock), {"data": stock.data}
    exec(panel.code(), variables)
    assert variables[panel.key].summary().equals(panel.result.summary())
    for label, make in panel._frame.download.files.items():
        if not label.endswith(("(PDF)", "dpi)")):
            assert len(make()[1]) > 10, label
