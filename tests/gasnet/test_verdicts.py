"""A gas verdict can be signed: what fails, what warns, and what the rows and the report then say."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from django.urls import reverse
from django.utils import translation

from gasnet import verdicts
from gasnet.calculators import DISTRICT, GAS, VERONA, apply_sizing, propose_sizes
from gasnet.forms import GasForm
from gasnet.presentation import context, formulas
from gasnet.presentation.elements import Elements
from gasnet.presentation.refusal import Refusal
from gasnet.services import review
from gasnet.services.criteria import marked
from hydro_site.cases import store
from hydro_site.cases.calculation import Invalid, calculate_form
from hydro_site.cases.models import Case
from hydro_site.reports.formulas import tex
from tests.gasnet.services.cases import by_id, pipe, regulator
from tests.gasnet.support import errors, report_text, run, street


@pytest.fixture(autouse=True)
def english():
    with translation.override("en"):
        yield


def main(mbar, size, demand=600, length=2000, **changes):
    nodes = [{"id": "A", "fixed_pressure_mbar": mbar}, {"id": "B", "demand_sm3h": demand}]
    return {"nodes": nodes, "pipes": [{"id": "p", "from": "A", "to": "B", "length_m": length, "size": size}]} | changes


def with_nodes(first=None, second=None, **changes):
    case = street(**changes)
    return case | {"nodes": [case["nodes"][0] | (first or {}), case["nodes"][1] | (second or {})]}


def district(**rating):
    nodes = [{"id": "S", "fixed_pressure_mbar": 1500}, {"id": "M"}, {"id": "A"}, {"id": "B", "demand_sm3h": 60}]
    pipes = [pipe("m", "S", "M", 900, 40.8), pipe("p", "A", "B")]
    return {"nodes": nodes, "pipes": pipes, "regulators": [regulator("r", "M", "A", 22) | rating]}


def spur(length):
    nodes = [{"id": "A", "fixed_pressure_mbar": 22}, {"id": "B", "users": 400}, {"id": "C", "users": 7}]
    return {"nodes": nodes, "pipes": [pipe("main", "A", "B", 20, 300), pipe("spur", "B", "C", length, 51.4)]}


def two_supplies(kind):
    nodes = [*street()["nodes"], {"id": "C", "fixed_pressure_mbar": 23.5, "supply": kind}]
    return {"nodes": nodes, "pipes": [pipe("p", "A", "B"), pipe("q", "B", "C")]}


def backed_up(case, mbar, spare_mbar):
    """With a one-way supply at its far end."""
    first, *rest = case["nodes"]
    spare = {"id": "T", "fixed_pressure_mbar": spare_mbar, "supply": "one_way"}
    nodes = [first | {"fixed_pressure_mbar": mbar}, *rest, spare]
    return {"nodes": nodes, "pipes": [*case["pipes"], pipe("t", rest[-1]["id"], "T")]}


def problems(calculation):
    return {(check.id, check.status, check.reason) for check in calculation.checks if check.status != "pass"}


ISLAND = {"nodes": [*street()["nodes"], {"id": "X"}, {"id": "Y"}], "pipes": [pipe("p", "A", "B"), pipe("x", "X", "Y")]}
INJECTED = {
    "nodes": [*street(150)["nodes"], {"id": "C", "demand_sm3h": -70}],
    "pipes": [pipe("p", "A", "B"), pipe("q", "C", "B")],
}
FAULTS = [
    (street(0), "no_flow", "fail", "no_demand", "carries no gas"),
    (with_nodes({"demand_sm3h": 5}, demand=0), "no_flow", "fail", "demand_at_supplies", "no pipe has to carry"),
    (main(12_000, "PE 110"), "material_pressure", "fail", "", "above the 5000 mbar allowed"),
    (main(4000, "PE 110 SDR 17"), "material_pressure", "warn", "thin_pe", "unconfirmed"),
    (main(8000, "ghisa DN 100"), "material_pressure", "warn", "cast_iron", "in pipe p"),
    (main(1500, "PE 63", 100, 8000), "min_pressure", "fail", "", "minimum of 450 mbar"),
    (district(max_flow_sm3h=50), "regulator_capacity", "fail", "", "must deliver 60.00 Sm³/h"),
    (district(min_inlet_pressure_mbar=1490), "regulator", "fail", "below_least_inlet", "at least 1490 mbar"),
    (spur(300), "spur_peak", "fail", "pressure_fail", "at node C"),
    (two_supplies(None), "backflow", "warn", "undeclared", "at node C"),
    (with_nodes({"supply": "one_way"}, demand=-20), "backflow", "fail", "one_way", "0 Sm³/h can be injected"),
    (street(pipes=[pipe("p", "A", "B", material="PVC")]), "material_pressure", "warn", "unfit", "in pipe p"),
    (main(500, "ghisa grigia DN 150"), "material_pressure", "warn", "grey_iron", "only 40 mbar"),
    (backed_up(street(), 500, 22), "max_pressure", "fail", "two_species", "at node T"),
    (backed_up(spur(300), 22, 12), "spur_peak", "fail", "pressure_fail", "at node C"),
    (INJECTED, "other_demand", "warn", "no_injection", "in pipe p"),
    (with_nodes(second={"users": 20}, demand=0, hydrogen_percent=100), "other_demand", "warn", "same_heat", "pipe p"),
    (with_nodes(second={"users": 99}, simultaneity=0.07), "doubtful_data", "warn", "low_simultaneity", "is 0.07"),
    (street(limits=[{"species": 7, "min_pressure_mbar": 0.018}]), "doubtful_data", "warn", "minimum_in_bar", "0.018"),
    (street(pipes=[pipe("p", "A", "B", bore=110, size="De 110")]), "doubtful_data", "warn", "outer_diameter", "110"),
    (ISLAND, "disused", "warn", "nodes", "at nodes X, Y"),
    (with_nodes(second={"elevation_m": 40}), "doubtful_data", "warn", "blank_elevation", "at node A"),
    (with_nodes({"elevation_m": 1}, {"elevation_m": 150}), "doubtful_data", "warn", "rise_above_length", "in pipe p"),
    (street(pipes=[pipe("p", "A", "B", 0.35)]), "doubtful_data", "warn", "kilometres", "0.35 m in pipe p"),
    (with_nodes({"fixed_pressure_mbar": 1.5}), "doubtful_data", "warn", "pressure_in_bar", "1.5 mbar"),
    (with_nodes({"fixed_pressure_mbar": 2200}), "doubtful_data", "warn", "pascals", "at node A"),
    (street(pipes=[pipe("p", "A", "B", bore=110, material="PE")]), "doubtful_data", "warn", "outer_diameter", "110 mm"),
    (street(gas="libyan", molar_mass_kg_kmol=16.042), "doubtful_data", "warn", "methane_figures", "18.841 kg/kmol"),
]


@pytest.mark.parametrize(("case", "check", "status", "reason", "words"), FAULTS)
def test_a_fault_is_named_and_no_row_that_it_names_passes(case, check, status, reason, words):
    calculation = run(case)
    assert (check, status, reason) in problems(calculation)
    assert words in report_text(case)
    assert "passes" not in calculation.answer
    elements = Elements(calculation)
    for found in calculation.checks:
        statuses = by_id(getattr(elements, f"{found.details['element']}s"), "status")
        assert found.status == "pass" or statuses[found.subject] in ("warn", "fail")
    assert "rete è verificata" not in report_text(case, "it")


SOUND = [
    VERONA.load(),
    DISTRICT.load(),
    street(),
    district(),
    spur(100),
    main(4000, "PE 110"),
    main(12_000, "steel 80"),
    main(12_000, "acciaio rivestito PE DN 80"),
    street(pipes=[pipe("p", "A", "B", size="De 110 SDR 11")]),
    with_nodes(second={"users": 10}, hydrogen_percent=20),
]


@pytest.mark.parametrize("case", [*SOUND, two_supplies("one_way"), two_supplies("two_way")])
def test_a_sound_case_raises_no_alarm(case):
    assert problems(run(case)) == set()


def test_every_reason_of_the_service_has_words():
    source = "".join(path.read_text("utf-8") for path in Path(review.__file__).parent.rglob("*.py"))
    assert set(re.findall(r'(?:marked|at_most|at_least|Criterion)\(\s*"(\w+)"', source)) <= set(GAS.checks)
    doubts = set(re.findall(r'marked\(\s*CHECK,[^"]*(?:"\w+",[^"]*)?"(\w{6,})",\s*(?:\w|$)', source)) - {"regulator"}
    assert len(doubts) > 8
    assert doubts <= set(GAS.checks["doubtful_data"].messages)


def test_a_new_check_needs_only_its_criterion_and_its_words(monkeypatch):
    monkeypatch.setattr(review, "doubts", lambda *_: marked("depth", "pipe", np.array([True]), "shallow", fails=True))
    monkeypatch.setitem(verdicts.CHECKS, "depth", verdicts.GasCheck("Depth", {"shallow": "Too shallow %(places)s."}))
    calculation = run(street())
    assert calculation.answer == "The network fails its checks: depth."
    assert Elements(calculation).pipes[0]["status"] == "fail"
    assert "Too shallow in pipe p." in report_text(street())


def test_the_spurs_peak_is_reported_beside_nodes_at_the_networks_factor():
    calculation = run(spur(300))
    row = calculation.result["spurs"][0]
    assert (row["id"], row["simultaneity"], row["flow_sm3h"]) == ("spur", 1, pytest.approx(21))
    assert row["min_pressure_mbar"] < 18 < by_id(calculation.result["nodes"], "pressure_mbar")["C"]
    assert "with a factor of 1.000 it carries 21.00 Sm³/h" in report_text(spur(300))
    assert "because the simultaneity factor is typed" in report_text(spur(300) | {"simultaneity": 0.65})


def test_a_one_way_supply_shuts():
    sources = by_id(run(two_supplies("one_way")).result["sources"], "supply_sm3h")
    assert sources == {"A": pytest.approx(20), "C": 0}
    assert "supply at node C is shut" in report_text(two_supplies("one_way"))


def test_a_closed_pipe_carries_nothing_and_is_not_called_passed():
    case = street(pipes="Ramo;Da;A;L;Di;Scabrezza;Stato\np;A;B;100;90;0,01;aperto\nq;A;B;100;90;;chiuso")
    calculation = run(case | {"outage_analysis": True})
    assert calculation.result["nodes"] == run(street()).result["nodes"]
    assert by_id(Elements(calculation).pipes, "status") == {"p": "pass", "q": None}
    assert "100.00 Closed" in report_text(calculation.input)
    assert context(calculation)["drawings"].page()["data"]["links"]["direction"] == [1, 0]


def test_a_heat_input_follows_the_calorific_value_of_the_gas():
    def flow(**gas):
        return run(with_nodes(second={"power_kw": 340.2}, demand=0, **gas)).result["balance"]["demand_sm3h"]

    assert flow() == pytest.approx(36)
    assert flow(hydrogen_percent=20) == pytest.approx(340.2 * 3.6 / (0.8 * 34.02 + 0.2 * 10.22), rel=1e-3)


def test_the_printed_equation_includes_the_fittings_and_the_named_gas():
    calculation = run(street(gas="algerian", pipes=[pipe("p", "A", "B", equivalent_length_m=30, loss_coefficient=8)]))
    pressure = calculation.result["nodes"][1]["pressure_mbar"]
    assert pressure < run(street(gas="algerian")).result["nodes"][1]["pressure_mbar"]
    last_line = formulas.worked(calculation.input, calculation.result)["loss"].worked_lines[-1]
    assert last_line.endswith(tex(pressure, 2, "mbar"))


def test_editing_a_methane_case_lets_another_gas_take_effect():
    form = GasForm(initial=run(street(viscosity_cp=0.012)).input)
    assert (form["molar_mass_kg_kmol"].value(), form["viscosity_cp"].value()) == (None, "0.012")


def test_the_conclusion_says_what_was_not_checked_and_the_defaults():
    case = district() | {
        "pipes": [pipe("m", "S", "M"), {"id": "p", "from": "A", "to": "B", "length_m": 9, "size": "PE 110"}]
    }
    conclusion = report_text(case).rpartition("Conclusions")[2]
    for words in ("in pipe m, where none is known", "the capacity at regulator r", "30% of the supply", "SDR 11 for"):
        assert words in conclusion
    assert "regulator r" not in report_text(district(max_flow_sm3h=100)).rpartition("Conclusions")[2]


def test_spare_capacity_stops_at_a_regulators_rating():
    spare = run(district(max_flow_sm3h=70) | {"spare_capacity_node": "B"}).result["spare_capacity"]
    assert (spare["check"], spare["demand_sm3h"]) == ("regulator_capacity", pytest.approx(10, abs=0.01))


@pytest.mark.parametrize(("mbar", "series"), [(2000, "PE SDR17"), (4000, "PE SDR11"), (12_000, "Steel")])
def test_the_sizing_never_chooses_a_material_unfit_for_the_pressure(mbar, series):
    sized = run(main(mbar, None, design_catalogue="pe_sdr17"))
    assert sized.result["pipes"][0]["size"].startswith(series)
    assert problems(run(apply_sizing(sized))) == set()


def test_a_new_form_proposes_a_least_main_that_a_saved_sizing_does_not_inherit():
    assert GasForm()["design_min_diameter_mm"].value() == "63"
    assert not GasForm().holds_anything(["design_min_diameter_mm"])
    assert GasForm(initial={"design_catalogue": "steel"})["design_min_diameter_mm"].value() is None


def test_a_failing_case_is_sized_in_one_click_and_keeps_its_pipes(client, db):
    case = store.create(failing := run(main(22, "acciaio DN50", 60, 200)))
    address = reverse("cases:change", args=[case.token, "propose-sizes"])
    assert address in client.get(case.get_absolute_url()).text
    client.post(address)
    sized = Case.objects.get().calculation()
    assert (sized.status, sized.input["pipes"]) == ("pass", failing.input["pipes"])
    assert sized.result["pipes"][0]["size"].startswith("Steel")
    assert address not in client.get(case.get_absolute_url()).text
    assert propose_sizes(failing)["design_min_diameter_mm"] == 63


@pytest.mark.parametrize(
    ("case", "offered"), [(street(9000), True), (main(22, None), True), (main(22, "PE 111"), False)]
)
def test_a_refused_network_is_drawn_and_offered_a_sizing_only_where_that_helps(case, offered):
    with pytest.raises(Invalid) as invalid:
        calculate_form(GAS, GasForm(case))
    refusal = Refusal(invalid.value.form)
    assert refusal.can_be_sized == offered
    assert refusal.drawing["data"]["marks"][0]["links"] == [0]


def test_a_pressure_in_bar_is_named_when_the_gas_runs_out():
    assert "looks like bar" in str(errors(main(1.5, "PE 63")))


def test_a_case_of_an_earlier_method_says_so_and_can_be_calculated_again(client, db):
    now = run(main(12_000, "PE 110"))
    result = {name: value for name, value in now.result.items() if name != "flagged"}
    result["check_counts"] = {
        name: counts for name, counts in result["check_counts"].items() if name[:2] in ("mi", "ma")
    }
    del result["check_counts"]["material_pressure"]
    checks = [check for check in now.checks if check.id != "material_pressure"]
    case = store.create(replace(now, result=result, checks=checks, method_version="1"))
    address = reverse("cases:change", args=[case.token, "recalculate"])
    assert address in client.get(case.get_absolute_url()).text
    assert "del materiale alla pressione, e le antenne" in client.get(case.get_absolute_url()).text
    client.post(address)
    assert Case.objects.get().calculation().status == "fail"
