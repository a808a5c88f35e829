import pytest

import fisat_widgets as fw
from tests.refusals import codes, refused


@pytest.mark.parametrize(
    ("linf_mm", "k", "m"),
    [(339.0, 0.52, 1.110), (333.3, 0.44, 1.000), (158.4, 0.58, 1.475), (123.0, 1.2, 2.546)],
)
def test_murtys_four_species(linf_mm, k, m):
    result = fw.pauly_m(fw.Growth(linf_mm, k), 27.2, unit="mm")
    assert result.m == pytest.approx(m, abs=5e-4)
    assert not result.warnings


def test_what_was_assumed_is_said():
    warnings = fw.pauly_m(fw.Growth(30, 1), 27, length_type="fork").warnings
    assert codes(warnings) == {"unit_assumed", "not_total_length"}
    assert "fork" in " ".join(warnings)


@pytest.mark.parametrize("temperature", [None, 0, 82])
def test_a_missing_or_impossible_temperature_is_refused(temperature):
    with pytest.raises(fw.InputError, match="temperature"):
        fw.pauly_m(fw.Growth(30, 1), temperature, unit="cm")


def test_f_and_e_follow_from_z_and_m_but_never_go_negative():
    rates = fw.exploitation(z=4, m=1)
    assert (rates.f, rates.e) == (3, 0.75)
    with refused("m_above_z", "2", "1"):
        fw.exploitation(z=1, m=2)
