"""Growth from a table of the user's: fish of known age, or increments."""

from dataclasses import replace
from functools import cache
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from fisat_widgets.chain.definition import evidence_in
from fisat_widgets.chain.recipe import Call, Entry, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.data.dates import decimal_years
from fisat_widgets.data.kinds import LENGTH_AT_AGE, LENGTH_WEIGHT, TAGS, TableKind
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth.ages import (
    group_labels,
    growth_by_group,
    length_at_age,
    weight_at_age,
)
from fisat_widgets.methods.growth.curve import Growth, linf_warnings
from fisat_widgets.methods.growth.fitting import on_samples
from fisat_widgets.methods.growth.increments import appeldoorn, fabens, gulland_holt, munro
from fisat_widgets.panels.shell.common import EXCLUDE, switched, unit_choice
from fisat_widgets.panels.shell.controls import (
    Choice,
    Control,
    Number,
    Settings,
    Slider,
    Table,
    Toggle,
)
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.stock.choosing import LINKED_MODES, chosen, edited, held, why_no_estimate
from fisat_widgets.stock.loading import with_details

_GROWTH = Growth(linf=19.5, k=0.9)
_OF_THE_TABLE = {"unit", "exclude"}


def _in_cm(columns: dict[str, object], *lengths: str) -> pd.DataFrame:
    frame = pd.DataFrame(columns)
    frame.attrs = {"unit": "cm", "units": dict.fromkeys(lengths, "cm")}
    return frame


@cache
def simulated_ages() -> pd.DataFrame:
    """The females grow larger than the males."""
    random = np.random.default_rng(1)
    ages = np.tile(np.linspace(0.4, 4.2, 20), 2).round(1)
    sizes = _GROWTH.length(ages + 0.15) * np.repeat([1.03, 0.97], 20)
    lengths = (sizes + random.normal(0, 0.45, 40)).round(1)
    return _in_cm({"age": ages, "length": lengths, "group": ["F"] * 20 + ["M"] * 20}, "length")


@cache
def simulated_weights() -> pd.DataFrame:
    frame = simulated_ages().rename(columns={"length": "weight"})
    frame = frame.assign(weight=(0.012 * frame["weight"] ** 3).round(1))
    frame.attrs = {"units": {"weight": "g"}}
    return frame


@cache
def simulated_tags() -> pd.DataFrame:
    """Growth is mildly seasonal here, so that the seasonal methods have something to find."""
    random, count, growth = np.random.default_rng(2), 40, _GROWTH.replace(c=0.4, wp=0.1)
    days = random.integers(45, 200, count)
    released = pd.Timestamp("2023-01-01") + pd.to_timedelta(np.arange(count) * 9, "D")
    start, years = decimal_years(released), days / 365.25
    l1 = random.uniform(7, 17, count).round(1)
    grown = growth.clock(start + years) - growth.clock(start)
    l2 = l1 + (l1 - growth.linf) * np.expm1(-growth.k * grown) + random.normal(0, 0.12, count)
    dates = {"released": released, "recaptured": released + pd.to_timedelta(days, "D")}
    return _in_cm({"l1": l1, "l2": l2.round(1), "dt": years.round(4)} | dates, "l1", "l2")


@cache
def simulated_stocks() -> pd.DataFrame:
    random = np.random.default_rng(3)
    linf = np.linspace(16, 26, 7).round(1)
    k = 10 ** (_GROWTH.phi_prime + random.normal(0, 0.05, 7)) / linf**2
    labels = [f"Simulated {letter}" for letter in "ABCDEFG"]
    return _in_cm({"linf": linf, "k": k.round(2), "source": labels}, "linf")


class TableGrowthPanel(Panel):
    """Its estimate reaches the stock in the unit of the samples, at the anchor that fits them."""

    offers: ClassVar = {"growth": "growth"}

    def table(self, sheet: Sheet) -> Table:
        """The one that is fitted."""
        raise NotImplementedError

    def table_controls(self, sheet: Sheet) -> tuple[Control, Control]:
        """The unit and the rows to leave out, which the user's ages and tags hold themselves."""
        details = self.table(sheet).frame(sheet).attrs
        unit = unit_choice(None, default=details.get("unit"))
        return unit, replace(EXCLUDE, default=details.get("exclude", ()))

    def followed(self, sheet: Sheet) -> Sheet:
        """Combined growth reads the same table, and must read it in the same way."""
        name, own = self.table(sheet).name, dict(sheet.settings.get(self.key, {}))
        if self._is_evidence(sheet) and own.keys() & _OF_THE_TABLE:
            details = {each: own.pop(each) for each in own.keys() & _OF_THE_TABLE}
            table = sheet.observed[name]
            table = replace(table, recipe=with_details(table.recipe, **details))
            sheet = edited(sheet, {name: table}, {self.key: own})
        return super().followed(sheet)

    def _is_evidence(self, sheet: Sheet) -> bool:
        return self.table(sheet).ref in evidence_in(sheet.observed).values()

    def _as_it_started(self) -> Sheet:
        sheet = super()._as_it_started()
        is_listed = self.key in sheet.settings and self._is_evidence(sheet)
        first = {"exclude": (), **sheet.settings.get(self.key, {})}
        return edited(sheet, settings={self.key: first}) if is_listed else sheet

    def pick(self, name: str, key: Any) -> None:
        self.set(exclude=switched(self.settings["exclude"], key))

    def can_adopt(self, sheet: Sheet, name: str) -> bool:
        result = sheet.find(Ref(self.key))
        if result is None or result.growth is None or why_no_estimate(sheet, self.key):
            return False
        growth, _ = on_samples(sheet.get("data"), result.growth, result.unit)
        return growth != sheet.get(name) or name in sheet.plan.notices

    def adopted(self, sheet: Sheet, name: str) -> Sheet:
        result = sheet.get(self.key)
        if result.growth is None:
            text = f"{result.title} gives no single curve of length here."
            raise InputError(text, code="no_estimate")
        growth, doubts = on_samples(self.stock.data, result.growth, result.unit)
        warnings = [*sheet.warnings([self.key]), *doubts]
        warnings += linf_warnings(self.stock.data, growth.linf)
        origin = LINKED_MODES if self.table(sheet).name == LINKED_MODES else self.key
        return chosen(sheet, name, held(growth, result, origin, warnings))


_AGE, _, *_OPTIONAL = LENGTH_AT_AGE.columns
_WEIGHT_AT_AGE = TableKind(
    "weight_at_age",
    "Weights at age",
    (_AGE, LENGTH_WEIGHT.columns[1], *_OPTIONAL),
    "age (years),weight (g)\n1,18\n2,85\n3,176\n4,265\n5,331\n",
)
_BY_WEIGHT = {"size": "weight"}
_TABLES = {
    "length": Table(
        "lengths_at_age",
        "Lengths at age",
        "Age and length; a group and the number of fish (n) are optional.",
        kind=LENGTH_AT_AGE,
        example=simulated_ages,
        example_name="Simulated goatfish ages",
        when={"size": "length"},
        resets=("exclude",),
    ),
    "weight": Table(
        "weights_at_age",
        "Weights at age",
        "Age and weight; a group and the number of fish (n) are optional.",
        kind=_WEIGHT_AT_AGE,
        example=simulated_weights,
        example_name="Simulated goatfish weights",
        when=_BY_WEIGHT,
        resets=("exclude",),
    ),
}


class LengthAtAgePanel(TableGrowthPanel):
    key = "length_at_age"
    title = "Length at age"
    introduction = "A growth curve, with its true t0, from fish whose ages were read."
    shows_table = True

    def table(self, sheet: Sheet) -> Table:
        return _TABLES[sheet.settings.get(self.key, {}).get("size", "length")]

    def controls(self, sheet: Sheet) -> list[Control]:
        frame, (unit, exclude) = self.table(sheet).frame(sheet), self.table_controls(sheet)
        groups = [
            name for name in dict.fromkeys(group_labels(frame.get("group", [])).tolist()) if name
        ]
        comparable = len(groups) > 1 and "length" in frame
        single = {"compare": False} if comparable else {}
        sizes = {"Lengths": "length", "Weights": "weight"}
        choices = {"All together": None} | {name: name for name in groups}
        return [
            Choice("size", "Fit to", options=sizes, resets=("exclude", "unit"), always=True),
            *_TABLES.values(),
            unit,
            Slider("b", "b", "Of W = a·L^b.", low=2.5, high=3.5, default=3.0, when=_BY_WEIGHT),
            Number("a", "a", "For these units.", blank="needed for L∞", when=_BY_WEIGHT),
            _shown(comparable, Toggle("compare", "Test whether the groups differ")),
            _shown(len(groups) > 1, Choice("only", "Group", options=choices, when=single)),
            _shown("n" in frame, Toggle("weighted", "Weight rows by their n", default=True)),
            Toggle("seasonal", "Fit seasons too (C and WP)", when=single),
            Number(
                "birthday",
                "Birth date",
                "Fraction of the year at which age is zero. It places WP.",
                blank="1 January",
                when=single | {"seasonal": True},
            ),
            exclude,
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        size = settings["size"]
        table = _TABLES[size]
        frame, group = table.frame(sheet), table.column("group")
        given: dict[str, Any] = {name: table.column(name) for name in ("age", size)}
        given |= {name: settings[name] for name in ("exclude", "unit")}
        if settings["weighted"] and "n" in frame:
            given["n"] = table.column("n")
        groups = set(group_labels(frame.get("group", []))) - {""}
        if settings["compare"] and size == "length" and len(groups) > 1:
            return Call(growth_by_group, group=group, **given)
        if settings["only"] is not None:
            given |= {"group": group, "only": settings["only"]}
        if settings["seasonal"]:
            given |= {"seasonal": True, "birthday": settings["birthday"]}
        if size == "length":
            return Call(length_at_age, **given)
        unit = frame.attrs.get("units", {}).get("weight")
        return Call(weight_at_age, **given, a=settings["a"], b=settings["b"], weight_unit=unit)


def _shown(wanted: bool, control: Control) -> Control:
    return control if wanted else replace(control, when={"size": ()})


METHODS = {
    "Gulland–Holt": "gulland_holt",
    "Munro": "munro",
    "Fabens": "fabens",
    "Appeldoorn (seasonal)": "appeldoorn",
}
TABLE = Table(
    "tags",
    "Increments",
    "Both lengths, and the time between or both dates.",
    kind=TAGS,
    example=simulated_tags,
    example_name="Simulated goatfish tags",
    resets=("exclude", "source"),
    when={"source": "tags"},
)
_LINKED = replace(TABLE, name=LINKED_MODES, resets=("exclude",), when={"source": LINKED_MODES})


class IncrementsPanel(TableGrowthPanel):
    key = "increments"
    title = "Increments"
    introduction = "Growth from tagged fish, or from the links sent on by Modes."

    def controls(self, sheet: Sheet) -> list[Control]:
        has_links = LINKED_MODES in sheet.observed
        sources = {"Tagged fish": TABLE.name} | (
            {"Linked modes": LINKED_MODES} if has_links else {}
        )
        source = Choice(
            "source", "Increments of", options=sources, resets=("exclude",), always=True
        )
        unit, exclude = self.table_controls(sheet)
        return [
            source if has_links else replace(source, when={"source": ()}),
            TABLE,
            *[_LINKED] * has_links,
            unit,
            Choice("method", "Method", options=METHODS),
            Number(
                "linf",
                "Force L∞",
                "In the unit of the table. For data without large fish.",
                blank="estimated",
                when={"method": ("gulland_holt", "munro")},
            ),
            Toggle("seasonal", "C and WP from the residuals", when={"method": "gulland_holt"}),
            exclude,
        ]

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        """Every method has an entry, so that all can be compared with the other estimates."""
        table = self.table(sheet)
        given: dict[str, Any] = {name: table.column(name) for name in ("l1", "l2", "dt")}
        given |= {name: settings[name] for name in ("exclude", "unit")}
        released, linf = table.column("released"), settings["linf"]
        dates = released if settings["seasonal"] else None
        calls = {
            "gulland_holt": Call(gulland_holt, **given, linf=linf, released=dates),
            "munro": Call(munro, **given, linf=linf),
            "fabens": Call(fabens, **given),
            "appeldoorn": Call(appeldoorn, **given, released=released),
        }
        calls[self.key] = calls[settings["method"]]
        return {name: Entry(call) for name, call in calls.items()}

    def table(self, sheet: Sheet) -> Table:
        is_chosen = sheet.settings.get(self.key, {}).get("source") == LINKED_MODES
        return _LINKED if is_chosen and LINKED_MODES in sheet.observed else TABLE

    def pick(self, name: str, key: Any) -> None:
        if name == "linf":
            self.set(linf=float(f"{key[0]:.4g}"))
        else:
            super().pick(name, key)


def with_links(sheet: Sheet, table: Entry) -> Sheet:
    """With the panel turned to these linked modes. The user's tags stay as they are."""
    kept = {n: v for n, v in sheet.settings.get(IncrementsPanel.key, {}).items() if n == "method"}
    settings = {IncrementsPanel.key: kept | {"source": LINKED_MODES}}
    return edited(sheet, {LINKED_MODES: table}, settings)
