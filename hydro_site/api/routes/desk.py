"""The office's desk: assignment, its own numbers and notes, reopening, letters and accepting many."""

from datetime import datetime
from typing import Annotated, Literal

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext
from django.utils.translation import gettext_noop as _
from ninja import Path, Router, Schema
from pydantic import Field

from hydro_site.api import records, schemas
from hydro_site.api.refusals import Refusal
from hydro_site.api.routes.common import PDF, Protocol, answers
from hydro_site.api.tokens import Bearer
from hydro_site.cases.registry import Json
from hydro_site.cases.views import download
from hydro_site.intake.fields import TextField
from hydro_site.register import access, batches, casework, letters, workflow
from hydro_site.register.accounts.models import User, normal_email
from hydro_site.register.mail import site_url
from hydro_site.register.models import Submission
from hydro_site.register.seals.sealing import CannotSeal

__all__ = ["router"]

router = Router(auth=Bearer(), tags=[_("The register")])
_LINE = TextField("", max_length=254)
_TEXT = TextField("", max_length=workflow.MAX_NOTE_LENGTH, lines=4)
_A_CASE = answers({200: schemas.Case}, 401, 403, 404, 409)


class Colleague(Schema):
    name: str = Field(description=_("The name."))
    email: str = Field(description=_("The e-mail address."))


class Assignment(schemas.Body):
    assignee: str | None = Field(max_length=254, description=_("A colleague's e-mail address, or null for nobody."))


class AuthorityNumber(schemas.Body):
    authority_protocol: str = Field(
        max_length=casework.MAX_NUMBER_LENGTH, description=_("The number in the authority's own protocol system.")
    )


class NewRemark(schemas.Body):
    text: str = Field(max_length=workflow.MAX_NOTE_LENGTH, description=_("A note that the submitter never sees."))


class Remark(Schema):
    at: datetime = Field(description=_("When the step was taken."))
    kind: Literal["note", "assigned", "numbered"] = Field(description=_("What was recorded."))
    author_name: str = Field(description=_("Who took the step."))
    text: str = Field(description=_("The note, the new officer's name or the authority's number."))


class Reopening(schemas.Body):
    reason: str = Field(max_length=workflow.MAX_NOTE_LENGTH, description=_("Why. It is mailed and logged."))
    seen: Literal["accepted", "returned", "rejected"] | None = Field(
        None, description=_("The state that was read. Another one stops the step.")
    )


class ListedCase(schemas.Body):
    protocol: str = Field(pattern=r"^[A-Za-z0-9_-]{1,30}$", description=_("The protocol number."))
    revision: int = Field(description=_("The revision that was read. A newer one stops the step."))


class Batch(schemas.Body):
    cases: list[ListedCase] = Field(min_length=1, max_length=batches.MAX_AT_ONCE, description=_("The cases to accept."))
    confirm: bool = Field(False, description=_("Without it, the cases are only judged."))


class BatchItem(Schema):
    protocol: str = Field(description=_("The protocol number."))
    outcome: Literal["acceptable", "accepted", "left_out"] = Field(description=_("What became of it."))
    reasons: dict[str, str] = Field(description=_("Why it is left out: words by code."))


def _at_the_desk(request: HttpRequest, protocol: str) -> tuple[Submission, User]:
    submission = access.submission_for(user := access.signed_in(request), protocol)
    if not access.may_review(user, submission):
        raise PermissionDenied
    return submission, user


@router.get("/desk/staff", response=answers({200: list[Colleague]}, 401, 403), summary=_("List your office's staff"))
def list_staff(request: HttpRequest) -> list[User]:
    return list(access.desk_of(request).staff.order_by("name"))


@router.post(
    "/desk/accept",
    response=answers({200: list[BatchItem]}, 401, 403),
    summary=_("Accept the cases that raise no doubt"),
)
def accept_cases(request: HttpRequest, body: Batch) -> list[Json]:
    access.desk_of(request)
    user, listed = access.signed_in(request), {one.protocol: one.revision for one in body.cases}
    if len(listed) < len(body.cases):
        raise Refusal(422, gettext("A case is listed twice."), "cases")
    verdicts = batches.accept(user, listed, site_url(request)) if body.confirm else batches.judge(user, listed)
    clear = "accepted" if body.confirm else "acceptable"
    return [
        {"protocol": one.protocol, "outcome": "left_out" if one.reasons else clear, "reasons": one.reasons}
        for one in verdicts
    ]


@router.put("/cases/{protocol}/assignee", response=_A_CASE, summary=_("Assign a case to an officer"))
def assign_case(request: HttpRequest, protocol: Protocol, body: Assignment) -> Json:
    submission, user = _at_the_desk(request, protocol)
    officer = submission.office.staff.filter(email=normal_email(_LINE.clean(body.assignee) or "")).first()
    if body.assignee is not None and not officer:
        raise Refusal(422, gettext("Choose somebody who works at this office."), "assignee")
    return records.case(casework.assign(submission, user, officer), user, site_url(request))


@router.put("/cases/{protocol}/authority-protocol", response=_A_CASE, summary=_("Record the authority's own number"))
def number_case(request: HttpRequest, protocol: Protocol, body: AuthorityNumber) -> Json:
    submission, user = _at_the_desk(request, protocol)
    numbered = casework.set_number(submission, user, _LINE.clean(body.authority_protocol) or "")
    return records.case(numbered, user, site_url(request))


@router.get(
    "/cases/{protocol}/notes",
    response=answers({200: list[Remark]}, 401, 403, 404),
    summary=_("Read the internal notes"),
)
def case_notes(request: HttpRequest, protocol: Protocol) -> object:
    return casework.remarks(*_at_the_desk(request, protocol))


@router.post(
    "/cases/{protocol}/notes", response=answers({200: list[Remark]}, 401, 403, 404), summary=_("Add an internal note")
)
def add_case_note(request: HttpRequest, protocol: Protocol, body: NewRemark) -> object:
    submission, user = _at_the_desk(request, protocol)
    casework.add_note(submission, user, _TEXT.clean(body.text) or "")
    return casework.remarks(submission, user)


@router.post("/cases/{protocol}/reopen", response=_A_CASE, summary=_("Reopen a decision, as an administrator"))
def reopen_case(request: HttpRequest, protocol: Protocol, body: Reopening) -> Json:
    (submission, user), site = _at_the_desk(request, protocol), site_url(request)
    reopened = workflow.reopen(submission, user, _TEXT.clean(body.reason) or "", seen=body.seen or "", site_url=site)
    return records.case(reopened, user, site)


@router.get(
    "/cases/{protocol}/letters/{line}",
    response=answers({200: None}, 401, 404, 410),
    summary=_("Fetch the letter of a decision"),
    openapi_extra=PDF,
)
def case_letter(
    request: HttpRequest, protocol: Protocol, line: Annotated[int, Path(description=_("The line of the log, from 1."))]
) -> HttpResponse:
    try:
        name, content = letters.letter(access.submission_for(access.signed_in(request), protocol), line)
    except CannotSeal as refusal:
        raise Refusal(503, refusal) from None
    return download(content, name, "application/pdf")
