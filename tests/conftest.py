from hypothesis import settings

from tests.species import lose_species_table, species_table  # noqa: F401

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")
