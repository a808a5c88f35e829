"""A stock's state at one moment. It works like a spreadsheet, and is never changed in place."""

from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from inspect import isroutine, signature
from typing import Any, Self

import numpy as np
import pandas as pd

from fisat_widgets.chain.recipe import Call, Grid, Ratio, Ref, refs_in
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


@dataclass(frozen=True)
class Entry:
    """A value, or a recipe that follows other entries.

    source: where it came from, in a few words.
    slow: it is worked out only on request, and a project keeps its result.
    warnings: doubts that came with a value, from the result that it was taken from.
    automatic: though slow, it needs no request: it is worked out when it is first needed.
    origin: the entry that a value was copied from.
    example: it came with the program, and is not the user's.
    """

    recipe: Any
    source: str = ""
    slow: bool = False
    warnings: tuple[GradedWarning, ...] = ()
    automatic: bool = False
    origin: str = ""
    example: bool = False

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Entry) and _key(vars(self)) == _key(vars(other))


@dataclass
class _Memory:
    """Results by their function and arguments, shared by all the sheets of one stock."""

    recent: OrderedDict[Hashable, Any] = field(default_factory=OrderedDict)
    slow: dict[str, tuple[Hashable, Any]] = field(default_factory=dict)


# Stocks on the same samples share their automatic work.
_recent_slow: OrderedDict[Hashable, Any] = OrderedDict()


@dataclass(frozen=True, eq=False)
class Sheet:
    """`entries` by name, and `settings`: what the user set in each panel, by the panel's key."""

    entries: Mapping[str, Entry] = field(default_factory=dict)
    settings: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    _memory: _Memory = field(default_factory=_Memory)
    _values: dict[str, Any] = field(default_factory=dict, init=False)

    def changed(
        self,
        entries: Mapping[str, Entry | None] | None = None,
        settings: Mapping[str, Mapping[str, Any] | None] | None = None,
    ) -> Self:
        """A sheet with these entries and panels' settings replaced. None removes one."""
        return replace(
            self, entries=_merged(self.entries, entries), settings=_merged(self.settings, settings)
        )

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
        key, result = self._memory.slow.get(name, (None, None))
        if key == _call_key(bound):
            return result
        if not entry.automatic:
            raise NotRunError("This has not been run with the present data and settings.")
        result = _recalled(_recent_slow, _REMEMBERED_SLOW, bound)
        self.remember(name, bound, result)
        return result

    def prepare(self, name: str, progress: Progress | None) -> None:
        """Work out the automatic entries that this one needs, so that the wait can be cancelled."""
        slow = [each for each in self.needs([name]) if self.entries[each].automatic]
        for done, each in enumerate(slow):
            bound = self.bound(self.entries[each].recipe)
            if progress and "progress" in signature(bound.func).parameters:

                def told(part: float, done: int = done) -> None:
                    progress((done + part) / len(slow))

                self.remember(each, bound, bound(progress=told))
        self.get(name)

    def is_ready(self, name: str) -> bool:
        """Whether no slow work stands between this sheet and the entry's value, or its failure."""
        for each in self.needs([name]):
            entry = self.entries[each]
            if entry.slow and each not in self._values:
                if each in CONCLUSIONS and self.stops(each, own=False):
                    continue
                try:
                    key = _call_key(self.bound(entry.recipe))
                except InputError:
                    continue
                is_known = entry.automatic and key in _recent_slow
                if key != self._memory.slow.get(each, (None,))[0] and not is_known:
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

    def remember(self, name: str, bound: partial[Any], result: Any) -> None:
        """Keep the result of a slow entry. It counts for as long as its arguments stay the same."""
        self._memory.slow[name] = _call_key(bound), result

    def needs(
        self, names: Iterable[str], follows: Callable[[Ref], bool] | None = None
    ) -> list[str]:
        """These entries and all that they rest on, each after those that it needs."""
        ordered: dict[str, None] = {}

        def visit(name: str, waiting: tuple[str, ...]) -> None:
            if name in waiting:
                raise InputError(f"The estimate of {name} would rest on itself.")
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
        return _recalled(self._memory.recent, _REMEMBERED, bound)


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


def _merged(old: Mapping[str, Any], new: Mapping[str, Any] | None) -> dict[str, Any]:
    return {name: each for name, each in {**old, **(new or {})}.items() if each is not None}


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
    return bound.func, _key(bound.keywords)


def _key(value: Any) -> Hashable:
    """Equal for equal values, arrays and tables included."""
    match value:
        case pd.DataFrame():
            return tuple(value.columns), _key(value.index.to_numpy()), _key(value.to_numpy())
        case pd.Series() | pd.Index():
            return _key(value.to_numpy())
        case np.ndarray():
            cells = tuple(map(repr, value.flat)) if value.dtype == object else value.tobytes()
            return value.shape, value.dtype.str, cells
        case Call():
            return value.function, _key(value.arguments)
        case dict():
            return frozenset((name, _key(each)) for name, each in value.items())
        case tuple() | list():
            return tuple(map(_key, value))
    return value
