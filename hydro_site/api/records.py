"""Stored things as the API shows them. `site` is the address that links start with."""

from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from hydro_site.api.refusals import Refusal
from hydro_site.api.schemas import Paging
from hydro_site.cases.models import Case
from hydro_site.cases.registry import Json
from hydro_site.intake.fields import quoted
from hydro_site.jobs.models import Job
from hydro_site.register import workflow
from hydro_site.register.accounts.models import User
from hydro_site.register.mail import site_url
from hydro_site.register.models import Revision, Submission


def _columns(row: object, names: str) -> Json:
    return {name: getattr(row, name) for name in names.split()}


def page(request: HttpRequest, rows: QuerySet[Any], paging: Paging, show: Callable[[Any], Json]) -> Json:
    # A misspelt filter must not pass for one that everything satisfies.
    if unknown := request.GET.keys() - {"language", *type(paging).model_fields}:
        name = min(unknown)
        raise Refusal(422, _("There is no field “%(key)s”.") % {"key": quoted(name)}, quoted(name))
    count, end = rows.count(), paging.page * paging.page_size
    query = request.GET.copy()
    query["page"] = str(paging.page + 1)
    return {
        "count": count,
        "next": f"{site_url(request)}{request.path}?{query.urlencode()}" if end < count else None,
        "items": [show(row) for row in rows[end - paging.page_size : end]],
    }


def job(job: Job, site: str) -> Json:
    address = site + reverse("api-v1:job_result", args=[job.token])
    return {"id": job.token, **_columns(job, "state progress"), "failure": job.reason or None, "result_url": address}


def draft_summary(case: Case, site: str) -> Json:
    columns = _columns(case, "kind title version method_version calculated_at")
    return {"id": case.token, **columns, "check_status": case.status, "url": site + case.get_absolute_url()}


def draft(case: Case, site: str) -> Json:
    if case.is_unfinished:
        return {**draft_summary(case, site), "calculation": None, "unfinished_input": case.input}
    return {**draft_summary(case, site), "calculation": case.calculation().as_json()}


def case_summary(submission: Submission, user: User, site: str) -> Json:
    return {**_case_columns(submission, user, site), "flags": submission.flags}


def _case_columns(submission: Submission, user: User, site: str) -> Json:
    desk = {
        **_columns(submission, "is_likely_duplicate officer_name due_on"),
        "is_overdue": submission.days_overdue > 0,
    }
    return {
        **_columns(submission, "protocol kind title state digest check_status submitted_at updated_at submitter_name"),
        **_columns(submission, "municipality latitude longitude water_saved_m3_year energy_saved_mwh"),
        "office": submission.office.code,
        "revision": submission.revision_number,
        "authority_protocol": submission.authority_protocol,
        **(desk if user.office_id == submission.office_id else dict.fromkeys(desk)),
        "url": site + submission.get_absolute_url(),
        "verification_url": site + submission.public_path,
    }


def case(submission: Submission, user: User, site: str) -> Json:
    own_draft = Case.objects.filter(pk=submission.case_id or 0, owner=user).values_list("token", flat=True)
    return {
        **_case_columns(submission, user, site),
        "draft": own_draft.first(),
        "revisions": [_revision(revision, submission.protocol, site) for revision in submission.revisions.all()],
        "events": [_event(step, submission.protocol, site) for step in workflow.steps(submission)],
        "flags": submission.flags,
    }


def _event(step: workflow.Step, protocol: str, site: str) -> Json:
    return {
        **_columns(step.event, "at state actor_name note"),
        "revision": step.event.revision_number,
        "is_reopening": step.is_reopening,
        "letter_url": site + reverse("api-v1:case_letter", args=[protocol, step.line]) if step.is_decision else None,
    }


def _revision(revision: Revision, protocol: str, site: str) -> Json:
    def file(entry: Json) -> Json:
        address = site + reverse("api-v1:case_file", args=[protocol, entry["sha256"]])
        return {name: entry[name] for name in ("name", "size", "sha256")} | {"url": address}

    return {
        **_columns(revision, "number submitted_at digest"),
        "case": file(revision.record["case"]),
        "report": file(revision.record["report"]),
        "attachments": [file(entry) for entry in revision.record["attachments"]],
    }
