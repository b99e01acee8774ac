"""A frozen revision: its result, its files and its receipt."""

import logging
from functools import wraps
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from hydro_site.cases.report import template_context
from hydro_site.cases.views import download
from hydro_site.errors import error_page
from hydro_site.register import access, frozen, stamps
from hydro_site.register.changes import revision_changes
from hydro_site.register.models import Revision
from hydro_site.register.seals.sealing import CannotSeal
from hydro_site.register.views import View, private

_MEDIA_TYPES = {"report": "application/pdf", "case": "application/json"}
logger = logging.getLogger(__name__)


def unless_damaged(view: View) -> View:
    """A file that no longer matches its digest is never passed off as what the office received, nor one that
    cannot be sealed as what it issued.
    """

    @wraps(view)
    def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        try:
            return view(request, *args, **kwargs)
        except frozen.Damaged as damage:
            logger.error("Missing or altered: %s. Run `portata verify`.", damage)
            advice = _("A file of this submission is missing or was altered. The office must restore it from a backup.")
            return error_page(request, 503, _("The stored file is damaged"), advice)
        except CannotSeal as refusal:
            return error_page(request, 503, _("The document cannot be sealed"), str(refusal))

    return guarded


def _revision(request: HttpRequest, protocol: str, number: int) -> Revision:
    return get_object_or_404(access.submission_for(access.signed_in(request), protocol).revisions, number=number)


@private()
@unless_damaged
def detail(request: HttpRequest, protocol: str, number: int) -> HttpResponse:
    revision = _revision(request, protocol, number)
    calculation = frozen.calculation_of(revision)
    context = {
        **template_context(calculation),
        "case": None,
        "submission": revision.submission,
        "revision": revision,
        "changes": revision_changes(revision, calculation),
        "body": f"{calculation.calculator.templates}result.html",
    }
    return render(request, "register/revision.html", context)


@private()
@unless_damaged
def file(request: HttpRequest, protocol: str, number: int, role: str) -> HttpResponse:
    entry = _revision(request, protocol, number).record[role]
    return download(frozen.read(entry), entry["name"], _MEDIA_TYPES[role])


@private()
@unless_damaged
def attachment(request: HttpRequest, protocol: str, number: int, position: int) -> HttpResponse:
    attached = _revision(request, protocol, number).record["attachments"]
    if not 1 <= position <= len(attached):
        raise Http404
    return download(frozen.read(attached[position - 1]), attached[position - 1]["name"], "application/octet-stream")


@private()
@unless_damaged
def manifest(request: HttpRequest, protocol: str, number: int) -> HttpResponse:
    revision = _revision(request, protocol, number)
    return download(
        revision.manifest.encode(), f"{protocol}-r{revision.record['revision']}-manifest.json", "application/json"
    )


@private()
@unless_damaged
def receipt(request: HttpRequest, protocol: str, number: int) -> HttpResponse:
    content = stamps.receipt_pdf(_revision(request, protocol, number))
    return download(content, f"{protocol}-r{number}-{_('receipt')}.pdf", "application/pdf")
