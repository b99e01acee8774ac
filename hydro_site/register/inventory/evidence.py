"""Which well a submission is about. Evidence that is ambiguous, or that conflicts, gives a doubt and no well.

The tables are passed in, so that the first migration can use its own.
"""

import hashlib
import math
from dataclasses import astuple, dataclass, field
from typing import Any

from django.db.models import QuerySet

from hydro_site.register import search
from hydro_site.register.inventory import standing, store

__all__ = [
    "FAR_M",
    "NEAR_M",
    "Finding",
    "Site",
    "Tables",
    "are_other_people",
    "distance_m",
    "find",
    "generated_code",
    "neighbours",
]

# A phone's position is good to 5 or 10 m in the open, and two are compared.
NEAR_M = 20
# An office's list often places a well by its house or its parcel.
FAR_M = 200
_METRES_A_DEGREE = 111_195
_MOST = 50


@dataclass(frozen=True)
class Tables:
    """One office's wells, and every office's former codes and visits."""

    office_id: int
    well: Any
    former_code: Any
    visit: Any

    @property
    def wells(self) -> QuerySet[Any]:
        return self.well.objects.filter(office_id=self.office_id)

    def by_code(self, key: str) -> Any:
        former = self.former_code.objects.filter(office_id=self.office_id, code_key=key).values("well_id")
        return self.wells.filter(code_key=key).first() or self.well.objects.filter(pk__in=former).first()


@dataclass(frozen=True)
class Site:
    code: str
    owner: str
    town: str
    parcel: str
    address: str
    latitude: float | None
    longitude: float | None

    @classmethod
    def of(cls, code: str, owner: str, place: Any) -> "Site":
        """`place` is a submission or a well."""
        town, parcel = search.municipality_key(place.municipality), store.parcel_key(place.cadastral_reference)
        return cls(code, owner, town, parcel, search.word_column(place.address), place.latitude, place.longitude)

    @property
    def digest(self) -> str:
        return hashlib.sha256(repr(astuple(self)).encode()).hexdigest()


@dataclass(frozen=True)
class Finding:
    """A `well` and what it was `matched_by`, or a `doubt`, or neither where no well is like it."""

    well: Any = None
    matched_by: str = ""
    doubt: str = ""
    candidates: list[Any] = field(default_factory=list)


def distance_m(one: Any, other: Any) -> float | None:
    """On the great circle. None unless both have a position."""
    if None in (one.latitude, one.longitude, other.latitude, other.longitude):
        return None
    north, other_north = math.radians(one.latitude), math.radians(other.latitude)
    east = math.sin(math.radians(other.longitude - one.longitude) / 2) ** 2 * math.cos(north) * math.cos(other_north)
    arc = 2 * math.asin(min(math.sqrt(math.sin((other_north - north) / 2) ** 2 + east), 1))
    return math.degrees(arc) * _METRES_A_DEGREE


def neighbours(wells: QuerySet[Any], site: Site) -> dict[str, list[Any]]:
    """The wells on the site's `parcel`, within `distance` of it, and at its `address`."""
    found: dict[str, list[Any]] = {"parcel": [], "distance": [], "address": []}
    in_town = wells.filter(municipality_key=site.town)
    if site.town and site.parcel:
        found["parcel"] = list(in_town.filter(parcel_key=site.parcel)[:_MOST])
    if site.latitude is not None and site.longitude is not None:
        reach = NEAR_M / _METRES_A_DEGREE
        across = reach / max(math.cos(math.radians(site.latitude)), 0.01)
        boxed = wells.filter(
            latitude__range=(site.latitude - reach, site.latitude + reach),
            longitude__range=(site.longitude - across, site.longitude + across),
        )
        found["distance"] = [well for well in boxed[:_MOST] if _is_near(site, well)]
    if site.town and site.address:
        for word in site.address.split():
            in_town = in_town.filter(text_words__contains=f" {word}")
        alike = in_town[: _MOST * 10]
        found["address"] = [well for well in alike if search.word_column(well.address) == site.address][:_MOST]
    return found


def _is_near(site: Site, well: Any) -> bool:
    return (apart := distance_m(site, well)) is not None and apart <= NEAR_M


def _conflict(site: Site, well: Any) -> str:
    if (distance_m(site, well) or 0) > FAR_M:
        return "far"
    if site.town and well.municipality_key and site.town != well.municipality_key:
        return "other_town"
    return "other_parcel" if site.parcel and well.parcel_key and site.parcel != well.parcel_key else ""


def find(tables: Tables, visit: Any, leaving_out: int | None = None) -> Finding:
    """`leaving_out` is the well that the visit made itself, which is no evidence."""
    site = Site.of(visit.code, visit.owner, visit.submission)
    wells = tables.wells.exclude(pk=leaving_out) if leaving_out else tables.wells
    around = neighbours(wells, site)
    others = list(dict.fromkeys(around["parcel"] + around["distance"]))
    visits = tables.visit.objects.exclude(submission_id=visit.submission_id).exclude(submission__state="rejected")
    if coded := site.code and (tables.by_code(site.code) or _sent_before(wells, visits, site.code)):
        doubt = _conflict(site, coded) or ("other_well" if others and coded not in others else "")
        return Finding(None if doubt else coded, "code", doubt, list(dict.fromkeys([coded, *others])))
    if len(others) > 1:
        return Finding(doubt="several", candidates=others)
    if not others:
        # Two parcels, or two positions far apart, tell wells apart that share a street with no numbers.
        alike = [well for well in around["address"] if not _conflict(site, well)]
        return Finding(doubt="same_address" if alike else "", candidates=alike)
    well, matched_by = others[0], "parcel" if around["parcel"] else "distance"
    doubt = _conflict(site, well) or _weakness(site, visit, well, matched_by, visits.filter(well=well))
    return Finding(None if doubt else well, matched_by, doubt, others)


def _sent_before(wells: QuerySet[Any], visits: QuerySet[Any], code: str) -> Any:
    """The well that an earlier submission made under a code which the office has not listed."""
    ids = list(visits.filter(code=code, matched_by="new").values_list("well_id", flat=True)[:_MOST])
    return next((well for well in wells.filter(pk__in=ids) if standing.is_generated(well.code)), None)


def are_other_people(name: str, other_name: str) -> bool:
    """Not so for "ROSSI MARIO", "Mario Rossi" and "Rossi", nor where a name is blank."""
    words, other_words = set(search.words(name)), set(search.words(other_name))
    return not (words <= other_words or other_words <= words)


def _weakness(site: Site, visit: Any, well: Any, matched_by: str, earlier: QuerySet[Any]) -> str:
    """Why the only well about may yet be a neighbour's, or a second one in the same yard."""
    if site.code and (not standing.is_generated(well.code) or earlier.exclude(code__in=["", site.code]).exists()):
        return "unknown_code"
    if are_other_people(site.owner, well.owner):
        return "other_owner"
    if matched_by == "distance" and (visit.position_accuracy_m or 0) > NEAR_M:
        return "vague"
    is_fitted = well.state in standing.FITTED and visit.well_id != well.pk
    return "fitted_before" if visit.work_done and (is_fitted or earlier.exclude(work_done="").exists()) else ""


def generated_code(tables: Tables, protocol: str) -> str:
    code, number = f"{standing.GENERATED_MARK}{protocol}", 1
    while tables.by_code(code):
        number += 1
        code = f"{standing.GENERATED_MARK}{protocol}-{number}"
    return code
