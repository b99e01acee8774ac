"""What the files in `expected/` are written with. Each has `ROUTES`, a `Route` for each URL name of its app."""

from collections.abc import Callable
from dataclasses import dataclass, field

from django.core.files.base import ContentFile

from hydro_site.cases.registry import calculators
from hydro_site.register.accounts.models import Role
from tests.register.support import new_case, new_office, new_user, send

ROLES = ("visitor", "owner", "stranger", "officer", "administrator", "other_officer", "other_administrator")
SIGN_IN = "sent to sign in"
# In the owner's cases. It may reach only those whom a route's `reveals` names.
SECRET = "Riservatissimo"


def answers(others, **roles):
    """The status that each role gets: `others`, but for those named."""
    return dict.fromkeys(ROLES, others) | roles


def everyone(status=200):
    return answers(status)


def signed_in(status=200):
    return answers(status, visitor=SIGN_IN)


def owner_alone(status=200, visitor=404):
    return answers(404, owner=status, visitor=visitor)


@dataclass(frozen=True)
class Route:
    """`args` makes the URL's arguments from a `World`. A role that is refused must be refused by any method.

    Only the roles in `reveals` may see the secret. Where the route `shows` it, each of them must.
    """

    expected: dict
    args: Callable = lambda world: []
    method: str = "get"
    query: str = ""
    data: dict = field(default_factory=dict)
    headers: Callable = lambda user: {}
    is_json: bool = False
    reveals: tuple = ("owner",)
    shows: bool = False


class World:
    """Two offices with their staff, and an owner who has submitted a well to the first."""

    def __init__(self):
        self.office, other = new_office("FVG"), new_office("VEN")
        self.users = {
            "visitor": None,
            "owner": new_user("owner", name=f"{SECRET} Prova"),
            "stranger": new_user("stranger"),
            "officer": new_user("officer", self.office),
            "administrator": new_user("administrator", self.office, Role.ADMINISTRATOR),
            "other_officer": new_user("other_officer", other),
            "other_administrator": new_user("other_administrator", other, Role.ADMINISTRATOR),
        }
        self.owner = self.users["owner"]
        self.well = new_case(self.owner, subject=SECRET, municipality=SECRET, latitude=46, longitude=13)
        self.submission = send(self.well, self.office, attachments=[ContentFile(SECRET.encode(), "foto.txt")])

    def case(self, kind, example):
        """Another case of the owner's, from one of a calculator's examples."""
        data = next(one for one in calculators()[kind].examples if one.name == example).load()
        return new_case(self.owner, kind, **data | {"subject": SECRET})
