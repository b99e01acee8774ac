from tests.access.support import SIGN_IN, Route, answers

ROUTES = {
    "seals:key": Route(answers(403, visitor=SIGN_IN, administrator=200, other_administrator=200)),
    "seals:self_issue": Route(answers(403, visitor=SIGN_IN, administrator=302, other_administrator=302), method="post"),
}
