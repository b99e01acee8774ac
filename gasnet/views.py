"""The drawing of a large network, on a page of its own."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from gasnet.calculators import GAS
from hydro_site.cases import access
from hydro_site.cases.report import template_context


@never_cache
@require_safe
def drawing(request: HttpRequest, token: str) -> HttpResponse:
    case = access.case_for(request, token)
    if case.kind != GAS.kind:
        raise Http404
    return render(request, "gasnet/drawing.html", {**template_context(case.calculation()), "case": case})
