from tests.access.support import SIGN_IN, Route, answers


def at_desk(status):
    return Route(answers(status, visitor=SIGN_IN, owner=403, stranger=403), reveals=("officer", "administrator"))


ROUTES = {"progress:map": at_desk(200), "progress:towns": at_desk(200), "progress:view": at_desk(422)}
