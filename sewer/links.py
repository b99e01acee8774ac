"""What the cases that a sewer network feeds have in common: a lift station, and a detention basin.

A case's address is its key, so holding one of two linked cases must not hand over the other. The way across is open
only to whoever made the link, to the other case's author, and to the people of its project.
"""

from django.db import models
from django.http import HttpRequest

from hydro_site.cases import access, filing
from hydro_site.cases.forms import OF_THE_WORKS, REMEMBERED
from hydro_site.cases.models import Case
from hydro_site.cases.registry import Json

__all__ = ["MAX_LISTED", "NETWORK_KIND", "NetworkLink", "file_with", "heading_of", "may_cross", "requested_network"]

NETWORK_KIND = "sewer"
MAX_LISTED = 500


class NetworkLink(models.Model):
    """Kept outside the fed case's input, so that no report or export carries the network's address."""

    outfall = models.TextField()
    browser = models.CharField(max_length=32, help_text="Of whoever made the link, and so held both addresses.")

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.outfall


def requested_network(request: HttpRequest) -> Case | None:
    """The one that the address names, as `?network=…`."""
    network = access.find_case(request, request.GET.get("network", ""))
    return network if network and network.kind == NETWORK_KIND else None


def may_cross(request: HttpRequest, link: NetworkLink, other: Case) -> bool:
    """Whether this visitor may be led from one end of the link to the `other`."""
    if other.project_id or link.browser == request.session.get("browser"):
        return access.open_to(request.user.pk).filter(pk=other.pk).exists()
    return access.own_cases(request).filter(pk=other.pk).exists()


def heading_of(network: Case) -> Json:
    """What a new case of the same job starts with."""
    shared = (*REMEMBERED, *OF_THE_WORKS, "municipality")
    return {name: value for name, value in network.input.items() if name in shared}


def file_with(request: HttpRequest, case: Case, network: Case) -> None:
    """Put a case that was just made in its network's project."""
    if case.version == 1 and access.is_maker(request, case):
        filing.file_new(case, network.project_id)
