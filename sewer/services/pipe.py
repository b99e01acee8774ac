"""One pipe in uniform flow, solved for whichever of flow, bore, slope and depth is left blank."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hydro_site.findings import Check, Outcome, Problem, Progress, Refused, no_progress
from hydro_site.hydraulics.sections import CIRCLE, SECTIONS, Section, flow_scale
from hydro_site.networks.columns import plain
from sewer.services.checks import Checker, check_pipe_data
from sewer.services.doubts import doubt_oversize, doubt_pipes
from sewer.services.network import catalogue_bores
from sewer.services.uniform import Conduits

MAX_BORE_MM = 10_000.0
MAX_SLOPE_PERMILLE = 1000.0
CURVE_POINTS = 51


@dataclass(frozen=True)
class PipeCase:
    """The depth is given as `depth_m` or as `fill_ratio`."""

    flow_ls: float | None = None
    inner_diameter_mm: float | None = None
    slope_permille: float | None = None
    depth_m: float | None = None
    fill_ratio: float | None = None
    shape: str = "circular"
    strickler: float = 80
    catalogue: str | None = None
    max_fill_ratio: float = 0.75
    max_velocity_ms: float = 4
    min_velocity_ms: float = 0.4


def calculate(case: PipeCase, progress: Progress = no_progress) -> Outcome:
    if case.depth_m is not None and case.fill_ratio is not None:
        raise Refused(Problem("depth_and_fill", "fill_ratio"))
    values = {name: getattr(case, name) for name in ("flow_ls", "inner_diameter_mm", "slope_permille")}
    values["depth_m"] = case.depth_m or case.fill_ratio
    blank = [name for name, value in values.items() if value is None]
    if len(blank) != 1:
        raise Refused(Problem("one_blank", blank[-1] if blank else "depth_m", details={"blank": len(blank)}))

    section = SECTIONS[case.shape]
    flow, bore, slope, _ = values.values()
    if bore is None:
        bore = _solve_bore(case, section, flow, slope)
    fill = _fill(case, section, bore)
    if fill > 1 + 1e-9:
        raise Refused(Problem("deeper_than_pipe", "depth_m", details={"height": section.height * bore / 1000}))
    fill = min(fill, 1.0)
    if flow is None:
        flow = _flow_ls(case, section, bore, slope, fill)
    if slope is None:
        slope = (flow / _flow_ls(case, section, bore, 1, fill)) ** 2
        if slope > MAX_SLOPE_PERMILLE:
            raise Refused(Problem("no_slope_fits", "flow_ls"))

    result = {"solved_for": blank[0], "flow_ls": flow, **_state(case, section, flow, bore, slope, fill)}
    fills = np.linspace(0, 1, CURVE_POINTS)
    result["full_flow_ls"] = _flow_ls(case, section, bore, slope, 1)
    result["curve"] = [
        {"fill_ratio": at, "flow_ls": (carried := _flow_ls(case, section, bore, slope, at))}
        | {"velocity_ms": _state(case, section, carried, bore, slope, at)["velocity_ms"]}
        for at in fills.tolist()
    ]
    result["catalogue_pipe"] = _catalogue_pipe(case, section, flow, bore, slope)
    is_sized = blank == ["inner_diameter_mm"]
    adopted = result["catalogue_pipe"] if is_sized else None
    result["adopted_nominal_diameter_mm"] = adopted and adopted["nominal_diameter_mm"]
    pipe = result | (adopted or {})
    return Outcome(result, [*_checks(case, pipe), *_doubts(case, pipe, is_sized)])


def _fill(case: PipeCase, section: Section, bore_mm: float) -> float:
    """The given fill, or NaN if the depth is the unknown."""
    if case.depth_m is not None:
        return case.depth_m / (section.height * bore_mm / 1000)
    return np.nan if case.fill_ratio is None else case.fill_ratio


def _flow_ls(case: PipeCase, section: Section, bore_mm: float, slope_permille: float, fill: float) -> float:
    return float(1000 * flow_scale(case.strickler, bore_mm / 1000, slope_permille / 1000) * section.conveyance(fill))


def _solve_bore(case: PipeCase, section: Section, flow_ls: float, slope_permille: float) -> float:
    """Bisection: at a given depth or fill, a wider pipe always carries more."""

    def carried(bore_mm: float) -> float:
        return _flow_ls(case, section, bore_mm, slope_permille, min(_fill(case, section, bore_mm), 1))

    low, high = 1000 * case.depth_m / section.height if case.depth_m else 1e-3, MAX_BORE_MM
    if not carried(low) * (1 - 1e-9) <= flow_ls <= carried(high):
        raise Refused(Problem("no_bore_fits", "flow_ls", details={"least": carried(low), "most": carried(high)}))
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if carried(middle) < flow_ls else (low, middle)
    return high


def _state(case: PipeCase, section: Section, flow: float, bore: float, slope: float, fill: float) -> dict[str, Any]:
    conduits = Conduits(section, np.array([bore]), np.array([slope]), np.array([case.strickler]))
    flows = np.array([flow], dtype=float)
    state = conduits.state(flows, conduits.fill(flows) if np.isnan(fill) else np.array([fill], dtype=float))
    figures = {name: plain(values[0]) for name, values in state.items()}
    return {"inner_diameter_mm": bore, "slope_permille": slope, **figures}


def _catalogue_pipe(case: PipeCase, section: Section, flow: float, bore: float, slope: float) -> dict[str, Any] | None:
    """The narrowest pipe of the catalogue that is at least this wide, with the same flow and slope."""
    for nominal, sold in catalogue_bores(case.catalogue if section is CIRCLE else None).items():
        if sold >= bore - 1e-6:
            return {"nominal_diameter_mm": nominal, **_state(case, section, flow, sold, slope, np.nan)}
    return None


def _checks(case: PipeCase, result: dict[str, Any]) -> list[Check]:
    """`result` holds the figures of the pipe that will be laid: the catalogue's, where one is adopted."""
    fill, velocity = result["fill_ratio"], result["velocity_ms"]
    checks = [Check("capacity", "fail" if fill is None else "pass", None, result["flow_ls"], result["capacity_ls"])]
    if fill is not None:
        top, fast, slow = case.max_fill_ratio, case.max_velocity_ms, case.min_velocity_ms
        checks += [
            Check("max_fill", "fail" if fill > top + 1e-9 else "pass", None, fill, top),
            Check("max_velocity", "fail" if velocity > fast else "pass", None, velocity, fast),
        ]
        if slow:
            checks.append(Check("min_velocity", "warn" if velocity < slow else "pass", None, velocity, slow))
    return checks


def _doubts(case: PipeCase, pipe: dict[str, Any], is_sized: bool) -> list[Check]:
    """A network's doubts on its data, and a catalogue that has no size to adopt."""
    checker, bore = Checker([""]), np.array([pipe["inner_diameter_mm"]], dtype=float)
    catalogue = case.catalogue if case.shape == "circular" else None
    doubt_pipes(checker, bore, np.array([pipe["slope_permille"]], dtype=float))
    flow, capacity = (np.array([pipe[name]], dtype=float) for name in ("flow_ls", "capacity_ls"))
    doubt_oversize(checker, bore, flow, capacity)
    check_pipe_data(checker, None if is_sized else catalogue, bore, np.array([case.strickler], dtype=float))
    found = [replace(check, subject=None) for check in checker.checks]
    if is_sized and catalogue and not pipe["catalogue_pipe"]:
        widest = max(catalogue_bores(catalogue).values())
        found.append(Check("catalogue_size", "fail", None, pipe["inner_diameter_mm"], widest))
    return found
