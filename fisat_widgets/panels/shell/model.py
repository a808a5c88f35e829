"""What a panel declares, and how its settings become recipes. No widgets here."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import takewhile
from operator import eq
from textwrap import fill
from typing import Any, ClassVar, Self

import pandas as pd

import fisat_widgets as fw
from fisat_widgets import checks, surface
from fisat_widgets.chain.plan import ESTIMATES
from fisat_widgets.chain.recipe import Call, Entry, Ref, plain, refs_in
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts.figure import Figure
from fisat_widgets.charts.views import describe, view_names
from fisat_widgets.errors import InputError
from fisat_widgets.panels.shell.controls import (
    Button,
    Choice,
    Control,
    Number,
    Settings,
    Table,
    Toggle,
)
from fisat_widgets.stock.choosing import edited, following, has_recipes, scenario_entry
from fisat_widgets.stock.loading import with_details
from fisat_widgets.stock.stock import Stock
from fisat_widgets.warning import GradedWarning, caution

_ARGUMENTS = """Parameters
----------
stock
    The `Stock` that links it to other panels; the simulated example if left out.
**settings
    Values for its controls, which `help()` lists."""


class PanelModel:
    """A panel declares these, and at least `call`.

    key: the name of the panel's result in the stock, in generated code and in project files.
    introduction: a sentence on what the panel is for and what to do with it.
    offers: the estimates that it can hand to the stock, as the result's attribute for each.
    also_shows: other entries whose estimates and figures appear with its own.
    asides: entries for further figures, which wait until the user pauses.
    speaks_for: entries whose warnings are shown as the panel's own, and not folded away.
    slow: the result is worked out on request, with progress and Cancel.
    reportable: its result can go into the report; a preview cannot.
    shows_table: the result's table appears even though there is a figure.
    """

    key: ClassVar[str]
    title: ClassVar[str]
    introduction: ClassVar[str] = ""
    offers: ClassVar[Mapping[str, str]] = {}
    also_shows: ClassVar[tuple[str, ...]] = ()
    asides: ClassVar[tuple[str, ...]] = ()
    speaks_for: ClassVar[tuple[str, ...]] = ()
    slow: ClassVar[bool] = False
    reportable: ClassVar[bool] = True
    shows_table: ClassVar[bool] = False

    stock: Stock

    @classmethod
    def declared(cls, stock: Stock) -> Self:
        """The declaration alone. It makes no widget, and does not follow the stock."""
        made = cls.__new__(cls)
        made.stock = stock
        return made

    @classmethod
    def declared_help(cls) -> str:
        """The docstring of a panel: its declaration in words, around any that it has."""
        offered = " and ".join(ESTIMATES.get(name, name) for name in cls.offers)
        uses = "`result` is what it shows, and `code()` the Python that gives the same."
        uses += " `run()` works the result out." * cls.slow
        uses += f" `adopt()` makes the stock use its {offered}." * bool(offered)
        texts = f"{cls.title}, as a live panel.", cls.introduction, cls.__doc__ or "", uses
        return "\n\n".join(
            [*(fill(" ".join(each.split()), 96) for each in texts if each), _ARGUMENTS]
        )

    def controls(self, sheet: Sheet) -> list[Control]:
        """Asked again after every change, so that ranges and options can follow the stock."""
        return []

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        """The call of the method. It refers to the stock's entries, and never copies them."""
        raise NotImplementedError

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        """All that the panel adds to the chain: by default, its one call."""
        return {self.key: Entry(self.call(settings, sheet), slow=self.slow)}

    def rests_on(self, sheet: Sheet) -> Iterable[type["PanelModel"]]:
        """The other panels whose results this one uses."""
        return ()

    def figures(self, results: Mapping[str, Any], settings: Settings) -> list[Figure]:
        """Up to three figures, from the results that could be had."""
        return [describe(r, name) for r in results.values() for name in view_names(r)][:3]

    def lead(self, result: Any) -> str:
        """A sentence to stand above the estimates, while there is no stop."""
        return ""

    def details(self, result: Any, sheet: Sheet) -> str:
        """HTML to follow the warnings in place of the result's meaning, while there is no stop."""
        return ""

    def pick(self, name: str, key: Any) -> None:
        """A click on a mark with this `pick` name."""

    def proposed(self, changes: dict[str, Any]) -> Sheet:
        """The completed sheet as it would be after these changes of controls."""
        sheet = self.beneath(self.stock.sheet)
        controls = {c.name: c for c in self.controls(sheet) if not isinstance(c, Button)}
        own, tables, known = dict(sheet.settings.get(self.key, {})), {}, {}
        for name, value in changes.items():
            control, places = controls[checks.one_of("The setting", name, controls)], None
            if isinstance(control, Table):
                tables[name] = entry = _table_entry(control, value)
                old = control.frame(sheet)
                if entry and (own.keys() & control.resets or "exclude" in old.attrs):
                    places = _carried_over(old, entry.recipe)
            # An edited table is still the same one, and the rows left out move with its rows.
            for each in own.keys() & control.resets:
                if not places:
                    del own[each]
                elif getattr(controls.get(each), "of_rows", False):
                    own[each] = _moved(own[each], places)
        for name, value in changes.items():
            control = controls[name]
            if isinstance(control, Choice):
                checks.one_of(name, plain(value), control.options.values())
            if isinstance(control, Toggle):
                value = checks.flag(name, value)
            if not control.entry:
                own[name] = plain(value)
            elif not isinstance(control, Table):
                is_number = value is not None and isinstance(control, Number)
                known[name] = checks.number(name, value) if is_number else value
        return self.followed(edited(sheet, tables, {self.key: own}, **known))

    def followed(self, sheet: Sheet) -> Sheet:
        """The completed sheet, in which an estimate that is taken from this panel follows it."""
        shown = self.completed(sheet)
        changed = following(sheet, shown, self.stock.sheet)
        return shown if changed is sheet else self.completed(changed)

    def beneath(self, sheet: Sheet) -> Sheet:
        """This sheet showing the entries of the panels that this one rests on."""
        for kind in self.rests_on(sheet):
            sheet = kind.declared(self.stock).completed(sheet)
        return sheet

    def completed(self, sheet: Sheet) -> Sheet:
        """This sheet showing the panel's own entries, and examples for its missing tables."""
        sheet = self.beneath(sheet)
        controls = self.controls(sheet)
        sheet = sheet.showing({c.name: c.entry_in(sheet) for c in controls if isinstance(c, Table)})
        entries = self._entries_for(self.settings_in(sheet, controls), sheet, controls)
        if self._what_ifs(sheet, controls):
            entries[self.key] = scenario_entry(entries[self.key])
        return sheet.showing(entries)

    def reported(self, sheet: Sheet) -> Sheet:
        """This sheet with the panel's estimate added, and beside it any scenario that was set."""
        shown = self.completed(sheet)
        controls = self.controls(shown)
        if asked := self._what_ifs(shown, controls):
            settings = self.settings_in(shown, controls) | {c.name: plain(c.default) for c in asked}
            entries = self._entries_for(settings, shown, [c for c in controls if c not in asked])
            if any(each.name in sheet.settings.get(self.key, {}) for each in asked):
                entries[f"{self.key}_scenario"] = shown.entries[self.key]
            shown = shown.showing(entries)
        return shown.showing(sheet.entries)

    def _entries_for(
        self, settings: Settings, sheet: Sheet, controls: list[Control]
    ) -> dict[str, Entry]:
        entries = self.entries(settings, sheet)
        # The call holds a fallback as a plain number, so its warning must travel with it.
        if guesses := self._fallbacks(sheet, [c for c in controls if c.applies(settings)]):
            own = entries[self.key]
            entries[self.key] = replace(own, warnings=(*own.warnings, *guesses))
        return entries

    def _what_ifs(self, sheet: Sheet, controls: list[Control]) -> list[Control]:
        """The what-if controls that do not stand at the stock's estimates."""
        if not any(each.what_if for each in controls):
            return []
        settings = self.settings_in(sheet, controls)
        return [
            each
            for each in controls
            if each.what_if
            and each.applies(settings)
            and settings[each.name] != plain(each.default)
        ]

    def settings_in(self, sheet: Sheet, controls: list[Control]) -> dict[str, Any]:
        own = sheet.settings.get(self.key, {})
        return {control.name: _setting(control, own, sheet) for control in controls}

    def doubts(self, sheet: Sheet, controls: list[Control]) -> list[GradedWarning]:
        """Warnings about the inputs: example tables, and controls that stand at a fallback."""
        names = [*self.speaks_for, *(each.name for each in controls if isinstance(each, Table))]
        texts = [text for name in names for text in sheet.entries[name].warnings]
        return list(dict.fromkeys(texts + self._fallbacks(sheet, controls)))

    def _fallbacks(self, sheet: Sheet, controls: list[Control]) -> list[GradedWarning]:
        own = sheet.settings.get(self.key, {})
        return [
            caution(
                "stand_in_value",
                f"{control.label} is {control.fallback} for want of an estimate. {reason}",
            )
            for control in controls
            if control.name not in own and (reason := _unavailable(control, sheet))
        ]


def panels_of(keys: Iterable[str]) -> list[Any]:
    """The classes of the panels that have these keys. Finding one imports them all."""
    if not (wanted := set(keys)):
        return []
    kinds = (getattr(fw, name) for name in surface.homes() if name.endswith("Panel"))
    return [each for each in kinds if issubclass(each, PanelModel) and each.key in wanted]


def all_followed(stock: Stock, sheet: Sheet, also: Iterable[str] = ()) -> Sheet:
    """With each method that an estimate follows called as its panel would call it now.

    also: the keys of further panels that are to bring the plan up to date.
    """
    methods = [each.method for each in sheet.plan.choices.values() if has_recipes(each)]
    for kind in panels_of([*methods, *also]):
        sheet = edited(kind.declared(stock).followed(sheet))
    return sheet


def _setting(control: Control, own: Settings, sheet: Sheet) -> Any:
    if control.entry:
        return Ref(control.name)
    # An option that has gone, such as a dropped sample, gives way to the default.
    if control.name in own and (
        not isinstance(control, Choice) or own[control.name] in control.options.values()
    ):
        return own[control.name]
    return control.fallback if _unavailable(control, sheet) else plain(control.default)


def _unavailable(control: Control, sheet: Sheet) -> str:
    if control.fallback is None or not any(refs_in(control.default)):
        return ""
    try:
        sheet.evaluate(control.default)
    except InputError as error:
        return str(error)
    return ""


def _carried_over(old: pd.DataFrame, new: pd.DataFrame) -> dict[int, int] | None:
    """The new number of each row, if most of the table is as it was but for one block of rows.

    The rows that the old table leaves out are then marked in the new one.
    """
    from fisat_widgets.data.reading.text_files import table_text

    if old.attrs.get("units", {}) != new.attrs.get("units", {}):
        return None
    before, after = (table_text(each).splitlines()[1:] for each in (old, new))
    head = sum(takewhile(bool, map(eq, before, after)))
    tail = sum(takewhile(bool, map(eq, before[head:][::-1], after[head:][::-1])))
    if 2 * (head + tail) < len(before):
        return None
    shift, rows = len(after) - len(before), range(1, len(before) + 1)
    edited_rows = rows[head : len(before) - tail] if shift else ()
    places = {row: row + shift * (row > head) for row in rows if row not in edited_rows}
    if left_out := _moved(old.attrs.get("exclude", ()), places):
        new.attrs["exclude"] = left_out
    return places


def _moved(rows: Iterable[float], places: Mapping[Any, int]) -> tuple[int, ...]:
    return tuple(places[row] for row in rows if row in places)


def _table_entry(control: Table, value: Any) -> Entry | None:
    from fisat_widgets.data.reading.tables import read_table

    if value is None or isinstance(value, Entry):
        return value
    name = getattr(value, "attrs", {}).get("name", "Your table")
    return Entry(with_details(read_table(value, control.kind), exclude=()), str(name))
