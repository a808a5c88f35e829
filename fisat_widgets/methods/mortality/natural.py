"""Natural mortality from empirical equations. `compare_m` offers those that came after FiSAT's."""

import math

from fisat_widgets import checks
from fisat_widgets.data.units import LENGTH_TYPES, NOT_OF_FISH, in_centimetres
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.result import Estimate, Result, rounded
from fisat_widgets.warning import GradedWarning, caution, note, stop

_PAULY, _THEN = "Pauly's equation", "Then's equation"
_NO_UNIT = stop(
    "unit_assumed",
    "This equation for M needs the unit of length, and none is given. Taking millimetres for "
    "centimetres would halve M. Give the unit.",
    "unit",
)


class EmpiricalM(Result):
    assumes = (
        "The stock is like the fish stocks behind the equation. For one stock M can easily be out "
        "by a factor of two."
    )

    m: float

    def estimates(self) -> list[Estimate]:
        return [Estimate("M", self.m, "per year")]


class NaturalMortality(EmpiricalM):
    title = "Natural mortality (Pauly)"
    assumes = (
        "The stock is like the 175 fish stocks behind the equation. For one stock M can easily be "
        "out by a factor of two, and the equation was not made for invertebrates."
    )
    references = (literature.PAULY_1980,)

    temperature: float


class PaulyWeightM(NaturalMortality):
    title = "Natural mortality (Pauly, by weight)"


class RikhterEfanovM(EmpiricalM):
    title = "Natural mortality (Rikhter–Efanov)"
    references = (literature.RIKHTER_EFANOV_1976,)


class AlversonCarneyM(EmpiricalM):
    title = "Natural mortality (Alverson–Carney)"
    references = (literature.ALVERSON_CARNEY_1975,)


class ThenAgeM(EmpiricalM):
    title = "Natural mortality (Then et al., by age)"
    references = (literature.THEN_2015,)


class ThenGrowthM(ThenAgeM):
    title = "Natural mortality (Then et al., by growth)"


def pauly_m(
    growth: Growth,
    temperature: float,
    *,
    unit: str | None = None,
    length_type: str | None = None,
    fish: bool = True,
) -> NaturalMortality:
    """log10 M = −0.0066 − 0.279·log10 L∞ + 0.6543·log10 K + 0.4634·log10 T.

    Parameters
    ----------
    growth : Growth
        The growth curve.
    temperature : float
        The yearly mean of the water that the fish live in, in °C.
    unit : str, optional
        That of `growth.linf`, which is converted to cm.
    length_type : str, optional
        The equation is for total length, and warns of any other.
    fish : bool
        False for other animals, which adds a caution.
    """
    checks.instance("growth", growth, Growth)
    temperature = _temperature(temperature)
    linf, warnings = total_length(_PAULY, growth, unit, length_type, fish)
    return NaturalMortality(
        m=10**-0.0066 * linf**-0.279 * growth.k**0.6543 * temperature**0.4634,
        temperature=temperature,
        warnings=(
            *warnings,
            *range_warnings(_PAULY, "L∞", linf, (3, 1200), "cm"),
            *_pauly_warnings(growth.k, temperature),
        ),
    )


def pauly_weight_m(winf: float, k: float, temperature: float, *, fish: bool = True) -> PaulyWeightM:
    """log10 M = −0.2107 − 0.0824·log10 W∞ + 0.6757·log10 K + 0.4627·log10 T.

    Parameters
    ----------
    winf : float
        The weight at L∞, in grams.
    k : float
        The growth coefficient, per year.
    temperature : float
        The yearly mean of the water that the fish live in, in °C.
    fish : bool
        False for other animals, which adds a caution.
    """
    winf, k = checks.positive("winf", winf), checks.positive("k", k)
    temperature = _temperature(temperature)
    return PaulyWeightM(
        m=10**-0.2107 * winf**-0.0824 * k**0.6757 * temperature**0.4627,
        temperature=temperature,
        warnings=(
            *animal_warnings(fish),
            *range_warnings(_PAULY, "W∞", winf, (0.5, 1.5e7), "g"),
            *_pauly_warnings(k, temperature),
        ),
    )


def rikhter_efanov_m(maturity_age: float, *, fish: bool = True) -> RikhterEfanovM:
    """M = 1.521/tm^0.72 − 0.155.

    Parameters
    ----------
    maturity_age : float
        The age at which half are mature, tm, in years.
    fish : bool
        False for other animals, which adds a caution.
    """
    age = checks.positive("maturity_age", maturity_age)
    if (m := 1.521 / age**0.72 - 0.155) <= 0:
        raise InputError(
            f"Rikhter–Efanov gives no M above zero for a maturity_age of {age:g} years. Check that "
            "it is in years, or use another equation.",
            code="no_positive_m",
        )
    doubts = range_warnings("Rikhter–Efanov", "The age at maturity", age, (1, 15), "years")
    return RikhterEfanovM(m=m, warnings=(*animal_warnings(fish), *doubts))


def alverson_carney_m(k: float, tmax: float, *, fish: bool = True) -> AlversonCarneyM:
    """M = 3K/(exp(0.38·K·tmax) − 1).

    Parameters
    ----------
    k : float
        The growth coefficient, per year.
    tmax : float
        The oldest age without fishing, in years.
    fish : bool
        False for other animals, which adds a caution.
    """
    k, tmax = checks.positive("k", k), checks.positive("tmax", tmax)
    if k * tmax > 100:
        raise InputError(f"K ({k:g}) and tmax ({tmax:g}) cannot both be right: check their units.")
    warnings = list(animal_warnings(fish))
    if not 1 <= k * tmax <= 8:
        text = (
            f"K·tmax is {k * tmax:.2g}, far from the usual 3, so Alverson–Carney is not to be "
            "trusted here."
        )
        warnings.append(caution("outside_fitted_range", text, "natural_mortality"))
    return AlversonCarneyM(m=3 * k / math.expm1(0.38 * k * tmax), warnings=tuple(warnings))


def then_age_m(tmax: float, *, fish: bool = True) -> ThenAgeM:
    """M = 4.899·tmax^−0.916.

    Parameters
    ----------
    tmax : float
        The oldest age without fishing, in years.
    fish : bool
        False for other animals, which adds a caution.
    """
    tmax = checks.positive("tmax", tmax)
    doubts = range_warnings(_THEN, "The oldest age", tmax, (0.88, 205), "years")
    return ThenAgeM(m=4.899 * tmax**-0.916, warnings=(*animal_warnings(fish), *doubts))


def then_growth_m(
    growth: Growth, *, unit: str | None = None, length_type: str | None = None, fish: bool = True
) -> ThenGrowthM:
    """M = 4.118·K^0.73·L∞^−0.33.

    Parameters
    ----------
    growth : Growth
        The growth curve.
    unit : str, optional
        That of `growth.linf`, which is converted to cm.
    length_type : str, optional
        The equation is for total length, and warns of any other.
    fish : bool
        False for other animals, which adds a caution.
    """
    checks.instance("growth", growth, Growth)
    linf, warnings = total_length(_THEN, growth, unit, length_type, fish)
    return ThenGrowthM(
        m=4.118 * growth.k**0.73 * linf**-0.33,
        warnings=(
            *warnings,
            *range_warnings(_THEN, "L∞", linf, (4.85, 316.4), "cm"),
            *range_warnings(_THEN, "K", growth.k, (0.012, 2.555), "per year"),
        ),
    )


def range_warnings(
    equation: str, name: str, value: float, fitted: tuple[float, float], unit: str
) -> tuple[GradedWarning, ...]:
    """Says when an input is outside the range that an equation was `fitted` to.

    Then's ranges are those of their database, less its two shortest-lived stocks. The others are
    this project's round figures.
    """
    if fitted[0] <= value <= fitted[1]:
        return ()
    text = (
        f"{name} ({rounded(value)} {unit}) is outside the range behind {equation}, about "
        f"{fitted[0]:,.10g} to {fitted[1]:,.10g} {unit}. Check it and its unit."
    )
    return (caution("outside_fitted_range", text),)


def _temperature(temperature: float | None) -> float:
    if temperature is None:
        raise InputError(
            "M needs the mean water temperature, in °C. In the workbench, type it under Mortality.",
            code="needs_temperature",
        )
    return checks.number("temperature (°C)", temperature, 1, 40)


def _pauly_warnings(k: float, temperature: float) -> tuple[GradedWarning, ...]:
    return (
        *range_warnings(_PAULY, "K", k, (0.03, 5), "per year"),
        *range_warnings(_PAULY, "The temperature", temperature, (4, 30), "°C"),
    )


def no_rule_for_m() -> float:
    """Stands in the chain for the M of an animal that is not a fish, until the user gives one."""
    text = (
        "M is not known, since the usual equations were made for fishes. Enter a published M, or "
        "the oldest age, in the life history. Or choose an equation yourself."
    )
    raise InputError(stop("m_of_no_fish", text, "life_history"))


def animal_warnings(fish: bool) -> tuple[GradedWarning, ...]:
    text = "The equation was made for fish. For other animals M is only a guess."
    return () if checks.flag("fish", fish) else (caution("not_a_fish", text, "natural_mortality"),)


def total_length(
    equation: str, growth: Growth, unit: str | None, length_type: str | None, fish: bool
) -> tuple[float, list[GradedWarning]]:
    """L∞ in cm, and the doubts about it."""
    linf, warnings = in_centimetres(growth.linf, unit)[0], [_NO_UNIT] * (unit is None)
    if checks.one_of("length_type", length_type, (*LENGTH_TYPES, None)) not in (None, "total"):
        text = (
            f"{equation} is for the total length of fish, but these are {length_type} "
            "lengths. Convert them first, or treat M as rough."
        )
        # These are within a fifth of the total length, which moves M by under 8%.
        grade = note if length_type in ("fork", "standard") else caution
        warnings.append(grade("not_total_length", text, "prepare"))
    return linf, [*warnings, *animal_warnings(length_type not in NOT_OF_FISH and fish)]


class HamelCopeM(EmpiricalM):
    title = "Natural mortality (Hamel–Cope)"
    references = (literature.HAMEL_COPE_2022,)

    m_interval: tuple[float, float]


class HoenigMolluscM(EmpiricalM):
    title = "Natural mortality (Hoenig, molluscs)"
    references = (literature.HOENIG_1983,)


class JensenM(EmpiricalM):
    title = "Natural mortality (Jensen)"
    references = (literature.JENSEN_1996,)


class GislasonM(EmpiricalM):
    title = "Natural mortality (Gislason et al.)"
    references = (literature.GISLASON_2010,)


class CharnovM(EmpiricalM):
    title = "Natural mortality (Charnov et al.)"
    references = (literature.CHARNOV_2013,)


class LorenzenM(EmpiricalM):
    title = "Natural mortality (Lorenzen)"
    references = (literature.LORENZEN_1996,)


def hamel_cope_m(tmax: float, fish: bool) -> HamelCopeM:
    m, spread = 5.40 / tmax, math.exp(1.96 * 0.31)
    return HamelCopeM(m=m, m_interval=(m / spread, m * spread), warnings=animal_warnings(fish))


def hoenig_mollusc_m(tmax: float, fish: bool) -> HoenigMolluscM:
    if fish:
        raise InputError("It is not for fish.")
    doubt = note("for_molluscs", "The equation was made for molluscs alone.")
    return HoenigMolluscM(m=math.exp(1.23 - 0.832 * math.log(tmax)), warnings=(doubt,))


def jensen_m(k: float, fish: bool) -> JensenM:
    return JensenM(m=1.5 * k, warnings=animal_warnings(fish))


def gislason_m(
    growth: Growth, length: float, unit: str | None, length_type: str | None, fish: bool
) -> GislasonM:
    share, holds = _share_of_linf(growth, length)
    linf, warnings = total_length("Gislason's equation", growth, unit, length_type, fish)
    m = math.exp(0.55) * (share * linf) ** -1.61 * linf**1.44 * growth.k
    return GislasonM(m=m, warnings=(holds, *warnings))


def charnov_m(growth: Growth, length: float, fish: bool) -> CharnovM:
    share, holds = _share_of_linf(growth, length)
    return CharnovM(m=growth.k * share**-1.5, warnings=(holds, *animal_warnings(fish)))


def lorenzen_m(growth: Growth, length: float, winf: float, b: float, fish: bool) -> LorenzenM:
    """The equation for all natural ecosystems together."""
    share, holds = _share_of_linf(growth, length)
    return LorenzenM(m=3.00 * (winf * share**b) ** -0.288, warnings=(holds, *animal_warnings(fish)))


def _share_of_linf(growth: Growth, length: float) -> tuple[float, GradedWarning]:
    if length > growth.linf:
        raise InputError(
            f"The length ({length:g}) is above L∞ ({rounded(growth.linf)}).",
            code="length_above_linf",
        )
    text = f"This is M at a length of {rounded(length)}. Smaller fish die faster."
    return length / growth.linf, note("m_at_one_length", text)
