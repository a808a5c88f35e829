"""The steps of the work, and the panels of each."""

from collections.abc import Callable
from functools import partial
from typing import Any

from fisat_widgets.charts import bare
from fisat_widgets.panels.shell.markup import box, button, mark, show

START = "Start"
# The steps in order, with the public name of each panel by its label.
MENUS = {
    "Data": {
        "Open": "DataPanel",
        "Prepare": "PreparePanel",
        "Statistics": "SampleStatisticsPanel",
        "Length–weight": "LengthWeightPanel",
    },
    "Growth": {
        "ELEFAN": "ElefanPanel",
        "Combined": "CombinedGrowthPanel",
        "Life history": "LifeHistoryPanel",
        "Maturity": "MaturityPanel",
        "Likelihood": "LikelihoodPanel",
        "Shepherd": "ShepherdPanel",
        "Powell–Wetherall": "PowellWetherallPanel",
        "Lmax": "MaximumLengthPanel",
        "Modes": "ModalProgressionPanel",
        "Increments": "IncrementsPanel",
        "Ages": "LengthAtAgePanel",
        "Auximetric": "AuximetricPanel",
        "Compare": "CompareGrowthPanel",
    },
    "Mortality": {
        "Catch curve": "CatchCurvePanel",
        "Natural M": "NaturalMortalityPanel",
        "Cumulated": "JonesVanZalingePanel",
        "Mean size": "MeanSizePanel",
        "By age": "AgeCatchCurvePanel",
        "Oldest fish": "OldestAgePanel",
        "Compare Z": "CompareZPanel",
        "By year": "ZByYearPanel",
        "Effort": "ZEffortPanel",
    },
    "Selection": {
        "Capture": "CapturePanel",
        "Known curve": "KnownSelectionPanel",
        "Cod end": "CodendPanel",
        "Gill nets": "GillnetPanel",
        "Munro's M": "SelectionMPanel",
        "Recruitment": "RecruitmentPanel",
    },
    "Population": {
        "Length VPA": "LengthVPAPanel",
        "Age VPA": "AgeVPAPanel",
        "Length/age VPA": "LengthAgeVPAPanel",
    },
    "Yield": {
        "Relative yield": "YieldPanel",
        "Thompson–Bell": "ThompsonBellPanel",
        "Knife edge": "KnifeEdgePanel",
        "In grams": "YieldPerRecruitPanel",
        "Spawning": "SpawningPanel",
        "By age": "AgeThompsonBellPanel",
        "Fleets": "FleetsPanel",
        "Multispecies": "MultispeciesPanel",
        "Production": "ProductionPanel",
    },
    "Status": {
        "Verdict": "StatusPanel",
        "Options": "OptionsPanel",
        "Evidence": "EvidencePanel",
        "Measure next": "MeasureNextPanel",
        "Trend": "TrendPanel",
        "Length-based SPR": "LengthSPRPanel",
    },
    "Report": {
        "Report": "ReportPanel",
        "Uncertainty": "UncertaintyPanel",
        "Diagnostics": "DiagnosticsPanel",
    },
    "Tools": {
        "Simulator": "SimulatorPanel",
        "Age slices": "AgeSlicesPanel",
        "Age–length key": "AgeLengthKeyPanel",
        "Misclassification": "MisclassificationPanel",
        "Group testing": "GroupTestingPanel",
        "Ratio estimate": "RatioPanel",
        "Double count": "DoubleCountPanel",
        "Analogy": "AnalogyPanel",
        "Monte Carlo": "MonteCarloPanel",
    },
}
# How many of a step's first panels most users need. The others are folded away.
_MAIN = {"Selection": 1, "Population": 1, "Tools": 1}
_USUALLY_MAIN = 2

# Where each of `warning.REMEDIES` is done: a step and a panel, or a question of Start.
REMEDY_PLACES = {
    "data": ("Data", "Open"),
    "unit": (START, "Unit"),
    "prepare": ("Data", "Prepare"),
    "gear": (START, "Gear"),
    "temperature": ("Mortality", "Natural M"),
    "life_history": ("Growth", "Life history"),
    "growth": ("Growth", "ELEFAN"),
    "ages": ("Growth", "Combined"),
    "increments": ("Growth", "Increments"),
    "catch_curve": ("Mortality", "Catch curve"),
    "natural_mortality": ("Mortality", "Natural M"),
    "selection": ("Selection", "Known curve"),
    "landings": (START, "Landings"),
    "status": ("Status", "Verdict"),
}


class Menu(bare.Box):
    """The steps, over the panels of the present one. `on_choice` is given a step, or both.

    place: the step and the label on view.
    """

    def __init__(self, labels: dict[str, list[str]], on_choice: Callable[..., Any]) -> None:
        self.place = ("", "")
        self._labels, self._on_choice = labels, on_choice
        self._steps = {step: button(step, partial(on_choice, step)) for step in labels}
        self.methods: dict[str, _Methods] = {}
        self._row = box("fw-steps", *self._steps.values())
        super().__init__([self._row], _dom_classes=["fw-menu", "fw-column"])

    def show(self, step: str, label: str) -> None:
        self.place = step, label
        for name, each in self._steps.items():
            mark(each, "fw-current", name == step)
        if step not in self.methods:
            self.methods[step] = _Methods(step, self._labels[step], self._on_choice)
        self.methods[step].show(label)
        self.children = [self._row, self.methods[step]]


class _Methods(bare.Box):
    """The panel on view is never folded away."""

    def __init__(self, step: str, labels: list[str], on_choice: Callable[..., Any]) -> None:
        self._label, self._is_open = "", False
        self.buttons = {label: button(label, partial(on_choice, step, label)) for label in labels}
        main = list(self.buttons.values())[: _MAIN.get(step, _USUALLY_MAIN)]
        self._folded = [each for each in self.buttons.values() if each not in main]
        self.more = button("More methods", self._toggle).add_class("fw-more-methods")
        children = [*main, self.more, *self._folded] if self._folded else main
        super().__init__(children, _dom_classes=["fw-methods"])
        show(self, len(labels) > 1)

    def show(self, label: str) -> None:
        self._label = label
        mark(self.more, "fw-unfolded", self._is_open)
        for name, each in self.buttons.items():
            mark(each, "fw-current", name == label)
            show(each, self._is_open or name == label or each not in self._folded)

    def _toggle(self) -> None:
        self._is_open = not self._is_open
        self.show(self._label)
