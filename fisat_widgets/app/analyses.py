"""The analyses in a stock, in the order of the work."""

from typing import Any, get_type_hints

from fisat_widgets import surface
from fisat_widgets.app.adopted import ENTRIES
from fisat_widgets.methods.chain.recipe import Call
from fisat_widgets.methods.chain.sheet import Sheet
from fisat_widgets.methods.handling.comparison import SampleComparison
from fisat_widgets.methods.result import Result

# The key of the report's own settings, and its one setting.
REPORT, LEAVE_OUT = "report", "leave_out"


def analyses(sheet: Sheet) -> dict[str, type[Result]]:
    """The entries that call a method, with their kinds of result. A preview is no analysis."""
    kinds = {name: _kind(sheet, name) for name in sheet.needs(sheet.entries)}
    found = {name: kind for name, kind in kinds.items() if kind and kind is not SampleComparison}
    return dict(sorted(found.items(), key=lambda item: _area(item[1])))


def essential(sheet: Sheet) -> set[str]:
    """What the adopted estimates rest on."""
    return set(sheet.needs(ENTRIES))


def left_out(sheet: Sheet) -> set[str]:
    """The analyses that the user keeps out of the report and the notebook."""
    return set(sheet.settings.get(REPORT, {}).get(LEAVE_OUT, ())) - essential(sheet)


def reported(sheet: Sheet) -> dict[str, type[Result]]:
    unwanted = left_out(sheet)
    return {name: kind for name, kind in analyses(sheet).items() if name not in unwanted}


def _kind(sheet: Sheet, name: str) -> Any:
    """The class of an entry's result; for one that is not at hand, as its function declares it."""
    recipe = sheet.entries[name].recipe
    if not isinstance(recipe, Call):
        return None
    try:
        kind: Any = type(sheet.get(name))
    except Exception:
        declared = get_type_hints(recipe.function).get("return")
        kind = getattr(declared, "__args__", (declared,))[0]
    return kind if isinstance(kind, type) and issubclass(kind, Result) else None


def title_of(kind: type[Result], name: str) -> str:
    title = getattr(kind, "title", None)
    return title if isinstance(title, str) else name.replace("_", " ").capitalize()


def _area(kind: type[Result]) -> int:
    path = kind.__module__.split(".")
    return next(
        (place for place, area in enumerate(surface.AREAS) if area in path), len(surface.AREAS)
    )
