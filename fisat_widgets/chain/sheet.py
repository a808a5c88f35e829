"""A stock's state at one moment. It works like a spreadsheet, and is never changed in place."""

from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from inspect import isroutine, signature
from typing import Any, NamedTuple, Self
from uuid import uuid4

import numpy as np
import pandas as pd

from fisat_widgets.chain.plan import Plan
from fisat_widgets.chain.recipe import Call, Entry, Grid, Ratio, Ref, key_of, refs_in
from fisat_widgets.errors import InputError
from fisat_widgets.methods.result import Progress, Result
from fisat_widgets.warning import GradedWarning, said_once, stop, stops

_REMEMBERED, _REMEMBERED_SLOW = 100, 12
# What a user would quote. Each is withheld while anything that it rests on has a stop.
CONCLUSIONS = ("z", "m", "selection", "exploitation", "relative_yield", "status")
_ABSENT = {
    name: stop(
        "needs_life_history",
        "This needs a life history. Name the species, or enter what you know of the stock.",
        "life_history",
    )
    for name in ("history", "known")
}


class NotRunError(InputError):
    """A slow result that has not been worked out for the present data and settings."""


class Remembered(NamedTuple):
    """A slow result. It counts for as long as the arguments of its call have these values."""

    call: Call
    key: Hashable
    result: Any


@dataclass(eq=False)
class Work:
    """What all the sheets of one stock share. Other samples begin other work.

    id: tells this work from any other in the browser's store.
    file: the name and the content of the file that the samples were read from.
    """

    id: str = field(default_factory=lambda: uuid4().hex)
    file: tuple[str, Any] | None = None
    slow: dict[str, Remembered] = field(default_factory=dict)
    recent: OrderedDict[Hashable, Any] = field(default_factory=OrderedDict)


# Stocks on the same samples share their automatic work.
_recent_slow: OrderedDict[Hashable, Any] = OrderedDict()


@dataclass(frozen=True, eq=False)
class Sheet:
    """The `entries` that follow from the `plan` and the `observed` samples and tables."""

    entries: Mapping[str, Entry] = field(default_factory=dict)
    observed: Mapping[str, Entry] = field(default_factory=dict)
    plan: Plan = field(default_factory=Plan)
    work: Work = field(default_factory=Work)
    _values: dict[str, Any] = field(default_factory=dict, init=False)

    @property
    def settings(self) -> Mapping[str, Mapping[str, Any]]:
        return self.plan.settings

    def showing(self, entries: Mapping[str, Entry]) -> Self:
        """With these entries too. They are only to look at: a stock keeps nothing but its plan."""
        return replace(self, entries={**self.entries, **entries}) if entries else self

    def get(self, name: str) -> Any:
        """The value of an entry. An InputError says why there is none."""
        if name not in self._values:
            self._values[name] = self._worked_out(name)
        return self._values[name]

    def _worked_out(self, name: str) -> Any:
        if name not in self.entries:
            raise InputError(_ABSENT.get(name) or _absent(name))
        entry = self.entries[name]
        if name in CONCLUSIONS and (found := self.stops(name, own=False)):
            raise InputError(found[0])
        if not entry.slow:
            return self.evaluate(entry.recipe)
        bound = self.bound(entry.recipe)
        if known := self._remembered(name, bound):
            return known.result
        if not entry.automatic:
            raise NotRunError(
                "This has not been run with the present data and settings.", code="not_run"
            )
        result = _recalled(_recent_slow, _REMEMBERED_SLOW, bound)
        self.remember(name, entry.recipe, result)
        return result

    def _remembered(self, name: str, bound: partial[Any]) -> Remembered | None:
        known = self.work.slow.get(name)
        return known if known and known.key == _call_key(bound) else None

    def slow_results(self) -> dict[str, Remembered]:
        """Those that hold for the present data and choices. Asking starts no slow work."""
        found = {}
        for name, known in list(self.work.slow.items()):
            with suppress(InputError):
                is_ready = all(self.is_ready(ref.name) for ref in refs_in(known.call))
                if is_ready and self._remembered(name, self.bound(known.call)):
                    found[name] = known
        return found

    def prepare(self, name: str, progress: Progress | None) -> None:
        """Work out the automatic entries that this one needs, so that the wait can be cancelled."""
        slow = [each for each in self.needs([name]) if self.entries[each].automatic]
        for done, each in enumerate(slow):
            call = self.entries[each].recipe
            is_told = progress and "progress" in signature(call.function).parameters
            if progress and is_told and not self.is_ready(each):

                def told(part: float, done: int = done) -> None:
                    progress((done + part) / len(slow))

                self.remember(each, call, self.bound(call)(progress=told))
        self.get(name)

    def is_ready(self, name: str) -> bool:
        """Whether no slow work stands between this sheet and the entry's value, or its failure."""
        for each in self.needs([name]):
            entry = self.entries[each]
            if entry.slow and each not in self._values:
                if each in CONCLUSIONS and self.stops(each, own=False):
                    continue
                try:
                    bound = self.bound(entry.recipe)
                except InputError:
                    continue
                is_known = entry.automatic and _call_key(bound) in _recent_slow
                if not (is_known or self._remembered(each, bound)):
                    return False
        return True

    def result(self, name: str) -> Any:
        """The same as `get`, but a result that came from a table is named after it."""
        result = self.get(name)
        if isinstance(result, Result) and not result.subject:
            return replace(result, subject=self._subject(name))
        return result

    def _subject(self, name: str) -> str:
        needed = {each: self.entries[each] for each in self.needs([name])}
        tables = {n: e.source for n, e in needed.items() if isinstance(e.recipe, pd.DataFrame)}
        own = list(refs_in(self.entries[name].recipe))
        # A method on a table may ask the samples for no more than their unit.
        on_table = any(ref.name in tables for ref in own) and Ref("data") not in own
        names = [self.get("data").name] if "data" in needed and not on_table else []
        return ", ".join(dict.fromkeys(filter(None, [*names, *tables.values()])))

    def source(self, name: str) -> str:
        """Where an entry came from: its own source, or the title of the result that it follows."""
        entry = self.entries.get(name, Entry(None))
        if entry.source or not isinstance(entry.recipe, Ref):
            return entry.source
        return getattr(self.find(Ref(entry.origin or entry.recipe.name)), "title", "")

    def find(self, recipe: Any) -> Any:
        """The value of a recipe, or None where there is none."""
        try:
            return self.evaluate(recipe)
        except InputError:
            return None

    def evaluate(self, recipe: Any) -> Any:
        match recipe:
            case Ref(optional=True):
                return self.find(replace(recipe, optional=False))
            case Ref():
                return _follow(self.get(recipe.name), recipe.path)
            case Call():
                return self._call(self.bound(recipe))
            case Ratio():
                return self.evaluate(recipe.top) / self.evaluate(recipe.bottom)
            case Grid():
                spaced = np.geomspace if recipe.log else np.linspace
                return spaced(self.evaluate(recipe.low), self.evaluate(recipe.high), recipe.count)
            case tuple():
                return tuple(map(self.evaluate, recipe))
            case dict():
                return {key: self.evaluate(each) for key, each in recipe.items()}
        return recipe

    def bound(self, call: Call) -> partial[Any]:
        """The call with its arguments worked out, ready to be made."""
        return partial(call.function, **self.evaluate(call.arguments))

    def remember(self, name: str, call: Call, result: Any) -> None:
        """Keep the result of a slow entry. It counts for as long as its arguments stay the same."""
        self.work.slow[name] = Remembered(call, _call_key(self.bound(call)), result)

    def needs(
        self, names: Iterable[str], follows: Callable[[Ref], bool] | None = None
    ) -> list[str]:
        """These entries and all that they rest on, each after those that it needs."""
        ordered: dict[str, None] = {}

        def visit(name: str, waiting: tuple[str, ...]) -> None:
            if name in waiting:
                raise InputError(f"The estimate of {name} would rest on itself.", code="circular")
            if name in self.entries and name not in ordered:
                for ref in filter(follows, refs_in(self.entries[name].recipe)):
                    visit(ref.name, (*waiting, name))
                ordered[name] = None

        for name in names:
            visit(name, ())
        return list(ordered)

    def warnings(self, names: Iterable[str], without: str = "") -> list[GradedWarning]:
        """The doubts about these entries and all that they rest on, but for one entry's.

        The gravest come first, and a doubt that several entries raise is told by one.
        """
        used = (name for name in self.used(names) if name != without)
        return said_once(self.own_warnings(name) for name in used)

    def stops(self, name: str, *, own: bool = True) -> list[GradedWarning]:
        """The stops on what this entry rests on and, with `own`, in its result."""
        earlier = [self.own_warnings(each) for each in self.used([name])[:-1]]
        last = self.own_warnings(name) if own else self.entries[name].warnings
        return stops(said_once([*earlier, last]))

    def own_warnings(self, name: str) -> tuple[GradedWarning, ...]:
        value = self.find(Ref(name))
        # The reader's tidy-ups are told with the data, but its doubts bear on every result.
        doubts = (each for each in getattr(value, "notes", ()) if each.level != "note")
        return (*self.entries[name].warnings, *getattr(value, "warnings", ()), *doubts)

    def used(self, names: Iterable[str]) -> list[str]:
        """The same as `needs`, less the optional entries that could not be had."""
        return self.needs(names, lambda ref: not ref.optional or self.find(ref) is not None)

    def _call(self, bound: partial[Any]) -> Any:
        return _recalled(self.work.recent, _REMEMBERED, bound)


def _absent(name: str) -> str:
    return f"This needs {name.replace('_', ' ')}, which the stock does not have yet."


def _recalled(recent: OrderedDict[Hashable, Any], most: int, bound: partial[Any]) -> Any:
    key = _call_key(bound)
    outcome = recent.pop(key) if key in recent else _outcome(bound)
    recent[key] = outcome
    if len(recent) > most:
        recent.popitem(last=False)
    if isinstance(outcome, InputError):
        raise outcome.with_traceback(None)
    return outcome


def _outcome(work: Callable[[], Any]) -> Any:
    try:
        return work()
    except InputError as error:
        return error


def _follow(value: Any, path: str) -> Any:
    if isinstance(value, pd.DataFrame) and path:
        if path not in value:
            raise InputError(f"The table has no column {path!r}, which this method needs.")
        return value[path].to_numpy()
    for name in filter(None, path.split(".")):
        value = getattr(value, name)
        # A stranger's project must not hand a method, such as `tofile`, to one that calls it.
        if isroutine(value):
            raise InputError(f"{name} is a method, and cannot be used as a value.")
    return value


def _call_key(bound: partial[Any]) -> Hashable:
    return bound.func, key_of(bound.keywords)
