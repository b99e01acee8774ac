from pathlib import Path

import pytest

from hydro_site.findings import Refused
from sewer.services.swmm.reader import read_swmm
from sewer.services.swmm.writer import write_swmm
from tests.sewer.networks import by_id, random_network, random_terrain, reach, reference, run_swmm, solve

REAL_MODELS = Path(__file__).resolve().parents[3] / "shared" / "networks" / "swmm"
MODEL = """
[TITLE]
Prova
[options]
FLOW_UNITS lps ; a comment
[JUNCTIONS]
;;Name Invert Depth
"Piazza Libertà" 10 2
B 9
[STORAGE]
Well 7 4 0 FUNCTIONAL 10 0 0
[OUTFALLS]
Sea 8 FREE
[CONDUITS]
one "Piazza Libertà" b 100 0.0125 0 0.5
two B Well 50 0.01 0 1
spill Well Sea 10 0.01 2 0
[PUMPS]
P1 Well Sea * ON
[XSECTIONS]
one CIRCULAR 0.2 0 0 0 1
TWO egg 0.6 0 0 0
spill RECT_OPEN 1 1 0 0
[DWF]
"Piazza Libertà" FLOW 2 "" "Daily"
B BOD 200
[COORDINATES]
B 5 6
"""


def test_a_model_is_read_and_what_is_left_out_is_named():
    imported = read_swmm(MODEL)
    assert imported.case["reaches"] == [
        {
            "id": "one",
            "from": "Piazza Libertà",
            "to": "B",
            "length_m": 100,
            "strickler": 80,
            "inner_diameter_mm": 200,
            "invert_to_m": 9.5,
        },
        {
            "id": "two",
            "from": "B",
            "to": "Well",
            "length_m": 50,
            "strickler": 100,
            "inner_diameter_mm": 400,
            "shape": "ovoid",
            "invert_to_m": 8,
        },
    ]
    assert imported.case["nodes"] == [
        {"id": "Piazza Libertà", "invert_m": 10, "ground_m": 12, "inflow_ls": 2},
        {"id": "B", "invert_m": 9, "x": 5, "y": 6},
        {"id": "Well", "invert_m": 7, "ground_m": 11},
    ]
    assert imported.left_out == {
        "overflows": ["spill"],
        "patterns": ["Daily"],
        "new_outfalls": ["Well"],
        "loose_nodes": ["Sea"],
        "storage": ["Well"],
        "pumps": ["P1"],
    }


@pytest.mark.parametrize(
    ("unit", "litres", "metres"),
    [
        ("CFS", 28.31685, 0.3048),
        ("GPM", 0.0630902, 0.3048),
        ("MGD", 43.81264, 0.3048),
        ("CMS", 1000, 1),
        ("MLD", 11.57407, 1),
    ],
)
def test_flow_units_bring_their_lengths(unit, litres, metres):
    case = read_swmm(MODEL.replace("lps", unit)).case
    first = case["reaches"][0]
    assert case["nodes"][0]["inflow_ls"] == pytest.approx(2 * litres)
    assert (first["length_m"], first["inner_diameter_mm"], first["invert_to_m"]) == pytest.approx(
        (100 * metres, 200 * metres, 9.5 * metres)
    )


def test_offsets_as_elevations_mean_the_same():
    levels = (
        MODEL.replace("[options]", "[OPTIONS]\nLINK_OFFSETS ELEVATION")
        .replace("0 0.5", "* 9.5")
        .replace("0.01 0 1", "0.01 9 8")
    )
    assert read_swmm(levels).case == read_swmm(MODEL).case


def test_another_shape_stays_in_the_network_without_a_bore():
    imported = read_swmm(MODEL.replace("egg", "ARCH"))
    assert imported.left_out["shapes"] == ["two (ARCH)"]
    assert "inner_diameter_mm" not in imported.case["reaches"][1]


@pytest.mark.parametrize(
    ("old", "new", "code", "line"),
    [
        ("B 9", "B 9,5", "swmm_number", 9),
        ("B 9", "B 1e999", "swmm_number", 9),
        ("B 9", "B 9\nb 8", "swmm_repeated", 10),
        ("two B Well", "two B Wall", "swmm_unknown_node", 16),
        ("50 0.01 0 1", "50", "swmm_short_line", 16),
        ("50 0.01 0 1", "50 0 0 1", "swmm_roughness", 16),
        ("TWO egg", "three egg", "swmm_no_section", 16),
        ("lps", "l/s", "swmm_option", 5),
        ("[CONDUITS]", "[PIPES]", "swmm_no_conduits", None),
    ],
)
def test_a_broken_file_is_refused_at_its_line(old, new, code, line):
    with pytest.raises(Refused) as refused:
        read_swmm(MODEL.replace(old, new))
    assert (refused.value.problems[0].code, refused.value.problems[0].details.get("line")) == (code, line)


ODD_NAMES = {"reaches": [reach("a b", "A_B"), reach("A_B", "[x"), reach("[x", 'è;"'), reach('è;"', "a_b")]}
EXPORTS = {
    **{name: reference(name)["input"] for name in ("tirrenia", "nearly-full", "surcharged", "dry-and-adverse")},
    "ovoids": random_network(1, 40, outfalls=3, ovoids=0.4),
    "designed": random_terrain(2, 15),
    "odd names": ODD_NAMES,
    "two pipes at a surcharged outfall": {
        "reaches": [reach("A", "C", residents=3000), reach("B", "C", slope_permille=0)]
    },
}


@pytest.mark.parametrize("data", EXPORTS.values(), ids=EXPORTS)
def test_swmm_runs_the_export_and_finds_our_flows(data, tmp_path):
    result = solve(data).result
    flows = [flow for flow, _ in run_swmm(write_swmm(result), tmp_path)]
    assert flows == pytest.approx([row["design_flow_ls"] for row in result["reaches"]], rel=1e-3, abs=1e-3)


@pytest.mark.parametrize("name", ["tirrenia", "ovoids", "designed"])
def test_an_export_reads_back(name):
    result = solve(EXPORTS[name]).result
    again = by_id(solve(read_swmm(write_swmm(result)).case).result["reaches"])
    for row in result["reaches"]:
        for figure in ("design_flow_ls", "depth_m", "slope_permille", "strickler", "inner_diameter_mm"):
            assert again[row["id"]][figure] == pytest.approx(row[figure], rel=1e-6)


@pytest.mark.skipif(not REAL_MODELS.is_dir(), reason="needs ../shared/networks")
@pytest.mark.parametrize(
    ("name", "outfalls"),
    [("sanitary_small_lps", {"OUTLET"}), ("fossolo_cms", {"Out1"}), ("epa_pump_control_cfs", {"SU1", "KRO2005"})],
)
def test_real_models_compute(name, outfalls):
    case = read_swmm((REAL_MODELS / f"{name}.inp").read_text()).case
    result = solve(case).result
    assert set(by_id(result["outfalls"])) == outfalls
    assert result["total_flow_ls"] == pytest.approx(sum(node.get("inflow_ls", 0) for node in case["nodes"]))
