"""A basin's result and report, and its link to a network."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from hydro_site.cases import access
from hydro_site.cases.views import saved
from hydro_site.cases.views.domains import refuse_other_kinds
from sewer.detention import links
from sewer.detention.calculators import DETENTION

__all__ = ["report", "result", "unlink"]


@require_safe
def result(request: HttpRequest, token: str) -> HttpResponse:
    refuse_other_kinds(token, DETENTION)
    return saved.result(request, token)


@require_safe
def report(request: HttpRequest, token: str) -> HttpResponseBase:
    refuse_other_kinds(token, DETENTION)
    return saved.report(request, token)


@require_POST
def unlink(request: HttpRequest, token: str) -> HttpResponse:
    basin = access.case_for(request, token)
    if basin.kind == links.KIND and links.FEED.detach(basin):
        messages.success(request, _("The basin now stands alone, and keeps its last area and rain."))
    return redirect(basin)
