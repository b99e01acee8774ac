import itertools
import json
import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gasnet.services import linear
from gasnet.services.calculation import calculate
from gasnet.services.model import build, simultaneity_for
from gasnet.services.pipe_law import PipeLaw
from hydro_site.hydraulics.friction import friction_factor
from tests.gasnet.services.cases import by_id, grid, pipe, random_network, reference, run, typed

networks = st.builds(
    lambda seed, nodes, loops, sources, regime: random_network(seed, nodes, loops, sources, *regime),
    st.integers(0, 10**6),
    st.integers(4, 40),
    st.integers(1, 25),
    st.integers(1, 3),
    st.sampled_from([(30, 0), (30, 0.01), (30, 1), (450, 5), (4000, 40), (60_000, 400)]),
)


@given(networks)
def test_random_looped_networks_converge_and_balance(case):
    result = json.loads(json.dumps(run(case).result, allow_nan=False))
    net = Counter(by_id(result["nodes"], "inflow_sm3h"))
    for link, row in zip(case["pipes"], result["pipes"], strict=True):
        net[link["from"]] -= row["flow_in_sm3h"]
        net[link["to"]] += row["flow_out_sm3h"]
        spread = link.get("distributed_demand_sm3h_m", 0) * link["length_m"]
        assert row["flow_in_sm3h"] - row["flow_out_sm3h"] == pytest.approx(spread, abs=1e-7)
    assert max(map(abs, net.values())) < 1e-6
    balance = result["balance"]
    entering = balance["supply_sm3h"] + balance["injection_sm3h"]
    assert entering == pytest.approx(balance["demand_sm3h"] + balance["export_sm3h"], abs=1e-6)
    assert balance["residual_mbar"] < 2e-6
    assert balance["iterations"] <= 15


@given(networks, st.randoms(use_true_random=True))
def test_row_order_and_pipe_direction_change_nothing(case, random):
    turned = {row["id"] for row in case["pipes"] if random.random() < 0.5}
    pipes = [row | {"from": row["to"], "to": row["from"]} if row["id"] in turned else row for row in case["pipes"]]
    shuffled = {"nodes": random.sample(case["nodes"], len(case["nodes"])), "pipes": random.sample(pipes, len(pipes))}
    first, second = run(case).result, run(shuffled).result
    for table, key in (("nodes", "pressure_mbar"), ("pipes", "min_pressure_mbar"), ("pipes", "max_velocity_ms")):
        assert by_id(second[table], key) == pytest.approx(by_id(first[table], key), abs=1e-5)
    flows = {
        row["id"]: -row["flow_out_sm3h"] if row["id"] in turned else row["flow_in_sm3h"] for row in second["pipes"]
    }
    assert flows == pytest.approx(by_id(first["pipes"], "flow_in_sm3h"), abs=1e-4)


@given(st.integers(0, 10**6))
def test_each_pipe_obeys_the_momentum_equation_integrated_step_by_step(seed):
    case = random_network(seed, 8, 3, 2, pressure_mbar=450, demand_sm3h=30, plain=True)
    result, height = run(case).result, by_id(case["nodes"], "elevation_m")
    absolute = {
        name: 100 * (gauge + 1013.25 * (1 - 0.0065 * height[name] / 288.15) ** 5.255)
        for name, gauge in by_id(result["nodes"], "pressure_mbar").items()
    }
    constant = 8314.4626 / 16.042
    for link, row in zip(case["pipes"], result["pipes"], strict=True):
        bore, steps, pressure = link["inner_diameter_mm"] / 1000, 200, absolute[link["from"]]
        flux = row["flow_in_sm3h"] / 3600 * 101325 / (constant * 288.15) / (math.pi * bore**2 / 4)
        factor = float(friction_factor(abs(flux) * bore / 1.09e-5, link["roughness_mm"] / 1000 / bore)) if flux else 0
        for _ in range(steps):
            density = pressure / (0.998 * constant * 288.15)
            pressure -= factor * flux * abs(flux) / (2 * density * bore) * link["length_m"] / steps
            pressure -= density * 9.81 * (height[link["to"]] - height[link["from"]]) / steps
        assert pressure == pytest.approx(absolute[link["to"]], abs=0.5)


@pytest.mark.parametrize("spread", [0, 0.3, -0.3])
def test_the_slope_of_the_law_is_its_derivative(spread):
    flows = np.array([-900, -40, -9, -0.2, 0, 0.01, 2, 14, 16, 300.0])
    pipes = [pipe(str(flow), "A", "B", distributed_demand_sm3h_m=spread) for flow in flows]
    law = PipeLaw(
        build(typed({"nodes": [{"id": "A", "fixed_pressure_mbar": 24}, {"id": "B"}], "pipes": pipes})).network
    )
    assert law.loss(flows)[1] == pytest.approx((law.loss(flows + 1e-5)[0] - law.loss(flows - 1e-5)[0]) / 2e-5, rel=1e-5)


def test_a_trickle_follows_poiseuille():
    nodes = [{"id": "A", "fixed_pressure_mbar": 24}, {"id": "B", "demand_sm3h": 0.5}]
    result = run({"nodes": nodes, "pipes": [pipe("a", "A", "B", 100, 26)]}).result
    flow = 0.5 / 3600 * 0.998 * 1013.25 / 1037.25
    drop_mbar = 128 * 1.09e-5 * 100 * flow / (math.pi * 0.026**4) / 100
    assert 24 - result["nodes"][1]["pressure_mbar"] == pytest.approx(drop_mbar, rel=1e-3)
    assert result["worked_pipe"]["laminar"]


def test_a_smooth_loop_with_no_demand_is_at_rest():
    nodes = [{"id": "A", "fixed_pressure_mbar": 24}, {"id": "B", "elevation_m": 30}, {"id": "C", "elevation_m": -5}]
    pipes = [pipe(ends, *ends, roughness_mm=0) for ends in ("AB", "BC", "CA", "BA")]
    for row in run({"nodes": nodes, "pipes": pipes}).result["pipes"]:
        assert (row["flow_in_sm3h"], row["max_velocity_ms"], row["friction_factor"]) == (0, 0, None)


def test_pipes_of_wildly_different_resistance_solve():
    nodes = [{"id": "A", "fixed_pressure_mbar": 70_000}, {"id": "B"}, {"id": "C"}, {"id": "D", "demand_sm3h": 20}]
    pipes = [pipe("a", "A", "B", 50_000, 16), pipe("b", "B", "C", 0.05, 1200), pipe("c", "B", "C", 0.15, 1200)]
    flows = by_id(run({"nodes": nodes, "pipes": [*pipes, pipe("d", "C", "D")]}).result["pipes"], "flow_in_sm3h")
    assert flows == pytest.approx({"a": 20, "b": 15, "c": 5, "d": 20}, abs=0.05)


@pytest.mark.parametrize("far_end", [{"fixed_pressure_mbar": 23.5}, {"fixed_pressure_mbar": 25, "elevation_m": 30}, {}])
def test_the_low_point_inside_a_pipe_is_that_of_the_pipe_cut_in_pieces(far_end):
    def cut(pieces):
        rise = far_end.get("elevation_m", 20)
        nodes = [{"id": str(n), "elevation_m": rise * n / pieces} for n in range(pieces + 1)]
        nodes[0]["fixed_pressure_mbar"] = 24
        nodes[-1] |= far_end
        more = {"roughness_mm": 8, "distributed_demand_sm3h_m": 0.2 if far_end else 0.1}
        pipes = [pipe(str(n), str(n), str(n + 1), 600 / pieces, **more) for n in range(pieces)]
        return run({"nodes": nodes, "pipes": pipes}).result

    whole, pieces = cut(1), cut(100)
    assert whole["summary"]["min_pressure_element"] == "pipe"
    assert whole["pipes"][0]["min_pressure_mbar"] == pytest.approx(pieces["summary"]["min_pressure_mbar"], abs=0.04)
    assert whole["worst_path"][-1]["node"] is None
    assert whole["worst_path"][-1]["pressure_mbar"] == whole["pipes"][0]["min_pressure_mbar"]


def test_injection_flows_back_to_the_supply_and_is_noted():
    nodes = [{"id": "A", "fixed_pressure_mbar": 24}, {"id": "B", "demand_sm3h": -50, "users": 2}]
    result = run({"nodes": nodes, "pipes": [pipe("a", "A", "B")]}).result
    assert by_id(result["nodes"], "inflow_sm3h") == pytest.approx({"A": -44, "B": 44})
    assert result["nodes"][1]["pressure_mbar"] > 24
    assert [(note["code"], note["ids"]) for note in result["notes"]] == [("source_absorbs", ["A"])]


@pytest.mark.parametrize(
    ("users", "factor"), [(0, 1), (7, 1), (116, 0.73928), (1000, 0.647), (1001, 0.64), (9e4, 0.64)]
)
def test_simultaneity_follows_the_table(users, factor):
    assert simultaneity_for(users) == pytest.approx(factor)


def test_simultaneity_counts_connections_and_scales_only_users():
    nodes = [{"id": "A", "fixed_pressure_mbar": 24}, {"id": "B", "users": 15, "demand_sm3h": 7}]
    connections = [{"id": "s", "pipe": "a", "users": 25, "demand_sm3h": 2}]
    result = run({"nodes": nodes, "pipes": [pipe("a", "A", "B")], "connections": connections}).result
    assert result["sources"][0]["supply_sm3h"] == pytest.approx(40 * 3 * 0.822 + 9)
    assert result["pipes"][0]["distributed_flow_sm3h"] == pytest.approx(25 * 3 * 0.822 + 2)


def test_a_fixed_pressure_of_zero_means_not_fixed():
    case = reference("verona")["input"]
    zeros = run(case | {"nodes": [{"fixed_pressure_mbar": 0} | row for row in case["nodes"]]}).result
    assert zeros["nodes"] == run(case).result["nodes"]
    assert (zeros["notes"][0]["code"], zeros["notes"][0]["count"]) == ("zero_pressure_not_fixed", 6)


@given(networks)
def test_the_worst_path_runs_along_pipes_from_a_supply_to_the_lowest_pressure(case):
    result, links = run(case).result, {row["id"]: row for row in case["pipes"]}
    path = result["worst_path"]
    assert path[0]["node"] in by_id(result["sources"], "id")
    assert path[-1]["pressure_mbar"] == pytest.approx(result["summary"]["min_pressure_mbar"])
    for before, after in itertools.pairwise(row for row in path if row["node"]):
        link = links[after["link"]]
        assert {link["from"], link["to"]} == {before["node"], after["node"]}
        assert after["distance_m"] - before["distance_m"] == pytest.approx(link["length_m"])


def test_the_worst_path_takes_the_larger_of_parallel_pipes():
    nodes = [{"id": "A", "fixed_pressure_mbar": 24}, {"id": "B", "users": 9}]
    pipes = [pipe("thin", "A", "B", 50, 30), pipe("main", "B", "A", 80), pipe("other", "A", "B", 60, 40)]
    assert [row["link"] for row in run({"nodes": nodes, "pipes": pipes}).result["worst_path"]] == [None, "main"]


def test_the_worst_path_starts_where_gas_enters_even_if_it_ends_at_a_fixed_pressure():
    path = run(reference("verona")["input"]).result["worst_path"]
    assert [row["node"] for row in path] == list("12345678")
    assert path[-1]["distance_m"] == pytest.approx(209.48)


def test_progress_only_rises_through_every_tool():
    tools = {"resize_all": True, "design_bores_mm": [50, 90], "outage_analysis": True, "spare_capacity_node": "N0"}
    shares = []
    calculate(typed(grid(2, 3) | tools), shares.append)
    assert shares == sorted(shares)
    assert len(set(shares)) > 10
    assert (shares[0] >= 0, shares[-1]) == (True, 1)


def test_reusing_factors_in_a_meshed_network_changes_no_result(monkeypatch):
    case = grid(20, 20)
    fresh = run(case).result
    monkeypatch.setattr(linear, "MANY_LOOPS", 0)
    reused = run(case).result
    assert reused["pipes"] != fresh["pipes"]
    assert by_id(reused["pipes"], "flow_in_sm3h") == pytest.approx(by_id(fresh["pipes"], "flow_in_sm3h"), abs=2e-4)
    assert reused["balance"]["max_node_imbalance_sm3h"] < 1e-9
