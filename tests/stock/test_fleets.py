"""Fleets, landings and catch rates give one status by every way in. They are simulated."""

import json
from functools import cache

import nbformat
import numpy as np
import pandas as pd
import pytest

import fisat_widgets as fw
from fisat_widgets.app.cli import main
from fisat_widgets.app.project.file import project_bytes
from fisat_widgets.warning import has_code
from tests import fished
from tests.fished import history
from tests.refusals import refused

GEAR = {"small": "dome", "large": "flat"}
LOCAL = ["--local-linf", "50+-5%", "--m-over-k", "1.5+-20%", "--lm", "27+-7%"]


@cache
def fishery():
    fleets, catches, _ = fished.two_fleets((0.3, 12), (0.4, 32))
    index = pd.DataFrame({"year": [2020, 2021, 2022], "series": "large", "index": [3, 2.5, 2.0]})
    return fleets, {"catches": catches, "index": index}


@cache
def expected():
    fleets, records = fishery()
    return fw.stock_status(fleets, history(), GEAR, **records)


def lengths_table():
    rows = [
        (day.year, name, length, count)
        for name, data in fishery()[0].items()
        for day, counts in zip(data.dates, data.counts.T, strict=True)
        for length, count in zip(data.midlengths, counts, strict=True)
    ]
    return pd.DataFrame(rows, columns=["year", "gear", "midlength (cm)", "count"])


@pytest.fixture
def stock():
    fleets, records = fishery()
    return fw.Stock(fleets, history=history(), gear=GEAR, **records)


def is_expected(status):
    return status.interval() == pytest.approx(expected().interval(), abs=1e-4)


def test_assess_and_a_stock_give_the_status_of_the_function(stock):
    fleets, records = fishery()
    found = fw.assess(fleets, history=history(), gear={"Small": "dome", "large": "flat"}, **records)
    assert is_expected(found.status) and is_expected(stock.status)
    assert found.trend.p_rise == stock.trend.p_rise == found.to_dict()["p_rise"]
    assert found.data.counts.sum() == sum(each.counts.sum() for each in fleets.values())
    stock.growth = fw.Growth(fished.LINF, fished.K)
    assert has_code(stock.warnings, "fleets_added")


def test_a_project_keeps_them_and_its_notebook_repeats_the_status(stock, tmp_path):
    assert stock.status
    opened = fw.open_project(project_bytes(stock))
    assert opened.sheet.is_ready("status") and is_expected(opened.status)
    assert opened.fleets == stock.fleets and opened.catches.equals(stock.catches)
    assert (
        fw.status_options(opened.status).effort_needed
        == fw.status_options(expected()).effort_needed
    )
    notebook, names = nbformat.read(fw.write_notebook(stock, tmp_path / "a.ipynb"), 4), {}
    code = (cell.source for cell in notebook.cells if cell.cell_type == "code")
    exec("\n".join(code).replace("display(", "str("), names)
    assert is_expected(names["status"])


def test_the_panels_and_the_report_show_the_years_and_the_fits(stock, tmp_path):
    names = {"data": stock.data}
    exec(fw.TrendPanel(stock).code(), names)
    assert names["status_trend"].p_rise == stock.trend.p_rise
    panel = fw.StatusPanel(stock)
    assert len(panel.figures({"status": panel.result}, panel.settings)) == 5
    text = fw.write_report(stock, tmp_path / "a.html").read_text(encoding="utf-8")
    assert stock.status.grounds in text and stock.trend.meaning() in text


def test_resamples_keep_the_status(stock):
    assert is_expected(stock.resample(2).status)


def test_each_fleet_takes_each_step_of_preparation(stock):
    panel = fw.PreparePanel(stock)
    for step, settings in (
        ("date", {"sample": "2020-07-01", "date": "2019-07-01"}),
        ("drop_samples", {"sample": "2021-07-01"}),
        ("drop_classes", {"lengths": (61, 75)}),
        ("unit", {"unit": "mm"}),
    ):
        panel.set(step=step)
        panel.set(**settings)
        panel.apply()
    assert [each.years for each in stock.status.fleets] == [(2019, 2022)] * 2
    assert np.array_equal(sum(each.counts for each in stock.fleets.values()), stock.data.counts)
    panel.set(step="edit")
    panel.set(count=5)
    with refused("count_of_fleets"):
        panel.apply()
    panel.start_again()
    assert is_expected(stock.status)


def test_a_unit_that_is_given_later_is_each_fleets():
    fleets, records = fishery()
    bare = {name: each.replace(unit=None) for name, each in fleets.items()}
    stock = fw.Stock(bare, history=history(), gear=GEAR, **records)
    stock.describe(unit="cm")
    assert is_expected(stock.status) and not has_code(stock.status.warnings, "unit_assumed")


def test_another_stock_takes_none_of_them(stock):
    stock.load(fished.samples(0.6))
    assert stock.fleets is stock.catches is stock.index is None and not stock.plan.fleet_gears
    stock.undo()
    assert is_expected(stock.status)
    with refused("fleet_without_match", "trawl"):
        stock.gear = {"trawl": "flat"}


def test_start_asks_for_the_gear_column_the_landings_and_the_catch_rates():
    bench = fw.Workbench()
    guide, stock, records = bench.show("Start"), bench.stock, fishery()[1]
    guide.data_panel.load(lengths_table().to_csv(index=False).encode(), "lengths.csv")
    stock.history = history()
    guide.ask("Gear")
    assert guide.data_panel.fleet_columns() == ["gear"]
    guide.data_panel.fleet_column = "gear"
    assert list(guide.page.fleets) == list(stock.fleets) and stock.history
    stock.gear = GEAR
    guide.ask("Landings")
    guide.page.table.upload(
        records["catches"].replace("large", "lrage").to_csv(index=False).encode(), "a.csv"
    )
    assert stock.status is None and stock.why_missing("status").remedy == "landings"
    for page, table in zip(("Landings", "Catch rates"), records.values(), strict=True):
        guide.ask(page)
        guide.page.table.upload(table.to_csv(index=False).encode(), "table.csv")
    assert is_expected(stock.status)
    guide.page.remove.click()
    guide.data_panel.fleet_column = None
    assert stock.index is stock.fleets is None and stock.catches is not None


def test_the_command_splits_the_tables_with_the_stocks(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, table in ({"lengths": lengths_table()} | fishery()[1]).items():
        other = table.assign(site="south")
        if name == "catches":
            other["catch"] *= other["year"] - 2019
        pd.concat([table.assign(site="north"), other]).to_csv(f"{name}.csv", index=False)
    flags = ["--fleet", "gear", "--gear", "small=dome", "--gear", "large=flat", "--json", *LOCAL]
    flags += ["--catches", "catches.csv", "--index", "index.csv"]
    assert main(["assess", "lengths.csv", "--by", "site", *flags]) == 0
    north, south = json.loads(capsys.readouterr().out)
    assert north["spr"] == pytest.approx(expected().spr, abs=1e-4)
    assert south["spr_change"] < north["spr_change"] - 0.05
    assert main(["assess", "lengths.csv", "--where", "site=north", *flags]) == 0
    assert json.loads(capsys.readouterr().out)["spr"] == pytest.approx(north["spr"])
    fishery()[1]["catches"].to_csv("catches.csv", index=False)
    assert main(["assess", "lengths.csv", "--by", "site", *flags]) == 1
