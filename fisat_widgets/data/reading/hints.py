"""What a user may tell the length-frequency reader."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

from fisat_widgets import checks
from fisat_widgets.data.reading.classes import TO_MIDDLE
from fisat_widgets.data.reading.dates import ORDERS
from fisat_widgets.data.reading.refusals import Advice, Refusal
from fisat_widgets.data.units import CENTIMETRES_IN, LENGTH_TYPES
from fisat_widgets.errors import InputError

LAYOUTS = {
    "wide": "a row for each length class, a column for each sample",
    "transposed": "a row for each sample, a column for each length class",
    "long": "a row for each class of each sample, with its count",
    "fish": "a row for each fish",
    "columns": "the lengths of single fish, in a column for each sample",
    "rows": "the lengths of single fish, along the rows of each sample",
}
# What count_column="" stands for.
ONE_FISH_A_ROW = "none: each row is one fish"
GIVE_DATES = Advice("Or set {dates}, with a date for each sample.")


@dataclass(frozen=True, kw_only=True)
class Hints:
    sheet: str | int | Sequence[str] | None = None
    layout: str | None = None
    date_order: str | None = None
    class_width: float | None = None
    labels: str | None = None
    unit: str | None = None
    length_type: str | None = None
    length_column: str | None = None
    date_column: str | Sequence[str] | None = None
    count_column: str | Sequence[str] | None = None
    where: Mapping[str, Any] | None = None
    dates: Any = None
    decimal: str | None = None
    name: str | None = None
    cells: str | Mapping[str, str] | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        options: dict[str, Collection[str]] = {
            "layout": LAYOUTS,
            "date_order": ORDERS,
            "labels": TO_MIDDLE,
            "unit": CENTIMETRES_IN,
            "length_type": LENGTH_TYPES,
            "decimal": ".,",
        }
        for name, allowed in options.items():
            checks.one_of(name, getattr(self, name), (*allowed, None))
        if self.class_width is not None:
            object.__setattr__(self, "class_width", _width(self.class_width))


def _width(given: Any) -> float:
    try:
        return checks.positive("The width", given)
    except InputError as error:
        raise Refusal(str(error), code="bad_hint", about="class_width") from None


def checked_hints(given: Mapping[str, Any]) -> Hints:
    known = [each.name for each in fields(Hints)]
    return Hints(**{checks.one_of("A hint", name, known): value for name, value in given.items()})
