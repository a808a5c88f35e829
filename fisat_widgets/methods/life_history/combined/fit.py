"""One posterior for growth, from the life history, the longest fish, modes, ages and tags."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.growth.elefan.proposal import propose_window
from fisat_widgets.methods.growth.elefan.search import elefan
from fisat_widgets.methods.growth.movement import movement
from fisat_widgets.methods.growth.tables import anchored_on
from fisat_widgets.methods.life_history.combined import conflicts, result
from fisat_widgets.methods.life_history.combined.evidence import Known, LongestFish, log_rate
from fisat_widgets.methods.life_history.combined.grid import Density, grid_of
from fisat_widgets.methods.life_history.combined.marked import LOG_K_SPAN, aged_fish, tagged_fish
from fisat_widgets.methods.life_history.combined.modes import has_modes, read_modes
from fisat_widgets.methods.life_history.combined.result import CombinedGrowth, Says, Source
from fisat_widgets.methods.life_history.history import FITTED, LOCAL, LONGEST, LifeHistory
from fisat_widgets.methods.life_history.lookup import life_history
from fisat_widgets.methods.life_history.traits import Normal
from fisat_widgets.methods.result import Progress, Result, unwatched
from fisat_widgets.warning import caution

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
    known, seed = given.for_samples(data, longest_fish=False), checks.whole("seed", seed)
    tables = {
        name: read(table, data)
        for name, read, table in ((result.AGES, aged_fish, ages), (result.TAGS, tagged_fish, tags))
        if table is not None
    }
    report = progress or unwatched
    curve = _curve_of_modes(data, modes, seed, lambda done: report(0.6 * done))
    evidence: dict[str, Density] = {result.HISTORY: Known.of(known, data)}
    if known.basis("linf") != LONGEST:
        evidence[result.LONGEST_FISH] = LongestFish(data)
    if curve:
        read = _READ.setdefault(data, {})
        if curve not in read:
            read[curve] = read_modes(data, curve, lambda: report(0.6))
        evidence[result.MODES] = read[curve]
    evidence |= tables

    rng, median = np.random.default_rng(seed), _median_length(data)
    log_linf, log_k = _drawn(evidence.values(), data, rng, lambda: report(0.8))
    draws = known._frame(known._normal.completed(log_linf, log_k, rng), rng)
    growth = _central(log_linf, log_k, median)
    growth = growth.replace(c=curve.c, wp=curve.wp) if curve else growth
    sources = _each_alone(evidence, known, data, median, rng, lambda: report(0.9))
    slips = [
        text
        for name, table in tables.items()
        for text in conflicts.times_in_months(name, table, sources, known)
    ]
    aged = tables.get(result.AGES)
    fit = CombinedGrowth(
        data=data,
        growth=anchored_on(data, growth)[0],
        m=float(draws["m"].median()),
        median_length=median,
        draws=draws,
        history=_updated(known, draws, set(evidence)),
        sources=sources,
        conflicts=conflicts.conflicting(sources, known),
        aged=aged and pd.DataFrame({"age": aged.times, "length": aged.lengths})[aged.used],
        subject=data.name,
    )
    warnings = [
        *known.warnings,
        *(text for table in tables.values() for text in table.warnings),
        *(slips or conflicts.disagreements(fit)),
        *conflicts.vagueness(fit),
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
        raise InputError(f"modes must be an ELEFAN fit or False, not a {type(modes).__name__}.")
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

    return grid_of(log_density, (low, high), LOG_K_SPAN).draw(_DRAWS, rng)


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
        if name == result.HISTORY:
            span = known.interval("linf")
            linf = Says(known.linf, *span) if known.linf and span else None
            if known.k is None:
                sources |= {name: Source(linf, None)} if linf else {}
                continue
        log_linf, log_k = _drawn(dict.fromkeys([density, longest]), data, rng, tick)
        if name != result.HISTORY:
            linf = None if name == result.MODES else Says.of(np.exp(log_linf))
        rate = Says.of(np.exp(log_rate(log_linf, log_k, median)))
        sources[name] = Source(linf, None if name == result.LONGEST_FISH else rate)
    return sources


def _updated(known: LifeHistory, draws: pd.DataFrame, used: set[str]) -> LifeHistory:
    logs = np.log(draws[["linf", "k"]].to_numpy())
    normal = known._normal.with_growth(Normal(np.median(logs, axis=0), np.cov(logs.T)))
    measured = used & {result.AGES, result.TAGS}
    bases = {"k": FITTED} if measured or result.MODES in used else {}
    if measured or known.basis("linf") not in ("species", FITTED):
        bases["linf"] = FITTED if measured else LONGEST
    return known._with(normal, {n: b for n, b in bases.items() if known.basis(n) != LOCAL})
