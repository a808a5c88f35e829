"""A life history as the answers on a form, any of which may be changed or wiped."""

from dataclasses import replace
from typing import Any

from fisat_widgets import checks
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.life_history.history import LifeHistory
from fisat_widgets.methods.life_history.lookup import before_local, measured_in
from fisat_widgets.methods.life_history.maturity import DOUBTS, MaturityOgive
from fisat_widgets.methods.life_history.traits import USUAL_CV
from fisat_widgets.warning import has_code

OGIVE = "Maturity ogive"


def answers(history: LifeHistory | None, data: LengthFrequency) -> dict[str, Any]:
    """The species, unit, length type and source, and each local value as (value, CV) or None."""
    blank = dict.fromkeys(USUAL_CV) | {"species": "", "source": ""}
    if history is None:
        return blank | {"unit": data.unit or "cm", "length_type": None}
    sources = [each for *_, each in history.local if each and not each.startswith(OGIVE)]
    return {
        **blank,
        **{name: (value, cv) for name, value, cv, _ in history.local},
        "species": history.species,
        "source": next(iter(sources), ""),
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
    values = {name: new[name] for name in USUAL_CV if new[name] is not None}
    if not (species or values):
        return None
    same = history.looked_up if history and species == history.species else None
    general = same or before_local(species, "", has_local=bool(values))
    made = measured_in(general, new["unit"], new["length_type"], values)
    cited = {name: source for name, *_, source in history.local} if history else {}
    for name, value in values.items():
        source = cited.get(name, "")
        if isinstance(value, MaturityOgive):
            source = f"{OGIVE} of {value.examined.sum():,.0f} fish"
        elif source in ("", old["source"]) or (name in changes and source.startswith(OGIVE)):
            source = new["source"] or ""
        made = made.given(source=source, **{name: value})
    if history and "lm" not in changes:
        doubts = (each for each in history.warnings if has_code([each], *DOUBTS))
        made = replace(made, lm95_over_lm=history.lm95_over_lm, warnings=(*made.warnings, *doubts))
    return made
