"""Every growth estimate made so far, side by side."""

from collections.abc import Iterable
from typing import Any, ClassVar

from fisat_widgets import checks
from fisat_widgets.chain.definition import DATA, FITS
from fisat_widgets.chain.plan import COMBINED
from fisat_widgets.chain.recipe import Call, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.methods.growth.comparison import NOT_CHOSEN, compare_growth
from fisat_widgets.panels.growth.ages import LengthAtAgePanel
from fisat_widgets.panels.growth.extremes import MaximumLengthPanel
from fisat_widgets.panels.growth.increments import METHODS, IncrementsPanel
from fisat_widgets.panels.growth.likelihood import LikelihoodPanel
from fisat_widgets.panels.growth.performance import AuximetricPanel
from fisat_widgets.panels.growth.powell_wetherall import PowellWetherallPanel
from fisat_widgets.panels.growth.shepherd import ShepherdPanel
from fisat_widgets.panels.shell.controls import Choice, Control, Settings
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.stock.choosing import adopted, chosen, held
from fisat_widgets.warning import has_code

# The entries that hold an estimate of growth, or of L∞ alone.
_SOURCES = {
    "growth": "In use",
    COMBINED: "Combined growth",
    "elefan_fit": "ELEFAN I, best fit",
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
