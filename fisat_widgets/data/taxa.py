"""Finding a scientific name among FishLife's, as people write and misspell it."""

import difflib
import re
from collections.abc import Iterable
from typing import NamedTuple

RANKS = ("class", "order", "family", "genus", "species")
_UNSTUDIED = "predictive"
_NO_EPITHET = {"sp", "spp", "cf", "aff"}


class Taxon(NamedTuple):
    """`row` is that of the species, or else of an unstudied member of the taxon."""

    name: str
    rank: str
    family: str
    row: int


def words_of(name: str) -> list[str]:
    """The words of a name in lower case, without its subgenus, its author, or "sp."."""
    name = re.sub(r"\(.*?\)|\S+,?\s+\d{4}\b.*", " ", name)
    return [word for word in re.findall(r"[^\W\d_]+", name.lower()) if word not in _NO_EPITHET]


class Taxa:
    """Made from lineages, `Class_Order_Family_Genus_species`, in the order of the table's rows."""

    def __init__(self, lineages: Iterable[str]) -> None:
        self._by_name: dict[str, Taxon] = {}
        for row, lineage in enumerate(lineages):
            parts = lineage.split("_")
            named = [part for part in parts if part != _UNSTUDIED]
            if len(parts) == len(RANKS) and named:
                rank = RANKS[len(named) - 1]
                name = " ".join(named[-2:]) if rank == "species" else named[-1]
                self._by_name[name.lower()] = Taxon(name, rank, "".join(named[2:3]), row)

    def find(self, name: str) -> Taxon | None:
        """The taxon of this name; failing that its typical subspecies, its species or its genus."""
        words = words_of(name)
        tried = (words[:3], words[:2], words[:2] + words[1:2], words[:1])
        return next(filter(None, (self._by_name.get(" ".join(each)) for each in tried)), None)

    def alike(self, name: str, count: int = 3) -> list[Taxon]:
        """Names that are spelt nearly the same, then species that may have changed their genus."""
        words = words_of(name)[:2]
        close = difflib.get_close_matches(" ".join(words), self._by_name, count, cutoff=0.84)
        if not close and words and words[0] not in self._by_name:
            close = [key for key in self._by_name if words[1:] and key.split()[1:2] == words[1:]]
            close = difflib.get_close_matches(" ".join(words), close, count, cutoff=0)
            close += difflib.get_close_matches(words[0], self._by_name, 1, cutoff=0.87)
        return [self._by_name[key] for key in close[:count]]

    def search(self, text: str, count: int) -> list[Taxon]:
        """Names whose words start as the typed ones do, or else names that are spelt alike."""
        words = words_of(text)
        if not words:
            return []
        pattern = re.compile(r"\b" + r"\w* ".join(words))
        hits = sorted(
            (found.start() > 0, key) for key in self._by_name if (found := pattern.search(key))
        )
        return [self._by_name[key] for _, key in hits[:count]] or self.alike(text, count)
