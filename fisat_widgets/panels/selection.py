"""Panels for gear selection and recruitment."""

from dataclasses import replace
from functools import cache
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from fisat_widgets.chain.definition import CAUGHT, DATA, GROWTH, SELECTION, UNIT
from fisat_widgets.chain.recipe import Call, Entry, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts.shapes import with_unit
from fisat_widgets.data.kinds import CODEND, GILLNET
from fisat_widgets.data.units import CENTIMETRES_IN
from fisat_widgets.errors import InputError
from fisat_widgets.methods.handling.scaling import correct_for_selection
from fisat_widgets.methods.mortality.m_from_z import m_from_selection
from fisat_widgets.methods.selection.codend import codend_selection
from fisat_widgets.methods.selection.curves import (
    LogisticSelection,
    NormalSelection,
    known_selection,
)
from fisat_widgets.methods.selection.gillnet import baranov_holt, gillnet_select, meshes_in
from fisat_widgets.methods.selection.recruitment import recruitment_pattern
from fisat_widgets.methods.simulation.examples import example
from fisat_widgets.panels.mortality.lengths import ClassPointsPanel
from fisat_widgets.panels.shell.common import POOLING, class_controls, toggled
from fisat_widgets.panels.shell.controls import (
    Button,
    Choice,
    Control,
    Number,
    Numbers,
    Range,
    Settings,
    Table,
    Text,
    Toggle,
)
from fisat_widgets.panels.shell.model import all_followed
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.stock.choosing import as_it_is, chosen, edited
from fisat_widgets.stock.loading import prepared
from fisat_widgets.warning import EXAMPLE_TABLE, GradedWarning, caution

_FITS = {"Logistic in length": "length", "Logistic in age": "age", "Running mean": "running mean"}


class CapturePanel(Panel):
    key = "capture"
    title = "Probability of capture"
    introduction = (
        "The small fish caught, over those that the catch curve says were there. It follows the "
        "points chosen under Mortality."
    )
    offers: ClassVar = {"selection": "selection"}

    def controls(self, sheet: Sheet) -> list[Control]:
        return [
            Choice("fit", "Selection curve", options=_FITS),
            Toggle(
                "rising",
                "Small fish die at a rate rising from M to Z",
                "As in FiSAT. Otherwise Z holds for all sizes, as in TropFishR.",
                default=True,
            ),
        ]

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        return {}


_SHAPES = {"Bell: gill net, trap, hook": "bell", "Logistic: trawl, seine": "logistic"}
_LABELS = {"bell": ("Length caught best", "Standard deviation"), "logistic": ("L50", "L75 − L25")}
_NOT_TYPED = caution(
    EXAMPLE_TABLE, "This curve is only an example. Type both numbers of your gear."
)


class KnownSelectionPanel(Panel):
    key = "known_selection"
    title = "Known selection curve"
    introduction = "Type the gear's curve from a publication or an experiment with the same mesh."
    speaks_for = (key,)
    offers: ClassVar = {"selection": "selection"}

    def controls(self, sheet: Sheet) -> list[Control]:
        shape, unit = sheet.settings.get(self.key, {}).get("shape", "bell"), sheet.get("data").unit
        middle, spread = (with_unit(label, unit) for label in _LABELS[shape])
        data = sheet.evaluate(CAUGHT)
        commonest = float(data.midlengths[data.counts.sum(axis=1).argmax()])
        effect = "Z then allows for the fish that the gear misses. Your file is not changed."
        return [
            Choice("shape", "Shape", options=_SHAPES),
            Number("middle", middle, default=commonest),
            Number("spread", spread, default=round(commonest / 5, 2)),
            Text("source", "Source", "For the report."),
            Button("correct", "Use it and correct the samples", effect, action=self.correct),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        names = ("shape", "middle", "spread", "source")
        return Call(known_selection, data=CAUGHT, **{name: settings[name] for name in names})

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        doubts = () if self._is_typed(sheet) else (_NOT_TYPED,)
        return {self.key: Entry(self.call(settings, sheet), warnings=doubts)}

    def correct(self) -> None:
        """Make this curve the stock's, and divide the samples by it."""
        sheet = self.adopted(self.proposed({}), "selection")
        # A second correction takes the place of the first.
        caught = replace(sheet.observed[DATA.name], recipe=sheet.evaluate(CAUGHT))
        sheet = edited(sheet, {DATA.name: caught, CAUGHT.name: None})
        corrected = correct_for_selection(caught.recipe, sheet.get("selection"))
        self.stock.commit(
            "Correct for selection", all_followed(self.stock, prepared(sheet, corrected))
        )

    def _as_it_started(self) -> Sheet:
        """A curve in use stays as it is, where the controls go back to an example."""
        sheet, name = self.stock.sheet, SELECTION.name
        started, in_use = super()._as_it_started(), sheet.entries[name].origin == self.key
        stays = in_use and not self._is_typed(started)
        return chosen(started, name, as_it_is(sheet, name)) if stays else started

    def _is_typed(self, sheet: Sheet) -> bool:
        return {"middle", "spread"} <= sheet.settings.get(self.key, {}).keys()


class ExperimentPanel(Panel):
    table: ClassVar[Table]
    offers: ClassVar = {"selection": "selection"}

    def class_controls(self, sheet: Sheet) -> list[Control]:
        lengths = np.unique(self.table.frame(sheet)["length"])
        step = np.diff(lengths).min() if len(lengths) > 1 else 1
        return [
            Range(
                "lengths",
                "Classes used",
                "Mid-lengths of the first and last.",
                low=lengths[0],
                high=max(lengths[-1], lengths[0] + step),
                step=round(float(step), 10),
                shown=lambda result: result.lengths,
            ),
            Numbers("exclude", "Leave out", "Mid-lengths within that range. Or click a point."),
            Choice(
                "unit",
                "Unit of the table",
                "The stock gets the curve in the unit of its samples.",
                options={"As its header says": None} | {unit: unit for unit in CENTIMETRES_IN},
            ),
        ]

    def class_arguments(self, settings: Settings, sheet: Sheet) -> dict[str, Any]:
        return {
            "lengths": settings["lengths"],
            "exclude": settings["exclude"],
            "unit": settings["unit"] or self.table.frame(sheet).attrs.get("unit"),
            "selection_unit": UNIT,
        }

    def doubts(self, sheet: Sheet, controls: list[Control]) -> list[GradedWarning]:
        doubts, data = super().doubts(sheet, controls), sheet.get("data")
        if data.unit is None:
            doubts.append(
                caution(
                    "unit_assumed",
                    "The stock's samples have no unit, so it is taken to be the table's.",
                    "unit",
                )
            )
        lc = sheet.find(Ref(self.key, "selection.lc"))
        if lc is not None and not data.largest / 10 <= lc <= data.largest:
            doubts.append(
                caution(
                    "unit_slip",
                    f"This gear's Lc ({lc:.3g}) does not suit the lengths in the stock's samples. "
                    "Check the units before you use it.",
                )
            )
        return doubts


_EXAMPLE_MESH = 2.5
_CODEND_FITS = {"Regression": "regression", "Maximum likelihood": "likelihood"}


@cache
def _simulated_hauls() -> pd.DataFrame:
    """The gear of the simulated goatfish."""
    random, lengths = np.random.default_rng(2), np.arange(4.25, 12, 0.5)
    entered = random.poisson(90 * np.exp(-0.5 * ((lengths - 8) / 2.2) ** 2))
    kept = random.binomial(entered, LogisticSelection(7.5, 8.2).at(lengths))
    table = pd.DataFrame({"length": lengths, "cover": entered - kept, "codend": kept}, dtype=float)
    table.attrs = {"unit": "cm", "units": {"length": "cm"}}
    return table


class CodendPanel(ExperimentPanel):
    key = "codend_selection"
    title = "Covered cod end"
    introduction = "A fine cover catches what the trawl lets go. The share kept is its ogive."
    table = Table(
        "codend_catches",
        "Catches",
        "Mid-length, fish in the cover, and fish in the cod end.",
        kind=CODEND,
        example=_simulated_hauls,
        example_name="Simulated hauls",
        resets=("lengths", "exclude", "unit"),
    )

    def controls(self, sheet: Sheet) -> list[Control]:
        return [
            self.table,
            Number(
                "mesh",
                "Mesh size",
                "Stretched, in the unit of the lengths. For the selection factor.",
                default=_EXAMPLE_MESH if self.table.is_example(sheet) else None,
            ),
            Choice("fit", "Fit", options=_CODEND_FITS, resets=("lengths", "exclude")),
            *self.class_controls(sheet),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(
            codend_selection,
            midlengths=self.table.column("length"),
            cover=self.table.column("cover"),
            codend=self.table.column("codend"),
            mesh=settings["mesh"],
            fit=settings["fit"],
            **self.class_arguments(settings, sheet),
        )

    def pick(self, name: str, key: Any) -> None:
        fit = self.result
        usable = (fit.retained % 1 > 0) | (fit.fit == "likelihood")
        if not np.isclose(fit.midlengths[usable], key).any():
            raise InputError(
                "The regression cannot use a class of which all or none were kept. Maximum "
                "likelihood can.",
                code="class_all_or_none",
            )
        self.set(**toggled(fit.midlengths[usable], fit.chosen[usable], key))


_HOLT = {"Baranov–Holt, normal": "holt", "Baranov–Holt, log-normal": "holt log"}
_SELECT = {
    "SELECT, normal": "normal",
    "SELECT, spread as mesh": "normal scaled",
    "SELECT, log-normal": "lognormal",
}


@cache
def _simulated_nets() -> pd.DataFrame:
    """The selection factor is 3.6, and the standard deviation 1.2 cm."""
    random, lengths = np.random.default_rng(3), np.arange(6.25, 17, 0.5)
    met = 400 * np.exp(-0.2 * (lengths - 6))
    catches = {
        f"{mesh:g}": random.poisson(met * NormalSelection(3.6 * mesh, 1.2).at(lengths))
        for mesh in (2.5, 3, 3.5)
    }
    table = pd.DataFrame({"length": lengths, **catches}, dtype=float)
    table.attrs = {"unit": "cm", "units": {"length": "cm"}}
    return table


class GillnetPanel(ExperimentPanel):
    key = "gillnet_selection"
    title = "Gill nets"
    introduction = "Nets of different meshes, set together, show which lengths each one catches."
    table = Table(
        "gillnet_catches",
        "Catches",
        "Mid-length, then a column for each net, headed by its mesh size.",
        kind=GILLNET,
        example=_simulated_nets,
        example_name="Simulated nets",
        resets=("lengths", "exclude", "unit"),
    )

    def controls(self, sheet: Sheet) -> list[Control]:
        meshes = {f"Mesh {mesh:g}": mesh for mesh in sorted(meshes_in(self.table.frame(sheet)))}
        return [
            self.table,
            Choice("model", "Model", options=_HOLT | _SELECT),
            Choice("mesh", "Curve for the stock", options={"All nets together": None} | meshes),
            *self.class_controls(sheet),
            Numbers(
                "effort",
                "Effort of each net",
                "In the order of the columns, if it was not the same.",
                advanced=True,
            ),
            Choice(
                "power",
                "Height of curves",
                options={"Equal": "equal", "Proportional to mesh": "mesh"},
                when={"model": tuple(_SELECT.values())},
                advanced=True,
            ),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        shared = {"table": self.table.ref, "mesh": settings["mesh"], "effort": settings["effort"]}
        shared |= self.class_arguments(settings, sheet)
        if (model := settings["model"]) in _HOLT.values():
            return Call(baranov_holt, **shared, log=model == "holt log")
        return Call(gillnet_select, **shared, model=model, power=settings["power"])

    def pick(self, name: str, key: Any) -> None:
        catches = self.result.catches
        filled = catches.counts.any(axis=1)
        self.set(**toggled(catches.midlengths[filled], catches.chosen[filled], key))


_CIRCULAR = caution(
    "circular_m",
    "The stock's selection curve was read from the catch curve by assuming a mortality, so this M "
    "only echoes that. Use a cod-end or gill-net experiment, or type L50 and L75 from one.",
    "selection",
)
_CURVE = "experiment_selection"
_TYPED = {"typed": True}
_QUARTILES = {
    "l50": "The gear keeps half of the fish of this length.",
    "l75": "It keeps three quarters of these.",
}


class SelectionMPanel(ClassPointsPanel):
    key = "m_from_selection"
    title = "M from selection data"
    introduction = "Fish too small for the gear die only naturally: the line meets the axis at M."
    offers: ClassVar = {"m": "m"}
    speaks_for = (_CURVE,)

    def controls(self, sheet: Sheet) -> list[Control]:
        curves = {"The stock's": False, "A trawl's, typed": True}
        # The simulated goatfish's true gear stands in for an experiment, until there is one.
        known = _is_circular(sheet) and sheet.get("data") == example().data
        gear = vars(example().selection) if known else {}
        return [
            Choice("typed", "Selection curve", options=curves, default=known, always=True),
            *(
                Number(name, name.upper(), meaning, default=gear.get(name), when=_TYPED)
                for name, meaning in _QUARTILES.items()
            ),
            Choice("improved", "Form", options={"Improved": True, "Munro's original": False}),
            *class_controls(sheet.get("data")),
            POOLING,
        ]

    def adopted(self, sheet: Sheet, name: str) -> Sheet:
        """The example's curve is a default that would go once the stock has its own."""
        settings = self.settings_in(sheet, self.controls(sheet))
        own = {**sheet.settings[self.key], **{n: settings[n] for n in ("typed", *_QUARTILES)}}
        return super().adopted(self.completed(edited(sheet, settings={self.key: own})), name)

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        if settings["typed"]:
            known = Entry(Call(LogisticSelection, l50=settings["l50"], l75=settings["l75"]))
        else:
            known = Entry(SELECTION, warnings=(_CIRCULAR,) * _is_circular(sheet))
        choices = {name: settings[name] for name in ("lengths", "exclude", "improved", "pooling")}
        call = Call(m_from_selection, data=DATA, growth=GROWTH, selection=Ref(_CURVE), **choices)
        return {_CURVE: known, self.key: Entry(call)}


def _is_circular(sheet: Sheet) -> bool:
    return "capture" in sheet.needs(["selection"])


class RecruitmentPanel(Panel):
    key = "recruitment_pattern"
    title = "Recruitment pattern"
    introduction = "Each fish is traced back along the growth curve to the month when it started."

    def controls(self, sheet: Sheet) -> list[Control]:
        known = getattr(sheet.find(GROWTH), "t0", None)
        return [
            Choice(
                "pulses", "Pulses a year", options={"As many as show": None, "One": 1, "Two": 2}
            ),
            Number(
                "t0",
                "t0 (years)",
                "The true age at length zero, usually below 0. It is not the anchor.",
                blank="not known" if known is None else f"{known:.3g}",
            ),
            POOLING,
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(recruitment_pattern, data=DATA, growth=GROWTH, **settings)
