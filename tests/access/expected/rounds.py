from hydro_site.register.inventory.models import Well
from hydro_site.register.rounds import handing
from tests.access.support import SECRET, SIGN_IN, Route, answers, everyone, signed_in
from tests.register.support import SITE

DESK = ("officer", "administrator")
AT_DESK = answers(200, visitor=SIGN_IN, owner=403, stranger=403)


def handed(world):
    """The office's one well, on the owner's list."""
    ids = Well.objects.filter(office=world.office).values_list("pk", flat=True)
    options = {"name": SECRET, "note": "", "key": "key", "site_url": SITE}
    return [handing.hand(world.office, world.users["officer"], world.owner, list(ids), **options).pk]


def after(prepare):
    return lambda world: prepare(world) and []


ROUTES = {
    "rounds:list": Route(AT_DESK, after(handed), reveals=DESK, shows=True),
    "rounds:hand": Route(AT_DESK, reveals=DESK, shows=True),
    "rounds:round": Route(
        AT_DESK | {"other_officer": 404, "other_administrator": 404}, handed, reveals=DESK, shows=True
    ),
    "rounds:device": Route(everyone(), after(handed), shows=True),
    "rounds:day": Route(signed_in(), after(lambda world: world.case("well", "house")), shows=True),
    "offline:lists": Route(everyone(), after(handed), reveals=()),
    "offline:blank_lists": Route(everyone(), after(handed), reveals=()),
}
