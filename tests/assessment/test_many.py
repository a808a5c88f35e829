import pytest

import fisat_widgets as fw

GOATFISH, SNAPPER = fw.example().data, fw.example("snapper").data
FLAT = fw.LengthFrequency([1, 2, 3], ["2024-01-01"], [0, 5, 0])


def test_bad_stocks_become_rows_and_the_rest_get_what_they_would_alone():
    stocks = {"flat": FLAT, "goatfish": GOATFISH, "unread": fw.InputError("No dates."), "odd": 3}
    many = fw.assess_many(stocks, 28)
    table = many.to_frame().set_index("name")
    assert table["status"].tolist() == ["failed", "assessed", "failed", "failed"]
    assert "no peaks" in table.loc["flat", "error"]
    assert table.loc["unread", "error"] == "No dates."
    assert table.loc["goatfish", "e"] == fw.assess(GOATFISH, 28).e
    assert "unread: No dates." in many.warnings


def test_workers_do_not_change_the_table_and_like_names_are_told_apart():
    one, two = (fw.assess_many([GOATFISH, SNAPPER, GOATFISH], 28, jobs=n) for n in (1, 2))
    assert one.to_frame().equals(two.to_frame())
    assert one.names[2] == "Simulated goatfish (2)"


def test_resamples_add_intervals_and_chances_to_the_table():
    options = {"resamples": 10, "growth": fw.example().growth}
    row = fw.assess_many([FLAT, GOATFISH], 28, **options).to_frame().iloc[1]
    alone = fw.assess(GOATFISH, 28, **options)
    assert (row["e_low"], row["e_high"]) == alone.interval("e")
    assert row["p_above_e_05"] == alone.uncertainty.probabilities["e_05"]


@pytest.mark.parametrize(
    ("stocks", "options", "named"),
    [([], {}, "empty"), (GOATFISH, {}, "list"), ([GOATFISH], {"windw": 5}, "windw")],
)
def test_a_mistake_that_touches_every_stock_stops_at_once(stocks, options, named):
    with pytest.raises(fw.InputError, match=named):
        fw.assess_many(stocks, 28, **options)
