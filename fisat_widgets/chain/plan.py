"""The plan: every choice that the user has made, and nothing that follows from one."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self, TypeAlias

from fisat_widgets.chain.recipe import ByValue, Entry
from fisat_widgets.methods.life_history.history import LifeHistory
from fisat_widgets.warning import GradedWarning

ELEFAN_FIT, SHEPHERD_FIT, LIKELIHOOD_FIT = "elefan_fit", "shepherd_fit", "likelihood_growth"
COMBINED, M_COMPARISON = "combined_growth", "m_comparison"
# The chain's own steps, and the settings that each reads. A panel may keep others beside them.
STEP_SETTINGS = {
    ELEFAN_FIT: (
        *("linf", "k", "seasonal", "window", "seed"),
        *("start", "max_age", "damp_rare", "class_width"),
    ),
    SHEPHERD_FIT: ("linf", "k", "window"),
    LIKELIHOOD_FIT: ("linf", "k", "seasonal", "pulses", "window"),
    COMBINED: ("modes", "seasonal", "window", "seed"),
    "catch_curve": ("lengths", "exclude", "pooling"),
    "capture": ("fit", "rising"),
    M_COMPARISON: ("use", "own", "winf", "maturity_age", "tmax", "length", "fish"),
    "relative_yield": ("ogive", "biomass"),
    "status": ("target", "limit", "seed", "year"),
}
# The estimates that can be chosen, and their names in a sentence.
ESTIMATES = {
    "growth": "growth",
    "z": "Z",
    "m": "M",
    "selection": "selection",
    "length_weight": "length–weight",
}


@dataclass(frozen=True, eq=False)
class Given(ByValue):
    """A value that the user typed, dragged or cited.

    by_hand: it is a curve that was set with ELEFAN's controls, in place of the choice `replaced`.
    warnings: doubts that hold for as long as the user cites no source for it.
    """

    value: Any
    citation: str = ""
    by_hand: bool = False
    replaced: "Choice" = None
    warnings: tuple[GradedWarning, ...] = ()


@dataclass(frozen=True, eq=False)
class Taken(ByValue):
    """The attribute `path` of a method's result, which follows the data and the other choices.

    recipes: the method's call and those behind it, unless it is a step of the chain.
    """

    method: str
    path: str
    recipes: Mapping[str, Entry] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Held(ByValue):
    """A method's estimate as it was when it was chosen, where to follow it would go in a circle."""

    value: Any
    title: str
    method: str = ""
    warnings: tuple[GradedWarning, ...] = ()
    references: tuple[str, ...] = ()


# None leaves the estimate to the chain.
Choice: TypeAlias = Given | Taken | Held | None


@dataclass(frozen=True, eq=False, kw_only=True)
class Plan(ByValue):
    """What the user knows of the stock, and where each estimate is to come from.

    fleet_gears: the kind of each fleet's gear. A fleet that is not listed has `gear`.
    settings: what was set for each method, by its name. One that is listed goes into the report.
    notices: doubts that a later event cast on an entry. They go when it is chosen anew.
    """

    temperature: float | None = None
    gear: str = "unknown"
    fleet_gears: Mapping[str, str] = field(default_factory=dict, metadata={"added": True})
    history: LifeHistory | None = None
    growth: Choice = None
    z: Choice = None
    m: Choice = None
    selection: Choice = None
    length_weight: Choice = None
    settings: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    notices: Mapping[str, tuple[GradedWarning, ...]] = field(default_factory=dict)

    @property
    def choices(self) -> dict[str, Any]:
        """Each estimate's choice, by the name of its field."""
        return {name: getattr(self, name) for name in ESTIMATES}

    def arguments(self, step: str) -> dict[str, Any]:
        """What was set for a step of the chain. A blank leaves the step its default."""
        given = self.settings.get(step, {})
        return {name: given[name] for name in STEP_SETTINGS[step] if given.get(name) is not None}

    def of_the_chain(self) -> Self:
        """Without the settings that move no estimate."""
        steps = {step: found for step in STEP_SETTINGS if (found := self.arguments(step))}
        return replace(self, settings=steps)

    @property
    def growth_method(self) -> str:
        """The entry that growth follows; empty if the curve is a fixed one."""
        if self.growth is None:
            return ELEFAN_FIT if self.history is None else COMBINED
        return self.growth.method if isinstance(self.growth, Taken) else ""

    def fixed_in_fit(self) -> list[str]:
        """Which of "linf" and "k" the fit of growth was told not to vary."""
        given = self.arguments(self.growth_method) if self.growth_method in STEP_SETTINGS else {}
        spans = {name: given[name] for name in ("linf", "k") if name in given}
        return [n for n, span in spans.items() if not isinstance(span, tuple) or span[0] == span[1]]

    @property
    def own_m(self) -> float | None:
        """The stock's M if the user typed it, alone or beside the equations."""
        if isinstance(self.m, Given):
            return self.m.value
        given = self.arguments(M_COMPARISON) if self.m == Taken(M_COMPARISON, "m") else {}
        return given.get("own") if given.get("use", "own") == "own" else None

    @property
    def has_own_growth(self) -> bool:
        """Whether L∞ and K are the user's. No doubt about a fit is then one about the curve."""
        return isinstance(self.growth, Given) or len(self.fixed_in_fit()) == 2
