import pytest

import fisat_widgets as fw
from fisat_widgets.panels.shell import cells

TABLE = [["age", "length"], ["1", "10"], ["2", "18"], ["3", "23"]]
OWN = "linf\tk\n20\t1\n22\t0.9\n25\t0.7\n"


@pytest.mark.parametrize(
    ("at", "text", "expected"),
    [
        ((3, 0), "3\t24\r\n4\t27\r\n", [*TABLE[:3], ["3", "24"], ["4", "27"]]),
        ((0, 0), "5\t30\n6\t31", [TABLE[0], ["5", "30"], ["6", "31"], TABLE[3]]),
        ((2, 1), "edad\tLT\n5\t30,5", [["edad", "LT"], ["5", "30,5"]]),
        ((2, 0), "Age\t2019\t2020\n1\t7\t8", [["Age", "2019", "2020"], ["1", "7", "8"]]),
        ((1, 0), "edad;LT\n5;30,5", [["edad", "LT"], ["5", "30,5"]]),
        ((1, 1), "9,5\n17,5", [TABLE[0], ["1", "9,5"], ["2", "17,5"], TABLE[3]]),
        ((0, 1), "FL\n9\n17", [["age", "FL"], ["1", "9"], ["2", "17"], ["3", ""]]),
    ],
)
def test_a_pasted_block_lands_where_a_spreadsheet_user_expects(at, text, expected):
    assert cells.pasted(TABLE, *at, cells.rows_in(text)) == expected


@pytest.fixture
def panel():
    return fw.AuximetricPanel(fw.Stock(fw.example().data, growth=fw.example().growth))


@pytest.fixture
def table(panel):
    return panel._frame.inputs["published_growth"]


def entry(panel):
    return panel.stock.sheet.entries["published_growth"]


def test_pasted_rows_never_mix_with_the_example(panel, table):
    table.grid.paste(2, 0, OWN)
    assert entry(panel).recipe["linf"].tolist() == [20, 22, 25]
    assert not entry(panel).warnings


def test_an_example_with_a_changed_cell_is_still_an_example(panel, table):
    column = [name[:4] for name in table.grid.rows[0]].index("linf")
    table.grid.type(1, column, "17")
    assert entry(panel).recipe["linf"][0] == 17
    assert [each.code for each in entry(panel).warnings] == ["example_table"]


def test_a_half_typed_row_stays_in_the_grid_and_undo_takes_edits_back(panel, table):
    table.grid.paste(0, 0, OWN)
    table.grid.type(4, 0, "30")
    assert table.grid.rows[4] == ["30", ""]
    table.grid.type(4, 1, "0,5")
    table.grid.delete(1)
    assert entry(panel).recipe["k"].tolist() == [0.9, 0.7, 0.5]
    panel.stock.undo()
    assert [row[1] for row in table.grid.rows[1:]] == ["1", "0.9", "0.7", "0.5"]


@pytest.mark.parametrize("way", ["pasted", "uploaded"])
def test_bad_cells_are_marked_and_can_be_mended(panel, table, way):
    text = OWN + "27\tslow\n30\t0.5\n"
    if way == "pasted":
        table.grid.paste(0, 0, text)
    else:
        table.upload(text.encode(), "stocks.txt")
    assert table.grid.bad == [[4, 1]]
    assert "slow" in panel.error
    table.grid.type(4, 1, "0.6")
    assert (table.grid.bad, panel.error) == ([], "")
    assert entry(panel).recipe["k"].tolist() == [1, 0.9, 0.7, 0.6, 0.5]


def test_an_answer_to_the_readers_question_holds_for_later_edits(panel, table):
    table.grid.paste(0, 0, "linf\tk\n20\t1,125\n22\t1,050\n25\t1,001\n")
    next(each for each in table.question.answers.children if "1.125" in each.description).click()
    table.grid.type(1, 0, "19")
    assert not table.question.answers.children
    assert entry(panel).recipe.iloc[0][["linf", "k"]].tolist() == [19, 1.125]
