import re
from pathlib import Path

import pytest
from django.utils import translation

from gasnet import wording
from gasnet.calculators import DISTRICT, GAS, VERONA, apply_sizing, is_long
from tests.gasnet.services.cases import REFERENCE, by_id, grid, pipe, reference, regulator
from tests.gasnet.support import VERONA_NODES, VERONA_PIPES, errors, run, street

SOURCE = {"nodes": VERONA_NODES, "pipes": VERONA_PIPES, "temperature_c": 11, "simultaneity": 1}


def test_the_example_gives_the_printed_flows_and_says_what_was_inferred():
    with translation.override("en"):
        example = VERONA.load()
    flows = by_id(run(example).result["pipes"], "flow_in_sm3h")
    assert (flows["1"], flows["7"]) == pytest.approx((447.5924, 99.5917), abs=0.05)
    assert "inferred" in example["assumptions"]


def test_the_sources_own_tables_are_read():
    calculation = run(SOURCE | {"default_catalogue": "pe_sdr11"})
    result = calculation.result
    assert (result["total_users"], result["summary"]["length_m"]) == (116, pytest.approx(209.48))
    assert {(row["size"], row["inner_diameter_mm"]) for row in result["pipes"]} == {("PE SDR11 DN225", 184)}
    assert "zero_pressure_not_fixed" in [note["code"] for note in result["notes"]]
    assert "Moltiplicatore generale consumi" in " ".join(calculation.notices)


def test_the_material_of_a_bare_size_is_never_guessed():
    first = errors(SOURCE)[0]
    assert (first["field"], first["row"], first["column"]) == ("pipes", 1, "size")
    assert "default material" in first["message"]


def test_a_column_of_materials_completes_the_sizes():
    pipes = (
        "Ramo;Da;A;L;Materiale;DN;Di\n1;A;B;9;acciaio;50\n2;A;B;9;;50\n3;A;B;9;PE;PE SDR17 110\n"
        "4;A;B;9;Acciaio;;80\n5;A;B;9;PE 63\n6;A;B;9;PE"
    )
    sized = run(street(pipes=pipes, default_catalogue="pe_sdr11", design_bores_mm=[30]))
    expected = [(54.5, 0.07), (40.8, 0.01), (96.8, 0.01), (80, 0.07), (51.4, 0.01), (30, 0.01)]
    for calculation in (sized, run(apply_sizing(sized))):
        assert [(row["inner_diameter_mm"], row["roughness_mm"]) for row in calculation.result["pipes"]] == expected


def test_one_column_may_name_a_pipe_and_its_ends():
    assert run(street(pipes="Tratto;L;Di;Scabrezza\nA-B;100;90;0,01")).input["pipes"] == [pipe("A-B", "A", "B")]


def test_a_pipes_own_demand_is_spread_along_it():
    pipes = "Ramo;Da;A;L;Di;Portata distribuita (Smc/hm);Portata di verifica (Smc/h)\np;A;B;100;90;0,1;5"
    (row,) = run(street(pipes=pipes)).result["pipes"]
    assert (row["flow_in_sm3h"], row["flow_out_sm3h"]) == pytest.approx((35, 20))


def test_a_network_with_no_demand_says_so():
    assert [note["code"] for note in run(street(0)).result["notes"]] == ["no_demand"]


def test_roughness_in_microns_is_converted():
    pipes = "Ramo;Da;A;Lunghezza (km);Diametro interno (mm);Scabrezza di parete (micron)\np;A;B;0,1;90;50"
    assert run(street(pipes=pipes)).input["pipes"] == [pipe("p", "A", "B", roughness_mm=0.05)]


@pytest.mark.parametrize("path", sorted(REFERENCE.glob("*.json")), ids=lambda path: path.stem)
def test_reference_cases_pass_through_the_form(path):
    case = reference(path.stem.removeprefix("gas-"))
    if "refused" in case:
        said = str(errors(case["input"]))
        assert all(word in said for word in case["refused"])
    else:
        statuses = {check.id: check.status for check in reversed(run(case["input"]).checks)}
        assert statuses.items() >= case.get("checks", {}).items()


UNSIZED = [pipe("p", "A", "B", bore=None)]
ISLAND = [*street()["nodes"], {"id": "C", "users": 1}]
INJECTING = [*street()["nodes"], {"id": "C", "demand_sm3h": -5}]
REFUSALS = [
    ({"pipes": [pipe("p", "A", "Z")]}, ("pipes", 1, "to"), "node “Z”"),
    ({"pipes": [pipe("p", "A", "B"), pipe("p", "A", "B")]}, ("pipes", 2, "id"), "row 1"),
    ({"pipes": [pipe("p", "A", "A")]}, ("pipes", 1, "to"), "to itself"),
    ({"pipes": [pipe("p", "A", "B", bore=0)]}, ("pipes", 1, "inner_diameter_mm"), "greater than 0"),
    ({"pipes": [pipe("p", "A", "B", bore=10, roughness_mm=9)]}, ("pipes", 1, "roughness_mm"), "half its bore"),
    ({"pipes": [pipe("p", "A", "B", size="PE 63")]}, ("pipes", 1, "inner_diameter_mm"), "51.4 mm"),
    ({"pipes": [pipe("p", "A", "B", bore=None, size="PE 50", material="steel")]}, ("pipes", 1, "size"), "steel PE 50"),
    ({"pipes": UNSIZED}, ("pipes", 1, "inner_diameter_mm"), "no size or bore"),
    ({"nodes": ISLAND}, ("nodes", 3, "id"), "nodes: C."),
    ({"nodes": [{"id": "A"}, {"id": "B"}]}, ("nodes", None, None), "fixed pressure"),
    ({"demand": 9000}, ("pipes", 1, "inner_diameter_mm"), "pipe “p”, towards node “B”, with 9000 Sm³/h"),
    ({"connections": [{"id": "c", "pipe": "q"}]}, ("connections", 1, "pipe"), "pipe “q”"),
    ({"regulators": [regulator("r", "B", "A", 20)]}, ("regulators", 1, "to"), "node “A”"),
    ({"nodes": INJECTING, "regulators": [regulator("r", "B", "C", 20)]}, ("regulators", 1, "id"), "“r”"),
    ({"limits": [{"species": 7, "min_pressure_mbar": 50}]}, ("limits", 1, "min_pressure_mbar"), "species 7"),
    ({"limits": [{"species": 7}] * 2}, ("limits", 2, "species"), "Species 7"),
    ({"prices": [{"price_eur_m": 3}]}, ("prices", 1, "size"), "size or the bore"),
    ({"prices": [{"size": "PE 63", "price_eur_m": 3}] * 2}, ("prices", 2, "size"), "row 1"),
    ({"spare_capacity_node": "Z"}, ("spare_capacity_node", None, None), "“Z”"),
    ({"resize_all": True}, ("design_bores_mm", None, None), "choose a catalogue"),
    ({"pipes": [pipe("p", "A", "B"), pipe("q", "A", "B", closed=True, users=2)]}, ("pipes", 2, "closed"), "is closed"),
    ({"pipes": [pipe("p", "A", "B", closed=True)]}, ("nodes", 2, "id"), "these pipes are closed: p"),
    ({"nodes": [*street()["nodes"], {"id": "C", "supply": "one_way"}]}, ("nodes", 3, "supply"), "no fixed pressure"),
    (
        {"pipes": UNSIZED, "design_bores_mm": [90], "prices": [{"size": "PE 63", "price_eur_m": 3}]},
        ("prices", None, None),
        "90 mm",
    ),
    ({"design_min_diameter_mm": 63}, ("design_min_diameter_mm", None, None), "catalogue"),
    ({"latitude": 45}, ("longitude", None, None), "both"),
]


@pytest.mark.parametrize(("changes", "place", "words"), REFUSALS)
def test_a_refusal_names_its_place_and_cause(changes, place, words):
    (error,) = errors(street(**changes))
    assert (error["field"], error["row"], error["column"]) == place
    assert words in error["message"]


def test_a_sizing_that_fails_points_to_a_forgotten_elevation():
    nodes = [{"id": "A", "fixed_pressure_mbar": 22, "elevation_m": 100}, {"id": "B", "users": 1}]
    sizing, place, blank = errors(street(nodes=nodes, pipes=UNSIZED, design_catalogue="steel"))
    assert "at node B falls below the minimum" in sizing["message"]
    assert (place["field"], place["row"]) == ("nodes", 2)
    assert (blank["field"], blank["row"], blank["column"]) == ("nodes", 2, "elevation_m")
    assert (sizing["field"], "up to 597.4 mm" in sizing["message"]) == ("design_catalogue", True)


def test_every_code_of_the_service_has_words():
    source = "".join(path.read_text("utf-8") for path in (Path(wording.__file__).parent / "services").rglob("*.py"))
    assert set(re.findall(r'(?:Problem|faults\.add|\.rows)\(\s*"(\w+)"', source)) <= set(GAS.problems)
    for code in re.findall(r'\bnote\(\s*"(\w+)"', source):
        assert wording.remark({"code": code, "ids": ["x"], "count": 1, "value": 1.0})


def test_the_sizing_keeps_to_the_smallest_size_allowed():
    case = street(1, pipes=UNSIZED, design_catalogue="pe_sdr11")
    sizes = [run(case | more).result["pipes"][0]["size"] for more in ({}, {"design_min_diameter_mm": 60})]
    assert sizes == ["PE SDR11 DN25", "PE SDR11 DN63"]


def test_only_priced_sizes_are_chosen():
    prices = [{"size": "PE 160", "price_eur_m": 60}, {"size": "PE 225", "price_eur_m": 100}]
    sizing = run(street(pipes=UNSIZED, design_catalogue="pe_sdr11", prices=prices)).result["sizing"]
    assert (sizing["bores_mm"], sizing["cost"]) == ([130.8, 184], 6000)


@pytest.mark.parametrize(
    "case",
    [
        VERONA.load() | {"design_catalogue": "pe_sdr11", "resize_all": True},
        street(pipes=[{"id": "p", "from": "A", "to": "B", "length_m": 50}], design_catalogue="steel"),
        street(pipes=[pipe("p", "A", "B", size="PE 110")], design_bores_mm=[50, 90], resize_all=True),
    ],
)
def test_an_applied_sizing_gives_the_same_figures(case):
    sized = run(case)
    applied = run(apply_sizing(sized))
    assert sized.result["sizing"]["changed_count"]
    assert "sizing" not in applied.result
    assert applied.result["bill"] == sized.result["bill"]
    for name in ("size", "inner_diameter_mm", "max_velocity_ms"):
        assert by_id(applied.result["pipes"], name) == pytest.approx(by_id(sized.result["pipes"], name), abs=1e-4)


def test_only_heavy_work_goes_to_the_background():
    town = grid(20, 20)
    assert not any(map(is_long, [town, DISTRICT.load(), VERONA.load() | {"design_catalogue": "steel"}]))
    assert all(map(is_long, [town | {"outage_analysis": True}, town | {"design_bores_mm": [90]}, grid(80, 80)]))


def test_the_register_gets_the_site():
    facts = run(street(municipality="San Zeno", subject="Lotto 4", latitude=45.4, longitude=11)).facts
    assert (facts.municipality, facts.latitude, facts.site_keys) == ("San Zeno", 45.4, ["san-zeno/lotto-4"])
