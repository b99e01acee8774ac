"""Submitting a case whose report takes too long to write within a request."""

import base64
from collections.abc import Sequence
from typing import Any

from django.core.files import File
from django.core.files.base import ContentFile
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from hydro_site.cases.models import Case
from hydro_site.cases.registry import Json
from hydro_site.jobs import services as jobs
from hydro_site.jobs.models import Job
from hydro_site.jobs.registry import Failed, Result, Work
from hydro_site.register import attachments, submitting
from hydro_site.register.accounts.models import Office
from hydro_site.register.workflow import Refusal

TASK = "register.submit"


def start(request: HttpRequest, case: Case, office: Office, files: Sequence["File[Any]"], options: Json) -> Job:
    """`options` are those of `submit`. The job's page leads to the case's page for submitting. Raises `Refusal`."""
    checked = attachments.new_among(files, [])
    encoded = [(file.name, base64.b64encode(b"".join(file.chunks())).decode()) for file in checked]
    arguments = {"case": case.pk, "version": case.version, "office": office.pk, "files": encoded, "options": options}
    then = reverse("register:submit", args=[case.token])
    return jobs.start(request, TASK, arguments, title=_("Submitting: %(case)s") % {"case": case}, then=then, case=case)


def ended(request: HttpRequest, case: Case) -> Job | None:
    """The job that the address names, if it was submitting this case."""
    job = jobs.find(request, request.GET["job"]) if "job" in request.GET else None
    if job and job.is_finished and job.task == TASK and job.case_id == case.pk:
        jobs.collect(job)
        return job
    return None


def submit(work: Work) -> Result:
    """It bears repeating, because the key is the same each time."""
    given = work.arguments
    case = Case.objects.filter(pk=given["case"], version=given["version"]).first()
    if not case or not case.owner:
        raise Failed(_("The case has changed since you opened this page. Look it over, then send it again."))
    files = [ContentFile(base64.b64decode(content), name) for name, content in given["files"]]
    try:
        submitting.submit(
            case, Office.objects.get(pk=given["office"]), case.owner, attachments=files, **given["options"]
        )
    except Refusal as refusal:
        raise Failed(refusal.message) from None
    return dict
