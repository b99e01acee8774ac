"""A case's view link: its maker creates and revokes it, and whoever has it reads the result and the report."""

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from hydro_site.cases import access, store
from hydro_site.cases.calculation import NoResult
from hydro_site.cases.models import ViewLink
from hydro_site.cases.report import template_context
from hydro_site.cases.tasks import has_long_report
from hydro_site.cases.views import not_the_maker, report_download
from hydro_site.cases.views.background import long_linked_report

__all__ = ["report", "result", "share"]


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def share(request: HttpRequest, token: str) -> HttpResponse:
    case = access.case_for(request, token)
    if not access.is_maker(request, case):
        return not_the_maker(request)
    links = ViewLink.objects.filter(case=case)
    if request.method != "POST":
        link = links.first()
        address = link and (settings.SITE_URL or request.build_absolute_uri("/")[:-1]) + link.get_absolute_url()
        return render(request, "cases/share.html", {"case": case, "address": address})
    if request.POST.get("action") == "create":
        if case.is_unfinished:
            raise NoResult(case.token)
        ViewLink.objects.get_or_create(case=case)
    elif request.POST.get("action") == "revoke":
        links.delete()
        messages.success(request, _("The link was revoked, and no longer opens."))
    return redirect("cases:share", case.token)


def _link(token: str) -> ViewLink:
    link = get_object_or_404(ViewLink.objects.select_related("case"), token=token)
    store.check_link(link.case, save=False)
    return link


@never_cache
@require_safe
def result(request: HttpRequest, token: str) -> HttpResponse:
    """The templates get no `case`, whose address would let the reader change it."""
    link = _link(token)
    context = {
        **template_context(link.case.calculation()),
        "case": None,
        "view_token": link.token,
        "body": f"{link.case.calculator.templates}result.html",
    }
    return render(request, "cases/viewed.html", context)


@never_cache
@require_safe
def report(request: HttpRequest, token: str) -> HttpResponseBase:
    link = _link(token)
    if has_long_report(calculation := link.case.calculation()):
        return long_linked_report(request, link)
    return report_download(calculation, link.case_id)
