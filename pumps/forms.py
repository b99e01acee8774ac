"""The forms of one pump system and of a site, whose table takes its columns from the first one's fields."""

from dataclasses import fields
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from hydro_site.cases import site
from hydro_site.cases.forms import CalculatorForm, Section
from hydro_site.intake.fields import ChoiceField, NumberField, TextField
from hydro_site.intake.tables import TableField
from hydro_site.networks.faults import repeats
from pumps.columns import LINE, MAX_LINES, line_columns, line_input
from pumps.reading import refine_pumps
from pumps.services import ecodesign
from pumps.services.case import DAYS_PER_YEAR, WATER_DENSITY, PumpCase
from pumps.services.motor import CLASSES, MAX_POWER_KW, MIN_POWER_KW
from pumps.services.rules import NEEDS_ANALYSIS_ONLY
from pumps.services.site import SiteCase

METHODS = {"nameplate": _("From the nameplate"), "needs_analysis": _("With a needs analysis")}
PUMP_TYPES = {
    "ESOB": _("ESOB: end suction, own bearing"),
    "ESCC": _("ESCC: end suction, close coupled"),
    "ESCCi": _("ESCCi: close coupled, in line"),
    "MS-V": _("MS-V: vertical multistage"),
    "MSS": _("MSS: submersible multistage"),
}
POLES = {poles: str(poles) for poles in (2, 4, 6, 8)}
MOTORS = {"keep": pgettext_lazy("motor", "Kept"), "replace": pgettext_lazy("motor", "Replaced")}
CORRECTIONS = {"flow": _("Flow correction"), "pressure": _("Pressure correction")}
REMEDIES = {"variable_speed": _("Variable-speed drive"), "resize": _("Smaller pump")}
CURRENCIES = {"CHF": "CHF", "EUR": "EUR"}
HOURS_A_YEAR, HOURS_A_DAY, RPM = _("h/year"), _("h/day"), _("rpm")

CASE_FIELDS = [field.name for field in fields(PumpCase)]
PLANT_FIELDS = ("plant", "municipality", "address")
PLANT_SECTION = Section(_("Where the pumps are"), PLANT_FIELDS, folded=True)
MONEY_TITLE = _("Costs and payback")
MONEY_HELP = _("Optional, and kept apart from the creditable saving.")
FUTURE_YEAR = _("This year has not come yet.")


def _flow(label: Any, **options: Any) -> NumberField:
    return NumberField(label, unit="m³/h", minimum=0.1, maximum=20_000, **options)


def _pressure(label: Any, minimum: float = 1, **options: Any) -> NumberField:
    return NumberField(label, unit="kPa", minimum=minimum, maximum=10_000, **options)


def _efficiency(label: Any, **options: Any) -> NumberField:
    return NumberField(label, unit="%", above=0, maximum=100, **options)


def _motor_power(label: Any, **options: Any) -> NumberField:
    return NumberField(label, unit="kW", minimum=MIN_POWER_KW, maximum=MAX_POWER_KW, **options)


def _speed(label: Any, **options: Any) -> NumberField:
    return NumberField(label, unit=RPM, minimum=100, maximum=3600, **options)


def is_future(year: int | None) -> bool:
    return year is not None and year > timezone.localdate().year


class PlantForm(CalculatorForm):
    """What one system and a whole site both ask."""

    plant = TextField(_("Name of the plant"))
    municipality = site.MUNICIPALITY
    address = site.ADDRESS
    electricity_price_per_kwh = NumberField(
        _("Price of a kWh"), above=0, maximum=5, help_text=_("In francs or euros, not in cents.")
    )
    currency = ChoiceField(_("Currency"), CURRENCIES, default="CHF")


class PumpForm(PlantForm):
    method = ChoiceField(
        _("Method"),
        METHODS,
        radio=True,
        required=True,
        initial="nameplate",
        help_text=_(
            "A needs analysis starts from the measured power and lowers the flow or the pressure. A case keeps only "
            "the values of its method: duplicate it to compare the two."
        ),
    )
    pump_type = ChoiceField(_("Type of pump"), PUMP_TYPES, required=True)
    poles = ChoiceField(_("Poles of the motor"), POLES, required=True)
    motor_power_kw = _motor_power(
        _("Rated power of the motor"), required=True, help_text=_("At the shaft. The measure stops at 75 kW.")
    )
    motor_year = NumberField(_("Year of the motor"), minimum=1900, maximum=2200, whole=True, required=True)
    flow_m3h = _flow(_("Flow of the pump"), required=True)
    head_m = NumberField(pgettext_lazy("of a pump", "Head"), unit="m", minimum=0.1, maximum=999)
    pressure_kpa = _pressure(_("Pressure difference"), help_text=_("Instead of the head."))
    hours_per_year = NumberField(
        _("Hours a year"), unit=HOURS_A_YEAR, minimum=1, maximum=24 * DAYS_PER_YEAR, whole=True
    )
    hours_per_day = NumberField(
        _("Hours a day"), unit=HOURS_A_DAY, minimum=0.01, maximum=24, help_text=_("Instead of the hours a year.")
    )
    days_per_year = NumberField(
        _("Days a year"), minimum=1, maximum=DAYS_PER_YEAR, whole=True, help_text=_("Blank means 365.")
    )
    new_pump_efficiency_pct = _efficiency(
        _("Efficiency of the new pump"),
        help_text=_("At the new duty. With a variable-speed drive, blank keeps the old pump."),
    )
    motor = ChoiceField(_("Motor"), MOTORS, radio=True, initial="replace")
    new_motor_efficiency_pct = _efficiency(_("Efficiency of the new motor"))
    new_motor_class = ChoiceField(
        _("Class of the new motor"), {name: name for name in CLASSES}, help_text=_("Instead of its efficiency.")
    )
    units = NumberField(_("Identical systems"), minimum=1, maximum=1000, whole=True, default=1)
    stages = NumberField(_("Stages"), minimum=1, maximum=200, whole=True, default=1)
    old_pump_efficiency_pct = _efficiency(
        _("Efficiency of the old pump"),
        help_text=_("Needed with 6 or 8 poles, and for a multistage pump with 4: the regulation has no constant."),
    )
    investment = NumberField(_("Investment"), maximum=1e9, help_text=_("For all the identical systems together."))

    correction = ChoiceField(_("Correction"), CORRECTIONS, radio=True)
    remedy = ChoiceField(_("Remedy"), REMEDIES, radio=True)
    measured_power_kw = NumberField(
        _("Measured electric power"), unit="kW", minimum=0.01, maximum=200, help_text=_("Yearly mean, for one system.")
    )
    required_flow_m3h = _flow(_("Flow needed"))
    static_pressure_kpa = _pressure(
        _("Static pressure"), minimum=0, help_text=_("What the network needs at no flow: 0 in a closed circuit.")
    )
    limiter_loss_kpa = _pressure(_("Loss in the limiter"), help_text=_("At the present flow."))
    new_pressure_kpa = _pressure(
        _("New pressure difference"), help_text=_("Only if known. It replaces the calculated one.")
    )
    new_motor_power_kw = _motor_power(_("Rated power of the new motor"), help_text=_("Blank means the old motor's."))
    alternative_pump_efficiency_pct = _efficiency(
        _("Pump's efficiency with the other remedy"),
        help_text=_("For the comparison. Blank means the old pump's curve with a drive, and MEI 0.4 for a new pump."),
    )
    shutoff_pressure_kpa = _pressure(
        _("Old pump's pressure at no flow"), help_text=_("Blank means 4/3 of the present pressure.")
    )
    best_efficiency_flow_m3h = _flow(
        _("Old pump's flow at best efficiency"), help_text=_("Blank means the present flow.")
    )
    max_flow_m3h = _flow(
        _("Old pump's largest flow"), help_text=_("Instead of the flow at best efficiency, taken as 3/4 of it.")
    )
    new_speed_rpm = _speed(_("Reduced speed"), help_text=_("Only if known. It replaces the calculated one."))
    new_shutoff_pressure_kpa = _pressure(_("New pump's pressure at no flow"), help_text=_("For the diagram only."))
    speed_rpm = _speed(_("Rated speed"), help_text=_("Blank means the synchronous speed."))
    water_density_kg_m3 = NumberField(
        _("Density of the water"), unit="kg/m³", minimum=900, maximum=1200, default=WATER_DENSITY
    )

    sections = [
        Section(_("How the saving is found"), ["method"]),
        Section(
            _("The present system"),
            [
                *("pump_type", "stages", "units", "flow_m3h", "head_m", "pressure_kpa"),
                *("motor_power_kw", "poles", "motor_year", "hours_per_year", "hours_per_day", "days_per_year"),
            ],
        ),
        Section(_("A pump that the regulation does not cover"), ["old_pump_efficiency_pct"], folded=True),
        Section(
            _("Needs analysis"),
            [
                *("correction", "remedy", "measured_power_kw", "required_flow_m3h", "limiter_loss_kpa"),
                *("static_pressure_kpa", "new_pressure_kpa"),
            ],
        ),
        Section(
            _("The new system"),
            ["new_pump_efficiency_pct", "motor", "new_motor_efficiency_pct", "new_motor_class", "new_motor_power_kw"],
        ),
        Section(
            _("The maker's figures"),
            [
                *("shutoff_pressure_kpa", "best_efficiency_flow_m3h", "max_flow_m3h", "new_speed_rpm"),
                *("new_shutoff_pressure_kpa", "alternative_pump_efficiency_pct"),
            ],
            folded=True,
        ),
        Section(MONEY_TITLE, ["electricity_price_per_kwh", "investment", "currency"], folded=True, help=MONEY_HELP),
        Section(
            _("Speed and density"),
            ["speed_rpm", "water_density_kg_m3"],
            folded=True,
            help=_("The measure states neither. These defaults reproduce its example."),
        ),
        PLANT_SECTION,
    ]
    _analysed = {"method": ["needs_analysis"]}
    _replaced = {"motor": ["replace", ""]}
    shown_when = {
        **dict.fromkeys(NEEDS_ANALYSIS_ONLY, _analysed),
        "required_flow_m3h": _analysed | {"correction": ["flow"]},
        "limiter_loss_kpa": _analysed | {"correction": ["pressure"]},
        "new_motor_power_kw": _analysed | _replaced,
        "new_motor_efficiency_pct": _replaced,
        "new_motor_class": _replaced,
        "days_per_year": {"hours_per_day": ["*"]},
    }

    def uncovered_pumps(self) -> str:
        """Each `type/poles` whose old efficiency must be typed, for the page's script."""
        pairs = ((kind, poles) for kind in PUMP_TYPES for poles in POLES)
        return " ".join(f"{kind}/{poles}" for kind, poles in pairs if ecodesign.constant(kind, poles) is None)

    def clean(self) -> dict[str, Any]:
        if is_future(self.cleaned_data.get("motor_year")):
            self.refuse("motor_year", FUTURE_YEAR)
        # Stored, so that the form opens again with the choice that was calculated.
        if not self.has("motor"):
            is_new = any(map(self.has, ("new_motor_efficiency_pct", "new_motor_class", "new_motor_power_kw")))
            self.cleaned_data["motor"] = "replace" if is_new else "keep"
        return self.cleaned_data

    def build(self) -> PumpCase:
        return PumpCase(**{name: self.cleaned_data[name] for name in CASE_FIELDS})


def label_of(name: str) -> str:
    return str(PumpForm.base_fields[name].label)


_LINE_FIELDS = set(CASE_FIELDS) - set(PlantForm.base_fields)


class SiteForm(PlantForm):
    pumps = TableField(
        _("Pumps"),
        line_columns({name: field for name, field in PumpForm.base_fields.items() if name in _LINE_FIELDS}),
        required=True,
        max_rows=MAX_LINES,
        refine=refine_pumps,
        aliases=["Sito", "Impianto", "Site"],
        help_text=_(
            "A line for each system. From the nameplate, fill in the columns up to the new motor; those from "
            "“Method” on are mostly for a needs analysis."
        ),
    )

    sections = [
        Section(_("The pumps of the site"), ["pumps"]),
        Section(MONEY_TITLE, ["electricity_price_per_kwh", "currency"], folded=True, help=MONEY_HELP),
        PLANT_SECTION,
    ]

    def refuse(self, name: str | None, message: Any, *, row: int | None = None, column: str | None = None) -> None:
        """Name the column, as the table's own errors do."""
        if column:
            message = f"{LINE if column == 'id' else label_of(column)}: {message}"
        super().refuse(name, message, row=row, column=column)

    def clean(self) -> dict[str, Any]:
        table = self.cleaned_data.get("pumps")
        rows = table.rows() if table else []
        first = repeats([row["id"] for row in rows])
        for index, row in enumerate(rows):
            if index in first:
                words = {"name": row["id"], "row": first[index] + 1}
                message = _("“%(name)s” is already the name of row %(row)s.") % words
                self.refuse("pumps", message, row=index + 1, column="id")
            if is_future(row["motor_year"]):
                self.refuse("pumps", FUTURE_YEAR, row=index + 1, column="motor_year")
        return self.cleaned_data

    def build(self) -> SiteCase:
        lines = {row["id"]: PumpCase(**line_input(row)) for row in self.cleaned_data["pumps"].rows()}
        return SiteCase(lines, self.cleaned_data["electricity_price_per_kwh"])
