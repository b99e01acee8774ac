"""The gas solver and sizing beside pandapipes (numba, warm), on the same networks in one run.

Each time is the least processor time of several runs, taken in turns. pandapipes' time is one `pipeflow` call at its
default tolerances. Our solver's time covers a cold start: the pipe laws, the ordering and every iteration.
Give network sizes as arguments to run only some: `python -m tests.benchmarks.bench_gas 1000 10000`.
"""

import sys
from dataclasses import replace

import numpy as np

from gasnet.services.calculation import calculate
from gasnet.services.model import build
from gasnet.services.solver import solve
from tests.benchmarks.timing import least_times, timer
from tests.gasnet.services.cases import PE_BORES, SCHUTTERWALD, grid, random_network, schutterwald, typed, unsized
from tests.gasnet.services.peer import peer_network, peer_pressures_mbar, peer_solve

GRIDS = {1000: (25, 40), 10_000: (100, 100), 100_000: (250, 400)}


def verdict(met):
    return "met" if met else "MISSED"


def compare(name, case, rounds):
    given, net = typed(case), peer_network(case)
    network = build(given).network
    theirs, solver, whole = least_times(
        rounds, timer(peer_solve, net), timer(lambda: solve(replace(network))), timer(calculate, given)
    )
    ours = np.array([row["pressure_mbar"] for row in calculate(given).result["nodes"]])
    apart = np.abs(ours - peer_pressures_mbar(net)).max()
    print(
        f"{name}: pandapipes {theirs * 1000:,.1f} ms, pressures within {apart:.3f}"
        f" mbar\n  solver {solver * 1000:,.2f} ms, {theirs / solver:.1f} times faster (target 20: "
        f"{verdict(theirs / solver >= 20)})\n  rows to rows {whole * 1000:,.1f} ms, {theirs / whole:.1f} times faster "
        f"(target 5: {verdict(theirs / whole >= 5)})",
        flush=True,
    )
    return theirs / solver >= 20 and theirs / whole >= 5


def compare_sizing(name, case):
    """pandapipes solves the sized network."""
    given = typed(unsized(case, PE_BORES))
    rows = zip(case["pipes"], calculate(given).result["pipes"], strict=True)
    net = peer_network(
        case | {"pipes": [row | {"inner_diameter_mm": sized["inner_diameter_mm"]} for row, sized in rows]}
    )
    theirs, ours = least_times(2, timer(peer_solve, net), timer(calculate, given))
    print(
        f"Sizing {len(case['pipes']):,} pipes, {name}: {ours:.2f} s, the time of {ours / theirs:.0f} pandapipes solves "
        f"(target 100 at most: {verdict(ours / theirs <= 100)})",
        flush=True,
    )
    return ours / theirs <= 100


def main():
    peer_solve(peer_network(grid(5, 5)))
    met = []
    if SCHUTTERWALD.exists():
        met.append(compare("Schutterwald", schutterwald(), 5))
    else:
        print("Schutterwald: skipped, as ../shared/networks is absent")
    for count in [int(word) for word in sys.argv[1:]] or GRIDS:
        met.append(compare(f"Grid of {count:,} nodes", grid(*GRIDS[count]), 5 if count < 100_000 else 2))
    met.append(compare_sizing("a street grid", grid(22, 24, pressure_mbar=24, total_sm3h=1200)))
    branched = random_network(1, 1001, 0, 1, pressure_mbar=450, demand_sm3h=2, plain=True)
    met.append(compare_sizing("branched", branched | {"min_pressure_percent": 0}))
    met.append(compare_sizing("50 loops and 3 supplies", random_network(1, 951, 50, 3, demand_sm3h=0.8, plain=True)))
    return all(met)


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
