"""Template tags for the pages and the report that join a station to a network."""

from typing import Any

from django import template
from django.http import HttpRequest
from django.template import Context
from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from hydro_site.cases import access
from hydro_site.cases.forms import CalculatorForm
from hydro_site.cases.models import Case
from hydro_site.cases.report import template_context
from hydro_site.reports.sections import take_passages
from sewer.links import MAX_LISTED
from sewer.services.lifts import arriving_ls
from sewer.station import links, pumped
from sewer.station.models import Link

register = template.Library()


@register.simple_tag
def network_stations(request: HttpRequest, network: Case) -> dict[str, Any]:
    """A network's largest outfalls and free pumped reaches, the stations that it feeds, and the visitor's others."""
    wet = [row for row in network.result["outfalls"] if links.flows_of(row)]
    tied = Link.objects.filter(network=network).select_related("station").order_by("pk")
    free = access.own_cases(request).filter(kind=links.KIND, inflow_link=None)
    shown = [link for link in tied if links.may_cross(request, link, link.station)]
    taken = {link.outfall for link in shown if link.is_reach}
    reaches = {row["id"]: row for row in pumped.pumped_reaches(network.result)}
    agreements = [
        pumped.agreement(reaches[link.outfall], link.station.result)
        if link.is_reach and link.outfall in reaches
        else None
        for link in shown
    ]
    return {
        "reaches": [{"id": name, "flow_ls": arriving_ls(row)} for name, row in reaches.items() if name not in taken][
            :MAX_LISTED
        ],
        "outfalls": sorted(wet, key=lambda row: -row["flow_ls"])[:MAX_LISTED],
        "links": list(zip(shown, agreements, strict=True)),
        "changeable": [link.pk for link in shown if access.may_edit(request, link.station)],
        "free": list(free[:MAX_LISTED]),
    }


@register.simple_tag
def station_link(request: HttpRequest, station: Case) -> dict[str, Any] | None:
    if not (link := links.link_of(station)):
        return None
    found = links.linked_source(request, link)
    return {
        "source": found,
        "agreement": found.agreement(station),
        "may_cross": links.may_cross(request, link, link.network),
        "may_pass_on": links.may_pass_on(request, link),
    }


@register.simple_tag
def lock_inflow(request: HttpRequest, form: CalculatorForm, station: Case | None) -> links.Source | None:
    """The outfall or reach that feeds this form's station, if any. The fields that it sets are made read-only."""
    link = links.link_of(station) if station else None
    found = links.linked_source(request, link) if link else links.requested_source(request)
    for name in found.flows if found else ():
        form.fields[name].widget.attrs["readonly"] = True
    return found if found and found.flows else None


@register.simple_tag(takes_context=True)
def station_part(context: Context, name: str) -> SafeString:
    """Within the network's report, a template rendered from the station's case and numbered with the rest."""
    shared = {"document": context["document"], "outfall": context["station_outfall"]}
    shared |= {"reach": context.get("station_reach"), "agreement": context.get("station_agreement")}
    shared["report_part"] = "station:"
    take_passages(context["document"], context["station"].input, shared["report_part"])
    shared["for_word"] = context.get("for_word")
    shared["is_off_season"] = "off_season_percent" in context["input"]
    outfalls = context["result"]["outfalls"]
    source: dict[str, Any] = shared["reach"] or next((row for row in outfalls if row["id"] == shared["outfall"]), {})
    shared |= {"takes_rain": bool(source.get("storm_flow_ls")), "has_only_rain": pumped.has_only_rain(source)}
    return render_to_string(name, template_context(context["station"]) | shared)
