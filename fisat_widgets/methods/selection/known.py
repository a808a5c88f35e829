"""A selection curve from a publication or an earlier experiment."""

from typing import Literal, get_args

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.methods.selection.curves import LogisticSelection, NormalSelection, Selection
from fisat_widgets.warning import caution

Shape = Literal["bell", "logistic"]

_HARDLY_CAUGHT = 0.05
# A curve that would hardly catch more than this share of the fish is not that of their gear.
MOST_MISSED = 0.2


class KnownSelection(Result):
    """`selection` is the curve, and `missed` the share of the fish that it would hardly catch."""

    assumes = "The curve is of this gear and mesh, and of fish of this shape."

    selection: Selection
    data: LengthFrequency
    missed: float
    source: str

    title = "Known selection curve"

    @property
    def references(self) -> tuple[str, ...]:  # type: ignore[override]
        return (f"Selection: {self.source}",) if self.source else ()

    def estimates(self) -> list[Estimate]:
        return [Estimate("Lc", self.selection.lc, self.data.unit or "")]


def share_missed(curve: Selection, lengths: Floats, fish: Floats) -> float:
    """The share of these fish that the curve would hardly catch."""
    return float(fish[curve.at(lengths) < _HARDLY_CAUGHT].sum() / fish.sum())


def known_selection(
    data: LengthFrequency, shape: Shape, middle: float, spread: float, source: str = ""
) -> KnownSelection:
    """A gear's selection curve from two numbers, checked against the samples.

    Parameters
    ----------
    data
        The samples, as they were caught.
    shape
        "bell" for a gill net, trap or hook, or "logistic" for a trawl or seine.
    middle
        The length that a bell catches best, or the logistic's L50, in the unit of the data.
    spread
        The bell's standard deviation, or the logistic's range L75 − L25, in that unit.
    source
        A citation, which reaches the report.
    """
    checks.instance("data", data, LengthFrequency)
    middle, spread = checks.positive("middle", middle), checks.positive("spread", spread)
    is_bell = checks.one_of("shape", shape, get_args(Shape)) == "bell"
    curve = (
        NormalSelection(middle, spread)
        if is_bell
        else LogisticSelection(middle, middle + spread / 2)
    )
    missed = share_missed(curve, data.midlengths, data.counts.sum(axis=1))
    text = (
        f"{missed:.0%} of the fish have lengths that this gear would hardly catch. Check that the "
        "curve is of this gear and mesh, and in the unit of the samples."
    )
    return KnownSelection(
        selection=curve,
        data=data,
        missed=missed,
        source=checks.instance("source", source, str).strip(),
        warnings=(caution("curve_unlike_samples", text, "selection"),) * (missed > MOST_MISSED),
        subject=data.name,
    )
