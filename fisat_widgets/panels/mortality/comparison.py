"""All the estimates of Z in one view."""

from collections.abc import Iterable
from typing import Any, ClassVar

from fisat_widgets.chain.recipe import Call, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.methods.mortality.comparison import compare_z
from fisat_widgets.panels.mortality.by_age import AgeCatchCurvePanel
from fisat_widgets.panels.mortality.cumulated import JonesVanZalingePanel
from fisat_widgets.panels.mortality.mean_size import MeanSizePanel
from fisat_widgets.panels.mortality.oldest_age import OldestAgePanel
from fisat_widgets.panels.shell.controls import Choice, Control, Settings
from fisat_widgets.panels.shell.panel import Panel

# Other panels' results, each with the entry that warns while it is only an example or a guess.
_OTHERS = {
    "jones_van_zalinge": "",
    "mean_size_z": "",
    "age_catch_curve": "numbers_at_age",
    "chapman_robson": "numbers_at_age",
    "oldest_age_z": "oldest_age",
}


class CompareZPanel(Panel):
    key = "z_comparison"
    title = "Estimates of Z"
    introduction = (
        "The length-based methods, on the classes of the catch curve. What you set in the other "
        "panels appears here too."
    )
    offers: ClassVar = {"z": "z"}

    def rests_on(self, sheet: Sheet) -> Iterable[type[Panel]]:
        others = JonesVanZalingePanel, MeanSizePanel, AgeCatchCurvePanel, OldestAgePanel
        return [each for each in others if each.key in sheet.settings]

    def controls(self, sheet: Sheet) -> list[Control]:
        found = sheet.find(_comparison(sheet))
        others = list(found.results)[1:] if found else []
        options = {"Catch curve": None} | {title: title for title in others}
        return [Choice("use", "Chosen estimate", "Or click its point.", options=options)]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return _comparison(sheet, settings["use"])

    def pick(self, name: str, key: Any) -> None:
        self.set(use=None if key == next(iter(self.result.results)) else key)


def _comparison(sheet: Sheet, use: str | None = None) -> Call:
    others = [
        Ref(name, optional=True)
        for name, source in _OTHERS.items()
        if name in sheet.entries and not (source and sheet.entries[source].warnings)
    ]
    return Call(compare_z, curve=Ref("catch_curve"), others=others, use=use)
