"""What the tables say of a name, before any local value."""

from dataclasses import replace

from fisat_widgets.data import fishlife
from fisat_widgets.data.fishlife import FishLife
from fisat_widgets.data.taxa import ENGLISH, RANKS, Taxon, words_of
from fisat_widgets.errors import InputError
from fisat_widgets.methods.life_history.history import UNKNOWN, LifeHistory, plain
from fisat_widgets.methods.life_history.traits import AXES, Normal, any_fish
from fisat_widgets.warning import GradedWarning, caution, note

_GET_THEM = "Download it under Life history, or with the command 'fisat-widgets download'."
_MOST_SUGGESTED = 3


def before_local(species: str, family: str, has_local: bool, may_be_fish: bool) -> LifeHistory:
    """In cm. A failed look-up raises, unless there are local values to go on with."""
    name = species or family
    general = LifeHistory(
        **plain(any_fish()), bases=(UNKNOWN,) * len(AXES), species=name, subject=name
    )
    if not name:
        return general
    if (table := fishlife.species_table()) is None:
        reason = caution(
            "no_species_table", f"{fishlife.what_is_absent()} {_GET_THEM}", "life_history"
        )
    else:
        taxon, warnings = _identified(table, name, family, may_be_fish)
        if taxon and taxon.is_fish:
            return _predicted(replace(general, warnings=tuple(warnings)), table, taxon.row)
        if taxon:
            return replace(general._as_no_fish(), warnings=tuple(warnings))
        (reason,) = warnings
    if not may_be_fish:
        # The tables would have given it no values.
        return replace(general._as_no_fish(), warnings=(reason.at("note"),))
    if not has_local:
        raise InputError(reason.at("stop").reworded(f"{reason} Or enter local values."))
    used = "Only your local values and general rules for fishes are used."
    return replace(general, warnings=(reason.reworded(f"{reason} {used}"),))


def _identified(
    table: FishLife, name: str, family: str, may_be_fish: bool
) -> tuple[Taxon | None, list[GradedWarning]]:
    """The taxon, and what the user must be told of how it was found."""
    taxa, meant, warnings = table.taxa, list[Taxon](), []
    if (taxon := taxa.find(name)) is None:
        meant = [each for each in taxa.renamed(name, family) if may_be_fish or not each.is_fish]
        # Without the lists of names, any species that FishLife lacks would seem to be renamed.
        if len(meant) == 1 and table.taxa.has_all:
            taxon = meant.pop()
            text = (
                f"The tables have no “{name}”. It is taken to be the same species as {taxon.name}, "
                "an older name or spelling. If it is another species, give only its genus."
            )
            warnings.append(caution("species_renamed", text, "life_history"))
        else:
            taxon = taxa.above(name) or taxa.find(family)
            meant += taxa.alike(name) if taxon else taxa.search(name, _MOST_SUGGESTED)
    elif taxon.kind == ENGLISH:
        text = (
            f"“{name}” is taken to be {taxon.name}. English names differ from place to place: to "
            "be sure, give the scientific name."
        )
        warnings.append(caution("english_name", text, "life_history"))
    names = list(dict.fromkeys(each.label for each in meant if may_be_fish or not each.is_fish))
    hint = f" Did you mean {' or '.join(names[:_MOST_SUGGESTED])}?" * bool(names)
    hint += "" if table.taxa.has_all else f" {fishlife.what_is_absent()} {_GET_THEM}"
    if taxon is None:
        text = f"No one species is listed as “{name}”.{hint} You may name its genus or its family."
        return None, [caution("unknown_species", text, "life_history")]
    if not taxon.is_fish:
        return taxon, [each.at("note") for each in warnings]
    kin, rank = table.studied[taxon.row]
    if rank != "species":
        sought = taxon.name if taxon.is_species else name
        text = f"FishLife has no “{sought}”.{hint} " * (words_of(name) != [kin.lower()])
        text += f"The values are those of any member of the {rank} {kin}, and are rough."
        grade = caution if names or rank in ("order", "class") or not table.taxa.has_all else note
        warnings.append(grade("species_from_kin", text, "life_history"))
    return taxon, warnings


def _predicted(general: LifeHistory, table: FishLife, row: int) -> LifeHistory:
    # A stock is taken to differ from its species as much as one study does. A usual species then
    # has an SD of 0.32 in ln L∞, and of 0.63 in ln K.
    normal = Normal(table.means[row], table.covariances[row] + table.scatter)
    nearest = [max(counts.nonzero()[0], default=0) for counts in table.records[row].T]
    return replace(
        general,
        **plain(normal),
        bases=tuple(RANKS[rank] for rank in nearest),
        records=tuple(int(table.records[row, rank, trait]) for trait, rank in enumerate(nearest)),
        taxon=str(table.studied[row, 0]),
    )
