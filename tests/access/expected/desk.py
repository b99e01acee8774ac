from hydro_site.register import workflow
from tests.access.expected.api import api, for_the_parties, protocol
from tests.access.expected.register import DESK, PARTIES
from tests.access.support import SIGN_IN, Route, answers
from tests.register.support import SITE

BATCH = {"cases": [{"protocol": "FVG-1999-000001", "revision": 1}]}


def decided(world):
    workflow.review(world.submission, world.users["officer"], "accepted", take_on=True, site_url=SITE)
    return protocol(world)


def letter(world):
    return [*decided(world), 3]


def casework(args=protocol, officer=302, **data):
    expected = answers(404, visitor=SIGN_IN, owner=403, officer=officer, administrator=302)
    return Route(expected, args, "post", data=data, reveals=DESK)


def staff_alone(status, visitor=SIGN_IN):
    return answers(status, visitor=visitor, owner=403, stranger=403)


def api_casework(method, **data):
    return api(for_the_parties(owner=403), protocol, method, data=data, reveals=DESK)


ROUTES = {
    "register:assign": casework(),
    "register:number": casework(authority_protocol="12"),
    "register:note": casework(text="Nota"),
    "register:reopen": casework(decided, officer=403, reason="Errore"),
    "register:letter": Route(
        answers(404, visitor=SIGN_IN, **dict.fromkeys(PARTIES, 200)), letter, reveals=PARTIES, shows=True
    ),
    "register:accept_many": Route(staff_alone(200), method="post", data={"case": "FVG-1999-000001:1"}, reveals=DESK),
    "register:assign_many": Route(staff_alone(302), method="post", reveals=DESK),
    "api-v1:list_staff": api(staff_alone(200, 401), reveals=()),
    "api-v1:accept_cases": api(staff_alone(200, 401), method="post", data=BATCH, reveals=DESK),
    "api-v1:assign_case": api_casework("put", assignee=None),
    "api-v1:number_case": api_casework("put", authority_protocol="12"),
    "api-v1:case_notes": api_casework("get", text="Nota"),
    "api-v1:add_case_note": api_casework("post", text="Nota"),
    "api-v1:reopen_case": api(
        for_the_parties(owner=403, officer=403), decided, "post", data={"reason": "Errore"}, reveals=DESK
    ),
    "api-v1:case_letter": api(for_the_parties(), letter, reveals=PARTIES, shows=True),
}
