from hydro_site.cases.models import ViewLink
from tests.access.support import ROLES, Route, editors, everyone, maker_alone, readers


def well(*further):
    return lambda world: [world.well.token, *further]


def view_link(world):
    return [ViewLink.objects.create(case=world.well).token]


ROUTES = {
    "cases:home": Route(everyone()),
    "cases:list": Route(everyone()),
    "cases:new": Route(everyone(), lambda world: ["well"]),
    "cases:template": Route(everyone(), lambda world: ["well"]),
    "cases:result": Route(readers(), well()),
    "cases:edit": Route(editors(), well()),
    "cases:change": Route(editors(302), lambda world: [world.case("sewer", "hillside").token, "apply-sizing"], "post"),
    "cases:swap": Route(editors(302), well(), "post"),
    "cases:report": Route(readers(), well()),
    "cases:export": Route(readers(), well("xlsx")),
    "cases:duplicate": Route(editors(302), well(), "post"),
    "cases:delete": Route(maker_alone(302), well(), "post"),
    "cases:share": Route(maker_alone(302), well(), "post", data={"action": "create"}),
    "cases:view": Route(everyone(), view_link, reveals=ROLES, shows=True),
    "cases:view_report": Route(everyone(), view_link, reveals=ROLES, shows=True),
}
