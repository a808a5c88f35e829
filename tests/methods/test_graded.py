"""No method or panel may warn in plain text, which has no code and no level."""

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
HOLDS_WARNINGS = re.compile(r"(^|_)(warnings?|doubts?|cautions)$")


def given_as_warnings(tree):
    """Every expression that is stored, passed or returned under a name such as `warnings`."""

    def is_named(node):
        names = getattr(node, "id", ""), getattr(node, "attr", ""), getattr(node, "value", "")
        if isinstance(node, ast.Subscript):
            return is_named(node.slice)
        return any(isinstance(name, str) and HOLDS_WARNINGS.search(name) for name in names)

    for node in ast.walk(tree):
        match node:
            case ast.Assign(targets=[target]) | ast.AugAssign(target) | ast.AnnAssign(target):
                yield from [node.value] * is_named(target)
            case ast.keyword(arg="warnings"):
                yield node.value
            case ast.Dict():
                pairs = zip(node.keys, node.values, strict=True)
                yield from (value for key, value in pairs if is_named(key))
            case ast.Call(func=ast.Attribute(value=target, attr="append" | "extend" | "insert")):
                yield from node.args * is_named(target)
            case ast.FunctionDef() if HOLDS_WARNINGS.search(node.name):
                ends = (each for each in ast.walk(node) if isinstance(each, ast.Return | ast.Yield))
                yield from (each.value for each in ends)


def is_plain(node, texts):
    """Whether the value is or holds a bare string. `texts` are the names of such values."""
    match node:
        case ast.JoinedStr() | ast.Call(func=ast.Name("str") | ast.Attribute(attr="format")):
            return True
        case ast.Constant(str(value)):
            return " " in value
        case ast.Name(name):
            return name in texts
        case ast.List(parts) | ast.Tuple(parts) | ast.Call(ast.Name("tuple" | "list"), parts):
            return any(is_plain(each, texts) for each in parts)
        case ast.BinOp(left=one, right=other) | ast.IfExp(body=one, orelse=other):
            return is_plain(one, texts) or is_plain(other, texts)
        case ast.Starred(inner):
            return is_plain(inner, texts)
        case ast.ListComp(inner, loops) | ast.GeneratorExp(inner, loops):
            return is_plain(inner, set(texts) - {ast.unparse(each.target) for each in loops})
    return False


def plain_warnings(source):
    """The numbers of the lines that give a bare string as a warning."""

    def texts_in(nodes):
        assignments = (each for each in nodes if isinstance(each, ast.Assign))
        return {ast.unparse(each.targets[0]) for each in assignments if is_plain(each.value, ())}

    tree = ast.parse(source)
    return sorted(
        value.lineno
        for part in tree.body
        for scope in (part.body if isinstance(part, ast.ClassDef) else [part])
        for texts in [texts_in([*tree.body, *ast.walk(scope)])]
        for value in given_as_warnings(scope)
        if is_plain(value, texts)
    )


@pytest.mark.parametrize(
    "source",
    [
        "warnings.append(f'{n} fish')",
        "warnings += ['Few fish.'] * few",
        "FEW = 'Few fish.'\nResult(warnings=(*others, FEW))",
        "fit['warnings'] += (str(error),)",
        "fields = {'warnings': tuple(f'{n} fish' for n in few)}",
        "def gear_warnings():\n    text = 'Few fish.'\n    return [text] if few else []",
        "def _doubts():\n    yield 'Few fish.'",
    ],
)
def test_the_walk_finds_a_plain_warning(source):
    assert plain_warnings(source)


def test_no_warning_is_plain_text():
    found = {
        str(file.relative_to(PACKAGE)): lines
        for file in SOURCES
        if (lines := plain_warnings(file.read_text(encoding="utf-8")))
    }
    assert not found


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
        assert not isinstance(code, str) or re.fullmatch(r"(?!other$)[a-z][a-z0-9_]+", code)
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
