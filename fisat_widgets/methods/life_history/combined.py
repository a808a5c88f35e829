"""One posterior for growth, from the life history, the longest fish, modes, ages and tags."""

import math
from collections.abc import Callable, Iterable, Set
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.growth.elefan.search import elefan, propose_window
from fisat_widgets.methods.growth.fitting import anchored_on
from fisat_widgets.methods.growth.movement import movement
from fisat_widgets.methods.life_history.evidence import (
    LOG_K_SPAN,
    AgesOrTags,
    Density,
    HistoryPrior,
    LongestFish,
    aged_fish,
    has_modes,
    log_rate,
    posterior_of,
    read_modes,
    tagged_fish,
)
from fisat_widgets.methods.life_history.history import FITTED, LOCAL, LONGEST, LifeHistory
from fisat_widgets.methods.life_history.lookup import life_history
from fisat_widgets.methods.life_history.traits import Normal
from fisat_widgets.methods.result import Estimate, Progress, Result, rounded, unwatched
from fisat_widgets.warning import GradedWarning, caution, note, stop, stops

HISTORY, LONGEST_FISH, MODES = "Life history", "Longest fish", "Modes"
AGES, TAGS, COMBINED = "Aged fish", "Tagged fish", "Combined"


class Says(NamedTuple):
    """A median and its 95% interval."""

    value: float
    low: float
    high: float

    @classmethod
    def of(cls, draws: np.ndarray) -> "Says":
        return cls(*np.quantile(draws, [0.5, 0.025, 0.975]).tolist())


class Source(NamedTuple):
    """What one source says by itself; None where it is silent."""

    linf: Says | None
    rate: Says | None


class Conflict(NamedTuple):
    """Two sources, by name, that cannot both be right about "rate" or "linf"."""

    quantity: str
    one: str
    other: str


class CombinedGrowth(Result):
    """Lengths are in the unit of the samples, and rates are per year.

    growth: the median L∞, the K that gives the median growth rate, and the anchor that suits the
        samples best.
    m: the median of natural mortality; None if the animal is no fish and nothing tells of it.
    rate: K(L∞ − L) at `median_length`, the samples' median. It is better known than L∞ or K.
    draws: equally likely values of linf, k, m, lm, lm95 and tmax.
    history: the life history, updated by this evidence.
    sources: what each source says of L∞ and of the rate, by its name.
    conflicts: the pairs of sources that disagree beyond chance, and by enough to matter.
    aged: the age and length of the aged fish that were used, if any were.
    """

    title = "Combined growth"
    assumes = (
        "All the sources describe the same stock and err independently, and one von Bertalanffy "
        "curve suits fish of every length. M follows from the life history and the curve."
    )

    data: LengthFrequency
    growth: Growth
    m: float | None
    median_length: float
    draws: pd.DataFrame
    history: LifeHistory
    sources: dict[str, Source]
    conflicts: tuple[Conflict, ...] = ()
    aged: pd.DataFrame | None = None

    @property
    def references(self) -> tuple[str, ...]:  # type: ignore[override]
        return self.history.references

    @property
    def estimable(self) -> bool:
        """False where a stop says that the curve must not be used."""
        return not stops(self.warnings)

    @property
    def rate(self) -> float:
        return self.growth.k * max(self.growth.linf - self.median_length, 0)

    def interval(self, name: str) -> tuple[float, float]:
        """The 95% interval of "rate", "phi_prime", "m_over_k" or a column of `draws`."""
        linf, k = self.draws["linf"], self.draws["k"]
        columns = dict(self.draws.items()) | {
            "rate": k * (linf - self.median_length).clip(lower=0),
            "phi_prime": np.log10(k * linf**2),
            "m_over_k": self.draws["m"] / k,
        }
        return Says.of(columns[checks.one_of("name", name, columns)])[1:]

    def estimates(self) -> list[Estimate]:
        unit, growth = self.history.unit, self.growth
        at = f"Growth at {rounded(self.median_length)} {unit}"
        return [
            Estimate("L∞", growth.linf, unit, self.interval("linf")),
            Estimate("K", growth.k, "per year", self.interval("k")),
            Estimate(at, self.rate, f"{unit} a year", self.interval("rate")),
            Estimate("φ′", growth.phi_prime, f"(L∞ in {unit})", self.interval("phi_prime")),
            Estimate("M", self.m, "per year", self.interval("m") if self.m else None),
        ]

    def meaning(self) -> str:
        if not self.estimable:
            return "This evidence does not fix growth. Do not use these numbers."
        *others, last = (name.lower() for name in self.sources)
        listed = f"{', the '.join(others)} and the {last}" if others else last
        return (
            f"A fish of the median length grows about {rounded(self.rate, 2)} {self.history.unit} "
            f"a year, going by the {listed}."
        )

    def to_frame(self) -> pd.DataFrame:
        """What each source says, and what they say together."""
        together = Source(
            Says(self.growth.linf, *self.interval("linf")), Says(self.rate, *self.interval("rate"))
        )
        rows = [
            (name, *(each.linf or [np.nan] * 3), *(each.rate or [np.nan] * 3))
            for name, each in (self.sources | {COMBINED: together}).items()
        ]
        ends = ("", "_low", "_high")
        return pd.DataFrame(
            rows, columns=["source", *(q + e for q in Source._fields for e in ends)]
        )


_DRAWS = 2000
# L∞ is sought between these multiples of the longest fish.
_LINF_SPAN = 0.3, 20
# ELEFAN's curves by seed, and the modes read from each: other evidence changes far more often.
_SEARCHED: WeakKeyDictionary[LengthFrequency, dict[int, Growth]] = WeakKeyDictionary()
_READ: WeakKeyDictionary[LengthFrequency, dict[Growth, Density]] = WeakKeyDictionary()


def combined_growth(
    data: LengthFrequency,
    history: LifeHistory | None = None,
    ages: pd.DataFrame | None = None,
    tags: pd.DataFrame | None = None,
    seed: int = 0,
    *,
    modes: Result | Growth | bool | None = None,
    progress: Progress | None = None,
) -> CombinedGrowth:
    """Growth and M from all that is known, with their uncertainty.

    Parameters
    ----------
    data
        The samples. They give the longest fish and, if modes move, the pace of growth.
    history
        From `life_history`.
    ages
        Aged fish: the columns `age`, in years, and `length`.
    tags
        Tag returns: `l1` and `l2`, the lengths at release and recapture, and `dt`, in years.
        Both tables are taken to be in the samples' unit, unless `attrs["unit"]` names another.
        `attrs["exclude"]` may list rows to leave out, from 1.
    seed
        For the search of the modes and for the draws.
    modes
        An ELEFAN fit to these samples, if one is at hand; it is searched for otherwise. False
        leaves the modes out.
    progress
        Called with the fraction done. It cancels the work by raising.

    Examples
    --------
    >>> import fisat_widgets as fw
    >>> data = fw.simulate(fw.Growth(20, 0.9), m=1.5, f=1).data
    >>> fit = fw.combined_growth(data, fw.life_history(linf=(20, 0.05)))
    >>> low, high = fit.interval("k")
    >>> low < 0.9 < high
    True
    """
    checks.instance("data", data, LengthFrequency)
    given = life_history() if history is None else checks.instance("history", history, LifeHistory)
    known = given.for_samples(data, longest_fish=False)._asking(None)
    seed = checks.whole("seed", seed)
    tables = {
        name: read(table, data)
        for name, read, table in ((AGES, aged_fish, ages), (TAGS, tagged_fish, tags))
        if table is not None
    }
    report = progress or unwatched
    curve = _curve_of_modes(data, modes, seed, lambda done: report(0.6 * done))
    evidence: dict[str, Density] = {HISTORY: HistoryPrior.of(known, data)}
    if known.basis("linf") != LONGEST:
        evidence[LONGEST_FISH] = LongestFish(data)
    if curve:
        read = _READ.setdefault(data, {})
        if curve not in read:
            read[curve] = read_modes(data, curve, lambda: report(0.6))
        evidence[MODES] = read[curve]
    evidence |= tables

    rng, median = np.random.default_rng(seed), _median_length(data)
    log_linf, log_k = _drawn(evidence.values(), data, rng, lambda: report(0.8))
    aged = tables.get(AGES)
    updated = _updated(known, log_linf, log_k, evidence.keys(), aged)
    draws = known._frame(updated._normal.completed(log_linf, log_k, rng), rng)
    growth = _central(log_linf, log_k, median)
    growth = growth.replace(c=curve.c, wp=curve.wp) if curve else growth
    sources = _each_alone(evidence, known, data, median, rng, lambda: report(0.9))
    slips = [
        text
        for name, table in tables.items()
        for text in times_in_months(name, table, sources, known)
    ]
    fit = CombinedGrowth(
        data=data,
        growth=anchored_on(data, growth)[0],
        m=float(draws["m"].median()) if known.is_fish or updated.m else None,
        median_length=median,
        draws=draws,
        history=updated,
        sources=sources,
        conflicts=conflicting(sources, known),
        aged=aged and pd.DataFrame({"age": aged.times, "length": aged.lengths})[aged.used],
        subject=data.name,
    )
    warnings = [
        *updated.warnings,
        *(text for table in tables.values() for text in table.warnings),
        *(slips or disagreements(fit)),
        *vagueness(fit),
    ]
    if FITTED in given.bases:
        text = (
            "This life history comes from an earlier combined fit. If that used the same samples, "
            "they count twice and the intervals are too narrow: start from the first life history."
        )
        warnings.append(caution("evidence_used_twice", text, "life_history"))
    report(1)
    return replace(fit, warnings=tuple(warnings))


def _curve_of_modes(
    data: LengthFrequency, modes: object, seed: int, progress: Progress | None
) -> Growth | None:
    curve = getattr(modes, "growth", modes)
    if not isinstance(curve, Growth | bool | None):
        raise InputError(
            f"modes must be an ELEFAN fit or False, not a {type(modes).__name__}.",
            code="wrong_type",
        )
    if curve is False or not has_modes(data):
        return None
    if isinstance(curve, Growth):
        return curve
    searched = _SEARCHED.setdefault(data, {})
    if seed not in searched:
        fit = elefan(data, window=propose_window(data), seed=seed, progress=progress)
        searched[seed] = fit.growth
    return searched[seed]


def _median_length(data: LengthFrequency) -> float:
    below = np.append(0, data.counts.sum(axis=1).cumsum())
    return float(np.interp(below[-1] / 2, below, data.edges))


def _drawn(
    evidence: Iterable[Density],
    data: LengthFrequency,
    rng: np.random.Generator,
    tick: Callable[[], None],
) -> tuple[Floats, Floats]:
    sources, longest = list(evidence), movement(data).longest
    low, high = (math.log(times * longest) for times in _LINF_SPAN)

    def log_density(log_linf: Floats, log_k: Floats) -> Floats:
        tick()
        return np.sum([each(log_linf, log_k) for each in sources], axis=0)

    return posterior_of(log_density, (low, high), LOG_K_SPAN).draw(_DRAWS, rng)


def _central(log_linf: Floats, log_k: Floats, median_length: float) -> Growth:
    """The medians of L∞ and of K, taken apart, may lie off the ridge that joins them."""
    linf = math.exp(np.median(log_linf))
    length = min(median_length, 0.8 * linf)
    return Growth(linf, math.exp(np.median(log_rate(log_linf, log_k, length))) / (linf - length))


def _each_alone(
    evidence: dict[str, Density],
    known: LifeHistory,
    data: LengthFrequency,
    median: float,
    rng: np.random.Generator,
    tick: Callable[[], None],
) -> dict[str, Source]:
    """A rate needs some L∞, so each source's rate is taken together with the longest fish."""
    longest, sources = LongestFish(data), dict[str, Source]()
    for name, density in evidence.items():
        if name == HISTORY:
            span = known.interval("linf")
            linf = Says(known.linf, *span) if known.linf and span else None
            if known.k is None:
                sources |= {name: Source(linf, None)} if linf else {}
                continue
        log_linf, log_k = _drawn(dict.fromkeys([density, longest]), data, rng, tick)
        if name != HISTORY:
            linf = None if name == MODES else Says.of(np.exp(log_linf))
        rate = Says.of(np.exp(log_rate(log_linf, log_k, median)))
        sources[name] = Source(linf, None if name == LONGEST_FISH else rate)
    return sources


def _updated(
    known: LifeHistory, log_linf: Floats, log_k: Floats, used: Set[str], aged: AgesOrTags | None
) -> LifeHistory:
    growth = Normal(np.median([log_linf, log_k], axis=1), np.cov(log_linf, log_k))
    measured = used & {AGES, TAGS}
    bases = {"k": FITTED} if measured or MODES in used else {}
    if measured or known.basis("linf") not in ("species", FITTED):
        bases["linf"] = FITTED if measured else LONGEST
    bases = {name: basis for name, basis in bases.items() if known.basis(name) != LOCAL}
    history = known._with(known._normal.with_growth(growth), bases)
    history = history._outliving(aged.oldest) if aged else history
    return history._with(history._normal.with_growth(growth), {})


# A conflict is beyond chance, in standard deviations, and also large enough to matter.
_BEYOND_CHANCE, _MATTERS = 2.3, {"rate": 1.4, "linf": 1.15}
# The upper end of the rate's interval over its lower end. Z, M and F are as rough as the rate, so
# the first brings a caution, and the second a stop.
_ROUGH, _UNKNOWN = 4.5, 25
# Times in months make growth twelve times too slow.
_TOO_SLOW, _TOO_OLD, _LEAST_USUAL_K = 4, 3, 0.04


def vagueness(fit: CombinedGrowth) -> list[GradedWarning]:
    low, high = fit.interval("rate")
    says_rate = [name for name, source in fit.sources.items() if source.rate]
    # Where half of the fish have stopped growing, their rate may be zero though K is known.
    k_low, k_high = fit.interval("k")
    width = min(high / max(low, 1e-12), k_high / k_low)
    span = f"from {rounded(low, 2)} to {rounded(high, 2)} {fit.history.unit} a year"
    if says_rate and width > _UNKNOWN:
        text = (
            f"Growth is too uncertain to use: {span} at the median length. Add aged or tagged "
            "fish, or enter a K and an L∞ that were published for a stock like this one."
        )
        return [stop("growth_unknown", text, "ages")]
    if not says_rate:
        text = (
            "Growth is not known: no modes are seen to move, and nothing else fixes its pace. "
            + (
                "Name the species or its genus, enter a published K, or add aged or tagged fish."
                if fit.history.is_fish
                else "Enter a published K, or add tagged animals."
            )
        )
        return [stop("growth_unknown", text, "life_history")]
    if width > _ROUGH:
        text = (
            f"Growth is known only roughly: {span} at the median length. Z, M and F are as "
            "rough. About 30 aged fish would narrow it most."
        )
        return [caution("growth_rough", text, "ages")]
    if says_rate == [HISTORY]:
        text = "No modes are seen to move, so the pace of growth rests on the life history alone."
        return [note("growth_borrowed", text, "ages")]
    return []


def conflicting(sources: dict[str, Source], history: LifeHistory) -> tuple[Conflict, ...]:
    """About the rate, and about L∞ between a local value, the ages and the tags."""
    on_size = (HISTORY, AGES, TAGS) if history.basis("linf") == LOCAL else ()
    found = []
    for quantity, names in (("rate", sources), ("linf", on_size)):
        said = {name: getattr(sources[name], quantity) for name in names if name in sources}
        for (one, first), (other, second) in combinations(said.items(), 2):
            if first and second and _conflict(first, second, _MATTERS[quantity]):
                found.append(Conflict(quantity, one, other))
    return tuple(found)


def disagreements(fit: CombinedGrowth) -> list[GradedWarning]:
    sources, found = fit.sources, []
    for quantity, one, other in fit.conflicts:
        first, second = (rounded(getattr(sources[name], quantity).value) for name in (one, other))
        unit = fit.history.unit + " a year" * (quantity == "rate")
        found.append(
            f"{'Growth at the median length' if quantity == 'rate' else 'L∞'} is {first} {unit} "
            f"by the {one.lower()}, but {second} by the {other.lower()}."
        )
    if not found:
        return []
    if {AGES, TAGS} & set(sources):
        check = "the units of the lengths and times, and that all the fish are of one stock"
    else:
        check = "the species and any local values, or add aged fish"
    text = (
        f"The sources disagree. {' '.join(found[:2])} The curve leans to the surer. Check {check}."
    )
    return [caution("growth_sources_disagree", text, "ages")]


def _conflict(first: Says, second: Says, matters: float) -> bool:
    lower, upper = sorted((first, second))
    gap = math.log(upper.value / lower.value)
    sd = math.hypot(math.log(lower.high / lower.value), math.log(upper.value / upper.low)) / 1.96
    return gap > max(_BEYOND_CHANCE * sd, math.log(matters))


def times_in_months(
    name: str, table: AgesOrTags, sources: dict[str, Source], history: LifeHistory
) -> list[GradedWarning]:
    """Growth that is far too slow, in fish that are far too old, tells of months or days."""
    own, oldest = sources[name], float(table.times.max())
    assert own.rate and own.linf
    others = [each.rate.value for n, each in sources.items() if n in (HISTORY, MODES) and each.rate]
    is_slow = bool(others) and min(others) > _TOO_SLOW * own.rate.value
    what = "ages" if name == AGES else "times at large"
    facts = f"The {what} reach {rounded(oldest)} years, and make growth very slow"
    remedy = "They seem to be in months or days: give them in years."
    if is_slow and history.tmax and oldest > (_TOO_OLD if name == AGES else 1) * history.tmax:
        usual = f"though such fish live for about {rounded(history.tmax, 2)}"
        return [stop("ages_not_in_years", f"{facts}, {usual}. {remedy}", "ages")]
    unchecked = not others and own.rate.value < _LEAST_USUAL_K * own.linf.value
    if (is_slow or unchecked) and oldest > 10:
        text = f"{facts}. If they are in months or days, give them in years."
        return [caution("ages_not_in_years", text, "ages")]
    return []
