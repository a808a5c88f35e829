import pytest

import fisat_widgets as fw
from fisat_widgets.panels.rapid import AGED, BOATS, CHECKED, SURVEY, WATERS
from tests.refusals import assert_shows


@pytest.fixture
def stock():
    return fw.Stock(fw.example().data, growth=fw.example().growth)


@pytest.mark.parametrize("table", [AGED, BOATS, CHECKED, SURVEY, WATERS], ids=lambda t: t.name)
def test_a_template_and_an_edited_example_can_be_read(table):
    assert len(fw.read_table(table.kind.template.encode(), table.kind)) > 1
    typed = table.example().to_csv(sep="\t", index=False).encode()
    assert fw.read_table(typed, table.kind).to_dict() == table.example().to_dict()


def test_counts_can_be_typed_in_any_order(stock):
    panel = fw.GroupTestingPanel(stock)
    panel.set(groups=17)
    assert_shows(panel, "all_groups_positive", 17)
    panel.set(positive=0)
    assert panel.result.p == 0
    panel.set(task="design", groups=50)
    assert panel.result.se[1] == pytest.approx(0.0198, abs=5e-5)


def test_a_double_count_follows_its_numbers(stock):
    assert fw.DoubleCountPanel(stock, first=19, second=29, both=9).result.total == 59


def test_the_two_tables_of_a_correction_are_replaced_one_at_a_time(stock):
    panel = fw.MisclassificationPanel(stock)
    panel.set(quick_survey=b"assigned,n\nmale,38\nfemale,62\n")
    assert_shows(panel, "unknown_class")
    rows = "female,female,90\nfemale,male,10\nmale,female,20\nmale,male,80\n"
    panel.set(checked_fish=f"true sex,assigned sex,n\n{rows}".encode())
    assert panel.result.shares == pytest.approx([0.6, 0.4])
    panel.set(checked_fish=f"actual,classified,n\n{rows}male,female,700\n".encode())
    assert_shows(panel, "singular")


def test_the_example_key_gives_the_same_ages_on_samples_in_millimetres(stock):
    shares, data = fw.AgeLengthKeyPanel(stock).result.shares, stock.data
    in_mm = data.replace(midlengths=10 * data.midlengths, unit="mm")
    panel = fw.AgeLengthKeyPanel(fw.Stock(in_mm, growth=fw.Growth(195, 0.9)))
    assert panel.result.shares == pytest.approx(shares)
    panel.set(inverse=True)
    assert panel.result.classic_shares == pytest.approx(shares)


def test_a_key_of_one_fish_a_row_is_read_in_its_own_unit(stock):
    rows = "".join(f"{length},{length // 100}\n" for length in range(2, 200, 5))
    panel = fw.AgeLengthKeyPanel(stock, aged_fish=f"length (mm),age\n{rows}".encode())
    assert panel.result.numbers[0] == stock.data.counts[stock.data.midlengths < 10].sum()


def test_the_examples_totals_are_not_applied_to_the_users_sample(stock):
    panel = fw.RatioPanel(stock)
    assert len(panel.result.parts) == 2
    panel.set(ratio_sample=b"value,index\n2,1\n3,2\n7,3\n")
    assert_shows(panel, "value_needed", "index_total")
    panel.set(index_total=60)
    assert panel.result.total == 120


def test_the_example_flags_the_stunted_lake_first(stock):
    panel = fw.AnalogyPanel(stock)
    assert panel.result.flagged[0] == "Lake 7"
    panel.set(waters=WATERS.kind.template.encode())
    assert (panel.result.names[0], panel.result.unit) == ("A", "cm")
