import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hydro_site.findings import Refused
from tests.gasnet.services.cases import by_id, pipe, reference, regulator, run, tiered_network

CASE = reference("regulator")["input"]


def changed(nodes=(), pipes=(), regulators=(), **updates):
    """The reference case with more rows, and with the named nodes updated."""
    rows = [row | updates.get(row["id"], {}) for row in CASE["nodes"]]
    tables = {"nodes": [*rows, *nodes], "pipes": [*CASE["pipes"], *pipes]}
    return CASE | tables | {"regulators": [*CASE["regulators"], *regulators]}


def findings(outcome, name):
    return [(check.status, check.subject, check.reason) for check in outcome.checks if check.id == name]


def test_each_tier_has_its_own_species_and_limits():
    outcome = run(CASE)
    tiers = [(row["species"], row["max_velocity_limit_ms"], row["node_count"]) for row in outcome.result["tiers"]]
    assert tiers == [(5, 25, 2), (7, 5, 3)]
    assert outcome.result["species"] == 5
    assert findings(outcome, "regulator") == [("pass", "GRF", "")]
    assert [row["link"] for row in outcome.result["worst_path"]] == [None, "mp", "GRF", "bp1", "bp2"]


def test_an_override_applies_to_its_species_alone():
    outcome = run(CASE | {"limits": [{"species": 5, "max_velocity_ms": 2}, {"species": 3, "max_velocity_ms": 9}]})
    assert findings(outcome, "max_velocity") == [("fail", "mp", "")]
    assert [row["overridden"] for row in outcome.result["tiers"]] == [["max_velocity_ms"], []]
    assert [(note["code"], note["ids"]) for note in outcome.result["notes"]] == [("limits_unused", ["3"])]


def test_a_regulator_short_of_inlet_pressure_stands_open_and_fails():
    outcome = run(CASE | {"regulators": [regulator("GRF", "GRF-in", "GRF-out", 1200)]})
    (row,) = outcome.result["regulators"]
    assert (row["state"], row["flow_sm3h"]) == ("open", pytest.approx(135))
    assert [row["inlet_pressure_mbar"], row["outlet_pressure_mbar"]] == pytest.approx([994.59] * 2, abs=0.01)
    assert findings(outcome, "regulator") == [("fail", "GRF", "low_inlet")]


def test_a_regulator_that_would_flow_backwards_closes_and_warns():
    outcome = run(changed(C={"fixed_pressure_mbar": 30}))
    (row,) = outcome.result["regulators"]
    assert (row["state"], row["flow_sm3h"], row["outlet_pressure_mbar"]) == ("closed", 0, pytest.approx(30))
    assert findings(outcome, "regulator") == [("warn", "GRF", "backflow")]


@pytest.mark.parametrize(("second", "flows"), [(24, [67.5, 67.5]), (22, [135, 0]), (26, [0, 135])])
def test_twin_regulators_share_by_their_settings(second, flows):
    result = run(changed(regulators=[regulator("twin", "GRF-in", "GRF-out", second)])).result
    assert [row["flow_sm3h"] for row in result["regulators"]] == pytest.approx(flows, abs=1e-4)


def test_a_bypass_takes_its_flow_from_the_regulator():
    result = run(changed(pipes=[pipe("bypass", "GRF-in", "C", 200, 16)])).result
    bypass = result["pipes"][-1]["flow_in_sm3h"]
    assert bypass > 10
    assert result["regulators"][0]["flow_sm3h"] == pytest.approx(135 - bypass)


def test_a_district_with_no_demand_rests_at_the_set_pressure():
    result = run(changed(C={"users": 0}, D={"users": 0})).result
    assert result["regulators"][0]["state"] == "active"
    assert result["nodes"][-1]["pressure_mbar"] == pytest.approx(24)


def test_injection_with_no_way_out_is_refused():
    with pytest.raises(Refused) as refusal:
        run(changed(D={"demand_sm3h": -200}))
    assert [(problem.code, problem.details["id"]) for problem in refusal.value.problems] == [
        ("injection_trapped", "GRF")
    ]


@settings(max_examples=100)
@given(st.integers(0, 10**6))
def test_every_regulator_ends_in_a_state_that_agrees_with_its_pressures(seed):
    case = tiered_network(seed)
    result = run(case | {"nodes": [row | {"elevation_m": 0} for row in case["nodes"]]}).result
    assert result["balance"]["max_node_imbalance_sm3h"] < 1e-6
    assert sum(by_id(result["nodes"], "inflow_sm3h").values()) == pytest.approx(0, abs=1e-5)
    for row in result["regulators"]:
        held = min(row["inlet_pressure_mbar"], row["set_pressure_mbar"])
        if row["state"] == "closed":
            assert row["flow_sm3h"] == 0
            assert row["outlet_pressure_mbar"] >= held - 1e-4
        else:
            assert row["outlet_pressure_mbar"] == pytest.approx(held, abs=1e-4)
