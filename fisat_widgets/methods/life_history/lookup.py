"""A life history from a species' name and local values, and its revision on a form."""

from dataclasses import replace
from typing import Any

from fisat_widgets import checks
from fisat_widgets.data.fishlife import species_table
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.taxa import Taxa, Taxon, words_of
from fisat_widgets.data.units import LENGTH_TYPES
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.life_history.history import UNKNOWN, LifeHistory, plain
from fisat_widgets.methods.life_history.maturity import DOUBTS, MaturityOgive
from fisat_widgets.methods.life_history.traits import AXES, USUAL_CV, Normal, any_fish
from fisat_widgets.methods.mortality.natural import NOT_OF_FISH
from fisat_widgets.warning import GradedWarning, caution, has_code, note

Local = float | tuple[float, float] | None

NO_TABLE = (
    "FishLife's table of species is not on this computer. Get it with the button under Life "
    "history, the command 'fisat-widgets download', or fw.download_species_table()."
)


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
    rules for fishes link them.

    Parameters
    ----------
    species
        A scientific name, or that of a genus or a family. A species that the table lacks is given
        the values of its genus. The look-up needs `download_species_table`.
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
        Used if the table has neither the species nor its genus.
    unit
        "mm", "cm", "m" or "in": the unit of the local lengths, and of the result's.
    length_type
        That of the local lengths, such as "fork". If left out, they are taken to be measured as
        the samples are.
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
    general = before_local(_name("species", species), _name("family", family), has_local)
    return measured_in(general, unit, length_type, values).given(source=source, **values)


def updated_history(
    history: LifeHistory | None,
    *,
    data: LengthFrequency | None = None,
    growth: Growth | None = None,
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
    if data is None:
        return history.given(unit=unit, source=source, **values)
    history = history._measured_as(checks.instance("data", data, LengthFrequency))
    return history.given(unit=unit, source=source, **values).for_samples(data)


def before_local(species: str, family: str, has_local: bool) -> LifeHistory:
    """What the table or the general rules say, in cm. A failed look-up raises, or else warns."""
    history = LifeHistory(**plain(any_fish()), bases=(UNKNOWN,) * len(AXES))
    if name := species or family:
        history = replace(
            _looked_up(history, species, family, has_local), species=name, subject=name
        )
    return history


def measured_in(
    general: LifeHistory, unit: str | None, length_type: str | None, values: dict[str, Any]
) -> LifeHistory:
    """The history, ready to be given these local values."""
    checks.one_of("length_type", length_type, (*LENGTH_TYPES, None))
    history = replace(general, looked_up=general if general.taxon else None)
    has_both = values.get("lm") is not None and (values.get("m") or values.get("m_over_k"))
    if length_type in NOT_OF_FISH and not history.taxon and not has_both:
        text = (
            "The general rules for Lm and M were made for fishes. For other animals they are "
            "only a guess: enter a local Lm and M."
        )
        doubt = caution("not_a_fish", text, "life_history")
        history = replace(history, warnings=(*history.warnings, doubt))
    return history._in_unit(unit or "cm")._of_type(length_type)


def _name(argument: str, given: str | None) -> str:
    return "" if given is None else " ".join(checks.instance(argument, given, str).split())


def _looked_up(general: LifeHistory, species: str, family: str, has_local: bool) -> LifeHistory:
    table = species_table()
    if table is None:
        return _without(general, caution("no_species_table", NO_TABLE, "life_history"), has_local)
    taxon = table.taxa.find(species) or table.taxa.find(family)
    if taxon is None:
        return _without(general, _not_found(table.taxa, species, family), has_local)
    # A stock is taken to differ from its species as much as one study does. A usual species then
    # has an SD of 0.32 in ln L∞, and of 0.63 in ln K.
    normal = Normal(table.means[taxon.row], table.covariances[taxon.row] + table.scatter)
    return LifeHistory(
        **plain(normal),
        bases=(taxon.rank,) * len(AXES),
        taxon=taxon.name,
        warnings=() if taxon.rank == "species" else (_from_kin(table.taxa, taxon, species),),
    )


def _without(general: LifeHistory, reason: GradedWarning, has_local: bool) -> LifeHistory:
    if not has_local:
        raise InputError(reason.at("stop").reworded(f"{reason} Or enter local values."))
    used = "Only your local values and general rules for fishes are used."
    return replace(general, warnings=(reason.reworded(f"{reason} {used}"),))


def _suggestion(taxa: Taxa, name: str) -> str:
    names = [each.name for each in taxa.alike(name)]
    return f" Did you mean {' or '.join(names)}?" if names else ""


def _not_found(taxa: Taxa, species: str, family: str) -> GradedWarning:
    names = " or ".join(f"“{name}”" for name in (species, family) if name)
    suggestion = _suggestion(taxa, species) or _suggestion(taxa, family)
    text = (
        f"FishLife's table has no {names}.{suggestion} It holds fishes only, by their scientific "
        "names. For a fish that it lacks, name the family, such as Mullidae."
    )
    return caution("unknown_species", text, "life_history")


def _from_kin(taxa: Taxa, taxon: Taxon, species: str) -> GradedWarning:
    used = f"The values are those of any member of the {taxon.rank} {taxon.name}, and are rough."
    if words_of(species) in ([], [taxon.name.lower()]):
        return note("species_from_kin", used, "life_history")
    suggestion = _suggestion(taxa, species)
    text = f"FishLife's table has no “{species}”.{suggestion} {used}"
    return (caution if suggestion else note)("species_from_kin", text, "life_history")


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
    general = same or before_local(species, "", has_local=bool(values))
    made = measured_in(general, new["unit"], new["length_type"], values)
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
