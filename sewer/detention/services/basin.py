"""The volume to build, the outlet, and their checks."""

import math
import operator
from dataclasses import dataclass
from typing import NamedTuple, TypedDict

from hydro_site.findings import Check, Outcome, Problem, Progress, Refused, no_progress
from sewer.detention.services import storage
from sewer.detention.services.storage import M3_H_PER_LS, Catchment
from sewer.services.rain import RainCurve, RainSummary, doubts, summary

__all__ = ["PRESETS", "Basin", "Orifice", "Preset", "Result", "calculate", "rounded_up"]

LARGEST_AREA_HA = 50
LEAST_CONCENTRATION_MIN = 10
LEAST_HEAD_IN_BORES = 2
LEAST_USUAL_RUNOFF, MOST_USUAL_LS_HA, MOST_USUAL_HEAD_M = 0.1, 100, 6
_ROUNDING = 1e-9


class Preset(NamedTuple):
    outflow_ls_ha: float
    volume_m3_ha: float
    emptying_h: float


# From secondary sources, of a rule that has since been amended.
PRESETS = {"lombardia-a": Preset(10, 800, 48), "lombardia-b": Preset(20, 500, 48), "lombardia-c": Preset(20, 400, 48)}
PRESET_PERIOD_YEARS = 50


@dataclass(frozen=True)
class Basin:
    """Hectares are impervious ones: the area times its coefficient. A blank figure for each takes the preset's."""

    rain: RainCurve
    area_ha: float
    runoff_coefficient: float
    outflow_ls: float | None = None
    outflow_ls_ha: float | None = None
    least_volume_m3_ha: float | None = None
    preset: str | None = None
    provided_volume_m3: float | None = None
    max_emptying_h: float = 48
    head_m: float | None = None
    orifice_diameter_mm: float | None = None
    discharge_coefficient: float = 0.61
    least_orifice_mm: float = 75
    steady_inflow_ls: float | None = None
    concentration_time_min: float | None = None


class Orifice(TypedDict):
    largest_diameter_mm: float
    diameter_mm: float
    flow_ls: float


class Result(TypedDict):
    rain: RainSummary
    effective_area_ha: float
    outflow_ls: float
    outflow_ls_ha: float | None
    least_volume_m3_ha: float | None
    critical_duration_h: float
    rain_depth_mm: float
    inflow_ls: float
    volume_m3: float
    least_volume_m3: float | None
    orifice_volume_m3: float
    sill_volume_m3: float
    orifice_duration_h: float
    design_volume_m3: float
    governed_by: str
    emptied_volume_m3: float
    emptying_time_h: float
    orifice: Orifice | None


def calculate(basin: Basin, progress: Progress = no_progress) -> Outcome:
    area, steady = basin.area_ha * basin.runoff_coefficient, basin.steady_inflow_ls or 0
    preset = PRESETS[basin.preset] if basin.preset else None
    specific = basin.outflow_ls_ha or (preset.outflow_ls_ha if preset else None)
    least = preset.volume_m3_ha if preset and basin.least_volume_m3_ha is None else basin.least_volume_m3_ha
    allowed = [flow for flow in (basin.outflow_ls, specific and specific * area) if flow]
    if not allowed:
        raise Refused(Problem("no_outflow", "outflow_ls"))
    outflow = min(allowed)
    orifice = _orifice(basin, outflow)
    # An orifice that is too wide fails its check, and earns no smaller basin.
    full_flow = min(orifice["flow_ls"], outflow) if orifice else outflow
    if steady >= full_flow * (1 - 1e-6):
        raise Refused(Problem("never_empties", "steady_inflow_ls", details={"steady": steady, "outflow": full_flow}))

    catchment = Catchment(basin.rain, area, steady)
    storm, routed = storage.constant_outflow(catchment, outflow), storage.through_orifice(catchment, full_flow)
    if max(storm.duration_h, routed.duration_h) >= storage.LONGEST_H * (1 - _ROUNDING):
        field = "outflow_ls" if outflow == basin.outflow_ls else "outflow_ls_ha"
        if orifice and basin.orifice_diameter_mm and storm.duration_h < storage.LONGEST_H:
            field = "orifice_diameter_mm"
        raise Refused(Problem("endless_storm", field, details={"outflow": full_flow}))

    # The head counts from the orifice's centre, so the layer from there down to its sill is added.
    sill = routed.volume_m3 * orifice["diameter_mm"] / (2000 * basin.head_m) if orifice and basin.head_m else 0
    by_orifice = routed.volume_m3 + sill
    volumes = {"rain": storm.volume_m3, "least": (least or 0) * area, "orifice": by_orifice if orifice else 0}
    governing = max(volumes, key=volumes.__getitem__)
    # The orifice has its head only in a full basin, so a larger basin drains more slowly.
    emptied = max(volumes[governing], (basin.provided_volume_m3 or 0) if orifice else 0)
    result = Result(
        rain=summary(basin.rain),
        effective_area_ha=area,
        outflow_ls=outflow,
        outflow_ls_ha=specific,
        least_volume_m3_ha=least,
        critical_duration_h=storm.duration_h,
        rain_depth_mm=float(basin.rain.depth_mm(storm.duration_h)),
        inflow_ls=float(catchment.inflow_ls(storm.duration_h)),
        volume_m3=storm.volume_m3,
        least_volume_m3=volumes["least"] or None,
        orifice_volume_m3=by_orifice,
        sill_volume_m3=sill,
        orifice_duration_h=routed.duration_h,
        design_volume_m3=volumes[governing],
        governed_by=governing,
        emptied_volume_m3=emptied,
        emptying_time_h=(2 if orifice else 1) * emptied / (M3_H_PER_LS * (full_flow - steady)),
        orifice=orifice,
    )
    checks = [
        *_checks(basin, result),
        *_outlet_checks(basin, result),
        *_doubts(basin, result),
        *_questions(basin, result),
    ]
    return Outcome(dict(result), checks)


def _orifice(basin: Basin, outflow_ls: float) -> Orifice | None:
    """A proposed bore is rounded down to the millimetre, so that it never passes more than is allowed."""
    if basin.head_m is None:
        return None
    largest = storage.bore_mm(outflow_ls, basin.head_m, basin.discharge_coefficient)
    bore = basin.orifice_diameter_mm or math.floor(largest) or largest
    flow = storage.orifice_flow_ls(bore, basin.head_m, basin.discharge_coefficient)
    return Orifice(largest_diameter_mm=largest, diameter_mm=bore, flow_ls=flow)


def rounded_up(volume_m3: float) -> float:
    """To the tenth that is printed and checked, so that a basin built to the printed figure passes."""
    return math.ceil(round(10 * volume_m3, 7)) / 10


def _exceeds(value: float, limit: float) -> bool:
    return value > limit * (1 + _ROUNDING)


def _checks(basin: Basin, result: Result) -> list[Check]:
    """With no outlet stated, what holds only for a constant outflow is a warning."""
    checks, is_unstated = [], result["orifice"] is None
    if (provided := basin.provided_volume_m3) is not None:
        needed, routed = rounded_up(result["design_volume_m3"]), rounded_up(result["orifice_volume_m3"])
        if _exceeds(needed, provided):
            checks.append(Check("volume", "fail", value=provided, limit=needed))
        elif is_unstated and _exceeds(routed, provided):
            checks.append(Check("volume", "warn", value=provided, limit=routed))
        else:
            checks.append(Check("volume", "pass", value=provided, limit=needed))
    hours, longest = result["emptying_time_h"], basin.max_emptying_h
    if _exceeds(hours, longest):
        return [*checks, Check("emptying", "fail", value=hours, limit=longest)]
    net_m3_h = M3_H_PER_LS * (result["outflow_ls"] - (basin.steady_inflow_ls or 0))
    slow = 2 * max(result["design_volume_m3"], result["orifice_volume_m3"], provided or 0) / net_m3_h
    if is_unstated and _exceeds(slow, longest):
        return [*checks, Check("emptying", "warn", value=slow, limit=longest)]
    return [*checks, Check("emptying", "pass", value=hours, limit=longest)]


def _outlet_checks(basin: Basin, result: Result) -> list[Check]:
    if (orifice := result["orifice"]) is None or basin.head_m is None:
        return []
    flow, allowed, bore = orifice["flow_ls"], result["outflow_ls"], orifice["diameter_mm"]
    checks = [
        Check("outflow", "fail" if _exceeds(flow, allowed) else "pass", value=flow, limit=allowed),
        Check("clogging", "warn" if bore < basin.least_orifice_mm else "pass", None, bore, basin.least_orifice_mm),
    ]
    if basin.head_m < (least := LEAST_HEAD_IN_BORES * bore / 1000):
        checks.append(Check("orifice_head", "warn", value=basin.head_m, limit=least))
    return checks


def _doubts(basin: Basin, result: Result) -> list[Check]:
    durations = [result["critical_duration_h"], *([result["orifice_duration_h"]] if result["orifice"] else [])]
    checks = doubts(basin.rain, min(durations), max(durations))
    concentration = basin.concentration_time_min or LEAST_CONCENTRATION_MIN
    if 60 * min(durations) < concentration:
        checks.append(Check("short_storm", "warn", value=60 * min(durations), limit=concentration))
    if basin.area_ha > LARGEST_AREA_HA:
        hectares = {"hectares": basin.area_ha / 1e4}
        checks.append(Check("large_area", "warn", value=basin.area_ha, limit=LARGEST_AREA_HA, details=hectares))
    if basin.preset:
        preset = PRESETS[basin.preset]
        for reason, limit, value, laxer in (
            ("outflow", preset.outflow_ls_ha, result["outflow_ls_ha"] or 0, operator.gt),
            ("volume", preset.volume_m3_ha, result["least_volume_m3_ha"] or 0, operator.lt),
            ("emptying", preset.emptying_h, basin.max_emptying_h, operator.gt),
        ):
            if laxer(value, limit):
                checks.append(Check("preset", "warn", value=value, limit=limit, reason=reason))
        if (years := basin.rain.return_period_years) is None or years < PRESET_PERIOD_YEARS:
            reason = "no_period" if years is None else "period"
            checks.append(Check("preset", "warn", None, years, PRESET_PERIOD_YEARS, reason, {"years": years}))
    return checks


def _questions(basin: Basin, result: Result) -> list[Check]:
    """Figures that are possible, but more often a slip."""
    specific, head = result["outflow_ls"] / result["effective_area_ha"], basin.head_m or 0
    return [
        Check("unusual_input", "warn", value=value, limit=limit, reason=reason, details={"figure": value})
        for reason, value, limit, is_unusual in (
            ("runoff", basin.runoff_coefficient, LEAST_USUAL_RUNOFF, basin.runoff_coefficient < LEAST_USUAL_RUNOFF),
            ("outflow", specific, MOST_USUAL_LS_HA, _exceeds(specific, MOST_USUAL_LS_HA)),
            ("head", head, MOST_USUAL_HEAD_M, head > MOST_USUAL_HEAD_M),
        )
        if is_unusual
    ]
