"""Length or weight at age, and the comparison of groups."""

from dataclasses import replace
from typing import Any

from fisat_widgets.chain.recipe import Call
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.data.kinds import LENGTH_AT_AGE, LENGTH_WEIGHT, TableKind
from fisat_widgets.methods.growth.ages import (
    group_labels,
    growth_by_group,
    length_at_age,
    weight_at_age,
)
from fisat_widgets.panels.growth import examples
from fisat_widgets.panels.growth.tables import EXCLUDE, TableGrowthPanel, unit_choice
from fisat_widgets.panels.shell.controls import (
    Choice,
    Control,
    Number,
    Settings,
    Slider,
    Table,
    Toggle,
)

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
        example=examples.lengths_at_age,
        example_name="Simulated goatfish ages",
        when={"size": "length"},
        resets=("exclude",),
    ),
    "weight": Table(
        "weights_at_age",
        "Weights at age",
        "Age and weight; a group and the number of fish (n) are optional.",
        kind=_WEIGHT_AT_AGE,
        example=examples.weights_at_age,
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

    def controls(self, sheet: Sheet) -> list[Control]:
        size = sheet.settings.get(self.key, {}).get("size", "length")
        frame = _TABLES[size].frame(sheet)
        groups = [
            name for name in dict.fromkeys(group_labels(frame.get("group", [])).tolist()) if name
        ]
        comparable = len(groups) > 1 and size == "length"
        single = {"compare": False} if comparable else {}
        sizes = {"Lengths": "length", "Weights": "weight"}
        choices = {"All together": None} | {name: name for name in groups}
        return [
            Choice("size", "Fit to", options=sizes, resets=("exclude", "unit"), always=True),
            *_TABLES.values(),
            unit_choice(frame.attrs.get("unit")),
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
            EXCLUDE,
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
