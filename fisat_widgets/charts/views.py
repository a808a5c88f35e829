"""Finding the figures of a result.

The figures of every result from `methods/<area>/` are registered in `charts/<area>.py`, which is
imported when they are first wanted. So are those of `assessment/` and `data/length_frequency.py`.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any, TypeVar

from fisat_widgets import checks
from fisat_widgets.charts.figure import Figure
from fisat_widgets.errors import InputError

Describer = TypeVar("Describer", bound=Callable[..., Figure])

_VIEWS: dict[type, dict[str, tuple[Callable[..., Figure], str]]] = {}


def view(kind: type, name: str, needs: str = "") -> Callable[[Describer], Describer]:
    """Register a function as the figure of this name for a kind of result.

    needs: a field that must not be empty, for the result to have this figure.
    """

    def register(describer: Describer) -> Describer:
        _VIEWS.setdefault(kind, {})[name] = describer, needs
        return describer

    return register


def view_names(result: Any) -> list[str]:
    return list(_views(result))


def describe(result: Any, name: str | None = None) -> Figure:
    """The named figure of a result, or its first."""
    views = _views(result)
    if not views:
        raise InputError(f"{result.title} has no figure. Its to_frame() gives the numbers.")
    name = next(iter(views)) if name is None else checks.one_of("view", name, views)
    subject = getattr(result, "subject", None) or getattr(result, "name", "")
    return replace(views[name](result), title=f"{name}: {subject}" if subject else name)


def _views(result: Any) -> dict[str, Callable[..., Figure]]:
    known = _views_of(result.__class__).items()
    return {name: each for name, (each, needs) in known if not needs or getattr(result, needs)}


@cache
def _views_of(kind: type) -> dict[str, tuple[Callable[..., Figure], str]]:
    for base in kind.__mro__:
        package, *path = base.__module__.split(".")
        if package == "fisat_widgets":
            area = next(name for name in path if name not in ("methods", "data"))
            if find_spec(module := f"fisat_widgets.charts.{area}"):
                import_module(module)
        if base in _VIEWS:
            return _VIEWS[base]
    return {}
