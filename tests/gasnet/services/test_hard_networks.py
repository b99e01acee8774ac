"""Networks far from any that would be built still get finite figures, or a refusal that says why."""

import json

import numpy as np
import pytest

from gasnet.services.model import build
from gasnet.services.solver import solve
from hydro_site.findings import Refused
from tests.gasnet.services.cases import grid, pipe, random_network, regulator, run, tiered_network, typed

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def ending(case):
    try:
        outcome = run(case)
    except Refused as refusal:
        return refusal.problems[0].code
    json.dumps([outcome.result, [(check.value, check.limit) for check in outcome.checks]], allow_nan=False)
    balance = outcome.result["balance"]
    assert balance["max_node_imbalance_sm3h"] <= 1e-7 + 1e-10 * (balance["supply_sm3h"] + balance["injection_sm3h"])
    return "solved"


def extreme_network(seed, regulators=0):
    """Lengths from 1 mm to 1,000 km and bores from 2 mm to 3 m side by side, at any pressure, in any gas."""
    random = np.random.default_rng(seed)

    def between(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    count, pressure, relief = int(random.integers(6, 25)), between(1, 1e5), random.choice([0, 20, 3000])
    case = random_network(seed, count, seed % 12, 1 + seed % 3, pressure, between(1e-6, 1e6) * (seed % 5 > 0))
    for row in case["nodes"]:
        row["elevation_m"] = random.uniform(-0.1, 1) * relief
    for row in case["pipes"]:
        bore = between(2, 3000)
        row |= {"length_m": between(1e-3, 1e6), "inner_diameter_mm": bore}
        row["roughness_mm"] = random.choice([0, 0.01, 0.4 * bore])
    free = [row["id"] for row in case["nodes"] if "fixed_pressure_mbar" not in row]
    case["regulators"] = [
        regulator(f"R{number}", *random.choice(free, 2, replace=False).tolist(), pressure * between(0.01, 2))
        for number in range(regulators)
    ]
    return case | {"molar_mass_kg_kmol": between(2, 60), "temperature_c": random.uniform(-40, 80)}


def with_injection(seed):
    random, case = np.random.default_rng(seed), tiered_network(seed)
    factor = random.choice([1, 1, 5, 30])
    for row in case["nodes"]:
        row["demand_sm3h"] *= factor * random.choice([1, 1, 1, 0, -1])
    for row in case["pipes"]:
        if random.random() < 0.2:
            row["distributed_demand_sm3h_m"] = random.uniform(-0.02, 0.1)
    return case


def town(seed):
    """A low-pressure grid fed by up to 39 regulators, from a feeder that may be too weak for some."""
    random = np.random.default_rng(seed)
    case = grid(12, 12, seed, 24, random.choice([0, 30, 600, 3000]))
    feeder = random_network(seed, 20, 2, 1, random.choice([40, 100, 1500]), 1, plain=True)
    nodes = [row | {"fixed_pressure_mbar": None} for row in case["nodes"]]
    nodes += [row | {"id": f"h{row['id']}", "elevation_m": 100} for row in feeder["nodes"]]
    pipes = case["pipes"] + [row | {key: f"h{row[key]}" for key in ("id", "from", "to")} for row in feeder["pipes"]]
    regulators = []
    for number in range(random.integers(2, 40)):
        ends = f"hN{random.integers(20)}", f"N{random.integers(144)}"
        regulators.append(regulator(f"R{number}", *ends, random.choice([24, random.uniform(22, 26)])))
    return {"nodes": nodes, "pipes": pipes, "regulators": regulators}


def test_extreme_pipes_solve_or_name_where_the_pressure_runs_out():
    assert {ending(extreme_network(seed)) for seed in range(120)} == {"solved", "demand_not_deliverable"}


def test_extreme_pipes_with_regulators_seldom_defeat_the_arithmetic():
    endings = [ending(extreme_network(seed, 3)) for seed in range(40)]
    assert set(endings) <= {"solved", "demand_not_deliverable", "not_converged"}
    assert endings.count("not_converged") <= 2


def test_tiers_with_injection_always_settle():
    """The listed seeds make the regulators switch in a circle."""
    endings = {ending(with_injection(seed)) for seed in (*range(30), 75, 130, 657, 670, 758, 812)}
    assert endings == {"solved", "demand_not_deliverable", "injection_trapped"}


def test_many_regulators_on_one_grid_always_settle():
    assert {ending(town(seed)) for seed in (*range(6), 82, 156)} == {"solved", "demand_not_deliverable"}


def test_copies_solved_together_settle_as_each_does_alone():
    network = build(typed(town(156))).network
    alone, together = solve(network), solve(network.copies(30))
    assert together.regulator_flow_sm3h == pytest.approx(np.tile(alone.regulator_flow_sm3h, 30), abs=1e-3)
    assert together.iterations == alone.iterations


@pytest.mark.parametrize("tools", [{}, {"outage_analysis": True, "spare_capacity_node": "C"}])
@pytest.mark.parametrize("bore", [1e-300, 1e-30, 1e-3, 2000])
@pytest.mark.parametrize("length", [1e-300, 1e-9, 5e5])
@pytest.mark.parametrize("demand", [0, 1e-300, 1e9, -1e9])
def test_the_ends_of_every_range_give_figures_or_a_refusal(demand, length, bore, tools):
    nodes = [{"id": "A", "fixed_pressure_mbar": 24}, {"id": "B"}, {"id": "C", "demand_sm3h": demand}]
    pipes = [pipe("a", "A", "B"), pipe("b", "B", "C", length, bore, roughness_mm=0), pipe("c", "A", "C")]
    case = {"nodes": nodes, "pipes": pipes} | tools
    assert ending(case) in {"solved", "demand_not_deliverable", "not_converged"}


def test_every_design_tool_works_across_tiers_with_injection():
    tools = {"resize_all": True, "design_bores_mm": [102.2, 204.6], "outage_analysis": True}
    assert ending(with_injection(3) | tools | {"spare_capacity_node": "2N4"}) == "solved"
