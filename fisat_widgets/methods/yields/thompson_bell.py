"""Thompson and Bell's prediction for one species, from a VPA or from F at age."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods.selection.curves import Selection
from fisat_widgets.methods.vpa.age import AgeVPA
from fisat_widgets.methods.vpa.inputs import for_each, some
from fisat_widgets.methods.vpa.length import LengthVPA
from fisat_widgets.methods.yields.forward import Stocks, ThompsonBell, run_forward
from fisat_widgets.methods.yields.life import UNIT_SLIP, unit_warnings
from fisat_widgets.warning import caution


def thompson_bell(
    vpa: LengthVPA,
    *,
    effort: float = 1.0,
    mesh: float = 1.0,
    selection: Selection | None = None,
    prices: float | Sequence[float] | None = None,
    price_limits: Sequence[float] | None = None,
) -> ThompsonBell:
    """Thompson and Bell's prediction: run a length VPA's recruits forward under other fishing.

    Parameters
    ----------
    vpa : LengthVPA
        It gives F at length, M, the recruits and the weights.
    effort, mesh : float, default 1.0
        Multiples of the present effort and mesh size.
    selection : Selection, optional
        The present gear's curve, needed for another mesh. F is rescaled by the new curve over the
        old.
    prices : float or list of float, optional
        Per kg. One for all, one for each class of the VPA, or one for each size grade. Prices by
        class may begin with the empty classes that the VPA skipped.
    price_limits : list of float, optional
        The lengths between size grades, in the unit of the data. One fewer than the prices.

    Returns
    -------
    ThompsonBell
        `total_yield` and `msy` in tonnes a year, and the curves against effort and mesh.

    Examples
    --------
    The present effort gives back the present catch:

    >>> import fisat_widgets as fw
    >>> stock = fw.example()
    >>> vpa = fw.length_vpa(stock.data, stock.growth, stock.m, annual_tonnes=500)
    >>> round(fw.thompson_bell(vpa).total_yield)
    500
    """
    if isinstance(vpa, AgeVPA):
        raise InputError("vpa is by age, so it needs weights: pass it to age_thompson_bell.")
    checks.instance("vpa", vpa, LengthVPA)
    stocks = Stocks(
        fleets=("Fleet",),
        f=vpa.f[None, None],
        m=vpa.m[None],
        years=vpa.years[None],
        weights=vpa.weights[None],
        prices=_class_prices(prices, price_limits, vpa),
        recruits=np.array([vpa.recruits]),
        capture=_capture(selection, vpa.weighed_at),
        exact=vpa.method == "exact",
    )
    details = {"raised": vpa.raised, "subject": vpa.subject}
    doubts = unit_warnings("Lc", selection.lc, vpa.growth.linf) if selection else []
    return run_forward(stocks, effort, mesh, None, [*vpa.warnings, *doubts], **details)


def age_thompson_bell(
    ages: Sequence[float],
    weights: Sequence[float],
    *,
    vpa: AgeVPA | None = None,
    f: Sequence[float] | Mapping[str, Sequence[float]] | None = None,
    m: float | Sequence[float] | None = None,
    recruits: float | None = None,
    plus_group: bool = False,
    prices: float | Sequence[float] | None = None,
    effort: float | Mapping[str, float] = 1.0,
    mesh: float = 1.0,
    fleet: str | None = None,
    lengths: Sequence[float] | None = None,
    selection: Selection | None = None,
) -> ThompsonBell:
    """Thompson and Bell's prediction by age: run recruits forward through F at age.

    Parameters
    ----------
    ages : list of float
        In years, at equal steps.
    weights : list of float
        The mean weight at each age, in grams.
    vpa : AgeVPA, optional
        An age VPA, whose mean F, M, mean recruits and plus group are used. Or give those.
    f : list of float or dict, optional
        Per year at each age, or such a list for each fleet by its name.
    m : float or list of float, optional
        Natural mortality per year: one value, or one for each age.
    recruits : float, optional
        The fish that reach the first age in a year.
    plus_group : bool, default False
        The last age holds all older fish too.
    prices : float or list of float, optional
        Per kg: one value, or one for each age.
    effort : float or dict, default 1.0
        A multiple of the present effort, for all fleets or for some by name.
    mesh : float, default 1.0
        A multiple of the present mesh size, which stretches the selection curve.
    fleet : str, optional
        The fleet whose mesh changes, and whose effort the curves vary. By default all.
    lengths : list of float, optional
        The mean length at each age, in the unit of `selection`.
    selection : Selection, optional
        The present gear's curve. Another mesh needs it, and `lengths`.

    Returns
    -------
    ThompsonBell
        `total_yield` and `msy` in tonnes a year, and the curves against effort and mesh.
    """
    steps = _steps(checks.numbers("ages", ages, low=0))
    count, warnings = len(steps), []
    checks.flag("plus_group", plus_group)
    if vpa is not None:
        _check_vpa(vpa, ages, given=(f, m, recruits))
        f, m, recruits = vpa.mean_f.tolist(), vpa.m.tolist(), vpa.mean_numbers_at(0)
        plus_group, warnings = vpa.plus_group, list(vpa.warnings)
    elif f is None or m is None or recruits is None:
        raise InputError("Give f, m and recruits, or an age VPA to take them from.")
    fleets = f if isinstance(f, Mapping) else {"Fleet": f}
    if not fleets:
        raise InputError("f must hold at least one fleet.")
    checks.same_length(ages=steps, weights=checks.positives("weights", weights))
    stocks = Stocks(
        fleets=tuple(fleets),
        f=np.array([[for_each("f", each, count, "ages", zero=True)] for each in fleets.values()]),
        m=for_each("m", m, count, "ages")[None],
        years=np.append(steps[:-1], np.inf if plus_group else steps[-1])[None],
        weights=np.array([weights], dtype=float),
        prices=None
        if prices is None
        else for_each("prices", prices, count, "ages", zero=True)[None],
        recruits=np.array([checks.positive("recruits", recruits)]),
        capture=None,
    )
    if selection is not None:
        if lengths is None:
            raise InputError("A selection curve needs lengths: the mean length at each age.")
        checks.same_length(ages=steps, lengths=checks.positives("lengths", lengths))
        stocks = replace(stocks, capture=_capture(selection, np.array(lengths, dtype=float)))
        if selection.lc < UNIT_SLIP * max(lengths):
            warnings.append(
                caution(
                    "unit_slip",
                    "Lc is far below the lengths at age. Check that both are in one unit.",
                )
            )
    return run_forward(stocks, effort, mesh, fleet, warnings, raised=vpa is None or vpa.raised)


def _steps(ages: Floats) -> Floats:
    steps = np.diff(ages)
    if not steps.size or steps.min() <= 0 or np.ptp(steps) > 0.02 * steps.min():
        raise InputError("ages must be two or more, and rise in equal steps with no gap.")
    return np.full(len(ages), steps.mean())


def _check_vpa(vpa: AgeVPA, ages: Sequence[float], given: tuple[object, ...]) -> None:
    checks.instance("vpa", vpa, AgeVPA)
    if any(each is not None for each in given):
        raise InputError("Give either vpa, or f, m and recruits, and not both.")
    if len(ages) != len(vpa.ages) or not np.allclose(ages, vpa.ages, atol=1e-3):
        raise InputError(
            f"The weights are for the ages {some(ages, 20)}, but the VPA has {some(vpa.ages, 20)}. "
            "Give a weight for each of the VPA's ages."
        )


def _capture(selection: Selection | None, lengths: Floats) -> Callable[[Floats], Floats] | None:
    if selection is None:
        return None
    if checks.instance("selection", selection, Selection).lc >= lengths.max():
        raise InputError(
            f"The selection curve's Lc ({selection.lc:.4g}) is above every length here. Check that "
            "both are in the same unit."
        )
    return lambda meshes: selection.at(lengths / meshes[:, None, None])


def _class_prices(
    prices: float | Sequence[float] | None, limits: Sequence[float] | None, vpa: LengthVPA
) -> Floats | None:
    midlengths = vpa.midlengths
    graded = limits is not None and np.size(limits) > 0
    if prices is None and not graded:
        return None
    if not graded:
        if prices is not None and np.size(prices) == vpa.skipped + len(midlengths):
            return checks.numbers("prices", prices, 0)[None, vpa.skipped :]
        of = "classes (or give price_limits, the lengths between size grades)"
        return for_each("prices", prices, len(midlengths), of, zero=True)[None]
    between = checks.positives("price_limits", limits)
    if prices is None or np.size(prices) != len(between) + 1 or np.any(np.diff(between) <= 0):
        raise InputError(
            f"price_limits must rise, and its {len(between) + 1} size grades need as many prices."
        )
    return checks.numbers("prices", prices, 0)[np.searchsorted(between, midlengths, "right")][None]
