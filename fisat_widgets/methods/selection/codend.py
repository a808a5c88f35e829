"""A trawl's selection ogive, from a covered cod end."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple, get_args

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.counts import choose, extent, require_counts, rising_order
from fisat_widgets.methods.regression import (
    crossing_se,
    fit_line,
    fit_ogive,
    t_interval,
)
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.methods.selection.curves import LogisticSelection, Selection, in_unit
from fisat_widgets.warning import caution, note

Fit = Literal["regression", "likelihood"]


class Ogive(NamedTuple):
    curve: LogisticSelection
    l50_interval: tuple[float, float] | None


class CodendSelection(Result):
    """`ogives` has both fits, where both can be had. The estimates are those of `fit`.

    Lengths are in the table's `unit`, but for those of `selection`.
    """

    assumes = (
        "The cover holds every fish that escapes and does not hinder them. The interval leaves "
        "out the differences between hauls."
    )
    references = (literature.SPARRE_VENEMA_1992,)
    title = "Covered cod end"

    selection: Selection
    l25: float
    l50: float
    l75: float
    l50_interval: tuple[float, float] | None
    selection_factor: float | None
    fit: Fit
    ogives: dict[str, Ogive]
    lengths: tuple[float, float]
    midlengths: Floats
    cover: Floats
    codend: Floats
    chosen: Flags
    unit: str | None

    @property
    def retained(self) -> Floats:
        return self.codend / (self.cover + self.codend)

    def estimates(self) -> list[Estimate]:
        unit = self.unit or ""
        return [
            Estimate("L25", self.l25, unit),
            Estimate("L50", self.l50, unit, self.l50_interval),
            Estimate("L75", self.l75, unit),
            Estimate("Selection factor", self.selection_factor),
            *(
                Estimate(f"L50 by {name}", other.curve.l50, unit, other.l50_interval)
                for name, other in self.ogives.items()
                if name != self.fit
            ),
        ]

    def meaning(self) -> str:
        return (
            "The cod end keeps half of the fish at L50, which is the selection factor × the mesh."
        )

    def to_frame(self) -> pd.DataFrame:
        columns = {"midlength": self.midlengths, "cover": self.cover, "codend": self.codend}
        fitted = {name: each.curve.at(self.midlengths) for name, each in self.ogives.items()}
        return pd.DataFrame(columns | {"retained": self.retained, **fitted, "chosen": self.chosen})


def codend_selection(
    midlengths: ArrayLike,
    cover: ArrayLike,
    codend: ArrayLike,
    lengths: tuple[float, float] | None = None,
    *,
    mesh: float | None = None,
    exclude: Sequence[float] = (),
    fit: Fit = "regression",
    unit: str | None = None,
    selection_unit: str | None = None,
) -> CodendSelection:
    """Fit P = 1/(1 + exp(a + b·L)) to the share P of each class that stays in the cod end.

    Parameters
    ----------
    midlengths : array_like
        Of the classes, in `unit`.
    cover, codend : array_like
        The numbers of fish in the cover and in the cod end, for each class.
    lengths : (float, float), optional
        The first and last mid-length to use, in the unit of the table.
    mesh : float, optional
        The stretched mesh size, in `unit`, for the selection factor L50/mesh.
    exclude : list of float, optional
        Mid-lengths within that range to leave out.
    fit : {"regression", "likelihood"}, default "regression"
        A regression of ln(1/P − 1) on length, by default over the longest run of classes with 0 < P
        < 1; or the binomial likelihood, by default over all classes.
    unit, selection_unit : str, optional
        The unit of the table's lengths, and that wanted for the result's `selection`.

    Returns
    -------
    CodendSelection
        `l25`, `l50` with its interval and `l75`, in `unit`, and the `selection` curve.

    Examples
    --------
    A quarter, a half and three quarters are kept at 9, 10 and 11 cm:

    >>> import fisat_widgets as fw
    >>> fit = fw.codend_selection([9, 10, 11], cover=[75, 50, 25], codend=[25, 50, 75])
    >>> round(fit.l50, 6), round(fit.l75, 6)
    (10.0, 11.0)
    """
    checks.one_of("fit", fit, get_args(Fit))
    sizes, counts = _classes(midlengths, cover, codend)
    filled, partial = counts.sum(axis=1) > 0, counts.min(axis=1) > 0
    ranges = {
        "regression": _longest_run(sizes[filled], partial[filled]),
        "likelihood": (0, sizes[-1]),
    }
    ogives, used, warnings = {}, {}, []
    for name, method in {"regression": _regression, "likelihood": _likelihood}.items():
        # The likelihood that stands beside a regression can use the classes that it cannot.
        limits = ranges[name] if lengths is None or fit == "regression" != name else lengths
        used[name] = choose(sizes, limits, exclude) & (partial if name == "regression" else filled)
        try:
            ogives[name] = method(sizes[used[name]], counts[used[name]])
        except InputError as error:
            if name == fit:
                raise
            warnings.append(
                note("method_left_out", f"There is no fit by {name} to compare with. {error}")
            )
    (curve, interval), chosen = ogives[fit], used[fit]
    factor = None if mesh is None else curve.l50 / checks.positive("mesh", mesh)
    if factor and not 1 <= factor <= 8:
        text = (
            f"A selection factor of {factor:.2g} is unusual. Check that the mesh size is in "
            "the same unit as the lengths."
        )
        warnings.append(caution("unit_slip", text))
    if not sizes[chosen][0] <= curve.l50 <= sizes[chosen][-1]:
        text = "L50 lies outside the chosen classes, so it is poorly known."
        warnings.append(caution("lc_poorly_known", text))
    selection, doubts = in_unit(curve, unit, selection_unit)
    return CodendSelection(
        selection=selection,
        l25=2 * curve.l50 - curve.l75,
        l50=curve.l50,
        l75=curve.l75,
        l50_interval=interval,
        selection_factor=factor,
        fit=fit,
        ogives=ogives,
        lengths=extent(sizes, chosen),
        midlengths=sizes[filled],
        cover=counts[filled, 0],
        codend=counts[filled, 1],
        chosen=chosen[filled],
        unit=unit,
        warnings=(*warnings, *doubts),
    )


def _classes(midlengths: ArrayLike, cover: ArrayLike, codend: ArrayLike) -> tuple[Floats, Floats]:
    sizes = checks.positives("midlengths", midlengths)
    escaped, kept = checks.numbers("cover", cover, low=0), checks.numbers("codend", codend, low=0)
    checks.same_length(midlengths=sizes, cover=escaped, codend=kept)
    if not kept.any():
        raise InputError(
            "Retention is 0 at every length: the cod end kept no fish, so no ogive fits.",
            code="none_retained",
        )
    if not escaped.any():
        raise InputError(
            "Retention is 1 at every length: no fish escaped, so no ogive fits.",
            code="all_retained",
        )
    if not (escaped * kept).any():
        raise InputError(
            "Retention is 0 or 1 in every class, so the slope of the ogive cannot be seen. Use "
            "narrower classes, or more fish.",
            code="no_overlap",
        )
    order = rising_order("length", sizes)
    return sizes[order], np.column_stack([escaped, kept])[order]


def _longest_run(sizes: Floats, partial: Flags) -> tuple[float, float]:
    """The longest unbroken run of partly retained classes, or all of them if that is short."""
    runs = np.cumsum(~partial)
    longest = partial & (runs == np.bincount(runs[partial]).argmax())
    return extent(sizes, longest if longest.sum() >= 3 else partial)


def _regression(sizes: Floats, counts: Floats) -> Ogive:
    if len(sizes) < 3:
        raise InputError(
            "The regression needs at least 3 classes with fish in both the cover and the cod end, "
            f"but has {len(sizes)}. Take more in, or fit by likelihood.",
            code="too_few_points",
        )
    line = fit_line(sizes, np.log(counts[:, 1] / counts[:, 0]))
    return _ogive(line.intercept, line.slope, line.covariance, line.n - 2)


def _likelihood(sizes: Floats, counts: Floats) -> Ogive:
    require_counts("Maximum likelihood", counts)
    if len(sizes) < 3 or (found := fit_ogive(sizes, counts)) is None:
        raise InputError(
            "Too few of the chosen classes have fish in both the cover and the cod end to show the "
            "slope of the ogive. Take more in.",
            code="too_little_overlap",
        )
    freedom = found.degrees_of_freedom if found.dispersion > 1 else math.inf
    return _ogive(found.coefficients[0], found.coefficients[1], found.widened, freedom)


def _ogive(intercept: float, slope: float, covariance: Floats, freedom: float) -> Ogive:
    """From the line of ln(P/(1 − P)) on length."""
    if slope <= 1e-12 or intercept >= 0:
        raise InputError(
            "Retention does not rise through one half with length, so no ogive fits. Check that "
            "the cover and the cod end are not swapped.",
            code="ogive_falls",
        )
    l50 = float(-intercept / slope)
    curve = LogisticSelection(l50, float(l50 + math.log(3) / slope))
    return Ogive(curve, t_interval(l50, crossing_se(l50, slope, covariance), freedom))
