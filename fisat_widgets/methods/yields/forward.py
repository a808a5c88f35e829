"""Running recruits forward through classes of age or length: Thompson and Bell's sums."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.vpa.catch_equation import dying_share
from fisat_widgets.methods.vpa.inputs import GRAMS_IN_A_TONNE, KG_IN_A_TONNE, some
from fisat_widgets.methods.yields.prediction import Outcomes, Prediction, predicted
from fisat_widgets.warning import GradedWarning, caution, merged

_SMALLER_MESH = caution(
    "smaller_mesh",
    "A smaller mesh would catch sizes that are scarce or absent in the present catch, so their F "
    "is poorly known.",
)


class ThompsonBell(Prediction):
    """`catch`: fish caught a year at the chosen effort and mesh, by species (rows) and class."""

    title = "Thompson–Bell"
    assumes = (
        "Recruitment, growth, M and prices stay as they are, F goes with effort, and species do "
        "not affect each other. The first years after a change are not shown."
    )
    references = (literature.THOMPSON_BELL_1934,)

    catch: Floats


@dataclass(frozen=True, eq=False)
class Stocks:
    """Tables with a row for each species and a column for each class, and `f` has one per fleet.

    years: the time in the class; infinite in a plus group, and zero where a short row is padded.
    weights: grams. prices: per kg. recruits: fish a year, for each species.
    capture: the probabilities of capture at some multiples of the present mesh, a table for each.
    exact: the catch equation, and not Jones' approximation.
    """

    fleets: tuple[str, ...]
    f: Floats
    m: Floats
    years: Floats
    weights: Floats
    prices: Floats | None
    recruits: Floats
    capture: Callable[[Floats], Floats] | None
    exact: bool = True

    def standing(self, f: Floats) -> Floats:
        """The mean numbers in the sea under these total values of F."""
        dying = dying_share(f, self.m, self.years, self.exact)
        entering = np.empty_like(dying)
        entering[..., 0], entering[..., 1:] = self.recruits, 1 - dying[..., :-1]
        np.cumprod(entering, axis=-1, out=entering)
        entering *= dying
        entering /= f + self.m
        return entering


class _Fishing:
    """Some fleets keep their `held` efforts, while the `varied` ones change effort and mesh."""

    def __init__(self, stocks: Stocks, held: Floats, varied: Floats) -> None:
        self.stocks, self.held, self.varied = stocks, held, varied
        self.held_f, self.varied_f = (np.tensordot(each, stocks.f, 1) for each in (held, varied))
        self.tonnes = stocks.weights / GRAMS_IN_A_TONNE
        prices = 0 * self.tonnes if stocks.prices is None else stocks.prices
        self.per_tonne = prices * KG_IN_A_TONNE
        by_fleet = np.concatenate([stocks.f, stocks.f * self.per_tonne])
        self.by_fleet = by_fleet.reshape(len(by_fleet), -1).T
        self._kept = stocks.capture(np.ones(1)) if stocks.capture else None

    def mesh_effect(self, meshes: Floats) -> Floats:
        """The new ogive over the old. A class is never fished harder than the hardest is now.

        Without that limit, a few stray small fish over a probability near zero give a huge F.
        """
        if self.stocks.capture is None or self._kept is None or np.all(meshes == 1):
            return np.ones((len(meshes), 1, 1))
        known = (self._kept > 1e-200) & (self.varied_f > 1e-100)
        most = self.varied_f.max(axis=1, keepdims=True) / np.where(known, self.varied_f, 1)
        ratio = self.stocks.capture(meshes) / np.where(known, self._kept, 1)
        return np.where(known, np.minimum(ratio, most), 1)

    def state(self, efforts: Floats, meshes: Floats) -> tuple[Floats, Floats, Floats]:
        """The multiple of the varied fleets' F, the total F, and the mean numbers."""
        multiple = efforts[:, None, None] * self.mesh_effect(meshes)
        f = self.held_f + multiple * self.varied_f
        return multiple, f, self.stocks.standing(f)

    def __call__(self, efforts: Floats, meshes: Floats) -> Outcomes:
        multiple, f, biomass = self.state(efforts, meshes)
        biomass *= self.tonnes
        rows, fleets = len(biomass), len(self.held)
        by_fleet = np.tile(self.varied, 2) * (
            (biomass * multiple).reshape(rows, -1) @ self.by_fleet
        )
        if self.held.any():
            by_fleet += np.tile(self.held, 2) * (biomass.reshape(rows, -1) @ self.by_fleet)
        f *= biomass
        values = np.einsum("rsc,sc->rs", f, self.per_tonne)
        return Outcomes(
            f.sum(axis=2), values, biomass.sum(axis=2), by_fleet[:, :fleets], by_fleet[:, fleets:]
        )


def run_forward(
    stocks: Stocks,
    effort: float | Mapping[str, float],
    mesh: float,
    fleet: str | None,
    warnings: list[GradedWarning],
    **details: Any,
) -> ThompsonBell:
    """The prediction, with curves that vary one `fleet`, or all of them together."""
    if checks.number("mesh", mesh) != 1 and stocks.capture is None:
        raise InputError("Another mesh needs the present gear's selection curve, or L50 and L75.")
    efforts = _efforts(effort, stocks.fleets)
    if fleet is not None:
        varied = np.array(stocks.fleets) == checks.one_of("fleet", fleet, stocks.fleets)
        fishing = _Fishing(stocks, efforts * ~varied, varied.astype(float))
        chosen, label = efforts[varied][0], f"Effort of {fleet}, times the present"
    elif np.ptp(efforts) == 0:
        fishing = _Fishing(stocks, 0 * efforts, np.ones_like(efforts))
        chosen, label = efforts[0], "Effort, times the present"
    else:
        fishing = _Fishing(stocks, 0 * efforts, efforts)
        chosen, label = 1.0, "Effort of all fleets, times that chosen"
    present_f = stocks.f.sum(axis=0)
    fields = predicted(
        fishing,
        chosen,
        mesh,
        priced=stocks.prices is not None,
        meshed=stocks.capture is not None,
        warnings=warnings + [_SMALLER_MESH] * (mesh < 1),
        present_yield=float(np.sum(stocks.standing(present_f) * present_f * fishing.tonnes)),
    )
    doubts = _doubts(fishing, chosen, mesh, "At this effort")
    if not doubts and fields["effort_at_msy"]:
        doubts = _doubts(fishing, fields["effort_at_msy"], mesh, "At MSY")
    fields["warnings"] = tuple(merged([*fields["warnings"], *doubts]))
    _, f, standing = fishing.state(np.array([chosen]), np.array([mesh]))
    catch = (f * standing)[0]
    return ThompsonBell(**fields, **details, fleets=stocks.fleets, effort_label=label, catch=catch)


def _efforts(effort: float | Mapping[str, float], fleets: tuple[str, ...]) -> Floats:
    if not isinstance(effort, Mapping):
        return np.full(len(fleets), checks.number("effort", effort, 0, 100))
    if strangers := [repr(name) for name in effort if name not in fleets]:
        raise InputError(f"effort names {some(strangers)}, but the fleets are {some(fleets, 30)}.")
    return np.array([checks.number(f"effort of {n}", effort.get(n, 1), 0, 100) for n in fleets])


def _doubts(fishing: _Fishing, effort: float, mesh: float, when: str) -> list[GradedWarning]:
    """What the ends of the classes do to the prediction at one effort."""
    stocks = fishing.stocks
    warnings: list[GradedWarning] = []
    _, (f,), (standing,) = fishing.state(np.array([effort]), np.array([mesh]))
    caught, open_ended = f * standing * stocks.weights, np.isinf(stocks.years)
    if caught[open_ended].sum() > 0.25 * caught.sum():
        warnings.append(
            caution(
                "plus_group_weight",
                f"{when}, over a quarter of the yield comes from a plus group, whose mean weight "
                "is only a guess.",
            )
        )
    outliving = stocks.recruits - np.sum((f + stocks.m) * standing, axis=1)
    if effort and outliving @ stocks.weights[:, -1] > 0.25 * caught.sum():
        warnings.append(
            caution(
                "fish_outlive_classes",
                f"{when}, many fish outlive the last class and are counted no further, so the gain "
                "from lighter fishing is understated. Use a plus group.",
            )
        )
    emptied = dying_share(f, stocks.m, stocks.years, stocks.exact) >= 1
    if not stocks.exact and np.any(emptied & ~open_ended):
        warnings.append(
            caution(
                "approximation_off",
                f"{when}, Jones' approximation breaks down. Use the exact method.",
            )
        )
    return warnings
