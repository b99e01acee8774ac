import base64

from hydro_site.register.inventory import store
from hydro_site.register.inventory.models import Well
from tests.access.expected.api import api
from tests.access.expected.register import DESK
from tests.access.support import SECRET, SIGN_IN, Route, answers

AT_DESK = answers(200, visitor=SIGN_IN, owner=403, stranger=403)
LIST = {"files": [{"name": "pozzi.csv", "content_base64": base64.b64encode(b"Codice;Comune\nA;Codroipo").decode()}]}


def secret_well(world):
    store.save([Well(office=world.submission.office, code="P1", owner=SECRET)])
    return ["csv"]


ROUTES = {
    "importing:start": Route(AT_DESK, reveals=()),
    "importing:export": Route(AT_DESK, secret_well, reveals=DESK, shows=True),
    "api-v1:import_wells": api(
        answers(200, visitor=401, owner=403, stranger=403), method="post", data=LIST, reveals=()
    ),
}
