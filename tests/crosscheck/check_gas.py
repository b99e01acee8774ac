"""Gas against pandapipes on seeded random networks, the Verona report's printed results, and enumerated sizings.

pandapipes applies Colebrook-White at every Reynolds number, where we take 64/Re if that is larger. A network with a
laminar pipe is therefore passed over, and counted.
"""

import sys

import numpy as np

from tests.gasnet.services.cases import by_id, least_cost, random_network, reference, run, unsized
from tests.gasnet.services.peer import peer_flows_sm3h, peer_network, peer_pressures_mbar, peer_solve

NETWORKS = 25
# Supply pressure in mbar, and mean demand in Sm³/h at a node.
REGIMES = (30, 5), (450, 25), (4000, 120)
LIMITS = 0.02, 0.1, 0.1
SIZING_BORES = [32.6, 40.8, 51.4, 73.6, 102.2]
VERONA_COLUMNS = {
    "nodes": {"pressure_mbar": "pressure, mbar", "inflow_sm3h": "inflow, Sm³/h"},
    "pipes": {"flow_in_sm3h": "flow, Sm³/h", "min_pressure_mbar": "lowest, mbar", "max_velocity_ms": "velocity, m/s"},
}
PRINTED_PRESSURES_MBAR = [24.30, 23.99, 23.76, 23.52, 23.45, 23.42, 23.41, 23.40]


def with_district(case, seed):
    """The case with a low-pressure district below a regulator."""
    district = random_network(seed + 1000, 15, 3, 1, demand_sm3h=8, plain=True)
    setting = district["nodes"][0].pop("fixed_pressure_mbar")
    return {
        "nodes": case["nodes"] + [row | {"id": f"d{row['id']}"} for row in district["nodes"]],
        "pipes": case["pipes"] + [row | {k: f"d{row[k]}" for k in ("id", "from", "to")} for row in district["pipes"]],
        "regulators": [{"id": "R", "from": "N5", "to": "dN0", "outlet_pressure_mbar": setting}],
    }


def differences(case):
    """The largest in pressure (mbar), and in flow and velocity as a percentage of the network's highest."""
    result = run(case).result
    if any(row["reynolds"] * row["friction_factor"] < 64.001 for row in result["pipes"]):
        return None
    net = peer_network(case)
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
        f"{pressure:,} mbar": [
            random_network(seed, 40, 8, 1 + seed % 3, pressure, demand, plain=True) for seed in range(NETWORKS)
        ]
        for pressure, demand in REGIMES
    }
    families["two tiers"] = [with_district(case, seed) for seed, case in enumerate(families["4,000 mbar"])]
    print("Gas against pandapipes: looped networks on uneven ground, with 1 to 3 supplies; largest differences")
    print(f"  {'supply':<12}{'networks':>10}{'pressure, mbar':>16}{'flow, %':>10}{'velocity, %':>13}")
    agreed = True
    for name, cases in families.items():
        found = [row for case in cases if (row := differences(case))]
        pressure, flow, speed = largest = np.max(found, axis=0)
        print(f"  {name:<12}{f'{len(found)} of {len(cases)}':>10}{pressure:>16.4f}{flow:>10.4f}{speed:>13.4f}")
        agreed &= bool((largest <= LIMITS).all())
    print(f"  {'limit':<22}{LIMITS[0]:>16}{LIMITS[1]:>10}{LIMITS[2]:>13}")
    return agreed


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
            print(f"  {row['id']:<6}" + "".join(f"{theirs:>11.4f} |{ours:>9.4f}" for theirs, _, ours in pairs))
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
    sys.exit(0 if all([against_pandapipes(), against_verona(), against_enumeration()]) else 1)
