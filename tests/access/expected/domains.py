from sewer.station.models import Link
from tests.access.support import Route, owner_alone


def case(kind, example):
    return lambda world: [world.case(kind, example).token]


def linked_station(world):
    network, station = world.case("sewer", "tirrenia"), world.case("lift-station", "tirrenia")
    Link.objects.create(network=network, station=station, outfall=network.result["outfalls"][0]["id"])
    return [station.token]


ROUTES = {
    "gasnet:drawing": Route(owner_alone(), case("gas", "verona")),
    "sewer:reach": Route(owner_alone(302), case("sewer", "tirrenia"), query="id=none"),
    "station:joint_report": Route(owner_alone(), linked_station),
    "station:link": Route(owner_alone(302), case("sewer", "tirrenia"), "post"),
    "station:unlink": Route(owner_alone(302), case("lift-station", "tirrenia"), "post"),
}
