import shutil
import time

import pytest

import fisat_widgets as fw
from fisat_widgets.data import fishlife
from fisat_widgets.data.name_index import NEWER
from tests.reference import shared_path
from tests.refusals import refused, warned
from tests.species import GOATFISH

pytestmark = pytest.mark.usefixtures("species_table")


@pytest.mark.parametrize(
    ("name", "taxon", "code"),
    [
        ("Caesio cuning", "Caesionidae", "species_from_kin"),
        ("Redbelly yellowtail fusilier", "Caesionidae", "english_name"),
        ("Trachinus draco", "Perciformes", "species_from_kin"),
        ("atlantic cod", "Gadus morhua", "english_name"),
        ("Gadus chalcogrammus", "Theragra chalcogramma", "species_renamed"),
        ("Chelon auratus (Risso, 1810)", "Liza aurata", "species_renamed"),
        ("Planiliza haematocheilus", "Liza haematocheila", "species_renamed"),
        ("Platycaranx malabaricus", "Carangoides malabaricus", "species_renamed"),
        ("Myzopsetta ferruginea", "Limanda ferruginea", "species_renamed"),
        ("Epinephelidae", "Serranidae", "species_from_kin"),
        ("Dorosomatidae", "Clupeidae", "species_from_kin"),
        ("Xenocyprididae", "Cyprinidae", "species_from_kin"),
    ],
)
def test_a_fish_is_found_and_the_user_is_told_as_what(name, taxon, code):
    history = fw.life_history(name)
    assert (history.taxon, history.species, history.is_fish) == (taxon, name, True)
    assert warned(history, code) and taxon in " ".join(history.warnings)


def test_every_newer_name_leads_to_its_old_family():
    taxa = fishlife.species_table().taxa
    for family, names in NEWER.items():
        assert {taxa.find(name).family for name in names.split()} == {family}


@pytest.mark.parametrize(
    ("family", "genus"),
    [
        ("Synagropidae", "Synagrops"),
        ("Galeocerdonidae", "Galeocerdo"),
        ("Acestrorhamphidae", "Astyanax"),
        ("Ehiravidae", "Ehirava"),
        ("Spratelloididae", "Spratelloides"),
        ("Aetobatidae", "Aetobatus"),
        ("Trygonorrhinidae", "Trygonorrhina"),
        ("Anthiadidae", "Anthias"),
    ],
)
def test_a_newer_family_is_where_fishbase_had_its_genus(family, genus):
    taxa = fishlife.species_table().taxa
    assert taxa.find(family).family == taxa.find(genus).family


def test_a_listed_species_is_never_taken_for_its_namesake_in_another_genus():
    assert fw.life_history("Lutjanus maxweberi").taxon == "Lutjanus"
    assert not warned(fw.life_history("Caesio striata"), "species_renamed")


def test_an_english_name_of_several_species_is_asked_about():
    with refused("unknown_species", "Awaous tajasica", "Holothuria scabra"):
        fw.life_history("sand fish")


@pytest.mark.parametrize(
    "name",
    [
        *("Portunus pelagicus", "Portunus novus", "Penaeus vannamei", "Magallana gigas"),
        *("Octopodidae", "Norway lobster", "blue swimming crab"),
    ],
)
def test_another_animal_is_known_as_one_and_given_no_values(name):
    history = fw.life_history(name)
    assert not history.is_fish and not history.taxon
    assert {each.value for each in history.estimates()} == {None}
    assert warned(history, "not_a_fish", "L∞", "Lm", "M")


def test_another_animal_is_never_offered_a_fish():
    taxa = fishlife.species_table().taxa
    assert [each.name for each in taxa.search("Portunis pelagicus", 6)] == ["Portunus pelagicus"]
    assert {each.is_fish for each in taxa.search("pelagicus", 50)} == {True, False}
    assert {each.is_fish for each in taxa.search("pelagicus", 50, fishes=False)} == {False}
    history = fw.life_history("Novus chalcogrammus", length_type="carapace")
    assert not history.is_fish and "Theragra" not in " ".join(history.warnings)


def test_the_basis_is_the_nearest_rank_with_a_record_and_they_are_counted():
    held = fishlife._stored(fishlife.FILE)
    traits, lineage = held["Y_ij"], held["Z_ik"]
    of_genus = traits[lineage["Genus"] == "Upeneus"]
    own = of_genus[lineage["Species"][of_genus.index] == "moluccensis"].count()
    table = fw.life_history(GOATFISH).to_frame().set_index("estimate")[["basis", "records"]]
    assert own["Lm"] == 0
    assert table.loc["L∞"].tolist() == ["species", own["Loo"]]
    assert table.loc["Lm"].tolist() == ["genus", of_genus["Lm"].count()]


def test_without_the_lists_fishlife_still_serves_and_nothing_is_guessed(
    lose_species_table, tmp_path
):
    lose_species_table()
    shutil.copy(shared_path("rda/FishBase.rda"), tmp_path)
    assert not fw.life_history(GOATFISH).warnings
    assert warned(fw.life_history("Gadus chalcogrammus"), "species_from_kin", "Theragra")
    with pytest.raises(fw.InputError, match="download") as raised:
        fw.life_history("Portunus pelagicus")
    assert "Alopias" not in str(raised.value)


def test_a_cut_table_is_called_damaged(lose_species_table, tmp_path):
    lose_species_table()
    (tmp_path / "FishBase.rda").write_bytes(shared_path("rda/FishBase.rda").read_bytes()[:9999])
    with refused("no_species_table", "FishBase.rda", "damaged"):
        fw.life_history(GOATFISH)


@pytest.mark.parametrize("name", ["Caesio cuning", "Chelon auratus", "Upeneus molucensis"])
def test_a_later_look_up_takes_under_a_tenth_of_a_second(name):
    def seconds():
        start = time.process_time()
        fw.life_history(name)
        return time.process_time() - start

    assert min(seconds() for _ in range(4)) < 0.1
