import random
from pathlib import Path

import pytest

from hydro_site.findings import Refused
from sewer.services.swmm.reader import read_swmm
from tests.sewer.networks import by_id, missed, run_swmm, solve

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
spill Well Bay 10 0.01 2 0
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
[OUTFALLS]
Bay 8 FREE
[PATTERNS]
Daily HOURLY 1
"""


def line(*extra, pipes=("C1 A B", "C2 B U"), inflow="A FLOW 30"):
    """A at 10, B at 9.5 and the outfall U at 9, with conduits of 300 mm."""
    conduits = "\n".join(
        f"{' '.join(pipe.split()[:3])} 100 0.0125 {' '.join(pipe.split()[3:]) or '0 0'}" for pipe in pipes
    )
    sections = "\n".join(f"{pipe.split()[0]} CIRCULAR 0.3 0 0 0" for pipe in pipes)
    options = "FLOW_UNITS LPS\nFLOW_ROUTING DYNWAVE\nEND_TIME 04:00\nROUTING_STEP 2\nSURCHARGE_METHOD SLOT"
    nodes = "[JUNCTIONS]\nA 10 3\nB 9.5 3\n[OUTFALLS]\nU 9 FREE"
    parts = [f"[OPTIONS]\n{options}", nodes, f"[CONDUITS]\n{conduits}", f"[XSECTIONS]\n{sections}", f"[DWF]\n{inflow}"]
    return "\n".join([*parts, *extra]) + "\n"


def flows(text):
    return {row["id"]: row["design_flow_ls"] for row in solve(read_swmm(text).case).result["reaches"]}


def test_a_model_is_read_and_what_is_changed_is_named():
    imported = read_swmm(MODEL)
    assert [list(row.values()) for row in imported.case["reaches"]] == [
        ["one", "Piazza Libertà", "B", 100, 80, 200, 9.5],
        ["two", "B", "Well", 50, 100, 400, "ovoid", 8],
        ["spill", "Well", "Bay", 10, 100, "rectangular", 1, 1, 9, 0],
        ["P1", "Well", "Sea", 1, "pumped", 100],
    ]
    assert imported.case["nodes"][:3] == [
        {"id": "Piazza Libertà", "invert_m": 10, "ground_m": 12, "inflow_ls": 2},
        {"id": "B", "invert_m": 9, "x": 5, "y": 6},
        {"id": "Well", "invert_m": 7, "ground_m": 11},
    ]
    assert imported.left_out == {"splits": ["Well"], "storage": ["Well"]}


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
        .replace("0.01 2 0", "0.01 9 *")
    )
    assert read_swmm(levels).case == read_swmm(MODEL).case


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
        ("egg 0.6", "egg 0", "swmm_size", 22),
        ("egg 0.6", "oval 0.6", "swmm_option", 22),
        ("Sea * ON", "Sea K ON", "swmm_unknown_curve", 19),
        (MODEL, "[JUNCTIONS]\nA 1", "swmm_no_conduits", None),
    ],
)
def test_a_broken_file_is_refused_at_its_line(old, new, code, line):
    with pytest.raises(Refused) as refused:
        read_swmm(MODEL.replace(old, new))
    assert (refused.value.problems[0].code, refused.value.problems[0].details.get("line")) == (code, line)


def test_keywords_match_by_their_beginning():
    text = line("[LOSS]\nC2 0.5 0.25 0").replace("[JUNCTIONS]", "[JUNC]").replace("[XSECTIONS]", "[xsect]")
    text = text.replace("LPS", "lps2").replace("A FLOW", "A Flows").replace("CIRCULAR", "CIRCULAR_PIPE")
    assert flows(text) == {"C1": 30, "C2": 30}
    assert by_id(read_swmm(text).case["nodes"])["B"]["loss_coefficient"] == 0.75


@pytest.mark.parametrize(
    ("inflow", "rest", "peak"),
    [
        ("A FLOW 10 H M", "[PATTERNS]\nH HOURLY 0.5 1\nH 2\nM MONTHLY 1.5", 30),
        ("A FLOW 10 D H W", "[PATTERNS]\nD DAILY 1 2 1 1 1 1 1\nH HOURLY 1.2\nW WEEKEND 2", 24),
        ("A FLOW 1", "[INFLOWS]\nA FLOW T FLOW 1 2 3\n[TIMESERIES]\nT 1/1/2020 0:00 4 1:00 9\nT 30 5", 22),
        ("A FLOW 1", '[INFLOWS]\nA FLOW "" FLOW 1 1 3 H\n[PATTERNS]\nH HOURLY 2', 7),
    ],
)
def test_patterns_and_series_count_at_their_peak(inflow, rest, peak):
    assert flows(line(rest, inflow=inflow))["C2"] == pytest.approx(peak)


@pytest.mark.parametrize(
    ("rest", "kind", "name"),
    [
        ("[INFLOWS]\nB FLOW T\n[TIMESERIES]\nT FILE flows.dat", "outside_data", "T"),
        ("[FILES]\nUSE INFLOWS upstream.txt", "outside_data", "upstream.txt"),
        ("[DWF]\nB FLOW -5", "withdrawals", "B"),
        ("[JUNCTIONS]\nX 3\n[DWF]\nX FLOW 5", "loose_inflows", "X"),
        ("[CONTROLS]\nRULE R1", "controls", "R1"),
        ("[XSECTIONS]\nC1 CIRCULAR 0.3 0 0 0 1 4", "culverts", "C1"),
        ("[INLETS]\nGrate GRATE 1 1 P_BAR-50\n[INLET_USAGE]\nC1 Grate B", "inlets", "C1"),
        ("[PUMPS]\nBack U A * ON", "loops", "Back"),
    ],
)
def test_what_cannot_be_kept_is_named(rest, kind, name):
    assert read_swmm(line(rest)).left_out == {kind: [name]}


@pytest.mark.parametrize(
    "stage", ["FIXED 11", "TIDAL T\n[CURVES]\nT TIDAL 0 9 6 11 12 9", "TIMESERIES T\n[TIMESERIES]\nT 0 9 6 11"]
)
def test_an_outfalls_highest_stage_drowns_its_pipe(stage):
    case = read_swmm(line().replace("FREE", stage)).case
    assert by_id(case["nodes"])["U"]["water_level_m"] == 11
    assert "C2" in missed(solve(case), "drowned")


RELIEF = "[OUTFALLS]\nR 8 FREE\n"
WEIR = RELIEF + "[WEIRS]\nX B R TRANSVERSE {} 1.8\n[XSECTIONS]\nX RECT_OPEN 1 1 0 0"
AS_SWMM = {
    "turned": line(pipes=("C1 B A", "C2 U B")),
    "turned beside an overflow": line(RELIEF, pipes=("C1 B A", "C2 B U", "X A R 1 0")),
    "a dry weir": line(WEIR.format(0.5)),
    "a weir that spills": line(WEIR.format(0.1)),
    "twin pipes": line(pipes=("C1 A B", "X B A", "C2 B U")),
    "an orifice": line("[ORIFICES]\nX A B SIDE 0 0.65\n[XSECTIONS]\nX CIRCULAR 0.2 0 0 0", pipes=["C2 B U"]),
    "an outlet": line("[OUTLETS]\nX A B 0 FUNCTIONAL/DEPTH 50 1", pipes=["C2 B U"]),
    "an idle pump": line(RELIEF, "[PUMPS]\nX B R K OFF 1.5 1\n[CURVES]\nK PUMP2 3 100"),
    "a pump beside a pipe": line(RELIEF, "[PUMPS]\nX B R K ON\n[CURVES]\nK PUMP2 3 10"),
    "a pump that follows the level": line("[PUMPS]\nX A B K ON\n[CURVES]\nK PUMP4 0 0 2 90", pipes=["C2 B U"]),
}


@pytest.mark.parametrize("text", AS_SWMM.values(), ids=AS_SWMM)
def test_the_flows_are_those_that_swmm_settles_to(text, tmp_path):
    theirs = [abs(flow) for flow, _ in run_swmm(text, tmp_path)]
    assert list(flows(text).values()) == pytest.approx(theirs, abs=1.5)


def test_a_pump_passes_on_its_own_flow_and_fails_when_that_is_too_little():
    def pumped(flow):
        return line(f"[PUMPS]\nP A B K ON\n[CURVES]\nK PUMP2 3 {flow}", pipes=["C2 B U"])

    assert flows(pumped(45))["C2"] == 45
    assert flows(pumped(20))["C2"] == 30
    assert missed(solve(read_swmm(pumped(20)).case), "pump_capacity") == {"P"}
    assert flows(pumped(45).replace("FLOW 30", "FLOW 0"))["C2"] == 0


def test_a_pump_meets_its_force_main():
    text = line("[PUMPS]\nP A B K ON\n[CURVES]\nK PUMP3 0 400 20 0", pipes=["C2 B U"]).replace("U 9", "U 19")
    imported = read_swmm(text)
    flow = flows(text)["C2"]
    friction = 100 * (flow / 1000 / (80 * 0.3117 * 0.3 ** (8 / 3))) ** 2
    assert 9 + friction == pytest.approx(20 * (1 - flow / 400), abs=0.01)
    assert [row["type"] for row in imported.case["reaches"]] == ["pumped", "pumped"]
    assert imported.left_out == {"force_mains": ["C2"], "pump_duties": ["P"]}


def test_a_divider_keeps_its_cutoff():
    text = line(RELIEF, "[DIVIDERS]\nB 9.5 X CUTOFF 12 3", pipes=("C1 A B", "C2 B U", "X B R"))
    assert flows(text.replace("B 9.5 3\n", "").replace("DYNWAVE", "KINWAVE")) == {"C1": 30, "C2": 12, "X": 18}


@pytest.mark.parametrize(
    "section",
    [
        *(
            f"{kind} 1 0 0 0"
            for kind in ["HORSESHOE", "GOTHIC", "CATENARY", "SEMIELLIPTICAL", "BASKETHANDLE", "SEMICIRCULAR"]
        ),
        *("HORIZ_ELLIPSE 1 1.5 0 0", "VERT_ELLIPSE 1.5 1 0 0", "ARCH 1 1.6 0 0", "FILLED_CIRCULAR 1 0.2 0 0"),
        *("PARABOLIC 1 2 0 0", "POWER 1 2 3 0", "RECT_TRIANGULAR 1 2 0.3 0", "RECT_ROUND 1 1 0.8 0"),
        *("MODBASKETHANDLE 1 1 0.6 0", "CIRCULAR 1 0 0 0 3", "RECT_CLOSED 1 2 0 0 2", "TRIANGULAR 1 4 0 0"),
        "CUSTOM 1 S 0 0\n[CURVES]\nS SHAPE 0 0.5 0.5 1 1 0.2",
        "IRREGULAR T 0 0 0\n[TRANSECTS]\nNC 0.02 0.02 0.02\nX1 T 4 0 5 0 0 0 0 0\nGR 1 0 0 2 0 3 1 5",
    ],
)
def test_another_shape_keeps_the_full_flow_that_swmm_reports(section, tmp_path):
    text = line(f"[XSECTIONS]\nC2 {section}", "[REPORT]\nINPUT YES").replace("C2 CIRCULAR 0.3 0 0 0\n", "")
    run_swmm(text.replace("04:00", "00:20"), tmp_path)
    summary = (tmp_path / "model.rpt").read_text().partition("Cross Section Summary")[2]
    barrels, full = map(float, next(row for row in summary.splitlines() if " C2 " in row).split()[-2:])
    row = read_swmm(text).case["reaches"][1]
    if "inner_diameter_mm" in row:
        area, perimeter = (3.14159 * (row["inner_diameter_mm"] / 1000) ** power / power**2 for power in (2, 1))
    else:
        width, height, sides = row["width_m"], row["height_m"], row.get("side_slope", 0)
        lid = section.startswith(("RECT", "MOD"))
        area, perimeter = (width + sides * height) * height, width * (1 + lid) + 2 * height * (1 + sides**2) ** 0.5
    ours = 1000 * row["strickler"] * area * (area / perimeter) ** (2 / 3) * 0.005**0.5
    # For a silted pipe SWMM finds 3% less than the exact geometry does.
    assert ours == pytest.approx(barrels * full, rel=0.035 if section.startswith("FILLED") else 0.01)


@pytest.mark.parametrize("seed", range(40))
def test_any_tangle_of_links_delivers_its_inflow(seed):
    chance, size = random.Random(seed), 9
    nodes = [f"N{at} {chance.choice([8, 9, 10, 11])} 4" for at in range(size)]
    names = ["A", "B", *(f"N{at}" for at in range(size))]
    pairs = [chance.sample([name, chance.choice(names[:at])], 2) for at, name in enumerate(names) if at > 1]
    pairs += [chance.sample(names, 2) for _ in range(5)]
    links = [f"L{at} {start} {end}" for at, (start, end) in enumerate(pairs)]
    chance.shuffle(links)
    pumps = "\n".join(f"{link} * ON" for link in links[:2])
    inflow = "\n".join(f"{name} FLOW 2" for name in names)
    text = line("[JUNCTIONS]", *nodes, "[PUMPS]", pumps, pipes=["C1 A B", "C2 B U", *links[2:]], inflow=inflow)
    assert solve(read_swmm(text).case).result["total_flow_ls"] == pytest.approx(2 * len(names))


@pytest.mark.skipif(not REAL_MODELS.is_dir(), reason="needs ../shared/networks")
@pytest.mark.parametrize("model", sorted(REAL_MODELS.glob("*.inp")), ids=lambda path: path.stem)
def test_real_models_lose_no_flow(model):
    case = read_swmm(model.read_text("latin-1")).case
    case.pop("catchments", None)
    assert solve(case).result["total_flow_ls"] >= sum(node.get("inflow_ls", 0) for node in case["nodes"]) - 1e-6


@pytest.mark.skipif(not REAL_MODELS.is_dir(), reason="needs ../shared/networks")
@pytest.mark.parametrize(
    ("name", "peak_ls"),
    [
        ("epa_pump_control_cfs", 33.827),
        ("italian_zind_frazioni_lps", 3.05),
        ("qgis_elevation_offsets_cms", 2015.444),
        ("sanitary_small_lps", 169.8),
    ],
)
def test_real_models_give_their_dry_weather_flow(name, peak_ls):
    """Each peak is the file's baselines times their patterns' greatest factors, plus its direct inflows."""
    case = read_swmm((REAL_MODELS / f"{name}.inp").read_text("latin-1")).case
    assert sum(node.get("inflow_ls", 0) for node in case["nodes"]) == pytest.approx(peak_ls, abs=0.001)
