"""Other people's data, which lie beside the checkout and are never committed."""

import json
from pathlib import Path

import pandas as pd
import pytest

import fisat_widgets as fw

SHARED = Path(__file__).resolve().parents[2] / "shared" / "data"
NO_REFERENCE_DATA = "the reference data in ../shared/data are absent"


def shared_path(relative):
    if not SHARED.is_dir():
        pytest.skip(NO_REFERENCE_DATA, allow_module_level=True)
    return SHARED / relative


def shared_table(name):
    return pd.read_csv(shared_path(f"tables/{name}.csv"))


def shared_lengths(name, **details):
    """A reference L/F table, built without our reader."""
    frame = shared_table(name).set_index("midlength")
    if "count" in frame:
        frame = frame[["count"]].rename(columns={"count": "2000-01-01"})
    return fw.LengthFrequency.from_frame(frame, **details)


def expected(method, table):
    """What a peer gave for this method on this table."""
    return json.loads(shared_path("expected.json").read_text(encoding="utf-8"))[method][table]
