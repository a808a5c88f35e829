import numpy as np
import pandas as pd
import pytest

import fisat_widgets as fw
from fisat_widgets.data.dates import decimal_years, from_decimal_years
from tests.refusals import refused

DATES = ["2021-03-01", "2020-03-01"]


def test_samples_are_put_in_date_order_with_their_counts():
    data = fw.LengthFrequency([1.5, 2.5], DATES, [[1, 2], [3, 4]], measured=[40, 60])
    assert data.counts.tolist() == [[2, 1], [4, 3]]
    assert data.measured.tolist() == [60, 40]
    assert data.edges.tolist() == [1, 2, 3]
    assert data.times == pytest.approx([2020 + 60 / 366, 2021 + 59 / 365])


def test_a_frame_carries_the_data_and_their_unit_both_ways():
    data = fw.LengthFrequency([1.5, 2.5], DATES, [[1, 2], [3, 4]], unit="mm", name="Clam")
    assert fw.LengthFrequency.from_frame(data.to_frame().iloc[::-1]) == data


def test_the_counts_cannot_be_changed_behind_a_result():
    counts = np.ones((2, 2))
    data = fw.LengthFrequency([1, 2], DATES, counts)
    counts[0, 0] = 9
    assert data.counts.sum() == 4
    with pytest.raises(ValueError, match="read-only"):
        data.counts[0, 0] = 9


@pytest.mark.parametrize(
    ("midlengths", "dates", "counts", "cause"),
    [
        ([1, 2, 3, 5], DATES, np.ones((4, 2)), ("uneven_classes", 3, 5)),
        ([1, 2], DATES, [[1, -1], [1, 1]], ("bad_count", " 1 ", "2020-03-01", -1)),
        ([1, 2], DATES, [[1, 1], [np.nan, 1]], ("bad_count", " 2 ", "2021-03-01")),
        ([1, 2], DATES, np.zeros((2, 2)), ("no_fish",)),
        ([1, 2], DATES, np.ones((3, 2)), ("wrong_shape", " 2 ", (3, 2))),
        ([1, 2], ["01/02/2020"], [1, 1], ("not_a_date", "01/02/2020")),
        ([1, 2], [2020], [1, 1], ("not_a_date", 2020)),
    ],
)
def test_bad_tables_are_refused_with_the_cause(midlengths, dates, counts, cause):
    with refused(*cause):
        fw.LengthFrequency(midlengths, dates, counts)


def test_every_day_comes_back_from_its_decimal_year():
    days = pd.date_range("1967-01-01", "1973-12-31")
    assert (from_decimal_years(decimal_years(days)) == days).all()
