"""The length/age VPA."""

from dataclasses import replace

from fisat_widgets.chain.definition import DATA, GROWTH
from fisat_widgets.chain.recipe import Call, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.methods.vpa.length_age import length_age_vpa
from fisat_widgets.panels.shell.controls import Choice, Control, Number, Numbers, Settings
from fisat_widgets.panels.vpa.common import (
    NATURAL,
    TERMINAL_F,
    WEIGHT_A,
    WEIGHT_B,
    VPAPanel,
    picked,
)

_SCALES = {
    "Samples": "sample",
    "Samples of known tonnes": "tonnes",
    "Samples of known numbers": "fish",
    "The whole catch": "raising",
}


class LengthAgeVPAPanel(VPAPanel):
    key = "length_age_vpa"
    title = "Length/age VPA"
    introduction = (
        "Slices monthly catches into monthly cohorts along the growth curve, and works each back. "
        "It needs some years of catches to converge."
    )

    def controls(self, sheet: Sheet) -> list[Control]:
        samples = len(sheet.get("data").dates)
        return [
            replace(TERMINAL_F, help="A guess at F for the oldest fish and the last month."),
            NATURAL,
            Choice("counts", "The counts are", options=_SCALES, resets=("catches",)),
            Numbers(
                "catches",
                "Monthly catches",
                f"The catch of each sample's month: paste {samples} values, in order of date.",
                when={"counts": ("tonnes", "fish")},
            ),
            Number(
                "raising",
                "Raising factor",
                "1000 if the counts are in thousands.",
                default=1.0,
                when={"counts": "raising"},
            ),
            WEIGHT_A,
            WEIGHT_B,
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        scale = picked(settings, ["raising"] * (settings["counts"] == "raising"))
        if settings["counts"] in ("tonnes", "fish") and settings["catches"]:
            scale = {"catches": settings["catches"], "catches_in": settings["counts"]}
        return Call(
            length_age_vpa,
            data=DATA,
            growth=GROWTH,
            selection=Ref("selection", optional=True),
            **picked(settings, ("m", "terminal_f", "a", "b")),
            **scale,
        )
