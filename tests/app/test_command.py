import os
import subprocess
import sys

import pytest

import fisat_widgets as fw
from fisat_widgets.app.cli import main, run
from tests.refusals import refused


@pytest.mark.parametrize(
    ("words", "code"),
    [(["no-such.csv"], "no_file"), (["--port", "0"], "bad_port"), (["--course", "x"], "no_course")],
)
def test_a_mistake_is_named_before_the_server_starts(words, code, capsys):
    with refused(code, words[-1]) as refusal:
        run(words)
    assert main(words) == 1
    assert str(refusal.value) in capsys.readouterr().err


def test_importing_the_package_leaves_stdout_alone_and_the_command_prints_utf_8(tmp_path):
    fw.example().to_frame().to_csv(tmp_path / "lengths.csv", index=False)
    program = """import sys, fisat_widgets.app.cli as cli
print(sys.stdout.encoding, sys.stdout.errors)
cli.main("assess lengths.csv --m 1.8 --linf 19.4 --k 0.9".split())"""
    variables = os.environ | {"PYTHONIOENCODING": "cp1252"}
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, env=variables)
    assert printed.split()[:2] == [b"cp1252", b"strict"]
    assert "L∞".encode() in printed


def test_a_closed_pipe_is_no_error_and_the_files_are_still_written(tmp_path):
    fw.example().to_frame().to_csv(tmp_path / "lengths.csv", index=False)
    words = "-m fisat_widgets assess lengths.csv --m 1.8 --linf 19.4 --k 0.9 --csv out.csv"
    reader, writer = os.pipe()
    os.close(reader)
    ended = subprocess.run(
        [sys.executable, *words.split()], cwd=tmp_path, stdout=writer, stderr=subprocess.PIPE
    )
    os.close(writer)
    assert (ended.returncode, ended.stderr) == (0, b"")
    assert (tmp_path / "out.csv").is_file()


def test_notebooks_are_copied_but_never_over_the_users_changes(tmp_path):
    assert main(["notebooks", str(tmp_path / "course")]) == 0
    edited = tmp_path / "course" / "workbench.ipynb"
    edited.write_text("my work", encoding="utf-8")
    with refused("would_replace", edited):
        run(["notebooks", str(tmp_path / "course")])
    assert edited.read_text(encoding="utf-8") == "my work"
