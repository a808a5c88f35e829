"""Whatever a project file holds, only InputError comes out, and none of its text becomes code.

FISAT_FUZZ sets the number of files tried, for a longer search.
"""

import ast
import json
import os
import warnings
from contextlib import suppress
from copy import deepcopy
from functools import cache
from html.parser import HTMLParser
from unittest.mock import patch

import nbformat
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

import fisat_widgets as fw
from fisat_widgets.app.notebook_file import notebook_bytes
from fisat_widgets.app.project.file import project_bytes
from fisat_widgets.app.report.write import document_of, html_bytes
from tests.app.worked import worked_stock

# It can be a name in Python and in HTML, but is always given with signs that no name has.
MARK = "planted"
TEXTS = st.sampled_from(
    [
        f"{MARK}()",
        f"'+{MARK}()+'",
        f'"""+{MARK}()+"""',
        f"\\'\n{MARK}()\n#",
        f"\r{MARK}()\u2028{MARK}()\x0c{MARK}()",
        f"\n!{MARK}\n%{MARK}",
        f"\"'><{MARK} {MARK}='1'>",
        f"--></style></title><{MARK}>",
        f"{MARK}\udc80\x00$\\bad{{$",
    ]
)
NUMBERS = st.sampled_from([0, 1, -1, 2, 0.5, 1e-300, 1e300, 10**30, True, None])
NAMES = st.sampled_from(["data", "growth", "z", "m", "catch_curve", "weighed_fish", "absent"])
PATHS = st.sampled_from(["", "k", "name", "counts", "counts.tofile", "notes", "plot", "absent"])


def typed(kind, **parts):
    return st.fixed_dictionaries({"type": st.just(kind), **parts})


def holding(inner):
    column = st.fixed_dictionaries(
        {"name": inner, "dtype": st.just("object"), "values": st.lists(inner, max_size=2)}
    )
    return st.one_of(
        st.lists(inner, max_size=3),
        typed("dict", items=st.lists(st.lists(inner, min_size=2, max_size=2), max_size=2)),
        typed("set", items=st.lists(inner, max_size=2)),
        typed("table", columns=st.lists(column, max_size=1), index=st.none(), attrs=inner),
        typed("Ratio", top=inner, bottom=inner),
        typed("Grid", low=inner, high=inner, count=NUMBERS),
        typed("Growth", linf=inner, k=NUMBERS),
        typed("Call", function=st.just("exploitation"), arguments=typed_arguments(inner)),
    )


def typed_arguments(inner):
    return st.fixed_dictionaries({"z": inner, "m": inner})


VALUES = st.recursive(
    st.one_of(
        TEXTS,
        NUMBERS,
        typed("float", value=st.sampled_from(["nan", "inf"])),
        typed("date", value=st.sampled_from(["2024-01-31", "NaT", "0001-01-01"])),
        typed("Ref", name=NAMES, path=PATHS | TEXTS),
        typed("warning", text=TEXTS, code=TEXTS, level=st.just("stop") | TEXTS, remedy=TEXTS),
    ),
    holding,
    max_leaves=4,
)


@cache
def saved():
    return json.loads(project_bytes(worked_stock()))


def places_in(part, path=()):
    """Only the start of a list, or the counts would outnumber all else."""
    keys = part if isinstance(part, dict) else range(len(part[:1])) if type(part) is list else ()
    for key in keys:
        yield (*path, key)
        yield from places_in(part[key], (*path, key))


def holder_of(document, place):
    for key in place[:-1]:
        document = document[key]
    return document


@st.composite
def changes(draw):
    places = list(places_in(saved()))
    how = draw(st.sampled_from(["text", "text", "value", "value", "moved", "renamed", "removed"]))
    if how == "text":
        places = [each for each in places if isinstance(holder_of(saved(), each)[each[-1]], str)]
    place = draw(st.sampled_from(places))
    if how == "moved":
        other = draw(st.sampled_from(places))
        return place, "value", holder_of(saved(), other)[other[-1]]
    return place, how, draw(VALUES if how == "value" else TEXTS)


def altered(changed):
    document = deepcopy(saved())
    for place, how, value in changed:
        # An earlier change may have taken this place away.
        with suppress(LookupError, TypeError, AttributeError):
            holder, key = holder_of(document, place), place[-1]
            if how == "removed":
                del holder[key]
            elif how == "renamed":
                holder[value] = holder.pop(key)
            else:
                holder[key] = deepcopy(value)
    return json.dumps(document).encode()


def check_notebook(content):
    for cell in nbformat.reads(content.decode(), as_version=4).cells:
        if cell.cell_type == "markdown":
            assert MARK not in cell.source
            continue
        tree = ast.parse(cell.source)
        for node in ast.walk(tree):
            if isinstance(node, ast.Constant):
                node.value = None
        assert MARK not in ast.dump(tree)


class ReportChecker(HTMLParser):
    def handle_starttag(self, tag, attrs):
        assert not any(MARK in name for name in (tag, *dict(attrs)))


COLUMN_NAME = ("observed", "weighed_fish", "recipe", "columns", 0, "name")
NAMED_RECORD = {
    "type": "LengthFrequency",
    "midlengths": [1, 2, 3],
    "dates": ["2024-01-01"],
    "counts": [[1], [2], [3]],
    "name": f"{MARK}()#",
}


@settings(
    max_examples=int(os.environ.get("FISAT_FUZZ", 60)),
    derandomize="FISAT_FUZZ" not in os.environ,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
@given(st.lists(changes(), min_size=1, max_size=2))
@example([(COLUMN_NAME, "value", NAMED_RECORD)])
@example([(COLUMN_NAME, "value", f"'+{MARK}()+'")])
@example([(("plan", "m"), "value", 5)])
@example([(("plan", "gear"), "removed", None)])
@example([(("settings", "report"), "value", {"leave_out": 5})])
@example([(("settings", "about"), "value", {"author": f"<{MARK}>", "remarks": f"<{MARK}>"})])
def test_an_altered_project_is_refused_or_exported_with_its_text_as_text(changed):
    # Figures take nearly all of a report's time, and hold no text that a browser reads.
    undrawn = patch("fisat_widgets.charts.files.to_bytes", return_value=b"")
    with warnings.catch_warnings(action="ignore"), undrawn:
        try:
            stock = fw.open_project(altered(changed))
        except fw.InputError:
            return
        with suppress(fw.InputError):
            check_notebook(notebook_bytes(stock))
        with suppress(fw.InputError):
            ReportChecker().feed(html_bytes(document_of(stock)).decode())
        with suppress(fw.InputError):
            fw.open_project(project_bytes(stock))
