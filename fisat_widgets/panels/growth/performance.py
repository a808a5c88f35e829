"""The stock's growth against published estimates: φ′, φ, K from φ′, and a rough t0."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fisat_widgets.chain.definition import GROWTH, LINF, UNIT
from fisat_widgets.chain.recipe import Call, Entry, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts.figure import Color, Figure, Points
from fisat_widgets.charts.views import describe
from fisat_widgets.data.kinds import Column, TableKind
from fisat_widgets.data.units import in_centimetres
from fisat_widgets.methods.growth.comparison import (
    auximetric,
    growth_performance,
    k_from_phi_prime,
)
from fisat_widgets.methods.growth.fitting import anchored_on
from fisat_widgets.panels.growth import examples
from fisat_widgets.panels.growth.tables import EXCLUDE, switched, unit_choice
from fisat_widgets.panels.shell.controls import Button, Control, Number, Settings, Table
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.stock.choosing import as_it_is, chosen, edited, held, noticed
from fisat_widgets.warning import caution

_KIND = TableKind(
    "published_growth",
    "Published growth estimates",
    (
        Column(
            "linf", "L∞", ("L∞", "Loo", "L inf", "L infinity", "asymptotic length"), signed=False
        ),
        Column("k", "K, per year", ("growth coefficient",), signed=False),
        Column(
            "source",
            "where it is from",
            ("label", "reference", "locality", "area", "stock", "name", "country"),
            holds="text",
            required=False,
        ),
    ),
    "Linf (cm),K,source\n21.0,0.80,First study\n24.5,0.55,Second study\n18.2,1.10,Third study\n",
)
_TABLE = Table(
    "published_growth",
    "Published estimates",
    "L∞, K and their source, for this species or close relatives.",
    kind=_KIND,
    example=examples.other_stocks,
    example_name="Simulated goatfish stocks",
    resets=("exclude",),
)
_OLD_CURVE = "linf_from_doubtful_curve"
_OF_LINF = "Of the curve that L∞ was kept from:"
_INDICES, _BORROWED = "growth_performance", "k_from_phi_prime"


class AuximetricPanel(Panel):
    key = "auximetric"
    title = "φ′ and the auximetric plot"
    introduction = "Hold the stock's curve against published ones, or borrow their φ′."
    also_shows = (_INDICES, _BORROWED)

    def controls(self, sheet: Sheet) -> list[Control]:
        units = _TABLE.frame(sheet).attrs.get("units", {})
        return [
            _TABLE,
            unit_choice(units.get("linf")),
            EXCLUDE,
            Number("winf", "W∞ (g)", "For φ.", blank="from length–weight, if known"),
            Number("phi_prime", "φ′ to borrow", "For L∞ in cm.", blank="the published mean"),
            Button("use_k", "Use K from φ′", "L∞ stays as it is.", action=self.adopt_k),
            Button("use_t0", "Use Pauly's t0", "The anchor stays as it is.", action=self.adopt_t0),
        ]

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        columns = {name: _TABLE.column(name) for name in ("linf", "k")}
        given = {name: settings[name] for name in ("unit", "exclude")}
        labels = _TABLE.column("source", optional=True)
        plot = Call(auximetric, **columns, labels=labels, **given, growth=GROWTH, growth_unit=UNIT)
        weight = {"winf": settings["winf"]}
        if settings["winf"] is None:
            weight = {name: Ref("length_weight", name, optional=True) for name in ("a", "b")}
        index = (
            Ref(self.key, "phi_prime") if settings["phi_prime"] is None else settings["phi_prime"]
        )
        return {
            self.key: Entry(plot),
            _INDICES: Entry(Call(growth_performance, growth=GROWTH, unit=UNIT, **weight)),
            _BORROWED: Entry(Call(k_from_phi_prime, phi_prime=index, linf=LINF, unit=UNIT)),
        }

    def figures(self, results: Mapping[str, Any], settings: Settings) -> list[Figure]:
        figure = describe(results[self.key])
        if borrowed := results.get(_BORROWED):
            linf = in_centimetres(borrowed.growth.linf, borrowed.unit)[0]
            point = Points(
                [linf], [borrowed.k], color=Color.GREEN, shape="cross", label="K from φ′"
            )
            figure = figure.with_marks(point)
        return [figure]

    def pick(self, name: str, key: Any) -> None:
        self.set(exclude=switched(self.settings["exclude"], key))

    def adopt_k(self) -> None:
        """Give the stock the K that goes with its L∞ and the borrowed φ′."""
        sheet = self.proposed({})
        old, borrowed = sheet.get("growth"), sheet.get(_BORROWED)
        growth = anchored_on(self.stock.data, old.replace(k=borrowed.k, t0=None))[0]
        doubts = borrowed.warnings
        if (settings := self.settings)["phi_prime"] is None:
            doubts += (
                *sheet.entries[_TABLE.name].warnings,
                *in_centimetres(1, settings["unit"])[1],
            )
        # K is borrowed now, so what stopped the old curve only casts doubt on its L∞.
        doubts += tuple(
            each if each.code == _OLD_CURVE else caution(_OLD_CURVE, f"{_OF_LINF} {each}")
            for each in sheet.warnings(["growth"], without="data")
            if each not in doubts and each.level != "note"
        )
        choice = held(growth, borrowed, _BORROWED, doubts)
        self.stock.commit("use K from φ′", chosen(sheet, "growth", choice))

    def adopt_t0(self) -> None:
        """Give the stock's curve Pauly's rough t0."""
        sheet = self.proposed({})
        indices = sheet.get(_INDICES)
        sheet = edited(sheet, growth=replace(as_it_is(sheet, "growth"), value=indices.growth))
        for doubt in indices.warnings:
            sheet = noticed(sheet, "growth", doubt)
        self.stock.commit("use Pauly's t0", sheet)
