from tests.access.support import Route, everyone

ROUTES = {
    "health": Route(everyone()),
    "set_language": Route(everyone(302), method="post"),
    "municipalities": Route(everyone(), reveals=()),
    "guides:index": Route(everyone()),
    "guides:page": Route(everyone(), lambda world: ["installers"]),
    "offline:manifest": Route(everyone(), reveals=()),
    "offline:worker": Route(everyone(), reveals=()),
    "offline:waiting": Route(everyone()),
    "offline:blank_list": Route(everyone(), reveals=()),
    "offline:blank_form": Route(everyone(), lambda world: ["well"], reveals=()),
    "offline:outbox": Route(everyone(), lambda world: ["well"]),
}
