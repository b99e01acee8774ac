"""A station that takes its inflow from an outfall of a sewer case, or is one of its pumped reaches."""

from dataclasses import dataclass

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, QueryDict
from django.utils.translation import gettext as _

from hydro_site.cases import access, store
from hydro_site.cases.calculation import Calculation
from hydro_site.cases.models import Case
from hydro_site.cases.registry import Json
from hydro_site.findings import Check
from sewer.link_checks import Feed, link_state
from sewer.links import NETWORK_KIND as NETWORK_KIND
from sewer.links import file_with, heading_of, requested_network
from sewer.links import may_cross as may_cross
from sewer.station import pumped
from sewer.station.forms import LEAST_FLOW_LS
from sewer.station.models import Link

KIND = "lift-station"


@dataclass(frozen=True)
class Source:
    """An outfall or a pumped reach, and the station's fields that it sets.

    `flows` is empty if it is gone, dry or out of reach. A reach also has its row, and the least lift if levels tell it.
    """

    network: Case
    outfall: str
    flows: Json
    is_reach: bool = False
    reach: Json | None = None
    lift_m: float | None = None

    def applied_to(self, data: Json) -> Json:
        """The network's lift is an estimate, so the station may have a greater one."""
        lift = {} if self.lift_m is None else {"static_head_m": max(self.lift_m, data.get("static_head_m", 0))}
        return data | self.flows | lift

    def agreement(self, station: Case) -> pumped.Agreement | None:
        return pumped.agreement(self.reach, station.result) if self.reach else None


def flows_of(outfall: Json) -> Json:
    """The peak, rain included, and as the low inflow the daily mean in dry weather: off season, if there is one."""
    peak = round(outfall["flow_ls"], 2)
    mean = outfall["mean_flow_ls"] if outfall["off_season_mean_flow_ls"] is None else outfall["off_season_mean_flow_ls"]
    low = pumped.low_inflow_ls(outfall, mean, peak)
    return {"inflow_ls": peak, "low_inflow_ls": low} if peak >= LEAST_FLOW_LS else {}


def source(request: HttpRequest, network: Case, outfall: str, is_reach: bool = False) -> Source:
    visible = access.find_case(request, network.token, to_edit=False)
    if visible and visible.is_unfinished:
        return Source(visible, outfall, {}, is_reach)
    return _finished_source(visible, outfall, is_reach) if visible else Source(network, outfall, {}, is_reach)


def _finished_source(network: Case, name: str, is_reach: bool) -> Source:
    if is_reach:
        return reach_source(network, name)
    return Source(network, name, next((flows_of(row) for row in network.result["outfalls"] if row["id"] == name), {}))


def reach_source(network: Case, name: str) -> Source:
    row = next((row for row in pumped.pumped_reaches(network.result) if row["id"] == name), None)
    if row is None:
        return Source(network, name, {}, is_reach=True)
    return Source(network, name, pumped.fields_of(row, network.input), True, row, pumped.lift_of(row, network.result))


def named_source(request: HttpRequest, network: Case, query: QueryDict) -> Source:
    is_reach = "reach" in query
    return source(request, network, query.get("reach" if is_reach else "outfall", ""), is_reach)


def linked_source(request: HttpRequest, link: Link) -> Source:
    return source(request, link.network, link.outfall, link.is_reach)


def requested_source(request: HttpRequest) -> Source | None:
    """What the address names, as `?network=…&outfall=…` or `?network=…&reach=…`, if it can feed a station."""
    if (network := requested_network(request)) is None:
        return None
    found = named_source(request, network, request.GET)
    return found if found.flows else None


def link_of(station: Case) -> Link | None:
    links = Link.objects.select_related("network").defer("network__input", "network__result", "network__checks")
    return links.filter(station=station).first()


def may_pass_on(request: HttpRequest, link: Link) -> bool:
    """Whether this visitor may change the network from its station."""
    ends = (link.station, link.network)
    return may_cross(request, link, link.network) and all(access.may_edit(request, case) for case in ends)


def connect(request: HttpRequest, station: Case, found: Source) -> None:
    values = {"network": found.network, "outfall": found.outfall, "browser": access.browser_key(request)}
    Link.objects.update_or_create(station=station, defaults=values | {"is_reach": found.is_reach})
    store.check_link(station)


def prefill(request: HttpRequest) -> Json:
    if "network" not in request.GET:
        return {}
    if not (found := requested_source(request)):
        raise Http404
    return found.applied_to(
        {**heading_of(found.network), "name": found.reach["from"] if found.reach else found.outfall}
    )


def saved(request: HttpRequest, station: Case) -> None:
    if found := requested_source(request):
        connect(request, station, found)
        file_with(request, station, found.network)
    elif "network" in request.GET and "reach" in request.GET:
        messages.warning(request, _("The network's pumped reach is no longer available, so the station stands alone."))
    elif "network" in request.GET:
        messages.warning(request, _("The network's outfall is no longer available, so the station stands alone."))


def networks_of(cases: QuerySet[Case]) -> dict[int, int]:
    return dict(Link.objects.filter(station__in=cases.values("pk")).values_list("station", "network"))


def follow(request: HttpRequest, station: Case) -> Json | None:
    if not (link := link_of(station)):
        return None
    followed = linked_source(request, link).applied_to(station.input)
    return None if followed == station.input else followed


def _judge(link: Link, network: Case | None, station: Calculation) -> Check:
    if network is None or not (found := _finished_source(network, link.outfall, link.is_reach)).flows:
        return link_state("lost")
    return link_state("" if found.applied_to(station.input) == station.input else "behind")


FEED = Feed(Link, "station", _judge)
