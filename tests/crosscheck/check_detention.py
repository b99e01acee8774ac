"""Detention basins routed in EPA SWMM, behind an outlet of constant flow and behind their orifice."""

import sys
import tempfile
from pathlib import Path

import numpy as np

from sewer.detention.services.basin import Basin, calculate
from sewer.detention.services.storage import Catchment
from sewer.services.rain import RainCurve
from tests.sewer.networks import swmm_started

BASINS = {
    "4 ha, 20 l/s": Basin(RainCurve(25.718, 0.4, 0.4), 4, 0.5, 20, head_m=1.5),
    "0.3 ha, short storm": Basin(RainCurve(46.5, 0.3, 0.5), 0.3, 0.8, 25, head_m=1),
    "storm of one hour": Basin(RainCurve(50, 0.3, 0.6), 2, 0.5, 55, head_m=1.5),
    "2.4 ha, 20 l/(s·ha)": Basin(RainCurve(58, 0.3, 0.5), 2.4, 0.7, outflow_ls_ha=20, head_m=1.5),
    "head of 2 bores": Basin(RainCurve(58, 0.3, 0.5), 2.4, 0.7, outflow_ls_ha=20, head_m=0.34),
}
DURATIONS = (0.5, 0.8, 1, 1.25, 2)
"""As multiples of our critical one, so that SWMM finds the worst storm for itself."""
LIMITS_PERCENT = {"constant": (-0.5, 0.5), "orifice": (-15, 0)}
"""Behind an orifice our volume errs on the safe side, and SWMM must never overfill it."""
MODEL = """[OPTIONS]
FLOW_UNITS LPS
FLOW_ROUTING DYNWAVE
START_DATE 01/01/2030
END_DATE 01/10/2030
ROUTING_STEP 1
REPORT_STEP 24:00:00
[STORAGE]
basin 10 20 0 FUNCTIONAL 0 0 {plan_m2}
[OUTFALLS]
out 0 FREE
{outlet}
[INFLOWS]
basin FLOW storm
[TIMESERIES]
storm 0 {inflow_ls}
storm {hours} {inflow_ls}
storm {after} 0
storm 240 0
"""
CONSTANT = "[OUTLETS]\noutlet basin out 0 TABULAR/DEPTH flat\n[CURVES]\nflat RATING 0 0\nflat 0.001 {0}\nflat 20 {0}"
ORIFICE = "[ORIFICES]\noutlet basin out SIDE 0 {0}\n[XSECTIONS]\noutlet CIRCULAR {1} 0 0 0"


def route(folder, hours, inflow_ls, plan_m2, outlet):
    """The greatest depth and outflow, which come as the rain stops."""
    from swmm.toolkit.shared_enum import LinkResult, NodeResult

    text = MODEL.format(plan_m2=plan_m2, outlet=outlet, inflow_ls=inflow_ls, hours=hours, after=hours + 1 / 3600)
    (model := Path(folder) / "basin.inp").write_text(text)
    with swmm_started(model) as solver:
        solver.swmm_stride(round(3600 * hours) - 5)
        seen = []
        for _ in range(10):
            solver.swmm_stride(1)
            seen.append((solver.node_get_result(0, NodeResult.DEPTH), solver.link_get_result(0, LinkResult.FLOW)))
    return np.max(seen, axis=0)


def worst(folder, catchment, critical_h, plan_m2, outlet):
    storms = [share * critical_h for share in DURATIONS]
    return np.max([route(folder, hours, catchment.inflow_ls(hours), plan_m2, outlet) for hours in storms], axis=0)


def main():
    print(f"{'':<22}{'constant outflow, m³':^27}{'orifice, m³':^27}{'peak outflow, l/s':^18}")
    print(f"{'':<22}" + f"{'ours':>9}{'SWMM':>9}{'%':>9}" * 2 + f"{'allowed':>9}{'SWMM':>9}")
    holds = True
    for name, basin in BASINS.items():
        result = calculate(basin).result
        catchment, bore_m = Catchment(basin.rain, result["effective_area_ha"]), result["orifice"]["diameter_mm"] / 1000
        # SWMM's orifice has its sill on the floor, so the full basin is half a bore deeper than the head.
        outlets = {
            "constant": (result["volume_m3"], result["critical_duration_h"], CONSTANT.format(result["outflow_ls"])),
            "orifice": (
                result["orifice_volume_m3"],
                result["orifice_duration_h"],
                ORIFICE.format(basin.discharge_coefficient, bore_m),
            ),
        }
        line = f"{name:<22}"
        for kind, (ours, hours, outlet) in outlets.items():
            plan_m2 = ours / (basin.head_m + bore_m / 2)
            with tempfile.TemporaryDirectory() as folder:
                depth, peak = worst(folder, catchment, hours, plan_m2, outlet)
            difference = 100 * (depth * plan_m2 / ours - 1)
            line += f"{ours:>9.1f}{depth * plan_m2:>9.1f}{difference:>+9.2f}"
            holds &= LIMITS_PERCENT[kind][0] <= difference <= LIMITS_PERCENT[kind][1]
        holds &= peak <= result["outflow_ls"]
        print(f"{line}{result['outflow_ls']:>9.2f}{peak:>9.2f}")
    print(f"Limits on the difference, in %: {LIMITS_PERCENT}")
    return holds


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
