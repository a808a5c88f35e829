"""The shell: it keeps a panel's widgets and its stock in step."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from functools import partial
from inspect import signature
from typing import Any

import ipywidgets
import pandas as pd
import traitlets

import fisat_widgets as fw
from fisat_widgets import checks
from fisat_widgets.chain.plan import ESTIMATES, Plan
from fisat_widgets.chain.recipe import Entry, Ref
from fisat_widgets.chain.sheet import NotRunError, Sheet
from fisat_widgets.errors import InputError
from fisat_widgets.panels.shell import markup
from fisat_widgets.panels.shell.controls import Button, Control, Slider
from fisat_widgets.panels.shell.frame import Frame
from fisat_widgets.panels.shell.jobs import Follower, explain, running_loop
from fisat_widgets.panels.shell.model import PanelModel
from fisat_widgets.panels.shell.presenter import Presenter
from fisat_widgets.panels.shell.transfer import accept_projects
from fisat_widgets.stock.choosing import adopted, can_adopt, edited, why_no_estimate
from fisat_widgets.stock.code import script
from fisat_widgets.stock.stock import Stock
from fisat_widgets.warning import GradedWarning, stops

# How long, in seconds, the user must pause before the asides are redrawn.
_PAUSE = 0.25


class Panel(PanelModel, ipywidgets.Box):
    """A live view of one method on a stock. Keywords set its controls, as `set` does."""

    # A panel that is out of sight draws nothing, and catches up when it is shown.
    in_view = traitlets.Bool(True)

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if hasattr(cls, "title"):
            cls.__doc__ = cls.declared_help()

    def __init__(self, stock: Stock | None = None, **settings: Any) -> None:
        self.stock = Stock() if stock is None else checks.instance("stock", stock, Stock)
        # The plan that the panel's own keywords made, for Reset to go back to.
        self._first = Plan()
        if settings:
            self.stock.commit(f"set up {self.title}", self.proposed(settings))
            self._first = self.stock.plan
        self.error = self._refused = ""
        self._frame = Frame(self._on_input, self._on_pick)
        self._frame.show_heading(self.title, self.introduction)
        self._frame.code_button.observe(lambda _: self._refresh(), "value")
        self._presenter = Presenter(self, self._frame)
        self._pause: asyncio.TimerHandle | None = None
        self._is_dragged = False
        self._following = Follower(lambda: self._refresh(with_asides=False))
        ipywidgets.Box.__init__(
            self, self._frame.children, _dom_classes=["fw-panel", f"fw-{self.key}"]
        )
        accept_projects(self, lambda file, _: self._guarded(fw.open_project, file, self.stock))
        self._refresh()
        self.stock.observe(self._on_stock_change, "sheet")
        self.observe(lambda _: self._refresh(), "in_view")

    @property
    def result(self) -> Any:
        """The method's result for the present stock and settings. An InputError says why not."""
        return deepcopy(self.completed(self.stock.sheet).result(self.key))

    @property
    def settings(self) -> dict[str, Any]:
        """The value of each control, by the name that `set` takes."""
        sheet = self.completed(self.stock.sheet)
        controls = [each for each in self.controls(sheet) if not isinstance(each, Button)]
        settings = self.settings_in(sheet, controls)
        return deepcopy({name: sheet.find(each) for name, each in settings.items()})

    def help(self) -> pd.DataFrame:
        """The label, meaning and present value of each control, by the name that `set` takes."""
        values = self.settings
        rows = {
            each.name: (each.label, each.help, values[each.name])
            for each in self.controls(self.completed(self.stock.sheet))
            if each.name in values
        }
        return pd.DataFrame(rows.values(), rows.keys(), ["label", "help", "value"], dtype=object)

    def set(self, **changes: Any) -> None:
        """Move controls as the user would. Bad input raises InputError, and changes nothing."""
        self._set(changes, gesture=False)

    def _set(self, changes: dict[str, Any], gesture: bool) -> None:
        always = {
            each.name for each in self.controls(self.beneath(self.stock.sheet)) if each.always
        }
        sheet = self.proposed(dict(changes))
        error = _failure(sheet, self.key)
        # With no good state to keep, any change may be a step toward one.
        if (
            error
            and always.isdisjoint(changes)
            and not _failure(self.completed(self.stock.sheet), self.key)
        ):
            raise error
        self.stock.commit(f"{self.title}: {', '.join(changes)}", sheet, gesture=gesture)

    def reset(self) -> None:
        """Put every control back to where the panel started, or to following the stock."""
        self.stock.commit(f"reset {self.title}", self.followed(self._as_it_started()))

    def _as_it_started(self) -> Sheet:
        is_listed = self.key in self.stock.sheet.settings
        first = self._first.settings.get(self.key, {} if is_listed else None)
        return edited(self.stock.sheet, settings={self.key: first})

    def adopt(self, *names: str) -> None:
        """Make the stock use this panel's estimates: those named, or all that it offers."""
        sheet = self.proposed({})
        if refusal := why_no_estimate(sheet, self.key):
            raise refusal
        for name in names or self.offers:
            sheet = self.adopted(self.completed(sheet), checks.one_of("name", name, self.offers))
        self.stock.commit(f"use {self.title}", sheet)

    def adopted(self, sheet: Sheet, name: str) -> Sheet:
        """The sheet whose plan takes this estimate from the panel. `sheet` is a completed one."""
        return adopted(sheet, name, Ref(self.key, self.offers[name]))

    def can_adopt(self, sheet: Sheet, name: str) -> bool:
        return can_adopt(sheet, name, Ref(self.key, self.offers[name]))

    def code(self) -> str:
        """The Python that makes the calls that this panel made."""
        return script(self.completed(self.stock.sheet), [self.key, *self.also_shows, *self.asides])

    def run(self, *, wait: bool = True) -> None:
        """Work out a slow panel's result. Without `wait`, that happens in the background."""
        self.start(self.key, self.completed(self.stock.sheet).entries[self.key], wait=wait)

    def start(
        self, name: str, entry: Entry, then: Callable[[Sheet], Sheet] | None = None, *, wait: bool
    ) -> None:
        """Work out a slow entry for the stock to remember. `then` may draw changes from it."""
        asked = self.completed(self.stock.sheet)
        bound = asked.bound(entry.recipe)

        def work(progress: Any) -> Any:
            reports = "progress" in signature(bound.func).parameters
            return bound(progress=progress) if reports else bound()

        def finish(result: Callable[[], Any]) -> None:
            asked.remember(name, entry.recipe, result())
            # The user may have gone on to another stock meanwhile.
            if asked.work is self.stock.sheet.work:
                sheet = self.proposed({})
                self.stock.commit(f"run {self.title}", then(sheet) if then else sheet)

        if wait:
            finish(partial(work, None))
        else:
            self._frame.job.start(work, lambda result: self._guarded(finish, result))

    def close(self) -> None:
        if self.comm:
            self.stock.unobserve(self._on_stock_change, "sheet")
            self._frame.job.cancel()
            self._following.cancel()
        super().close()

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.stock!r})"

    def _on_input(self, control: Control, read: Callable[[], Any]) -> None:
        if isinstance(control, Button):
            self._guarded(read)
        else:
            self._is_dragged = dragged = isinstance(control, Slider)
            self._guarded(lambda: self._set({control.name: read()}, gesture=dragged))
            self._is_dragged = False

    def _on_pick(self, name: str, key: Any) -> None:
        self._guarded(self.pick, name, key)

    def _guarded(self, action: Callable[..., Any], *arguments: Any) -> None:
        """Do what the user asked. If that fails, go back to the last good state and say why."""
        try:
            action(*arguments)
        except Exception as error:
            self._refresh(refused=explain(error))

    def _on_stock_change(self, _change: Any) -> None:
        loop = running_loop()
        if self._pause:
            self._pause.cancel()
        if not loop:
            return self._refresh()
        if self.asides and self.in_view:
            self._pause = loop.call_later(_PAUSE, lambda: self._refresh(self._refused))
        if self._is_dragged and self._drew_main_figure():
            self._following.soon()
        else:
            self._refresh(with_asides=False)

    def _drew_main_figure(self) -> bool:
        """A fault is left for the whole refresh to meet and explain."""
        with suppress(Exception):
            return self._presenter.show_main_figure(self.completed(self.stock.sheet))
        return False

    def _refresh(self, refused: str = "", with_asides: bool = True) -> None:
        self._following.cancel()
        if not self.in_view:
            return
        self._refused = refused
        try:
            errors, notices = self._show(with_asides)
        except Exception as error:
            errors, notices = [explain(error)], []
            self._frame.mark_out_of_date(True)
        errors = list(dict.fromkeys(filter(None, [refused, *errors])))
        self.error = " ".join(errors)
        stopped = [
            *stops(e for e in errors if isinstance(e, GradedWarning)),
            *self._presenter.stops,
        ]
        self._frame.show_stops(stopped, self.stock.on_remedy)
        refusals = markup.paragraphs("fw-error", [each for each in errors if each not in stopped])
        self._frame.messages.value = refusals + markup.paragraphs("fw-notice", notices)

    def _show(self, with_asides: bool) -> tuple[list[str], list[str]]:
        sheet = self.completed(self.stock.sheet)
        try:
            return self._presenter.show(sheet, with_asides)
        finally:
            self._show_actions(sheet)
            self._frame.show_code(self.code)

    def _show_actions(self, sheet: Sheet) -> None:
        primary: dict[str, Callable[[], Any]] = {}
        if self.slow:
            primary["Run"] = partial(self.run, wait=False)
        for name in self.offers:
            if self.can_adopt(sheet, name):
                label = (
                    "Use this estimate" if len(self.offers) == 1 else f"Use this {ESTIMATES[name]}"
                )
                primary[label] = partial(self.adopt, name)
        actions = primary | {"Reset": self.reset}
        if self.reportable and not self.slow and not self._is_reported():
            actions["Add to report"] = self.set
        guarded: dict[str, Callable[[], Any]] = {
            label: partial(self._guarded, action) for label, action in actions.items()
        }
        self._frame.show_actions(guarded, list(primary))

    def _is_reported(self) -> bool:
        return self.key in self.stock.sheet.settings or self.key in self.stock.sheet.entries


def _failure(sheet: Sheet, name: str) -> InputError | None:
    try:
        sheet.get(name)
    except InputError as error:
        return None if isinstance(error, NotRunError) else error
    return None
