"""The needs analysis (PU-01, 4.2.2): the new duty, and the two remedies that reach it."""

from dataclasses import asdict, dataclass
from typing import Any

from hydro_site.findings import Problem, Refused
from pumps.services import ecodesign
from pumps.services.case import PumpCase, Remedy
from pumps.services.curves import SHUTOFF_RATIO, EfficiencyCurve, PressureCurve
from pumps.services.energy import Duty, Motor, hydraulic_power_kw
from pumps.services.motor import drive_efficiency_pct


@dataclass(frozen=True)
class Option:
    """One way to the new duty. `source` says where its pump's efficiency is from: typed, curve or regulation."""

    duty: Duty
    source: str
    rating: ecodesign.Rating | None


@dataclass(frozen=True)
class Figures:
    """The diagrams' curves and points, and what a needs analysis drew them from."""

    curves: list[dict[str, Any]]
    points: list[dict[str, Any]]
    measured_pump_efficiency_pct: float | None = None
    static_pressure_kpa: float | None = None
    limiter_loss_kpa: float | None = None
    shutoff_pressure_kpa: float | None = None
    best_efficiency_flow_m3h: float | None = None
    best_efficiency_pct: float | None = None
    efficiency_curve_lowered: bool | None = None
    speed_ratio: float | None = None
    reduced_speed_rpm: float | None = None


@dataclass(frozen=True)
class Analysis:
    """The remedies that the data allows, always with the chosen one, and the figures that led to them."""

    options: dict[Remedy, Option]
    figures: Figures


def _curve_rows(curves: dict[str, Any]) -> list[dict[str, Any]]:
    """Every curve in one form: a·Q² + b·Q + c."""
    return [{"id": name, "a": 0.0, "b": 0.0, "c": 0.0, **asdict(curve)} for name, curve in curves.items()]


def point(number: str, role: str, flow_m3h: float, pressure_kpa: float, efficiency_pct: float) -> dict[str, Any]:
    """A numbered point of the diagrams. Past the end of its curve a pump has no efficiency."""
    efficiency = efficiency_pct if efficiency_pct > 0 else None
    return {
        "id": number,
        "role": role,
        "flow_m3h": flow_m3h,
        "pressure_kpa": pressure_kpa,
        "efficiency_pct": efficiency,
    }


def _flow_correction(case: PumpCase) -> tuple[float, float, dict[str, PressureCurve]]:
    """The duty slides down the system's curve to the flow that is needed."""
    assert case.required_flow_m3h is not None
    flow, static = case.required_flow_m3h, case.static_pressure_kpa
    if static is None:
        # The typed duty and the present one fix the parabola, unless it would start below zero.
        assert case.new_pressure_kpa is not None
        share = (flow / case.flow_m3h) ** 2
        static = (case.new_pressure_kpa - share * case.duty_pressure_kpa) / (1 - share)
    system = PressureCurve.through(static, case.flow_m3h, case.duty_pressure_kpa)
    return flow, case.new_pressure_kpa or system.at(flow), {"system": system} if static >= 0 else {}


def _pressure_correction(case: PumpCase) -> tuple[float, float, dict[str, PressureCurve]]:
    """The flow stays (assumption vii) and the limiter's loss goes."""
    pressure = case.new_pressure_kpa or case.duty_pressure_kpa - (case.limiter_loss_kpa or 0)
    static = case.static_pressure_kpa or 0
    systems = {
        "system": PressureCurve.through(static, case.flow_m3h, case.duty_pressure_kpa),
        "open_system": PressureCurve.through(static, case.flow_m3h, pressure),
    }
    return case.flow_m3h, pressure, systems


def analyse(case: PumpCase, old: Duty, new_motor: Motor) -> Analysis:
    assert case.measured_power_kw is not None
    by_flow = case.correction == "flow"
    flow, pressure, systems = (_flow_correction if by_flow else _pressure_correction)(case)
    if case.new_shutoff_pressure_kpa is not None and case.new_shutoff_pressure_kpa <= pressure:
        raise Refused(Problem("shutoff_too_low", "new_shutoff_pressure_kpa", details={"limit": pressure}))

    shaft_kw = case.measured_power_kw * old.motor.efficiency_pct / 100
    measured_pct = 100 * hydraulic_power_kw(old.flow_m3h, old.pressure_kpa) / shaft_kw
    # A kept pump must not be credited with an efficiency that the measurement shows it does not have.
    shape = EfficiencyCurve.peaking_at(case.best_flow_m3h, 1).at(old.flow_m3h)
    lowered = case.old_pump_efficiency_pct is None and measured_pct < old.pump_efficiency_pct * shape
    peak_pct = measured_pct / shape if lowered else old.pump_efficiency_pct
    efficiency = EfficiencyCurve.peaking_at(case.best_flow_m3h, peak_pct)
    shutoff = case.shutoff_pressure_kpa or SHUTOFF_RATIO * old.pressure_kpa
    pump = PressureCurve.through(shutoff, old.flow_m3h, old.pressure_kpa)
    ratio = case.new_speed_rpm / case.rated_speed_rpm if case.new_speed_rpm else pump.speed_ratio(flow, pressure)

    def typed(remedy: Remedy) -> float | None:
        return case.new_pump_efficiency_pct if remedy == case.remedy else case.alternative_pump_efficiency_pct

    options: dict[Remedy, Option] = {}
    curves: dict[str, Any] = {**systems, "old_pump": pump, "old_efficiency": efficiency}
    points = [point("1", "present", old.flow_m3h, old.pressure_kpa, efficiency.at(old.flow_m3h))]
    if not by_flow:
        free = pump.crossing_m3h(systems["open_system"])
        points.append(point("2", "no_limiter", free, pump.at(free), efficiency.at(free)))

    slowed = efficiency.at_speed(ratio)
    curves |= {"slowed_pump": pump.at_speed(ratio), "slowed_efficiency": slowed}
    maker = typed("variable_speed")
    if maker or slowed.at(flow) >= ecodesign.LEAST_USABLE_PCT:
        duty = Duty(flow, pressure, maker or slowed.at(flow), new_motor, drive_efficiency_pct(new_motor.power_kw))
        # The index belongs to a pump at its rated speed, so the duty is carried back there.
        rating = ecodesign.rate(case, flow / ratio, pressure / ratio**2) if maker else None
        options["variable_speed"] = Option(duty, "typed" if maker else "curve", rating)
        points.append(point("2" if by_flow else "3", "variable_speed", flow, pressure, duty.pump_efficiency_pct))
    elif case.remedy == "variable_speed":
        raise Refused(Problem("off_the_curve", "new_pump_efficiency_pct"))

    maker, rating = typed("resize"), ecodesign.rate(case, flow, pressure)
    if resized_pct := maker or (rating.efficiency_pct if rating else None):
        duty = Duty(flow, pressure, resized_pct, new_motor)
        options["resize"] = Option(duty, "typed" if maker else "regulation", rating)
        new_shutoff = case.new_shutoff_pressure_kpa or SHUTOFF_RATIO * pressure
        curves["new_pump"] = PressureCurve.through(new_shutoff, flow, pressure)
        curves["new_efficiency"] = EfficiencyCurve.peaking_at(flow, resized_pct)
        points.append(point("3" if by_flow else "4", "resize", flow, pressure, resized_pct))

    figures = Figures(
        _curve_rows(curves),
        points,
        measured_pump_efficiency_pct=measured_pct,
        static_pressure_kpa=systems["system"].c if systems else None,
        limiter_loss_kpa=None if by_flow else old.pressure_kpa - pressure,
        shutoff_pressure_kpa=shutoff,
        best_efficiency_flow_m3h=case.best_flow_m3h,
        best_efficiency_pct=peak_pct,
        efficiency_curve_lowered=lowered,
        speed_ratio=ratio,
        reduced_speed_rpm=ratio * case.rated_speed_rpm,
    )
    return Analysis(options, figures)


def like_for_like(old: Duty, new: Duty) -> Figures:
    """The diagrams' curves and points where the duty stays as it is."""
    curves: dict[str, Any] = {
        "old_pump": PressureCurve.through(SHUTOFF_RATIO * old.pressure_kpa, old.flow_m3h, old.pressure_kpa),
        "old_efficiency": EfficiencyCurve.peaking_at(old.flow_m3h, old.pump_efficiency_pct),
        "new_efficiency": EfficiencyCurve.peaking_at(new.flow_m3h, new.pump_efficiency_pct),
    }
    points = [
        point("1", "present", old.flow_m3h, old.pressure_kpa, old.pump_efficiency_pct),
        point("2", "replacement", new.flow_m3h, new.pressure_kpa, new.pump_efficiency_pct),
    ]
    return Figures(_curve_rows(curves), points)
