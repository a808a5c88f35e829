import os
import re
import subprocess
import sys
import urllib.error
import urllib.request

import pytest

import fisat_widgets as fw
from fisat_widgets.app.cli import main
from fisat_widgets.app.server import configuration
from tests.browser.driver import free_port, running, serving, write_notebook

DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def test_a_missing_file_is_named(capsys):
    assert main(["no-such.csv"]) == 1
    assert "no file no-such.csv" in capsys.readouterr().err


@pytest.mark.parametrize("code_page", ["cp1252", "cp437"])
def test_results_and_warnings_print_where_the_code_page_lacks_their_symbols(code_page):
    program = (
        "import fisat_widgets as fw; print(fw.powell_wetherall(fw.example().data)); "
        "print('φ′ ≥ ⅔ of é, Đà Nẵng')"
    )
    variables = os.environ | {"PYTHONIOENCODING": code_page}
    printed = subprocess.check_output([sys.executable, "-c", program], env=variables)
    lines = printed.decode(code_page).splitlines()
    assert any(re.match(r"  L(inf|∞) +\d", line) for line in lines)
    assert re.fullmatch(r"(phi|φ)' (>=|≥) 2/3 of é, \\u0110à Nang", lines[-1])


def test_a_closed_pipe_is_no_error_and_the_files_are_still_written(tmp_path):
    fw.example().to_frame().to_csv(tmp_path / "lengths.csv", index=False)
    words = "-m fisat_widgets assess lengths.csv --m 1.8 --linf 19.4 --k 0.9 --csv out.csv"
    reader, writer = os.pipe()
    os.close(reader)
    run = subprocess.run(
        [sys.executable, *words.split()], cwd=tmp_path, stdout=writer, stderr=subprocess.PIPE
    )
    os.close(writer)
    assert (run.returncode, run.stderr) == (0, b"")
    assert (tmp_path / "out.csv").is_file()


def test_notebooks_are_copied_but_never_over_the_users_changes(tmp_path, capsys):
    assert main(["notebooks", str(tmp_path / "course")]) == 0
    edited = tmp_path / "course" / "workbench.ipynb"
    edited.write_text("my work", encoding="utf-8")
    assert main(["notebooks", str(tmp_path / "course")]) == 1
    assert "has been changed" in capsys.readouterr().err
    assert edited.read_text(encoding="utf-8") == "my work"


@pytest.mark.parametrize(
    ("ip", "needs_token"),
    [("127.0.0.1", False), ("localhost", False), ("::1", False), ("0.0.0.0", True), ("", True)],
)
def test_any_address_but_loopback_gets_a_token(ip, needs_token):
    assert configuration(ip, None).Voila.auto_token is needs_token


def test_the_server_answers_only_requests_that_name_this_machine(tmp_path):
    with serving(tmp_path) as address:
        assert DIRECT.open(f"{address}voila/tree").status == 200
        with pytest.raises(urllib.error.HTTPError, match="403"):
            DIRECT.open(
                urllib.request.Request(f"{address}voila/tree", headers={"Host": "other.example"})
            )


def test_with_a_token_the_printed_address_opens_and_no_other(tmp_path):
    # The server stays on loopback, and is only told that it is not.
    program = (
        "import sys; from fisat_widgets.app import server; server._is_loopback = lambda ip: False; "
        "server.serve(port=int(sys.argv[1]), folder=sys.argv[2], open_browser=False)"
    )
    port, printed = free_port(), tmp_path / "printed.txt"
    write_notebook(tmp_path / "workbench.ipynb", "print('Opened ' * 2)")
    command = [sys.executable, "-c", program, str(port), tmp_path]
    with printed.open("wb") as output, running(command, port, stdout=output) as address:
        assert "Opened Opened" not in DIRECT.open(address).read().decode()
        link = re.search(r"http\S+", printed.read_text(encoding="utf-8"))[0]
        assert "Opened Opened" in DIRECT.open(link).read().decode()
