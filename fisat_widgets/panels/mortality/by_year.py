"""Z year by year."""

from typing import Any, ClassVar

from fisat_widgets.chain.definition import DATA, GROWTH
from fisat_widgets.chain.recipe import Call
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.methods.mortality.comparison import sample_years, z_by_year
from fisat_widgets.methods.selection.recruitment import MONTHS
from fisat_widgets.panels.mortality.catch_curve import GEAR_AND_M
from fisat_widgets.panels.shell.controls import Choice, Control, Settings
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.panels.shell.points import POOLING, class_controls

_METHODS = {
    "Catch curve": "catch curve",
    "Jones–van Zalinge": "jones-van zalinge",
    "Beverton–Holt": "beverton-holt",
}


class ZByYearPanel(Panel):
    key = "z_by_year"
    title = "Z year by year"
    introduction = (
        "For samples of several years: is mortality rising? Every year uses the same classes."
    )
    offers: ClassVar = {"z": "z"}
    shows_table = True

    def controls(self, sheet: Sheet) -> list[Control]:
        data = sheet.get("data")
        first_month = sheet.settings.get(self.key, {}).get("first_month", 1)
        years = sample_years(data, first_month)[data.totals > 0].tolist()
        return [
            Choice("method", "Method", options=_METHODS),
            class_controls(data)[0],
            Choice(
                "year",
                "Chosen year",
                "The one whose Z the stock can use. Or click its point.",
                options={"The last": None} | {str(year): year for year in years},
            ),
            Choice(
                "first_month",
                "Years start in",
                options={name: number for number, name in enumerate(MONTHS, 1)},
                advanced=True,
            ),
            POOLING,
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(z_by_year, data=DATA, growth=GROWTH, **GEAR_AND_M, **settings)

    def pick(self, name: str, key: Any) -> None:
        self.set(year=int(key))
