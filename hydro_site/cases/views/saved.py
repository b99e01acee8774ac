"""A saved case: its result, report and exports, and copying or deleting it."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.timezone import now
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from hydro_site.cases import access, exchange, filing, store
from hydro_site.cases.calculation import Calculation, Invalid, calculate
from hydro_site.cases.models import Case
from hydro_site.cases.report import file_name, template_context
from hydro_site.cases.tasks import has_long_export, has_long_report
from hydro_site.cases.views import download, not_the_maker, report_download
from hydro_site.cases.views.background import long_file


def current_case(request: HttpRequest, token: str) -> Case:
    """The case, calculated again first if it follows another one that has changed. For a reader, it is not saved."""
    case = access.case_to_read(request, token)
    calculator = case.calculator
    if calculator.follow and (data := calculator.follow(request, case)):
        try:
            calculation = calculate(calculator, data)
            if access.may_edit(request, case):
                store.update(case, calculation, case.version)
            else:
                _show_unsaved(case, calculation)
            messages.info(request, _("The linked case has changed, so this one was calculated again."))
        except Invalid as invalid:
            reason = invalid.form.error_rows()[0]["message"]
            messages.warning(request, _("The linked case has changed, but this one cannot follow it.") + f" {reason}")
        except store.EditedMeanwhile:
            return access.case_to_read(request, token)
    if calculator.with_link_checks:
        store.check_link(case, save=access.may_edit(request, case))
    return case


def _show_unsaved(case: Case, calculation: Calculation) -> None:
    case.input, case.result, case.checks = calculation.input, calculation.result, calculation.stored_checks()
    case.method_version, case.status, case.calculated_at = calculation.method_version, calculation.status, now()


@never_cache
@require_safe
def result(request: HttpRequest, token: str) -> HttpResponse:
    case = current_case(request, token)
    calculation = case.calculation()
    context = {
        **template_context(calculation),
        "case": case,
        "can_edit": access.may_edit(request, case),
        "can_add": access.may_add_to(request.user.pk, case.project_id),
        "is_maker": access.is_maker(request, case),
        "body": f"{case.calculator.templates}result.html",
        "exporters": exchange.offered(calculation),
    }
    return render(request, "cases/result.html", context)


@never_cache
@require_safe
def report(request: HttpRequest, token: str) -> HttpResponseBase:
    case = current_case(request, token)
    if has_long_report(calculation := case.calculation()):
        return long_file(request, case, "pdf")
    return report_download(calculation, case.pk)


@never_cache
@require_safe
def export(request: HttpRequest, token: str, name: str) -> HttpResponseBase:
    case = current_case(request, token)
    if not (exporter := exchange.exporters(case.calculator).get(name)):
        raise Http404
    if has_long_export(calculation := case.calculation(), name) or (exporter.is_long and exporter.is_long(calculation)):
        return long_file(request, case, name)
    try:
        return download(exporter.write(calculation), file_name(calculation, exporter.suffix), exporter.media_type)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return redirect(case)


@require_POST
def duplicate(request: HttpRequest, token: str) -> HttpResponse:
    case = access.case_for(request, token)
    copy = store.create(case.content(), owner_id=request.user.pk, browser=access.browser_key(request))
    filing.file_new(copy, case.project_id)
    if case.name:
        Case.objects.filter(pk=copy.pk).update(name=_("%(name)s (copy)") % {"name": case.name[:140]})
    messages.success(request, _("This is a copy. Changing it leaves the original as it is."))
    return redirect("cases:edit", copy.token)


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def delete(request: HttpRequest, token: str) -> HttpResponse:
    case = access.case_for(request, token)
    if not access.is_maker(request, case):
        return not_the_maker(request)
    if request.method != "POST":
        return render(request, "cases/delete.html", {"case": case})
    case.delete()
    messages.success(request, _("The case was deleted."))
    return redirect("cases:home")
