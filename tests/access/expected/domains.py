from dataclasses import replace

from django.conf import settings

from sewer.station.models import Link
from tests.access.expected.cases import ROUTES as SHARED
from tests.access.support import Route, editors, readers
from tests.domains import calculators_of


def case(kind, example):
    return lambda world: [world.case(kind, example).token]


def linked_station(world):
    network, station = world.case("sewer", "tirrenia"), world.case("lift-station", "tirrenia")
    Link.objects.create(network=network, station=station, outfall=network.result["outfalls"][0]["id"])
    return [station.token]


def like_the_shared(page, app):
    """A domain's own result and report give each role what the shared ones do."""
    calculator = calculators_of(app)[0]
    return replace(SHARED[f"cases:{page}"], args=case(calculator.kind, calculator.examples[0].name))


ROUTES = {
    **{
        f"{app.rpartition('.')[2]}:{page}": like_the_shared(page, app)
        for app in settings.DOMAIN_APPS
        for page in ("result", "report")
    },
    "wells:statement": Route(editors(), case("well", "house")),
    "gasnet:drawing": Route(readers(), case("gas", "verona")),
    "sewer:reach": Route(readers(302), case("sewer", "tirrenia"), query="id=none"),
    "detention:unlink": Route(editors(302), case("detention", "estate"), "post"),
    "station:joint_report": Route(readers(), linked_station),
    "station:link": Route(editors(302), case("sewer", "tirrenia"), "post"),
    "station:pass_on": Route(editors(302), linked_station, "post"),
    "station:unlink": Route(editors(302), case("lift-station", "tirrenia"), "post"),
}
