"""Which well a submission is about. Evidence that is ambiguous, or that conflicts, gives a doubt and no well.

The tables are passed in, so that the first migration can use its own.
"""

import hashlib
import math
import re
from collections.abc import Iterable
from dataclasses import astuple, dataclass, field
from typing import Any

from django.db.models import Q, QuerySet

from hydro_site.register import search
from hydro_site.register.inventory import standing, store
from hydro_site.register.inventory.spelling import Address, code_parts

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
_MOST_WORDS = 8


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
        address = Address.of(site.address)
        for number in address.numbers:
            in_town = in_town.filter(text_words__contains=re.split(r"\D", number)[0])
        alike = _with_words(in_town, address.names or site.address.split())
        found["address"] = [one for one in alike if one.address and address.is_like(Address.of(one.address))][:_MOST]
    return found


def _with_words(wells: QuerySet[Any], words: Iterable[str]) -> list[Any]:
    """Those with all of the words, then those with some, so that a common word cannot crowd the former out."""
    each = [Q(text_words__contains=f" {word}") for word in sorted(words)[:_MOST_WORDS]]
    ways = (Q(*each), Q(*each, _connector=Q.OR)) if each else ()
    return list(dict.fromkeys(well for way in ways for well in wells.filter(way)[: _MOST * 10]))


def _of_the_owner(wells: QuerySet[Any], site: Site) -> list[Any]:
    named = _with_words(wells.filter(municipality_key=site.town), search.words(site.owner)) if site.town else []
    return [well for well in named if search.words(well.owner) and not are_other_people(site.owner, well.owner)]


def _near_codes(wells: QuerySet[Any], code: str) -> list[Any]:
    """Those that differ in punctuation or leading zeros, or by letters that one of the two leaves out."""
    letters, numbers = code_parts(code)
    if numbers:
        wells = wells.filter(code_key__contains=max(numbers, key=len))
    pattern = "[^0-9]+".join(f"0*{number}" for number in numbers) or "[^0-9]*".join(letters)
    alike = wells.filter(code_key__regex=f"^[^0-9]*{pattern}[^0-9]*$").order_by("code_key")[: _MOST * 10]
    return [well for well in alike if len({letters, code_parts(well.code_key)[0]} - {""}) < 2][:_MOST]


def _without_neighbours(wells: QuerySet[Any], site: Site, at_address: list[Any]) -> Finding:
    """Before a well is made: it may be one that is there already, written another way."""
    # Two parcels, or two positions far apart, tell wells apart that share an owner or a street with no numbers.
    alike = [well for well in at_address if not _conflict(site, well)]
    owned = [well for well in _of_the_owner(wells, site) if not _conflict(site, well)]
    doubt, near = "same_address" if alike else "same_owner" if owned else "", []
    listed = wells.exclude(code_key__startswith=standing.GENERATED_MARK)
    if site.code and listed.exists():
        doubt, near = "unlisted_code", _near_codes(listed, site.code)
    return Finding(doubt=doubt, candidates=list(dict.fromkeys(near + alike + owned))[:_MOST])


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
        return _without_neighbours(wells, site, around["address"])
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
