import json
import re
import shlex

import pandas as pd
import pytest

import fisat_widgets as fw
from fisat_widgets.app.cli import main
from tests.reference import shared_path

TRUTH = fw.example()
GIVEN = "--temperature 28 --linf 19.5 --k 0.9"


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    TRUTH.to_frame().to_csv("goatfish.csv", index=False)
    long = TRUTH.to_frame().melt("midlength", var_name="date", value_name="count")
    lone = pd.DataFrame({"midlength": [5.25], "date": "2024-01-15", "count": 0})
    parts = [long.assign(species="Upeneus moluccensis"), lone.assign(species="=Upeneus rarus")]
    pd.concat(parts).to_csv("species.csv", index=False)

    def run(line):
        code = main(["assess", *shlex.split(line)])
        return code, *capsys.readouterr()

    return run


def strict(text):
    return json.loads(text, parse_constant=pytest.fail)


def test_one_file_gives_one_object_with_the_numbers_of_the_function(command):
    code, out, _ = command("goatfish.csv --temperature 28 --unit cm --json")
    found, expected = strict(out), fw.assess(TRUTH.data, 28)
    assert code == 0
    assert (found["linf"], found["k"]) == pytest.approx((expected.growth.linf, expected.growth.k))
    assert [found[n] for n in "zmfe"] == pytest.approx([getattr(expected, n) for n in "zmfe"])
    assert found["warnings"] == list(expected.warnings)


def test_the_summary_has_the_readers_notes_and_the_warnings(command):
    code, out, err = command(f"goatfish.csv {GIVEN}")
    assert (code, err) == (0, "")
    assert re.search(r"K +0.900 per year", out)
    assert "Note: Read as a row for each length class" in out
    assert "Caution: No unit of length" in out


def test_resamples_show_progress_apart_from_the_json_and_reach_the_report(command, tmp_path):
    code, out, err = command(f"goatfish.csv {GIVEN} --resamples 20 --json --report out.html")
    found = strict(out)
    assert code == 0
    assert found["intervals"]["e"][0] < found["e"] < found["intervals"]["e"][1]
    assert err.endswith("100%\n")
    assert "P(E &gt; Emax)" in (tmp_path / "out.html").read_text(encoding="utf-8")


def test_a_missing_file_becomes_a_row_and_the_rest_go_on(command):
    code, out, err = command(f"absent.csv goat*.csv {GIVEN} --json")
    absent, goatfish = strict(out)
    assert code == 1
    assert "no file" in absent["error"] and absent["z"] is None
    assert goatfish["z"] == pytest.approx(TRUTH.z, rel=0.1)
    assert absent.keys() == goatfish.keys()
    assert "1 of 2" in err


def test_a_column_splits_a_file_and_the_csv_holds_no_formula(command):
    code, out, _ = command(f"species.csv --by species {GIVEN} --csv table.csv")
    table = pd.read_csv("table.csv", encoding="utf-8-sig")
    assert code == 1
    assert table["name"].tolist() == ["Upeneus moluccensis", "'=Upeneus rarus"]
    assert table["status"].tolist() == ["assessed", "failed"]
    assert "Failed: There is only one length class" in out


def test_the_flag_that_an_ambiguous_file_asks_for_settles_it(command):
    code, out, err = command(f"species.csv {GIVEN}")
    assert (code, out) == (1, "")
    flag = re.search(r'--where "[^"]*moluccensis"', err)[0]
    assert command(f"species.csv {GIVEN} {flag}")[0] == 0


@pytest.mark.parametrize(
    ("file", "flag"),
    [
        ("coral_trout_uneven_tabs.dat", "--date-order dmy"),
        ("plaice_french_long.csv", "--count-column n.tot"),
    ],
)
def test_ambiguous_field_files_name_their_flag(command, file, flag):
    line = f"'{shared_path('field') / file}' --temperature 20"
    assert flag in command(line)[2]
    assert command(f"{line} {flag}")[0] == 0


def test_samples_without_modes_are_marked_in_the_json(command):
    steady = fw.simulate(TRUTH.growth, m=1.5, f=1, pulses=0)
    steady.to_frame().to_csv("steady.csv", index=False)
    found = strict(command("steady.csv --temperature 28 --json")[1])
    assert found["status"] == "growth cannot be estimated"
    assert found["e"] is None


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("goatfish.csv", "--temperature"),
        ("goatfish.csv --m 1 --c 0.5", "--linf"),
        (f"goatfish.csv {GIVEN} --c 0.5", "--wp"),
        ("goatfish.csv --m 1 --window 4", "odd"),
        (f"goatfish.csv {GIVEN} --csv goatfish.csv", "would replace"),
        (f"goatfish.csv {GIVEN} --report absent/out.html", "folder"),
    ],
)
def test_mistakes_stop_the_command_before_any_work(command, line, words):
    code, out, err = command(line)
    assert (code, out) == (1, "")
    assert words in err
