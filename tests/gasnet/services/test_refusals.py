import pytest

from hydro_site.findings import Refused
from tests.gasnet.services.cases import grid, pipe, regulator, run

A, B, C = {"id": "A", "fixed_pressure_mbar": 24}, {"id": "B", "users": 3}, {"id": "C"}
CASE = {"nodes": [A, B], "pipes": [pipe("a", "A", "B")]}


def problems(**changes):
    with pytest.raises(Refused) as refusal:
        run(CASE | changes)
    return refusal.value.problems


def one_pipe(**changes):
    return {"pipes": [pipe("a", "A", "B") | changes]}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"pipes": []}, ("empty_table", "pipes", None, None)),
        ({"nodes": [A, B, B]}, ("duplicate_id", "nodes", 3, "id")),
        ({"pipes": [pipe("a", "A", "B")] * 2}, ("duplicate_id", "pipes", 2, "id")),
        ({"nodes": [A, B, {}]}, ("blank_cell", "nodes", 3, "id")),
        (one_pipe(to="b"), ("unknown_node", "pipes", 1, "to")),
        (one_pipe(to="A"), ("self_loop", "pipes", 1, "to")),
        (one_pipe(length_m=0), ("not_positive", "pipes", 1, "length_m")),
        (one_pipe(length_m=None), ("blank_cell", "pipes", 1, "length_m")),
        (one_pipe(inner_diameter_mm=0), ("not_positive", "pipes", 1, "inner_diameter_mm")),
        (one_pipe(inner_diameter_mm=None), ("bore_missing", "pipes", 1, "inner_diameter_mm")),
        (one_pipe(inner_diameter_mm=None, size="PE 111"), ("unknown_size", "pipes", 1, "size")),
        (one_pipe(size="PE 90"), ("size_conflict", "pipes", 1, "inner_diameter_mm")),
        (one_pipe(roughness_mm=50), ("roughness_too_large", "pipes", 1, "roughness_mm")),
        ({"nodes": [A | {"fixed_pressure_mbar": 0}, B]}, ("no_supply", "nodes", None, None)),
        ({"nodes": [A, B, C | {"users": 1}]}, ("unfed_part", "nodes", 3, "id")),
        (
            {"nodes": [A, B, C | {"users": 1}], "regulators": [regulator("r", "C", "B", 20)]},
            ("unfed_part", "nodes", 3, "id"),
        ),
        ({"regulators": [regulator("r", "B", "A", 20)]}, ("regulator_outlet_fixed", "regulators", 1, "to")),
        ({"connections": [{"id": "s", "pipe": "z"}]}, ("unknown_pipe", "connections", 1, "pipe")),
        ({"limits": [{"species": 8}]}, ("unknown_species", "limits", 1, "species")),
        ({"limits": [{"species": 7}] * 2}, ("duplicate_species", "limits", 2, "species")),
        ({"limits": [{"species": 7, "min_pressure_mbar": 50}]}, ("limits_crossed", "limits", 1, "min_pressure_mbar")),
        ({"prices": [{"price_eur_m": 5}]}, ("price_without_pipe", "prices", 1, "size")),
        ({"prices": [{"price_eur_m": 5, "size": "PE 90"}] * 2}, ("duplicate_price", "prices", 2, "size")),
        ({"design_catalogue": "lead"}, ("unknown_catalogue", "design_catalogue", None, None)),
        ({"resize_all": True}, ("design_bores_missing", "design_bores_mm", None, None)),
        ({"spare_capacity_node": "Z"}, ("unknown_spare_node", "spare_capacity_node", None, None)),
    ],
)
def test_a_fault_is_named_with_its_place(changes, expected):
    assert [(found.code, found.field, found.row, found.column) for found in problems(**changes)] == [expected]


def test_all_faults_come_together_but_not_without_end():
    found = problems(pipes=[pipe(str(number), "A", "Z", 0) for number in range(500)])
    assert [problem.code for problem in found] == ["unknown_node"] * 50 + ["not_positive"] * 50


@pytest.mark.parametrize("demand", [60, 5000, 1e9])
def test_impossible_demand_names_the_pipe_where_pressure_runs_out(demand):
    nodes = [A | {"fixed_pressure_mbar": 24}, B, C, {"id": "D", "demand_sm3h": demand}]
    pipes = [pipe("c", "C", "D"), pipe("narrow", "C", "B", 300, 40), pipe("a", "A", "B", 1e-3, 9000)]
    (problem,) = problems(nodes=nodes, pipes=pipes)
    assert (problem.code, problem.row) == ("demand_not_deliverable", 2)
    assert problem.details == {"pipe": "narrow", "node": "C", "count": 2, "bore_mm": 40, "flow_sm3h": demand}


def test_pressure_that_runs_out_inside_a_pipe_is_refused():
    (problem,) = problems(nodes=[A, B | {"fixed_pressure_mbar": 24}], **one_pipe(distributed_demand_sm3h_m=50))
    assert (problem.code, problem.details["pipe"]) == ("demand_not_deliverable", "a")


def test_design_tools_refuse_a_network_past_their_limit():
    (problem,) = problems(**grid(72, 72), outage_analysis=True)
    assert (problem.code, problem.field, problem.details["limit"]) == ("too_many_pipes", "outage_analysis", 10_000)
