from datetime import date

from tests.access.expected.api import api
from tests.access.expected.register import DESK
from tests.access.support import SECRET, SIGN_IN, Route, answers


def for_the_office(status=200, others=None, visitor=SIGN_IN):
    """`others` is what another office's staff get."""
    return answers(others or status, visitor=visitor, owner=403, stranger=403, **dict.fromkeys(DESK, status))


def well(world):
    return [world.submission.visit.well_id]


def measurement(world):
    measurements = world.submission.visit.well.measurements
    return [*well(world), measurements.create(day=date(2026, 1, 1), flow_ls=1, after_work=False).pk]


def doubted(world):
    world.submission.visit.doubt = "several"
    world.submission.visit.save()
    return []


SHOWN = {"reveals": DESK, "shows": True}
ROUTES = {
    "inventory:list": Route(for_the_office(), **SHOWN),
    "inventory:add": Route(for_the_office(), reveals=()),
    "inventory:doubts": Route(for_the_office(), doubted, **SHOWN),
    "inventory:match": Route(for_the_office(others=404), lambda world: [world.submission.protocol], **SHOWN),
    "inventory:well": Route(for_the_office(others=404), well, **SHOWN),
    "inventory:edit": Route(for_the_office(others=404), well, **SHOWN),
    "inventory:merge": Route(for_the_office(others=404), well, reveals=DESK),
    "inventory:withdraw": Route(for_the_office(302, 404), measurement, "post", reveals=()),
    "api-v1:list_wells": api(for_the_office(visitor=401), data={"code": "P-1"}, **SHOWN),
    "api-v1:add_well": api(for_the_office(201, visitor=401), method="post", data={"code": "P-1"}, reveals=()),
    "api-v1:well": api(for_the_office(200, 404, 401), well, **SHOWN),
    "api-v1:edit_well": api(for_the_office(200, 404, 401), well, "patch", data={"note": SECRET}, **SHOWN),
}
