import re
import shutil
from html import escape

import pytest

import fisat_widgets as fw
from fisat_widgets.data import fishlife
from fisat_widgets.data.classic import FOLDER_VARIABLE
from tests.gestures import typed
from tests.reference import shared_path


def said(widget):
    """All the text that a widget shows."""
    html = getattr(widget, "value", "")
    own = " ".join(re.findall(r"<p [^>]*>(.*?)</p>", str(html)))
    return " ".join(filter(None, [own, *map(said, getattr(widget, "children", ()))])).strip()


def answered(check, *texts):
    for box, text in zip(check._boxes, texts, strict=False):
        box.value = text
    return said(check)


@pytest.mark.parametrize(
    ("answer", "typed", "mark"),
    [
        (1256, "1256", "right"),
        (1256, "1,256", "right"),
        (1256, "1.256", "right"),
        (1256, " 1 256 ", "right"),
        (1256, "1,300", "high"),
        (1256, "12,56", "low"),
        (0.83, "0,83", "right"),
        (0.83, ".834", "right"),
        (0.83, "0.8", "low"),
        (500, "510 t", "right"),
        (500, "511", "high"),
        (4.1, "4.1%", "right"),
        (-0.05, "−0.05", "right"),
        (-0.05, "0.05", "high"),
        (0, "0", "right"),
        (1e-5, "1e-5", "right"),
        (500, "nan", "no_number"),
        (500, "1e999", "no_number"),
        (500, "400 or 500", "no_number"),
    ],
)
def test_a_typed_number_is_marked(answer, typed, mark):
    check = fw.AnswerCheck({"It": answer})
    assert answered(check, typed)
    assert f"data-mark='{mark}'" in check._marks[0].value


def test_the_hint_shows_only_while_a_number_is_wrong_and_stays_text():
    check = fw.AnswerCheck({"Z": 3, "F": 1.8}, hint="F < Z")
    assert said(check) == ""
    assert "F &lt; Z" not in answered(check, "3")
    assert "F &lt; Z" in answered(check, "3", "4")
    assert "F &lt; Z" not in answered(check, "3", "1.8")
    assert "1.8" not in repr(check)


@pytest.mark.parametrize("answers", [500, {}, {"MSY": "many"}, {"MSY": float("nan")}])
def test_answers_must_be_numbers_with_labels(answers):
    with pytest.raises(fw.InputError):
        fw.AnswerCheck(answers)


def test_the_yield_curve_refuses_a_fleet_off_its_ends_and_keeps_its_own():
    curve = fw.YieldCurve(900, 300, boats=400)
    typed(curve._slider, "700")
    assert "Boats" in said(curve)
    assert curve.estimates()[0].value == pytest.approx(400 * (6 - 0.01 * 400))
    typed(curve._slider, "0")
    assert [each.value for each in curve.estimates()] == [0, None, 100]


def test_an_example_waits_for_the_species_table_only_if_it_needs_it(tmp_path, monkeypatch):
    shutil.copytree(shared_path("rda"), tmp_path / "rda", ignore=lambda *_: ["FishBase.rda"])
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path / "rda"))
    assert fw.ClassicExample("goatfish", fw.sample_statistics).shown
    waiting = fw.ClassicExample("goatfish", fw.sample_statistics, species_table=True)
    assert waiting.shown is None and escape(fishlife.CREDIT) in said(waiting)
