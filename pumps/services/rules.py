"""Which inputs each method needs, which it ignores, and which contradict each other."""

from collections.abc import Iterator
from dataclasses import replace

from hydro_site.findings import Problem, Refused
from pumps.services import ecodesign
from pumps.services.case import PumpCase

NEEDS_ANALYSIS_ONLY = (
    "correction",
    "remedy",
    "measured_power_kw",
    "required_flow_m3h",
    "static_pressure_kpa",
    "limiter_loss_kpa",
    "new_pressure_kpa",
    "new_motor_power_kw",
    "shutoff_pressure_kpa",
    "best_efficiency_flow_m3h",
    "max_flow_m3h",
    "new_speed_rpm",
    "new_shutoff_pressure_kpa",
    "alternative_pump_efficiency_pct",
)
_EFFICIENCIES = (
    "old_pump_efficiency_pct",
    "new_pump_efficiency_pct",
    "new_motor_efficiency_pct",
    "alternative_pump_efficiency_pct",
)
_ALTERNATIVES = (
    ("head_m", "pressure_kpa", True),
    ("hours_per_year", "hours_per_day", True),
    ("new_motor_efficiency_pct", "new_motor_class", False),
    ("best_efficiency_flow_m3h", "max_flow_m3h", False),
)


def accept(case: PumpCase) -> tuple[PumpCase, list[str]]:
    """The case without the values that its choices leave unused, and their names. Raises `Refused`."""
    unused = [name for name in dict.fromkeys(_idle(case)) if getattr(case, name) is not None]
    case = replace(case, **dict.fromkeys(unused))  # type: ignore[arg-type]
    if problems := [*_fractions(case), *_missing(case)] or list(_contradictions(case)):
        raise Refused(*problems)
    return case, unused


def _idle(case: PumpCase) -> Iterator[str]:
    if case.hours_per_day is None:
        yield "days_per_year"
    if case.motor == "keep":
        yield from ("new_motor_efficiency_pct", "new_motor_class", "new_motor_power_kw")
    if case.method == "nameplate":
        yield from NEEDS_ANALYSIS_ONLY
    elif case.correction == "flow":
        yield "limiter_loss_kpa"
    elif case.correction == "pressure":
        if case.required_flow_m3h != case.flow_m3h:
            yield "required_flow_m3h"
        if case.new_pressure_kpa is not None:
            yield "limiter_loss_kpa"


def _fractions(case: PumpCase) -> Iterator[Problem]:
    """An efficiency of 0.88 is almost surely 88%, but a credit must not rest on a guess."""
    for name in _EFFICIENCIES:
        if (value := getattr(case, name)) is not None and value <= 1:
            yield Problem("fraction", name, details={"value": value, "percent": 100 * value})


def _missing(case: PumpCase) -> Iterator[Problem]:
    def lacks(*names: str) -> bool:
        return all(getattr(case, name) is None for name in names)

    for first, second, needed in _ALTERNATIVES:
        if needed and lacks(first, second):
            yield Problem("one_needed", first, details={"other": second})
        elif not lacks(first) and not lacks(second):
            yield Problem("only_one", second, details={"other": first})
    if lacks("new_motor_efficiency_pct", "new_motor_class") and (case.motor == "replace" or case.new_motor_power_kw):
        yield Problem("one_needed", "new_motor_efficiency_pct", details={"other": "new_motor_class"})
    if lacks("old_pump_efficiency_pct") and ecodesign.constant(case.pump_type, case.poles) is None:
        yield Problem("no_constant", "old_pump_efficiency_pct", details={"type": case.pump_type, "poles": case.poles})
    if lacks("new_pump_efficiency_pct") and (case.method == "nameplate" or case.remedy == "resize"):
        yield Problem("new_pump_needed", "new_pump_efficiency_pct")
    if lacks("electricity_price_per_kwh") and not lacks("investment"):
        yield Problem("price_needed", "electricity_price_per_kwh")
    if case.method == "nameplate":
        return
    needs = ["correction", "remedy", "measured_power_kw", *(["required_flow_m3h"] if case.correction == "flow" else [])]
    yield from (Problem("analysis_needs", name) for name in needs if lacks(name))
    if case.correction:
        source = "static_pressure_kpa" if case.correction == "flow" else "limiter_loss_kpa"
        if lacks(source, "new_pressure_kpa"):
            yield Problem("one_needed", source, details={"other": "new_pressure_kpa"})


def _contradictions(case: PumpCase) -> Iterator[Problem]:
    pressure = case.duty_pressure_kpa

    def bound(code: str, name: str, limit: float) -> Problem:
        return Problem(code, name, details={"limit": limit})

    if case.old_pump_efficiency_pct is None and ecodesign.rate(case, case.flow_m3h, pressure) is None:
        yield Problem("no_formula", "old_pump_efficiency_pct")
    if case.correction == "flow" and (case.required_flow_m3h or 0) >= case.flow_m3h:
        yield bound("flow_not_lower", "required_flow_m3h", case.flow_m3h)
    if (case.limiter_loss_kpa or 0) >= pressure:
        yield bound("pressure_not_lower", "limiter_loss_kpa", pressure)
    elif (new := case.new_pressure_kpa or 0) > pressure or (new == pressure and case.correction == "pressure"):
        yield bound("pressure_not_lower", "new_pressure_kpa", pressure)
    elif (case.static_pressure_kpa or 0) > (left := new or pressure - (case.limiter_loss_kpa or 0)):
        yield bound("static_too_high", "static_pressure_kpa", left)
    if case.shutoff_pressure_kpa is not None and case.shutoff_pressure_kpa <= pressure:
        yield bound("shutoff_too_low", "shutoff_pressure_kpa", pressure)
    if case.max_flow_m3h is not None and case.max_flow_m3h < case.flow_m3h:
        yield bound("max_flow_too_low", "max_flow_m3h", case.flow_m3h)
    elif case.best_flow_m3h <= case.flow_m3h / 2:
        yield bound("best_flow_too_low", "best_efficiency_flow_m3h", case.flow_m3h / 2)
    if (case.new_speed_rpm or 0) > case.rated_speed_rpm:
        yield bound("speed_not_lower", "new_speed_rpm", case.rated_speed_rpm)
