"""The data and the methods, in sentences that could go into a paper."""

from collections.abc import Iterator

import fisat_widgets as fw
from fisat_widgets.app.report.contents import Chapter
from fisat_widgets.app.report.document import Paragraph, sentences
from fisat_widgets.app.report.pieces import Numbering, period
from fisat_widgets.assessment.bootstrap import CarriedUncertainty
from fisat_widgets.chain.definition import GIVEN, OF_THE_HISTORY, PLACEHOLDER
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.reading.wording import counted, listing
from fisat_widgets.methods import literature
from fisat_widgets.methods.counts import fish_measured, is_guessed
from fisat_widgets.methods.growth.elefan.search import ElefanFit
from fisat_widgets.methods.life_history.combined import CombinedGrowth
from fisat_widgets.methods.life_history.history import LifeHistory
from fisat_widgets.methods.life_history.traits import SYMBOLS, unit_of
from fisat_widgets.methods.mortality.catch_curve import CatchCurve
from fisat_widgets.methods.mortality.natural import NaturalMortality
from fisat_widgets.methods.result import rounded
from fisat_widgets.methods.selection.capture import CaptureProbabilities
from fisat_widgets.methods.status.status import StockStatus

_GEARS = {
    "flat": "The gear was taken to keep all large fish, as a trawl or seine does.",
    "dome": "The gear was taken to miss some of the largest fish, as a gill net, trap or hook "
    "does.",
    "unknown": "The gear was not stated, so the model allowed that it may miss the largest fish.",
}
_KINDS = {
    "flat": "These fleets were taken to keep all large fish: {}.",
    "dome": "These fleets were taken to miss some of the largest fish: {}.",
    "unknown": "The gear of these fleets was not stated, so they may miss the largest fish: {}.",
}


def data_sentence(data: LengthFrequency, place: str = "") -> str:
    kind = f"{data.length_type} " * (data.length_type not in (None, "other"))
    total = f"{fish_measured(data).sum():,.0f}"
    fish = f"fish (frequencies totalling {total})" if is_guessed(data) else f"{total} fish"
    is_one_month = data.dates.to_period("M").nunique() == 1
    when = period(data) and f", taken {'in' if is_one_month else 'from'} {period(data)}"
    unit = data.unit or "(unit not given)"
    present = data.edges[:-1][data.counts.any(axis=1)]
    top = f"{present[-1]:g} {unit} and over" if data.plus_group else ""
    top = top or f"{present[-1] + data.class_width:g} {unit}"
    return (
        f"The data are the {kind}lengths of {fish} in {counted(len(data.dates), 'sample')}{when}"
        f"{place and f' ({place})'}. The lengths run from {present[0]:g} to {top}, in classes of "
        f"{data.class_width:g}{f' {unit}' * bool(data.unit)}."
    )


def methods(chapter: Chapter, numbering: Numbering) -> Iterator[Paragraph]:
    steps, cite = chapter.assessment.steps, numbering.cite
    if isinstance(history := steps.get("life_history"), LifeHistory):
        yield from sentences(*_life_history(history, numbering))
    yield from sentences(*_growth(chapter, numbering), *_rates(chapter, numbering))
    if status := chapter.assessment.status:
        yield from sentences(*_status(status))
    further = {each.title: each.result.references for each in chapter.further}
    listed = "; ".join(title + cite(references) for title, references in further.items())
    yield from sentences(
        _intervals(chapter),
        listed and f"Further analyses are in the appendix: {listed}.",
        f"All was computed with fisat-widgets {fw.__version__}, an independent program for the "
        f"methods of FiSAT{cite([literature.FISAT])}.",
    )


def _life_history(history: LifeHistory, numbering: Numbering) -> Iterator[str]:
    published = [each for each in history.references if each in vars(literature).values()]
    cited = numbering.cite(published)
    if history.taxon:
        yield (
            f"The life history started from the values for {history.taxon} in "
            f"FishLife, which rest on the records of FishBase{cited}."
        )
    local = [
        f"{SYMBOLS[name]} {f'{rounded(value)} {unit_of(name, history.unit)}'.strip()}"
        + f" (CV {cv:.0%})" * (name != "lm95")
        + numbering.cite([source] * bool(source))
        for name, value, cv, source in history.local
    ]
    if local:
        start = "It was updated by" if history.taxon else "The life history rests on"
        yield f"{start} values for this stock: {listing(local, most=len(local))}."
    if not history.is_fish:
        yield "No rule for fishes was used in the life history."
    elif not history.taxon:
        rest = "The rest of it" if local else "The life history"
        yield f"{rest} came from general rules for fishes{cited}."


def _growth(chapter: Chapter, numbering: Numbering) -> Iterator[str]:
    found = chapter.assessment
    fit, curve = found.steps.get("growth"), f"{'seasonal ' * bool(found.growth.c)}von Bertalanffy"
    yield f"Growth was described by the {curve} curve."
    if citation := getattr(chapter.choices.get("growth"), "citation", ""):
        yield f"Its parameters were taken from{numbering.cite([citation])}."
    elif isinstance(fit, CombinedGrowth):
        evidence = listing(f"the {name.lower()}" for name in fit.sources)
        aged = f" ({len(fit.aged):,} fish were aged)" if fit.aged is not None else ""
        yield f"L∞ and K were estimated in one Bayesian analysis of {evidence}{aged}."
    elif isinstance(fit, ElefanFit) and found.origins["growth"] != GIVEN:
        (low_linf, high_linf), (low_k, high_k) = fit.bounds["linf"], fit.bounds["k"]
        yield (
            f"It was fitted by ELEFAN I{numbering.cite(fit.references)}, with a running mean over "
            f"{fit.window} classes, searching L∞ from {rounded(low_linf)} to "
            f"{_length(high_linf, found.data)} and K from {low_k:.3g} to {high_k:.3g} per year."
        )
    elif found.origins["growth"] != PLACEHOLDER:
        yield _source("The curve", "growth", "growth", chapter, numbering)
    if not found.estimable:
        yield "No curve passed the checks, so nothing that rests on one is given."


def _rates(chapter: Chapter, numbering: Numbering) -> Iterator[str]:
    found, cite = chapter.assessment, numbering.cite
    curve, m, gear = (found.steps.get(n) for n in ("catch_curve", "natural_mortality", "selection"))
    if isinstance(curve, CatchCurve) and found.z is not None:
        low, high = curve.lengths
        yield (
            f"Total mortality (Z) was estimated by the {curve.title.lower()}"
            f"{cite(curve.references)}, on {curve.chosen.sum()} classes with mid-lengths from "
            f"{low:g} to {_length(f'{high:g}', found.data)}."
        )
    elif found.z is not None:
        yield _source("Total mortality (Z)", "z", "catch_curve", chapter, numbering)
    elif found.estimable:
        yield "Total mortality (Z) is not given, for the reason on the first page."
    if type(m) is NaturalMortality and found.m is not None:
        at = f"at a mean temperature of {m.temperature:g} °C"
        yield f"Natural mortality (M) came from Pauly's equation{cite(m.references)}, {at}."
    elif found.m is not None and found.origins["m"] == OF_THE_HISTORY:
        yield "Natural mortality (M) followed from the life history and the curve."
    elif found.m is not None:
        yield _source("Natural mortality (M)", "m", "natural_mortality", chapter, numbering)
    if found.e is not None:
        yield "Fishing mortality is F = Z − M, and the exploitation rate is E = F/Z."
    lc = "The length at first capture (Lc)"
    if isinstance(gear, CaptureProbabilities) and found.lc is not None:
        yield f"{lc} came from the ascending arm of the catch curve{cite(gear.references)}."
    elif found.lc is not None:
        yield _source(lc, "selection", "selection", chapter, numbering)
    if yields := chapter.step("yield"):
        cited = cite(yields.references)
        yield f"The reference points of E came from the relative yield per recruit{cited}."


def _source(what: str, name: str, step: str, chapter: Chapter, numbering: Numbering) -> str:
    """For an estimate by any method."""
    found = chapter.assessment
    if found.origins[name] == GIVEN:
        return f"{what} was given by the author, and not estimated here."
    credited = found.steps.get(step) or chapter.choices.get(name)
    cited = numbering.cite(getattr(credited, "references", ()))
    return f"{what} came from “{found.sources[name]}”{cited}."


def _status(status: StockStatus) -> Iterator[str]:
    yield (
        "The spawning potential ratio (SPR) and F/M were estimated by fitting one age-structured "
        f"stock through time. {status.grounds} The intervals carry the uncertainty of the life "
        "history, the gear and the sampling, and the model's own error on real fisheries."
    )
    measured = "The share of large fish that the gear misses was taken from its selection curve."
    for fleet in status.fleets[:1] if len(status.fleets) == 1 else ():
        yield measured if fleet.is_measured else _GEARS[fleet.gear]
    for gear, words in _KINDS.items() if len(status.fleets) > 1 else ():
        if names := [each.name for each in status.fleets if each.gear == gear]:
            yield words.format(listing(names, most=20))
    whose = "borrowed from other stocks" if status.is_borrowed else "this stock's own"
    yield (
        f"Overfishing means an SPR below the target of {status.target:.0%}; the limit is "
        f"{status.limit:.0%}. Since L∞ was {whose}, a verdict either way needed a probability of "
        f"{status.needed:.0%}."
    )


def _intervals(chapter: Chapter) -> str:
    spread = chapter.assessment.uncertainty
    if spread is None:
        return ""
    how = f"repeating the analysis on {len(spread.draws):,} resamples of the data"
    if isinstance(spread, CarriedUncertainty):
        how = f"{len(spread.draws):,} draws of growth and M, each with resampled data"
    return f"The 95% intervals of the rates came from {how}."


def _length(value: float | str, data: LengthFrequency) -> str:
    return f"{rounded(value)} {data.unit or ''}".strip()
