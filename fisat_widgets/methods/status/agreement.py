"""The fitted stock beside each source of data, and where they disagree."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fisat_widgets.checks import Floats
from fisat_widgets.methods.counts import listed
from fisat_widgets.methods.selection.curves import Gear
from fisat_widgets.methods.status.landings import SMALL_FLEET
from fisat_widgets.methods.status.observed import Fleet, Kind, Series
from fisat_widgets.warning import GradedWarning, caution, note

# The share of the catch that lies in other bins than the model's, beyond what chance explains.
_MISFIT = 0.1
# A series disagrees if its trend is off by this factor over its years, and by this many SEs.
_OFF, _SURELY = np.log(1.5), 2.5
_TITLES = {"catch": "Landings", "effort": "Effort", "index": "Index"}


@dataclass(frozen=True, eq=False)
class FleetFit:
    """A fleet's catch in the bins between `limits`, over all its `years`.

    The first bin holds all shorter fish, and the last all longer ones.

    share: its share of the landings of late, or without them of the samples' weight.
    worth: the number of lone fish that would say as much as its samples.
    is_measured: the gear is a dome whose curve was given.
    """

    name: str
    gear: Gear
    is_measured: bool
    share: float
    years: tuple[int, ...]
    worth: float
    limits: Floats
    observed: Floats
    fitted: Floats

    @classmethod
    def of(cls, fleet: Fleet, share: float, expected: Floats) -> Self:
        sizes = fleet.sizes
        weights = sizes.worth / sizes.worth.sum()
        return cls(
            name=fleet.name,
            gear=fleet.gear,
            is_measured=bool(fleet.arm),
            share=float(share),
            years=tuple(np.unique(sizes.years).tolist()),
            worth=float(sizes.worth.sum()),
            limits=sizes.limits,
            observed=weights @ sizes.shares,
            fitted=weights @ expected,
        )

    @property
    def misplaced(self) -> float:
        """The share of the catch that lies at other lengths than in the model."""
        return float(np.abs(self.observed - self.fitted).sum() / 2)

    @property
    def agrees(self) -> bool:
        by_chance = np.sqrt(self.fitted * (1 - self.fitted) / (8 * np.pi * self.worth)).sum()
        return bool(self.misplaced < np.hypot(_MISFIT, by_chance))


@dataclass(frozen=True, eq=False)
class SeriesFit:
    """Landings, effort or an index, and the model's values in the same scale.

    sd: of the logarithm of each value.
    """

    name: str
    kind: Kind
    years: tuple[int, ...]
    observed: Floats
    fitted: Floats
    sd: Floats

    @classmethod
    def of(cls, series: Series, misses: Floats) -> Self:
        years, fitted = tuple(series.years.tolist()), np.exp(series.logs + misses)
        return cls(series.name, series.kind, years, np.exp(series.logs), fitted, series.sd)

    @property
    def title(self) -> str:
        return f"{_TITLES[self.kind]}: {self.name}" if self.name else _TITLES[self.kind]

    @property
    def drift(self) -> float:
        """The logarithm of how much more it rises than the model; 0 if that may be chance."""
        years, weights = np.array(self.years, float), self.sd**-2
        years -= np.average(years, weights=weights)
        precision = weights @ years**2
        slope = weights * years @ np.log(self.observed / self.fitted) / precision
        return float(slope * np.ptp(years)) if abs(slope) * precision**0.5 > _SURELY else 0.0

    @property
    def agrees(self) -> bool:
        return bool(abs(self.drift) < _OFF)


def disagreements(
    fleets: tuple[FleetFit, ...], series: tuple[SeriesFit, ...]
) -> list[GradedWarning]:
    warnings = []
    for fleet in (each for each in fleets if not each.agrees):
        sizes = f"the sizes of the fleet {fleet.name!r}" if fleet.name else "these sizes"
        text = (
            f"The model does not explain {sizes}: {fleet.misplaced:.0%} of the catch lies at other "
            "lengths. A mix of gears or species, or a wrong L∞, does that."
        )
        is_small = fleet.share < SMALL_FLEET
        warnings.append(note("small_misfit", text) if is_small else caution("model_misfit", text))
    if rising := [each.title for each in series if not each.agrees and each.drift > 0]:
        text = (
            f"The data disagree. These rise more, or fall less, than the other data allow: "
            f"{listed(rising)}. Better gear or new grounds can raise a catch rate."
        )
        warnings.append(caution("data_disagree", text, "landings"))
    if falling := [each.title for each in series if not each.agrees and each.drift < 0]:
        text = (
            f"The data disagree. These fall more, or rise less, than the other data allow: "
            f"{listed(falling)}. If they are right, the stock is doing worse than is shown."
        )
        warnings.append(caution("data_disagree", text, "landings"))
    return warnings


def grounds(fleets: tuple[FleetFit, ...], series: tuple[SeriesFit, ...], is_dated: bool) -> str:
    """Which data the answer rests on."""

    def span(parts: list[FleetFit] | list[SeriesFit]) -> str:
        first, last = min(each.years[0] for each in parts), max(each.years[-1] for each in parts)
        return f"{first} to {last}" if first < last else str(first)

    lengths = f"the lengths of {len(fleets)} fleets" if len(fleets) > 1 else "lengths"
    parts = [f"{lengths} ({span(list(fleets))})" if is_dated else lengths]
    names = {"catch": ("landings",) * 2, "effort": ("effort",) * 2}
    for kind in _TITLES:
        if own := [each for each in series if each.kind == kind]:
            one, many = names.get(kind, ("an index", f"{len(own)} indices"))
            parts.append(f"{many if len(own) > 1 else one} ({span(own)})")
    if not series:
        return f"This rests on the life history and on {parts[0]} alone."
    return f"This rests on the life history, {listed(parts)}."
