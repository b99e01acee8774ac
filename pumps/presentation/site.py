"""The tables and the chart of a site's result page and report, and its workbook."""

from dataclasses import replace

from django.utils.translation import gettext as _

from hydro_site.cases import workbooks
from hydro_site.cases.calculation import Calculation
from hydro_site.cases.registry import Json
from hydro_site.reports.charts import Chart
from hydro_site.reports.tables import DataTable
from pumps import wording
from pumps.outputs import LINE_COLUMNS, of_field
from pumps.presentation import figures, shared_context
from pumps.presentation.equations import equations

CHARTED_LINES = 12
_TABLES = {
    "savings": "units old_energy_kwh_year new_energy_kwh_year lifetime_years saving_mwh_per_unit saving_mwh",
    "present": (
        "pump_type stages units flow_m3h head_m pressure_kpa old_motor_power_kw poles motor_year hours_per_year "
        "speed_rpm water_density_kg_m3"
    ),
    "before": (
        "method hydraulic_power_kw specific_speed x y c old_pump_efficiency_pct old_motor_class "
        "old_motor_efficiency_pct old_load_factor_pct old_power_kw old_energy_kwh_year"
    ),
    "needs": (
        "correction remedy measured_pump_efficiency_pct static_pressure_kpa limiter_loss_kpa shutoff_pressure_kpa "
        "best_efficiency_flow_m3h best_efficiency_pct new_flow_m3h new_pressure_kpa reduced_speed_rpm"
    ),
    "after": (
        "new_hydraulic_power_kw new_pump_efficiency_pct new_pump_efficiency_source new_pump_mei motor_kept "
        "new_motor_power_kw new_motor_class new_motor_efficiency_pct drive_efficiency_pct new_load_factor_pct "
        "new_energy_kwh_year"
    ),
    "remedies": "remedy variable_speed_saving_mwh resize_saving_mwh best_remedy",
    "money": "saving_kwh_year cost_saving_per_year investment payback_years",
}
# A table holds only the lines that have this figure.
_ONLY_WITH = {"needs": "remedy", "remedies": "best_remedy", "money": "cost_saving_per_year"}
_TOTALS = ("units", "saving_mwh", "saving_kwh_year", "cost_saving_per_year", "investment", "payback_years")


def _total(result: Json) -> Json:
    return {"id": _("Total"), **{name: result[name] for name in _TOTALS}}


def _shown(data: Json, row: Json) -> Json:
    if row.get("creditable", True):
        return {**data, **row, "status": "warn" if row["warning_count"] else "pass"}
    return {**data, **row, "status": "fail", "saving_mwh": None, "saving_mwh_per_unit": None}


def context(calculation: Calculation) -> Json:
    result = calculation.result
    lines = list(zip(calculation.input["pumps"], result["pumps"], strict=True))
    rows = [_shown(data, row) for data, row in lines]
    credited = [row for row in rows if row["status"] != "fail"]
    largest = sorted(credited, key=lambda row: -abs(row["saving_kwh_year"]))[:CHARTED_LINES]
    bars = [
        (row["id"], *(row[f"{state}_energy_kwh_year"] * row["units"] / 1000 for state in ("old", "new")))
        for row in largest
    ]
    return {
        **shared_context(calculation, lines),
        "f": equations(),
        "tables": {name: _table(name, rows, calculation) for name in _TABLES},
        "energy_chart": Chart(figures.lines_before_and_after, bars, height_in=1 + 0.42 * len(bars)) if bars else None,
        "charted_lines": len(bars) if len(bars) < len(credited) else None,
        "losing_lines": sum(row["saving_mwh"] <= 0 for row in credited),
    }


def _table(name: str, rows: list[Json], calculation: Calculation) -> DataTable:
    money = {"unit": calculation.input["currency"]}
    changes: Json = {
        "cost_saving_per_year": money,
        "investment": money,
        "pump_type": {"words": {}},
        "new_pump_mei": {"words": {row["new_pump_mei"]: wording.mei(row["new_pump_mei"]) for row in rows}},
    }
    keys = ["id", *_TABLES[name].split()]
    columns = [replace(LINE_COLUMNS.get(key) or of_field(key), **changes.get(key, {})) for key in keys]
    rows = [row for row in rows if row[_ONLY_WITH.get(name, "id")] is not None]
    if name == "savings":
        columns.append(LINE_COLUMNS["creditable" if calculation.result.get("excluded_lines") else "warning_count"])
    else:
        rows = [{**row, "status": ""} for row in rows]
    return DataTable(name, columns, rows, _total(calculation.result) if name in ("savings", "money") else None)


def workbook(calculation: Calculation) -> bytes:
    """The usual workbook, with the total under the lines."""
    result = calculation.result
    return workbooks.write(replace(calculation, result={**result, "pumps": [*result["pumps"], _total(result)]}))
