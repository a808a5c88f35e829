"""Fixtures for a computer that has FishLife's table, and for one that has not."""

import pytest

from fisat_widgets.data.classic import FOLDER_VARIABLE
from tests.reference import shared_path

GOATFISH = "Upeneus moluccensis"


@pytest.fixture
def species_table(monkeypatch):
    monkeypatch.setenv(FOLDER_VARIABLE, str(shared_path("rda")))


@pytest.fixture
def lose_species_table(monkeypatch, tmp_path):
    return lambda: monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))
