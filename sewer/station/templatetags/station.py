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
from sewer.station import links
from sewer.station.models import Link

MAX_LISTED = 500

register = template.Library()


@register.simple_tag
def network_stations(request: HttpRequest, network: Case) -> dict[str, Any]:
    """The largest outfalls of a network, the stations that it feeds, and the visitor's others, which it could."""
    wet = [row for row in network.result["outfalls"] if links.flows_of(row)]
    tied = Link.objects.filter(network=network).select_related("station").order_by("pk")
    free = access.own_cases(request).filter(kind=links.KIND, inflow_link=None)
    return {
        "outfalls": sorted(wet, key=lambda row: -row["flow_ls"])[:MAX_LISTED],
        "links": [link for link in tied if links.may_cross(request, link, link.station)],
        "free": list(free[:MAX_LISTED]),
    }


@register.simple_tag
def station_link(request: HttpRequest, station: Case) -> dict[str, Any] | None:
    if not (link := links.link_of(station)):
        return None
    return {
        "source": links.source(request, link.network, link.outfall),
        "may_cross": links.may_cross(request, link, link.network),
    }


@register.simple_tag
def lock_inflow(request: HttpRequest, form: CalculatorForm, station: Case | None) -> links.Source | None:
    """The outfall that feeds this form's station, if any. The fields that it sets are made read-only."""
    link = links.link_of(station) if station else None
    found = links.source(request, link.network, link.outfall) if link else links.requested_source(request)
    for name in found.flows if found else ():
        form.fields[name].widget.attrs["readonly"] = True
    return found if found and found.flows else None


@register.simple_tag(takes_context=True)
def station_part(context: Context, name: str) -> SafeString:
    """Within the network's report, a template rendered from the station's case and numbered with the rest."""
    shared = {"document": context["document"], "outfall": context["station_outfall"]}
    shared["is_off_season"] = "off_season_percent" in context["input"]
    return render_to_string(name, template_context(context["station"]) | shared)
