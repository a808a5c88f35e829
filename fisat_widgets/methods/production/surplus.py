"""The equilibrium production models of Schaefer and Fox, and Gulland's rule of thumb."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.production.domes import (
    Dome,
    Interval,
    Model,
    Series,
    catch_series,
    dome_of_line,
    fit_dome,
    fit_warnings,
    series_warnings,
)
from fisat_widgets.methods.regression import Line, fit_line
from fisat_widgets.methods.result import Estimate, Result, rounded
from fisat_widgets.warning import caution, note


class SurplusProduction(Result):
    """`fishing` is effort or Z, as `against` says. What that cannot give is None.

    effort_msy: the effort that gives MSY.
    z_msy, f_msy, m: Z and F at MSY, and the Z at which the catch is zero.
    r2: of the regression on effort where that is the fit, and otherwise of the catches.
    """

    assumes = (
        "Equilibrium: each year's catch is what that much fishing would give for ever. In a "
        "growing fishery it is more, and MSY comes out too high. Catchability never changes."
    )
    references = (literature.SCHAEFER_1954, literature.FOX_1970, literature.CSIRKE_CADDY_1983)

    model: Model
    against: str
    msy: float
    msy_interval: Interval
    effort_msy: float | None
    z_msy: float | None
    f_msy: float | None
    m: float | None
    r2: float
    held: tuple[str, ...]
    years: Floats
    catch: Floats
    fishing: Floats
    chosen: Flags
    dome: Dome
    unit: str | None

    @property
    def title(self) -> str:  # type: ignore[override]
        return f"Surplus production ({self.model})"

    def _intervals(self) -> dict[str, Interval]:
        of_sum = self.dome.interval
        found = {
            "msy": self.msy_interval,
            "effort_msy": of_sum(width=1),
            "z_msy": of_sum(width=1, origin=1),
            "f_msy": of_sum(width=1),
            "m": of_sum(origin=1),
        }
        return {name: ends if getattr(self, name) else None for name, ends in found.items()}

    def estimates(self) -> list[Estimate]:
        def named(name: str) -> str:
            return f"{name} (held)" if name in self.held else name

        unit = f"{self.unit or ''} per year".strip()
        where = [Estimate("Effort at MSY", self.effort_msy, "", self.interval("effort_msy"))]
        if self.against == "z":
            where = [
                Estimate("Z at MSY", self.z_msy, "per year", self.interval("z_msy")),
                Estimate("F at MSY", self.f_msy, "per year", self.interval("f_msy")),
                Estimate(named("M"), self.m, "per year", self.interval("m")),
            ]
        top = Estimate(named("MSY"), self.msy, unit, self.msy_interval)
        return [top, *where, Estimate("r²", self.r2)]

    def meaning(self) -> str:
        last = len(self.years) - 1 - self.years[::-1].argmax()
        share = self.fishing[last] / (self.dome.origin + self.dome.width)
        name = "Z" if self.against == "z" else "effort"
        return (
            f"The latest {name} ({rounded(float(self.fishing[last]))}) is {share:.0%} of that "
            f"which gives the maximum sustainable yield in {self.model}'s model, at equilibrium."
        )

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "year": self.years,
                self.against: self.fishing,
                "catch": self.catch,
                "equilibrium_catch": self.dome.at(self.fishing).clip(min=0),
                "chosen": self.chosen,
            }
        )


def schaefer(
    catch: ArrayLike,
    effort: ArrayLike | None = None,
    *,
    z: ArrayLike | None = None,
    msy: float | None = None,
    m: float | None = None,
    years: ArrayLike | None = None,
    exclude: Sequence[float] = (),
    unit: str | None = None,
) -> SurplusProduction:
    """Schaefer's surplus production model, at equilibrium.

    Regress catch per effort on effort: Y/f = a + b·f, so MSY = −a²/4b at f = −a/2b.

    Parameters
    ----------
    catch : array_like
        The catch of each year, in any unit of weight.
    effort : array_like, optional
        The effort of each year, in any unit.
    z : array_like, optional
        Total mortality per year, in place of `effort`. The curve then starts at Z = M.
    msy, m : float, optional
        Hold MSY (in the unit of the catch) or M (per year, only with `z`) at a known value. With
        either, or with `z`, the fit is by least squares on the catches.
    years : array_like, optional
        The year of each row. By default 1, 2, ...
    exclude : list of float, optional
        Years to leave out.
    unit : str, optional
        The unit of the catch, for labels.

    Returns
    -------
    SurplusProduction
        `msy`, and `effort_msy` or `z_msy`, `f_msy` and `m`, with intervals.

    Examples
    --------
    Catches that lie on Y = 20f − 0.1f²:

    >>> import fisat_widgets as fw
    >>> fit = fw.schaefer([360, 640, 960, 960], [20, 40, 80, 120])
    >>> round(fit.msy), round(fit.effort_msy)
    (1000, 100)
    """
    return _production("Schaefer", catch_series(catch, effort, z, years, exclude), msy, m, unit)


def fox(
    catch: ArrayLike,
    effort: ArrayLike | None = None,
    *,
    z: ArrayLike | None = None,
    msy: float | None = None,
    m: float | None = None,
    years: ArrayLike | None = None,
    exclude: Sequence[float] = (),
    unit: str | None = None,
) -> SurplusProduction:
    """Fox's surplus production model, at equilibrium.

    Regress ln(Y/f) = c + d·f, so MSY = −exp(c − 1)/d at f = −1/d.

    Parameters
    ----------
    catch : array_like
        The catch of each year, in any unit of weight.
    effort : array_like, optional
        The effort of each year, in any unit.
    z : array_like, optional
        Total mortality per year, in place of `effort`. The curve then starts at Z = M.
    msy, m : float, optional
        Hold MSY (in the unit of the catch) or M (per year, only with `z`) at a known value. With
        either, or with `z`, the fit is by least squares on the catches.
    years : array_like, optional
        The year of each row. By default 1, 2, ...
    exclude : list of float, optional
        Years to leave out.
    unit : str, optional
        The unit of the catch, for labels.

    Returns
    -------
    SurplusProduction
        `msy`, and `effort_msy` or `z_msy`, `f_msy` and `m`, with intervals.
    """
    return _production("Fox", catch_series(catch, effort, z, years, exclude), msy, m, unit)


def _production(
    model: Model, series: Series, msy: float | None, m: float | None, unit: str | None
) -> SurplusProduction:
    on_z = series.against == "z"
    msy = None if msy is None else checks.positive("msy", msy)
    warnings = list(series.warnings)
    if m is not None and not on_z:
        warnings.append(note("argument_unused", "A model on effort has no M, so m is not used."))
    m = checks.positive("m", m) if m is not None and on_z else None
    origin = m if on_z else 0.0
    _check(series, origin, parameters=1 + (msy is None) + (origin is None))
    x, y = series.fishing[series.chosen], series.catch[series.chosen]
    if msy is None and not on_z:
        line = _rate_line(model, series)
        dome, r2 = dome_of_line(model, line), line.r2
        if line.interval(line.slope, line.slope_se)[1] >= 0:
            text = (
                "Catch per effort does not clearly fall with effort (the slope's interval "
                "reaches zero), so the data set no upper limit to MSY, and no intervals are "
                "given."
            )
            warnings.append(caution("msy_poorly_known", text))
            dome = Dome(model, dome.msy, dome.width, 0.0, np.zeros((3, 3)), 1)
    else:
        if origin is not None and len(x) > 2 and not _falls(x, y / (x - origin)):
            if msy is None:
                raise _rising("catch per unit of F (Z − M)", "Z")
            text = "The catch rate rises with fishing, which contradicts this model."
            warnings.append(caution("catch_rate_rises", text))
        dome = fit_dome(model, x, y, msy, origin)
        r2 = dome.explains(x, y)
        warnings += fit_warnings(dome, x, on_z)
    has_m = on_z and dome.origin > 0
    return SurplusProduction(
        model=model,
        against=series.against,
        msy=dome.msy,
        msy_interval=dome.interval(msy=1),
        effort_msy=None if on_z else dome.width,
        z_msy=dome.origin + dome.width if on_z else None,
        f_msy=dome.width if has_m else None,
        m=dome.origin if has_m else None,
        r2=r2,
        held=tuple(name for name, value in (("MSY", msy), ("M", m)) if value is not None),
        years=series.years,
        catch=series.catch,
        fishing=series.fishing,
        chosen=series.chosen,
        dome=dome,
        unit=unit,
        warnings=(*warnings, *series_warnings(dome, series)),
    )


def _check(series: Series, origin: float | None, parameters: int) -> None:
    if origin:
        series.refuse(series.fishing <= origin, f"Z is not above M ({origin:g})", "z_below_m")
    series.refuse(series.fishing == 0, f"{series.against} is zero", "no_fishing")
    x = series.fishing[series.chosen]
    if len(x) <= parameters or len(np.unique(x)) < max(parameters, 2):
        raise InputError(
            f"This fit needs at least {parameters + 1} years at different levels of "
            f"{series.against}, but has {len(x)} at {len(np.unique(x))}. Take more years in.",
            code="too_few_years",
        )
    if not series.catch[series.chosen].any():
        raise InputError("Every catch is zero, so there is no yield to model.")


def _rate_line(model: Model, series: Series) -> Line:
    if model == "Fox":
        series.refuse(
            series.catch == 0, "the catch is zero, and Fox's model takes its logarithm", "no_catch"
        )
    effort = series.fishing[series.chosen]
    rates = series.catch[series.chosen] / effort
    heights = np.log(rates) if model == "Fox" else rates
    if not _falls(effort, heights) or np.allclose(rates, rates[0], rtol=1e-9, atol=0):
        raise _rising("catch per effort", "effort")
    return fit_line(effort, heights)


def _falls(x: Floats, y: Floats) -> bool:
    """By more than rounding could account for."""
    return bool(fit_line(x, y).slope * np.ptp(x) < -1e-9 * np.abs(y).max())


def _rising(rate: str, fishing: str) -> InputError:
    return InputError(
        f"The {rate} rises with {fishing}, or stays level, so the yield has no maximum and there "
        "is no MSY. The stock may be lightly fished, or the boats may have grown more efficient: "
        "check that fishing is measured alike in all years.",
        code="catch_rate_rises",
    )


class GullandYield(Result):
    title = "Gulland's approximation"
    assumes = "Yield is greatest where F equals M, with the stock at half of its unfished biomass."
    references = (literature.GULLAND_1971, literature.BEDDINGTON_COOKE_1983)

    msy: float
    m: float
    biomass: float
    factor: float
    unit: str | None

    def estimates(self) -> list[Estimate]:
        return [Estimate("Potential yield", self.msy, f"{self.unit or ''} per year".strip())]

    def meaning(self) -> str:
        share = rounded(100 * self.factor * self.m)
        return f"The rule would take {share}% of the unfished biomass each year."


def gulland_yield(
    m: float, biomass: float, *, factor: float = 0.5, unit: str | None = None
) -> GullandYield:
    """Gulland's rule of thumb: potential yield = factor·M·B0.

    Parameters
    ----------
    m : float
        Natural mortality, per year.
    biomass : float
        B0, the biomass before any fishing, in `unit`.
    factor : float, default 0.5
        Gulland's is 0.5, which is too high.
    unit : str, optional
        The unit of weight, for labels.

    Returns
    -------
    GullandYield
        `msy`, in `unit` per year.

    Examples
    --------
    >>> import fisat_widgets as fw
    >>> fw.gulland_yield(0.4, 1000, unit="t").msy
    200.0
    """
    m, biomass = checks.positive("m", m), checks.positive("biomass", biomass)
    factor = checks.number("factor", checks.positive("factor", factor), 0, 1)
    warning = caution(
        "upper_bound",
        "With its factor of 0.5 this rule overestimates the yield (Beddington and Cooke 1983), "
        "and yield per recruit does not support it for small tropical fish and shrimps (Pauly "
        "1998). Take it as an upper bound, and never as a catch to aim for.",
    )
    return GullandYield(
        msy=factor * m * biomass,
        m=m,
        biomass=biomass,
        factor=factor,
        unit=unit,
        warnings=(warning,),
    )
