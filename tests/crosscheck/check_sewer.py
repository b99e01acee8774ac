"""Sewers against EPA SWMM on seeded random networks, and against the printed tables of the Tirrenia report."""

import sys
import tempfile

from sewer.services.swmm.writer import write_swmm
from tests.sewer.networks import by_id, random_network, reference, run_swmm, solve

NETWORKS, REACHES = 20, 200
# SWMM interpolates in tables of 51 depths, which are coarse for a trickle, and its egg is not quite three arcs.
LEAST_FILL = 0.1
LIMITS_PERCENT = {"flow": 0.01, "depth, circular": 1.0, "depth, ovoid": 3.0}
# The reference case holds the correct figure wherever the report slips.
SLIPS = {"P66-P1": {"depth_m": 0.05235, "velocity_ms": 0.55}}
FIGURES = {"design_flow_ls": 1, "depth_m": 100, "velocity_ms": 1}


def against_swmm():
    largest = dict.fromkeys(LIMITS_PERCENT, 0.0)
    for seed in range(NETWORKS):
        result = solve(random_network(seed, REACHES, outfalls=1 + seed % 3, ovoids=0.25)).result
        with tempfile.TemporaryDirectory() as folder:
            theirs = run_swmm(write_swmm(result), folder)
        for row, (flow, depth) in zip(result["reaches"], theirs, strict=True):
            largest["flow"] = max(largest["flow"], 100 * abs(flow / row["design_flow_ls"] - 1))
            if row["fill_ratio"] >= LEAST_FILL:
                key = f"depth, {row['shape']}"
                largest[key] = max(largest[key], 100 * abs(depth / row["depth_m"] - 1))
    print(f"Sewer against EPA SWMM: {NETWORKS} networks of {REACHES} reaches; depths from a fill of {LEAST_FILL}")
    for name, difference in largest.items():
        print(f"  {name:<16} largest difference {difference:.2g}% (limit {LIMITS_PERCENT[name]}%)")
    return all(difference <= LIMITS_PERCENT[name] for name, difference in largest.items())


def against_tirrenia():
    case = reference("tirrenia")
    result = solve(case["input"]).result
    ours, agreed = by_id(result["reaches"]), True
    print("\nTirrenia report, printed | ours")
    print(f"  {'reach':<10}{'flow, l/s':>17}{'depth, cm':>17}{'velocity, m/s':>17}")
    for name, expected in case["expect"]["reaches"].items():
        printed = {figure: pair[0] for figure, pair in expected.items()} | SLIPS.get(name, {})
        cells = [f"{printed[key] * scale:>9.2f} |{ours[name][key] * scale:>6.2f}" for key, scale in FIGURES.items()]
        print(f"  {name:<10}{''.join(cells)}{'  the report checks it at 3.62 l/s' if name in SLIPS else ''}")
        agreed &= all(abs(ours[name][figure] - value) <= tolerance for figure, (value, tolerance) in expected.items())
    print(f"  {'I.S.1':<10}{38.82:>9.2f} |{by_id(result['outfalls'])['I.S.1']['flow_ls']:>6.2f}")
    print(f"  {'total':<10}{46.92:>9.2f} |{result['total_flow_ls']:>6.2f}  the report counts 2.28 l/s twice")
    return agreed


if __name__ == "__main__":
    sys.exit(0 if all([against_swmm(), against_tirrenia()]) else 1)
