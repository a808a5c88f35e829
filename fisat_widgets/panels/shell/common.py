"""The controls that several panels share, and taking the points of a fit in and out."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fisat_widgets.checks import Flags, Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.units import CENTIMETRES_IN
from fisat_widgets.errors import InputError
from fisat_widgets.panels.shell.controls import Choice, Control, Number, Numbers, Range

TEMPERATURE = Number(
    "temperature",
    "Temperature (°C)",
    "Yearly mean of the water that the fish live in, for Pauly's M.",
    entry=True,
    blank="needed for M",
)
GEAR_KIND = Choice(
    "gear",
    "Gear",
    "A gear that misses large fish makes a stock look more heavily fished than it is.",
    options={
        "Trawl or seine": "flat",
        "Gill net, trap or hook": "dome",
        "Several, or not known": "unknown",
    },
    entry=True,
    always=True,
)
POOLING = Choice(
    "pooling",
    "Pool samples",
    "How much each sample weighs in the total.",
    options={
        "By their numbers": "sum",
        "All alike": "percent",
        "By the root of their size": "sqrt",
    },
    advanced=True,
)
EXCLUDE = Numbers(
    "exclude", "Leave out", "Rows, by their numbers in the table. Or click a point.", of_rows=True
)


def unit_choice(stated: str | None, **options: Any) -> Choice:
    """Asks for the unit of length, unless the table states it."""
    units = {"Not given": None} | {unit: unit for unit in CENTIMETRES_IN}
    chosen = {f"{stated}, as the table says": stated} if stated in CENTIMETRES_IN else units
    return Choice("unit", "Unit of length", options=chosen, **options)


def switched(excluded: Sequence[float], clicked: float) -> list[float]:
    """The exclusions that differ from these by the one clicked."""
    return sorted({*excluded} ^ {clicked})


def class_controls(data: LengthFrequency) -> list[Control]:
    """`lengths` and `exclude`, for a method whose result has the `lengths` that it used."""
    return [
        Range(
            "lengths",
            "Classes used",
            "Mid-lengths of the first and last. Proposed until you choose.",
            low=data.midlengths[0],
            high=data.midlengths[-1],
            step=data.class_width,
            shown=lambda result: result.lengths,
        ),
        Numbers("exclude", "Leave out", "Mid-lengths within that range. Or click a point."),
    ]


def toggled(
    keys: Floats, chosen: Flags, clicked: float, range_name: str = "lengths"
) -> dict[str, Any]:
    """The range and the exclusions that differ from `chosen` by the one clicked point."""
    chosen = chosen ^ np.isclose(keys, clicked)
    if not chosen.any():
        raise InputError("At least one point must stay chosen.")
    low, high = keys[chosen].min(), keys[chosen].max()
    return {range_name: (low, high), "exclude": keys[~chosen & (keys > low) & (keys < high)]}
