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
OPTIONS: dict[str, Collection[str]] = {
    "layout": LAYOUTS,
    "date_order": ORDERS,
    "labels": TO_MIDDLE,
    "unit": CENTIMETRES_IN,
    "length_type": LENGTH_TYPES,
    "decimal": ".,",
    "hidden": ("keep", "skip"),
    "missing": ("zero", "skip"),
    "far_dates": ("keep", "skip"),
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
    skip_bad_rows: bool = False
    max_length: float | None = None
    hidden: str | None = None
    missing: str | None = None
    raise_by: str | None = None
    far_dates: str | None = None

    def __post_init__(self) -> None:
        for name, allowed in OPTIONS.items():
            checks.one_of(name, getattr(self, name), (*allowed, None))
        checks.flag("skip_bad_rows", self.skip_bad_rows)
        for name in ("class_width", "max_length"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, _positive(name, getattr(self, name)))


def _positive(name: str, given: Any) -> float:
    try:
        return checks.positive("The value", given)
    except InputError as error:
        raise Refusal(str(error), code="bad_hint", about=name) from None


def checked_hints(given: Mapping[str, Any]) -> Hints:
    known = [each.name for each in fields(Hints)]
    return Hints(**{checks.one_of("A hint", name, known): value for name, value in given.items()})
