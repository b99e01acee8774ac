"""The creditable saving of one pump system by measure PU-01 of the Swiss Federal Office of Energy."""

from dataclasses import asdict
from typing import Any

from hydro_site.findings import Outcome, Progress, no_progress
from pumps.services import checks, ecodesign, energy, motor, needs, rules
from pumps.services.case import PumpCase
from pumps.services.energy import Duty, Motor


def _motor_of_class(ie_class: str, poles: int, power_kw: float) -> Motor:
    return Motor(power_kw, motor.efficiency_pct(ie_class, poles, power_kw), ie_class)


def _new_motor(case: PumpCase) -> Motor | None:
    """None where the old motor stays."""
    power_kw = case.new_motor_power_kw or case.motor_power_kw
    if case.new_motor_efficiency_pct is not None:
        return Motor(power_kw, case.new_motor_efficiency_pct, None)
    return _motor_of_class(case.new_motor_class, case.poles, power_kw) if case.new_motor_class else None


def _motor_figures(state: str, found: Motor, poles: int) -> dict[str, Any]:
    return {
        f"{state}_motor_class": found.ie_class,
        f"{state}_motor_power_kw": found.power_kw,
        f"{state}_motor_efficiency_pct": found.efficiency_pct,
        f"{state}_motor_formula": motor.working(found.ie_class, poles, found.power_kw) if found.ie_class else None,
    }


def _without_saving(result: dict[str, Any]) -> dict[str, Any]:
    """Savings become zero, so that a program which adds them up stays right. What follows from them has no value."""
    nothing = {"saving_mwh": 0.0, "saving_mwh_per_unit": 0.0}
    return {
        **result,
        **nothing,
        "creditable": False,
        "saving_kwh_year": 0.0,
        "remedies": [{**row, **nothing} for row in result["remedies"]],
        **dict.fromkeys(("best_remedy", "cost_saving_per_year", "payback_years")),
    }


def calculate(case: PumpCase, progress: Progress = no_progress) -> Outcome:
    measured_kw = case.measured_power_kw
    case, unused = rules.accept(case)
    flow, pressure = case.flow_m3h, case.duty_pressure_kpa
    rating = ecodesign.rate(case, flow, pressure)
    old_pump_pct = case.old_pump_efficiency_pct or (rating.efficiency_pct if rating else None)
    assert old_pump_pct is not None
    old_motor = _motor_of_class(motor.class_of_year(case.motor_year), case.poles, case.motor_power_kw)
    new_motor = _new_motor(case) or old_motor
    old = Duty(flow, pressure, old_pump_pct, old_motor)
    old_power_kw = case.measured_power_kw or old.electric_power_kw
    old_kwh = old_power_kw * case.yearly_hours
    # The measure does not say which motor sets the duration. The smaller one claims less.
    years = energy.lifetime_years(min(old_motor.power_kw, new_motor.power_kw))

    remedies = []
    if case.remedy is None:
        assert case.new_pump_efficiency_pct is not None
        chosen = needs.Option(Duty(flow, pressure, case.new_pump_efficiency_pct, new_motor), "typed", rating)
        figures = needs.like_for_like(old, chosen.duty)
    else:
        analysis = needs.analyse(case, old, new_motor)
        chosen, figures = analysis.options[case.remedy], analysis.figures
        remedies = [
            {"id": name, "efficiency_source": option.source, **energy.consumption(case, old_kwh, option.duty, years)}
            for name, option in analysis.options.items()
        ]

    new = chosen.duty
    after = energy.consumption(case, old_kwh, new, years)
    saving_kwh_year = (old_kwh - after["new_energy_kwh_year"]) * case.units
    result = {
        "measure": energy.MEASURE,
        "measure_version": energy.MEASURE_VERSION,
        "method": case.method,
        "correction": case.correction,
        "remedy": case.remedy,
        "units": case.units,
        "hours_per_year": case.yearly_hours,
        "speed_rpm": case.rated_speed_rpm,
        "flow_m3h": flow,
        "head_m": case.head_of(pressure),
        "pressure_kpa": pressure,
        "hydraulic_power_kw": energy.hydraulic_power_kw(flow, pressure),
        "old_pump_formula": rating and asdict(rating),
        "old_pump_efficiency_pct": old_pump_pct,
        **_motor_figures("old", old_motor, case.poles),
        "old_load_factor_pct": old_power_kw * old_motor.efficiency_pct / old_motor.power_kw,
        "old_power_kw": old_power_kw,
        "old_energy_kwh_year": old_kwh,
        "new_flow_m3h": new.flow_m3h,
        "new_head_m": case.head_of(new.pressure_kpa),
        "new_pressure_kpa": new.pressure_kpa,
        "new_hydraulic_power_kw": energy.hydraulic_power_kw(new.flow_m3h, new.pressure_kpa),
        "new_pump_efficiency_source": chosen.source,
        "new_pump_formula": chosen.rating and asdict(chosen.rating),
        "new_pump_mei": chosen.rating and chosen.rating.mei(new.pump_efficiency_pct),
        "motor_kept": new_motor is old_motor,
        **_motor_figures("new", new_motor, case.poles),
        "reduction_factor": energy.REDUCTION_FACTOR,
        "lifetime_years": years,
        **after,
        "creditable": True,
        "saving_kwh_year": saving_kwh_year,
        "remedies": remedies,
        "best_remedy": max(remedies, key=lambda row: row["saving_mwh"])["id"] if len(remedies) > 1 else None,
        **asdict(figures),
        **energy.economics(saving_kwh_year, case.electricity_price_per_kwh, case.investment),
        "investment": case.investment,
        "unused_fields": unused,
    }
    found = checks.run(
        case, result, rating, chosen.rating, unused, measured_kw if "measured_power_kw" in unused else None
    )
    return Outcome(_without_saving(result) if any(check.status == "fail" for check in found) else result, found)
