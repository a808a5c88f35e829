import json

import nbformat
import numpy as np
import pandas as pd
from nbclient import NotebookClient

import fisat_widgets as fw
from fisat_widgets.chain.recipe import Entry, Ratio
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.stock.code import IMPORTS, statement
from tests.app.worked import (
    AWKWARD_NAMES,
    numbers_of,
    results_in,
    stock_with_every_panel,
    worked_stock,
)


def written(stock, folder):
    return nbformat.read(fw.write_notebook(stock, folder / "analysis.ipynb"), as_version=4)


def variables_after(notebook, monkeypatch):
    """Runs the cells here, without the cost of a kernel and of drawing."""
    monkeypatch.setattr("fisat_widgets.charts.files.draw", lambda figure: None)
    variables = {}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            exec(cell.source, variables)
    return variables


def test_the_notebook_runs_in_a_fresh_kernel_and_gives_the_same_numbers(tmp_path):
    name = " ".join(AWKWARD_NAMES)
    stock = worked_stock(name)
    notebook = written(stock, tmp_path)
    assert not any("alert" in c.source for c in notebook.cells if c.cell_type == "markdown")
    found = "[data.name, growth.k, z, m, exploitation.e, selection.lc, length_weight.a]"
    notebook.cells.append(nbformat.v4.new_code_cell(f"import json; print(json.dumps({found}))"))
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    a = stock.sheet.get("length_weight").a
    expected = [name, 0.95, stock.z, 1.9, stock.e, stock.lc, a]
    assert json.loads(notebook.cells[-1].outputs[0].text) == expected
    shown = [each.get("data", {}) for cell in notebook.cells for each in cell.get("outputs", ())]
    assert sum("image/png" in each for each in shown) > 5
    assert not any("<script" in each.get("text/html", "") for each in shown)


def test_the_notebook_repeats_the_result_of_every_panel(tmp_path, monkeypatch):
    stock = stock_with_every_panel()
    variables = variables_after(written(stock, tmp_path), monkeypatch)
    results = results_in(stock)
    assert variables["data"] == stock.data and "preview" not in variables
    assert {name: numbers_of(variables[name]) for name in results} == {
        name: numbers_of(result) for name, result in results.items()
    }


def test_a_search_is_repeated_and_what_has_no_result_is_explained(tmp_path, monkeypatch):
    stock = fw.Stock(fw.example().data)
    notebook = written(fw.open_project(fw.save_project(stock, tmp_path / "p.json")), tmp_path)
    variables = variables_after(notebook, monkeypatch)
    assert variables["elefan_fit"].growth == stock.growth and variables["z"] == stock.z
    assert "temperature" in notebook.cells[-1].source


def test_tables_and_quotients_mean_in_code_what_they_mean_in_the_stock():
    table = pd.DataFrame(
        {
            AWKWARD_NAMES[2]: AWKWARD_NAMES,
            "length": [1 / 3, np.nan, -np.inf],
            "released": pd.to_datetime(["2024-01-31", None, "2024-03-01"]),
        },
        index=[5, 7, 9],
    )
    table.attrs = {"units": {"length": "mm"}, "plus_group": True}
    sheet, variables = Sheet({"table": Entry(table), "x": Entry(Ratio(8, Ratio(4, 2)))}), {}
    exec("\n".join([IMPORTS, statement(sheet, "table"), statement(sheet, "x")]), variables)
    pd.testing.assert_frame_equal(variables["table"], table, check_exact=True)
    assert variables["table"].attrs == table.attrs and variables["x"] == 4
