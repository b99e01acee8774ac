"""The result and the report of a network or of a single pipe, and the page of one reach."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from hydro_site.cases import access
from hydro_site.cases.registry import Json
from hydro_site.cases.views import saved
from hydro_site.cases.views.domains import refuse_other_kinds
from hydro_site.findings import Check
from hydro_site.intake.fields import quoted
from sewer.calculators import PIPE, SEWER
from sewer.plan import NODE_CHECKS as NODE_CHECKS
from sewer.plan import STREET_CHECKS as STREET_CHECKS
from sewer.presentation import NetworkPresentation, drawings
from sewer.services.profiles import by_gravity


@require_safe
def result(request: HttpRequest, token: str) -> HttpResponse:
    refuse_other_kinds(token, PIPE, SEWER)
    return saved.result(request, token)


@require_safe
def report(request: HttpRequest, token: str) -> HttpResponseBase:
    refuse_other_kinds(token, PIPE, SEWER)
    return saved.report(request, token)


def _concerns(check: Check, reach: Json) -> bool:
    """Whether a finding is one of those that set this reach's status."""
    if check.subject is None:
        return check.status == "fail"
    if check.id in NODE_CHECKS:
        return check.subject in (reach["from"], reach["to"])
    return check.subject == reach["id"] and check.id not in STREET_CHECKS


@never_cache
@require_safe
def reach(request: HttpRequest, token: str) -> HttpResponse:
    """`?id=` names the reach, or else the node that it leaves."""
    case = access.case_to_read(request, token)
    if case.calculator is not SEWER:
        raise Http404
    sewer, wanted = NetworkPresentation(case.calculation()), request.GET.get("id", "").strip()
    reaches = sewer.reaches
    place = next((at for key in ("id", "from") for at, row in enumerate(reaches) if row[key] == wanted), None)
    if place is None:
        messages.warning(request, _("The network has no reach “%(name)s”.") % {"name": quoted(wanted)})
        return redirect(case)
    row, calculation = reaches[place], sewer.calculation
    findings = [check for check in calculation.checks if _concerns(check, row)]
    context = {
        "case": case,
        "sewer": sewer,
        "reach": row,
        "columns": sewer.tables.of_one_reach,
        "findings": [(check.status, calculation.message(check)) for check in findings if check.status != "pass"],
        "upstream": [other["id"] for other in reaches if other["to"] == row["from"]],
        "downstream": [other["id"] for other in reaches if other["from"] == row["to"]],
        "wetted_section": drawings.wetted_section(row) if by_gravity(row) else None,
        "long_section": drawings.long_sections(
            sewer.result, [sheet for sheet in sewer.sheets if place in sheet], sewer.flooded
        )[0],
    }
    return render(request, "sewer/reach.html", context)
