"""Linking the modes of successive samples into growth increments."""

from collections.abc import Sequence
from itertools import pairwise, product
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth.modes.mixture import date_text
from fisat_widgets.methods.growth.modes.samples import Modes
from fisat_widgets.methods.result import Estimate, Result, rounded
from fisat_widgets.warning import GradedWarning, caution, note

# A date and a mean length.
End = tuple[Any, float]
Link = tuple[End, End]
Pair = tuple[int, int]

_DAYS = 365.25
# A proposed link may miss the trend by an SD and this share of the gain, to allow for seasons.
_SEASONS = 0.7
# With fewer links than this among the fully caught modes, those of smaller fish are proposed too.
_FEWEST_LINKS = 5


class LinkedModes(Result):
    """`pairs` holds the two places in `modes` of each link. `to_frame()` gives the increments."""

    title = "Linked modes"
    assumes = (
        "Linked modes are one cohort, which the data cannot prove. The gear and migration shift "
        "the means of small fish, so that they seem to grow too slowly."
    )
    references = Modes.references

    pairs: tuple[Pair, ...]
    modes: Modes

    def end(self, index: int) -> End:
        return self.modes.dates[index], float(f"{self.modes.means[index]:.5g}")

    @property
    def links(self) -> tuple[Link, ...]:
        """The links as `link_modes` takes them."""
        return tuple((self.end(first), self.end(second)) for first, second in self.pairs)

    def estimates(self) -> list[Estimate]:
        return [*self.modes.estimates(), Estimate("Links", len(self.pairs))]

    def meaning(self) -> str:
        return "Each link is a growth increment, like that of a tagged fish."

    def to_frame(self) -> pd.DataFrame:
        first, second = np.array(self.pairs, dtype=int).reshape(-1, 2).T
        dates = pd.DatetimeIndex(self.modes.dates).as_unit("s")
        means = np.array([self.end(index)[1] for index in range(len(dates))])
        years, unit = (dates[second] - dates[first]).days / _DAYS, self.modes.data.unit
        lengths = {"l1": means[first], "l2": means[second], "dt": years}
        frame = pd.DataFrame(lengths | {"released": dates[first], "recaptured": dates[second]})
        frame.attrs = {"unit": unit, "units": {"l1": unit, "l2": unit}} if unit else {}
        return frame


def link_modes(modes: Modes, links: Sequence[Link] | None = None) -> LinkedModes:
    """Join modes of different dates that are taken to be the same cohort.

    Parameters
    ----------
    modes
        A result of `find_modes`.
    links
        Pairs of (date, length), each standing for the nearest mode within one SD. If left out,
        distinct modes of successive samples are linked where they roughly follow the trend that
        most of them share. That trend comes from the modes alone. Modes that the gear may catch
        only in part are left unlinked, unless too few links remain without them.
    """
    checks.instance("modes", modes, Modes)
    pairs, warnings = _proposed(modes) if links is None else _matched(modes, links)
    if not pairs:
        warnings.append(caution("no_links", "No modes are linked, so there are no increments."))
    warnings += [
        caution(
            "fish_shrank",
            f"The cohort shrinks from {rounded(modes.means[a])} on {modes.dates[a]} to "
            f"{rounded(modes.means[b])} on {modes.dates[b]}. These may be different cohorts.",
        )
        for a, b in pairs
        if modes.means[b] < modes.means[a] - modes.sds[a] / 2
    ]
    if any(len(set(ends)) < len(ends) for ends in zip(*pairs, strict=True)):
        warnings.append(
            caution(
                "linked_twice",
                "Some modes are linked twice in one direction, so their fish count twice.",
            )
        )
    return LinkedModes(
        pairs=tuple(pairs),
        modes=modes,
        warnings=(*warnings, *modes.warnings),
        subject=modes.subject,
    )


def _matched(modes: Modes, links: Sequence[Link]) -> tuple[list[Pair], list[GradedWarning]]:
    pairs: set[Pair] = set()
    warnings: list[GradedWarning] = []
    for link in _checked(links):
        first, second = (_nearest(modes, *end) for end in link)
        if first is None or second is None:
            ends = " to ".join(f"{length:g} on {date}" for date, length in link)
            warnings.append(
                caution(
                    "link_left_out", f"The link from {ends} is left out: there is no such mode."
                )
            )
        else:
            pairs.add((first, second))
    return sorted(pairs), warnings


def _checked(links: Any) -> list[list[End]]:
    try:
        given = [((a, one), (b, other)) for (a, one), (b, other) in links]
    except (TypeError, ValueError):
        raise InputError("Each of links must be ((date, length), (date, length)).") from None
    checked = [
        sorted((date_text(date), checks.number("A length in links", at)) for date, at in link)
        for link in given
    ]
    for (date, _), (later, _) in checked:
        if date == later:
            raise InputError(
                f"Both ends of a link are on {date}, so no time passes. Link different samples."
            )
    return checked


def _nearest(modes: Modes, date: str, length: float) -> int | None:
    distances = np.where(np.array(modes.dates) == date, np.abs(modes.means - length), np.inf)
    nearest = int(distances.argmin())
    return nearest if distances[nearest] <= modes.sds[nearest] else None


def _proposed(modes: Modes) -> tuple[list[Pair], list[GradedWarning]]:
    caught = _fully_caught(modes)
    pairs = _following_trend(modes, modes.distinct & caught)
    if len(pairs) < _FEWEST_LINKS:
        pairs = _following_trend(modes, modes.distinct)
    slowed = "seem to grow too slowly, which makes K too low and L∞ too high."
    if not caught[np.array(pairs, dtype=int)].all():
        advice = f" Small fish that the gear catches in part {slowed}"
    elif (modes.distinct & ~caught).any():
        advice = f" The smallest modes are not linked: fish that the gear catches in part {slowed}"
    else:
        advice = ""
    return pairs, [
        note("links_proposed", f"The links are only proposed: check each.{advice}")
    ] * bool(pairs)


def _fully_caught(modes: Modes) -> Flags:
    """Modes that lie two SDs above the length at which the pooled catch reaches half its top."""
    pooled = np.convolve(modes.data.counts.sum(axis=1), [0.25, 0.5, 0.25])[1:-1]
    return (
        modes.means - 2 * modes.sds > modes.data.midlengths[(pooled >= pooled.max() / 2).argmax()]
    )


def _following_trend(modes: Modes, usable: Flags) -> list[Pair]:
    """Where a mode is missing, the nearest one is another cohort. A common trend shows that."""
    samples = [np.flatnonzero((modes.times == at) & usable) for at in np.unique(modes.times)]
    filled = (each.tolist() for each in samples if each.size)
    pairs = [
        pair for both in pairwise(filled) for pair in product(*both) if _may_link(modes, *pair)
    ]
    if not pairs:
        return []
    first, second = np.array(pairs).T
    gains, widths = modes.means[second] - modes.means[first], modes.sds[second]
    trend = _common_trend(modes, first, second)
    misses = np.abs(gains - trend)
    linked: dict[int, int] = {}
    for place in misses.argsort():
        early, late = pairs[place]
        near = misses[place] < widths[place] + _SEASONS * abs(trend[place])
        if near and early not in linked and late not in linked.values():
            linked[early] = late
    return sorted(linked.items())


def _may_link(modes: Modes, first: int, second: int) -> bool:
    """Over a short time a mean may seem to fall. After a year, one as long is the next cohort."""
    years = modes.times[second] - modes.times[first]
    least = modes.sds[first] * (-0.5 if years < 0.75 else 1)
    return bool(years < 1.25 and modes.means[second] - modes.means[first] > least)


def _common_trend(modes: Modes, first: np.ndarray, second: np.ndarray) -> Floats:
    """The gain of each pair on the rough curve that leads from the most modes to another."""
    linfs = modes.means.max() * np.linspace(0.95, 1.7, 11)
    paces = -np.expm1(
        -np.outer(np.geomspace(0.05, 10, 40), modes.times[second] - modes.times[first])
    )
    trends = ((linfs[:, None] - modes.means[first])[:, None] * paces).reshape(-1, len(first))
    widths = modes.sds[second] / 2
    spreads = np.hypot(widths, 0.2 * trends)
    misses = (modes.means[second] - modes.means[first] - trends) / spreads
    support = np.exp(-0.5 * misses**2) * np.sqrt(widths / spreads)
    best_of_each = np.maximum.reduceat(support, np.unique(first, return_index=True)[1], axis=1)
    return trends[best_of_each.sum(axis=1).argmax()]
