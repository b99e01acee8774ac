"""Linking a station to a network, and their joint report."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from hydro_site.cases import access, casefile
from hydro_site.cases.calculation import Calculation
from hydro_site.cases.report import file_name, report_html
from hydro_site.cases.views import download
from hydro_site.cases.views.saved import current_case
from hydro_site.reports.pdf import html_to_pdf
from sewer.station import links
from sewer.station.models import Link


def joint_pdf(network: Calculation, station: Calculation, outfall: str) -> bytes:
    """The network's report with the station's sections in it. It carries both cases."""
    extra = {
        "body": "station/joint_report.html",
        "report_title": _("Foul sewer network and lift station"),
        "station": station,
        "station_outfall": outfall,
    }
    cases = {casefile.ATTACHMENT: network, casefile.attachment_of(links.KIND): station}
    return html_to_pdf(report_html(network, extra=extra), {name: casefile.write(case) for name, case in cases.items()})


@never_cache
@require_safe
def joint_report(request: HttpRequest, token: str) -> HttpResponse:
    station = current_case(request, token)
    link = links.link_of(station)
    if link is None or not links.may_cross(request, link, link.network):
        raise Http404
    flows = links.source(request, link.network, link.outfall).flows
    if not flows or station.input | flows != station.input:
        messages.error(request, _("There is no joint report while the station's inflow differs from the network's."))
        return redirect(station)
    network = link.network.calculation()
    name = file_name(network, f"-{file_name(station.calculation(), '.pdf')}")
    return download(joint_pdf(network, station.calculation(), link.outfall), name, "application/pdf")


@require_POST
def link(request: HttpRequest, token: str) -> HttpResponse:
    """Feed one of the visitor's own stations from an outfall of this network."""
    network = access.case_for(request, token)
    if network.kind != links.NETWORK_KIND:
        raise Http404
    found = links.source(request, network, request.POST.get("outfall", ""))
    station = access.find_case(request, request.POST.get("station", ""))
    if station is None or station.kind != links.KIND or not found.flows:
        messages.error(request, _("That station or outfall is no longer available. Choose again."))
        return redirect(network)
    links.connect(request, station, found)
    return redirect(station)


@require_POST
def unlink(request: HttpRequest, token: str) -> HttpResponse:
    station = access.case_for(request, token)
    if Link.objects.filter(station=station).delete()[0]:
        messages.success(request, _("The station now stands alone, and keeps its last inflow."))
    return redirect(station)
