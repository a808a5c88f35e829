"""Setting a truth, drawing samples from it, and working on them."""

from functools import partial

from fisat_widgets import checks
from fisat_widgets.chain.recipe import Call, Entry
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.methods.simulation.individuals import simulate
from fisat_widgets.panels.shell.controls import Button, Control, Settings
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.panels.simulation.truth import SIMULATOR, truth_arguments, truth_controls

# More fish than this take too long to follow a slider. A small sample costs as much as 300.
_LIVE_FISH = 7200


class SimulatorPanel(Panel):
    key = SIMULATOR
    title = "Simulator"
    introduction = "Set the truth of a stock, then see whether the methods find it in its samples."

    def controls(self, sheet: Sheet) -> list[Control]:
        truth = truth_controls(sheet.settings.get(self.key, {}))
        waits = _is_slow(self.call(self.settings_in(sheet, truth), sheet))
        run = Button("run", "Run", action=partial(self.run, wait=False), primary=True)
        return [
            Button(
                "send",
                "Send to the workbench",
                "Undo brings your data back.",
                action=self.send,
                primary=True,
            ),
            *[run] * waits,
            *truth,
            Button("again", "Draw again", action=self.draw_again),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(simulate, **truth_arguments(settings), name="samples")

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        call = self.call(settings, sheet)
        return {self.key: Entry(call, slow=_is_slow(call))}

    def draw_again(self) -> None:
        """Other samples from the same truth."""
        self.set(seed=self.settings["seed"] + 1)

    def send(self) -> None:
        """Make these samples the stock's data. They go without their truth, to be estimated."""
        self.stock.load(self.result.data, temperature=self.settings["temperature"], example=True)


def _is_slow(call: Call) -> bool:
    fish = checks.number("fish", call.arguments.get("fish", 0))
    return len(call.arguments["dates"]) * max(fish, 300) > _LIVE_FISH
