import gc

import pytest
from django.utils import translation
from hypothesis import settings

from hydro_site.intake.pictures import data_uri
from hydro_site.register.seals import sealing
from hydro_site.reports import charts, formulas, tags
from tests.support import tiny_pdf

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


@pytest.fixture(autouse=True)
def sealable_stubs(monkeypatch):
    """A few bytes that stand in for a PDF are put inside a real one, which is then really sealed."""
    sealed = sealing._sealed

    def of_a_real_pdf(pdf, *others):
        return sealed(pdf if pdf.rstrip().endswith(b"%%EOF") else tiny_pdf(pdf), *others)

    monkeypatch.setattr(sealing, "_sealed", of_a_real_pdf)


@pytest.fixture
def undrawn(monkeypatch):
    """Blank charts and formulas. Drawing them takes most of a report's time, and other tests do it."""
    blank = formulas.Typeset(data_uri(BLANK.encode(), "image/svg+xml"), 1, 0)
    monkeypatch.setattr(charts.Chart, "svg", lambda *arguments: BLANK)
    monkeypatch.setattr(tags, "typeset", lambda latex: blank)
