"""The numbers that each way out of a stock gives, to be compared with each other."""

import io
import json
import re
from contextlib import redirect_stdout
from dataclasses import asdict

import pytest

from fisat_widgets.app.cli import main
from fisat_widgets.methods.result import rounded

SYMBOLS = {"linf": "L∞", "k": "K", "z": "Z", "m": "M", "e": "E", "lc": "Lc"}
_FOR_THE_STATUS = "as_caught|history|lengths_at_age|tags|combined_growth|known|status"


def numbers_of(subject):
    """Of a stock or an assessment."""
    found = {
        name: getattr(subject.growth if name in ("linf", "k") else subject, name)
        for name in SYMBOLS
    }
    return found | {"spr": subject.status and subject.status.spr}


def known(numbers):
    return {name: value for name, value in numbers.items() if value is not None}


def check_strip(html, numbers):
    for name, symbol in SYMBOLS.items():
        shown = re.search(rf">{symbol} <b>([^ <]+)", html)[1]
        assert shown == rounded(numbers[name]), symbol
    if numbers["spr"]:
        assert f"SPR {rounded(numbers['spr'], 2)} (" in html


def check_report(html, numbers, *, estimable=True):
    shown = dict(re.findall(r'data-estimate="([^"]+)" data-value="([^"]+)"', html))
    wanted = {(SYMBOLS | {"spr": "SPR"})[name]: value for name, value in known(numbers).items()}
    if not estimable:
        del wanted["L∞"], wanted["K"]
    assert {s: float(shown[s]) for s in (*SYMBOLS.values(), "SPR") if s in shown} == pytest.approx(
        wanted
    )


def check_notebook(content, numbers):
    """It is run as far as the table of estimates, and then for the status."""
    scope = {}
    for cell in (each for each in json.loads(content)["cells"] if each["cell_type"] == "code"):
        code = "\n".join(
            x for x in "".join(cell["source"]).splitlines() if not x.startswith("display(")
        )
        if "adopted_estimates" not in scope or re.search(rf"^({_FOR_THE_STATUS}) =", code, re.M):
            exec(code, scope)
    found = scope["adopted_estimates"].loc["here"].to_dict()
    found["spr"] = numbers["spr"] and scope["status"].spr
    assert {name: found[name] for name in known(numbers)} == pytest.approx(known(numbers))


def check_command(file, flags, numbers):
    line = [f"--{name.replace('_', '-')}={value}" for name, value in known(flags).items()]
    with redirect_stdout(io.StringIO()) as out:
        assert main(["assess", str(file), "--json", *line]) == 0
    printed = json.loads(out.getvalue())
    assert {name: printed[name] for name in numbers} == pytest.approx(numbers)


def curve_flags(growth):
    return {name: value for name, value in asdict(growth).items() if name != "t0"}
