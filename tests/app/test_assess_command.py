import json
import re
import shlex
from datetime import timedelta
from pathlib import Path
from unittest.mock import Mock

import docx
import pandas as pd
import pytest

import fisat_widgets as fw
from fisat_widgets.app.cli import main, run
from fisat_widgets.warning import labelled
from tests.reference import shared_path
from tests.refusals import refused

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

    def assess(line):
        code = main(["assess", *shlex.split(line)])
        return code, *capsys.readouterr()

    return assess


def strict(text):
    return json.loads(text, parse_constant=pytest.fail)


def test_one_file_gives_one_object_with_the_numbers_of_the_function(command):
    code, out, _ = command("goatfish.csv --temperature 28 --unit cm --json")
    found, expected = strict(out), fw.assess(TRUTH.data, 28)
    assert code == 0
    assert (found["linf"], found["k"]) == pytest.approx((expected.growth.linf, expected.growth.k))
    assert [found[n] for n in "zmfe"] == pytest.approx([getattr(expected, n) for n in "zmfe"])
    assert found["warnings"] == [each.to_dict() for each in expected.warnings]


def test_the_summary_has_the_readers_notes_and_the_warnings(command):
    code, out, err = command(f"goatfish.csv {GIVEN}")
    assert (code, err) == (0, "")
    result = fw.assess(fw.read_length_frequency("goatfish.csv"), 28, growth=fw.Growth(19.5, 0.9))
    said = [*result.data.notes, *result.warnings]
    assert re.search(r"K +0.900", out)
    assert {"note", "stop"} <= {each.level for each in said}
    assert all(labelled(each) in out for each in said)


def test_resamples_show_progress_apart_from_the_json_and_reach_the_report(command, tmp_path):
    code, out, err = command(
        f"goatfish.csv {GIVEN} --unit cm --resamples 20 --json --report out.html"
    )
    found = strict(out)
    assert code == 0
    assert found["intervals"]["e"][0] < found["e"] < found["intervals"]["e"][1]
    assert err.endswith("100%\n")
    assert "P(E &gt; Emax)" in (tmp_path / "out.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "flags",
    [
        "--local-linf 23.5 --linf-male 20+-5% --lm 13 --lm95 16 --local-length-type total",
        "--per-stock values.csv",
    ],
)
def test_local_lengths_have_flags_and_columns_for_males_lm95_and_their_type(
    command, monkeypatch, flags
):
    Path("values.csv").write_text(
        "stock,linf,linf_male,linf_male_cv,lm,lm95,length_type\ngoatfish,23.5,20,0.05,13,16,TL\n"
    )
    monkeypatch.setattr("fisat_widgets.assessment.many.carry_out", work := Mock())
    work.side_effect = fw.InputError("Not run.")
    command(f"goatfish.csv --unit cm --length-type standard {flags}")
    data, options = work.call_args.args[:2]
    history = options["history"]
    assert (data.length_type, history.length_type) == ("standard", "total")
    assert (*history.males, history.lm95_over_lm) == pytest.approx((20 / 23.5, 0.05, 16 / 13))


def test_a_missing_file_becomes_a_row_and_the_rest_go_on(command):
    code, out, err = command(f"absent.csv goat*.csv {GIVEN} --json")
    absent, goatfish = strict(out)
    assert code == 1
    assert "absent.csv" in absent["error"] and absent["z"] is None
    assert (absent["outcome"], absent["warnings"][0]["level"]) == ("failed", "stop")
    assert goatfish["z"] == pytest.approx(TRUTH.z, rel=0.1)
    assert absent.keys() == goatfish.keys()
    assert re.findall(r"\d+", err.splitlines()[-1]) == ["1", "2"]


def test_a_column_splits_a_file_and_the_csv_holds_no_formula(command):
    code, out, _ = command(f"species.csv --by species {GIVEN} --csv table.csv")
    table = pd.read_csv("table.csv", encoding="utf-8-sig")
    assert code == 1
    assert table["name"].tolist() == ["Upeneus moluccensis", "'=Upeneus rarus"]
    assert table["outcome"].tolist() == ["assessed", "failed"]
    assert table["error"][1] in out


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
    assert found["outcome"] == "no_growth"
    assert found["e"] is None


@pytest.fixture
def asked(command, monkeypatch):
    """What the command asks of `assess_many`, which is not run."""

    def options_of(line):
        with monkeypatch.context() as patch:
            patch.setattr(fw, "assess_many", spy := Mock(side_effect=KeyboardInterrupt))
            assert command(line)[0] == 130
        return spy.call_args.kwargs

    return options_of


@pytest.mark.parametrize("others", ["--m 1", "--lm 11 --growth elefan"])
def test_each_flag_for_growth_has_one_meaning(asked, others):
    ranges = asked(f"goatfish.csv {others} --linf-range 15:25 --k-range 0.9")
    assert (ranges["linf"], ranges["k"]) == ((15, 25), (0.9, 0.9))
    local = asked(f"goatfish.csv {others} --local-linf 19.5+-5% --local-k 0.9")
    assert local["linf"] is local["k"] is None
    assert local["per_stock"]["goatfish.csv"].items() >= {("linf", (19.5, 0.05)), ("k", 0.9)}
    curve = asked(f"goatfish.csv {others.removesuffix(' --growth elefan')} --linf 19.5 --k 0.9")
    assert curve["growth"] == fw.Growth(19.5, 0.9)


def test_m_may_name_an_equation(asked):
    assert asked("goatfish.csv --lm 11 --m then")["m"] == "then"


@pytest.mark.parametrize(
    ("flags", "code", "values"),
    [
        ("", "no_m", ["--temperature"]),
        ("--m 1 --c 0.5", "half_a_curve", ["--linf"]),
        ("--m 1 --linf 19.5", "half_a_curve", ["--linf-range", "--local-linf"]),
        ("--lm 11 --k 0.9", "half_a_curve", ["--k-range", "--local-k"]),
        ("--m 1 --linf 19.5 --k 0.5:1", "half_a_curve", ["--k-range"]),
        ("--linf 19.5+-5% --k 0.9", "half_a_curve", ["--local-linf"]),
        (f"{GIVEN} --seasonal", "curve_and_fit", ["--linf-range 19.5 --k-range 0.9"]),
        (f"{GIVEN} --growth shepherd", "curve_and_fit", ["--growth"]),
        ("--lm 11 --linf-range 15:25", "range_without_search", ["--local-linf"]),
        (f"{GIVEN} --local-length-type total", "type_without_length", ["--local-linf"]),
        (f"{GIVEN} --c 0.5", "no_wp", ["--wp"]),
        (f"{GIVEN} --csv goatfish.csv --overwrite", "replaces_input", ["goatfish.csv"]),
        (f"{GIVEN} --csv species.csv", "would_replace", ["species.csv", "--overwrite"]),
        (f"{GIVEN} --report absent/out.html", "no_folder", ["out.html"]),
        (f"{GIVEN} --report r.pdf", "wrong_ending", ["r.pdf", ".html", ".docx"]),
        (f"{GIVEN} --csv table.xlsx --overwrite", "wrong_ending", ["table.xlsx", ".csv"]),
    ],
)
def test_mistakes_stop_the_command_before_any_work(command, monkeypatch, flags, code, values):
    monkeypatch.setattr(fw, "read_length_frequency", pytest.fail)
    with refused(code, *values):
        run(["assess", "goatfish.csv", *shlex.split(flags)])


@pytest.mark.parametrize("flag", ["--m", "--k", "--linf", "--temperature", "--target"])
def test_a_decimal_comma_is_answered_with_a_number_that_has_a_point(command, capsys, flag):
    with pytest.raises(SystemExit):
        command(f"goatfish.csv {flag} 0,7")
    assert re.search(rf"{flag}: .*1\.2.*0,7", capsys.readouterr().err)


def test_an_option_that_no_stock_could_use_stops_the_command_too(command, monkeypatch):
    monkeypatch.setattr(fw, "read_length_frequency", pytest.fail)
    code, out, err = command("goatfish.csv --m 1 --window 4")
    assert (code, out) == (1, "")
    assert "window" in err and "4" in err


def test_a_wildcard_after_csv_replaces_no_data(command):
    before = Path("goatfish.csv").read_bytes()
    assert command(f"{GIVEN} --csv goatfish.csv species.csv")[:2] == (1, "")
    assert Path("goatfish.csv").read_bytes() == before


@pytest.mark.parametrize("output", ["--csv out.csv", "--report out.html", "--report out.docx"])
def test_only_an_earlier_output_is_replaced_unless_asked(command, asked, output):
    line, path = f"goatfish.csv {GIVEN} {output}", Path(output.split()[1])
    path.write_text("name,outcome\nmy,work\n")
    with refused("would_replace"):
        run(["assess", *line.split()])
    assert command(f"{line} --overwrite")[0] == 0
    assert asked(line)
    if path.suffix == ".docx":
        edited = docx.Document(path)
        edited.core_properties.modified += timedelta(minutes=5)
        edited.save(path)
        with refused("would_replace"):
            run(["assess", *line.split()])


def test_the_function_refuses_an_ending_that_is_not_the_format_too(tmp_path):
    with refused("wrong_ending", "r.pdf"):
        fw.write_report(fw.Stock(), tmp_path / "r.pdf")
    assert not list(tmp_path.iterdir())
