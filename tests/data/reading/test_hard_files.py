"""Made-up files in the shapes of real ones, against the readings that they were made from."""

import json

import numpy as np
import pytest

import fisat_widgets as fw
from tests.data.reading.forms import days
from tests.reference import shared_path


@pytest.mark.parametrize("kind", range(1, 16))
def test_every_file_of_a_kind(kind):
    expected = json.loads(shared_path("hard/expected.json").read_text("utf-8"))
    names = [name for name in expected if name.startswith(f"{kind:02}")]
    assert names
    for name in names:
        check(name, expected[name])


def check(name, expected):
    path = shared_path(f"hard/{name}")
    if "refuse" in expected:
        with pytest.raises(fw.InputError, match=expected["refuse"]):
            fw.read_length_frequency(path)
        return
    data = fw.read_length_frequency(path, **expected["hints"])
    found = {
        "samples": len(data.dates),
        "total": round(data.counts.sum(), 4),
        "first_date": days(data)[0],
        "last_date": days(data)[-1],
        "class_width": data.class_width,
        "mean_length": round(np.average(data.midlengths, weights=data.counts.sum(axis=1)), 4),
    }
    assert found == {key: expected[key] for key in found}, (name, found)
    assert any(expected.get("note", "") in each for each in data.notes), name
