"""The numbers that a stock has adopted, and its analyses in the order of the work."""

from collections.abc import Iterable
from typing import Any, NamedTuple, get_type_hints

from fisat_widgets import surface
from fisat_widgets.chain import definition as chain
from fisat_widgets.chain.plan import COMBINED, ELEFAN_FIT
from fisat_widgets.chain.recipe import Call, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.methods.handling.editing import SampleComparison
from fisat_widgets.methods.result import Result
from fisat_widgets.panels.shell.model import panels_of
from fisat_widgets.stock.loading import ABOUT, READING
from fisat_widgets.stock.stock import Stock


class _Number(NamedTuple):
    symbol: str
    ref: Ref


# The key of the report's own settings, and its one setting.
REPORT, LEAVE_OUT = "report", "leave_out"
# Project files store these keys.
NUMBERS = {
    "linf": _Number("L∞", chain.LINF),
    "k": _Number("K", chain.K),
    "z": _Number("Z", chain.Z),
    "m": _Number("M", chain.M),
    "f": _Number("F", chain.F),
    "e": _Number("E", chain.E),
    "lc": _Number("Lc", chain.LC),
    "a": _Number("a", Ref("length_weight", "a")),
    "b": _Number("b", Ref("length_weight", "b")),
}
ENTRIES = tuple(dict.fromkeys(number.ref.name for number in NUMBERS.values()))


# The chain keeps these ready whether or not it uses them. Each counts once its panel has settings.
_READY = {
    **{name: name for name in ("catch_curve", "natural_mortality", "capture", COMBINED)},
    ELEFAN_FIT: "elefan_score",
    **dict.fromkeys((chain.GROWTH_CHECK, chain.FOR_THE_CURVE, "known", "status"), ""),
}


def adopted_numbers(sheet: Sheet) -> dict[str, float | None]:
    values = {name: sheet.find(number.ref) for name, number in NUMBERS.items()}
    return {name: None if value is None else float(value) for name, value in values.items()}


def with_analyses(stock: Stock) -> Sheet:
    """The stock's sheet, showing each analysis that its plan lists as that one's panel shows it."""
    sheet = stock.sheet
    keys = sheet.settings.keys() - {REPORT, ABOUT, READING, ELEFAN_FIT, "catch_curve", "status"}
    for kind in panels_of(keys):
        if kind.reportable:
            sheet = kind.declared(stock).reported(sheet)
    return sheet


def analyses(sheet: Sheet, without: Iterable[str] = ()) -> dict[str, type[Result]]:
    """The entries that call a method, with their kinds of result. A preview is no analysis."""
    skipped = set(without)
    kinds = {name: _kind(sheet, name) for name in sheet.needs(sheet.entries) if name not in skipped}
    found = {name: kind for name, kind in kinds.items() if kind and kind is not SampleComparison}
    return dict(sorted(found.items(), key=lambda item: _area(item[1])))


def essential(sheet: Sheet) -> set[str]:
    """What the adopted estimates rest on."""
    return set(sheet.needs(ENTRIES))


def left_out(sheet: Sheet) -> set[str]:
    """The analyses that the user keeps out of the report and the notebook."""
    return set(sheet.settings.get(REPORT, {}).get(LEAVE_OUT, ())) - essential(sheet)


def reported(sheet: Sheet) -> dict[str, type[Result]]:
    """What the notebook repeats."""
    return analyses(sheet, left_out(sheet))


def optional(sheet: Sheet) -> dict[str, type[Result]]:
    """The analyses that the user may leave out."""
    return analyses(sheet, essential(sheet) | _idle(sheet))


def added(sheet: Sheet) -> dict[str, type[Result]]:
    """What the report shows, whether as a step of the assessment or besides it."""
    return analyses(sheet, _idle(sheet) | left_out(sheet))


def _idle(sheet: Sheet) -> set[str]:
    return {name for name, panel in _READY.items() if panel not in sheet.settings}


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
