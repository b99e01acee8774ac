from itertools import count

import pytest

from hydro_site.register import letters
from hydro_site.register.accounts.models import Role
from tests.register.support import new_case, new_user, send


@pytest.fixture
def administrator(office):
    return new_user("dirigente", office, Role.ADMINISTRATOR)


@pytest.fixture
def sent(owner, office):
    """Submits a well that raises no doubt, each at an address of its own."""
    numbers = count(1)

    def send_one(by=owner, options=None, **data):
        number = next(numbers)
        site = {"owner": f"Ditta {number}", "municipality": "Codroipo", "address": f"via Roma {number}"}
        return send(new_case(by, **site | {"target_flow_ls": 0.3} | data), office, **options or {})

    return send_one


@pytest.fixture
def plain_letters(monkeypatch):
    monkeypatch.setattr(letters, "html_to_pdf", str.encode)
