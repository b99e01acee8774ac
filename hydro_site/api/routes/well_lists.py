"""Importing an office's list of wells."""

import json
from dataclasses import asdict
from typing import Annotated, Any, Literal

from django.http import HttpRequest, HttpResponseBase
from django.utils.translation import gettext
from django.utils.translation import gettext_noop as _
from ninja import Router, Schema
from pydantic import Field

from hydro_site.api import running, schemas
from hydro_site.api.refusals import Refusal
from hydro_site.api.routes.common import answers
from hydro_site.api.tokens import Bearer
from hydro_site.intake.fields import InputError
from hydro_site.intake.tables import files
from hydro_site.jobs import services as jobs
from hydro_site.jobs.registry import Download, Work
from hydro_site.register import access
from hydro_site.register.importing import running as importing
from hydro_site.register.importing.tasks import officer_of

__all__ = ["TASK", "router", "run"]

TASK = "api.import_wells"
router = Router(auth=Bearer(), tags=[_("The register")])
_Text = Annotated[str, Field(max_length=200)]


class WellList(schemas.Body):
    files: list[schemas.Attachment] = Field(
        min_length=1, max_length=10, description=_("The list: one file, or the parts of a Shapefile.")
    )
    columns: dict[_Text, _Text] = Field({}, description=_("By header, the column that it is, or “-” to set it aside."))
    crs: str = Field("", max_length=60, description=_("The coordinates' system: EPSG:N, or gauss-boaga."))
    doubted: Literal["refuse", "omit", "keep"] = Field(
        "refuse", description=_("For a position that seems swapped or far off: refuse the row, omit it, or keep it.")
    )
    preview: bool = Field(False, description=_("Count and report, and write nothing."))


class WellListFinding(Schema):
    row: int = Field(description=_("The line of the file, or the number of the feature."))
    code: str = Field(description=_("The office's code for the well."))
    outcome: Literal["added", "updated", "unchanged", "refused"] = Field(description=_("What became of the row."))
    column: str = Field(description=_("The column of a table."))
    message: str = Field(description=_("What is wrong, in words."))


class WellListOutcome(Schema):
    added: int = Field(description=_("How many wells are new."))
    updated: int = Field(description=_("How many wells were changed."))
    unchanged: int = Field(description=_("How many wells were as listed."))
    refused: int = Field(description=_("How many rows were refused."))
    findings: list[WellListFinding] = Field(description=_("Why rows were refused, then remarks on the others."))
    notices: list[str] = Field(description=_("How the file was read, and the columns that were not."))


@router.post(
    "/wells/import",
    response=answers({200: WellListOutcome}, 401, 403, may_be_long=True),
    summary=_("Add and update your office's wells from a list"),
)
def import_wells(request: HttpRequest, body: WellList) -> HttpResponseBase:
    office = access.desk_of(request)
    try:
        given = {file.name: files.read_bytes(files.decoded(file.content_base64)) for file in body.files}
    except InputError as error:
        raise Refusal(422, error.message, "files") from None
    if len(given) < len(body.files):
        raise Refusal(422, gettext("Two files have the same name."), "files")
    order = importing.Order(importing.Order.packed(given), body.columns, body.crs, body.doubted, not body.preview)
    arguments, title = {"office": office.pk, "order": asdict(order)}, order.file_name
    return running.follow(
        request, jobs.start(request, TASK, arguments, title=title, listed=False, is_short=order.is_short)
    )


def run(work: Work) -> Download:
    """Its file is the body of the answer."""
    user, office = officer_of(work)
    outcome = importing.run(importing.Order(**work.arguments["order"]), office, user.name, work.progress)
    body: dict[str, Any] = {**outcome.counts, "findings": list(outcome.findings()), "notices": outcome.notices}
    if outcome.errors:
        body = {"errors": list(map(_error, outcome.errors))}
    answer: dict[str, Any] = {"status": 422 if outcome.errors else 200, "headers": {}}
    return Download("answer", "application/json", [json.dumps(body).encode()], answer)


def _error(error: InputError) -> dict[str, Any]:
    field, column = ("crs", None) if error.column == "crs" else ("files", error.column)
    return {"field": field, "row": error.row, "column": column, "message": error.message}
