"""Finding a species by its scientific or English name, as people write and misspell it."""

import difflib
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

RANKS = ("class", "order", "family", "genus", "species")
# The kinds of entry that are no scientific name: an English name, and a word such as "crab".
ENGLISH, GROUP = "english", "group"
_NO_EPITHET = {"sp", "spp", "cf", "aff"}
_MOST_HITS = 5000


class Taxon(NamedTuple):
    """An entry of the index of names.

    key: the words by which it is found.
    family: as the tables have it, also for a newer genus or family.
    row: FishLife's, for this taxon or else the nearest above it; -1 for what is not a fish.
    """

    kind: str
    key: str
    name: str
    family: str
    english: str
    row: int

    @property
    def is_fish(self) -> bool:
        return self.row >= 0

    @property
    def is_species(self) -> bool:
        return self.kind in ("species", ENGLISH)

    @property
    def label(self) -> str:
        """With the English name only if it was found by that."""
        detail = {ENGLISH: self.english, "species": ""}.get(self.kind, self.kind)
        return f"{self.name} ({detail})" if detail else self.name

    def line(self) -> str:
        return "\n{}\t {}\t{}\t{}\t{}\t{}".format(*self)


def words_of(name: str) -> list[str]:
    """The words of a name in lower case, without its subgenus, its author, or "sp."."""
    name = re.sub(r"\(.*?\)|\S+,?\s+\d{4}\b.*", " ", name)
    return [word for word in re.findall(r"[^\W\d_]+", name.lower()) if word not in _NO_EPITHET]


class Taxa:
    """One text with a line for each entry, the best known first. It needs no time to load.

    has_all: without the lists of FishBase and SeaLifeBase, it holds only FishLife's own names.
    """

    def __init__(self, lines: bytes, has_all: bool) -> None:
        self.has_all = has_all
        self._lines = lines + b"\n"
        self._keyed = lru_cache(64)(self._with_key)

    def find(self, name: str) -> Taxon | None:
        """The taxon of this name; failing that its species, or its typical subspecies."""
        words = words_of(name)
        tried = dict.fromkeys(map(" ".join, (words, words[:3], words[:2], words[:2] + words[1:2])))
        found = next(filter(None, map(self._keyed, tried)), [])
        # Some English names are of several species.
        is_shared = len(found) > 1 and found[0].kind == found[1].kind == ENGLISH
        return found[0] if found and not is_shared else None

    def above(self, name: str) -> Taxon | None:
        """The genus that a name starts with, or the group, such as crab, that it ends with."""
        words = words_of(name) or [""]
        firsts = (each for each in self._keyed(words[0]) if each.kind in RANKS)
        lasts = (each for each in self._keyed(words[-1], GROUP))
        return next(chain(lasts, firsts), None)

    def renamed(self, name: str, family: str = "") -> list[Taxon]:
        """The species that this one may have been called before it changed its genus.

        The tables list no synonyms, but a species keeps its epithet, and nearly always its family.
        """
        if len(words := words_of(name)) < 2:
            return []
        genus, stem = words[0], _stem(words[1])
        found = _distinct(
            each
            for each in self._holding(f" {stem[:-1]}")
            if each.kind == "species" and set(map(_stem, each.key.split()[1:])) == {stem}
        )
        if known := self.above(genus) or self.find(family):
            own = [each for each in found if each.key.startswith(f"{genus} ")]
            return own or [each for each in found if each.family == known.family]
        # A new genus is often named after an old one, as Planiliza is after Liza.
        endings = (each for at in range(2, len(genus) - 3) for each in self._keyed(genus[at:]))
        families = {each.family for each in endings if each.kind == "genus"}
        is_only = len(found) == 1 and self.has_all
        return [each for each in found if each.family in families] or found * is_only

    def alike(self, name: str, count: int = 3) -> list[Taxon]:
        """Names that are spelt nearly the same: all of them fishes, or none."""
        if not (words := words_of(name)):
            return []
        near = chain(self._holding(f"\t {words[0][:3]}"), self._holding(f" {words[-1][-6:]}\t"))
        by_key = {each.key: each for each in reversed(list(near))}
        keys = difflib.get_close_matches(" ".join(words), by_key, count, cutoff=0.84)
        close = [by_key[key] for key in keys]
        above = self.above(name)
        is_fish = (above or close[0]).is_fish if close else None
        return [each for each in close if each.is_fish == is_fish and each != above]

    def search(self, text: str, count: int, *, fishes: bool = True) -> list[Taxon]:
        """Names whose words start as the typed ones do, or else what the name may stand for."""
        if not (words := words_of(text)):
            return []
        pattern, typed = re.compile(r"\b" + r"\w* ".join(words)), " ".join(words)
        hits = [
            each for each in self._holding(f" {max(words, key=len)}") if pattern.search(each.key)
        ]
        hits.sort(key=lambda e: (not f" {e.key}".endswith(f" {typed}"), not pattern.match(e.key)))
        found = [*self._keyed(typed), *hits] or self.renamed(text) or self.alike(text, count)
        return _distinct(each for each in found if fishes or not each.is_fish)[:count]

    def _with_key(self, key: str, kind: str = "") -> list[Taxon]:
        return list(self._holding(f"{kind}\t {key}\t"))

    def _holding(self, part: str) -> Iterator[Taxon]:
        lines, end, wanted = self._lines, 0, part.encode()
        for _ in range(_MOST_HITS):
            if (at := lines.find(wanted, end)) < 0:
                return
            start, end = lines.rfind(b"\n", 0, at) + 1, lines.find(b"\n", at)
            kind, key, name, family, english, row = lines[start:end].decode().split("\t")
            yield Taxon(kind, key[1:], name, family, english, int(row))


def _stem(epithet: str) -> str:
    """Without the ending, which follows the gender of the genus."""
    return re.sub(r"(us|um|is|ii|[aei])$|e(?=r$)", "", epithet)


def _distinct(found: Iterable[Taxon]) -> list[Taxon]:
    by_name: dict[str, Taxon] = {}
    for each in found:
        by_name.setdefault(each.name, each)
    return list(by_name.values())
