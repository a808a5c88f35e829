"""Figures for gear selection and recruitment."""

import math

import numpy as np

from fisat_widgets.charts.figure import Axis, Color, Figure, Labels, Lines, Points, Rule
from fisat_widgets.charts.shapes import bars, choosable, joined, with_unit
from fisat_widgets.charts.views import view
from fisat_widgets.checks import Floats
from fisat_widgets.methods.selection.capture import CaptureProbabilities
from fisat_widgets.methods.selection.codend import CodendSelection
from fisat_widgets.methods.selection.curves import KnownSelection
from fisat_widgets.methods.selection.gillnet import (
    BaranovHolt,
    GillnetSelect,
    GillnetSelection,
    reach,
)
from fisat_widgets.methods.selection.recruitment import MONTHS, RecruitmentPattern, pattern_of

# The bells of a set of gill nets.


def bells(fit: GillnetSelection) -> Figure:
    """Each is headed by its mesh size. The curve that the result offers stands out."""
    curves = list(fit.curves.values())
    lengths = np.linspace(reach(curves[0], -3), reach(curves[-1], 3), 150)
    optima, meshes = [each.optimum for each in curves], [f"{mesh:g}" for mesh in fit.curves]
    offered = "All nets together" if fit.mesh is None else f"Mesh {fit.mesh:g}"
    return Figure(
        Axis(with_unit("Length", fit.unit)),
        Axis("Relative selection", 0, 1.12),
        [
            Lines(lengths, [each.at(lengths) for each in curves], width=1.2, label="Each mesh"),
            Lines(lengths, _offered(fit, lengths), color=Color.RED, label=offered),
            Labels(optima, 1.05, texts=meshes, align="middle", color=Color.GREY),
        ],
    )


def _offered(fit: GillnetSelection, lengths: Floats) -> Floats:
    """The result's `selection`, at lengths in the table's unit."""
    if fit.mesh is not None:
        return fit.curves[fit.mesh].at(lengths)
    total = fit.heights @ [curve.at(lengths) for curve in fit.curves.values()]
    return total / total.max()


# The Baranov–Holt plot of catch ratios.


@view(BaranovHolt, "Catch ratios")
def catch_ratios(fit: BaranovHolt) -> Figure:
    """A line for each pair of successive meshes."""
    lengths = np.concatenate([pair.midlengths for pair in fit.pairs])
    ratios = np.concatenate([pair.log_ratios for pair in fit.pairs])
    chosen = np.concatenate([pair.chosen for pair in fit.pairs])
    runs = [pair.midlengths[pair.chosen] for pair in fit.pairs]
    lines = [p.line.at(np.log(x) if fit.log else x) for p, x in zip(fit.pairs, runs, strict=True)]
    return Figure(
        Axis(with_unit("Length", fit.unit)),
        Axis("ln(catch of larger mesh / of smaller)"),
        [
            Lines(joined(runs), joined(lines), color=Color.RED, label="Each pair of meshes"),
            *choosable(lengths, ratios, chosen, lengths),
        ],
    )


view(BaranovHolt, "Gill-net curves")(bells)


# The selection ogive read from a catch curve.


@view(CaptureProbabilities, "Selection")
def capture_ogive(fit: CaptureProbabilities) -> Figure:
    reach = 2.5 * (fit.l75 - fit.l25)
    low = max(0, min(fit.midlengths[0], fit.l50 - reach))
    lengths = np.linspace(low, min(fit.linf, max(fit.midlengths[-1], fit.l50 + reach)), 120)
    return Figure(
        Axis(with_unit("Length", fit.unit)),
        Axis("Probability of capture", 0),
        [
            Lines(lengths, fit.selection.at(lengths), color=Color.RED),
            Rule(x=fit.l50, text="L50", color=Color.GREY),
            Points(fit.midlengths, fit.observed),
        ],
    )


# The ogive of a covered cod end, and the line behind it.


@view(CodendSelection, "Cod-end ogive")
def codend_ogive(fit: CodendSelection) -> Figure:
    lengths = np.linspace(min(fit.midlengths[0], fit.l25), max(fit.midlengths[-1], fit.l75), 100)
    curves = [
        Lines(
            lengths,
            each.curve.at(lengths),
            label=name.capitalize(),
            color=Color.RED if name == fit.fit else Color.GREY,
            dashed=name != fit.fit,
        )
        for name, each in fit.ogives.items()
    ]
    return Figure(
        Axis(with_unit("Length", fit.unit)),
        Axis("Share kept in the cod end, P"),
        [
            *curves,
            Rule(x=fit.l50, text="L50", color=Color.GREY),
            *choosable(fit.midlengths, fit.retained, fit.chosen, fit.midlengths),
        ],
    )


@view(CodendSelection, "Cod-end line")
def logits(fit: CodendSelection) -> Figure:
    partial = (fit.cover > 0) & (fit.codend > 0)
    lengths, ends = fit.midlengths[partial], np.array(fit.lengths)
    heights = np.log(fit.cover[partial] / fit.codend[partial])
    return Figure(
        Axis(with_unit("Length", fit.unit)),
        Axis("ln(1/P − 1)"),
        [
            Lines(ends, math.log(3) * (fit.l50 - ends) / (fit.l75 - fit.l50), color=Color.RED),
            *choosable(lengths, heights, fit.chosen[partial], lengths),
        ],
    )


# The SELECT fit, and its deviance residuals.

# The size of the dot for a residual of up to 1, up to 2, up to 4, and beyond.
_LIMITS, _SIZES = (1, 2, 4), (0.45, 0.9, 1.5, 2.2)

view(GillnetSelect, "Gill-net curves")(bells)


@view(GillnetSelect, "Deviance residuals")
def residuals(fit: GillnetSelect) -> Figure:
    catches = fit.catches
    meshes, lengths = np.meshgrid(catches.meshes, catches.midlengths[catches.chosen])
    steps, above = np.digitize(np.abs(fit.residuals), _LIMITS), fit.residuals > 0
    signs = {"More fish than fitted": (above, Color.BLUE), "Fewer": (~above, Color.RED)}
    marks = [
        Points(
            lengths[shown := side & (steps == step)],
            meshes[shown],
            label=label if step == 0 else "",
            color=color,
            hollow=color == Color.RED,
            size=size,
        )
        for label, (side, color) in signs.items()
        for step, size in enumerate(_SIZES)
    ]
    axis = Axis("Mesh", ticks={mesh: f"{mesh:g}" for mesh in fit.curves})
    return Figure(Axis(f"{with_unit('Length', fit.unit)}; dots grow at 1, 2 and 4"), axis, marks)


# A known selection curve over the lengths that were caught.


@view(KnownSelection, "Selection and catch")
def over_the_catch(known: KnownSelection) -> Figure:
    data = known.data
    lengths, pooled = np.linspace(data.edges[0], data.edges[-1], 120), data.counts.sum(axis=1)
    return Figure(
        Axis(with_unit("Length", data.unit)),
        Axis("Share of the highest", 0),
        [
            Lines(lengths, known.selection.at(lengths), color=Color.RED, label="Selection"),
            Points(data.midlengths, pooled / pooled.max(), label="Catch"),
        ],
    )


# The recruitment pattern and its pulses.

_STEPS = 8


@view(RecruitmentPattern, "Recruitment pattern")
def pattern(found: RecruitmentPattern) -> Figure:
    label = "Month of length zero (relative)" if found.relative else "Month of hatching"
    months = np.linspace(0, 12, 12 * _STEPS + 1)
    fitted = pattern_of(found.pulses, (months - 0.5) / 12)
    return Figure(
        Axis(label, 0, 12, ticks={number + 0.5: name for number, name in enumerate(MONTHS)}),
        Axis("Recruitment (%)", 0),
        [
            bars(np.arange(13.0), found.percent, label="Projected back"),
            Lines(months, fitted.clip(min=0), color=Color.RED, label="Fitted pulses"),
        ],
    )
