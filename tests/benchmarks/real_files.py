"""The command and the app on every real file: do they agree, and how many doubts do they raise?

    python -m tests.benchmarks.real_files [--verbose]

It needs ../shared/data. The files of `field` name no species or temperature, so 25 °C is assumed.
"""

import io
import json
import os
import sys
from collections import Counter
from contextlib import redirect_stderr, redirect_stdout
from statistics import median

import pandas as pd

import fisat_widgets as fw
from fisat_widgets.app.cli import main
from fisat_widgets.data.classic import FOLDER_VARIABLE
from tests.data.reading.test_field_files import READINGS
from tests.reference import SHARED

NUMBERS = ("z", "m", "f", "e", "lc")


def cases():
    for name, (*_, hints) in READINGS.items():
        yield "field", SHARED / "field" / name, hints, {"temperature": 25}
    for stock in pd.read_csv(SHARED / "aged/stocks.csv").itertuples():
        path, hints = SHARED / f"aged/{stock.id}.lengths.csv", {"unit": "cm"}
        yield "aged", path, hints, {"temperature": stock.temperature}
        yield "aged, with the species", path, hints, {"species": stock.species}


def by_command(path, options):
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()):
        failed = main(["assess", str(path), "--json", *flags])
    return None if failed else json.loads(out.getvalue())


def in_the_app(path, hints, known):
    stock = fw.Stock(fw.read_length_frequency(path, **hints))
    for name, value in known.items():
        setattr(stock, name, value)
    return stock


def agree(record, stock):
    if record is None:
        return stock.e is None and stock.warnings[0].level == "stop"
    codes = [each["code"] for each in record["warnings"]]
    status = stock.status and stock.status.spr
    return (
        all(record[name] == getattr(stock, name) for name in NUMBERS)
        and (record["k"], record["spr"]) == (stock.growth.k, status)
        and codes == [each.code for each in stock.warnings]
    )


def run(verbose):
    os.environ[FOLDER_VARIABLE] = str(SHARED / "rda")
    rows = []
    for group, path, hints, known in cases():
        stock = in_the_app(path, hints, known)
        levels = Counter(each.level for each in stock.warnings)
        same = agree(by_command(path, hints | known), stock)
        rows.append((group, same, stock.e is not None, levels["stop"], levels["caution"]))
        doubts = [each for each in stock.warnings if each.level != "note"]
        codes = " ".join(each.code + "!" * (each.level == "stop") for each in doubts)
        print(f"{group}: {path.name}: {'agree' if same else 'DIFFER'}: E {stock.e}: {codes}")
        if verbose:
            print(*(f"    {each}" for each in doubts), sep="\n", flush=True)
    frame = pd.DataFrame(rows, columns=["group", "agree", "has_e", "stops", "cautions"])
    for group, part in frame.groupby("group"):
        doubts = part["stops"] + part["cautions"]
        print(
            f"{group}: {len(part)} files, {part['agree'].sum()} agree, {part['has_e'].sum()} have "
            f"an E; {part['stops'].sum()} stops, {part['cautions'].sum()} cautions; together a "
            f"median of {median(doubts):g} a file, at most {doubts.max()}"
        )


if __name__ == "__main__":
    run("--verbose" in sys.argv)
