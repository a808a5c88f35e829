from io import BytesIO

import numpy as np
import pytest
from PIL import Image

import fisat_widgets as fw
from fisat_widgets.charts.figure import Axis, Figure, HeatMap, Lines, Points
from fisat_widgets.charts.files import to_bytes
from fisat_widgets.charts.live import LiveChart, picked
from fisat_widgets.charts.views import describe

X, LOG_Y = Axis("x", 0, 10), Axis("y", 1, 100, log=True)


def test_a_missing_point_is_not_drawn_and_the_others_keep_their_keys():
    figure = Figure(X, LOG_Y, [Points([1, np.nan, 5], [1, 1, 10], pick="p", keys=["a", "b", "c"])])
    chart = LiveChart(print)
    chart.show(figure)
    assert chart.plot.marks[0].x.tolist() == [1, 5]
    assert picked(figure, at=[105, 96], size=[200, 200]) == ("p", "c")
    assert picked(figure, at=[150, 20], size=[200, 200]) is None


def test_a_click_on_a_heat_map_gives_the_nearest_cell():
    figure = Figure(X, LOG_Y, [HeatMap([0, 5, 10], [1, 10, 100], z=np.eye(3), pick="cell")])
    assert picked(figure, at=[190, 110], size=[200, 200]) == ("cell", (10, 10))


def test_redrawing_reuses_the_marks():
    chart = LiveChart(print)
    chart.show(Figure(X, X, [Lines([0, 1], [0, 1])]))
    mark = chart.plot.marks[0]
    chart.show(Figure(X, X, [Lines([0, 1], [2, 3])]))
    assert chart.plot.marks == [mark]
    assert mark.y.tolist() == [2, 3]


def test_files_are_fit_for_a_journal_and_names_stay_text():
    data = fw.example().data.replace(name=r"<b>$\nosuch$")
    figure = describe(fw.catch_curve(data, fw.Growth(19.5, 0.9)))
    image = Image.open(BytesIO(to_bytes(figure, "png")))
    assert image.info["dpi"] == pytest.approx((300, 300), abs=0.1)
    assert image.width > 2000
    assert to_bytes(figure, "pdf").startswith(b"%PDF")
    assert b"<svg" in to_bytes(figure, "svg")
    chart = LiveChart(print)
    chart.show(figure)
    assert "&lt;b&gt;" in chart.children[0].value
