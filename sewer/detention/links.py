"""A basin that takes its area, and usually its rain, from an outfall of a sewer case. `sewer.links` has the rights."""

import math
from dataclasses import dataclass

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest
from django.utils.translation import gettext as _

from hydro_site.cases import access, store
from hydro_site.cases.calculation import Calculation
from hydro_site.cases.models import Case
from hydro_site.cases.registry import Json
from hydro_site.findings import Check
from sewer.detention.forms import LEAST_AREA_HA
from sewer.detention.models import Link
from sewer.link_checks import Feed, link_state
from sewer.links import file_with, heading_of, requested_network
from sewer.services.rain import RainCurve

__all__ = [
    "FEED",
    "KIND",
    "Source",
    "area_of",
    "follow",
    "linked_source",
    "networks_of",
    "prefill",
    "requested_source",
    "saved",
]

KIND = "detention"
_RAIN_ROUNDING = 1e-3


@dataclass(frozen=True)
class Source:
    """An outfall, and the basin's fields that it sets, if it is still there and in reach. None blanks a field."""

    network: Case
    outfall: str
    fields: Json
    takes_rain: bool
    is_past_overflow: bool = False

    def applied_to(self, data: Json) -> Json:
        return {name: value for name, value in (data | self.fields).items() if value is not None}


def _up(value: float, digits: int) -> float:
    return float(math.ceil(round(value * 10**digits, 6)) / 10**digits)


def area_of(outfall: Json) -> Json:
    """Whatever reaches the outfall besides the storm flow of its area is a steady inflow, at its peak."""
    area, effective = outfall.get("drained_area_ha") or 0, outfall.get("effective_area_ha")
    if area < LEAST_AREA_HA or not effective:
        return {}
    return {
        "area_ha": _up(area, 4),
        "runoff_coefficient": min(_up(effective / area, 4), 1),
        "concentration_time_min": round(outfall["concentration_time_min"] or 0, 1) or None,
        "steady_inflow_ls": max(round(outfall["flow_ls"] - outfall["storm_flow_ls"], 2), 0) or None,
    }


def _whole_area(reaches: list[Json], outfall: str) -> Json:
    """All the area upstream, if an overflow lies on the way.

    The network shares the area as the overflow does the peak, but the long, light storm of a basin divides otherwise.
    """
    overflows = {row["from"] for row in reaches if row.get("onward_flow_ls") or row.get("onward_dilution")}
    arriving: dict[str, list[Json]] = {}
    for row in reaches if overflows else ():
        arriving.setdefault(row["to"], []).append(row)
    upstream = arriving.pop(outfall, [])
    for row in upstream:
        upstream += arriving.pop(row["from"], [])
    if not any(row["from"] in overflows for row in upstream):
        return {}
    drained = [row for row in upstream if row["area_ha"]]
    return {
        "drained_area_ha": sum(row["area_ha"] for row in drained),
        "effective_area_ha": sum(row["area_ha"] * row["runoff_coefficient"] for row in drained),
    }


def _rain_of(curve: Json) -> Json:
    """A fitted curve is passed on as its parameters."""
    return {
        "rain_a_mm": round(curve["a_mm"], 4),
        "rain_n": round(curve["n"], 5),
        "rain_n_short": None if curve["n_short"] == curve["n"] else round(curve["n_short"], 5),
        "return_period_years": curve["return_period_years"],
        "rain_maxima": None,
    }


def _source(request: HttpRequest, network: Case, outfall: str, takes_rain: bool) -> Source:
    visible = access.find_case(request, network.token, to_edit=False)
    if visible is None or visible.is_unfinished:
        return Source(network, outfall, {}, takes_rain)
    return _outfall_source(visible, outfall, takes_rain)


def _outfall_source(visible: Case, outfall: str, takes_rain: bool) -> Source:
    whole = _whole_area(visible.result["reaches"], outfall) if visible.result.get("rain") else {}
    fields = next((area_of(row | whole) for row in visible.result["outfalls"] if row["id"] == outfall), {})
    if fields and takes_rain:
        fields |= _rain_of(visible.result["rain"])
    return Source(visible, outfall, fields, takes_rain, bool(whole))


def link_of(basin: Case) -> Link | None:
    links = Link.objects.select_related("network").defer("network__input", "network__result", "network__checks")
    return links.filter(basin=basin).first()


def linked_source(request: HttpRequest, link: Link) -> Source:
    return _source(request, link.network, link.outfall, link.takes_rain)


def requested_source(request: HttpRequest) -> Source | None:
    """What the address names, as `?network=…&outfall=…`, if it can feed a basin. `&rain=own` leaves the rain free."""
    if (network := requested_network(request)) is None:
        return None
    found = _source(request, network, request.GET.get("outfall", ""), request.GET.get("rain") != "own")
    return found if found.fields else None


def prefill(request: HttpRequest) -> Json:
    if "network" not in request.GET:
        return {}
    if not (found := requested_source(request)):
        raise Http404
    return heading_of(found.network) | {"name": found.outfall} | found.fields


def saved(request: HttpRequest, basin: Case) -> None:
    if found := requested_source(request):
        values = {"network": found.network, "outfall": found.outfall, "takes_rain": found.takes_rain}
        Link.objects.update_or_create(basin=basin, defaults=values | {"browser": access.browser_key(request)})
        store.check_link(basin)
        file_with(request, basin, found.network)
    elif "network" in request.GET:
        messages.warning(request, _("The network's outfall is no longer available, so the basin stands alone."))


def networks_of(cases: QuerySet[Case]) -> dict[int, int]:
    return dict(Link.objects.filter(basin__in=cases.values("pk")).values_list("basin", "network"))


def follow(request: HttpRequest, basin: Case) -> Json | None:
    if not (link := link_of(basin)):
        return None
    followed = linked_source(request, link).applied_to(basin.input)
    return None if followed == basin.input else followed


def _has_less_rain(result: Json, of_network: Json) -> bool:
    hours = [result["critical_duration_h"], *([result["orifice_duration_h"]] if result["orifice"] else [])]
    own, other = (RainCurve(rain["a_mm"], rain["n"], rain["n_short"]) for rain in (result["rain"], of_network))
    return any(own.depth_mm(each) < other.depth_mm(each) * (1 - _RAIN_ROUNDING) for each in hours)


def _judge(link: Link, network: Case | None, basin: Calculation) -> Check:
    reason = ""
    if network is None or not (found := _outfall_source(network, link.outfall, link.takes_rain)).fields:
        reason = "lost"
    elif found.applied_to(basin.input) != basin.input:
        reason = "behind"
    elif not link.takes_rain and _has_less_rain(basin.result, network.result["rain"]):
        reason = "less_rain"
    return link_state(reason, takes_rain=link.takes_rain)


FEED = Feed(Link, "basin", _judge)
