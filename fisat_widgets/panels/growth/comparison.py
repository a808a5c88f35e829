"""The stock's curve beside published ones, and beside every other estimate."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, ClassVar

from fisat_widgets import checks
from fisat_widgets.chain.definition import DATA, FITS, GROWTH, LINF, UNIT, fit_call
from fisat_widgets.chain.plan import COMBINED, ELEFAN_FIT, Given
from fisat_widgets.chain.recipe import Call, Entry, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts.figure import Color, Figure, Points
from fisat_widgets.charts.views import describe
from fisat_widgets.data.kinds import Column, TableKind
from fisat_widgets.data.units import in_centimetres
from fisat_widgets.methods.growth.comparison import (
    NOT_CHOSEN,
    auximetric,
    compare_growth,
    growth_performance,
    k_from_phi_prime,
)
from fisat_widgets.methods.growth.fitting import anchored_on
from fisat_widgets.panels.growth.lengths import (
    LikelihoodPanel,
    MaximumLengthPanel,
    PowellWetherallPanel,
    ShepherdPanel,
)
from fisat_widgets.panels.growth.tables import (
    METHODS,
    IncrementsPanel,
    LengthAtAgePanel,
    simulated_stocks,
)
from fisat_widgets.panels.shell.common import EXCLUDE, switched, unit_choice
from fisat_widgets.panels.shell.controls import Button, Choice, Control, Number, Settings, Table
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.stock.choosing import adopted, as_it_is, chosen, edited, held, noticed
from fisat_widgets.warning import caution, has_code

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
    example=simulated_stocks,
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


# The entries that hold an estimate of growth, or of L∞ alone.
_SOURCES = {
    "growth": "In use",
    COMBINED: "Combined growth",
    ELEFAN_FIT: "ELEFAN I, best fit",
    "likelihood_growth": "Likelihood",
    "shepherd": "Shepherd",
    **{entry: label for label, entry in METHODS.items()},
    "length_at_age": "Size at age",
    "k_from_phi_prime": "K from φ′",
    "powell_wetherall": "Powell–Wetherall and φ′",
    "maximum_length": "Lmax and φ′",
}
_PANELS = (
    *(LikelihoodPanel, ShepherdPanel, IncrementsPanel, LengthAtAgePanel),
    *(AuximetricPanel, PowellWetherallPanel, MaximumLengthPanel),
)


class CompareGrowthPanel(Panel):
    key = "growth_comparison"
    title = "Compare growth"
    introduction = (
        "Every estimate so far, over the samples. A method joins once you change one of its "
        "settings or add it to the report."
    )
    offers: ClassVar = {"growth": "growth"}
    shows_table = True

    def controls(self, sheet: Sheet) -> list[Control]:
        options = {label: entry for entry, label in _estimates(sheet).items()}
        return [Choice("chosen", "Estimate", "Or click its point on the right.", options=options)]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        labels = _estimates(sheet)
        estimates = {label: Ref(entry, optional=True) for entry, label in labels.items()}
        return Call(
            compare_growth, data=DATA, estimates=estimates, chosen=labels[settings["chosen"]]
        )

    def pick(self, name: str, key: Any) -> None:
        entries = {
            label: entry for entry, label in _estimates(self.beneath(self.stock.sheet)).items()
        }
        self.set(chosen=entries[key])

    def rests_on(self, sheet: Sheet) -> Iterable[type[Panel]]:
        return [each for each in _PANELS if each.key in sheet.settings]

    def beneath(self, sheet: Sheet) -> Sheet:
        """ELEFAN's search stays in the comparison after another method's curve is adopted."""
        plan = sheet.plan
        if ELEFAN_FIT not in sheet.entries and not (plan.history or isinstance(plan.growth, Given)):
            search = fit_call(ELEFAN_FIT, sheet.get("data"), plan)
            sheet = sheet.showing({ELEFAN_FIT: Entry(search, slow=True, automatic=True)})
        return super().beneath(sheet)

    def adopt(self, *names: str) -> None:
        """The curve keeps the name and the doubts of its own method, and of no other."""
        for name in names:
            checks.one_of("name", name, self.offers)
        sheet, method = self.proposed({}), self.settings["chosen"]
        result = sheet.get(self.key)
        if method in (COMBINED, *FITS):
            sheet = adopted(sheet, "growth", Ref(method, "growth"))
        elif method != "growth":
            own = [text for text in result.warnings if text.code != NOT_CHOSEN]
            doubts = [*sheet.warnings([method], without="growth"), *own]
            choice = held(result.growth, sheet.get(method), method, doubts, result.chosen)
            sheet = chosen(sheet, "growth", choice)
        self.stock.commit(f"use {result.chosen}", sheet)


def _estimates(sheet: Sheet) -> dict[str, str]:
    """The label of each entry that has an estimate now."""
    found = {}
    for entry, label in _SOURCES.items():
        value = sheet.find(Ref(entry))
        if getattr(value, "growth", value) is not None:
            sources = [sheet.entries[name] for name in sheet.needs([entry]) if name != "growth"]
            example = any(has_code(each.warnings, "example_table") for each in sources)
            found[entry] = f"{label} (example)" if example else label
    return found
