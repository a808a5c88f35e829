"""Stocks with work done on them, for the tests of what keeps that work."""

from functools import cache

import numpy as np
import pandas as pd

import fisat_widgets as fw
from fisat_widgets.app.analyses import with_analyses
from fisat_widgets.app.menu import MENUS
from fisat_widgets.chain.recipe import Ref
from fisat_widgets.methods.result import Result
from fisat_widgets.panels.shell.panel import Panel

AWKWARD_NAMES = [
    "<script>alert(1)</script>",
    "=1+1",
    "O'Neil's \"bream\" \\ \n$x$ $\\bad{$ {{ 1 }}",
]


def worked_stock(name="Simulated goatfish"):
    """Growth by hand, chosen points, a given M and a table of the user's."""
    data = fw.example().data.replace(name=name, notes=(f"Read from {name}.",))
    stock = fw.Stock(fw.to_percent(data), growth=fw.Growth(19.5, 0.9, 0.3), temperature=28)
    fw.ElefanPanel(stock, k=0.95).close()
    fw.CatchCurvePanel(stock, lengths=(10.25, 15.25), exclude=(12.25,)).close()
    stock.m = 1.9
    fish = pd.DataFrame({"length (mm)": [90, 120, 150, 180], "weight (g)": [8.1, 19.9, 41, 70]})
    weights = fw.LengthWeightPanel(stock, weighed_fish=fish, regression="geometric")
    weights.adopt()
    weights.close()
    return stock


def informed_stock(history):
    """With all that a user can tell of a stock. The aged and tagged fish are made up."""
    truth, ages = fw.example(), [0.5, 0.8, 1, 1.3, 1.6, 2, 2.5, 3]
    lengths = truth.growth.length(np.array(ages)) + np.tile([0.4, -0.4], 4)
    aged = pd.DataFrame({"age": ages, "length": lengths.round(1)})
    tags = pd.DataFrame(
        {"l1": [8, 10, 12, 14], "l2": [12.3, 13.1, 14.9, 15.8], "dt": [0.5, 0.5, 0.5, 0.5]}
    )
    return fw.Stock(truth.data, history=history, ages=aged, tags=tags, gear="flat")


def panel_classes():
    classes = (getattr(fw, name) for panels in MENUS.values() for name in panels.values())
    return [each for each in classes if issubclass(each, Panel)]


@cache
def stock_with_every_panel():
    """Every quick panel added to the report, as it opens. Tests must not change it."""
    stock = worked_stock()
    for kind in panel_classes():
        panel = kind(stock)
        if not kind.slow:
            panel.set()
        panel.close()
    return stock


def results_in(stock):
    sheet = with_analyses(stock)
    values = {name: sheet.find(Ref(name)) for name in sheet.entries}
    return {name: value for name, value in values.items() if isinstance(value, Result)}


def numbers_of(result):
    return [(each.name, each.value, each.interval) for each in result.estimates()]
