import os
import sys

import pytest
from hypothesis import settings

from tests.reference import NO_REFERENCE_DATA
from tests.species import lose_species_table, species_table  # noqa: F401

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def refuse_skip(report):
    """In CI on Linux, the only excuse is to lack the reference data, as a contributor does."""
    is_skip = report.skipped and not hasattr(report, "wasxfail")
    is_strict = os.environ.get("CI") and sys.platform == "linux"
    if is_skip and is_strict and NO_REFERENCE_DATA not in str(report.longrepr):
        report.outcome, report.longrepr = "failed", f"Skipped in CI: {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return refuse_skip((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return refuse_skip((yield))
