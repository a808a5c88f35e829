"""Figures for yield per recruit and prediction."""

from collections.abc import Callable, Sequence

import numpy as np

from fisat_widgets.charts.figure import (
    SERIES,
    Axis,
    Color,
    Figure,
    HeatMap,
    Labels,
    Lines,
    Points,
    Rule,
)
from fisat_widgets.charts.shapes import bars, isolines, with_unit
from fisat_widgets.charts.views import view
from fisat_widgets.charts.vpa import scaled
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.methods.yields.indicators import LengthIndicators
from fisat_widgets.methods.yields.per_recruit import SpawningPotential, YieldPerRecruit, ridge
from fisat_widgets.methods.yields.prediction import Prediction
from fisat_widgets.methods.yields.relative import KnifeEdgeComparison, RelativeYield

# The sizes in the catch, against maturity and the optimum length.


@view(LengthIndicators, "Sizes in the catch")
def sizes(result: LengthIndicators) -> Figure:
    percent = 100 * result.shares
    near, top = result.lopt * np.array([0.9, 1.1]), percent.max(keepdims=True)
    return Figure(
        Axis(with_unit("Length", result.unit)),
        Axis("Share of the catch (%)", 0),
        [
            bars(near, top, label="Lopt ± 10%", color=Color.GREEN, opacity=0.25),
            bars(result.edges, percent, color=Color.SKY),
            Rule(x=result.lm, text="Lm", color=Color.RED),
        ],
    )


# Relative yield and biomass under a knife edge and under wider ogives.

_E_AXIS = Axis("Exploitation rate E", 0, 1)
_SIZES = np.linspace(0, 1, 401)


@view(KnifeEdgeComparison, "Yield per recruit")
def yields(result: KnifeEdgeComparison) -> Figure:
    tops = [each for each in result.models.values() if each.e_max is not None]
    heights = [each.yield_at(each.e_max or 0) for each in tops]
    return Figure(
        _E_AXIS,
        Axis("Relative yield per recruit Y′/R", 0),
        [
            *_lines(result, lambda each: (each.rates, each.yields)),
            Points([each.e_max for each in tops], heights, label="Emax", color=SERIES[-1]),
        ],
    )


@view(KnifeEdgeComparison, "Selection")
def selection(result: KnifeEdgeComparison) -> Figure:
    def capture(model: RelativeYield) -> tuple[Floats, Floats]:
        if model.selection is None:
            return _SIZES, np.where(model.lc_over_linf > _SIZES, 0.0, 1.0)
        return _SIZES, model.selection.at(_SIZES * result.linf)

    return Figure(Axis("L/L∞", 0, 1), Axis("Share kept", 0, 1.05), _lines(result, capture))


@view(KnifeEdgeComparison, "Biomass per recruit")
def knife_edge_biomass(result: KnifeEdgeComparison) -> Figure:
    lines = _lines(result, lambda each: (each.rates, each.biomass))
    return Figure(_E_AXIS, Axis("Share of unfished", 0, 1.05), lines)


def _lines(
    result: KnifeEdgeComparison,
    curve: Callable[[RelativeYield], tuple[Floats, Floats]],
) -> list[Lines]:
    return [
        Lines(*curve(model), label=name, color=color)
        for (name, model), color in zip(result.models.items(), SERIES, strict=False)
    ]


# Yield per recruit in grams, and its isopleths.


@view(YieldPerRecruit, "Yield and biomass per recruit")
def curves(model: YieldPerRecruit) -> Figure:
    now, end = _present(model), model.rates[-1]
    return Figure(
        Axis("F (per year)", 0, end),
        Axis("Yield per recruit (g)", 0),
        [
            Lines(model.rates, model.yields, label="Yield"),
            Lines(model.rates, model.biomass, label="Biomass", color=Color.GREEN, right=True),
            Rule(x=within(model.f_01, end), text="F0.1", color=Color.GREY),
            Rule(x=within(model.f_max, end), text="Fmax"),
            Points(
                now, [model.yield_at(f) for f in now], label="This F", color=Color.RED, size=1.5
            ),
        ],
        right=Axis("Catchable biomass per recruit (g)", 0),
    )


@view(YieldPerRecruit, "Yield isopleths")
def isopleths(model: YieldPerRecruit) -> Figure:
    rates, sizes, yields = model.isopleths()
    levels = [float(f"{share * yields.max():.2g}") for share in np.arange(0.3, 1, 0.2)]
    return Figure(
        Axis("F (per year)"),
        Axis(with_unit("Lc", model.unit)),
        [
            HeatMap(rates, sizes, z=yields, label="Y/R (g)", pick="cell"),
            *isolines(rates, sizes, yields, levels),
            Lines(
                *ridge(rates, sizes, yields), label="Eumetric line", color=Color.RED, dashed=True
            ),
            Points(_present(model), model.lc, color=Color.RED, size=1.5),
        ],
    )


def within(point: float | None, end: float) -> float | None:
    """A reference point, unless it lies beyond the end of the axis."""
    return point if point is not None and point <= end else None


def _present(model: YieldPerRecruit) -> list[float]:
    return [] if model.f is None else [model.f]


# Yield, value and biomass against effort, and yield against mesh.

_PART_COLORS = (Color.GREEN, Color.PURPLE, Color.SKY, Color.GREY)
_MOST_PARTS = 20
_MESH = "Mesh, times the present"


@view(Prediction, "Yield against effort")
def against_effort(result: Prediction) -> Figure:
    shown, axis = _efforts(result)
    x, at, priced = result.efforts[shown], result.against_effort, result.total_value is not None
    by_fleet = len(result.fleets) > 1
    names, parts = (
        (result.fleets, at.fleet_yields) if by_fleet else (result.species, at.species_yields)
    )
    marks: list[Lines | Rule] = [Lines(x, at.yields[shown], label="Total yield", width=3)]
    marks += [Rule(x=within(result.effort_at_msy, x[-1]), text="MSY")]
    if priced:
        richest = within(result.effort_at_greatest_value, x[-1])
        marks += [
            _value(x, at.values[shown]),
            Rule(x=richest, text="Greatest value", color=Color.ORANGE),
        ]
    return Figure(
        axis,
        Axis(scaled("Yield (t a year)", result.raised), 0),
        [
            *_parts(x, names, parts[shown]),
            *marks,
            _chosen(result.effort, result.total_yield, "Chosen"),
        ],
        right=Axis(scaled("Value a year", result.raised), 0) if priced else None,
        pick="effort",
    )


@view(Prediction, "Biomass against effort")
def biomass(result: Prediction) -> Figure:
    shown, axis = _efforts(result)
    by_species = result.against_effort.species_biomass[shown]
    return _biomass(result, axis, result.efforts[shown], by_species, "effort")


@view(Prediction, "Yield against mesh")
def against_mesh(result: Prediction) -> Figure:
    y, at = Axis(scaled("Yield (t/yr)", result.raised), 0), result.against_mesh
    if at is None:
        return _without_mesh(y)
    shown, axis = _meshes(result)
    x, priced = result.meshes[shown], result.total_value is not None
    return Figure(
        axis,
        y,
        [
            *_parts(x, result.species, at.species_yields[shown]),
            Lines(x, at.yields[shown], width=3),
            *[_value(x, at.values[shown])] * priced,
            Rule(x=result.best_mesh, text="Best"),
            _chosen(result.mesh, result.total_yield),
        ],
        right=Axis("Value a year", 0) if priced else None,
        pick="mesh",
    )


@view(Prediction, "Biomass against mesh")
def biomass_against_mesh(result: Prediction) -> Figure:
    if result.against_mesh is None:
        return _without_mesh(Axis("Tonnes"))
    shown, axis = _meshes(result)
    return _biomass(
        result, axis, result.meshes[shown], result.against_mesh.species_biomass[shown], "mesh"
    )


def _biomass(result: Prediction, axis: Axis, x: Floats, by_species: Floats, along: str) -> Figure:
    marks = [*_parts(x, result.species, by_species), Lines(x, by_species.sum(axis=1), width=3)]
    chosen = _chosen(getattr(result, along), result.total_biomass)
    return Figure(axis, Axis(scaled("Tonnes", result.raised), 0), [*marks, chosen], pick=along)


def _value(x: Floats, values: Floats) -> Lines:
    return Lines(x, values, label="Value", color=Color.ORANGE, right=True, dashed=True)


def _without_mesh(y: Axis) -> Figure:
    note = Labels([1], [1], texts=["Needs a selection curve"], align="middle", color=Color.GREY)
    return Figure(Axis(_MESH, 0, 2), Axis(y.label, 0, 2), [note])


def _meshes(result: Prediction) -> tuple[Flags, Axis]:
    shown = _up_to(result.meshes, max(2.5, result.mesh, 1.1 * (result.best_mesh or 0)))
    return shown, Axis(_MESH, result.meshes[0], result.meshes[shown][-1])


def _efforts(result: Prediction) -> tuple[Flags, Axis]:
    shown = _up_to(result.efforts, max(3, result.effort, min(6, result.effort_at_msy or 0)))
    return shown, Axis(result.effort_label, 0, result.efforts[shown][-1])


def _up_to(places: Floats, end: float) -> Flags:
    return np.arange(len(places)) <= np.searchsorted(places, end - 1e-9)


def _chosen(x: float, y: float, label: str = "") -> Points:
    return Points([x], [y], label=label, color=Color.RED, size=1.3)


def _parts(x: Floats, names: Sequence[str], curves: Floats) -> list[Lines]:
    """A line for each fleet or species. Of many, the largest share one mark."""
    if len(names) == 1:
        return []
    if len(names) <= len(_PART_COLORS):
        parts = zip(names, curves.T, _PART_COLORS, strict=False)
        return [Lines(x, y, label=name, color=color, width=1.5) for name, y, color in parts]
    largest = np.argsort(-curves.sum(axis=0))[:_MOST_PARTS]
    label = f"The largest {len(largest)} of {len(names)}" if len(largest) < len(names) else "Each"
    return [Lines(x, curves.T[largest], label=label, color=Color.GREY, width=1)]


# Relative yield against exploitation, and its isopleths.


@view(RelativeYield, "Yield and biomass per recruit")
def relative_curves(model: RelativeYield) -> Figure:
    now = _present_e(model)
    return Figure(
        _E_AXIS,
        Axis("Relative yield per recruit Y′/R", 0),
        [
            Lines(model.rates, model.yields, label="Yield"),
            Lines(model.rates, model.biomass, label="Biomass", color=Color.GREEN, right=True),
            Rule(x=model.e_05, text="E0.5", color=Color.GREEN),
            Rule(x=model.e_01, text="E0.1", color=Color.GREY),
            Rule(x=model.e_max, text="Emax", color=Color.BLUE),
            Points(
                now, [model.yield_at(e) for e in now], label="This E", color=Color.RED, size=1.5
            ),
        ],
        right=Axis(f"{model.biomass_of.capitalize()} biomass, share of unfished", 0, 1.05),
    )


@view(RelativeYield, "Yield isopleths")
def relative_isopleths(model: RelativeYield) -> Figure:
    rates, sizes, yields = model.isopleths()
    levels = [
        float(f"{level:.2g}") for level in yields.max() * np.array([0.2, 0.4, 0.6, 0.8, 0.92])
    ]
    return Figure(
        Axis(_E_AXIS.label),
        Axis("Lc/L∞"),
        [
            HeatMap(rates, sizes, z=yields, label="Y′/R", pick="cell"),
            *isolines(rates, sizes, yields, levels),
            Points(_present_e(model), model.lc_over_linf, color=Color.RED, size=1.5),
        ],
    )


def _present_e(model: RelativeYield) -> list[float]:
    return [] if model.e is None else [model.e]


# The spawning potential ratio against F.


@view(SpawningPotential, "Spawning potential")
def curve(model: SpawningPotential) -> Figure:
    end = model.rates[-1]
    now = ([], []) if model.f is None else ([model.f], [model.spr])
    return Figure(
        Axis("F (per year)" if model.is_per_year else "F/M", 0, end),
        Axis("Spawning potential ratio", 0, 1.05),
        [
            Lines(model.rates, model.ratios, color=Color.GREEN),
            Rule(x=within(model.f_40, end), text="F40%", color=Color.GREY),
            Rule(x=within(model.f_30, end), text="F30%"),
            Points(*now, label="This F", color=Color.RED, size=1.5),
        ],
    )
