"""Rain to and from SWMM: no area is lost on the way, and no model passes without its rain."""

import html
import json
import re

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from hydro_site.cases.calculation import Invalid, calculate
from hydro_site.cases.models import Case
from hydro_site.findings import Refused
from sewer import swmm_files
from sewer.calculators import SEWER
from sewer.services.rain import RainCurve
from sewer.services.swmm.hyetograph import chicago
from sewer.services.swmm.reader import read_swmm
from tests.sewer.networks import by_id
from tests.sewer.storms import peak_flows, rainy_network
from tests.sewer.test_swmm import REAL_MODELS, line
from tests.sewer.test_swmm_export import PUMP, levelled, pipe
from tests.support import run_calculate

CURVE = {"rain_a_mm": 46.5, "rain_n": 0.364, "rain_n_short": 0.5}
AREA = {"area_ha": 0.4, "runoff_coefficient": 0.6}
YARD = "0 0, 50 0, 50 40, 0 40"
CASES = {
    "sized": rainy_network(1, 8) | {"return_period_years": 20},
    "catchments": levelled(pipe("B", "U", **AREA))
    | {
        "catchments": [
            {"id": "B", "reach": "B-U", "runoff_coefficient": 0.9, "vertices": YARD},
            {"id": "a lawn", "reach": "A-B", "area_ha": 0.3, "runoff_coefficient": 0},
        ]
    },
    "surfaces": levelled(pipe("B", "U", impervious_area_ha=0.2, pervious_area_ha=0.5)),
    "a branch's own area": levelled(pipe("B", "U", share_percent=50, **AREA), pipe("B", "V", share_percent=50)),
    "an overflow": levelled(pipe("B", "C", **AREA), pipe("C", "U", onward_flow_ls=30), pipe("C", "V")),
    "a dilution": levelled(pipe("B", "C", **AREA), pipe("C", "U", onward_dilution=3), pipe("C", "V")),
    "a pump": levelled(pipe("B", "C", **AREA), pipe("C", "D", **PUMP, pumped_flow_ls=150), pipe("D", "U")),
    "cut by manholes": rainy_network(2, 3)
    | {"place_manholes": True, "manhole_spacing_m": 25}
    | {"catchments": [{"id": "yard", "reach": "R2", "runoff_coefficient": 0.9, "vertices": YARD}]},
}


def exported(name):
    found = calculate(SEWER, CURVE | CASES[name])
    return found, swmm_files.EXPORTER.write(found).decode()


def rainy(*areas, extra=(), **options):
    return line("\n".join(["[SUBCATCHMENTS]", *(f"{area} 100 1 0" for area in areas)]), *extra, **options)


def areas_of(text):
    rows = read_swmm(text).case.get("catchments", [])
    return [(row["reach"], round(row["area_ha"], 4), round(row["runoff_coefficient"], 4)) for row in rows]


@pytest.mark.parametrize("n_short", [0.2, 0.5, 1])
def test_the_storm_holds_the_depth_of_every_duration(n_short):
    curve = RainCurve(50, 0.35, n_short)
    rain = chicago(curve, 180) / 60
    for minutes in (1, 2, 7, 30, 60, 61, 180):
        wettest = np.convolve(rain, np.ones(minutes), "valid").max()
        assert wettest == pytest.approx(curve.depth_mm(minutes / 60), rel=1e-9 if n_short >= 0.35 else 0.02)


@pytest.mark.parametrize("name", CASES)
def test_an_export_runs_in_swmm_and_reads_back(name, tmp_path):
    found, text = exported(name)
    assert max(peak_flows(text, tmp_path).areas.values()) > 10
    data = swmm_files.read(text.encode()).data
    assert "Subcatchments" not in (data.get("import_doubts") or "")
    again = calculate(SEWER, data).result
    assert again["rain"] == found.result["rain"]
    for row in found.result["reaches"]:
        for figure in ("area_ha", "runoff_coefficient", "design_flow_ls"):
            back = by_id(again["reaches"])[row["id"].replace(" ", "_")][figure]
            assert (back or 0) == pytest.approx(row[figure] or 0, rel=2e-3), (row["id"], figure)


def test_outlines_come_back():
    rows = read_swmm(exported("catchments")[1]).case["catchments"]
    assert [(row["area_ha"], row.get("vertices")) for row in rows] == [(0.3, None), (0.2, YARD)]


def test_an_area_gives_swmm_its_coefficient_and_the_peak_of_the_entry_time(tmp_path):
    theirs = peak_flows(exported("a pump")[1], tmp_path)
    assert theirs.coefficients["S_B-C"] == pytest.approx(0.6, rel=0.02)
    assert theirs.areas["S_B-C"] == pytest.approx(0.4 * 0.6 * 46.5 * 6**0.5 / 0.36, rel=0.02)


@pytest.mark.parametrize(
    ("old", "new"), [(r"(Portata_rain +1:48 +)\S+", r"\g<1>900"), ("INTENSITY", "VOLUME"), (" 0:01", " 0:05")]
)
def test_a_curve_is_not_read_back_from_a_changed_storm(old, new):
    data = swmm_files.read(re.sub(old, new, exported("a pump")[1], count=1).encode()).data
    assert "pioggia è stata modificata" in data["import_doubts"]
    with pytest.raises(Invalid):
        calculate(SEWER, data)


def test_an_export_whose_soil_was_changed_is_read_as_any_model():
    assert areas_of(exported("a pump")[1].replace("100000 ", "3 ")) == [("B-C", 0.4, 0.72)]


def test_areas_follow_the_units_and_the_outlets():
    text = rainy("top g MID 1 100", "mid g a 2 50", "low g B 3 0")
    assert areas_of(text) == [("C1", 1, 1), ("C1", 2, 0.65), ("C2", 3, 0.3)]
    assert areas_of(text.replace("LPS", "GPM"))[0] == ("C1", 0.4047, 1)


def test_an_area_at_a_split_is_divided_as_the_wet_flow_is():
    spill = {"pipes": ["C1 A B", "C2 B U", "C3 B V 0.3 0"], "extra": ["[OUTFALLS]\nV 9 FREE"], "inflow": "A FLOW 1"}
    parts = areas_of(rainy("s g B 2 100", **spill))
    assert [part[0] for part in parts] == ["C2", "C3"]
    assert sum(part[1] for part in parts) == pytest.approx(2, abs=1e-3)


@pytest.mark.parametrize("areas", [["s g U 1 50"], ["s g t 1 50", "t g s 1 50"], ["s g s 1 50"]])
def test_an_area_that_loads_no_reach_warns(areas):
    found = calculate(SEWER, swmm_files.read(rainy(*areas).encode()).data)
    assert found.status == "warn"
    assert "con il loro deflusso: s" in found.input["import_doubts"]


@pytest.mark.parametrize(
    ("soil", "is_tight"), [("3 0.5 4 7 0", True), ("120 40 4 7 0", False), ("95 0 7 CURVE_NUMBER", True)]
)
def test_a_tight_soil_is_named(soil, is_tight):
    assert ("tight_soils" in read_swmm(rainy("s g A 1 10", extra=[f"[INFILTRATION]\ns {soil}"])).left_out) == is_tight


@pytest.mark.parametrize("area", ["s g Nowhere 1 50", "s g A -1 50", "s g A 1,5 50"])
def test_an_unreadable_subcatchment_is_refused(area):
    with pytest.raises(Refused):
        read_swmm(rainy(area))


def test_the_command_asks_for_the_curve_and_takes_it_from_a_case_file(tmp_path):
    (model := tmp_path / "model.inp").write_text(rainy("s g A 1 100"))
    code, printed = run_calculate("sewer", "--import", model)
    assert (code, printed["errors"][0]["field"]) == (2, "rain_a_mm")
    (curve := tmp_path / "rain.json").write_text(json.dumps(CURVE))
    _code, printed = run_calculate("sewer", curve, "--import", model)
    assert {check["status"] for check in printed["checks"] if check["id"] == "capacity"} == {"fail"}


def test_the_page_keeps_all_but_the_curve(client, db, undrawn):
    address = reverse("cases:new", args=["sewer"])
    page = client.post(address, {"import_file": SimpleUploadedFile("rete.inp", rainy("s g A 1 100").encode())})
    assert "h = a·tⁿ" in page.text
    areas = re.findall(r'<textarea[^>]* name="(\w+)"[^>]*>(.*?)</textarea>', page.text, re.S)
    typed = {name: html.unescape(text) for name, text in areas}
    client.post(address, typed)
    assert not Case.objects.exists()
    client.post(address, typed | {"rain_a_mm": "46", "rain_n": "0,4"})
    assert Case.objects.get().calculation().result["outfalls"][0]["drained_area_ha"] == 1


@pytest.mark.skipif(not REAL_MODELS.is_dir(), reason="needs ../shared/networks")
@pytest.mark.parametrize("name", ["fossolo_cms", "portuguese_8bit_lps", "qgis_elevation_offsets_cms"])
def test_real_models_need_a_curve_and_lose_no_area(name):
    content = (REAL_MODELS / f"{name}.inp").read_bytes()
    data, lines = swmm_files.read(content).data, content.decode("latin-1").split("[SUBCATCHMENTS]")[1].split("[")[0]
    with pytest.raises(Invalid):
        calculate(SEWER, data)
    hectares = sum(float(row.split()[3]) for row in lines.splitlines() if row.strip() and row[0] != ";")
    assert sum(row["area_ha"] or 0 for row in calculate(SEWER, data | CURVE).result["reaches"]) == pytest.approx(
        hectares
    )
