"""The desk's filters. The list, the dashboard and the exports all read the same ones."""

import re
from datetime import date, datetime, time, timedelta
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from hydro_site.cases.registry import calculators
from hydro_site.intake.fields import UNPRINTABLE, DateField, InputError, TextField
from hydro_site.intake.places.suggesting import MunicipalityField
from hydro_site.register import search
from hydro_site.register.accounts.models import Office
from hydro_site.register.models import Counter, State, Submission, protocol_number

_PROTOCOL = re.compile(r"[A-Z][A-Z0-9]*-\d{4}-\d{1,9}", re.IGNORECASE | re.ASCII)
_NUMBER = re.compile(r"(?:([A-Z][A-Z0-9]*)-)?(\d{1,9})(?: ?[-/ ] ?(\d{1,9}))?", re.IGNORECASE | re.ASCII)
_ANY = ("", pgettext_lazy("filter", "All"))


def _midnight(day: date) -> datetime:
    return timezone.make_aware(datetime.combine(day, time.min))


class Filters(forms.Form):
    text = TextField(_("Words or protocol number"), widget=forms.SearchInput)
    number = TextField(_("Protocol number"), max_length=40)
    kind = forms.ChoiceField(
        label=_("Kind of case"),
        required=False,
        choices=lambda: [_ANY, *((kind, calculator.title) for kind, calculator in calculators().items())],
    )
    state = forms.ChoiceField(label=_("State"), required=False, choices=[_ANY, *State.choices])
    municipality = MunicipalityField()
    submitter = TextField(_("Submitter"))
    officer = forms.ChoiceField(label=_("Officer"), required=False)
    since = DateField(_("Submitted from"))
    until = DateField(_("Submitted up to"))

    def __init__(self, data: Any, office: Office) -> None:
        super().__init__(data)
        self.office = office
        self.fields["officer"].choices = lambda: [_ANY, *office.staff.order_by("name").values_list("pk", "name")]  # type: ignore[attr-defined]

    def clean_number(self) -> Q | None:
        text = self.cleaned_data["number"]
        return text and self._numbered(text)

    def _numbered(self, text: str) -> Q:
        """A whole protocol number, a year and a number in either order, or a number of any year."""
        if not (found := _NUMBER.fullmatch(text)):
            example = protocol_number(self.office.code, timezone.localdate().year, 12)
            raise InputError(_("Write the number as %(example)s, or just as 12.") % {"example": example})
        code, first = (found[1] or self.office.code).upper(), int(found[2])
        if not found[3]:
            pairs = [(counter.year, first) for counter in Counter.objects.filter(office=self.office)]
        else:
            pairs = [(first, int(found[3]))] + ([] if found[1] else [(int(found[3]), first)])
        return Q(protocol__in=[protocol_number(code, year, number) for year, number in pairs])

    def _in_municipality(self, key: str) -> Q:
        """The one of that very name, or else those whose name begins so."""
        if not key:
            return Q(pk=None)
        if Submission.objects.filter(office=self.office, municipality_key=key).exists():
            return Q(municipality_key=key)
        return Q(municipality_key__range=(key, key + "z" * 200))

    def clean(self) -> None:
        since, until = self.cleaned_data.get("since"), self.cleaned_data.get("until")
        if since and until and until < since:
            self.add_error("until", _("The last day comes before the first."))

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

    def apply(self) -> QuerySet[Submission]:
        """The office's submissions that pass, newest first; none if a filter is not valid."""
        found = Submission.objects.filter(office=self.office).order_by("-submitted_at")
        if not self.is_valid():
            return found.none()
        data = self.cleaned_data
        found = found.filter(data["number"] or Q(), **{name: data[name] for name in ("kind", "state") if data[name]})
        if data["municipality"]:
            found = found.filter(self._in_municipality(search.municipality_key(data["municipality"])))
        if data["officer"]:
            found = found.filter(assignee=data["officer"])
        if data["since"]:
            found = found.filter(submitted_at__gte=_midnight(data["since"]))
        if data["until"]:
            found = found.filter(submitted_at__lt=_midnight(data["until"] + timedelta(days=1)))
        if data["submitter"]:
            found = search.containing(found, self.office.pk, search.SUBMITTER, data["submitter"])
        if text := data["text"]:
            if _PROTOCOL.fullmatch(text):
                if (numbered := found.filter(self._numbered(text))).exists():
                    return numbered
                # The authority's own numbers may have the same shape as ours.
                found = found.filter(authority_protocol__icontains=text)
            found = search.containing(found, self.office.pk, search.TEXT, text)
        return found
