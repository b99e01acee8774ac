"""From a measured jet and a building's needs to the reducer to fit."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from hydro_site.findings import Check, Outcome, Problem, Progress, Refused, no_progress
from wells.services import demand, reducer

MAX_TIMING_SPREAD_PCT = 10
MIN_FROUDE = 0.7
FLOW_TOLERANCE = 0.25
# A free jet at 20 m/s needs 20 m of artesian head, and at 100 m/s over 500 m.
LIKELY_JET_MS, POSSIBLE_JET_MS = 20, 100
BETA_RANGE = (0.75, 1.1)
SECONDS_A_YEAR = 365 * 24 * 3600


@dataclass(frozen=True)
class Well:
    """Needs `current_flow_ls` or a container with timings, and `target_flow_ls` (which wins) or fixtures."""

    outlet_diameter_in: float
    current_flow_ls: float | None = None
    bucket_litres: float = 0
    fill_times_s: Sequence[float] = ()
    target_flow_ls: float | None = None
    fixtures: Mapping[str, int] = field(default_factory=dict)
    loading_unit_table: str = "friuli"
    pipe: reducer.WellPipe | None = None
    measured_flow_ls: float | None = None


def calculate(well: Well, progress: Progress = no_progress) -> Outcome:
    outlet = well.outlet_diameter_in
    mean_time = sum(well.fill_times_s) / len(well.fill_times_s) if well.fill_times_s else None
    current = well.bucket_litres / mean_time if mean_time else well.current_flow_ls
    needs = _needs(well)
    target = well.target_flow_ls or needs["curve_flow_ls"]
    if not current or not target:
        raise ValueError("A well needs a present flow and a target flow.")
    velocity = reducer.jet_velocity_ms(current, outlet)
    if velocity > POSSIBLE_JET_MS:
        where = "fill_times_s" if mean_time else "current_flow_ls"
        raise Refused(Problem("impossible_jet", where, details={"flow": current, "velocity": round(velocity)}))

    ratio = target / current
    diameter = reducer.reducer_diameter_in(outlet, ratio)
    size = reducer.size_to_fit_in(diameter, outlet)
    fitted = _with_size(size or outlet, outlet, current)
    measured = well.measured_flow_ls
    result = {
        "current_flow_ls": current,
        "mean_fill_time_s": mean_time,
        "outlet_velocity_ms": velocity,
        **needs,
        "target_flow_ls": target,
        "flow_ratio": ratio,
        "reducer_diameter_in": diameter,
        "commercial_size_in": size,
        "expected_flow_ls": fitted["flow_ls"],
        "real_bore_flow_ls": fitted["real_bore_flow_ls"],
        "saving_m3_year": fitted["saving_m3_year"],
        "measured_saving_m3_year": None if measured is None else _yearly_m3(current - measured),
        "sizes": [_with_size(near, outlet, current) for near in _either_side(diameter, outlet)],
        **_energy_balance(well, ratio, diameter),
    }
    return Outcome(result, list(_checks(well, result)))


def _needs(well: Well) -> dict[str, Any]:
    units = demand.LOADING_UNITS[well.loading_unit_table]
    counts = {name: well.fixtures[name] for name in units if well.fixtures.get(name)}
    rows = [{"id": name, "count": count, "loading_units": units[name]} for name, count in counts.items()]
    if not counts:
        return {"fixtures": rows, "total_loading_units": None, "curve_loading_units": None, "curve_flow_ls": None}
    total = sum(count * units[name] for name, count in counts.items())
    curve = max(demand.LOWEST_CURVE, *(units[name] for name in counts))
    flow = demand.design_flow_ls(total, curve)
    return {"fixtures": rows, "total_loading_units": total, "curve_loading_units": curve, "curve_flow_ls": flow}


def _yearly_m3(flow_ls: float) -> float:
    return flow_ls / 1000 * SECONDS_A_YEAR


def _with_size(size_in: float, outlet_in: float, current_ls: float) -> dict[str, float]:
    flow = current_ls * (size_in / outlet_in) ** 2
    return {
        "size_in": size_in,
        "bore_mm": reducer.real_bore_mm(size_in),
        "flow_ls": flow,
        "real_bore_flow_ls": current_ls * (reducer.real_bore_mm(size_in) / reducer.real_bore_mm(outlet_in)) ** 2,
        "saving_m3_year": _yearly_m3(current_ls - flow),
    }


def _either_side(diameter_in: float, outlet_in: float) -> list[float]:
    """The sold sizes just below and above the diameter. The outlet as it is counts as one."""
    if diameter_in >= outlet_in:
        return []
    sizes = [*(size for size in reducer.sold_sizes_in() if size < outlet_in), outlet_in]
    return [size for size in sizes if size <= diameter_in][-1:] + [size for size in sizes if size > diameter_in][:1]


def _energy_balance(well: Well, ratio: float, diameter_in: float) -> dict[str, float | None]:
    """Equation 3 where the well's pipe is known, and otherwise the range that the published β implies."""
    outlet = well.outlet_diameter_in
    found: dict[str, float | None] = dict.fromkeys(
        ("beta", "balance_diameter_in", "balance_size_in", "lowest_diameter_in", "highest_diameter_in")
    )
    if ratio < 1 and well.pipe:
        balanced = reducer.balanced_diameter_in(well.pipe, outlet, ratio)
        size = reducer.size_to_fit_in(balanced, outlet)
        found.update(beta=balanced / diameter_in, balance_diameter_in=balanced, balance_size_in=size)
    elif ratio < 1:
        lowest, highest = (min(outlet, beta * diameter_in) for beta in BETA_RANGE)
        found.update(lowest_diameter_in=lowest, highest_diameter_in=highest)
    return found


def _against(check_id: str, value: float, aim: float) -> Check:
    reason = "low" if value < aim * (1 - FLOW_TOLERANCE) else "high" if value > aim * (1 + FLOW_TOLERANCE) else ""
    return Check(check_id, "warn" if reason else "pass", value=value, limit=aim, reason=reason)


def _checks(well: Well, result: Mapping[str, Any]) -> Iterator[Check]:
    if len(times := well.fill_times_s) > 1:
        spread = round(100 * (max(times) - min(times)) / result["mean_fill_time_s"], 9)
        yield Check(
            "timings_agree",
            "warn" if spread > MAX_TIMING_SPREAD_PCT else "pass",
            value=spread,
            limit=MAX_TIMING_SPREAD_PCT,
        )
    froude = reducer.froude_number(result["current_flow_ls"], well.outlet_diameter_in)
    yield Check("outlet_runs_full", "warn" if froude < MIN_FROUDE else "pass", value=froude, limit=MIN_FROUDE)
    if result["outlet_velocity_ms"] > LIKELY_JET_MS:
        yield Check("jet_plausible", "warn", value=result["outlet_velocity_ms"], limit=LIKELY_JET_MS)
    if result["flow_ratio"] < 1:
        yield _against("near_target", result["expected_flow_ls"], result["target_flow_ls"])
    if result["beta"] is not None:
        agree = result["balance_size_in"] == result["commercial_size_in"]
        yield Check("equations_agree", "pass" if agree else "warn", value=result["beta"])
    if well.measured_flow_ls is not None:
        yield _against("measured_flow", well.measured_flow_ls, result["expected_flow_ls"])
