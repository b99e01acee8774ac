"""The map of an office's wells, what it asks for as it moves, and the progress by municipality."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.translation import gettext as _

from hydro_site.register import access
from hydro_site.register.inventory.filters import WellFilters
from hydro_site.register.inventory.models import WellState
from hydro_site.register.progress import atlas, grid, towns
from hydro_site.register.progress.selection import Selection
from hydro_site.register.views import form_page, private

__all__ = ["map_page", "map_view", "towns_page"]


class _Window(forms.Form):
    south = forms.FloatField(min_value=-90, max_value=90)
    west = forms.FloatField(min_value=-180, max_value=180)
    north = forms.FloatField(min_value=-90, max_value=90)
    east = forms.FloatField(min_value=-180, max_value=180)
    zoom = forms.IntegerField(min_value=0, max_value=atlas.MAX_ZOOM)

    def clean(self) -> None:
        for low, high in (("south", "north"), ("west", "east")):
            if self.cleaned_data.get(low, -180) > self.cleaned_data.get(high, 180):
                self.add_error(high, _("It must not be less than “%(name)s”.") % {"name": low})


@private()
def map_page(request: HttpRequest) -> HttpResponse:
    form = WellFilters(request.GET, office := access.desk_of(request))
    selection = Selection(form)
    sums = {row["state"]: row for row in selection.states()}
    known, placed = (sum(row[name] for row in sums.values()) for name in ("count", "placed"))
    context: dict[str, Any] = {
        "legend": [(state.label, sums[state]["placed"] if state in sums else 0) for state in WellState],
        "known": known,
        "placed": placed,
        "unplaced": known - placed,
        "opening": atlas.opening(selection),
    }
    return form_page(request, "progress/map", form, office=office, **context)


@private()
def map_view(request: HttpRequest) -> HttpResponse:
    form, window = WellFilters(request.GET, office := access.desk_of(request)), _Window(request.GET)
    if errors := {**form.errors, **window.errors}:
        return JsonResponse({"errors": {name: list(messages) for name, messages in errors.items()}}, status=422)
    box = grid.Box(*(window.cleaned_data[side] for side in grid.Box._fields))
    found = atlas.view(Selection(form), office, box, window.cleaned_data["zoom"])
    return JsonResponse({**found, "states": WellState.labels})


@private()
def towns_page(request: HttpRequest) -> HttpResponse:
    form = WellFilters(request.GET, office := access.desk_of(request))
    return form_page(request, "progress/towns", form, office=office, **towns.page(Selection(form).towns()))
