"""A well's result and its report."""

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.views.decorators.http import require_safe

from hydro_site.cases.views import saved
from hydro_site.cases.views.domains import refuse_other_kinds
from wells.calculators import WELL

__all__ = ["report", "result"]


@require_safe
def result(request: HttpRequest, token: str) -> HttpResponse:
    refuse_other_kinds(token, WELL)
    return saved.result(request, token)


@require_safe
def report(request: HttpRequest, token: str) -> HttpResponseBase:
    refuse_other_kinds(token, WELL)
    return saved.report(request, token)
