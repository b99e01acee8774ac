"""The result and the report of a pump system or of a site."""

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.views.decorators.http import require_safe

from hydro_site.cases.views import saved
from hydro_site.cases.views.domains import refuse_other_kinds
from pumps.calculators import PUMP, SITE

__all__ = ["report", "result"]


@require_safe
def result(request: HttpRequest, token: str) -> HttpResponse:
    refuse_other_kinds(token, PUMP, SITE)
    return saved.result(request, token)


@require_safe
def report(request: HttpRequest, token: str) -> HttpResponseBase:
    refuse_other_kinds(token, PUMP, SITE)
    return saved.report(request, token)
