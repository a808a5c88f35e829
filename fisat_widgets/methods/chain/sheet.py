"""A stock's state at one moment. It works like a spreadsheet, and is never changed in place."""

from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Self

import numpy as np
import pandas as pd

from fisat_widgets.errors import InputError
from fisat_widgets.methods.chain.recipe import Call, Grid, Ratio, Ref, refs_in
from fisat_widgets.methods.result import Result

_REMEMBERED = 100


class NotRunError(InputError):
    """A slow result that has not been worked out for the present data and settings."""


@dataclass(frozen=True)
class Entry:
    """A value, or a recipe that follows other entries.

    source: where it came from, in a few words.
    slow: it is worked out only on request.
    warnings: doubts that came with a value, from the result that it was taken from.
    """

    recipe: Any
    source: str = ""
    slow: bool = False
    warnings: tuple[str, ...] = ()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Entry) and _key(vars(self)) == _key(vars(other))


@dataclass
class _Memory:
    """Results by their function and arguments, shared by all the sheets of one stock."""

    recent: OrderedDict[Hashable, Any] = field(default_factory=OrderedDict)
    slow: dict[str, tuple[Hashable, Any]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Sheet:
    """`entries` by name, and `settings`: what the user set in each panel, by the panel's key."""

    entries: Mapping[str, Entry] = field(default_factory=dict)
    settings: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    _memory: _Memory = field(default_factory=_Memory)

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
        if name not in self.entries:
            raise InputError(
                f"This needs {name.replace('_', ' ')}, which the stock does not have yet."
            )
        entry = self.entries[name]
        if not entry.slow:
            return self.evaluate(entry.recipe)
        key, result = self._memory.slow.get(name, (None, None))
        if key != _call_key(self.bound(entry.recipe)):
            raise NotRunError("This has not been run with the present data and settings.")
        return result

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
        return getattr(self.find(Ref(entry.recipe.name)), "title", "")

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

    def needs(self, names: Iterable[str]) -> list[str]:
        """These entries and all that they rest on, each after those that it needs."""
        ordered: dict[str, None] = {}

        def visit(name: str, waiting: tuple[str, ...]) -> None:
            if name in waiting:
                raise InputError(f"The estimate of {name} would rest on itself.")
            if name in self.entries and name not in ordered:
                for ref in refs_in(self.entries[name].recipe):
                    visit(ref.name, (*waiting, name))
                ordered[name] = None

        for name in names:
            visit(name, ())
        return list(ordered)

    def warnings(self, names: Iterable[str], without: str = "") -> list[str]:
        """Every doubt about these entries and about all that they rest on, but for one entry's."""
        texts = (
            text
            for name in self.needs(names)
            if name != without
            for text in (
                *self.entries[name].warnings,
                *getattr(self.find(Ref(name)), "warnings", ()),
            )
        )
        return list(dict.fromkeys(texts))

    def _call(self, bound: partial[Any]) -> Any:
        recent, key = self._memory.recent, _call_key(bound)
        if key not in recent:
            recent[key] = _outcome(bound)
            if len(recent) > _REMEMBERED:
                recent.popitem(last=False)
        recent.move_to_end(key)
        if isinstance(recent[key], InputError):
            raise recent[key].with_traceback(None)
        return recent[key]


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
