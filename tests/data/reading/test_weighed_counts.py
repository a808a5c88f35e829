"""Weights in place of numbers of fish, and the grades of the reader's notes."""

import numpy as np
import pytest

import fisat_widgets as fw
from fisat_widgets.methods.handling.scaling import weights_to_numbers
from fisat_widgets.warning import has_code
from tests.data.reading.forms import DATES, lines, records, wide
from tests.refusals import refused


def cautions(data):
    return [each.code for each in data.notes if each.level != "note"]


@pytest.mark.parametrize(
    "header",
    [
        "Catch in kg",
        "catch (kg)",
        "Captura (t)",
        "peso",
        "Poids total",
        "berat_g",
        "biomassa",
        "lbs",
    ],
)
def test_counts_headed_as_weights_get_a_caution(header):
    text = lines([("date", "length", header), *records()])
    assert cautions(fw.read_length_frequency(text, count_column=header)) == ["counts_are_weights"]


@pytest.mark.parametrize(
    "source",
    [
        "Catch in kg\n" + wide(),
        "Desembarque por talla (cm) en toneladas\n" + wide(),
        wide(("length (cm) / catch (kg)", *DATES)),
        wide() + "Valeurs en kg\n",
        "length,Catch in kg\n10,4\n11,9\n12,7\n13,2\n",
    ],
)
def test_a_title_or_a_lone_column_can_say_so_too(source):
    try:
        data = fw.read_length_frequency(source)
    except fw.AmbiguousInput as doubt:
        data = fw.read_length_frequency(source, count_column=next(iter(doubt.choices)))
    assert cautions(data) == ["counts_are_weights"]


@pytest.mark.parametrize(
    "title",
    ["Sample weight 25 kg", "Numbers raised to the catch in kg", "Length and weight survey"],
)
def test_other_talk_of_weight_is_no_doubt(title):
    assert cautions(fw.read_length_frequency(f"{title}\n{wide()}")) == []


def test_weights_turn_back_into_the_fish_that_weighed_so_much():
    lower, fish = np.arange(10, 20), np.arange(100, 0, -10)
    kg = fish * 0.01 * ((lower + 1) ** 4 - lower**4) / 4 / 1000
    text = lines([("length", "catch (kg)"), *zip(lower + 0.5, kg.round(9), strict=True)])
    weighed = fw.read_length_frequency(text, count_column="catch (kg)")
    data = weights_to_numbers(weighed, 0.01, 3)
    assert data.counts.ravel() == pytest.approx(fish)
    assert cautions(data) == []
    with refused("converted_already"):
        weights_to_numbers(data, 0.01, 3)


def test_every_note_has_a_code_and_plain_text_is_a_note():
    data = fw.read_length_frequency("Hake\n" + wide() + "Total,1,39,23\n")
    assert cautions(data) == ["totals_disagree"]
    assert not has_code(data.notes, "own_note")
    assert [each.level for each in data.replace(notes=["Check this"]).notes] == ["note"]
