import gc

import pytest
from django.utils import translation
from hypothesis import settings

from hydro_site.intake.pictures import data_uri
from hydro_site.reports import charts, formulas, tags

BLANK = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 1"/>'

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


def pytest_collection_finish():
    """The libraries and the tests stay until the end, so the collector need not walk them again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True)
def italian():
    """Every test starts in the default language, whatever the last request activated."""
    with translation.override("it"):
        yield


@pytest.fixture
def undrawn(monkeypatch):
    """Blank charts and formulas. Drawing them takes most of a report's time, and other tests do it."""
    blank = formulas.Typeset(data_uri(BLANK.encode(), "image/svg+xml"), 1, 0)
    monkeypatch.setattr(charts.Chart, "svg", lambda *arguments: BLANK)
    monkeypatch.setattr(tags, "typeset", lambda latex: blank)
