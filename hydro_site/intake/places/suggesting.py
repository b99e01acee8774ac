"""The field that suggests municipalities, and the list that its script fetches once the field is used."""

import hashlib
import json
from functools import cache
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import cache_control
from django.views.decorators.http import etag, require_safe

from hydro_site.intake.fields import TextField
from hydro_site.intake.places.istat import municipalities
from hydro_site.intake.places.positions import BOXES, DOUBTS

__all__ = ["MunicipalityField", "MunicipalityInput", "suggestions"]


class MunicipalityInput(forms.TextInput):
    """It brings its own script, which also questions the `latitude` and `longitude` of the same form."""

    template_name = "portata/municipality.html"

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        return super().get_context(name, value, attrs) | {"doubts": DOUBTS}


class MunicipalityField(TextField):
    """Any text is kept as typed: the place may be abroad, or newer than the list."""

    def __init__(self, label: Any = None, **kwargs: Any) -> None:
        super().__init__(label or _("Municipality"), widget=MunicipalityInput, **kwargs)


@cache
def _listing() -> bytes:
    """A province is its letters, its region and its labels, each with any name in another language after a slash."""
    provinces: dict[tuple[str, str], list[str]] = {}
    for town in municipalities():
        names = town.label + (f"/{town.other_name}" if town.other_name not in ("", town.name) else "")
        provinces.setdefault((town.province, town.region), []).append(names)
    listing = {"boxes": BOXES, "provinces": [[*province, names] for province, names in provinces.items()]}
    return json.dumps(listing, ensure_ascii=False, separators=(",", ":")).encode()


@require_safe
@cache_control(public=True, max_age=24 * 3600)
@etag(lambda request: hashlib.sha256(_listing()).hexdigest()[:16])
def suggestions(request: HttpRequest) -> HttpResponse:
    return HttpResponse(_listing(), content_type="application/json")
