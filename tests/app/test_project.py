import io
import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fisat_widgets as fw
from fisat_widgets.app.project.file import is_project, project_bytes
from fisat_widgets.chain.recipe import Entry
from fisat_widgets.stock.choosing import edited
from tests.app.worked import (
    AWKWARD_NAMES,
    numbers_of,
    results_in,
    stock_with_every_panel,
    worked_stock,
)
from tests.refusals import codes, refused


@pytest.fixture(scope="module")
def saved():
    return project_bytes(worked_stock())


def altered(saved, path, value):
    """The file with one part, named as "plan/m/value", replaced."""
    document = part = json.loads(saved)
    *parents, last = path.split("/")
    for key in parents:
        part = part[key]
    part[last] = value
    return json.dumps(document).encode()


def test_the_work_of_every_panel_comes_back_whole(tmp_path):
    stock = stock_with_every_panel()
    opened = fw.open_project(fw.save_project(stock, tmp_path / "work.json"))
    assert (opened.sheet.observed, opened.plan) == (stock.sheet.observed, stock.plan)
    before, after = results_in(stock), results_in(opened)
    assert {name: numbers_of(result) for name, result in after.items()} == {
        name: numbers_of(result) for name, result in before.items()
    }


def test_open_panels_follow_a_project_opened_into_their_stock_and_undo_goes_back(saved):
    stock = fw.Stock()
    panel, z = fw.CatchCurvePanel(stock), stock.z
    assert fw.open_project(io.BytesIO(saved), into=stock) is stock
    assert panel.settings["exclude"] == (12.25,) and stock.m == 1.9
    stock.undo()
    assert stock.z == z


@pytest.mark.parametrize("name", [*AWKWARD_NAMES, "Ñandú 魚 \udc80"])
def test_the_users_text_comes_back_letter_for_letter(name):
    data = fw.example().data.replace(name=name, notes=(name,))
    stock = fw.Stock(data, growth=fw.Growth(19.5, 0.9))
    assert fw.open_project(project_bytes(stock)).data == data


def test_tables_keep_their_types_gaps_index_and_attrs():
    table = pd.DataFrame(
        {
            "n": [1, 2, 3],
            "length": [1 / 3, np.nan, np.inf],
            "group": ["F", None, "=1+1"],
            "released": pd.to_datetime(["2024-01-31", None, "2024-03-01"]).as_unit("s"),
            "kept": [True, False, True],
            "count": pd.array([1, None, 3], dtype="Int64"),
            2020: np.float32([0.1, 2, 3]),
        },
        index=pd.Index([5, 7, 9], name="row"),
    )
    table.attrs = {"units": {"length": "mm"}, "notes": ("One.",), "plus_group": True}
    stock = fw.Stock()
    stock.commit("table", edited(stock.sheet, {"table": Entry(table)}))
    opened = fw.open_project(project_bytes(stock)).sheet.get("table")
    pd.testing.assert_frame_equal(opened, table, check_exact=True)
    assert opened.attrs == table.attrs


def test_a_number_that_comes_out_differently_now_is_announced(saved):
    with pytest.warns(UserWarning, match="9.00000"):
        stock = fw.open_project(altered(saved, "adopted/z", 9.0))
    (told,) = (each for each in stock.warnings if each.code == "z_changed_since_saved")
    assert "9.00000" in told and f"{stock.z:.5f}" in told
    stock.z = 3
    assert "z_changed_since_saved" not in codes(stock.warnings)


def ref(name, path=""):
    return {"type": "Ref", "name": name, "path": path}


def call(function, **arguments):
    return {"type": "Call", "function": function, "arguments": arguments}


def taken(recipe, name="x", path=""):
    recipes = {"type": "dict", "items": [[name, {"type": "Entry", "recipe": recipe}]]}
    return {"type": "Taken", "method": name, "path": path, "recipes": recipes}


@pytest.mark.parametrize(
    ("path", "value", "code", "named"),
    [
        ("format", 4, "newer_project", "4"),
        ("format", "1", "damaged_project", "format"),
        ("kind", "other", "not_a_project", ""),
        ("observed", {}, "damaged_project", "data"),
        ("observed/data/recipe/counts", [[1]], "damaged_project", "counts"),
        ("observed/data/recipe", call("example"), "damaged_project", "LengthFrequency"),
        ("plan/growth/value", 5, "damaged_project", "Growth"),
        ("plan/growth/value/k", -1, "damaged_project", "-1"),
        ("plan/gear", "spear", "damaged_project", "spear"),
        ("plan/m", 1.9, "damaged_project", "Plan"),
        ("plan/m/value", "high", "damaged_project", "'high'"),
        ("plan/m/value", {"type": "Stock"}, "damaged_project", "'Stock'"),
        ("plan/m/value", ref("growth", "__class__"), "damaged_project", "__class__"),
        ("plan/m", taken(call("print")), "damaged_project", "'print'"),
        (
            "plan/m",
            taken(call("save_project", stock=1, path="x")),
            "damaged_project",
            "save_project",
        ),
        (
            "plan/m",
            taken(call("read_table", source="x", kind="tags")),
            "damaged_project",
            "read_table",
        ),
        ("plan/m", taken(call("exploitation", z=1, m=1, other=1)), "damaged_project", "other"),
        ("plan/m", taken(ref("growth", "__class__")), "damaged_project", "__class__"),
        ("plan/m", taken(ref("growth"), path="k; print(1)"), "damaged_project", "k; print(1)"),
        ("plan/m", taken(ref("print(1)")), "damaged_project", "print(1)"),
        ("plan/m", taken(ref("exploitation", "f")), "damaged_project", "itself"),
        ("plan/m", taken(1, "import"), "damaged_project", "'import'"),
        ("plan/m", taken(1, "fw"), "damaged_project", "'fw'"),
        ("plan/m", taken(1, "x = 1; y"), "damaged_project", "x = 1; y"),
        (
            "plan/m",
            taken({"type": "Grid", "low": 0, "high": 1, "count": 10**9}),
            "damaged_project",
            "grid",
        ),
        ("settings/catch_curve/exclude", ref("data", "_x"), "damaged_project", "_x"),
    ],
)
def test_a_damaged_or_newer_file_is_refused_and_leaves_the_work_alone(
    saved, path, value, code, named
):
    stock = fw.open_project(saved)
    sheet = stock.sheet
    with refused(code, named):
        fw.open_project(altered(saved, path, value), into=stock)
    assert stock.sheet is sheet and not stock.edits.past


@given(st.floats(0, 0.999))
def test_a_file_cut_short_anywhere_is_refused(saved, share):
    with pytest.raises(fw.InputError) as raised:
        fw.open_project(saved[: int(share * len(saved))])
    assert raised.value.code in ("damaged_project", "not_a_project")


@pytest.mark.parametrize("source", [b"\xff\xfe\x00", b"[" * 10**5, b"1,2\n3,4", "absent.json", 5])
def test_what_is_no_project_is_refused(source):
    with pytest.raises(fw.InputError):
        fw.open_project(source)


def test_a_project_is_known_by_its_content_even_if_damaged(saved, tmp_path):
    files = {"whole.csv": b"\xef\xbb\xbf" + saved, "cut": saved[:200], "table.json": b"1,2\n3,4"}
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    assert [is_project(tmp_path / name) for name in (*files, "absent")] == [1, 1, 0, 0]
    assert fw.open_project(tmp_path / "whole.csv").m == 1.9


def test_a_save_that_fails_leaves_the_old_file_and_no_other(saved, tmp_path, monkeypatch):
    def full_disk(_descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "work.json"
    path.write_bytes(b"earlier work")
    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(fw.InputError, match="No space left"):
        fw.save_project(fw.open_project(saved), path)
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == b"earlier work"
