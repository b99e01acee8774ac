"""What engineers bring: spreadsheets, catalogues, SWMM models and mistakes."""

import io
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import translation

from hydro_site.cases import exchange
from hydro_site.cases.calculation import Invalid, calculate
from hydro_site.intake.tables import write_sheets
from sewer import swmm_files
from sewer.calculators import PIPE, SEWER, is_long
from tests.intake.tables.samples import xlsx
from tests.sewer.networks import by_id, missed, reach, run_swmm
from tests.sewer.test_swmm import MODEL, REAL_MODELS
from tests.support import run_calculate

TIRRENIA, HILLSIDE = (example.load() for example in SEWER.examples[:2])
SOURCE_HEADER = [
    ["Tratto", "Via", "residenti", "lunghezza", "lunghezza", "residenti", "equivalenti per", "diametro", "pendenza"],
    ["", "", "totali attuali", "strada", "ramo", "futuri", "att. commerciali", "tubo", ""],
    ["", "", "", "(m)", "(m)", "", "e servizi", "(mm)", "(m/km)"],
]


@pytest.fixture(autouse=True)
def in_english():
    with translation.override("en"):
        yield


def errors(data, calculator=SEWER):
    with pytest.raises(Invalid) as invalid:
        calculate(calculator, data)
    return invalid.value.form.error_rows()


def test_one_sheet_with_the_reports_own_headers_gives_tirrenia():
    streets = {street["name"]: street for street in TIRRENIA["streets"]}
    rows = [
        [
            *(f"{row['from']} - {row['to']}", row["street"], streets[row["street"]]["residents"]),
            *(row.get("street_length_m", streets[row["street"]]["length_m"]), row["length_m"]),
            *(row.get("future_residents", ""), row.get("equivalent_inhabitants", "")),
            *(row["inner_diameter_mm"], row["slope_permille"]),
        ]
        for row in TIRRENIA["reaches"]
    ]
    write_sheets(book := io.BytesIO(), [("Foglio1", SOURCE_HEADER[0], SOURCE_HEADER[1:] + rows)])
    found = calculate(SEWER, {"reaches": SimpleUploadedFile("tratti.xlsx", book.getvalue())})
    assert [row["flow_ls"] for row in found.result["outfalls"]] == pytest.approx([38.82, 5.82], abs=0.005)
    assert by_id(found.result["reaches"])["P0 - I.S.1"]["depth_m"] == pytest.approx(0.15745, abs=1e-4)
    assert missed(found, "street_length") == {"via dei castagni", "via delle felci", "via delle eriche", "via pisorno"}
    assert missed(found, "same_street_length") == {"P71 - P67"}


@pytest.mark.parametrize(("header", "cell"), [("‰", "5"), ("(%)", "0,5"), ("[m/m]", "0,005"), ("(m/km)", "5")])
def test_a_slope_is_read_in_the_unit_of_its_header(header, cell):
    table = f"Tronco;Lunghezza;Abitanti;Diametro;Pendenza {header}\nP43 - P41;88,5;41;200;{cell}"
    row = calculate(SEWER, {"reaches": table}).result["reaches"][0]
    assert (row["from"], row["to"], row["slope_permille"]) == ("P43", "P41", 5)


def test_an_outer_diameter_typed_as_the_bore_is_pointed_out():
    rows = [reach("A", "B"), reach("B", "C", inner_diameter_mm=None, nominal_diameter_mm=250)]
    assert missed(calculate(SEWER, {"reaches": rows, "catalogue": "pvc_sn8"}), "nominal_bore") == {"A-B"}
    assert not missed(calculate(SEWER, {"reaches": rows[:1]}), "nominal_bore")


def test_sizing_from_the_catalogue_respects_the_smallest_size_and_can_be_applied():
    sized = calculate(SEWER, HILLSIDE | {"design_min_diameter_mm": 250})
    assert {row["nominal_diameter_mm"] for row in sized.result["reaches"]} == {250}
    applied = calculate(SEWER, SEWER.changes["apply-sizing"](sized))
    assert sized.result["designed"] and not applied.result["designed"]
    assert applied.result["quantities"] == sized.result["quantities"]
    assert applied.status == sized.status == "warn"


@pytest.mark.parametrize(
    ("change", "field", "row", "words"),
    [
        ({"catalogue": None}, "catalogue", None, "Choose the catalogue"),
        ({"design_bores_mm": [200]}, "design_bores_mm", None, "not both"),
        ({"design_min_diameter_mm": 900}, "design_min_diameter_mm", None, "no pipe as large"),
        ({"design_from_catalogue": False}, "reaches", 1, "A1-A2 has no diameter"),
        ({"nodes": HILLSIDE["nodes"][1:]}, "reaches", 1, "A1-A2 has no slope"),
        ({"streets": HILLSIDE["streets"][1:]}, "reaches", 1, "“via del Poggio” is not among the streets"),
        ({"min_velocity_ms": 4}, "min_velocity_ms", None, "below the greatest velocity"),
        ({"reaches": [reach("A", "B", inner_diameter_mm=0.2)]}, "reaches", 1, "at least 20 mm"),
        ({"reaches": [reach("A", "B"), reach("A", "C")]}, "reaches", 2, "leaves the node A: A-B, A-C"),
        ({"reaches": [reach("A", "B", residents=None, street_residents=9)], "nodes": []}, "reaches", 1, "its street"),
    ],
)
def test_a_mistake_is_named_where_it_is(change, field, row, words):
    first = errors(HILLSIDE | change)[0]
    assert (first["field"], first["row"]) == (field, row)
    assert words in first["message"]


def test_only_large_networks_go_to_the_background():
    rows = [reach("A", "B")] * 10_000
    assert not is_long({"reaches": rows})
    assert is_long({"reaches": rows, "design_bores_mm": [200]})
    assert is_long({"reaches": rows * 10})


@pytest.mark.parametrize(
    ("data", "answer"),
    [
        ({"flow_ls": 38.82, "inner_diameter_mm": 400, "slope_permille": 3}, "runs 15.7 cm deep, at 0.84 m/s"),
        ({"flow_ls": 38.82, "inner_diameter_mm": 400, "depth_m": 0.15745}, "a slope of 3.00‰"),
        ({"inner_diameter_mm": 200, "slope_permille": 5, "fill_ratio": 1}, "carries 24.12 l/s"),
        ({"flow_ls": 24.12, "slope_permille": 5, "fill_ratio": 1, "catalogue": "pvc_sn8"}, "adopted, DN 250, runs"),
        ({"flow_ls": 30, "inner_diameter_mm": 200, "slope_permille": 5}, "at most 25.95 l/s"),
    ],
)
def test_a_single_pipe_answers_for_the_blank(data, answer):
    assert answer in calculate(PIPE, data).answer


def test_a_single_pipe_needs_one_blank():
    assert "2 are blank now" in errors({"flow_ls": 3, "slope_permille": 5}, PIPE)[0]["message"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_swmm_model_keeps_its_names_and_says_what_it_lost(encoding):
    imported = swmm_files.read(MODEL.encode(encoding))
    found = calculate(SEWER, imported.data)
    assert found.result["reaches"][0]["from"] == "Piazza Libertà"
    assert "Storage units, read as plain nodes: Well." in imported.notices
    assert "Storage units, read as plain nodes: Well." in found.input["notes"]


def test_the_doubts_hold_any_number_of_names():
    rain = "[SUBCATCHMENTS]\n" + "".join(f"basin{number} gauge Sea 1 50\n" for number in range(5000))
    assert " more." in calculate(SEWER, swmm_files.read((MODEL + rain).encode()).data).input["import_doubts"]


def test_a_broken_model_is_refused_at_its_line(tmp_path):
    (model := tmp_path / "model.inp").write_text(MODEL.replace("B 9", "B 9,5"))
    code, printed = run_calculate("sewer", "--import", model, "--language", "en")
    assert code == 2
    assert printed["errors"][0]["message"].startswith("Line 9, [JUNCTIONS] B: “9,5” is not a number")


def test_the_command_exports_a_model_that_swmm_runs(tmp_path):
    (case := tmp_path / "case.json").write_text(json.dumps(HILLSIDE))
    code, printed = run_calculate("sewer", case, "--export", f"swmm={tmp_path / 'out.inp'}")
    flows = [flow for flow, _ in run_swmm((tmp_path / "out.inp").read_text("utf-8"), tmp_path)]
    assert code == 0
    assert flows == pytest.approx([row["design_flow_ls"] for row in printed["result"]["reaches"]])


@pytest.mark.skipif(not REAL_MODELS.is_dir(), reason="needs ../shared/networks")
@pytest.mark.parametrize("model", sorted(REAL_MODELS.glob("*.inp")), ids=lambda path: path.stem)
def test_a_real_model_computes(model, tmp_path):
    (rain := tmp_path / "rain.json").write_text('{"rain_a_mm": 46.5, "rain_n": 0.364}')
    assert run_calculate("sewer", rain, "--import", model)[0] == 0


def test_the_sources_two_tables_are_joined_by_their_reaches():
    flows = [
        ["Tratto", "Pozzetto monte", "Pozzetto valle", "Lunghezza", "Residenti"],
        ["P1 - P2", "P1", "P2", 50, 90],
        ["P2 - P3", "P2", "P3", 60, 10],
    ]
    pipes = [
        ["collettore", "diametro", "pendenza", "sezione"],
        ["ramo di rete", "tubo", "", "liquida"],
        ["", "(mm)", "(%)", "(m^2)"],
        *([name, bore, 0.5, 0.002] for name, bore in [("P2-P3", 250), ("P9 - P8", 300), ("P1 - P2", 200)]),
    ]
    found = calculate(SEWER, exchange.open_file(xlsx({"Tab. 1": flows, "Tab. 2": pipes}), SEWER).imported.data)
    assert [(row["inner_diameter_mm"], row["slope_permille"]) for row in found.input["reaches"]] == [(200, 5), (250, 5)]
    said = " ".join(found.notices)
    assert "“Tab. 2”: Inner diameter; Slope." in said and "ignored: P9-P8" in said

    repeated = xlsx({"Tab. 1": flows, "Tab. 2": [*pipes, pipes[-1]]})
    with pytest.raises(Invalid, match="has no diameter"):
        calculate(SEWER, exchange.open_file(repeated, SEWER).imported.data)


def test_two_bores_parted_by_a_bare_comma_get_a_question():
    case = HILLSIDE | {"design_from_catalogue": False}
    with pytest.raises(Invalid, match="one number or two"):
        calculate(SEWER, case | {"design_bores_mm": "200,250"})
    assert calculate(SEWER, case | {"design_bores_mm": "188,2; 296,6"}).input["design_bores_mm"] == [188.2, 296.6]
