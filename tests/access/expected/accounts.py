from hydro_site.register.accounts import staff
from tests.access.support import SIGN_IN, Route, answers, everyone, signed_in


def invite(world):
    link = staff.invite(world.office, "new@example.org", "officer", "")
    return link.split("/")[-2], world.office.invitations.get().pk


def for_this_administrator(status):
    return answers(403, visitor=SIGN_IN, administrator=status, other_administrator=404)


ROUTES = {
    "accounts:sign_in": Route(everyone()),
    "accounts:sign_up": Route(everyone()),
    "accounts:sign_out": Route(everyone(302), method="post"),
    "accounts:reset": Route(everyone()),
    "accounts:new_password": Route(everyone(), lambda world: ["MQ", "not-a-token"], reveals=()),
    "accounts:account": Route(signed_in()),
    "accounts:password": Route(signed_in()),
    "accounts:email": Route(signed_in()),
    "accounts:resend": Route(answers(302, visitor=SIGN_IN), method="post"),
    "accounts:confirm": Route(everyone(404), lambda world: ["1.not.valid"]),
    "accounts:export": Route(signed_in()),
    "accounts:close": Route(signed_in()),
    "accounts:invitation": Route(everyone(), lambda world: invite(world)[:1]),
    "accounts:staff": Route(answers(403, visitor=SIGN_IN, administrator=200, other_administrator=200)),
    "accounts:office": Route(answers(403, visitor=SIGN_IN, administrator=200, other_administrator=200)),
    "accounts:remove": Route(for_this_administrator(302), lambda world: [world.users["officer"].pk], "post"),
    "accounts:withdraw": Route(for_this_administrator(302), lambda world: invite(world)[1:], "post"),
}
