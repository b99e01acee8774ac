import pytest

from hydro_site.intake.pictures import data_uri
from hydro_site.reports import tags
from hydro_site.reports.charts import Chart
from hydro_site.reports.formulas import Typeset

BLANK = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 1"/>'


@pytest.fixture
def undrawn(monkeypatch):
    """Blank charts and formulas. Drawing them takes most of a report's time, and other tests do it."""
    monkeypatch.setattr(Chart, "svg", lambda *arguments: BLANK)
    monkeypatch.setattr(tags, "typeset", lambda latex: Typeset(data_uri(BLANK.encode(), "image/svg+xml"), 1, 0))
