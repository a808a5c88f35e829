"""Hoenig's two models of Z from the oldest fish."""

from typing import ClassVar

from fisat_widgets.chain.definition import K
from fisat_widgets.chain.recipe import Call, Entry, Ratio, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.methods.mortality.by_age import hoenig_lawing_z, hoenig_z
from fisat_widgets.panels.shell.controls import Choice, Control, Number, Settings
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.warning import caution

_MODELS = {"Hoenig, all animals": "all", "Hoenig, fish": "fish", "With sample size": "sample"}
_GUESS = caution(
    "guessed_input",
    "The oldest age is only a guess, 3/K. Type the age of the oldest fish that was aged.",
)
_SAMPLED = {"model": "sample"}


class OldestAgePanel(Panel):
    key = "oldest_age_z"
    title = "Z from the oldest fish"
    introduction = "Where fish die fast, none grows old. A quick check on other estimates of Z."
    offers: ClassVar = {"z": "z"}
    speaks_for = ("oldest_age",)

    def controls(self, sheet: Sheet) -> list[Control]:
        return [
            Choice("model", "Model", options=_MODELS, always=True),
            Number("tmax", "Oldest age (years)", "Of all the fish aged.", blank="guessed as 3/K"),
            Number(
                "first_age",
                "First age (years)",
                "From this age on, the gear catches every fish.",
                when=_SAMPLED,
            ),
            Number("n", "Fish aged", "Those of at least the first age.", when=_SAMPLED),
        ]

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        given, tmax = settings["tmax"], Ref("oldest_age")
        age = Entry(Ratio(3, K), warnings=(_GUESS,)) if given is None else Entry(given)
        if settings["model"] == "sample":
            call = Call(
                hoenig_lawing_z, tmax=tmax, first_age=settings["first_age"], n=settings["n"]
            )
        else:
            call = Call(hoenig_z, tmax=tmax, group=settings["model"])
        return {"oldest_age": age, self.key: Entry(call)}
