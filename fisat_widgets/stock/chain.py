"""The estimates that a stock holds, and where they come from until the user says otherwise."""

from typing import Any

from fisat_widgets.methods.chain.recipe import Call, Ratio, Ref
from fisat_widgets.methods.chain.sheet import Entry
from fisat_widgets.methods.mortality.auto_catch_curve import auto_catch_curve
from fisat_widgets.methods.mortality.exploitation import exploitation
from fisat_widgets.methods.mortality.natural import pauly_m
from fisat_widgets.methods.selection.capture import capture_probabilities
from fisat_widgets.methods.yields.relative import relative_yield

DATA, UNIT = Ref("data"), Ref("data", "unit")
GROWTH, LINF, K = Ref("growth"), Ref("growth", "linf"), Ref("growth", "k")
TEMPERATURE = Ref("temperature")
Z, M = Ref("z"), Ref("m")
F, E = Ref("exploitation", "f"), Ref("exploitation", "e")
SELECTION, LC = Ref("selection"), Ref("selection", "lc")
# Its attributes `a` and `b` give W = a·L^b, in grams and in the unit of the data.
LENGTH_WEIGHT = Ref("length_weight")

# What a panel can offer to the stock.
ADOPTABLE = {
    "growth": "growth",
    "z": "Z",
    "m": "M",
    "selection": "selection",
    "length_weight": "length–weight",
}


def catch_curve_entry(**choices: Any) -> Entry:
    return Entry(Call(auto_catch_curve, data=DATA, growth=GROWTH, **choices))


def capture_entry(*, rising: bool = True, **choices: Any) -> Entry:
    m = Ref("m", optional=True) if rising else None
    return Entry(Call(capture_probabilities, curve=Ref("catch_curve"), m=m, **choices))


def default_chain() -> dict[str, Entry]:
    """Everything that follows from the data, a growth curve and the temperature."""
    length_type = Ref("data", "length_type")
    natural = Call(
        pauly_m, growth=GROWTH, temperature=TEMPERATURE, unit=UNIT, length_type=length_type
    )
    e = Ref("exploitation", "e", optional=True)
    return {
        "catch_curve": catch_curve_entry(),
        "z": Entry(Ref("catch_curve", "z")),
        "natural_mortality": Entry(natural),
        "m": Entry(Ref("natural_mortality", "m"), "Pauly's equation"),
        "exploitation": Entry(Call(exploitation, z=Z, m=M)),
        "capture": capture_entry(),
        "selection": Entry(Ref("capture", "selection"), "Catch curve"),
        "relative_yield": Entry(
            Call(relative_yield, m_over_k=Ratio(M, K), lc_over_linf=Ratio(LC, LINF), e=e)
        ),
    }
