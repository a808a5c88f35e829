"""Where the public names live, for the code that lists, stores or writes them."""

import ast
from functools import cache
from pathlib import Path

# The areas of `methods`, `charts` and `panels`, in the order of the work.
AREAS = (
    "handling",
    "life_history",
    "growth",
    "mortality",
    "selection",
    "vpa",
    "yields",
    "status",
    "production",
    "rapid",
    "simulation",
    "assessment",
)


@cache
def homes() -> dict[str, str]:
    """The module that defines each public name."""
    stub = ast.parse(Path(__file__).with_name("__init__.pyi").read_bytes())
    return {
        alias.name: f"{__package__}.{node.module}"
        for node in stub.body
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
    }
