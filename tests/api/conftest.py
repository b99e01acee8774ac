import pytest
from django.test import Client

from hydro_site.api import tokens
from hydro_site.register.accounts.models import Office, Role, User
from tests.jobs.fixtures import slow_well  # noqa: F401


class Caller:
    """A client of /api/v1 with a user's token, or with none."""

    def __init__(self, user=None):
        self.user = user
        self.secret = user and tokens.issue(user, "test")
        self.client = Client(enforce_csrf_checks=True, headers=user and {"Authorization": f"Bearer {self.secret}"})

    def __call__(self, method, path, body=None, **headers):
        address = path if path.startswith("http") else f"/api/v1{path}"
        given = {} if body is None else {"data": body, "content_type": "application/json"}
        return getattr(self.client, method)(address, headers=headers, **given)


@pytest.fixture
def office(db):
    return Office.objects.create(code="FVG", name="Ufficio di prova")


@pytest.fixture
def visitor(db):
    return Caller()


@pytest.fixture
def owner(db):
    return Caller(User.objects.create_user("owner@example.org", name="Titolare Prova"))


@pytest.fixture
def stranger(db):
    other = Office.objects.create(code="VEN", name="Altro ufficio")
    return Caller(User.objects.create_user("other@example.org", name="Altro Prova", office=other, role=Role.OFFICER))


@pytest.fixture
def officer(office):
    return Caller(User.objects.create_user("desk@example.org", name="Ufficio Prova", office=office, role=Role.OFFICER))
