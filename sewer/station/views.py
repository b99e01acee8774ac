"""A station's result and report, its link to a network, and their joint report."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from hydro_site.cases import access, store
from hydro_site.cases.calculation import Invalid, calculate
from hydro_site.cases.models import Case
from hydro_site.cases.tasks import has_long_report
from hydro_site.cases.views import download, saved
from hydro_site.cases.views.domains import refuse_other_kinds
from hydro_site.cases.views.saved import current_case
from hydro_site.jobs import services as jobs
from hydro_site.jobs.views import file_response
from sewer.station import links, pumped, tasks
from sewer.station.calculators import STATION


@require_safe
def result(request: HttpRequest, token: str) -> HttpResponse:
    refuse_other_kinds(token, STATION)
    return saved.result(request, token)


@require_safe
def report(request: HttpRequest, token: str) -> HttpResponseBase:
    refuse_other_kinds(token, STATION)
    return saved.report(request, token)


@never_cache
@require_safe
def joint_report(request: HttpRequest, token: str) -> HttpResponseBase:
    station = current_case(request, token)
    link = links.link_of(station)
    if link is None or not links.may_cross(request, link, link.network):
        raise Http404
    found = links.linked_source(request, link)
    if not found.flows or found.applied_to(station.input) != station.input:
        messages.error(request, _("There is no joint report while the station's inflow differs from the network's."))
        return redirect(station)
    if (agreement := found.agreement(station)) and agreement.overloads:
        messages.error(request, _("There is no joint report while the pumps deliver more than the network passes on."))
        return redirect(station)
    for_word = request.GET.get("format") == "docx"
    if has_long_report(network := found.network.calculation()):
        return _in_background(request, found, station, for_word)
    file = tasks.joint_file(network, station.calculation(), found.outfall, is_reach=found.is_reach, for_word=for_word)
    return download(b"".join(file.chunks), file.name, file.media_type)


def _in_background(request: HttpRequest, found: links.Source, station: Case, for_word: bool) -> HttpResponseBase:
    cases = {"network": found.network, "station": station}
    versions = {name: {"pk": case.pk, "version": case.version} for name, case in cases.items()}
    job = jobs.start(
        request,
        tasks.JOINT_REPORT,
        {**versions, "outfall": found.outfall, "is_reach": found.is_reach, "for_word": for_word},
        title=tasks.joint_title(found.network.calculation()),
        back=station.get_absolute_url(),
        case=found.network,
        reuse=True,
    )
    if "text/html" not in request.headers.get("Accept", ""):
        job = jobs.wait(job)
    return file_response(job) if job.file else redirect(job)


@require_POST
def link(request: HttpRequest, token: str) -> HttpResponse:
    """Feed one of the visitor's own stations from an outfall or a pumped reach of this network."""
    network = access.case_for(request, token)
    if network.kind != links.NETWORK_KIND:
        raise Http404
    found = links.named_source(request, network, request.POST)
    station = access.find_case(request, request.POST.get("station", ""))
    if station is None or station.kind != links.KIND or not found.flows:
        messages.error(request, _("That station or outfall is no longer available. Choose again."))
        return redirect(network)
    links.connect(request, station, found)
    return redirect(station)


@require_POST
def pass_on(request: HttpRequest, token: str) -> HttpResponse:
    """Give the network's pumped reach the flow of this station's pumps, and check the network again."""
    station = current_case(request, token)
    link = links.link_of(station)
    if link is None or not links.may_pass_on(request, link):
        raise Http404
    found = links.linked_source(request, link)
    network, agreement = found.network, found.agreement(station)
    if found.reach is None or agreement is None:
        return redirect(station)
    try:
        data = pumped.with_pumps(network.calculation(), found.reach, agreement)
        store.update(network, calculate(network.calculator, data), network.version)
    except Invalid as invalid:
        reason = invalid.form.error_rows()[0]["message"]
        messages.error(request, _("The network cannot take the station's flow.") + f" {reason}")
        return redirect(station)
    except store.EditedMeanwhile:
        messages.error(request, _("The network changed meanwhile. Try again."))
        return redirect(station)
    messages.success(request, _("The network was checked again with the flow of the station's pumps."))
    return redirect(network)


@require_POST
def unlink(request: HttpRequest, token: str) -> HttpResponse:
    station = access.case_for(request, token)
    if station.kind == links.KIND and links.FEED.detach(station):
        messages.success(request, _("The station now stands alone, and keeps its last inflow."))
    return redirect(station)
