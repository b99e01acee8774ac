"""The guard rails. They only warn: the saving is always reported as it comes out."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from hydro_site.findings import Check
from pumps.services import ecodesign, motor
from pumps.services.case import PumpCase
from pumps.services.curves import PressureCurve
from pumps.services.ecodesign import Rating

# These bounds are Portata's own judgement of what is plausible, not the measure's.
LEAST_LOSS_SHARE_OF_IE4 = 2 / 3
MAX_PUMP_PCT = 93
MIN_PUMP_PCT = 20
MAX_POINTS_ABOVE_MINIMUM = 15
MIN_SPEED_RATIO = 0.5
MIN_SHARE_OF_SYNCHRONOUS = 0.85
SPEED_TOLERANCE = 0.1


def _between(check_id: str, value: float, low: float, high: float) -> Check:
    if value < low:
        return Check(check_id, "warn", value=value, limit=low, reason="low")
    if value > high:
        return Check(check_id, "warn", value=value, limit=high, reason="high")
    return Check(check_id, "pass", value=value, limit=high)


def _at_least(check_id: str, value: float, limit: float) -> Check:
    return Check(check_id, "pass" if value >= limit else "warn", value=value, limit=limit)


def _scope(case: PumpCase, rating: Rating, check_id: str) -> list[Check]:
    broken = ecodesign.outside_scope(case, rating)
    return [Check(check_id, "warn", value=value, limit=bound, reason=name) for name, value, bound in broken]


def _old_system(case: PumpCase, result: Mapping[str, Any], rating: Rating | None) -> Iterator[Check]:
    if rating is None:
        yield Check("regulation_scope", "warn", reason="no_formula")
    else:
        yield from _scope(case, rating, "regulation_scope") or [Check("regulation_scope", "pass")]
        if typed := case.old_pump_efficiency_pct:
            yield Check("old_pump_efficiency", "warn", value=typed, limit=rating.efficiency_pct)
    if case.speed_rpm is not None:
        synchronous = case.synchronous_speed_rpm
        yield _between("rated_speed", case.speed_rpm, MIN_SHARE_OF_SYNCHRONOUS * synchronous, synchronous)
    if (measured := case.measured_power_kw) is not None:
        hydraulic = result["hydraulic_power_kw"]
        least = hydraulic / (MAX_PUMP_PCT / 100 * result["old_motor_efficiency_pct"] / 100)
        if hydraulic <= measured < least:
            yield Check("measured_power", "warn", value=measured, limit=least, reason="too_efficient")
        else:
            yield _at_least("measured_power", measured, hydraulic)
    yield _between("old_motor_load", result["old_load_factor_pct"], 0, 100)


def _new_system(case: PumpCase, result: Mapping[str, Any], rating: Rating | None) -> Iterator[Check]:
    yield _between("new_motor_load", result["new_load_factor_pct"], 0, 100)
    if not result["motor_kept"]:
        ie1, ie4 = (motor.efficiency_pct(name, case.poles, result["new_motor_power_kw"]) for name in ("IE1", "IE4"))
        highest = 100 - LEAST_LOSS_SHARE_OF_IE4 * (100 - ie4)
        check = _between("new_motor_plausible", result["new_motor_efficiency_pct"], ie1, highest)
        yield replace(check, details={"ie4_pct": ie4})
    if (typed := case.new_pump_efficiency_pct) is not None:
        covered = rating if rating and not ecodesign.outside_scope(case, rating) else None
        highest = min(MAX_PUMP_PCT, covered.efficiency_pct + MAX_POINTS_ABOVE_MINIMUM) if covered else MAX_PUMP_PCT
        yield _between("new_pump_plausible", typed, min(MIN_PUMP_PCT, highest), highest)
        if covered and case.remedy != "variable_speed":
            yield _at_least("new_pump_mei", typed, covered.efficiency_pct)
    if rating and case.remedy == "resize":
        yield from _scope(case, rating, "new_duty_scope")
    if case.remedy == "variable_speed":
        yield _at_least("speed_reduction", 100 * result["speed_ratio"], 100 * MIN_SPEED_RATIO)
        if case.new_speed_rpm:
            pump = PressureCurve.through(result["shutoff_pressure_kpa"], case.flow_m3h, case.duty_pressure_kpa)
            derived = case.rated_speed_rpm * pump.speed_ratio(result["new_flow_m3h"], result["new_pressure_kpa"])
            agrees = abs(case.new_speed_rpm / derived - 1) <= SPEED_TOLERANCE
            yield Check("declared_speed", "pass" if agrees else "warn", value=case.new_speed_rpm, limit=derived)


def run(
    case: PumpCase, result: Mapping[str, Any], old: Rating | None, new: Rating | None, unused: list[str]
) -> list[Check]:
    saving = result["saving_mwh"]
    return [
        Check("positive_saving", "pass" if saving > 0 else "warn", value=saving, limit=0),
        *_old_system(case, result, old),
        *_new_system(case, result, new),
        *([Check("unused_input", "warn", details={"fields": unused})] if unused else []),
    ]
