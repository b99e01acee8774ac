from hydro_site.cases.models import ViewLink
from tests.access.support import ROLES, Route, everyone, owner_alone


def well(*further):
    return lambda world: [world.well.token, *further]


def view_link(world):
    return [ViewLink.objects.create(case=world.well).token]


ROUTES = {
    "cases:home": Route(everyone()),
    "cases:list": Route(everyone()),
    "cases:new": Route(everyone(), lambda world: ["well"]),
    "cases:template": Route(everyone(), lambda world: ["well"]),
    "cases:result": Route(owner_alone(), well()),
    "cases:edit": Route(owner_alone(), well()),
    "cases:change": Route(
        owner_alone(302), lambda world: [world.case("sewer", "hillside").token, "apply-sizing"], "post"
    ),
    "cases:report": Route(owner_alone(), well()),
    "cases:export": Route(owner_alone(), well("xlsx")),
    "cases:duplicate": Route(owner_alone(302), well(), "post"),
    "cases:delete": Route(owner_alone(302), well(), "post"),
    "cases:share": Route(owner_alone(302), well(), "post", data={"action": "create"}),
    "cases:view": Route(everyone(), view_link, reveals=ROLES, shows=True),
    "cases:view_report": Route(everyone(), view_link, reveals=ROLES, shows=True),
}
