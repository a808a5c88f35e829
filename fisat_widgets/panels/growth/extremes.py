"""The maximum length from extreme values."""

from typing import Any

import numpy as np

from fisat_widgets.chain.definition import DATA
from fisat_widgets.chain.recipe import Call
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.methods.growth.linf import maximum_length
from fisat_widgets.panels.growth.linf import LinfPanel
from fisat_widgets.panels.shell.controls import Control, Number, Numbers, Settings


class MaximumLengthPanel(LinfPanel):
    key = "maximum_length"
    title = "Maximum length"
    source = "Lmax"
    introduction = "The largest fish of each sample tell how large a fish can be expected."

    def controls(self, sheet: Sheet) -> list[Control]:
        return [
            Number(
                "samples", "Samples", "Predict the extreme of so many.", blank="as many as used"
            ),
            Numbers("exclude", "Leave out", "Largest lengths. Or click a point."),
            self._use_button("Use Lmax/0.95 as L∞"),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(maximum_length, data=DATA, **{n: settings[n] for n in ("samples", "exclude")})

    def pick(self, name: str, key: Any) -> None:
        result = self.result
        self.set(exclude=np.unique(result.largest[result.chosen == (result.largest == key)]))
