"""The controls that a panel can declare. These are descriptions: `inputs` makes the widgets."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import pandas as pd

from fisat_widgets.chain.recipe import Entry, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.data.kinds import TableKind
from fisat_widgets.warning import EXAMPLE_TABLE, caution, has_code

Settings = Mapping[str, Any]


def picked(settings: Settings, names: Iterable[str]) -> dict[str, Any]:
    """These settings, as the arguments of the same names."""
    return {name: settings[name] for name in names}


@dataclass(frozen=True)
class Control:
    """One setting of a panel.

    default: a value, or a recipe such as `Ref("m")` to follow the stock until the user sets it.
    fallback: used, with a warning, while that recipe has no value.
    shown: what to display, from the result, when the setting is None and the method proposes it.
    entry: it edits the stock's table, or the plan's field, of this name, and is no setting.
    when: show it only while other settings have this value, or one of this tuple of values.
    advanced: fold it away under "More settings".
    resets: settings that no longer apply once this one changes.
    always: take a new value even if the method then fails, for the user to mend by other means.
    what_if: moving it asks a question. The result is then a scenario; the stock keeps the estimate.
    """

    name: str
    label: str
    help: str = ""
    _: KW_ONLY
    default: Any = None
    fallback: Any = None
    shown: Callable[[Any], Any] | None = field(default=None, compare=False)
    entry: bool = False
    when: Mapping[str, Any] = field(default_factory=dict)
    advanced: bool = False
    resets: tuple[str, ...] = ()
    always: bool = False
    what_if: bool = False

    def applies(self, settings: Settings) -> bool:
        return all(
            settings[name] in (wanted if isinstance(wanted, tuple) else (wanted,))
            for name, wanted in self.when.items()
        )


@dataclass(frozen=True, kw_only=True)
class Slider(Control):
    """Dragged or typed. A typed value may lie beyond the ends. An int `step` gives ints."""

    low: float
    high: float
    step: float | None = None
    log: bool = False


@dataclass(frozen=True, kw_only=True)
class Range(Slider):
    """A pair (low, high), dragged or typed."""


@dataclass(frozen=True, kw_only=True)
class Number(Control):
    """Typed; None when it is left blank. `blank` says what that means."""

    blank: str = ""


@dataclass(frozen=True, kw_only=True)
class Numbers(Control):
    """A typed list, such as the points left out. With `of_rows`, they number a table's rows."""

    default: Any = ()
    of_rows: bool = False


@dataclass(frozen=True, kw_only=True)
class Text(Control):
    """`live`: each letter counts at once, and not when the user leaves the box."""

    default: Any = ""
    blank: str = ""
    lines: int = 0
    live: bool = False


@dataclass(frozen=True, kw_only=True)
class Choice(Control):
    """`options` maps labels to values. The first is the default unless one is given."""

    options: Mapping[str, Any]

    def __post_init__(self) -> None:
        if self.default is None and None not in self.options.values():
            object.__setattr__(self, "default", next(iter(self.options.values()), None))


@dataclass(frozen=True, kw_only=True)
class Toggle(Control):
    default: Any = False


@dataclass(frozen=True, kw_only=True)
class Button(Control):
    action: Callable[[], Any] = field(compare=False)
    primary: bool = False


@dataclass(frozen=True, kw_only=True)
class Table(Control):
    """A table of the user's, pasted, edited or uploaded, and kept as an entry of the stock.

    Until there is one, the `example` stands in. It should be cached, and `example_name` says
    whether it is simulated or whose it is.
    """

    kind: TableKind
    example: Callable[[], pd.DataFrame]
    example_name: str
    entry: bool = True
    always: bool = True

    @property
    def input(self) -> type:
        from fisat_widgets.panels.shell.table_input import TableInput

        return TableInput

    @property
    def ref(self) -> Ref:
        return Ref(self.name)

    def column(self, name: str, *, optional: bool = False) -> Ref:
        return Ref(self.name, name, optional)

    def entry_in(self, sheet: Sheet) -> Entry:
        return sheet.entries[self.name] if self.name in sheet.entries else self.example_entry()

    def example_entry(self) -> Entry:
        text = f"This rests on an example table ({self.example_name}), and not on your data."
        return Entry(self.example(), self.example_name, warnings=(caution(EXAMPLE_TABLE, text),))

    def is_example(self, sheet: Sheet) -> bool:
        return has_code(self.entry_in(sheet).warnings, EXAMPLE_TABLE)

    def frame(self, sheet: Sheet) -> pd.DataFrame:
        return sheet.evaluate(self.entry_in(sheet).recipe)
