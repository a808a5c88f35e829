"""Figures for growth from lengths, ages and increments."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle
from typing import Any

import numpy as np

from fisat_widgets.charts.figure import (
    SERIES,
    AnyMark,
    Axis,
    Color,
    Figure,
    HeatMap,
    Labels,
    Lines,
    Points,
    Polygons,
    Rule,
)
from fisat_widgets.charts.layout import limits
from fisat_widgets.charts.length_frequency import (
    cohort_curves,
    dated_bars,
    dated_frame,
    histograms,
    sample_spacing,
)
from fisat_widgets.charts.shapes import band, bars, choosable, fitted_line, joined, with_unit
from fisat_widgets.charts.views import view
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.growth.ages import GroupGrowth, LengthAtAge, WeightAtAge
from fisat_widgets.methods.growth.bhattacharya import Bhattacharya, Component, Sample
from fisat_widgets.methods.growth.comparison import Auximetric, GrowthComparison
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.growth.diagnostics import GrowthDiagnostics
from fisat_widgets.methods.growth.elefan.score import SYMBOLS, ElefanScore, KScan, ResponseSurface
from fisat_widgets.methods.growth.increment_table import IncrementGrowth
from fisat_widgets.methods.growth.increments import (
    Appeldoorn,
    Fabens,
    GullandHolt,
    Munro,
)
from fisat_widgets.methods.growth.likelihood.fit import LikelihoodFit
from fisat_widgets.methods.growth.linf import MaximumLength, PowellWetherall, extreme_variate
from fisat_widgets.methods.growth.modes import LinfVariation, LinkedModes, Modes
from fisat_widgets.methods.growth.movement import GrowthSignal
from fisat_widgets.methods.growth.normsep import Normsep
from fisat_widgets.methods.growth.shepherd import AgeSlices, Shepherd
from fisat_widgets.methods.result import rounded

# Sizes at age with their curve, and the residuals.

AGE_AXIS = Axis("Age (years)", 0)


def drawn_ages(fit: LengthAtAge) -> Floats:
    """From age zero or t0, whichever is later, to a little beyond the oldest fish."""
    return np.linspace(max(0, fit.growth.t0 or 0), 1.05 * fit.ages[fit.members].max(), 200)


def _points(fit: LengthAtAge, values: Floats) -> list[Points]:
    shown = fit.members
    return choosable(fit.ages[shown], values[shown], fit.chosen[shown], fit.rows[shown])


def _curve(fit: LengthAtAge, label: str, power: float) -> Figure:
    ages = drawn_ages(fit)
    sizes = (fit.at(ages), *fit.band(ages))
    middle, low, high = (each.clip(min=0) ** power for each in sizes)
    marks: list[AnyMark] = [
        band(ages, low, high, color=Color.RED, label="95% band"),
        Lines(ages, middle, color=Color.RED),
        *_points(fit, fit.lengths**power),
    ]
    return Figure(AGE_AXIS, Axis(label, 0), marks)


def _residuals(fit: LengthAtAge, label: str) -> Figure:
    return Figure(AGE_AXIS, Axis(label), [Rule(y=0, color=Color.RED), *_points(fit, fit.residuals)])


@view(LengthAtAge, "Length at age")
def length_at_age(fit: LengthAtAge) -> Figure:
    return _curve(fit, with_unit("Length", fit.unit), 1)


@view(LengthAtAge, "Residuals")
def length_residuals(fit: LengthAtAge) -> Figure:
    return _residuals(fit, with_unit("Residual", fit.unit))


@view(WeightAtAge, "Weight at age")
def weight_at_age(fit: WeightAtAge) -> Figure:
    return _curve(fit.roots, with_unit("Weight", fit.weight_unit), fit.b)


@view(WeightAtAge, "Residuals")
def weight_residuals(fit: WeightAtAge) -> Figure:
    return _residuals(fit.roots, "Residual of W^(1/b)")


# Each group's lengths at age and curve.


@view(GroupGrowth, "Groups")
def groups(result: GroupGrowth) -> Figure:
    marks: list[AnyMark] = []
    for (name, fit), color in zip(result.fits.items(), cycle(SERIES)):
        ages, own = drawn_ages(fit), fit.members
        low, high = (side.clip(min=0) for side in fit.band(ages))
        points = choosable(fit.ages[own], fit.lengths[own], fit.chosen[own], fit.rows[own])
        marks += [
            band(ages, low, high, color=color),
            Lines(ages, fit.at(ages), color=color, label=name),
            *(replace(each, color=color, label="", size=0.6) for each in points),
        ]
    return Figure(AGE_AXIS, Axis(with_unit("Length", fit.unit), 0), marks)


# The samples as a pale ground for other marks.


def over_samples(data: LengthFrequency, *marks: AnyMark) -> Figure:
    samples = histograms(data)
    bars = (each for each in samples.marks if isinstance(each, Polygons))
    pale = [replace(each, color=Color.GREY, opacity=0.4) for each in bars]
    return replace(samples, marks=[*pale, *marks])


# Several growth curves over the samples.


def _colors(comparison: GrowthComparison) -> dict[str, str]:
    return dict(zip(comparison.curves, cycle(each for each in SERIES if each != Color.GREY)))


@view(GrowthComparison, "Curves")
def compared_curves(comparison: GrowthComparison) -> Figure:
    colors = _colors(comparison)
    lines = [
        cohort_curves(
            comparison.data,
            growth,
            color=colors[name],
            label=name,
            width=3 if name == comparison.chosen else 1.3,
            dashed=place >= len(SERIES) - 1,
        )
        for place, (name, growth) in enumerate(comparison.curves.items())
    ]
    return over_samples(comparison.data, *lines)


@view(GrowthComparison, "K against L∞")
def parameters(comparison: GrowthComparison) -> Figure:
    colors = _colors(comparison)
    points = [
        Points(
            [growth.linf],
            [growth.k],
            color=colors[name],
            size=2.5 if name == comparison.chosen else 1,
            shape="circle" if place < len(SERIES) - 1 else "square",
            pick="estimate",
            keys=[name],
        )
        for place, (name, growth) in enumerate(comparison.curves.items())
    ]
    return Figure(Axis(with_unit("L∞", comparison.data.unit)), Axis("K (per year)", 0), points)


# The strength of modal progression, along K.

MOVEMENT = "Movement of the modes"


@view(GrowthSignal, MOVEMENT)
def bunching(signal: GrowthSignal) -> Figure:
    return Figure(
        Axis(f"K (per year), if L∞ is {rounded(signal.linf)}", signal.k[0], signal.k[-1], log=True),
        Axis("Strength of modal progression", 0, 1),
        [Lines(signal.k, signal.bunching)],
    )


# The curves that the diagnostics compare.


@view(GrowthDiagnostics, "Curves compared")
def diagnostic_curves(found: GrowthDiagnostics) -> Figure:
    ages = np.linspace(0, 3 / found.growth.k, 60)

    def line(name: str, growth: Growth, color: str, *, is_own: bool = False) -> Lines:
        label, lengths = f"{name}: K {rounded(growth.k, 2)}", growth.replace(c=0).length(ages)
        width = 3.5 if is_own else 1.5
        return Lines(ages, lengths, label=label, color=color, dashed=not is_own, width=width)

    colors = (color for color in SERIES if color != Color.RED)
    others = zip(found.fits.items(), colors, strict=False)
    return Figure(
        Axis("Years from length zero", 0, ages[-1]),
        Axis(with_unit("Length", found.unit), 0),
        [
            line("In use", found.growth, Color.RED, is_own=True),
            *(line(name, growth, color) for (name, growth), color in others),
        ],
    )


@view(GrowthDiagnostics, MOVEMENT)
def movement(found: GrowthDiagnostics) -> Figure:
    return bunching(found.signal)


# A growth curve over the samples.


@view(ElefanScore, "Peaks and troughs")
def restructured(score: ElefanScore) -> Figure:
    values = score.restructured
    widths = 0.55 * np.clip(values / np.quantile(np.abs(values[values != 0]), 0.97), -1.3, 1.3)
    return dated_frame(
        score.data,
        [
            dated_bars(score.data, widths.clip(min=0), label="Peaks", opacity=0.9),
            dated_bars(
                score.data, widths.clip(max=0), label="Troughs", color=Color.GREY, opacity=0.4
            ),
            cohort_curves(score.data, score.growth, score.max_age, label="Cohorts"),
        ],
    )


@view(ElefanScore, "Counts")
def counts(score: ElefanScore) -> Figure:
    curves = cohort_curves(score.data, score.growth, score.max_age, label="Cohorts")
    return histograms(score.data).with_marks(curves)


# The K-scan and the response surface.


def parameter_axis(name: str, unit: str | None) -> Axis:
    units = {"linf": unit, "k": "per year"}
    return Axis(with_unit(SYMBOLS[name], units.get(name)), log=name == "k")


@view(KScan, "K-scan")
def k_scan(scan: KScan) -> Figure:
    return Figure(parameter_axis("k", None), Axis("Rn", 0), [Lines(scan.k, scan.rn)], pick="k")


@view(ResponseSurface, "Response surface")
def response_surface(surface: ResponseSurface) -> Figure:
    (across, x), (up, y) = surface.axes.items()
    heat = HeatMap(x, y, z=surface.rn.T, label="Rn", pick="cell")
    return Figure(parameter_axis(across, surface.unit), parameter_axis(up, surface.unit), [heat])


# The samples' largest lengths on Gumbel's scale.


@view(MaximumLength, "Extreme values")
def extreme_values(fit: MaximumLength) -> Figure:
    extreme = extreme_variate(fit.samples)
    ends = np.array([min(fit.variates.min(), extreme), max(fit.variates.max(), extreme)])
    return Figure(
        Axis("Gumbel variate, −ln(−ln P)"),
        Axis(with_unit("Largest length", fit.unit)),
        [
            Lines(ends, fit.line.at(ends), color=Color.RED, label="Gumbel line"),
            Lines([extreme] * 2, fit.lmax_interval, color=Color.GREEN, label="95% of Lmax"),
            Rule(y=fit.lmax, color=Color.GREEN),
            *choosable(fit.variates, fit.largest, fit.chosen, fit.largest),
        ],
    )


# Figures that the methods for increments share.


def row_points(fit: IncrementGrowth, x: Floats, y: Floats) -> list[Points]:
    return choosable(x, y, fit.chosen, fit.rows)


def increment_residuals(fit: IncrementGrowth) -> Figure:
    rows = fit.increments
    return Figure(
        Axis(with_unit("Length at release", fit.unit)),
        Axis(with_unit("Residual", fit.unit)),
        [Rule(y=0, color=Color.RED), *row_points(fit, rows.l1, rows.l2 - rows.l1 - fit.fitted)],
    )


def by_season(fit: IncrementGrowth) -> Figure:
    """Each rate less the one without seasons, in the middle of the time at large."""
    rows, growth = fit.increments, fit.growth
    plain = growth.k * (growth.linf - rows.mean_lengths)
    # Near L∞ the expected rate is almost nothing, and a share of it would fill the figure.
    shares = rows.rates / np.where(rows.mean_lengths < 0.95 * growth.linf, plain, np.nan) - 1
    year = np.linspace(0, 1, 61)
    wave = -100 * growth.c * np.cos(2 * np.pi * (year - growth.wp))
    return Figure(
        Axis("Time of year, halfway to recapture", 0, 1),
        Axis("Residual rate (%)"),
        [
            Lines(year, wave, color=Color.RED, label="For a short time at large"),
            *row_points(fit, (rows.starts + rows.dt / 2) % 1, 100 * shares),
        ],
    )


# Increments laid on their growth curve.


@view(Fabens, "Increments")
@view(Appeldoorn, "Increments")
def on_curve(fit: Fabens) -> Figure:
    """Each fish starts on the curve. The point is its recapture; seasons are taken out of time."""
    rows, growth = fit.increments, fit.growth
    starts = growth.relative_age(rows.l1.clip(max=0.99 * growth.linf))
    ends = starts + rows.clock_time(growth.c, growth.wp)
    ages = np.linspace(0, 1.05 * np.nanmax(ends), 80)
    paths = np.column_stack([starts, ends]), np.column_stack([rows.l1, rows.l2])
    return Figure(
        Axis(f"Relative age (years{', seasons evened out' * bool(growth.c)})", 0),
        Axis(with_unit("Length", fit.unit), 0),
        [
            Lines(*paths, color=Color.SKY, width=1, label="From release"),
            Lines(ages, growth.replace(c=0).length(ages), color=Color.RED),
            *row_points(fit, ends, rows.l2),
        ],
    )


view(Fabens, "Residuals")(increment_residuals)
view(Appeldoorn, "Seasons")(by_season)
view(Appeldoorn, "Residuals")(increment_residuals)


# The Gulland–Holt plot.


@view(GullandHolt, "Gulland–Holt plot")
def gulland_holt_plot(fit: GullandHolt) -> Figure:
    rows, growth = fit.increments, fit.growth
    ends = np.array([rows.mean_lengths.min(), min(growth.linf, 2 * rows.longest)])
    forced = Lines(ends, growth.k * (growth.linf - ends), color=Color.RED)
    return Figure(
        Axis(with_unit("Mean length", fit.unit)),
        Axis(with_unit("Growth per year", fit.unit)),
        [
            *(fitted_line(fit.line, *ends) if fit.line else [forced]),
            Rule(y=0, color=Color.GREY),
            *row_points(fit, rows.mean_lengths, rows.rates),
        ],
    )


@view(GullandHolt, "Residuals")
def gulland_holt_residuals(fit: GullandHolt) -> Figure:
    return by_season(fit) if fit.growth.c else increment_residuals(fit)


# Each fish's K, and how their spread depends on L∞.


@view(Munro, "K of each fish")
def munro_ks(fit: Munro) -> Figure:
    return Figure(
        Axis(with_unit("Mean length", fit.unit)),
        Axis("K (per year)"),
        [
            Rule(y=fit.growth.k, color=Color.RED, label="Mean"),
            *row_points(fit, fit.increments.mean_lengths, fit.ks),
        ],
    )


@view(Munro, "CV of K")
def munro_cvs(fit: Munro) -> Figure:
    near = fit.linfs < 1.5 * fit.growth.linf
    return Figure(
        Axis(with_unit("L∞", fit.unit)),
        Axis("CV of K"),
        [Lines(fit.linfs[near], fit.cvs[near]), Rule(x=fit.growth.linf, color=Color.RED)],
        pick="linf",
    )


# The fitted mixtures, their residuals, and the profile likelihood of K.

# A residual of this size, or more, takes half of the room between two samples.
_LARGE_RESIDUAL = 4


@view(LikelihoodFit, "Fitted cohorts")
def mixtures(fit: LikelihoodFit) -> Figure:
    samples = fit.samples
    scale = 0.9 / np.maximum(samples.counts, fit.expected).max(axis=0)
    fitted = samples.times + fit.expected * scale * sample_spacing(samples)
    pulses = ((fit.growth, "Mean length", False), (fit.second, "Second pulse", True))
    curves = [
        cohort_curves(samples, growth, color=Color.GREEN, label=label, dashed=dashed, width=1.2)
        for growth, label, dashed in pulses
        if growth is not None and fit.estimable
    ]
    lengths = np.broadcast_to(samples.midlengths, fitted.T.shape)
    return dated_frame(
        samples,
        [
            dated_bars(samples, samples.counts * scale, label="Observed", opacity=0.55),
            Lines(fitted.T, lengths, color=Color.RED, label="Fitted", width=1.5),
            *curves,
        ],
    )


@view(LikelihoodFit, "Residuals")
def likelihood_residuals(fit: LikelihoodFit) -> Figure:
    widths = 0.5 * np.clip(fit.residuals / _LARGE_RESIDUAL, -1, 1)
    return dated_frame(
        fit.samples,
        [
            dated_bars(fit.samples, widths.clip(min=0), label="More than fitted"),
            dated_bars(fit.samples, widths.clip(max=0), label="Fewer", color=Color.ORANGE),
        ],
    )


@view(LikelihoodFit, "Profile of K")
def k_profile(fit: LikelihoodFit) -> Figure:
    """Where the profile was skipped, or K was held, only the maxima are shown."""
    ks, drops = np.array([(fit.growth.k, 0), *((r.growth.k, r.drop) for r in fit.rivals)]).T
    maxima = Points(ks, -drops / 2, color=Color.RED)
    if fit.profile is None:
        return Figure(Axis("K (per year)"), Axis("Log-likelihood"), [maxima])
    # Poor maxima far away would squeeze the part that matters into a spike.
    profile = fit.profile
    near = np.flatnonzero(profile.drop < 3 * profile.cutoff)
    shown = slice(max(near[0] - 1, 0), near[-1] + 2)
    k, height = profile.k[shown], -profile.drop[shown] / 2
    return Figure(
        Axis("K (per year)", log=bool(k[-1] > 10 * k[0])),
        Axis("Log-likelihood"),
        [Lines(k, height), Rule(y=-profile.cutoff / 2, text="95%", color=Color.GREY), maxima],
    )


# Components over a sample's histogram.


def length_axis(sample: Sample) -> Axis:
    first, last = np.flatnonzero(sample.counts)[[0, -1]]
    room = 1.5 * sample.class_width
    low, high = sample.midlengths[first] - room, sample.midlengths[last] + room
    return Axis(with_unit("Length", sample.unit), low, high)


def bells(sample: Sample, components: Sequence[Component], **style: Any) -> Lines:
    ends = length_axis(sample)
    spans = [
        (each.mean + each.sd * np.linspace(-3.5, 3.5, 57)).clip(*limits(ends))
        for each in components
    ]
    heights = (
        each.heights(x, sample.class_width) for each, x in zip(components, spans, strict=True)
    )
    return Lines(joined(spans), joined(heights), **style)


# Bhattacharya's plot, and what has been subtracted.


@view(Bhattacharya, "Components")
def components(result: Bhattacharya) -> Figure:
    sample, coming = result.sample, [result.next.component] if result.next else []
    marks: list[AnyMark] = [
        bars(sample.edges, sample.counts, color=Color.GREY, opacity=0.3),
        bars(sample.edges, result.left, label="Left", opacity=0.6),
        bells(sample, result.components, color=Color.GREEN, label="Subtracted"),
        bells(sample, coming, color=Color.RED, dashed=True, label="Next"),
    ]
    return Figure(length_axis(sample), Axis("Fish", 0), marks)


@view(Bhattacharya, "Log differences")
def log_differences(result: Bhattacharya) -> Figure:
    step = result.next
    chosen = step.chosen if step else np.zeros(len(result.limits), bool)
    ends = np.array(step.run if step else ())
    marks: list[AnyMark] = [
        Lines(ends, step.line.at(ends) if step else ends, color=Color.RED),
        Rule(y=0, color=Color.GREY),
        *choosable(result.limits, result.differences, chosen, result.limits),
    ]
    return Figure(length_axis(result.sample), Axis("Δ ln N"), marks)


# The modes over their samples.


@view(Modes, "Modes")
def dated_modes(modes: Modes) -> Figure:
    """A click reports the mode's place in `modes`."""

    def points(kept: Flags, **style: Any) -> Points:
        places = np.flatnonzero(kept)
        return Points(modes.times[kept], modes.means[kept], pick="mode", keys=places, **style)

    doubtful = points(~modes.distinct, label="Doubtful", hollow=True)
    return over_samples(modes.data, points(modes.distinct, label="Means"), doubtful)


# The links between modes.


@view(LinkedModes, "Links")
def links(linked: LinkedModes) -> Figure:
    modes, ends = linked.modes, np.array(linked.pairs, dtype=int)
    lines = Lines(
        joined(modes.times[ends]), joined(modes.means[ends]), color=Color.RED, label="Links"
    )
    return dated_modes(modes).with_marks(lines)


# The fitted mixture.


@view(Normsep, "Mixture")
def mixture(fit: Normsep) -> Figure:
    sample = fit.sample
    marks: list[AnyMark] = [
        bars(sample.edges, sample.counts, opacity=0.4),
        bells(sample, fit.components, color=Color.GREEN, label="Components"),
        bells(sample, fit.rest, color=Color.GREY, dashed=True, label="Unresolved fish"),
        Lines(sample.midlengths, fit.expected, color=Color.RED, width=1.3, label="Fitted counts"),
    ]
    return Figure(length_axis(sample), Axis("Fish", 0), marks)


# The modes' SDs against their means.


@view(LinfVariation, "Widths of the modes")
def widths(fit: LinfVariation) -> Figure:
    ends, (low, high) = np.array([0, fit.means.max()]), fit.cv_interval
    return Figure(
        Axis(with_unit("Mean length", fit.unit), 0),
        Axis(with_unit("SD", fit.unit), 0),
        [
            band(ends, max(low, 0) * ends, high * ends, color=Color.RED),
            Lines(ends, fit.cv * ends, color=Color.RED),
            *choosable(fit.means, fit.sds, fit.chosen, np.arange(1, len(fit.means) + 1)),
        ],
    )


# The auximetric plot.

_MOST_LABELS = 25


@view(Auximetric, "Auximetric plot")
def auximetric_plot(plot: Auximetric) -> Figure:
    own_linf, own_k = ([plot.own.linf], [plot.own.k]) if plot.own else ([], [])
    linfs, ks = np.append(plot.linf, own_linf), np.append(plot.k, own_k)
    x = Axis("L∞ (cm)", (left := linfs.min() / 1.2), (right := linfs.max() * 1.2), log=True)
    y = Axis("K (per year)", (low := ks.min() / 1.4), (high := ks.max() * 1.4), log=True)
    least, most = np.log10(low * left**2), np.log10(high * right**2)
    step = next((each for each in (0.1, 0.2, 0.5) if (most - least) / each < 9), 1)
    rounds = np.arange(np.ceil(least / step + 0.3), most / step - 0.3) * step
    levels = 10 ** np.append(rounds, plot.phi_prime)[:, None]
    ends = np.sqrt(levels / [high, low]).clip(left, right)
    heights = levels / ends**2
    spots = ends[:-1, 0] ** 0.85 * ends[:-1, 1] ** 0.15
    names = plot.labels if len(plot.labels) <= _MOST_LABELS else [""] * len(plot.labels)
    grey = Color.GREY
    marks: list[AnyMark] = [
        Lines(ends[:-1], heights[:-1], color=grey, dashed=True, width=1, label="Equal φ′"),
        Lines(ends[-1], heights[-1], label="Mean φ′"),
        Labels(spots, levels[:-1, 0] / spots**2, texts=[f"{at:.1f}" for at in rounds], color=grey),
        Labels(plot.linf * (right / left) ** 0.012, plot.k, texts=names),
        *choosable(plot.linf, plot.k, plot.chosen, np.arange(1, len(plot.k) + 1)),
        Points(own_linf, own_k, color=Color.RED, shape="diamond", size=1.8, label="This stock"),
    ]
    return Figure(x, y, marks)


# The Powell–Wetherall plot, in its modified and its original form.


@view(PowellWetherall, "Powell–Wetherall plot")
def powell_wetherall_plot(fit: PowellWetherall) -> Figure:
    return _wetherall_figure(fit, "Mean length above L′, less L′", add_cutoff=False)


@view(PowellWetherall, "Wetherall's original plot")
def wetherall_plot(fit: PowellWetherall) -> Figure:
    ends = [fit.cutoffs[0], fit.linf]
    diagonal = Lines(ends, ends, color=Color.GREY, dashed=True, width=1, label="Mean = L′")
    return _wetherall_figure(fit, "Mean length above L′", add_cutoff=True).with_marks(diagonal)


def _wetherall_figure(fit: PowellWetherall, label: str, add_cutoff: bool) -> Figure:
    ends = np.array([fit.cutoffs[fit.chosen][0], fit.linf])
    heights = fit.mean_lengths - (0 if add_cutoff else fit.cutoffs)
    return Figure(
        Axis(with_unit("Cut-off length L′", fit.unit)),
        Axis(with_unit(label, fit.unit), None if add_cutoff else 0),
        [
            Lines(ends, fit.line.at(ends) + add_cutoff * ends, color=Color.RED),
            Rule(x=fit.linf, text="L∞", color=Color.RED),
            *choosable(fit.cutoffs, heights, fit.chosen, fit.midlengths),
        ],
    )


# Shepherd's scores, and his curve over the samples.


@view(Shepherd, "Scores")
def scores(fit: Shepherd) -> Figure:
    """The response surface, or a scan where only one of L∞ and K varies."""
    if len(fit.linf) == 1:
        return shepherd_k_scan(fit)
    linf_axis = parameter_axis("linf", fit.data.unit)
    if len(fit.k) == 1:
        order = fit.linf.argsort()
        line = Lines(fit.linf[order], fit.relative_scores[order, 0])
        return Figure(linf_axis, Axis("Relative score", 0), [line])
    heat = HeatMap(fit.linf, fit.k, z=fit.relative_scores.T, label="Relative score", pick="cell")
    return Figure(linf_axis, parameter_axis("k", None), [heat])


@view(Shepherd, "K-scan")
def shepherd_k_scan(fit: Shepherd) -> Figure:
    """At the L∞ nearest to the curve's. Each form is scaled to its own best."""
    row, order = np.abs(fit.linf - fit.growth.linf).argmin(), fit.k.argsort()
    original = (fit.original_scores / fit.original_scores.max())[row, order]
    marks = [Lines(fit.k[order], original, label="Shepherd")]
    if fit.corrected:
        marks = [
            Lines(fit.k[order], original, label="Original", color=Color.GREY, dashed=True),
            Lines(fit.k[order], fit.relative_scores[row, order], label="Corrected"),
        ]
    rule = Rule(x=fit.growth.k, color=Color.RED)
    return Figure(parameter_axis("k", None), Axis("Relative score", 0), [*marks, rule], pick="k")


@view(Shepherd, "Curves")
def shepherd_curves(fit: Shepherd) -> Figure:
    return histograms(fit.data).with_marks(cohort_curves(fit.data, fit.growth))


# Length frequencies sliced into ages.


@view(AgeSlices, "Ages by length")
def ages_by_length(slices: AgeSlices) -> Figure:
    heights = slices.counts.sum(axis=2)
    bases = heights.cumsum(axis=0) - heights
    marks = [
        bars(slices.data.edges, height, base, color=color, label=f"Age {label}")
        for height, base, label, color in zip(heights, bases, slices.labels, cycle(SERIES))
    ]
    return Figure(Axis(with_unit("Length", slices.data.unit)), Axis("Fish, all samples", 0), marks)
