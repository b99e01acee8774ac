import pytest

from hydro_site.register import verification
from hydro_site.register.accounts.models import Role
from hydro_site.register.inventory import store
from hydro_site.register.inventory.models import Well
from tests.register.support import client_of, new_case, new_user, send


@pytest.fixture
def listed(office):
    """Puts a well in the office's inventory, as its list would."""

    def put(code="P-1", **fields):
        store.save([well := Well(**{"office": office, "code": code, "municipality": "Codroipo"} | fields)])
        return well

    return put


@pytest.fixture
def sent(office, owner):
    return lambda **data: send(new_case(owner, **{"municipality": "Codroipo"} | data), office)


@pytest.fixture
def administrator(office):
    return new_user("dirigente", office, Role.ADMINISTRATOR)


@pytest.fixture
def desk(officer):
    officer.language = "en"
    client = client_of(officer)
    client.cookies["django_language"] = "en"
    return client


@pytest.fixture
def intact(db):
    """Whatever the test did, `verify` finds the inventory and its totals in step."""
    yield
    assert list(verification.faults()) == []
