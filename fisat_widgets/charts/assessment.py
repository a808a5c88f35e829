"""Figures for the whole chain from lengths to exploitation, and its uncertainty."""

import numpy as np

from fisat_widgets.assessment.bootstrap import Uncertainty
from fisat_widgets.assessment.result import Assessment, ResampledAssessment
from fisat_widgets.chain.findings import REFERENCE_POINTS
from fisat_widgets.charts.figure import Axis, Color, Figure, Labels, Lines, Points, Polygons, Rule
from fisat_widgets.charts.length_frequency import cohort_curves, histograms
from fisat_widgets.charts.shapes import band, with_unit
from fisat_widgets.charts.views import view
from fisat_widgets.checks import Floats

# The cloud of growth curves, the band on the yield curve, and the chances of fishing too hard.

CLOUD, YIELD, CHANCES = "Resampled L∞ and K", "Yield with its band", "Chance of fishing too hard"

_MOST_POINTS = 1000
_PHI_STEPS = np.array([0.02, 0.05, 0.1, 0.2, 0.5, 1])


@view(Uncertainty, CLOUD)
def cloud(spread: Uncertainty) -> Figure:
    linf, k = spread.draws[["linf", "k"]].dropna().head(_MOST_POINTS).to_numpy().T
    best_linf, best_k = np.array([spread.best["linf"], spread.best["k"]], float)
    across, up = _around(np.append(linf, best_linf), 1.03), _around(np.append(k, best_k), 1.1)
    return Figure(
        Axis(with_unit("L∞", spread.unit), *across),
        Axis("K (per year)", *up),
        [
            *_phi_prime_lines(across, up),
            Points(linf, k, label="Resamples", size=0.45),
            Points(best_linf, best_k, label="Estimate", color=Color.RED, size=1.6, shape="diamond"),
        ],
    )


def _around(values: Floats, margin: float) -> tuple[float, float]:
    return float(values.min() / margin), float(values.max() * margin)


def _phi_prime_lines(across: tuple[float, float], up: tuple[float, float]) -> list[Lines | Labels]:
    low, high = np.log10(up) + 2 * np.log10(across)
    step = _PHI_STEPS[min(np.searchsorted(_PHI_STEPS, (high - low) / 7), len(_PHI_STEPS) - 1)]
    levels = step * np.arange(np.ceil(low / step + 0.5), np.floor(high / step - 0.5) + 1)
    # Each line runs from where it enters the frame, at the left or the top, to where it leaves.
    first, last = (np.sqrt(10**levels / k).clip(*across) for k in reversed(up))
    linf = np.linspace(first, last, 21, axis=1)
    k = 10 ** levels[:, None] / linf**2
    texts = [f"φ′ {level:.2f}" for level in levels]
    return [
        Lines(linf, k, label="Equal φ′", color=Color.GREY, dashed=True, width=1),
        Labels(linf[:, 2], k[:, 2], texts=texts, color=Color.GREY),
    ]


@view(Uncertainty, YIELD)
def yield_band(spread: Uncertainty) -> Figure:
    low, middle, high = np.empty((3, 0)) if spread.yield_band is None else 100 * spread.yield_band
    rates, span = np.linspace(0, 1, len(middle)), np.array(spread.interval("e") or ())
    floor = np.zeros(len(span))
    return Figure(
        Axis("Exploitation rate E", 0, 1),
        Axis("Yield, % of highest", 0, 105),
        [
            band(span, floor, floor + 105, 0.1, label="E, 95%", color=Color.RED),
            band(rates, low, high, 0.3, label="Yield, 95%"),
            Lines(rates, middle),
            Rule(x=spread.best["e"], text="E", color=Color.RED),
        ],
    )


@view(Uncertainty, CHANCES)
def chances(spread: Uncertainty) -> Figure:
    places = np.arange(len(REFERENCE_POINTS), dtype=float)
    found = [spread.probabilities[name] for name in REFERENCE_POINTS]
    heights = 100 * np.array([chance or 0 for chance in found])
    outline_x, outline_y = np.array([-0.3, -0.3, 0.3, 0.3]), np.array([0, 1, 1, 0])
    texts = [spread.percent(chance) or "not known" for chance in found]
    ticks = dict(zip(places.tolist(), REFERENCE_POINTS.values(), strict=True))
    return Figure(
        Axis("Reference point", -0.6, len(places) - 0.4, ticks=ticks),
        Axis("P(E is above), %", 0, 115),
        [
            Polygons(places[:, None] + outline_x, heights[:, None] * outline_y, color=Color.RED),
            Labels(places, heights + 7, texts=texts, align="middle", color=Color.GREY),
        ],
    )


# An assessment's curve over its samples and, with resamples, the figures of their spread.


@view(ResampledAssessment, CLOUD)
def assessment_cloud(result: ResampledAssessment) -> Figure:
    return cloud(result.uncertainty)


@view(ResampledAssessment, YIELD)
def assessment_yield_band(result: ResampledAssessment) -> Figure:
    return yield_band(result.uncertainty)


@view(ResampledAssessment, CHANCES)
def assessment_chances(result: ResampledAssessment) -> Figure:
    return chances(result.uncertainty)


@view(ResampledAssessment, "Growth")
@view(Assessment, "Growth")
def growth(result: Assessment) -> Figure:
    curves = cohort_curves(result.data, result.growth, label="Cohorts")
    return histograms(result.data).with_marks(curves)
