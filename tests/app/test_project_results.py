"""What a project keeps beyond the plan: results, grades of warnings, and every argument."""

import json
from dataclasses import fields, is_dataclass

import numpy as np
import pandas as pd
import pytest

import fisat_widgets as fw
from fisat_widgets.app.analyses import with_analyses
from fisat_widgets.app.project.file import project_bytes
from fisat_widgets.chain import recipe
from fisat_widgets.chain import sheet as sheet_module
from fisat_widgets.chain.encoding import decoded, encoded
from fisat_widgets.chain.plan import Held, Taken
from fisat_widgets.chain.recipe import Call, Entry, Ref
from fisat_widgets.chain.sheet import NotRunError, Sheet
from fisat_widgets.stock.choosing import chosen, edited
from fisat_widgets.stock.code import IMPORTS, statement
from fisat_widgets.warning import GradedWarning, note, stop
from tests.app.worked import (
    informed_stock,
    numbers_of,
    results_in,
    stock_with_every_panel,
    worked_stock,
)
from tests.species import GOATFISH


def assert_same(found, expected):
    if isinstance(expected, np.generic):
        expected = expected.item()
    assert type(found) is type(expected)
    if is_dataclass(expected):
        for field in fields(expected):
            assert_same(getattr(found, field.name), getattr(expected, field.name))
    elif isinstance(expected, pd.DataFrame):
        pd.testing.assert_frame_equal(found, expected, check_exact=True, check_freq=False)
    elif isinstance(expected, pd.Series):
        pd.testing.assert_series_equal(found, expected, check_exact=True, check_freq=False)
    elif isinstance(expected, dict):
        assert_same(list(found.items()), list(expected.items()))
    elif isinstance(expected, tuple | list):
        for pair in zip(found, expected, strict=True):
            assert_same(*pair)
    elif isinstance(expected, GradedWarning):
        assert found.to_dict() == expected.to_dict()
    else:
        np.testing.assert_array_equal(found, expected, strict=True)


def test_any_result_comes_back_field_for_field():
    for result in results_in(stock_with_every_panel()).values():
        assert_same(decoded(json.loads(json.dumps(encoded(result), allow_nan=False))), result)


@pytest.fixture(scope="module")
def searched():
    stock = fw.Stock()
    fw.LikelihoodPanel(stock).run()
    fw.DiagnosticsPanel(stock).run()
    fw.UncertaintyPanel(stock, resamples=10).run()
    fw.MonteCarloPanel(stock, runs=2).run()
    return stock


def test_slow_results_are_there_on_opening_and_hold_only_for_their_inputs(searched):
    opened = fw.open_project(project_bytes(searched))
    before, after = with_analyses(searched), with_analyses(opened)
    slow = [name for name in results_in(searched) if before.entries[name].slow]
    assert len(slow) >= 5
    for name in slow:
        assert after.is_ready(name)
        assert_same(after.get(name), before.get(name))
    assert numbers_of(fw.UncertaintyPanel(opened).result) == numbers_of(before.get("assessment"))
    opened.commit("other data", edited(opened.sheet, {"data": Entry(fw.to_percent(opened.data))}))
    with pytest.raises(NotRunError):
        with_analyses(opened).get("likelihood_growth")


@pytest.mark.parametrize("part", ["result", "input"])
def test_a_result_edited_in_the_file_is_dropped_and_the_rest_opens(searched, part):
    document = json.loads(project_bytes(searched))
    if part == "result":
        document["results"]["likelihood_growth"]["value"]["growth"]["k"] = 2.5
    else:
        document["results"]["likelihood_growth"]["call"]["arguments"]["seasonal"] = True
    with pytest.warns(UserWarning, match="likelihood growth"):
        opened = fw.open_project(json.dumps(document).encode())
    assert with_analyses(opened).find(Ref("likelihood_growth")) is None
    assert opened.z == searched.z and with_analyses(opened).find(Ref("diagnostics")) is not None


def test_warnings_keep_their_code_level_and_remedy():
    notes = (note("from_weights", "Turned."), "The user's own.")
    stock = fw.Stock(fw.example().data.replace(notes=notes), growth=fw.Growth(19.5, 0.9))
    doubt = stop("no_growth", "Enter a curve.", "growth")
    stock.commit("doubt", chosen(stock.sheet, "z", Held(1, "A method", warnings=(doubt,))))
    opened = fw.open_project(project_bytes(stock))
    assert_same(opened.sheet.entries["z"].warnings, (doubt,))
    assert_same(opened.data.notes, stock.data.notes)
    variables = {}
    exec(f"{IMPORTS}\n{statement(opened.sheet, 'data')}", variables)
    assert_same(variables["data"].notes, stock.data.notes)


def test_a_default_changed_by_a_later_release_leaves_a_saved_call_alone(monkeypatch):
    stock = worked_stock()
    call = Call(fw.powell_wetherall, data=Ref("data"))
    stock.commit("call", chosen(stock.sheet, "z", Taken("x", "z_over_k", {"x": Entry(call)})))
    saved, linf = project_bytes(stock), stock.sheet.get("x").linf
    defaults = fw.powell_wetherall.__kwdefaults__
    monkeypatch.setitem(defaults, "weighted", not defaults["weighted"])
    monkeypatch.setattr(recipe, "_defaults", recipe._defaults.__wrapped__)
    assert fw.powell_wetherall(stock.data).linf != linf
    assert fw.open_project(saved).sheet.get("x").linf == linf


def test_a_record_that_is_a_value_is_written_as_code_that_makes_it(searched):
    fit, variables = with_analyses(searched).get("likelihood_growth"), {}
    exec(f"{IMPORTS}\n{statement(Sheet({'fit': Entry(fit)}), 'fit')}", variables)
    assert_same(variables["fit"], fit)


def test_a_class_that_has_moved_is_still_found():
    stored = {"type": "old.place.Estimate", "name": "Z", "value": 2.0}
    assert str(decoded(stored)) == "2.00"


@pytest.mark.parametrize(
    "name", ["os.system", "..app.server.Path", "chain.sheet.Sheet", "Workbench", "result.escape"]
)
def test_no_other_class_or_module_can_be_named(name):
    with pytest.raises(fw.InputError, match="unknown type"):
        decoded({"type": name})


def test_a_life_history_comes_back_with_its_covariance():
    stock = worked_stock()
    history = fw.life_history(None, linf=(19.5, 0.05), k=0.9, source="our survey")
    stock.history = history
    assert_same(fw.open_project(project_bytes(stock)).history, history)


def test_what_is_known_and_its_status_come_back_with_no_species_table(
    species_table, lose_species_table
):
    stock = informed_stock(fw.life_history(GOATFISH, lm=12))
    status, saved = stock.status, project_bytes(stock)
    lose_species_table()
    sheet_module._recent_slow.clear()
    opened = fw.open_project(saved)
    assert opened.sheet.is_ready("status") and opened.gear == "flat"
    for name in ("history", "lengths_at_age", "tags", "combined_growth"):
        assert_same(opened.sheet.get(name), stock.sheet.get(name))
    assert_same(opened.status, status)
    # Opened into a stock, it is linked again, and must not be worked out again.
    other = fw.open_project(saved, into=fw.Stock(growth=stock.growth))
    assert other.sheet.is_ready("status") and (other.z, other.m) == (stock.z, stock.m)


def test_the_samples_as_first_read_outlast_every_step_and_the_file():
    stock = fw.Stock(growth=fw.Growth(19.5, 0.9), temperature=25)
    first, panel = stock.data, fw.PreparePanel(stock)
    for step in ({"step": "percent"}, {"step": "regroup", "class_width": 1}):
        panel.set(**step)
        panel.apply()
    opened = fw.open_project(project_bytes(stock))
    assert opened.data.class_width == 1
    fw.PreparePanel(opened).start_again()
    assert (opened.data, opened.temperature) == (first, 25)
