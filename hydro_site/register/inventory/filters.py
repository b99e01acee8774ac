"""The filters of an office's wells. The list, the map, the exports and the installers' lists read the same ones."""

from typing import Any
from urllib.parse import urlencode

from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from hydro_site.intake.fields import UNPRINTABLE, TextField
from hydro_site.intake.places.suggesting import MunicipalityField
from hydro_site.register import search
from hydro_site.register.accounts.models import Office
from hydro_site.register.inventory import matching, store
from hydro_site.register.inventory.models import USES, Well, WellState

__all__ = ["WellFilters"]

_ANY = ("", pgettext_lazy("filter", "All"))


class WellFilters(forms.Form):
    text = TextField(_("Code, owner, address or parcel"), widget=forms.SearchInput)
    state = forms.ChoiceField(label=_("State"), required=False, choices=[_ANY, *WellState.choices])
    municipality = MunicipalityField()
    use = forms.ChoiceField(label=_("Use of the well"), required=False, choices=[_ANY, *USES.items()])

    def __init__(self, data: Any, office: Office) -> None:
        super().__init__(data)
        self.office = office

    @property
    def query(self) -> str:
        """The filters that are set, for another page's address."""
        return urlencode({name: UNPRINTABLE.sub(" ", self.data[name]) for name in self.fields if self.data.get(name)})

    @property
    def further_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name != "text"]

    @property
    def further_count(self) -> int:
        return sum(bool(field.data) for field in self.further_fields)

    def _in_municipality(self, key: str) -> Q:
        """The one of that very name, or else those whose name begins so."""
        if not key:
            return Q(pk=None)
        if Well.objects.filter(office=self.office, municipality_key=key).exists():
            return Q(municipality_key=key)
        return Q(municipality_key__range=(key, key + "z" * 200))

    def apply(self) -> QuerySet[Well]:
        """The office's wells that pass, by code; none if a filter is not valid. A whole code finds its well alone."""
        found = Well.objects.filter(office=self.office).order_by("code_key")
        if not self.is_bound:
            return found
        if not self.is_valid():
            return found.none()
        data = self.cleaned_data
        found = found.filter(**{name: data[name] for name in ("state", "use") if data[name]})
        if data["municipality"]:
            found = found.filter(self._in_municipality(search.municipality_key(data["municipality"])))
        if text := data["text"]:
            if coded := matching.tables(self.office.pk).by_code(store.code_key(text)):
                return found.filter(pk=coded.pk)
            found = store.containing(found, self.office.pk, text)
        return found
