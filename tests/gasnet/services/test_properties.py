"""What must hold of any network."""

import numpy as np
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from hydro_site.findings import Refused
from tests.gasnet.services.cases import PE_BORES, branch_pairs, by_id, passes, random_network, run, unsized

SEEDS = st.integers(0, 10_000)


def town(seed, loops, sources=1, pressure_mbar=24):
    """Households in place of flows, so that the spurs have a peak of their own."""
    case = random_network(seed, 14, loops, sources, pressure_mbar, plain=True)
    users = np.random.default_rng(seed).integers(0, 12, 14).tolist()
    return case | {"nodes": [row | {"demand_sm3h": 0, "users": n} for row, n in zip(case["nodes"], users, strict=True)]}


def short_of_pressure(case):
    try:
        checks = run(case).checks
    except Refused:
        return True
    low = [check for check in checks if check.id == "min_pressure" or check.reason == "pressure_fail"]
    return any(check.status == "fail" for check in low)


@settings(max_examples=12)
@given(SEEDS, st.integers(0, 3), st.integers(1, 2), st.sampled_from([24, 400, 1500]))
def test_a_sized_network_passes_when_solved_afresh_and_no_branch_widens(seed, loops, sources, pressure):
    case = town(seed, loops, sources, pressure)
    try:
        bores = by_id(run(unsized(case, PE_BORES)).result["pipes"], "inner_diameter_mm")
    except Refused:
        assume(False)
    assert passes(run(case | {"pipes": [row | {"inner_diameter_mm": bores[row["id"]]} for row in case["pipes"]]}))
    chosen = list(bores.values())
    assert all(chosen[feeding] >= chosen[fed] for feeding, fed in branch_pairs(case))


@settings(max_examples=60)
@given(SEEDS, st.integers(0, 3), st.integers(1, 13), st.integers(1, 40), st.sampled_from(["demand_sm3h", "users"]))
def test_more_demand_never_turns_a_failed_pressure_into_a_pass(seed, loops, node, added, kind):
    case = town(seed, loops)
    rows = [*(result := run(case).result)["pipes"], *result.get("spurs", ())] if not short_of_pressure(case) else []
    if rows:
        # The limit is set so that the network only just fails.
        case["limits"] = [{"species": 7, "min_pressure_mbar": min(row["min_pressure_mbar"] for row in rows) + 1e-3}]
    assert short_of_pressure(case)
    case["nodes"][node][kind] += added
    assert short_of_pressure(case)
