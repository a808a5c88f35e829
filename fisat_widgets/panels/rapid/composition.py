"""The composition of a survey by stock or by age, from a smaller sample that is known exactly."""

from fisat_widgets.chain.definition import DATA
from fisat_widgets.chain.recipe import Call
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.data.units import CENTIMETRES_IN
from fisat_widgets.methods.rapid.correction import correct_misclassification
from fisat_widgets.methods.rapid.keys import age_length_key, inverse_age_length_key
from fisat_widgets.panels.rapid.tables import AGED, CHECKED, SURVEY
from fisat_widgets.panels.shell.controls import Choice, Control, Number, Settings
from fisat_widgets.panels.shell.panel import Panel


class MisclassificationPanel(Panel):
    key = "misclassification"
    title = "Correcting misclassification"
    introduction = (
        "A quick way of telling stocks, sexes or species apart makes mistakes. Fish checked by an "
        "exact method show how to undo them."
    )
    shows_table = True

    def controls(self, sheet: Sheet) -> list[Control]:
        return [SURVEY, CHECKED]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(correct_misclassification, survey=SURVEY.ref, checked=CHECKED.ref)


class AgeLengthKeyPanel(Panel):
    key = "age_composition"
    title = "Age–length key"
    introduction = "Give ages to the stock's pooled samples, from a smaller number of aged fish."
    shows_table = True

    def controls(self, sheet: Sheet) -> list[Control]:
        units = {"That of the samples": "same"} | {unit: unit for unit in CENTIMETRES_IN}
        stated = AGED.frame(sheet).attrs.get("unit")
        return [
            Choice(
                "inverse",
                "Key",
                "Only the inverse key can be carried to another year.",
                options={"Classic": False, "Inverse": True},
            ),
            AGED,
            Choice("unit", "Unit of the key", options=units, default=stated, always=True),
            Number(
                "class_width",
                "Class width",
                "Widen the classes if some have no aged fish.",
                blank="that of the samples",
            ),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(
            inverse_age_length_key if settings["inverse"] else age_length_key,
            data=DATA,
            key=AGED.ref,
            class_width=settings["class_width"],
            unit=None if settings["unit"] == "same" else settings["unit"],
        )
