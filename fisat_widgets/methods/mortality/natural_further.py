"""Equations for M that came after FiSAT's. `compare_m` offers them."""

import math

from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.mortality.natural import EmpiricalM, animal_warnings, total_length
from fisat_widgets.methods.result import rounded
from fisat_widgets.warning import GradedWarning, note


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
        raise InputError(f"The length ({length:g}) is above L∞ ({rounded(growth.linf)}).")
    text = f"This is M at a length of {rounded(length)}. Smaller fish die faster."
    return length / growth.linf, note("m_at_one_length", text)
