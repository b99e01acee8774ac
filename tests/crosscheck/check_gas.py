"""Gas against pandapipes, Schutterwald's pressures, the Verona report's printed results, and enumerated sizings.

pandapipes applies Colebrook-White at every Reynolds number, where we take 64/Re if that is larger. Each family of
random networks therefore takes the first seeds that give no laminar pipe, and can deliver their demand.

The two also differ in the weight of the gas: pandapipes takes one density for a pipe, where we integrate it. That shows
in a sloping pipe that loses much pressure, so each network is compared on level ground too, with a far closer limit.
"""

import sys
from functools import partial
from itertools import islice

import numpy as np

from hydro_site.findings import Refused
from tests.gasnet.services import cases
from tests.gasnet.services.cases import by_id, least_cost, random_network, reference, run, unsized
from tests.gasnet.services.peer import peer_flows_sm3h, peer_network, peer_pressures_mbar, peer_solve

NETWORKS = 25
MOST_SEEDS = 2000
# Pressure in mbar on level and on uneven ground; flow and velocity in per cent.
LIMITS = 0.0001, 0.05, 0.01, 0.01
SCHUTTERWALD_LIMIT_MBAR = 0.02
SIZING_BORES = [32.6, 40.8, 51.4, 73.6, 102.2]
VERONA_COLUMNS = {
    "nodes": {"pressure_mbar": "pressure, mbar", "inflow_sm3h": "inflow, Sm³/h"},
    "pipes": {"flow_in_sm3h": "flow, Sm³/h", "min_pressure_mbar": "lowest, mbar", "max_velocity_ms": "velocity, m/s"},
}
PRINTED_PRESSURES_MBAR = [24.30, 23.99, 23.76, 23.52, 23.45, 23.42, 23.41, 23.40]


def one_tier(nodes, loops, pressure_mbar, demand_sm3h, seed):
    return random_network(seed, nodes, loops, 1 + seed % 3, pressure_mbar, demand_sm3h, plain=True)


def two_tiers(seed):
    """A low-pressure district below a regulator."""
    case = one_tier(40, 8, 4000, 120, seed)
    district = random_network(seed + MOST_SEEDS, 15, 3, 1, 38, 18, plain=True)
    setting = district["nodes"][0].pop("fixed_pressure_mbar")
    return {
        "nodes": case["nodes"] + [row | {"id": f"d{row['id']}"} for row in district["nodes"]],
        "pipes": case["pipes"] + [row | {k: f"d{row[k]}" for k in ("id", "from", "to")} for row in district["pipes"]],
        "regulators": [{"id": "R", "from": "N5", "to": "dN0", "outlet_pressure_mbar": setting}],
    }


def level(case):
    return case | {"nodes": [row | {"elevation_m": 0} for row in case["nodes"]]}


def turbulent(make):
    """Each case that the two solvers model alike."""
    for case in map(make, range(MOST_SEEDS)):
        try:
            pipes = run(case).result["pipes"] + run(level(case)).result["pipes"]
        except Refused as refusal:
            if refusal.problems[0].code != "demand_not_deliverable":
                raise
        else:
            if all(row["reynolds"] * row["friction_factor"] > 64.001 for row in pipes):
                yield case


def differences(case):
    """The largest in pressure (mbar), and in flow and velocity as a percentage of the network's highest."""
    result, net = run(case).result, peer_network(case)
    peer_solve(net, tol_p=1e-9, tol_m=1e-9, tolerance_colebrook=1e-8)
    pressure = np.array([row["pressure_mbar"] for row in result["nodes"]])
    flow, speed = (np.array([row[key] for row in result["pipes"]]) for key in ("flow_in_sm3h", "max_velocity_ms"))
    their_speed = net.res_pipe[["v_from_m_per_s", "v_to_m_per_s"]].abs().max(axis=1).to_numpy()
    apart = np.abs(pressure - peer_pressures_mbar(net)).max()
    return (
        apart,
        100 * np.abs(flow - peer_flows_sm3h(net, result)).max() / np.abs(flow).max(),
        100 * np.abs(speed - their_speed).max() / speed.max(),
    )


def against_pandapipes():
    families = {
        "38 mbar": partial(one_tier, 25, 5, 38, 15),
        "450 mbar": partial(one_tier, 40, 8, 450, 40),
        "4,000 mbar": partial(one_tier, 40, 8, 4000, 120),
        "two tiers": two_tiers,
    }
    print("Gas against pandapipes: looped networks with 1 to 3 supplies; largest differences")
    titles = "pressure, level, mbar", "pressure, uneven, mbar", "flow, %", "velocity, %"
    print(f"  {'supply':<12}{'networks':>8}" + "".join(f"{title:>24}" for title in titles))
    agreed = True
    for name, make in families.items():
        chosen = list(islice(turbulent(make), NETWORKS))
        largest = np.max([(differences(level(case))[0], *differences(case)) for case in chosen], axis=0)
        print(f"  {name:<12}{len(chosen):>8}" + "".join(f"{value:>24.2g}" for value in largest), flush=True)
        agreed &= len(chosen) == NETWORKS and bool((largest <= LIMITS).all())
    print(f"  {'limit':<20}" + "".join(f"{limit:>24}" for limit in LIMITS))
    return agreed


def against_schutterwald():
    if not cases.SCHUTTERWALD.exists():
        print("\nSchutterwald: skipped, as ../shared/networks is absent")
        return True
    ours = by_id(run(cases.schutterwald()).result["nodes"], "pressure_mbar")
    expected = by_id(cases.read_csv(cases.SCHUTTERWALD / "expected.csv"), "pressure_mbar")
    apart = {node: abs(ours[node] - pressure) for node, pressure in expected.items()}
    node = max(apart, key=apart.get)
    print(
        f"\nSchutterwald, {len(apart):,} nodes against expected.csv: largest difference {apart[node]:.4f} mbar, at "
        f"{node} (expected {expected[node]:.4f}, ours {ours[node]:.4f}; limit {SCHUTTERWALD_LIMIT_MBAR})"
    )
    return apart[node] <= SCHUTTERWALD_LIMIT_MBAR


def against_verona():
    case = reference("verona")
    result, printed, agreed = run(case["input"]).result, case["expect"], True
    for row, pressure in zip(printed["nodes"].values(), PRINTED_PRESSURES_MBAR, strict=True):
        row["pressure_mbar"] = [pressure, 0.005]
    print("\nVerona report, printed | ours, at 11 °C with simultaneity 1")
    for table, titles in VERONA_COLUMNS.items():
        print(f"  {table:<6}" + "".join(f"{title:>22}" for title in titles.values()))
        for row in result[table]:
            pairs = [(*printed[table][row["id"]][key], row[key]) for key in titles]
            digits = [2 if key == "pressure_mbar" else 4 for key in titles]
            cells = (f"{pair[0]:>11.{places}f} |{pair[2]:>9.4f}" for pair, places in zip(pairs, digits, strict=True))
            print(f"  {row['id']:<6}" + "".join(cells))
            agreed &= all(abs(ours - theirs) <= tolerance for theirs, tolerance, ours in pairs)
    stated = by_id(run(case["input"] | {"simultaneity": 0.7}).result["nodes"], "inflow_sm3h")
    print(f"  With the report's stated simultaneity of 0.70, node 1 would supply {stated['1']:.1f} Sm³/h")
    return agreed


def against_enumeration():
    gaps = []
    for seed in range(12):
        loops = seed % 4
        case = random_network(seed, 8 - loops, loops, 1 + seed % 3, 21 + seed % 5, 10)
        gaps.append(
            100 * (run(unsized(case, SIZING_BORES)).result["sizing"]["cost"] / least_cost(case, SIZING_BORES) - 1)
        )
    print(f"\nSizing against all {len(SIZING_BORES) ** 7:,} designs of {len(gaps)} networks of 7 pipes: ", end="")
    print(f"at most {max(gaps):.2f}% dearer than the best (limit 2%)")
    return min(gaps) > -1e-6 and max(gaps) <= 2


if __name__ == "__main__":
    sys.exit(0 if all([against_pandapipes(), against_schutterwald(), against_verona(), against_enumeration()]) else 1)
