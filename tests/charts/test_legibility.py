from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure as MatplotlibFigure
from matplotlib.path import Path

import fisat_widgets as fw
from fisat_widgets.charts.files import draw, plot
from fisat_widgets.charts.live import LiveChart
from fisat_widgets.charts.views import describe

LABELLED = ["YieldPanel", "AuximetricPanel", "FleetsPanel", "ProductionPanel", "CompareZPanel"]


def crossed_labels(figure):
    """Measured on matplotlib's own drawing, with the real widths of the letters."""
    drawn = draw(figure)
    FigureCanvasAgg(drawn).draw()
    lines = [
        line.get_transform().transform(line.get_xydata())
        for axes in drawn.axes
        for line in axes.lines
    ]
    paths = [Path(pair) for line in lines for pair in pairwise(line) if np.isfinite(pair).all()]
    texts = [text for axes in drawn.axes for text in axes.texts if text.get_text()]
    return len(texts), [
        text.get_text()
        for text in texts
        if any(path.intersects_bbox(text.get_window_extent(), filled=False) for path in paths)
    ]


@pytest.mark.parametrize("name", LABELLED)
def test_no_line_crosses_a_label(name):
    stock = fw.Stock(fw.example().data, temperature=28, growth=fw.example().growth)
    found = [crossed_labels(chart._figure) for chart in getattr(fw, name)(stock)._frame.charts]
    assert sum(count for count, _ in found)
    assert [text for _, crossed in found for text in crossed] == []


def long_series():
    """Monthly from 2001 to 2012, but for a gap from 2003 to 2006 and two months of 2012."""
    data = fw.example().data
    dates = pd.date_range("2001-01-01", "2012-10-01", freq="MS")
    dates = dates[(dates.year < 2003) | (dates.year > 2006)]
    return fw.LengthFrequency(data.midlengths, dates, data.counts[:, dates.month - 1], unit="cm")


def test_curves_over_many_years_are_shown_in_a_window_that_the_saved_figure_keeps():
    data, chart = long_series(), LiveChart(print)
    figure = describe(fw.elefan_score(data, fw.example().growth))
    chart.show(figure)
    assert chart.years.options == ("All years", "2001–2002", "2007–2008", "2009–2010", "2011–2012")
    assert chart.years.value == "2009–2010"
    chart.years.value = "2001–2002"
    assert chart.plot.scale_x.min == pytest.approx(2001, abs=0.1)
    assert draw(figure).axes[0].get_xlim() == pytest.approx((2001, 2003), abs=0.1)
    chart.show(describe(fw.elefan_score(data, fw.Growth(21, 0.7))))
    assert chart.years.value == "2001–2002"


def test_samples_alone_and_short_series_are_shown_whole():
    assert np.ptp(long_series().plot().axes[0].get_xlim()) > 11
    assert describe(fw.elefan_score(fw.example().data, fw.example().growth)).windows is None


def test_a_result_is_drawn_into_the_axes_given():
    page = MatplotlibFigure()
    left, right = page.subplots(1, 2)
    assert plot(fw.catch_curve(fw.example().data, fw.example().growth), ax=right) is page
    assert right.lines and right.get_legend() and not left.has_data()
    with pytest.raises(fw.InputError, match="ax"):
        plot(fw.example().data, ax=page)


def write_font(path, family, letters):
    builder = FontBuilder(1000)
    builder.setupGlyphOrder([".notdef", "letter"])
    builder.setupCharacterMap(dict.fromkeys(map(ord, letters), "letter"))
    builder.setupGlyf({name: TTGlyphPen(None).glyph() for name in (".notdef", "letter")})
    builder.setupHorizontalMetrics({".notdef": (600, 0), "letter": (600, 0)})
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": family, "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(path)
    return str(path)


@pytest.mark.filterwarnings("error:Glyph")
def test_thai_and_chinese_names_get_the_fonts_that_have_them(monkeypatch, tmp_path):
    manager = font_manager.fontManager
    monkeypatch.setattr(manager, "ttflist", list(manager.ttflist))
    manager.addfont(write_font(tmp_path / "thai.ttf", "Leelawadee UI", "ปลาทู"))
    manager.addfont(write_font(tmp_path / "han.ttf", "Microsoft YaHei", "带鱼"))
    FigureCanvasAgg(fw.example().data.replace(name="ปลาทู 带鱼 L∞ φ′ Đà Nẵng").plot()).draw()
