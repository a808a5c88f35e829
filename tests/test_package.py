import ast
import inspect
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path
from typing import get_args, get_type_hints

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import fisat_widgets as fw
from fisat_widgets import surface

PACKAGE = Path(fw.__file__).parent
SCIENCE = ("data", "methods", "chain", "assessment")
LAYERS = {name: n for n, name in enumerate((*SCIENCE, "charts", "stock", "panels", "app"))}


def modules_after(program):
    listing = f"import sys; {program}; print(*sys.modules)"
    run = subprocess.run(
        [sys.executable, "-c", listing], capture_output=True, text=True, check=True
    )
    return set(run.stdout.split())


def test_importing_the_package_loads_nothing_heavy():
    assert not {"numpy", "pandas", "ipywidgets"} & modules_after(
        "import fisat_widgets as fw; dir(fw)"
    )


def test_the_science_needs_no_widget_or_plotting_library():
    files = [file for layer in SCIENCE for file in (PACKAGE / layer).rglob("[a-z]*.py")]
    names = [".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts) for file in files]
    banned = {"ipywidgets", "bqplot", "anywidget", "matplotlib", "traitlets", "scipy.stats"}
    assert not banned & modules_after(f"import {', '.join(names)}")


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_one_way(layer):
    for file in (PACKAGE / layer).rglob("*.py"):
        for node in ast.parse(file.read_text(encoding="utf-8")).body:
            if isinstance(node, ast.ImportFrom) and node.module.startswith("fisat_widgets."):
                assert LAYERS.get(node.module.split(".")[1], -1) <= LAYERS[layer], file


def imported_by(file):
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module


def test_every_library_that_is_imported_is_declared_with_a_lowest_version():
    project = tomllib.loads((PACKAGE.parent / "pyproject.toml").read_text("utf-8"))["project"]
    declared = {
        canonicalize_name(needed.name)
        for needed in map(Requirement, project["dependencies"])
        if any(bound.operator == ">=" for bound in needed.specifier)
    }
    modules = {name.split(".")[0] for file in PACKAGE.rglob("*.py") for name in imported_by(file)}
    libraries, homes = modules - {*sys.stdlib_module_names, fw.__name__}, packages_distributions()
    assert "numpy" in libraries
    assert not {each for each in libraries if canonicalize_name(homes[each][0]) not in declared}


def test_every_public_name_exists_and_says_what_it_is():
    assert sorted(surface.homes()) == fw.__all__
    assert not [name for name in fw.__all__ if not getattr(fw, name).__doc__]


def test_every_result_that_a_public_function_returns_is_public():
    functions = filter(inspect.isfunction, (inspect.unwrap(getattr(fw, n)) for n in fw.__all__))
    returned = [get_type_hints(function).get("return") for function in functions]
    kinds = {
        kind for hint in returned for kind in get_args(hint) or [hint] if inspect.isclass(kind)
    }
    results = {kind.__name__ for kind in kinds if issubclass(kind, fw.Result)}
    assert "CatchCurve" in results
    assert not results - set(fw.__all__)


def test_a_panels_help_comes_from_its_declaration():
    assert fw.YieldPanel.introduction in " ".join(fw.YieldPanel.__doc__.split())
    described = fw.YieldPanel(fw.Stock(growth=fw.example().growth), m_over_k=1.5).help()
    assert described.loc["m_over_k", ["label", "value"]].tolist() == ["M/K", 1.5]
