"""What each source says of growth, and the curve that they give together."""

import numpy as np

from fisat_widgets.charts.figure import Axis, Color, Figure, Labels, Lines, Points, Polygons
from fisat_widgets.charts.life_history.history import curve_and_band
from fisat_widgets.charts.shapes import with_unit
from fisat_widgets.charts.views import view
from fisat_widgets.methods.life_history.combined.result import CombinedGrowth
from fisat_widgets.methods.result import rounded


@view(CombinedGrowth, "Growth rate by each source")
def rates(fit: CombinedGrowth) -> Figure:
    unit = fit.history.unit
    return _by_source(fit, "rate", f"Growth at {rounded(fit.median_length)} {unit} ({unit} a year)")


@view(CombinedGrowth, "L∞ by each source")
def sizes(fit: CombinedGrowth) -> Figure:
    return _by_source(fit, "linf", with_unit("L∞", fit.history.unit))


@view(CombinedGrowth, "Growth curve")
def curve(fit: CombinedGrowth) -> Figure:
    """With aged fish, each curve is placed in time where it suits them best."""
    growth, y = fit.growth, Axis(with_unit("Length", fit.history.unit), 0)
    if fit.aged is None:
        ages = np.linspace(0, 3.5 / growth.k, 60)
        marks = curve_and_band(ages, -growth.linf * np.expm1(-growth.k * ages), fit.draws)
        return Figure(Axis("Years from length zero", 0), y, marks)
    draws = fit.draws.head(400)
    own, lengths = fit.aged["age"].to_numpy(), fit.aged["length"].to_numpy()
    linf, k = (np.append(draws[name], getattr(growth, name))[:, None] for name in ("linf", "k"))
    left = np.exp(-k * (own - own.min()))
    to_grow = ((1 - lengths / linf) * left).sum(axis=1) / (left**2).sum(axis=1)
    t0 = own.min() + np.log(to_grow.clip(min=1e-3)) / k[:, 0]
    ages = np.linspace(0, 1.1 * own.max(), 60)
    middle = (-growth.linf * np.expm1(-growth.k * (ages - t0[-1]))).clip(min=0)
    fish = Points(own, lengths, label="Aged fish", color=Color.GREY, size=0.6)
    return Figure(Axis("Age (years)", 0), y, [fish, *curve_and_band(ages, middle, draws, t0[:-1])])


def _by_source(fit: CombinedGrowth, quantity: str, label: str) -> Figure:
    """A row for each source that speaks, with its 95% interval. The last is the combined one."""
    rows = fit.to_frame().dropna(subset=quantity)
    values, low, high = (rows[quantity + end].to_numpy() for end in ("", "_low", "_high"))
    heights = 1 - (np.arange(len(rows)) + 0.7) / (len(rows) + 0.1)
    right = 1.08 * max(min(high.max(), 3 * values.max()), 1e-9)
    at_odds = [name for about, *pair in fit.conflicts if about == quantity for name in pair]
    apart = rows["source"].isin(at_odds).to_numpy()
    ends = np.column_stack([low, high]).clip(max=right)
    plain = ~apart & (np.arange(len(rows)) < len(rows) - 1)
    texts = [
        f"{name}: {rounded(float(value))}"
        for name, value in zip(rows["source"], values, strict=True)
    ]
    return Figure(
        Axis(f"{label}, with 95% intervals", 0, right),
        Axis("", 0, 1, ticks={0: " ", 1: " "}),
        [
            Polygons(np.repeat(ends[-1], 2), [0, 1, 1, 0], color=Color.GREEN, opacity=0.12),
            Lines(ends, heights[:, None], color=Color.GREY, width=3),
            Labels(0.01 * right, heights + 0.06, texts=texts, color=Color.GREY),
            Points(values[plain], heights[plain], label="One source" * bool(plain.any())),
            Points(
                values[apart],
                heights[apart],
                label="In conflict" * bool(apart.any()),
                color=Color.RED,
                shape="cross",
                size=1.5,
            ),
            Points(values[-1:], heights[-1:], label="Combined", color=Color.GREEN, shape="diamond"),
        ],
    )
