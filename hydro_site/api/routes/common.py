"""What the routes share in their description."""

from typing import Annotated, Any

from django.utils.translation import gettext_noop as _
from ninja import Header, Path

from hydro_site.api import schemas

Key = Annotated[
    str,
    Header(
        alias="Idempotency-Key",
        max_length=200,
        description=_("Any text that is new for each thing to create. Sending it again creates nothing more."),
    ),
]
Identifier = Annotated[str, Path(description=_("The identifier."))]
Protocol = Annotated[str, Path(description=_("The protocol number."))]

_BINARY = {"schema": {"type": "string", "format": "binary"}}
PDF = {"responses": {200: {"content": {"application/pdf": _BINARY}}}}
ANY_FILE: dict[str, Any] = {"responses": {200: {"content": {"*/*": {"schema": {}}}}}}


def answers(successes: dict[int, Any], *refusals: int, may_be_long: bool = False) -> dict[int, Any]:
    """Any route may meet a bad parameter, a limit or an outage."""
    long = {202: schemas.Job, 409: schemas.Errors} if may_be_long else {}
    return successes | long | dict.fromkeys((*refusals, 413, 422, 429, 503), schemas.Errors)
