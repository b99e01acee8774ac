"""The register: the cases that an account submitted, and those that its office received."""

import mimetypes
from datetime import date, datetime, time, timedelta
from typing import Annotated

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_noop as _
from ninja import Path, Query, Router

from hydro_site.api import actions, records, running, schemas
from hydro_site.api.refusals import Refusal
from hydro_site.api.routes.common import ANY_FILE, Key, Protocol, answers
from hydro_site.api.tokens import Bearer
from hydro_site.cases.registry import Json
from hydro_site.cases.views import download
from hydro_site.intake.fields import TextField
from hydro_site.register import access, frozen, lists, search, workflow
from hydro_site.register.accounts.models import Office
from hydro_site.register.mail import site_url

router = Router(auth=Bearer(), tags=[_("The register")])
_NOTE = TextField("", max_length=workflow.MAX_NOTE_LENGTH, lines=4)


def _midnight(day: date, days_later: int = 0) -> datetime:
    """The years are kept within those that every database and time zone can hold."""
    day = min(max(day, date(1900, 1, 1)), date(9000, 1, 1)) + timedelta(days_later)
    return datetime.combine(day, time(), timezone.get_current_timezone())


def _parcel(body: schemas.Correction) -> Json:
    return {"note": _NOTE.clean(body.note) or "", "attachments": [file.model_dump() for file in body.attachments]}


@router.get("/offices", response=answers({200: list[schemas.Office]}, 401), summary=_("List the offices"))
def list_offices(request: HttpRequest) -> list[Office]:
    return list(Office.objects.all())


@router.get(
    "/cases",
    response=answers({200: schemas.CasePage}, 401, 403),
    summary=_("List the cases that you submitted or your office received"),
)
def list_cases(request: HttpRequest, filters: Query[schemas.CaseFilters]) -> Json:
    user, site = access.signed_in(request), site_url(request)
    wanted = {
        "office__code": filters.office.upper(),
        "kind": filters.kind,
        "state": filters.state,
        "municipality_key": search.municipality_key(filters.municipality),
        "authority_protocol__iexact": _NOTE.clean(filters.authority_protocol),
        "submitted_at__gte": filters.since and _midnight(filters.since),
        "submitted_at__lt": filters.until and _midnight(filters.until, 1),
    }
    if filters.inbox:
        found = lists.waiting(access.desk_of(request), user, filters.inbox)
    else:
        found = access.visible_submissions(user).order_by("-pk")
    found = found.filter(**{lookup: value for lookup, value in wanted.items() if value}).select_related("office")
    return records.page(request, found, filters, lambda submission: records.case_summary(submission, user, site))


@router.post(
    "/cases",
    response=answers({201: schemas.Case}, 401, 403, may_be_long=True),
    summary=_("Calculate, and submit to an office"),
)
def create_case(request: HttpRequest, body: schemas.NewCase, key: Key = "") -> HttpResponseBase:
    if not Office.objects.filter(code=(office := body.office.upper())).exists():
        raise Refusal(422, gettext("No office has this code. /api/v1/offices lists them."), "office")
    return running.run(request, actions.create_case, body.kind, body.input, key, office=office, **_parcel(body))


@router.get("/cases/{protocol}", response=answers({200: schemas.Case}, 401, 404), summary=_("Read a case"))
def case(request: HttpRequest, protocol: Protocol) -> Json:
    user = access.signed_in(request)
    return records.case(access.submission_for(user, protocol), user, site_url(request))


@router.get(
    "/cases/{protocol}/files/{sha256}",
    response=answers({200: None}, 401, 404, 410),
    summary=_("Fetch a file as the office received it"),
    openapi_extra=ANY_FILE,
)
def case_file(
    request: HttpRequest, protocol: Protocol, sha256: Annotated[str, Path(description=_("The file's SHA-256."))]
) -> HttpResponse:
    for revision in access.submission_for(access.signed_in(request), protocol).revisions.all():
        for entry in frozen.entries(revision.record):
            if entry["sha256"] == sha256:
                media_type = mimetypes.guess_type(entry["name"])[0] or "application/octet-stream"
                return download(frozen.read(entry), entry["name"], media_type)
    raise Http404


@router.post(
    "/cases/{protocol}/revisions",
    response=answers({201: schemas.Case}, 401, 403, 404, may_be_long=True),
    summary=_("Correct a case that was returned"),
)
def correct_case(request: HttpRequest, protocol: Protocol, body: schemas.Correction, key: Key = "") -> HttpResponseBase:
    submission = access.submission_for(access.signed_in(request), protocol)
    if submission.submitter_id != request.user.pk:
        raise PermissionDenied
    given = {"protocol": protocol, **_parcel(body)}
    return running.run(request, actions.correct_case, submission.kind, body.input, key, **given)


@router.post(
    "/cases/{protocol}/review",
    response=answers({200: schemas.Case}, 401, 403, 404, 409),
    summary=_("Take a case under review, or decide on it"),
)
def review_case(request: HttpRequest, protocol: Protocol, body: schemas.Review) -> Json:
    user, site, note = access.signed_in(request), site_url(request), _NOTE.clean(body.note) or ""
    submission = access.submission_for(user, protocol)
    reviewed = workflow.review(
        submission,
        user,
        body.state,
        note=note,
        revision=body.revision,
        seen=body.seen or "",
        take_on=body.take_on,
        site_url=site,
    )
    return records.case(reviewed, user, site)
