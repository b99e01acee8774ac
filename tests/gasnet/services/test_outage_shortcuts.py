"""The shortcuts of the outage analysis, held to solving each outage afresh."""

from collections import Counter

import numpy as np
import pytest

from gasnet.services import nearby, outages, shortcuts
from gasnet.services.model import build
from gasnet.services.solver import solve
from hydro_site.findings import no_progress
from tests.gasnet.services.cases import grid, pipe, random_network, tiered_network, typed


def with_branches(case, seed, count, demand_sm3h):
    random, nodes, pipes = np.random.default_rng(seed), list(case["nodes"]), list(case["pipes"])
    for number in range(count):
        above, name = nodes[random.integers(len(nodes))], f"B{number}"
        height = above.get("elevation_m", 0) + random.uniform(-3, 3)
        nodes.append({"id": name, "elevation_m": height, "demand_sm3h": demand_sm3h * random.choice([0, 1, 2])})
        pipes.append(pipe(f"b{number}", *random.permutation([above["id"], name]).tolist(), 30, 40.8))
    return case | {"nodes": nodes, "pipes": pipes}


def looped(seed):
    """Loops, supplies of both kinds, injection, demand along pipes and fittings; from idle to collapsing."""
    random = np.random.default_rng(seed)
    pressure, demand = [(24, 1), (30, 4), (40, 10), (500, 10), (500, 60), (22, 0.05)][seed % 6]
    loops, sources = int(random.choice([0, 2, 8, 30])), int(random.integers(1, 4))
    case = random_network(seed, 30, loops, sources, pressure, demand, plain=seed % 5 == 0)
    for row in case["nodes"]:
        row["users"] = int(random.choice([0, 0, 1]))
        if "fixed_pressure_mbar" in row and seed % 4 == 1:
            row["supply"] = "one_way"
        if "fixed_pressure_mbar" in row and seed % 7 < 2:
            row["fixed_pressure_mbar"] = pressure
    if seed % 3 == 0:
        case["pipes"] = [row | {"loss_coefficient": 2, "equivalent_length_m": 5} for row in case["pipes"]]
    if seed % 8 == 1:
        case["nodes"][-1]["demand_sm3h"] = -demand * random.uniform(10, 30)
    return case


def regulated(seed):
    case = with_branches(tiered_network(seed), seed, 10, 2)
    rated = {"max_flow_sm3h": 60, "min_inlet_pressure_mbar": 300} if seed % 2 else {}
    return case | {"regulators": [row | rated for row in case["regulators"]]}


def meshed(seed):
    """More pipes than are solved exactly, so that the corrections have work to do."""
    pressure, total = [(24, 500), (1000, 9000), (30, 2800), (40, 60)][seed % 4]
    case = with_branches(grid(10, 11, seed, pressure, total), seed, 25, total / 200)
    if seed % 3:
        case["nodes"][0] |= {"fixed_pressure_mbar": pressure * 0.99, "supply": "one_way" if seed % 3 == 1 else ""}
        case["pipes"][::3] = [row | {"distributed_demand_sm3h_m": total / 1e5} for row in case["pipes"][::3]]
    return case


def compared(case, monkeypatch):
    """The statuses, and how many outages were left to the plain path."""
    model, plain, left = build(typed(case)), outages._outage, []
    state = solve(model.network)
    with monkeypatch.context() as patch:
        patch.setattr(outages, "_outage", lambda *given: left.append(given) or plain(*given))
        rows = {row["id"]: row for row in outages.rank_outages(model, state, no_progress)}
    assert len(rows) == len(case["pipes"])
    for number in range(len(rows)):
        expected = plain(model, state, number)
        row = rows[expected["id"]]
        if expected["min_pressure_mbar"] is not None:
            expected["min_pressure_mbar"] = pytest.approx(expected["min_pressure_mbar"], abs=1e-4, rel=0)
        # Nodes can tie for the lowest pressure.
        assert row == expected | {"rank": row["rank"], "worst_node": row["worst_node"]}
    return Counter(row["status"] for row in rows.values()) + Counter(plain=len(left), all=len(rows))


@pytest.mark.parametrize(
    ("family", "seeds", "statuses"),
    [
        (looped, 48, {"ok", "cut_off", "not_met", "low_pressure", "high_pressure"}),
        (regulated, 14, {"ok", "cut_off", "low_pressure", "overloaded"}),
        (meshed, 4, {"ok", "cut_off", "not_met", "low_pressure"}),
    ],
)
@pytest.mark.long
def test_the_shortcuts_agree_with_plain_solving(family, seeds, statuses, monkeypatch):
    seen = Counter()
    for seed in range(seeds):
        monkeypatch.setattr(shortcuts, "LARGE_CORE_PIPES", 0 if seed // 2 % 2 else 600)
        seen += compared(family(seed), monkeypatch)
    assert statuses <= set(seen)
    assert seen["plain"] < seen["all"] / 3


def test_a_grid_seldom_needs_a_plain_solve_even_with_few_rows_of_the_inverse_kept(monkeypatch):
    monkeypatch.setattr(nearby, "KEPT_BYTES", 0)
    seen = compared(grid(15, 15), monkeypatch)
    assert seen["plain"] < seen["all"] / 50


def test_outages_that_do_not_converge_by_a_shortcut_are_solved_plainly(monkeypatch):
    monkeypatch.setattr(nearby, "MAX_CORRECTIONS", 0)
    seen = compared(grid(4, 4), monkeypatch)
    assert seen["plain"] == seen["all"]
    monkeypatch.setattr(shortcuts, "_solved", lambda *_: None)
    seen = compared(looped(2), monkeypatch)
    assert seen["plain"] == seen["all"]


@pytest.mark.parametrize("offset_mbar", [-1e-5, 1e-5])
def test_a_pressure_on_its_limit_is_judged_by_plain_solving(offset_mbar, monkeypatch):
    case = grid(4, 4, pressure_mbar=24, total_sm3h=100)
    model = build(typed(case))
    lowest = outages._outage(model, solve(model.network), 3)["min_pressure_mbar"]
    assert compared(case | {"limits": [{"species": 7, "min_pressure_mbar": lowest + offset_mbar}]}, monkeypatch)[
        "plain"
    ]
