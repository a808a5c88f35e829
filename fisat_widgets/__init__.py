"""Length-based fish stock assessment: plain functions, and live panels for Jupyter.

Every public name is imported on first use. Each package below lists its own in `PUBLIC`,
a mapping from module to names; nothing else is public.
"""

from functools import cache
from importlib import import_module
from typing import Any

from fisat_widgets import console

__version__ = "0.1.0"

console.spell_symbols_in_output()

PUBLIC = {
    "errors": ("InputError",),
    "panels.chart": ("chart",),
    "stock.stock": ("Stock",),
    "warning": ("GradedWarning",),
}

_AREAS = (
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
_PACKAGES = (
    "",
    ".data",
    ".panels.data",
    *(f".{layer}.{area}" for layer in ("methods", "panels") for area in _AREAS),
    ".app",
)


@cache
def _homes() -> dict[str, str]:
    """The module that defines each public name."""
    return {
        name: f"{__name__}{package}.{module}"
        for package in _PACKAGES
        for module, names in import_module(__name__ + package).PUBLIC.items()
        for name in names
    }


def __getattr__(name: str) -> Any:
    if name == "__all__":
        return sorted(_homes())
    if name not in _homes():
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_homes()[name]), name)


def __dir__() -> list[str]:
    return sorted(_homes())
