"""The rapid methods that need only a few typed numbers."""

from typing import Any

from fisat_widgets.chain.recipe import Call
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.methods.rapid.group_testing import group_testing, group_testing_design
from fisat_widgets.methods.rapid.totals import double_count
from fisat_widgets.panels.shell.controls import Choice, Control, Settings, Slider
from fisat_widgets.panels.shell.panel import Panel


def _count(name: str, label: str, help: str, default: int, high: float, **more: Any) -> Slider:
    # The numbers limit one another, so the user must be free to type them in any order.
    return Slider(name, label, help, low=0, high=high, step=1, default=default, always=True, **more)


class GroupTestingPanel(Panel):
    key = "group_testing"
    title = "Group testing"
    introduction = (
        "How common is a rare parasite or trait? Test animals in pooled groups. The numbers start "
        "as an example."
    )

    def controls(self, sheet: Sheet) -> list[Control]:
        tasks = {"Estimate the prevalence": "estimate", "Choose a group size": "design"}
        estimating, designing = {"task": "estimate"}, {"task": "design"}
        groups = sheet.settings.get(self.key, {}).get("groups", 50)
        most = groups if isinstance(groups, int) and groups > 0 else 50
        return [
            Choice("task", "Task", options=tasks, always=True),
            _count("groups", "Groups tested", "One test for each group.", 50, 200),
            _count("size", "Animals in a group", "", 10, 50, when=estimating),
            _count(
                "positive", "Positive groups", "Those with the trait.", 17, most, when=estimating
            ),
            Slider(
                "p",
                "Guessed prevalence",
                "The share of animals with the trait: 0.04 is 4%.",
                low=0.001,
                high=0.5,
                log=True,
                default=0.04,
                when=designing,
            ),
            _count(
                "max_size", "Largest group", "That one test can take.", 100, 200, when=designing
            ),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        if settings["task"] == "design":
            return Call(
                group_testing_design, **{n: settings[n] for n in ("p", "groups", "max_size")}
            )
        return Call(group_testing, **{n: settings[n] for n in ("positive", "groups", "size")})


class DoubleCountPanel(Panel):
    key = "double_count"
    title = "Double count"
    introduction = (
        "How many boats, nets or nests are there, when any one count misses some? Count twice, "
        "and note which were seen both times. The numbers start as an example."
    )

    def controls(self, sheet: Sheet) -> list[Control]:
        return [
            _count("first", "First count", "All that it saw.", 60, 300),
            _count("second", "Second count", "All that it saw, new or not.", 50, 300),
            _count("both", "Seen in both", "Matched by number or by position.", 30, 300),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(double_count, **settings)
