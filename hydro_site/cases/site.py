"""Where the works are. A form assigns the fields that it asks for, so that all read a position the same way."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from hydro_site.cases.forms import CalculatorForm, Section
from hydro_site.cases.registry import Facts
from hydro_site.intake.degrees import DegreesField
from hydro_site.intake.fields import TextField
from hydro_site.intake.pictures import PictureField
from hydro_site.intake.places.suggesting import MunicipalityField

__all__ = [
    "ADDRESS",
    "AREA_SECTION",
    "LATITUDE",
    "LOCATION",
    "LOCATION_PICTURE",
    "LONGITUDE",
    "MUNICIPALITY",
    "check_position",
    "site_facts",
    "town_of",
]

MUNICIPALITY = MunicipalityField(max_length=100)
ADDRESS = TextField(pgettext_lazy("street", "Address"))
LATITUDE = DegreesField(_("Latitude"), maximum=90, sides="NS")
LONGITUDE = DegreesField(_("Longitude"), maximum=180, sides="EWO")
LOCATION = TextField(_("Description of the area"), max_length=10_000, lines=2)
LOCATION_PICTURE = PictureField(_("Map or aerial photo"), longest_side=2000)

AREA_SECTION = Section(
    _("Location of the area"), ["municipality", "latitude", "longitude", "location", "location_picture"], folded=True
)
"""The fields that `reports/site.html` prints."""


def check_position(form: CalculatorForm) -> None:
    """Refuse half a position, on the field that is missing."""
    for name, other in (("latitude", "longitude"), ("longitude", "latitude")):
        if form.has(other) and not form.has(name):
            form.refuse(name, _("Give both latitude and longitude."))


def town_of(data: Mapping[str, Any]) -> str:
    """The municipality, or else the place in the report's heading."""
    return data.get("municipality") or data.get("place", "")


def site_facts(data: Mapping[str, Any], **others: Any) -> Facts:
    """The register's facts, with the town and the position of this input."""
    return Facts(town_of(data), latitude=data.get("latitude"), longitude=data.get("longitude"), **others)
