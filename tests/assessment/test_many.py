import json

import pytest

import fisat_widgets as fw
from fisat_widgets.app.cli import main
from tests.refusals import refused
from tests.species import GOATFISH as SPECIES

GOATFISH, SNAPPER = fw.example().data, fw.example("snapper").data
FLAT = fw.LengthFrequency([1, 2, 3], ["2024-01-01"], [0, 5, 0])
TABLE = f"Stock,Species,Lm,Lm CV,M/K,gear\nnorth,{SPECIES},11,0.05,,flat\nsouth,Upeneus x y,,,2,\n"


def test_bad_stocks_become_rows_and_the_rest_get_what_they_would_alone():
    stocks = {"flat": FLAT, "goatfish": GOATFISH, "unread": fw.InputError("No dates."), "odd": 3}
    many = fw.assess_many(stocks, 28)
    table = many.to_frame().set_index("name")
    assert table["outcome"].tolist() == ["failed", "assessed", "failed", "failed"]
    with pytest.raises(fw.InputError) as alone:
        fw.assess(FLAT, 28)
    assert table.loc["flat", "error"] == str(alone.value)
    assert table.loc["unread", "stops"] == "not_read"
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


def test_a_mistake_that_touches_every_stock_stops_at_once():
    with refused("no_stocks"):
        fw.assess_many([], 28)
    with refused("not_stocks"):
        fw.assess_many(GOATFISH, 28)
    with refused("not_an_option", "windw"):
        fw.assess_many([GOATFISH], 28, windw=5)


def test_each_stock_gets_its_own_row_and_the_numbers_that_it_would_get_alone(species_table):
    stocks = {"north": GOATFISH, "south": GOATFISH, "east": GOATFISH}
    many = fw.assess_many(stocks, per_stock=TABLE.encode())
    alone = fw.assess(GOATFISH, history=fw.life_history(SPECIES, lm=(11, 0.05)), gear="flat")
    assert many.results["north"].status.spr == alone.status.spr
    assert many.results["south"].steps["life_history"].basis("m_over_k") == "local"
    with pytest.raises(fw.InputError) as without_m:
        fw.assess(GOATFISH)
    assert many.errors["east"] == str(without_m.value)
    assert many.to_frame()["verdict"].tolist()[::2] == [alone.status.verdict, ""]


def test_a_row_for_no_stock_is_refused():
    with refused("no_such_stock", "south", "north"):
        fw.assess_many({"north": GOATFISH}, per_stock=TABLE.encode())


def test_the_command_takes_local_values_in_the_unit_of_the_samples(species_table, tmp_path, capsys):
    in_mm = GOATFISH.replace(midlengths=10 * GOATFISH.midlengths, unit="mm")
    in_mm.to_frame().to_csv(path := tmp_path / "mm.csv")
    flags = ["--unit=mm", "--species", SPECIES, "--local-linf=195", "--lm=110+-5%", "--json"]
    assert main(["assess", str(path), *flags]) == 0
    expected = fw.assess(GOATFISH, history=fw.life_history(SPECIES, linf=19.5, lm=(11, 0.05)))
    found = json.loads(capsys.readouterr().out)
    assert found["linf"] == pytest.approx(10 * expected.growth.linf, rel=0.01)
    assert found["spr"] == pytest.approx(expected.status.spr, abs=0.03)
