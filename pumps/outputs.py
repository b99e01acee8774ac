"""The fields of a pump's result and of a site's."""

from dataclasses import replace

from django.utils.translation import gettext_lazy as _

from hydro_site.reports.outputs import AnyOutput, Output, OutputGroup, OutputTable, output_of
from pumps.columns import LINE
from pumps.forms import CORRECTIONS, METHODS, REMEDIES, RPM, PumpForm
from pumps.services.site import FORMULA_FIGURES, NOT_IN_A_ROW
from pumps.wording import CHECKS

KWH_A_YEAR, YEARS = _("kWh/year"), _("years")
SOURCES = {"typed": _("Declared"), "curve": _("Old pump's curve"), "regulation": _("MEI 0.4")}
ROLES = {
    "present": _("Present duty"),
    "replacement": _("New pump"),
    "no_limiter": _("Old pump without the limiter"),
    **REMEDIES,
}
CURVES = {
    "system": _("The network's curve"),
    "open_system": _("System without the limiter"),
    "old_pump": _("Old pump"),
    "slowed_pump": _("Old pump at reduced speed"),
    "new_pump": _("New pump"),
    "old_efficiency": _("Efficiency of the old pump"),
    "slowed_efficiency": _("Efficiency at reduced speed"),
    "new_efficiency": _("Efficiency of the new pump"),
}


def of_field(name: str, digits: int | None = None) -> Output:
    """A value that is labelled as the form's field of the same name."""
    return output_of(PumpForm.base_fields, name, digits)


FIGURES = {
    output.name: output
    for output in [
        Output("saving_mwh", _("Creditable saving"), "MWh", 1),
        Output("saving_mwh_per_unit", _("Creditable saving of one system"), "MWh", 1),
        Output("creditable", _("Counts for the credit"), type="boolean"),
        of_field("units"),
        Output("lifetime_years", _("Duration of the effect"), YEARS, type="integer"),
        Output("old_energy_kwh_year", _("Consumption of one system, before"), KWH_A_YEAR, 0),
        Output("new_energy_kwh_year", _("Consumption of one system, after"), KWH_A_YEAR, 0),
        Output("saving_kwh_year", _("Electricity saved"), KWH_A_YEAR, 0),
        Output("measure", _("Standardised measure"), type="string"),
        Output("measure_version", _("Version of the measure"), type="string"),
        Output("reduction_factor", _("Reduction factor")),
        Output("method", _("Method"), type="string", words=METHODS),
        Output("correction", _("Correction"), type="string", words=CORRECTIONS),
        Output("remedy", _("Remedy"), type="string", words=REMEDIES),
        replace(of_field("hours_per_year"), type="number"),
        of_field("speed_rpm", 0),
        of_field("flow_m3h"),
        of_field("head_m", 2),
        of_field("pressure_kpa", 1),
        Output("hydraulic_power_kw", _("Hydraulic power"), "kW", 3),
        of_field("old_pump_efficiency_pct", 2),
        Output("old_motor_class", _("Class of the old motor"), type="string"),
        Output("old_motor_power_kw", _("Rated power of the old motor"), "kW"),
        Output("old_motor_efficiency_pct", _("Efficiency of the old motor"), "%", 2),
        Output("old_load_factor_pct", _("Load factor, before"), "%", 1),
        Output("old_power_kw", _("Electric power, before"), "kW", 2),
        Output("measured_pump_efficiency_pct", _("Old pump's efficiency, from the measurement"), "%", 2),
        of_field("static_pressure_kpa", 1),
        of_field("limiter_loss_kpa", 1),
        of_field("shutoff_pressure_kpa", 1),
        of_field("best_efficiency_flow_m3h", 1),
        Output("best_efficiency_pct", _("Old pump's best efficiency"), "%", 2),
        Output("efficiency_curve_lowered", _("Efficiency curve lowered to the measurement"), type="boolean"),
        Output("speed_ratio", _("Speed ratio with a drive"), digits=3),
        Output("reduced_speed_rpm", _("Speed with a drive"), RPM, 0),
        Output("new_flow_m3h", _("New flow"), "m³/h"),
        Output("new_head_m", _("New head"), "m", 2),
        of_field("new_pressure_kpa", 1),
        Output("new_hydraulic_power_kw", _("New hydraulic power"), "kW", 3),
        Output("new_pump_efficiency_pct", _("Pump's efficiency, after"), "%", 2),
        Output("new_pump_efficiency_source", _("Source of that efficiency"), type="string", words=SOURCES),
        Output("new_pump_mei", _("Estimated MEI of the new pump"), digits=2),
        Output("motor_kept", _("Motor kept"), type="boolean"),
        Output("new_motor_class", _("Motor's class, after"), type="string"),
        Output("new_motor_power_kw", _("Motor's rated power, after"), "kW"),
        Output("new_motor_efficiency_pct", _("Motor's efficiency, after"), "%", 2),
        Output("drive_efficiency_pct", _("Efficiency of the drive"), "%", 2),
        Output("new_load_factor_pct", _("Load factor, after"), "%", 1),
        Output("new_power_kw", _("Electric power, after"), "kW", 2),
        Output("best_remedy", _("Remedy that saves most"), type="string", words=REMEDIES),
        Output("cost_saving_per_year", _("Money saved in a year"), digits=0),
        of_field("investment", 0),
        Output("payback_years", _("Simple payback"), YEARS, 1),
    ]
}


def pick(*names: str) -> list[Output]:
    return [FIGURES[name] for name in names]


_PUMP_FORMULA = [
    *pick("flow_m3h", "head_m"),
    Output("specific_speed", _("Specific speed"), "1/min", 2),
    Output("x", "x", digits=4),
    Output("y", "y", digits=4),
    Output("nominal_speed_rpm", _("Speed of the constant"), RPM, type="integer"),
    Output("c", "C", digits=2),
    Output("c_lowest", _("C at MEI 0.1"), digits=2),
    Output("efficiency_pct", _("Efficiency at MEI 0.4"), "%", 2),
]
_MOTOR_FORMULA = [
    *(Output(name, name) for name in "abcd"),
    Output("log_power", "L"),
    Output("low_pct", _("Efficiency at 0.55 kW"), "%", 2),
    Output("high_pct", _("Efficiency at 0.75 kW"), "%", 2),
]
POINT_COLUMNS = [
    Output("id", _("Point"), type="string"),
    Output("role", _("Duty"), type="string", words=ROLES),
    replace(FIGURES["flow_m3h"], digits=1),
    FIGURES["pressure_kpa"],
    Output("efficiency_pct", _("Efficiency of the pump"), "%", 2),
]
REMEDY_COLUMNS = [
    replace(FIGURES["remedy"], name="id"),
    FIGURES["new_pump_efficiency_pct"],
    replace(FIGURES["new_pump_efficiency_source"], name="efficiency_source"),
    *pick("drive_efficiency_pct", "new_load_factor_pct", "new_power_kw", "new_energy_kwh_year"),
    *pick("saving_mwh_per_unit", "saving_mwh"),
]
OUTPUTS: list[AnyOutput] = [
    *FIGURES.values(),
    OutputGroup("old_pump_formula", _("Old pump"), _PUMP_FORMULA),
    OutputGroup("new_pump_formula", _("New pump"), _PUMP_FORMULA),
    OutputGroup("old_motor_formula", _("Old motor"), _MOTOR_FORMULA),
    OutputGroup("new_motor_formula", _("New motor"), _MOTOR_FORMULA),
    OutputTable("remedies", _("Remedies"), REMEDY_COLUMNS),
    OutputTable("points", _("Duty points"), POINT_COLUMNS),
    OutputTable(
        "curves",
        _("Curves"),
        [Output("id", "a·Q² + b·Q + c", type="string", words=CURVES), *(Output(name, name) for name in "abc")],
    ),
    Output("unused_fields", _("Values that were not used"), type="array"),
]

_WARNINGS = Output("warning_count", _("Warnings"), type="integer")
LINE_COLUMNS = {
    output.name: output
    for output in [
        Output("id", LINE, type="string"),
        *(output for name, output in FIGURES.items() if name not in NOT_IN_A_ROW),
        *(output for output in _PUMP_FORMULA if output.name in FORMULA_FIGURES),
        Output("variable_speed_saving_mwh", _("Saving with a drive"), "MWh", 1),
        Output("resize_saving_mwh", _("Saving with a smaller pump"), "MWh", 1),
        _WARNINGS,
        Output("warnings", _("Checks that warn"), type="array", words={key: CHECKS[key].title for key in CHECKS}),
    ]
}
SITE_OUTPUTS: list[AnyOutput] = [
    *pick("saving_mwh", "creditable"),
    Output("excluded_lines", _("Lines left out of the totals"), type="array"),
    replace(FIGURES["units"], label=_("Pump systems")),
    replace(FIGURES["old_energy_kwh_year"], label=_("Consumption before")),
    replace(FIGURES["new_energy_kwh_year"], label=_("Consumption after")),
    *pick("saving_kwh_year", "measure", "measure_version", "reduction_factor"),
    *pick("cost_saving_per_year", "investment", "payback_years"),
    _WARNINGS,
    OutputTable("pumps", _("Pumps"), list(LINE_COLUMNS.values())),
]
