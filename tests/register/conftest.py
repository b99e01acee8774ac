import pytest

from hydro_site.register import submitting
from tests.register.support import new_case, new_office, new_user, plain_report, send


@pytest.fixture(autouse=True)
def plain_reports(monkeypatch, settings, tmp_path):
    """Typesetting takes a second, and most of these tests only need some file to be frozen."""
    settings.MEDIA_ROOT = tmp_path / "files"
    monkeypatch.setattr(submitting, "report_pdf", plain_report)


@pytest.fixture
def office(db):
    return new_office()


@pytest.fixture
def owner(db):
    return new_user("installatore", fiscal_code="RCCMNL83S18D969H", vat_number="00743110157")


@pytest.fixture
def officer(office):
    return new_user("funzionaria", office)


@pytest.fixture
def case(owner):
    return new_case(owner, owner="Ditta Segreta", municipality="Codroipo")


@pytest.fixture
def submission(case, office):
    return send(case, office)
