"""The forms of a well's page. The API validates with the same ones."""

from datetime import date
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from hydro_site.cases import site
from hydro_site.intake import places
from hydro_site.intake.fields import (
    ChoiceField,
    DateField,
    FlagField,
    InchField,
    InputError,
    NumberField,
    TextField,
    quoted,
)
from hydro_site.register.accounts.models import Office
from hydro_site.register.inventory import matching, standing, store
from hydro_site.register.inventory.editing import EDITABLE
from hydro_site.register.inventory.models import USES, Well, WellState

__all__ = ["MatchForm", "MeasurementForm", "MergeForm", "WellForm"]

_STATES = {state: label for state, label in WellState.choices if state != WellState.CHECKED}
_NUMBERS = (*standing.POSITION, *standing.SURVEY)


class WellForm(forms.Form):
    use_required_attribute = False

    code = TextField(_("Well code"), max_length=60, required=True)
    state = ChoiceField(_("State"), _STATES, default=WellState.TO_SURVEY.value)
    owner = TextField(_("Owner"))
    use = ChoiceField(_("Use of the well"), USES)
    municipality = site.MUNICIPALITY
    address = site.ADDRESS
    cadastral_reference = TextField(_("Cadastral reference"), help_text=_("Sheet and parcel."))
    latitude = site.LATITUDE
    longitude = site.LONGITUDE
    position_is_right = FlagField(_("The position is right as it is"))
    outlet_in = InchField(_("Diameter of the outlet"), unit=_("inches"), minimum=0.125, maximum=12)
    reducer_in = InchField(pgettext_lazy("of a well", "Reducer"), unit=_("inches"), minimum=0.0625, maximum=12)
    flow_before_ls = NumberField(_("Flow before the work"), unit="l/s", maximum=500)
    note = TextField(_("Note"), max_length=4000, lines=3)

    def __init__(self, data: Any, well: Well | None = None) -> None:
        self.held = {name: getattr(well, name) for name in EDITABLE} if well else {}
        super().__init__(data, initial=self.held)
        self.is_position_doubted = False
        # What the office's list or a measurement gave stays among the choices.
        if well and well.state == WellState.CHECKED:
            self.fields["state"] = ChoiceField(_("State"), dict(WellState.choices), default=well.state)
        if well and well.use and well.use not in USES:
            self.fields["use"] = ChoiceField(_("Use of the well"), USES | {well.use: well.use})

    def _clean_fields(self) -> None:
        """A value that comes back as it was shown is kept as it is stored, even past the limits of this form."""
        kept = {name: value for name, value in self.held.items() if self._is_as_shown(name, value)}
        fields, self.fields = self.fields, {name: field for name, field in self.fields.items() if name not in kept}
        super()._clean_fields()  # type: ignore[misc]
        self.fields = fields
        self.cleaned_data |= kept

    def _is_as_shown(self, name: str, value: Any) -> bool:
        sent = self.data.get(name)
        return not isinstance(sent, bool) and sent in (value, self.fields[name].prepare_value(value))

    def clean(self) -> None:
        data = self.cleaned_data
        changed = {name for name in EDITABLE if (data.get(name) or None) != (self.held.get(name) or None)}
        for name, other in (standing.POSITION, standing.POSITION[::-1]):
            if name in data and data[name] is None and data.get(other) is not None:
                self.add_error(name, _("Give both latitude and longitude."))
        outlet, reducer = data.get("outlet_in"), data.get("reducer_in")
        if outlet and reducer and reducer >= outlet and changed & {"outlet_in", "reducer_in"}:
            self.add_error("reducer_in", _("A reducer must be narrower than the outlet."))
        doubt = places.position_doubt(data.get("latitude"), data.get("longitude"), data.get("municipality") or "")
        if doubt and (not self.held or changed & {"municipality", *standing.POSITION}):
            self.is_position_doubted = True
            if not data.get("position_is_right"):
                self.add_error("latitude", places.DOUBTS[doubt])

    @property
    def values(self) -> dict[str, Any]:
        return {
            name: self.cleaned_data[name] if name in _NUMBERS else self.cleaned_data[name] or "" for name in EDITABLE
        }


class MeasurementForm(forms.Form):
    use_required_attribute = False

    flow_ls = NumberField(_("Measured flow"), unit="l/s", maximum=500, required=True)
    day = DateField(_("Day of the measurement"), required=True, initial=timezone.localdate)
    note = TextField(_("Note"))

    def clean_day(self) -> date:
        if (day := self.cleaned_data["day"]) > timezone.localdate():
            raise InputError(_("The day of a measurement cannot be in the future."))
        return day


class _WithCode(forms.Form):
    """Its `code` is cleaned to one of the office's wells."""

    use_required_attribute = False

    def __init__(self, data: Any, office: Office) -> None:
        super().__init__(data)
        self.office = office

    def well_of(self, code: str) -> Well:
        if well := matching.tables(self.office.pk).by_code(store.code_key(code)):
            return well
        raise InputError(_("The office has no well with the code “%(code)s”.") % {"code": quoted(code)})

    def clean_code(self) -> Well | None:
        return self.cleaned_data["code"] and self.well_of(self.cleaned_data["code"])


class MergeForm(_WithCode):
    code = TextField(_("Code of the well to keep"), max_length=60, required=True)


class MatchForm(_WithCode):
    """`well` is a candidate's code, or `NEW`. It is cleaned to a well, or to None for a new one."""

    NEW = "*"

    well = TextField(_("Well"), max_length=62)
    code = TextField(_("Code of the other well"), max_length=60)
    revision = NumberField(_("Revision"), whole=True, maximum=100_000)

    def clean(self) -> None:
        if self.errors:
            return
        chosen, typed = self.cleaned_data["well"], self.cleaned_data["code"]
        listed = self.well_of(chosen) if chosen and chosen != self.NEW else None
        if not (chosen or typed):
            raise InputError(_("Choose a well, or type its code."))
        if chosen and typed and listed != typed:
            raise InputError(_("One well is chosen and the code of another is typed. Keep only one of them."))
        self.cleaned_data["well"] = listed or typed
