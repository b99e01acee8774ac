import pytest

from hydro_site.findings import Refused
from tests.gasnet.services.cases import by_id, passes, pipe, random_network, reference, run


def without(case, shut):
    """The case as a user would rewrite it: the pipe removed, with every node that then has no supply."""
    pipes = [row for row in case["pipes"] if row["id"] != shut]
    fed = {row["id"] for row in case["nodes"] if "fixed_pressure_mbar" in row}
    for _ in pipes:
        fed |= {row[end] for row in pipes if {row["from"], row["to"]} & fed for end in ("from", "to")}
    nodes = [row for row in case["nodes"] if row["id"] in fed]
    return case | {"nodes": nodes, "pipes": [row for row in pipes if row["from"] in fed]}


@pytest.mark.parametrize("seed", range(6))
def test_each_outage_is_the_network_calculated_without_that_pipe(seed):
    case = random_network(seed, 14, 3, 2, demand_sm3h=2) | {"simultaneity": 0.7}
    case["nodes"] = [row | {"users": number % 5} for number, row in enumerate(case["nodes"])]
    outages = run(case | {"outage_analysis": True}).result["outages"]
    assert sorted(by_id(outages, "id")) == sorted(by_id(case["pipes"], "id"))
    for row in outages:
        rest = without(case, row["id"])
        assert row["unfed_users"] == sum(node["users"] for node in case["nodes"] if node not in rest["nodes"])
        try:
            lowest = pytest.approx(min(by_id(run(rest).result["nodes"], "pressure_mbar").values()), abs=1e-4)
        except Refused:
            lowest = None
        assert row["min_pressure_mbar"] == lowest
    assert [row["unfed_users"] for row in outages] == sorted((row["unfed_users"] for row in outages), reverse=True)


def test_outages_rank_a_collapse_then_users_cut_off_then_pressure():
    nodes = [{"id": "A", "fixed_pressure_mbar": 24}, {"id": "B", "users": 20}, {"id": "C", "users": 2}]
    nodes.append({"id": "D", "demand_sm3h": 1})
    pipes = [pipe("thin", "A", "B", 300, 26), pipe("main", "A", "B"), pipe("spur", "B", "C"), pipe("shop", "A", "D")]
    connections = [{"id": "s", "pipe": "spur", "users": 3}]
    outages = run({"nodes": nodes, "pipes": pipes, "connections": connections, "outage_analysis": True}).result[
        "outages"
    ]
    assert [(row["rank"], row["id"], row["unfed_users"], row["status"]) for row in outages] == [
        (1, "main", 0, "not_met"),
        (2, "spur", 5, "cut_off"),
        (3, "shop", 0, "cut_off"),
        (4, "thin", 0, "ok"),
    ]
    assert outages[0]["min_pressure_mbar"] is None


def test_an_outage_above_a_regulator_cuts_off_the_tier_below():
    outages = run(reference("regulator")["input"] | {"outage_analysis": True}).result["outages"]
    assert by_id(outages, "unfed_users") == {"mp": 45, "bp1": 45, "bp2": 15}
    assert by_id(outages, "min_pressure_mbar")["mp"] == 1500


def test_the_only_pipe_can_be_shut():
    (row,) = run(reference("undersized")["input"] | {"outage_analysis": True}).result["outages"]
    assert (row["unfed_demand_sm3h"], row["min_pressure_mbar"], row["status"]) == (45, 24, "cut_off")


@pytest.mark.parametrize(
    ("name", "node"), [("verona", "4"), ("loop", "NA"), ("regulator", "D"), ("regulator", "GRF-in")]
)
def test_spare_capacity_is_the_last_demand_that_passes(name, node):
    case = reference(name)["input"]
    spare = run(case | {"spare_capacity_node": node}).result["spare_capacity"]

    def loaded(added):
        return run(
            case | {"nodes": [row | {"demand_sm3h": added} if row["id"] == node else row for row in case["nodes"]]}
        )

    assert spare["demand_sm3h"] > 1
    assert passes(loaded(spare["demand_sm3h"]))
    failed = [
        (check.id, check.subject) for check in loaded(spare["demand_sm3h"] + 0.01).checks if check.status == "fail"
    ]
    assert (spare["check"], spare["subject"]) in failed


def test_spare_capacity_is_nil_in_a_failing_network_and_unlimited_at_a_supply():
    failing = run(reference("undersized")["input"] | {"spare_capacity_node": "B"}).result["spare_capacity"]
    assert (failing["demand_sm3h"], failing["already_failing"]) == (0, True)
    supply = run(reference("verona")["input"] | {"spare_capacity_node": "1"}).result["spare_capacity"]
    assert (supply["demand_sm3h"], supply["check"]) == (None, None)
