"""The guard rails. Doubtful data warn. Impossible data fail, and then no saving is credited."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from hydro_site.findings import Check
from pumps.services import ecodesign, motor
from pumps.services.case import PumpCase
from pumps.services.curves import EfficiencyCurve, PressureCurve
from pumps.services.ecodesign import Rating

# These bounds are Portata's own judgement of what is plausible, not the measure's.
LEAST_LOSS_SHARE_OF_IE4 = 2 / 3
MAX_PUMP_PCT = 93
MIN_PUMP_PCT = 20
MAX_POINTS_ABOVE_MINIMUM = 15
MIN_SPEED_RATIO = 0.5
MIN_SHARE_OF_SYNCHRONOUS = 0.85
SPEED_TOLERANCE = 0.1
PRESSURE_TOLERANCE = 0.1
LEAST_SHARE_OF_EXPECTED_PUMP = 2 / 3
LEAST_MOTOR_CLASS = "IE3"
# Nameplates give efficiencies to one decimal, and the classes' formula differs from them by this much.
MOTOR_ROUNDING_PCT = 0.06
MIN_LOAD_PCT = 30
# No overload lets a motor give the water this many times its rated power.
IMPOSSIBLE_HYDRAULIC_LOAD = 1.5
# A motor's protection trips within minutes at this load, so it cannot be a yearly mean.
IMPOSSIBLE_MEASURED_LOAD_PCT = 200
# The motor after the works is a choice, and no service factor covers this load.
IMPOSSIBLE_NEW_LOAD_PCT = 130
# No machine of up to 75 kW does better. The measure's own example has a motor of 98.9%.
IMPOSSIBLE_PUMP_PCT, IMPOSSIBLE_MOTOR_PCT = 95, 99
# From water at 120 °C to a strong glycol mixture.
USUAL_DENSITY_KG_M3 = (940, 1100)
EARLIEST_MOTOR_YEAR = 1950
LEAST_PAYBACK_YEARS = 0.1
LEAST_HYDRAULIC_SHARE = 0.12
LIKELY_DUTY_KPA = 10
KPA_PER_BAR = 100
HOURS_A_DAY = 24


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


def _efficiency(check_id: str, value: float, low: float, high: float, possible: float) -> Check:
    if value > possible:
        return Check(check_id, "fail", value=value, limit=possible)
    return _between(check_id, value, low, high)


def _load(
    check_id: str, load_pct: float, least_pct: float, possible_pct: float, hydraulic_kw: float, rated_kw: float
) -> Check:
    if hydraulic_kw > IMPOSSIBLE_HYDRAULIC_LOAD * rated_kw:
        details = {"hydraulic_kw": hydraulic_kw, "rated_kw": rated_kw}
        return Check(check_id, "fail", value=load_pct, limit=100, details=details)
    if load_pct > possible_pct:
        return Check(check_id, "fail", value=load_pct, limit=100, reason="overloaded")
    return _between(check_id, load_pct, least_pct, 100)


def _impossible_power(measured_kw: float, result: Mapping[str, Any]) -> Check | None:
    """The water cannot receive more than the motor's shaft gives."""
    hydraulic = result["hydraulic_power_kw"]
    if measured_kw < hydraulic:
        return Check("measured_power", "fail", value=measured_kw, limit=hydraulic)
    if measured_kw <= (least := hydraulic / (result["old_motor_efficiency_pct"] / 100)):
        details = {"implied_pct": 100 * least / measured_kw}
        return Check("measured_power", "fail", value=measured_kw, limit=least, reason="no_losses", details=details)
    return None


def _measured_power(case: PumpCase, measured_kw: float, result: Mapping[str, Any], rating: Rating | None) -> Check:
    if impossible := _impossible_power(measured_kw, result):
        return impossible
    hydraulic = result["hydraulic_power_kw"]

    def drawn_kw(pump_pct: float) -> float:
        return hydraulic / (pump_pct / 100 * result["old_motor_efficiency_pct"] / 100)

    best_pct = rating.efficiency_pct if rating else result["old_pump_efficiency_pct"]
    expected_pct = EfficiencyCurve.peaking_at(case.best_flow_m3h, best_pct).at(case.flow_m3h)
    if measured_kw < (least := drawn_kw(MAX_PUMP_PCT)):
        return Check("measured_power", "warn", value=measured_kw, limit=least, reason="too_efficient")
    if measured_kw > (most := drawn_kw(LEAST_SHARE_OF_EXPECTED_PUMP * expected_pct)):
        details = {"implied_pct": result["measured_pump_efficiency_pct"], "expected_pct": expected_pct}
        return Check("measured_power", "warn", value=measured_kw, limit=most, reason="too_poor", details=details)
    return Check("measured_power", "pass", value=measured_kw, limit=hydraulic)


def _new_motor_class(case: PumpCase, result: Mapping[str, Any]) -> Check:
    """A motor whose efficiency is typed has the highest class that it reaches."""
    value = result["new_motor_efficiency_pct"]
    least = {name: motor.efficiency_pct(name, case.poles, result["new_motor_power_kw"]) for name in motor.CLASSES}
    reached = [name for name in motor.CLASSES if value >= least[name] - MOTOR_ROUNDING_PCT]
    return Check(
        "new_motor_class",
        "pass" if LEAST_MOTOR_CLASS in reached else "warn",
        value=value,
        limit=least[LEAST_MOTOR_CLASS],
        reason="" if reached else "no_class",
        details={"ie_class": reached[-1] if reached else None},
    )


def _unit_slips(case: PumpCase) -> Iterator[Check]:
    """A part of the duty's pressure is taken for bar when, read as bar, it would still fit within that pressure."""

    def slip(name: str, reason: str) -> Check:
        return Check("input_units", "warn", value=getattr(case, name), reason=reason, details={"field": name})

    if case.pressure_kpa is not None and case.pressure_kpa < LIKELY_DUTY_KPA:
        yield slip("pressure_kpa", "bar")
    for name in ("static_pressure_kpa", "limiter_loss_kpa", "new_pressure_kpa"):
        if 0 < KPA_PER_BAR * (getattr(case, name) or 0) <= case.duty_pressure_kpa:
            yield slip(name, "bar")
    if case.hours_per_year is not None and case.hours_per_year <= HOURS_A_DAY:
        yield slip("hours_per_year", "daily")


def _unusual_data(case: PumpCase, result: Mapping[str, Any]) -> Iterator[Check]:
    """These exist only where they are raised."""
    found = [
        _between("water_density", case.water_density_kg_m3, *USUAL_DENSITY_KG_M3),
        replace(_at_least("motor_year", case.motor_year, EARLIEST_MOTOR_YEAR), details={"year": case.motor_year}),
    ]
    if (payback := result["payback_years"]) is not None:
        found.append(_at_least("payback", payback, LEAST_PAYBACK_YEARS))
    if (other := case.alternative_pump_efficiency_pct) is not None:
        found.append(_between("alternative_pump_plausible", other, MIN_PUMP_PCT, MAX_PUMP_PCT))
    yield from (check for check in found if check.status != "pass")


def _declared_old_pump(case: PumpCase, typed_pct: float, rating: Rating | None) -> Check:
    """Where the regulation has no formula for these poles, the same duty at a speed that it covers is the yardstick."""
    alike = (replace(case, poles=poles, speed_rpm=None) for poles in (2, 4))
    ratings = [rating] if rating else [ecodesign.rate(each, case.flow_m3h, case.duty_pressure_kpa) for each in alike]
    expected = min((each.efficiency_pct for each in ratings if each), default=0)
    least = max(MIN_PUMP_PCT, LEAST_SHARE_OF_EXPECTED_PUMP * expected)
    return _efficiency("old_pump_plausible", typed_pct, least, MAX_PUMP_PCT, IMPOSSIBLE_PUMP_PCT)


def _new_duty(case: PumpCase, result: Mapping[str, Any]) -> Iterator[Check]:
    """The saving grows as the new duty falls, so one that falls too far is doubted."""
    if case.correction == "flow" and case.new_pressure_kpa is not None:
        system = PressureCurve.through(case.static_pressure_kpa or 0, case.flow_m3h, case.duty_pressure_kpa)
        if case.new_pressure_kpa < (1 - PRESSURE_TOLERANCE) * (needed := system.at(result["new_flow_m3h"])):
            yield Check("declared_pressure", "warn", value=case.new_pressure_kpa, limit=needed)
    if (share := result["new_hydraulic_power_kw"] / result["hydraulic_power_kw"]) < LEAST_HYDRAULIC_SHARE:
        reason = case.correction or ""
        yield Check("duty_reduction", "warn", value=100 * share, limit=100 * LEAST_HYDRAULIC_SHARE, reason=reason)


def _old_system(case: PumpCase, result: Mapping[str, Any], rating: Rating | None) -> Iterator[Check]:
    if rating is None:
        yield Check("regulation_scope", "warn", reason="no_formula")
    else:
        yield from _scope(case, rating, "regulation_scope") or [Check("regulation_scope", "pass")]
        if typed := case.old_pump_efficiency_pct:
            yield Check("old_pump_efficiency", "warn", value=typed, limit=rating.efficiency_pct)
    if (typed := case.old_pump_efficiency_pct) and (check := _declared_old_pump(case, typed, rating)).status != "pass":
        yield check
    if case.speed_rpm is not None:
        synchronous = case.synchronous_speed_rpm
        yield _between("rated_speed", case.speed_rpm, MIN_SHARE_OF_SYNCHRONOUS * synchronous, synchronous)
    if case.measured_power_kw is not None:
        yield (measured := _measured_power(case, case.measured_power_kw, result, rating))
        if measured.status == "fail":
            # The motor's load is worked out from the same measurement.
            return
        if (load := result["old_load_factor_pct"]) > IMPOSSIBLE_MEASURED_LOAD_PCT:
            details = {"measured_kw": case.measured_power_kw, "rated_kw": case.motor_power_kw}
            yield Check("old_motor_load", "fail", value=load, limit=100, reason="overdrawn", details=details)
            return
    load, hydraulic = result["old_load_factor_pct"], result["hydraulic_power_kw"]
    yield _load("old_motor_load", load, MIN_LOAD_PCT, IMPOSSIBLE_MEASURED_LOAD_PCT, hydraulic, case.motor_power_kw)


def _new_system(case: PumpCase, result: Mapping[str, Any], rating: Rating | None) -> Iterator[Check]:
    load, hydraulic = result["new_load_factor_pct"], result["new_hydraulic_power_kw"]
    yield _load("new_motor_load", load, 0, IMPOSSIBLE_NEW_LOAD_PCT, hydraulic, result["new_motor_power_kw"])
    if not result["motor_kept"]:
        ie1, ie4 = (motor.efficiency_pct(name, case.poles, result["new_motor_power_kw"]) for name in ("IE1", "IE4"))
        highest = 100 - LEAST_LOSS_SHARE_OF_IE4 * (100 - ie4)
        check = _efficiency(
            "new_motor_plausible", result["new_motor_efficiency_pct"], ie1, highest, IMPOSSIBLE_MOTOR_PCT
        )
        yield replace(check, details={"ie4_pct": ie4})
        if check.status != "fail":
            yield _new_motor_class(case, result)
    if (typed := case.new_pump_efficiency_pct) is not None:
        covered = rating if rating and not ecodesign.outside_scope(case, rating) else None
        highest = min(MAX_PUMP_PCT, covered.efficiency_pct + MAX_POINTS_ABOVE_MINIMUM) if covered else MAX_PUMP_PCT
        check = _efficiency("new_pump_plausible", typed, min(MIN_PUMP_PCT, highest), highest, IMPOSSIBLE_PUMP_PCT)
        yield check
        if covered and case.remedy != "variable_speed" and check.status != "fail":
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
    case: PumpCase,
    result: Mapping[str, Any],
    old: Rating | None,
    new: Rating | None,
    unused: list[str],
    unused_power_kw: float | None = None,
) -> list[Check]:
    """`unused_power_kw` is a measurement that the method leaves out. It can still disprove the duty."""
    disproof = _impossible_power(unused_power_kw, result) if unused_power_kw else None
    found = [
        *_unit_slips(case),
        *_unusual_data(case, result),
        *([disproof] if disproof else []),
        *_old_system(case, result, old),
        *_new_duty(case, result),
        *_new_system(case, result, new),
        *([Check("unused_input", "warn", details={"fields": unused})] if unused else []),
    ]
    if any(check.status == "fail" for check in found):
        return found
    saving = result["saving_mwh"]
    return [Check("positive_saving", "pass" if saving > 0 else "warn", value=saving, limit=0), *found]
