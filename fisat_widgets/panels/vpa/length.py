"""The length VPA."""

from typing import Any

from fisat_widgets.chain.definition import DATA, GROWTH
from fisat_widgets.chain.recipe import Call
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.methods.vpa.length import length_vpa
from fisat_widgets.panels.shell.controls import Choice, Control, Number, Numbers, Settings, Slider
from fisat_widgets.panels.vpa.common import (
    NATURAL,
    TERMINAL_F,
    WEIGHT_A,
    WEIGHT_B,
    VPAPanel,
    picked,
)

_SCALES = {
    "A sample": "sample",
    "A sample of known catch": "annual_tonnes",
    "The whole catch": "raising",
}


class LengthVPAPanel(VPAPanel):
    key = "length_vpa"
    title = "Length VPA"
    introduction = (
        "Works back from the largest fish to the numbers in the sea. Drag the terminal F, or "
        "click a point to start from that class."
    )

    def controls(self, sheet: Sheet) -> list[Control]:
        data = sheet.get("data")
        return [
            TERMINAL_F,
            NATURAL,
            Slider(
                "terminal_length",
                "Terminal class",
                "The mid-length of the class to start from.",
                low=data.midlengths[0],
                high=data.midlengths[-1],
                step=data.class_width,
                shown=lambda vpa: vpa.terminal_length,
            ),
            Choice(
                "plus_group",
                "Plus group",
                "The terminal class holds all longer fish too.",
                options={"Where needed": None, "Yes": True, "No": False},
            ),
            Choice("counts", "The counts are", options=_SCALES),
            Number(
                "annual_tonnes",
                "Catch (t a year)",
                "The samples are raised to this weight.",
                when={"counts": "annual_tonnes"},
            ),
            Number(
                "raising",
                "Raising factor",
                "1000 if in thousands; 0.5 if the counts cover two years.",
                default=1.0,
                when={"counts": "raising"},
            ),
            WEIGHT_A,
            WEIGHT_B,
            Choice(
                "method", "Method", options={"Exact": "exact", "Jones'": "jones"}, advanced=True
            ),
            Choice(
                "pooling",
                "Samples",
                options={"Added as they are": "sum", "Each of equal weight": "percent"},
                advanced=True,
            ),
            Number(
                "first_length",
                "Recruits enter at",
                "The mid-length of the class at which recruits are counted.",
                blank="the first with fish",
                advanced=True,
            ),
            Number(
                "plus_length",
                "Plus group's length",
                "Its mean, for weighing it.",
                blank="midway to L∞",
                advanced=True,
            ),
            Numbers(
                "m_by_class", "M by class", "One for each class, in place of M.", advanced=True
            ),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        names = [
            "terminal_f",
            "terminal_length",
            "first_length",
            "plus_group",
            "plus_length",
            "method",
            "a",
            "b",
            "pooling",
        ]
        names += [settings["counts"]] * (settings["counts"] != "sample")
        m = settings["m_by_class"] or settings["m"]
        return Call(length_vpa, data=DATA, growth=GROWTH, m=m, **picked(settings, names))

    def pick(self, name: str, key: Any) -> None:
        self.set(terminal_length=key)
