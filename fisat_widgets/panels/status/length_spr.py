"""The length-based SPR, with a slider for each part of the life history."""

from fisat_widgets.chain.definition import CAUGHT, DATA
from fisat_widgets.chain.recipe import Call, Entry
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts.shapes import with_unit
from fisat_widgets.methods.growth.movement import movement
from fisat_widgets.methods.life_history.history import LINF_OVER_LONGEST
from fisat_widgets.methods.life_history.traits import SYMBOLS
from fisat_widgets.methods.status.length_spr import length_spr
from fisat_widgets.panels.shell.controls import Control, Number, Settings, Slider
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.panels.status.known import known_values
from fisat_widgets.warning import caution


class LengthSPRPanel(Panel):
    key = "length_spr"
    title = "Length-based SPR"
    introduction = (
        "The LBSPR method, which needs no dates and no K. Move the sliders to see how much the "
        "answer turns on the life history. They do not change the stock's status."
    )
    speaks_for = ("length_spr",)

    def controls(self, sheet: Sheet) -> list[Control]:
        data = sheet.evaluate(DATA)
        guess = float(f"{LINF_OVER_LONGEST * movement(data).longest:.3g}")
        start = {"linf": guess, "m_over_k": 1.5, "lm": float(f"{0.6 * guess:.3g}")}
        start |= known_values(sheet)
        return [
            Slider(
                "linf",
                with_unit("L∞", data.unit),
                "The mean length of very old fish.",
                low=0.7 * min(guess, start["linf"]),
                high=1.4 * max(guess, start["linf"]),
                default=start["linf"],
            ),
            Slider(
                "m_over_k",
                "M/K",
                "The higher it is, the fewer fish grow large even without fishing.",
                low=0.3,
                high=4,
                step=0.01,
                default=start["m_over_k"],
            ),
            Slider(
                "lm",
                with_unit("Lm", data.unit),
                "The length at which half of the females are mature.",
                low=0.2 * start["linf"],
                high=0.95 * start["linf"],
                default=start["lm"],
            ),
            Number(
                "lm95",
                with_unit("Lm95", data.unit),
                "The length at which nearly all are mature.",
                blank="follows Lm",
                advanced=True,
            ),
            Number("cv_linf", "CV of L∞", "How much fish differ.", default=0.1, advanced=True),
        ]

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        known, own = known_values(sheet), sheet.settings.get(self.key, {})
        lm95 = settings["lm95"] or (None if "lm" in own else known.get("lm95"))
        given = {name: settings[name] for name in ("linf", "m_over_k", "cv_linf")}
        call = Call(length_spr, data=CAUGHT, lm50=settings["lm"], lm95=lm95, **given)
        guessed = [
            SYMBOLS[name] for name in ("linf", "m_over_k", "lm") if name not in {*known, *own}
        ]
        text = f"Only guessed so far: {', '.join(guessed)}. The SPR rests on them: give your own."
        warnings = (caution("guessed_input", text, "life_history"),) * bool(guessed)
        return {self.key: Entry(call, warnings=warnings)}
