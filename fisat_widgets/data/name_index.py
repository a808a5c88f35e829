"""Making the index of names, from the tables of FishLife, FishBase and SeaLifeBase."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import pandas as pd

from fisat_widgets.data.taxa import ENGLISH, GROUP, RANKS, Taxon, words_of

Lineage = tuple[str, ...]

# Genera and families that are newer than the tables, under the family that held their species.
# Checked against NCBI Taxonomy (September 2024), or by a genus of each family that it lacked.
# A subfamily that has become a family needs no place here.
NEWER = {
    "Acropomatidae": "Malakichthyidae Synagropidae",
    "Carangidae": "Craterognathus Ferdauia Turrum",
    "Carcharhinidae": "Galeocerdonidae",
    "Characidae": "Acestrorhamphidae",
    "Cichlidae": "Coptodon Mayaheros Pelmatolapia",
    "Clupeidae": "Ehiravidae Spratelloididae",
    "Cyprinidae": "Tincidae Xenocyprididae",
    "Dasyatidae": "Bathytoshia Brevitrygon Fontitrygon Hemitrygon Hypanus Maculabatis Pateobatis",
    "Haemulidae": "Rhonciscus",
    "Leiognathidae": "Deveximentum",
    "Lotidae": "Gaidropsaridae",
    "Mugilidae": "Osteomugil Planiliza",
    "Myliobatidae": "Aetobatidae",
    "Ostreidae": "Magallana",
    "Paralichthyidae": "Cyclopsettidae",
    "Pleuronectidae": "Myzopsetta",
    "Rhinobatidae": "Acroteriobatus Glaucostegidae Pseudobatos Trygonorrhinidae",
    "Serranidae": "Anthiadidae",
    "Strombidae": "Aliger",
}
# So many English names, none of them a fish's, must end in a word for it to name a group.
_LEAST_IN_GROUP = 5


def name_index(rows: Mapping[Lineage, int], tables: Sequence[pd.DataFrame]) -> bytes:
    """The text of `Taxa`. `rows` are FishLife's; `tables` the fishes, then the rest."""
    columns = ["Class", "Order", "Family", "Genus", "Species", "FBname", "SubFamily"]
    listed = [each for table in tables for each in table[columns].fillna("").to_numpy().tolist()]
    english = {tuple(each[:5]): each[5] for each in listed}
    taxa: dict[Lineage, Taxon] = {}
    for lineage in (*rows, *english):
        for part in lineages_of(lineage):
            if part not in taxa:
                row = rows.get(part, taxa[part[:-1]].row if part[:-1] else -1)
                name = " ".join(part[3:]) or part[-1]
                family, common = "".join(part[2:3]), english.get(part, "")
                taxa[part] = Taxon(RANKS[len(part) - 1], _key(name), name, family, common, row)
    named = {
        each: each._replace(kind=ENGLISH, key=_key(each.english))
        for each in taxa.values()
        if each.english
    }
    newer = {each[6].removesuffix("inae") + "idae": each[2] for each in listed if each[6]}
    newer |= {name: family for family, names in NEWER.items() for name in names.split()}
    families = {each.name: each for each in reversed(taxa.values()) if each.kind == "family"}
    later = (
        families[old]._replace(kind="family" if new.endswith("idae") else "genus", key=new.lower())
        for new, old in newer.items()
        if old in families and new not in families
    )
    both = (each for taxon in taxa.values() for each in (taxon, named.get(taxon)) if each)
    return "".join(each.line() for each in (*both, *later, *_groups([*named.values()]))).encode()


def lineages_of(lineage: Lineage) -> list[Lineage]:
    """That of each taxon from the class down."""
    return [lineage[:depth] for depth in range(1, len(lineage) + 1)]


def _key(name: str) -> str:
    return " ".join(words_of(name))


def _groups(named: Sequence[Taxon]) -> Iterator[Taxon]:
    of_fish = {word for each in named if each.is_fish for word in each.key.split()[-1:]}
    for word, count in Counter(each.key.rpartition(" ")[2] for each in named).items():
        if count >= _LEAST_IN_GROUP and word not in of_fish:
            yield Taxon(GROUP, word, word, "", "", -1)
