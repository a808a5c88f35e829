"""A life history from a species' name and local values, and its revision on a form."""

from dataclasses import replace
from typing import Any

import pandas as pd

from fisat_widgets import checks
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.units import LENGTH_TYPES, NOT_OF_FISH
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.life_history.evidence import aged_fish
from fisat_widgets.methods.life_history.history import LifeHistory
from fisat_widgets.methods.life_history.maturity import DOUBTS, MaturityOgive
from fisat_widgets.methods.life_history.species import before_local
from fisat_widgets.methods.life_history.traits import USUAL_CV
from fisat_widgets.warning import has_code

Local = float | tuple[float, float] | None


def life_history(
    species: str | None = None,
    *,
    linf: Local = None,
    k: Local = None,
    m: Local = None,
    m_over_k: Local = None,
    lm: Local | MaturityOgive = None,
    tmax: Local = None,
    linf_male: Local = None,
    lm95: float | None = None,
    family: str | None = None,
    unit: str | None = "cm",
    length_type: str | None = None,
    source: str = "",
) -> LifeHistory:
    """What is known of a stock: FishLife's prediction for its species, and any local values.

    The traits are correlated, so a local L∞ also moves K, M and Lm. Without a species, general
    rules for fishes link them. Another animal gets no such rule, and needs local values.

    Parameters
    ----------
    species
        A scientific or English name, or that of a genus or a family. A fish that FishLife lacks is
        given the values of its genus or family. The look-up needs `download_species_table`.
    linf, k, m, m_over_k, lm, tmax
        Local or published values, each a number or (number, CV). Lengths are in `unit`, K and M
        per year, and the oldest age in years. A CV left out is 0.1 for `linf`, 0.07 for `lm`, 0.3
        for `m` and 0.2 for the others. `lm` may be the result of `maturity_ogive`.
    linf_male
        The L∞ of males, where the sexes differ, as a number or (number, CV). All other values are
        then those of the females.
    lm95
        The length at which 95% are mature. It needs `lm`.
    family
        Used if the tables have neither the species nor its genus.
    unit
        "mm", "cm", "m" or "in": the unit of the local lengths, and of the result's.
    length_type
        That of the local lengths, such as "fork". If left out, they are taken to be measured as
        the samples are. Beside a fish's standard, pre-anal or other lengths it must be given.
    source
        A citation for the local values, which reaches the report.

    Examples
    --------
    >>> import fisat_widgets as fw
    >>> history = fw.life_history(linf=(19.5, 0.05), k=0.9, source="our 2024 survey")
    >>> round(history.linf, 1), history.basis("k"), history.basis("lm")
    (19.5, 'local', 'general rule')
    """
    values: dict[str, Any] = {"linf": linf, "k": k, "m": m, "m_over_k": m_over_k}
    values |= {"lm": lm, "tmax": tmax, "linf_male": linf_male, "lm95": lm95}
    has_local = any(each is not None for each in values.values())
    names = _name("species", species), _name("family", family)
    general = before_local(*names, has_local, length_type not in NOT_OF_FISH)
    return measured_in(general, unit, length_type).given(source=source, **values)


def updated_history(
    history: LifeHistory | None,
    *,
    data: LengthFrequency | None = None,
    growth: Growth | None = None,
    ages: pd.DataFrame | None = None,
    unit: str | None = None,
    source: str = "",
    **values: Any,
) -> LifeHistory:
    """A life history with further local values, which are given as to `life_history`.

    Parameters
    ----------
    history
        From `life_history`, or None to start from the general rules for fishes.
    data
        The samples. The result is then in their unit and type of length, and is checked against
        them. Their longest fish give L∞, unless that is known for the species or the stock.
    growth
        A curve, whose L∞ and K count as local values.
    ages
        Aged fish, as for `combined_growth`. The oldest sets a limit to the oldest age and to M.
        They need `data`.
    unit
        That of the lengths given here. If left out, the samples' or else the history's own.
    source, **values
        A citation, and local values by name, as for `life_history`.

    Examples
    --------
    >>> import fisat_widgets as fw
    >>> fw.updated_history(fw.life_history(linf=20), k=(0.9, 0.1)).basis("k")
    'local'
    """
    history = life_history() if history is None else history
    checks.instance("history", history, LifeHistory)
    if growth is not None:
        values = {"linf": checks.instance("growth", growth, Growth).linf, "k": growth.k} | values
    if data is None and ages is None:
        return history.given(unit=unit, source=source, **values)
    samples = checks.instance("data", data, LengthFrequency)
    history = history._measured_as(samples).given(unit=unit, source=source, **values)
    history = history.for_samples(samples)._asking("caution")
    return history if ages is None else history._outliving(aged_fish(ages, samples).oldest)


def _name(argument: str, given: str | None) -> str:
    return "" if given is None else " ".join(checks.instance(argument, given, str).split())


def measured_in(general: LifeHistory, unit: str | None, length_type: str | None) -> LifeHistory:
    """The history, ready to be given local values."""
    checks.one_of("length_type", length_type, (*LENGTH_TYPES, None))
    history = replace(general, looked_up=general if general.taxon or not general.is_fish else None)
    return history._in_unit(unit or "cm")._of_type(length_type)


def typed_sources(history: LifeHistory) -> list[str]:
    """Those of the local values, but for an Lm from an ogive, whose source the program writes."""
    return [each for name, *_, each in history.local if not (name == "lm" and history.has_ogive)]


def answers(history: LifeHistory | None, data: LengthFrequency) -> dict[str, Any]:
    """The species, unit, length type and source, and each local value as (value, CV) or None."""
    blank = dict.fromkeys(USUAL_CV) | {"species": "", "source": ""}
    if history is None:
        return blank | {"unit": data.unit or "cm", "length_type": None}
    return {
        **blank,
        **{name: (value, cv) for name, value, cv, _ in history.local},
        "lm95": history._typed.get("lm95"),
        "species": history.species,
        "source": next(filter(None, typed_sources(history)), ""),
        "unit": history.unit,
        "length_type": history.length_type,
    }


def revised(
    history: LifeHistory | None, data: LengthFrequency, **changes: Any
) -> LifeHistory | None:
    """The history with some of its `answers` changed; None once they are all blank.

    Another unit or length type says how the lengths were meant, and does not convert them. Only
    a new species needs the table.
    """
    old = answers(history, data)
    new = old | {checks.one_of("The answer", name, old): each for name, each in changes.items()}
    species = " ".join(checks.instance("species", new["species"] or "", str).split())
    if "lm" in changes and (new["lm"] is None or isinstance(new["lm"], MaturityOgive)):
        new["lm95"] = changes.get("lm95")
    values = {name: new[name] for name in USUAL_CV if new[name] is not None}
    if not (species or values):
        return None
    same = history.looked_up if history and species == history.species else None
    general = same or before_local(species, "", bool(values), data.length_type not in NOT_OF_FISH)
    made = measured_in(general, new["unit"], new["length_type"])._asking("caution")
    cited = {name: source for name, *_, source in history.local} if history else {}
    replaces_ogive = history and history.has_ogive and "lm" in changes
    for name, value in values.items():
        source = cited.get(name, "")
        if isinstance(value, MaturityOgive):
            source = f"Maturity ogive of {value.examined.sum():,.0f} fish"
        elif source in ("", old["source"]) or (name == "lm" and replaces_ogive):
            source = new["source"] or ""
        made = made.given(source=source, **{name: value})
    if history and history.has_ogive and "lm" not in changes and "lm95" not in values:
        doubts = (each for each in history.warnings if has_code([each], *DOUBTS))
        made = replace(made, lm95_over_lm=history.lm95_over_lm, warnings=(*made.warnings, *doubts))
    return made
