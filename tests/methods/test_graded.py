"""Warnings have a code and a level. mypy refuses one that is plain text."""

import ast
import re
from pathlib import Path

import pytest

import fisat_widgets as fw
from fisat_widgets import surface
from fisat_widgets.warning import REMEDIES, caution, merged, note

PACKAGE = Path(fw.__file__).parent
SOURCES = [
    file
    for folder in ("methods", "chain", "assessment", *(f"panels/{area}" for area in surface.AREAS))
    for file in sorted((PACKAGE / folder).rglob("*.py"))
]


def test_every_code_is_a_name_and_every_stop_has_a_remedy():
    calls = [
        node
        for file in SOURCES
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call)
        and getattr(node.func, "id", "") in ("stop", "caution", "note")
    ]
    assert len(calls) > 100
    for call in calls:
        code, _, remedy = (getattr(each, "value", None) for each in [*call.args, None, None][:3])
        assert not isinstance(code, str) or re.fullmatch(r"[a-z][a-z0-9_]+", code)
        if isinstance(remedy, str) and call.func.id == "stop":
            assert remedy in REMEDIES, code


def test_reasons_for_one_doubt_become_one_warning_at_the_gravest_level():
    [first, second] = merged([note("a", "One."), caution("b", "Two."), caution("a", "Three.")])
    assert (first, second, second.code, second.level) == ("Two.", "Three. One.", "a", "caution")


@pytest.mark.parametrize(
    "method",
    [
        lambda: fw.z_against_effort([100, 110, 120, 130], [1.0, 1.6, 1.1, 1.5]),
        lambda: fw.length_weight([10, 10.5, 11, 11.5], [10, 12.5, 11, 13]),
        lambda: fw.sample_statistics(fw.LengthFrequency([1, 2, 3], ["2024-01-01"], [1, 4, 2])),
        lambda: fw.ratio_estimate(
            [4, 6, 9, 5], [2, 3, 4, 3], 50, second_index=[1, 2, 3, 2], second_total=33
        ),
    ],
)
def test_poor_data_are_told_each_doubt_once(method):
    codes = [each.code for each in method().warnings]
    assert codes and len(codes) == len(set(codes))


def test_a_users_own_note_gets_a_code_and_is_never_read_as_a_step():
    data = fw.example().data
    corrected = fw.correct_for_selection(data, fw.example().selection)
    copied = data.replace(notes=[str(corrected.notes[-1])])
    assert [(each.code, each.level) for each in copied.notes] == [("own_note", "note")]
    again = fw.correct_for_selection(copied, fw.example().selection)
    assert again.notes == (*copied.notes, *corrected.notes[len(data.notes) :])
