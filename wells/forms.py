"""The well form."""

from copy import deepcopy
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from hydro_site.cases import site
from hydro_site.cases.forms import CalculatorForm, Section
from hydro_site.intake.collections import CountsField, TimeListField
from hydro_site.intake.fields import ChoiceField, DateField, InchField, NumberField, TextField
from hydro_site.intake.pictures import PictureField
from wells.services.reducer import MM_PER_INCH, WellPipe
from wells.services.well import Well

FIXTURES = {
    "kitchen_sink": _("Kitchen sink"),
    "washbasin": _("Washbasin"),
    "bidet": _("Bidet"),
    "shower": _("Shower"),
    "bath": _("Bath"),
    "wc_cistern": _("WC with cistern"),
    "washing_machine": _("Washing machine"),
    "dishwasher": _("Dishwasher"),
}
USES = {"domestic": _("Domestic"), "ornamental": _("Ornamental (fountain, wash-house)")}
PUMPS = {"none": _("No pump"), "on_off": _("Pump without inverter"), "inverter": _("Pump with inverter")}
UNIT_TABLES = {"friuli": _("Table 1 of the regional document"), "en806": "UNI EN 806-3"}
PIPE_FIELDS = ("well_bore_mm", "well_length_m", "well_strickler")
WORKS = {"reducer": _("Reducer fitted"), "valve": _("Flow trimmed with the valve"), "shut": _("Jet shut off")}
STATEMENT_FIELDS = ("work_done", "fitted_size_in", "work_date", "work_photos")
SITE_FIELDS = ("owner", "municipality", "address", "cadastral_reference")


class WellForm(CalculatorForm):
    outlet_diameter_in = InchField(
        _("Diameter of the outlet"),
        unit=_("inches"),
        minimum=0.125,
        maximum=12,
        required=True,
        help_text=_("The pipe that the jet comes out of, such as 3/4 or 1 1/4."),
    )
    bucket_litres = NumberField(_("Volume of the container"), unit="l", minimum=0.1, maximum=1000)
    fill_times_s = TimeListField(
        _("Times to fill it"), unit="s", minimum=0.1, maximum=900, boxes=3, max_count=20, help_text=_("One is enough.")
    )
    current_flow_ls = NumberField(_("Present flow, if known"), unit="l/s", minimum=0.001, maximum=500)
    use = ChoiceField(_("Use of the well"), USES, default="domestic", radio=True)
    fixtures = CountsField(_("Fixtures in the building"), FIXTURES, maximum=200)
    target_flow_ls = NumberField(
        _("Flow to leave, if known"),
        unit="l/s",
        minimum=0.001,
        maximum=500,
        help_text=_("Replaces the value from the curve. For a fountain, the least flow that can be left."),
    )
    pump = ChoiceField(pgettext_lazy("of a well", "Pump"), PUMPS, help_text=_("Chooses the advice in the report."))
    loading_unit_table = ChoiceField(_("Loading units"), UNIT_TABLES, default="friuli")
    well_bore_mm = NumberField(_("Bore of the well"), unit="mm", minimum=10, maximum=1000)
    well_length_m = NumberField(_("Length of the well"), unit="m", minimum=1, maximum=999)
    well_strickler = NumberField(
        _("Roughness of the well (Strickler)"),
        unit="m⅓/s",
        minimum=10,
        maximum=160,
        help_text=_("About 80 for steel in good condition; lower if encrusted."),
    )
    kinetic_coefficient = NumberField(_("Coefficient α of the inlet's velocity head"), maximum=1.4, default=1.0)
    owner = TextField(_("Owner"))
    municipality = site.MUNICIPALITY
    address = site.ADDRESS
    cadastral_reference = TextField(_("Cadastral reference"), max_length=100, help_text=_("Sheet and parcel."))
    latitude = site.LATITUDE
    longitude = site.LONGITUDE
    position_accuracy_m = NumberField(_("Accuracy of the position"), unit="m", maximum=100_000)
    well_code = TextField(_("The office's code for the well"), max_length=60)
    photos = PictureField(_("Photos"), max_count=4, camera=True, help_text=_("Up to four."))
    measured_flow_ls = NumberField(_("Flow measured after fitting"), unit="l/s", maximum=500)
    work_done = ChoiceField(_("Work done"), WORKS)
    fitted_size_in = InchField(_("Size of the reducer fitted"), unit=_("inches"), minimum=0.0625, maximum=12)
    work_date = DateField(_("Date of the work"))
    work_photos = PictureField(_("Photos of the work"), max_count=4, camera=True, help_text=_("Up to four."))

    # The page lays out the first questions, the site and the work itself.
    sections = [
        Section(
            _("The well's pipe, for the energy balance"),
            [*PIPE_FIELDS, "kinetic_coefficient"],
            folded=True,
            help=_("With bore, length and roughness, the diameter is also found from the annex's equation 3."),
        ),
        Section(_("Choice of method"), ["loading_unit_table"], folded=True),
    ]
    shown_when = {"fixtures": {"use": ["domestic"]}}
    usual_outlets = (0.5, 0.75, 1, 1.25, 1.5, 2)

    def site_is_open(self) -> bool:
        """Whether anything says where the well is. Kept for programs that use it: the page always shows the site."""
        return self.holds_anything([*SITE_FIELDS, "latitude", "longitude", "position_accuracy_m", "photos"])

    def work_is_open(self) -> bool:
        return self.holds_anything([*STATEMENT_FIELDS, "measured_flow_ls"])

    def clean(self) -> dict[str, Any]:
        self._clean_present_flow()
        if not self.has("target_flow_ls") and not self.has("fixtures"):
            if self.cleaned_data.get("use") == "ornamental":
                self.refuse("target_flow_ls", _("Type the least flow that can be left."))
            else:
                self.refuse("target_flow_ls", _("Count the building's fixtures, or type the flow to leave."))
        self._need_together(PIPE_FIELDS, _("The energy balance needs the well's bore, length and roughness together."))
        site.check_position(self)
        bore, outlet = self.cleaned_data.get("well_bore_mm"), self.cleaned_data.get("outlet_diameter_in")
        if bore and outlet and bore < round(outlet * MM_PER_INCH, 6):
            self.refuse("well_bore_mm", _("The well cannot be narrower than its outlet. The bore is in millimetres."))
        self._clean_work()
        return self.cleaned_data

    def _clean_work(self) -> None:
        if (day := self.cleaned_data.get("work_date")) and str(day) > timezone.localdate().isoformat():
            self.refuse("work_date", _("The date of the work cannot be in the future."))
        work, size, outlet = map(self.cleaned_data.get, ("work_done", "fitted_size_in", "outlet_diameter_in"))
        if work == "reducer" and not self.has("fitted_size_in"):
            self.refuse("fitted_size_in", _("Say which size was fitted."))
        elif work == "reducer" and size and outlet and size >= outlet:
            self.refuse("fitted_size_in", _("A reducer must be narrower than the outlet."))
        elif work in ("valve", "shut") and size:
            self.refuse("fitted_size_in", _("Leave this blank if no reducer was fitted."))
        if work == "shut" and self.cleaned_data.get("measured_flow_ls"):
            self.refuse("measured_flow_ls", _("A jet that is shut off has no flow. Type 0, or choose another work."))

    def _clean_present_flow(self) -> None:
        if self.has("current_flow_ls") and not self.has("fill_times_s"):
            # The container's volume is carried from well to well, also to one whose flow is known.
            self.cleaned_data["bucket_litres"] = None
        is_timed = self.has("bucket_litres") or self.has("fill_times_s")
        if self.has("current_flow_ls") and is_timed:
            self.refuse("current_flow_ls", _("Give the flow, or the container and its timings, but not both."))
        elif is_timed:
            self._need_together(("bucket_litres", "fill_times_s"), _("The flow needs both a volume and a time."))
        elif not self.has("current_flow_ls"):
            self.refuse("current_flow_ls", _("Time the filling of a container, or type the present flow."))

    def _need_together(self, names: tuple[str, ...], message: Any) -> None:
        missing = [name for name in names if not self.has(name)]
        for name in missing if len(missing) < len(names) else ():
            self.refuse(name, message)

    def build(self) -> Well:
        data = self.cleaned_data
        has_pipe = data["well_bore_mm"] is not None
        return Well(
            outlet_diameter_in=data["outlet_diameter_in"],
            current_flow_ls=data["current_flow_ls"],
            bucket_litres=data["bucket_litres"] or 0,
            fill_times_s=data["fill_times_s"] or (),
            target_flow_ls=data["target_flow_ls"],
            fixtures=data["fixtures"] or {},
            loading_unit_table=data["loading_unit_table"],
            pipe=WellPipe(*(data[name] for name in (*PIPE_FIELDS, "kinetic_coefficient"))) if has_pipe else None,
            measured_flow_ls=data["measured_flow_ls"],
            use=data["use"],
            fitted_size_in=data["fitted_size_in"],
        )


class StatementForm(forms.Form):
    """What the statement asks after the work. The well's own form then judges the whole case."""

    use_required_attribute = False
    needed = ("work_done", "work_date", "measured_flow_ls", "author")
    names = (
        "work_done",
        "fitted_size_in",
        "work_date",
        "measured_flow_ls",
        "author",
        "owner",
        "address",
        "work_photos",
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields = {name: deepcopy(WellForm.base_fields[name]) for name in self.names}
        self.fields["author"].label = _("Installer")
        for name in self.needed:
            self.fields[name].required = True

    def applied_to(self, data: dict[str, Any]) -> dict[str, Any]:
        return data | {name: self.cleaned_data[name] for name in self.names}
