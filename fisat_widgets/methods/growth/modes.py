"""Modal progression: the modes of every sample, the links between them, and their widths."""

from collections.abc import Mapping, Sequence
from itertools import pairwise, product
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.data.dates import decimal_years
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.reading.wording import listing
from fisat_widgets.data.units import checked_unit
from fisat_widgets.errors import InputError
from fisat_widgets.methods.counts import kept_rows
from fisat_widgets.methods.growth.bhattacharya import (
    SEPARATED,
    Bhattacharya,
    Component,
    Run,
    Sample,
    checked_runs,
    date_text,
    sample_on,
    sampling_dates,
    separated,
    separation_indices,
)
from fisat_widgets.methods.growth.normsep import Normsep, automatic, refined
from fisat_widgets.methods.regression import fit_line, t_interval
from fisat_widgets.methods.result import Estimate, Progress, Result, rounded
from fisat_widgets.warning import GradedWarning, caution, note

Method = Literal["normsep", "bhattacharya", "automatic"]

# A mode is doubtful if its SD is this many times the median of so many modes around its length.
_SWOLLEN, _PEERS = 1.4, 7


class Modes(Result):
    """One entry for each mode, by date and then by length.

    distinct: its separation index from both neighbours is at least 2, it is not cut off by the
        shortest class, and it is not so much wider than its like that it holds several cohorts.
    """

    title = "Modes of all samples"
    assumes = Normsep.assumes
    references = (*Bhattacharya.references, *Normsep.references)

    dates: tuple[str, ...]
    times: Floats
    means: Floats
    sds: Floats
    numbers: Floats
    distinct: Flags
    data: LengthFrequency

    @property
    def doubtful_rows(self) -> tuple[int, ...]:
        """The modes that are not distinct, numbered from 1."""
        return tuple((np.flatnonzero(~self.distinct) + 1).tolist())

    def estimates(self) -> list[Estimate]:
        return [Estimate("Modes", len(self.means)), Estimate("Samples", len(set(self.dates)))]

    def meaning(self) -> str:
        return "Each mode is the mean length of one cohort on one date."

    def to_frame(self) -> pd.DataFrame:
        columns = {"row": np.arange(1, len(self.means) + 1), "date": self.dates, "mean": self.means}
        return pd.DataFrame(
            columns | {"sd": self.sds, "n": self.numbers, "distinct": self.distinct}
        )


def find_modes(
    data: LengthFrequency,
    runs: Mapping[Any, Sequence[Run]] | None = None,
    *,
    method: Method = "normsep",
    correct_width: bool = False,
    progress: Progress | None = None,
) -> Modes:
    """Separate every sample into components.

    Parameters
    ----------
    data
        The samples.
    runs
        By date, the runs for `bhattacharya`. They are proposed for the other dates.
    method
        "normsep" refines Bhattacharya's components, "bhattacharya" keeps them, and "automatic" is
        NORMSEP from its own start, which takes no runs.
    correct_width
        Take width²/12 from each variance, which grouping into classes adds.
    progress
        Called with the fraction done. It cancels the work by raising.
    """
    checks.one_of("method", method, get_args(Method))
    correct_width = checks.flag("correct_width", correct_width)
    dates = sampling_dates(data)
    given = {
        sample_on(data, date_text(date)).date: checked_runs(each)
        for date, each in checks.instance("runs", {} if runs is None else runs, Mapping).items()
    }
    found: dict[str, tuple[Component, ...]] = {}
    unrefined = []
    for date in dates:
        if progress:
            progress(len(found) / len(dates))
        sample = sample_on(data, date)
        found[date], is_as_asked = _components(sample, given.get(date), method, correct_width)
        unrefined += [] if is_as_asked or not found[date] else [date]
    rows = [(date, each) for date, components in found.items() for each in components]
    if not rows:
        raise InputError(
            "No sample shows a clear mode. Choose runs yourself, use wider classes, or pool "
            "small samples."
        )
    means, sds, numbers = np.array([(each.mean, each.sd, each.n) for _, each in rows]).T
    apart = np.concatenate([_apart(each) for each in found.values() if each])
    shortest = data.edges[data.counts.any(axis=1).argmax()]
    doubts = {
        note("no_mode_found", "No clear mode was found on {}."): [
            date for date in dates if not found[date]
        ],
        note(
            "modes_unrefined",
            "NORMSEP could not separate the components of {}, so Bhattacharya's are kept.",
        ): unrefined,
        caution(
            "modes_overlap", "Some components cannot be separated reliably (index under 2) on {}."
        ): [date for date in dates if found[date] and not _apart(found[date]).all()],
    }
    return Modes(
        dates=tuple(date for date, _ in rows),
        times=decimal_years(pd.DatetimeIndex([date for date, _ in rows])),
        means=means,
        sds=sds,
        numbers=numbers,
        distinct=apart & ~_swollen(means, sds) & (means - 2 * sds > shortest),
        data=data,
        warnings=tuple(
            text.reworded(text.format(listing(on, most=4))) for text, on in doubts.items() if on
        ),
        subject=data.name,
    )


def _components(
    sample: Sample, runs: tuple[Run, ...] | None, method: Method, correct_width: bool
) -> tuple[tuple[Component, ...], bool]:
    """The sample's components, and whether they are from the method that was asked for."""
    peeled = None if method == "automatic" else separated(sample, runs, None, correct_width)
    if peeled and method == "bhattacharya":
        return peeled.components, True
    try:
        return (refined(peeled) if peeled else automatic(sample, None)).components, True
    except InputError:
        return peeled.components if peeled else (), False


def _swollen(means: Floats, sds: Floats) -> Flags:
    if len(means) < _PEERS:
        return np.zeros(len(means), bool)
    order = means.argsort()
    firsts = (order.argsort() - _PEERS // 2).clip(0, len(means) - _PEERS)
    return sds > _SWOLLEN * np.median(sds[order][firsts[:, None] + np.arange(_PEERS)], axis=1)


def _apart(components: tuple[Component, ...]) -> Flags:
    apart = np.array([np.inf, *separation_indices(components), np.inf]) >= SEPARATED
    return apart[:-1] & apart[1:]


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
        text = "Some modes are linked twice in one direction, so their fish count twice."
        warnings.append(caution("linked_twice", text))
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
            text = f"The link from {ends} is left out: there is no such mode."
            warnings.append(caution("link_left_out", text))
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
                f"Both ends of a link are on {date}, so no time passes. Link different samples.",
                code="link_on_one_date",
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


class LinfVariation(Result):
    title = "CV of L∞"
    assumes = (
        "Fish of a cohort differ only in L∞. A long spawning season, differences in K and "
        "measuring error widen the modes too, so this is an upper limit."
    )
    references = Bhattacharya.references

    cv: float
    cv_interval: tuple[float, float]
    means: Floats
    sds: Floats
    chosen: Flags
    unit: str | None

    def estimates(self) -> list[Estimate]:
        return [Estimate("CV of L∞", self.cv, "", self.cv_interval)]

    def meaning(self) -> str:
        return f"Two fish in three have an L∞ of their own within {self.cv:.0%} of the mean."

    def to_frame(self) -> pd.DataFrame:
        columns = {"row": np.arange(1, len(self.means) + 1), "mean": self.means, "sd": self.sds}
        return pd.DataFrame(columns | {"cv": self.sds / self.means, "chosen": self.chosen})


def cv_of_linf(
    means: ArrayLike, sds: ArrayLike, *, exclude: Sequence[float] = (), unit: str | None = None
) -> LinfVariation:
    """The slope of the modes' SDs on their means, through the origin.

    If fish differ only in L∞, a cohort's SD is that CV times its mean length at every age.

    Parameters
    ----------
    means
        The mean length of each mode.
    sds
        Their standard deviations.
    exclude
        Rows to leave out, numbered from 1.
    unit
        That of the lengths: "mm", "cm", "m" or "in".
    """
    lengths, widths = checks.positives("means", means), checks.positives("sds", sds)
    checks.same_length(means=lengths, sds=widths)
    chosen = kept_rows(len(lengths), exclude)
    x, y = lengths[chosen], widths[chosen]
    if len(x) < 2:
        raise InputError(f"The CV of L∞ needs at least 2 modes, but {len(x)} are in use.")
    cv = float(x @ y / (x @ x))
    se = float(np.sqrt(np.square(y - cv * x).sum() / (len(x) - 1) / (x @ x)))
    warnings = []
    if len(x) > 2 and np.ptp(x) > 0:
        line = fit_line(x, y)
        if line.interval(line.intercept, line.intercept_se)[0] > 0.1 * y.mean():
            text = (
                "The SDs do not rise in proportion to the means, so more than L∞ differs "
                "between fish, and this CV is too high. Try leaving out the youngest modes."
            )
            warnings.append(caution("cv_too_high", text))
    if cv > 0.3:
        text = "A CV above 0.3 is unlikely. Check that means and sds are in one unit."
        warnings.append(caution("cv_too_high", text))
    return LinfVariation(
        cv=cv,
        cv_interval=t_interval(cv, se, len(x) - 1),
        means=lengths,
        sds=widths,
        chosen=chosen,
        unit=checked_unit(unit),
        warnings=tuple(warnings),
    )
