"""The tables, formulas and pictures of one system's result page and report."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.registry import Json
from hydro_site.reports.charts import Chart
from hydro_site.reports.tables import DataTable
from pumps import wording
from pumps.forms import CASE_FIELDS, PLANT_FIELDS, REMEDIES, PumpForm
from pumps.outputs import FIGURES, POINT_COLUMNS, REMEDY_COLUMNS, of_field
from pumps.presentation import figures
from pumps.presentation.worked import Worked
from pumps.services.case import WATER_DENSITY

_NOT_DATA = (*PLANT_FIELDS, "electricity_price_per_kwh", "investment", "currency")
_WORKS = (
    *("method", "correction", "remedy", "required_flow_m3h", "motor", "alternative_pump_efficiency_pct"),
    *(name for name in CASE_FIELDS if name.startswith("new_")),
)


def context(calculation: Calculation) -> Json:
    result = calculation.result
    data = {name: value for name, value in calculation.input.items() if name not in result["unused_fields"]}
    asked = [name for section in PumpForm.sections for name in section.fields if name not in _NOT_DATA]
    bars = _bars(result)
    return {
        **shared_context(calculation, [(data, result)]),
        "data": data,
        "present_fields": [of_field(name) for name in asked if name not in _WORKS],
        "works_fields": [of_field(name) for name in asked if name in _WORKS],
        "f": Worked(data, result).formulas,
        "mei": wording.mei(result["new_pump_mei"]),
        "states": _states(result),
        "energy_chart": Chart(figures.before_and_after, bars, height_in=1.2 + 0.45 * len(bars)),
        "diagrams": Chart(figures.duty_diagrams, result["curves"], result["points"], height_in=5),
        "points": DataTable("points", POINT_COLUMNS, result["points"]),
        "comparison": _comparison(result) if result["best_remedy"] else None,
    }


def shared_context(calculation: Calculation, lines: Sequence[tuple[Json, Json]]) -> Json:
    """What a system and a site both show. `lines` holds each system's input and result."""
    uses = [_assumptions(data, result) for data, result in lines]
    return {
        "plant_fields": [of_field(name) for name in PLANT_FIELDS if name in calculation.input],
        "uses": {name: any(line[name] for line in uses) for name in uses[0]},
        "creditable": calculation.result.get("creditable", True),
    }


def _assumptions(data: Json, result: Json) -> dict[str, bool]:
    """Which of the report's assumptions bear on a system."""
    is_analysed = result["remedy"] is not None
    is_by_pressure = result["correction"] == "pressure"
    return {
        "nameplate": not is_analysed,
        "analysis": is_analysed,
        "pressure": is_by_pressure,
        "declared_old_pump": "old_pump_efficiency_pct" in data,
        "synchronous_speed": "speed_rpm" not in data,
        "default_density": data["water_density_kg_m3"] == WATER_DENSITY,
        "whole_year": "hours_per_day" in data and "days_per_year" not in data,
        "shared_year": data["motor_year"] in (2008, 2016),
        "ie1": "IE1" in (result["old_motor_class"], result["new_motor_class"]),
        "other_power": result["new_motor_power_kw"] != result["old_motor_power_kw"],
        "default_shutoff": is_analysed and "shutoff_pressure_kpa" not in data,
        "default_best_flow": is_analysed and not data.keys() & {"best_efficiency_flow_m3h", "max_flow_m3h"},
        "largest_flow": is_analysed and "max_flow_m3h" in data,
        "default_static": is_by_pressure and "static_pressure_kpa" not in data,
        "lowered": bool(result["efficiency_curve_lowered"]),
        "mei": result["new_pump_mei"] is not None,
    }


def _states(result: Json) -> list[Json]:
    """The figures of one system, before beside after."""

    def row(label: Any, old: str | None, new: str) -> Json:
        output = FIGURES[new]
        return {
            "label": label,
            "unit": output.unit,
            "cells": [output.show(old and result[old]), output.show(result[new])],
        }

    pump = "measured_pump_efficiency_pct" if result["remedy"] else "old_pump_efficiency_pct"
    rows = [
        *(row(FIGURES[name].label, name, f"new_{name}") for name in ("flow_m3h", "head_m", "pressure_kpa")),
        row(_("Hydraulic power"), "hydraulic_power_kw", "new_hydraulic_power_kw"),
        row(_("Efficiency of the pump"), pump, "new_pump_efficiency_pct"),
        row(_("Rated power of the motor"), "old_motor_power_kw", "new_motor_power_kw"),
        row(_("Class of the motor"), "old_motor_class", "new_motor_class"),
        row(_("Efficiency of the motor"), "old_motor_efficiency_pct", "new_motor_efficiency_pct"),
    ]
    if result["remedy"] == "variable_speed":
        rows.append(row(_("Efficiency of the drive"), None, "drive_efficiency_pct"))
        rows.append(row(_("Speed of the pump"), "speed_rpm", "reduced_speed_rpm"))
    return [
        *rows,
        row(_("Load factor"), "old_load_factor_pct", "new_load_factor_pct"),
        row(_("Electric power"), "old_power_kw", "new_power_kw"),
        row(_("Consumption"), "old_energy_kwh_year", "new_energy_kwh_year"),
    ]


def _comparison(result: Json) -> Json:
    remedies: list[Json] = [
        {**row, "drive_efficiency_pct": None} if row["id"] == "resize" else row for row in result["remedies"]
    ]
    first, second = (row["saving_mwh"] for row in remedies)
    columns = [
        replace(column, label=_("Efficiency of the pump")) if column.name == "new_pump_efficiency_pct" else column
        for column in REMEDY_COLUMNS[1:]
        if result["units"] > 1 or column.name != "saving_mwh_per_unit"
    ]
    rows = [
        {"label": column.label, "unit": column.unit, "cells": [column.show(row[column.name]) for row in remedies]}
        for column in columns
    ]
    if max(first, second) <= 0:
        verdict = _("Neither remedy lowers the consumption.")
    elif result["best_remedy"] == "resize":
        verdict = _("The smaller pump saves most: %(gap)s more than the variable-speed drive.")
    else:
        verdict = _("The variable-speed drive saves most: %(gap)s more than the smaller pump.")
    heads = [REMEDIES[row["id"]] for row in remedies]
    return {"heads": heads, "rows": rows, "verdict": verdict % {"gap": wording.mwh(abs(first - second))}}


def _bars(result: Json) -> list[tuple[str, list[float]]]:
    """The chosen remedy comes straight after the present state."""
    to_mwh = result["hours_per_year"] * result["units"] / 1000

    def levels(hydraulic_kw: float, electric_kw: float, motor_pct: float, drive_pct: float) -> list[float]:
        fed_kw = electric_kw * drive_pct / 100
        return [to_mwh * power for power in (hydraulic_kw, fed_kw * motor_pct / 100, fed_kw, electric_kw)]

    def after(option: Json) -> list[float]:
        hydraulic, motor = result["new_hydraulic_power_kw"], result["new_motor_efficiency_pct"]
        return levels(hydraulic, option["new_power_kw"], motor, option["drive_efficiency_pct"])

    before = levels(result["hydraulic_power_kw"], result["old_power_kw"], result["old_motor_efficiency_pct"], 100)
    bars = [(_("Before"), before), (_("After"), after(result))]
    for other in result["remedies"]:
        if other["id"] != result["remedy"]:
            name = _("Alternative: %(remedy)s") % {"remedy": str(REMEDIES[other["id"]]).lower()}
            bars.append((name, after(other)))
    return bars
