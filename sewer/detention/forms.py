"""The detention basin's form."""

from dataclasses import fields
from typing import Any

from django.utils.translation import gettext_lazy as _

from hydro_site.cases import site
from hydro_site.cases.forms import Section
from hydro_site.intake.fields import ChoiceField, InputError, NumberField, TextField
from hydro_site.intake.measures import MeasureField
from sewer.detention.services.basin import PRESETS, Basin
from sewer.rain.fields import CoefficientField
from sewer.rain.forms import RAIN_FIELDS, RainForm

__all__ = ["LEAST_AREA_HA", "PRESET_WORDS", "BasinForm"]

LEAST_AREA_HA, MOST_AREA_HA = 0.001, 500
PRESET_WORDS = {
    name: f"Lombardia {name[-1].upper()}: {preset.outflow_ls_ha} l/(s·ha), {preset.volume_m3_ha} m³/ha"
    for name, preset in PRESETS.items()
}


class AreaField(MeasureField):
    """An area in hectares. A bare figure over the limit is probably in square metres."""

    def parse(self, value: Any) -> Any:
        try:
            return super().parse(value)
        except InputError as error:
            question = _("If the area is in square metres, write “m²” after it.")
            raise InputError(f"{error.message} {question}") from None


class BasinForm(RainForm):
    name = TextField(_("Name of the basin"), max_length=100)
    area_ha = AreaField(
        _("Drained area"),
        unit="ha",
        minimum=LEAST_AREA_HA,
        maximum=MOST_AREA_HA,
        required=True,
        help_text="1 ha = 10 000 m².",
    )
    runoff_coefficient = CoefficientField(
        _("Runoff coefficient"),
        minimum=0.001,
        required=True,
        help_text=_("The mean over the area, up to 1. The area times this is the impervious area."),
    )
    preset = ChoiceField(
        _("Regional figures"),
        PRESET_WORDS,
        help_text=_("From secondary sources, and the rule has been amended: check the text in force."),
    )
    outflow_ls = MeasureField(_("Allowed outflow"), unit="l/s", minimum=0.001, maximum=1e5)
    outflow_ls_ha = NumberField(_("Outflow for each impervious hectare"), unit="l/(s·ha)", minimum=0.1, maximum=500)
    least_volume_m3_ha = NumberField(_("Least volume for each impervious hectare"), unit="m³/ha", maximum=5000)
    provided_volume_m3 = NumberField(
        _("Volume provided"), unit="m³", maximum=1e7, help_text=_("Below the overflow. If given, it is checked.")
    )
    head_m = NumberField(
        _("Head on the orifice"),
        unit="m",
        minimum=0.05,
        maximum=15,
        help_text=_("From its centre to the water in the full basin. Leave blank for a constant outflow."),
    )
    orifice_diameter_mm = NumberField(
        _("Bore of the orifice"), unit="mm", minimum=5, maximum=3000, help_text=_("Leave blank to have it proposed.")
    )
    discharge_coefficient = NumberField(
        _("Discharge coefficient of the orifice"),
        minimum=0.5,
        maximum=1,
        default=Basin.discharge_coefficient,
        help_text=_("0.61 for a sharp edge; about 0.82 for a short pipe."),
    )
    least_orifice_mm = NumberField(
        _("Least bore against clogging"), unit="mm", minimum=10, maximum=500, default=Basin.least_orifice_mm
    )
    max_emptying_h = NumberField(
        _("Longest emptying time"), unit="h", minimum=1, maximum=240, default=Basin.max_emptying_h
    )
    steady_inflow_ls = NumberField(
        _("Steady inflow besides the rain"),
        unit="l/s",
        maximum=1e5,
        help_text=_("Such as a combined sewer's foul flow."),
    )
    concentration_time_min = NumberField(
        _("Time of concentration"),
        unit="min",
        above=0,
        maximum=10_000,
        help_text=_("A critical storm shorter than this, or than 10 minutes if blank, gets a warning."),
    )

    municipality = site.MUNICIPALITY
    latitude = site.LATITUDE
    longitude = site.LONGITUDE
    location = site.LOCATION
    location_picture = site.LOCATION_PICTURE

    sections = [
        Section(_("Drained area"), ["area_ha", "runoff_coefficient", "name"]),
        Section(_("Rain"), [name for name in RAIN_FIELDS if name != "rain_maxima"]),
        Section(_("Curve from annual maxima"), ["rain_maxima"], folded=True),
        Section(
            _("Limits on the discharge"),
            ["outflow_ls", "outflow_ls_ha", "least_volume_m3_ha", "preset"],
            help=_(
                "Give the outflow in all or for each hectare: of the two, the smaller holds. Regional figures fill "
                "the blanks for each hectare, and what you type takes their place."
            ),
        ),
        Section(
            _("Basin and outlet"),
            ["provided_volume_m3", "head_m", "orifice_diameter_mm", "discharge_coefficient"],
            help=_("An orifice passes its full flow only when the basin is full, so it needs a larger volume."),
        ),
        Section(
            _("Limits and method"),
            ["max_emptying_h", "least_orifice_mm", "steady_inflow_ls", "concentration_time_min"],
            folded=True,
        ),
        site.AREA_SECTION,
    ]
    shown_when = {
        **RainForm.shown_when,
        **{name: {"head_m": ["*"]} for name in ("discharge_coefficient", "least_orifice_mm")},
    }

    def clean(self) -> dict[str, Any]:
        super().clean()
        site.check_position(self)
        if self.has("orifice_diameter_mm") and not self.has("head_m"):
            self.refuse("head_m", _("The orifice's flow cannot be checked without its head."))
        if not self.has_rain():
            self.refuse("rain_a_mm", _("Give the rain curve, or the annual maxima to fit it to."))
        return self.cleaned_data

    def build(self) -> Basin:
        given = {each.name: self.cleaned_data[each.name] for each in fields(Basin) if each.name != "rain"}
        curve = self.rain_curve()
        assert curve is not None
        return Basin(curve, **given)
