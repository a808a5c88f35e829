"""Ratio estimates, and assessment by analogy."""

from fisat_widgets.chain.recipe import Call
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.methods.rapid.analogy import assess_by_analogy
from fisat_widgets.methods.rapid.totals import ratio_estimate
from fisat_widgets.panels.rapid.tables import BOATS, WATERS
from fisat_widgets.panels.shell.controls import Control, Number, Settings
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.panels.vpa.common import is_example


class RatioPanel(Panel):
    key = "ratio_estimate"
    title = "Ratio estimate"
    introduction = (
        "Raise a sample to a total by something whose total is known. In the example, days fished "
        "are raised by fuel sold, and by landings."
    )

    def controls(self, sheet: Sheet) -> list[Control]:
        # The example's totals must never be applied to the user's own sample.
        example = is_example(BOATS, sheet)
        return [
            BOATS,
            Number(
                "index_total",
                "Total of the index",
                "Over all boats, in the unit of the sample.",
                default=120_000 if example else None,
                blank="needed",
            ),
            Number(
                "second_total",
                "Total of the second",
                "With this, the two estimates are combined.",
                default=270_000 if example else None,
                blank="not used",
            ),
            Number(
                "population",
                "Boats in all",
                "Matters only if the sample is a large part of them.",
                blank="many",
            ),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(
            ratio_estimate,
            values=BOATS.column("value"),
            index=BOATS.column("index"),
            index_total=settings["index_total"],
            second_index=None if settings["second_total"] is None else BOATS.column("second_index"),
            second_total=settings["second_total"],
            population=settings["population"],
        )


class AnalogyPanel(Panel):
    key = "analogy"
    title = "Assessment by analogy"
    introduction = "Among many similar waters, find those whose fish are of unusual sizes."
    shows_table = True

    def controls(self, sheet: Sheet) -> list[Control]:
        return [
            WATERS,
            Number(
                "threshold",
                "Flag above",
                "Cook's distance: how far one water moves the line.",
                blank="4 / number of waters",
            ),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(
            assess_by_analogy,
            mean_lengths=WATERS.column("mean"),
            sds=WATERS.column("sd"),
            names=WATERS.column("water", optional=True),
            threshold=settings["threshold"],
            unit=WATERS.frame(sheet).attrs.get("units", {}).get("mean"),
        )
