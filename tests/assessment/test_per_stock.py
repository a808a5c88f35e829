import json

import pytest

import fisat_widgets as fw
from fisat_widgets.app.cli import main
from tests.species import GOATFISH

DATA = fw.example().data
TABLE = f"Stock,Species,Lm,Lm CV,M/K,gear\nnorth,{GOATFISH},11,0.05,,flat\nsouth,Upeneus x y,,,2,\n"


def test_each_stock_gets_its_own_row_and_the_numbers_that_it_would_get_alone(species_table):
    stocks = {"north": DATA, "south": DATA, "east": DATA}
    many = fw.assess_many(stocks, per_stock=TABLE.encode())
    alone = fw.assess(DATA, history=fw.life_history(GOATFISH, lm=(11, 0.05)), gear="flat")
    assert many.results["north"].status.spr == alone.status.spr
    assert many.results["south"].steps["life_history"].basis("m_over_k") == "local"
    assert "temperature" in many.errors["east"]
    assert many.to_frame()["verdict"].tolist()[::2] == [alone.status.verdict, ""]


def test_a_row_for_no_stock_is_refused():
    with pytest.raises(fw.InputError, match=r"'south'.*north"):
        fw.assess_many({"north": DATA}, per_stock=TABLE.encode())


def test_the_command_takes_local_values_in_the_unit_of_the_samples(species_table, tmp_path, capsys):
    in_mm = DATA.replace(midlengths=10 * DATA.midlengths, unit="mm")
    in_mm.to_frame().to_csv(path := tmp_path / "mm.csv")
    flags = ["--unit=mm", "--species", GOATFISH, "--linf=195", "--lm=110+-5%", "--json"]
    assert main(["assess", str(path), *flags]) == 0
    expected = fw.assess(DATA, history=fw.life_history(GOATFISH, linf=19.5, lm=(11, 0.05)))
    found = json.loads(capsys.readouterr().out)
    assert found["linf"] == pytest.approx(10 * expected.growth.linf, rel=0.01)
    assert found["spr"] == pytest.approx(expected.status.spr, abs=0.03)
