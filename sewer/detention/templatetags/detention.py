"""Template tags for the pages that join a basin to a network."""

from typing import Any

from django import template
from django.http import HttpRequest

from hydro_site.cases.forms import CalculatorForm
from hydro_site.cases.models import Case
from sewer.detention import links
from sewer.detention.models import Link
from sewer.links import MAX_LISTED, may_cross

__all__ = ["basin_link", "lock_area", "network_basins"]

register = template.Library()


@register.simple_tag
def network_basins(request: HttpRequest, network: Case) -> dict[str, Any]:
    """The outfalls that drain the most, and the basins that the network feeds."""
    drained = [row for row in network.result["outfalls"] if links.area_of(row)]
    tied = Link.objects.filter(network=network).select_related("basin").order_by("pk")
    return {
        "outfalls": sorted(drained, key=lambda row: -row["effective_area_ha"])[:MAX_LISTED],
        "links": [link for link in tied if may_cross(request, link, link.basin)],
    }


@register.simple_tag
def basin_link(request: HttpRequest, basin: Case) -> dict[str, Any] | None:
    if not (link := links.link_of(basin)):
        return None
    found = links.linked_source(request, link)
    return {
        "source": found,
        "is_behind": found.applied_to(basin.input) != basin.input,
        "may_cross": may_cross(request, link, link.network),
    }


@register.simple_tag
def lock_area(request: HttpRequest, form: CalculatorForm, basin: Case | None) -> links.Source | None:
    """The outfall that feeds this form's basin, if any. The fields that it sets are made read-only."""
    link = links.link_of(basin) if basin else None
    found = links.linked_source(request, link) if link else links.requested_source(request)
    if not (found and found.fields):
        return None
    for name in found.fields:
        form.fields[name].widget.attrs["readonly"] = True
    if found.takes_rain and not form.holds_anything(["rain_maxima"]):
        form.helper.layout.fields = [card for card in form.helper.layout.fields if card.fields != ["rain_maxima"]]
    return found
