"""How a gear misses large fish, from its measured selection curve.

Only this part of the curve is used. The catch shows the rising arm well, and that arm also depends
on where the young fish live, which no trial of the gear measures.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fisat_widgets.checks import Floats
from fisat_widgets.methods.selection.curves import Selection

# A curve that keeps this share of its height is flat.
_FLAT = 0.99


@dataclass(frozen=True)
class FallingArm:
    """`peak` is the length that the `curve` catches best."""

    curve: Selection
    peak: float

    @classmethod
    def of(cls, curve: Selection, longest: float) -> Self | None:
        """None if the curve does not fall before twice the length of the longest fish."""
        lengths = np.linspace(0, 2 * longest, 2001)[1:]
        heights = curve.at(lengths)
        top = int(heights.argmax())
        if heights[top:].min() >= _FLAT * heights[top]:
            return None
        return cls(curve, float(lengths[top]))

    def log_height(self, over_peak: Floats) -> Floats:
        heights = self.curve.at(over_peak * self.peak) / self.curve.at(self.peak)
        return np.log(heights.clip(1e-30, 1))
