import os
from pathlib import Path

import pytest
from hypothesis import settings

REFERENCE = Path(__file__).parents[2] / "shared" / "data"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference():
    """The folder of outside data. Tests that ask for it are marked `reference`."""
    if not REFERENCE.is_dir():
        pytest.skip("the reference data (../shared/data) is not here")
    return REFERENCE


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        for name in {"reference", "browser"}.intersection(item.fixturenames):
            item.add_marker(name)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("FOREX_FORBID_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"A skipped test is a failure here: {report.longrepr}"
    return report
