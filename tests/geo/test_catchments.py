"""Catchments as polygons: their true area, the doubts about them, and their way in from GIS and CAD and back."""

import io
import json

import ezdxf
import numpy as np
import pyogrio.raw
import pyproj
import pytest
import shapely
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.utils import translation

from hydro_site.cases import store
from hydro_site.cases.calculation import Invalid, calculate
from hydro_site.cases.geography.exporting import EXPORTERS
from hydro_site.cases.geography.importing import import_layers
from hydro_site.cases.geography.options import options_from
from hydro_site.cases.geography.sources import read_sources
from hydro_site.cases.registry import calculators
from hydro_site.geo import outlines, vertices

RAIN = {"rain_a_mm": 40, "rain_n": 0.4}
PIPE = {"length_m": 100, "inner_diameter_mm": 800, "slope_permille": 5}
NODES = [{"id": name, "x": 100 * at, "y": 0} for at, name in enumerate("ABC")]
REACHES = [{"id": "T1", "from": "A", "to": "B", **PIPE}, {"id": "T2", "from": "B", "to": "C", **PIPE}]
# A hectare less a hole of 400 m², and a further part of 100 m².
HOLED = "0 -50, 100 -50, 100 50, 0 50, 0 -50, 10 10, 10 30, 30 30, 30 10, 10 10, 0 60, 10 60, 10 70, 0 70, 0 60"


@pytest.fixture(autouse=True)
def in_english():
    with translation.override("en"):
        yield


def box(left, right, bottom=-50, top=50):
    return [[left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]]


def area(name, reach, ring, **more):
    outline = ring if isinstance(ring, str) else vertices.format(np.array(ring[:-1], float))
    return {"id": name, "reach": reach, "runoff_coefficient": 0.5, "vertices": outline, **more}


def sewer(*catchments, **more):
    data = {**RAIN, "nodes": NODES, "reaches": REACHES, "catchments": list(catchments)}
    return calculate(calculators()["sewer"], data | more)


def doubts(calculation):
    return {(check.id, check.subject) for check in calculation.checks if check.id.startswith("catchment_")}


@pytest.mark.parametrize("crs", ["EPSG:32632", "EPSG:4326", "EPSG:3857", "EPSG:2263"])
def test_an_area_is_the_geodesic_one_in_any_system(crs):
    corner = (-74, 40.7) if crs == "EPSG:2263" else (9.2, 45.5)
    rings = [np.array(each) * 2e-5 + corner for each in (box(0, 100), box(10, 30, 10, 30), box(0, 10, 60, 70))]
    outer, hole, part = (abs(pyproj.Geod(ellps="WGS84").polygon_area_perimeter(*ring.T)[0]) for ring in rings)
    move = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform
    found = outlines.measure([outlines.format([np.column_stack(move(*ring.T)) for ring in rings]), None], crs)
    assert found.area_m2[0] == pytest.approx(outer - hole + part, rel=0.001)
    assert np.isnan(found.area_m2[1])
    assert not found.is_crossed.any()


def test_catchments_give_the_flows_of_the_same_areas_typed_on_the_reaches():
    drawn = sewer(area("a", "T1", HOLED), area("b", "T2", box(100, 200), area_ha=1.1))
    typed = [row | {"area_ha": ha, "runoff_coefficient": 0.5} for row, ha in zip(REACHES, (0.97, 1.1), strict=True)]
    flows = [[row["storm_flow_ls"] for row in each.result["reaches"]] for each in (drawn, sewer(reaches=typed))]
    assert flows[0] == pytest.approx(flows[1])
    assert flows[0][0] > 100
    assert not doubts(drawn)


@pytest.mark.parametrize(
    ("rows", "more", "check", "words"),
    [
        ([area("a", "T1", box(0, 100), area_ha=0.1)], {}, "catchment_area", "1 ha"),
        ([area("b", "T2", box(90, 200)), area("a", "T1", box(0, 100))], {}, "catchment_overlap", "a and b"),
        ([area("a", "T1", "0 -50, 100 50, 100 -50, 0 50")], {}, "catchment_crossed", "0.5"),
        ([area("a", "T1", box(900, 1000))], {}, "catchment_far", "800 m"),
        (
            [area("a", "T1", box(0, 100))],
            {"reaches": [row | {"length_m": 300} for row in REACHES]},
            "catchment_scale",
            "plan",
        ),
        (
            [area("a", "T1", box(0, 100))],
            {"reaches": [REACHES[0] | {"area_ha": 1, "runoff_coefficient": 0.5}, REACHES[1]]},
            "catchment_and_own",
            "T1",
        ),
    ],
)
def test_a_doubtful_catchment_is_questioned(rows, more, check, words):
    calculation = sewer(*rows, **more)
    (found,) = [each for each in calculation.checks if each.id.startswith("catchment_")]
    assert (found.id, found.status) == (check, "warn")
    assert words in calculation.message(found).replace("\xa0", " ")


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"reach": "T9"}, "T9"),
        ({"vertices": None}, "no area"),
        ({"vertices": "9.1 45.1, 9.101 45.1, 9.101 45.101"}, "less than 1 m²"),
        ({"runoff_coefficient": None}, "no runoff coefficient"),
    ],
)
def test_a_catchment_that_cannot_give_its_rain_is_refused(cells, words):
    with pytest.raises(Invalid) as raised:
        sewer(area("a", "T1", box(0, 100)) | cells)
    assert words in str(raised.value.form.error_rows())


def collection(kind, features):
    features = [
        {"type": "Feature", "properties": cells, "geometry": {"type": kind, "coordinates": xy}}
        for xy, cells in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def imported(files, *layers, values=None):
    """The catchments, and the doubts of the import."""
    done = import_layers(calculators()["sewer"], read_sources(files), options_from(layers, "local"), values or {})
    rows = done.data.get("catchments")
    return list(rows.rows()) if rows else [], done.said(doubts=True)


def with_polygons(name, *features):
    pipes = [([[at * 100, 0], [at * 100 + 100, 0]], row) for at, row in enumerate(REACHES)]
    polygons = collection("Polygon", [([ring], cells) for ring, cells in features])
    return {"condotte.geojson": collection("LineString", pipes), f"{name}.geojson": polygons}


@pytest.mark.parametrize(
    ("ring", "cells", "reach", "doubt"),
    [
        (box(0, 100), {"tronco": "T2"}, "T2", ""),
        (box(0, 100), {"nodo": "B"}, "T2", ""),
        (box(0, 100), {"Outlet": "B"}, "T2", ""),
        (box(0, 100), {"recapito": "B"}, "T2", ""),
        (box(98, 200), {}, "T2", ""),
        (box(60, 200), {}, "T2", "longest"),
        (box(120, 200, 10, 50), {}, "T2", "nearest"),
        (box(100, 200), {"tronco": "X"}, "T2", "name no reach"),
    ],
)
def test_a_polygon_goes_to_its_reach_and_a_guess_is_a_doubt(ring, cells, reach, doubt):
    (row,), said = imported(with_polygons("lotti", (ring, {"coeff_deflusso": 0.7, **cells})))
    assert (row["id"], row["reach"], row["runoff_coefficient"]) == ("B1", reach, 0.7)
    assert [doubt in each for each in said] == [True] * bool(doubt)


def test_an_attribute_in_square_metres_is_not_taken_for_hectares():
    (same,), _said = imported(with_polygons("bacini", (box(0, 10, -5, 5), {"area": 100})))
    (other,), _said = imported(with_polygons("bacini", (box(0, 10, -5, 5), {"area": 150})))
    assert (same.get("area_ha"), other["area_ha"]) == (None, 0.015)


def test_other_polygons_stay_background_and_likely_ones_are_a_doubt_until_chosen():
    assert imported(with_polygons("edifici", (box(0, 100), {"area": 10_000}))) == ([], [])
    assert imported(with_polygons("bacino_laminazione", (box(0, 100), {}))) == ([], [])
    files = with_polygons("zone", (box(0, 100), {"PercImperv": 60}))
    rows, (said,) = imported(files)
    assert not rows
    assert "looks like catchments" in said
    assert imported(files, "catchments=zone")[0][0]["reach"] == "T1"


def test_polygons_alone_join_the_network_that_the_case_has():
    files = {"lotti.geojson": collection("Polygon", [([box(100, 200)], {"phi": 0.4})])}
    (row,), said = imported(files, values={"nodes": NODES, "reaches": REACHES})
    assert (row["reach"], row["runoff_coefficient"], said) == ("T2", 0.4, [])


@pytest.mark.django_db
def test_catchments_laid_under_the_plan_are_said_to_give_no_area(client):
    file = SimpleUploadedFile("bacini.geojson", collection("Polygon", [([box(100, 200)], {})]))
    url = f"/cases/{store.create(sewer(area('a', 'T1', box(0, 100)))).token}/plan/underlay/"
    answer = client.post(url, {"role": "background", "file": file}).json()
    assert [change["field"] for change in answer["changes"]] == ["background"]
    assert "bacini" in answer["said"][0]


def test_closed_polylines_are_read_with_the_coefficient_written_in_them():
    space = (drawing := ezdxf.new(units=6)).modelspace()
    space.add_lwpolyline([(0, 0), (100, 0)], dxfattribs={"layer": "FOGNA"})
    space.add_lwpolyline(box(0, 100)[:-1], close=True, dxfattribs={"layer": "BACINI_ACQUE_BIANCHE"})
    space.add_lwpolyline([(0, 60), (100, 60), (100, 90)], dxfattribs={"layer": "BACINI_ACQUE_BIANCHE"})
    space.add_text("φ=0,65", height=2, dxfattribs={"layer": "TESTI", "insert": (50, 25)})
    drawing.write(stream := io.StringIO())
    (row,), said = imported({"plan.dxf": stream.getvalue().encode()})
    assert (row["reach"], row["runoff_coefficient"]) == ("T1", 0.65)
    assert any("not closed" in each for each in said)


@pytest.mark.parametrize("format", EXPORTERS)
def test_an_export_imports_to_the_same_catchments(format, tmp_path):
    typed = {"id": "typed", "reach": "T1", "area_ha": 0.2, "runoff_coefficient": 0.9}
    calculation = sewer(area("a", "T2", HOLED), typed, area("b", "T1", box(100, 200), area_ha=1.05))
    (path := tmp_path / f"case.{format}").write_bytes(EXPORTERS[format].write(calculation))
    call_command("convert", "sewer", "--import", str(path), stdout=(printed := io.StringIO()))
    again = json.loads(printed.getvalue())
    again = again.get("input", again)
    assert again["catchments"] == calculation.input["catchments"]
    assert not again.get("import_doubts")
    if format != "dxf":
        shapes = shapely.from_wkb(pyogrio.raw.read(path, layer="catchments" if format == "gpkg" else 0)[2])
        assert [each for each in shapely.area(shapes) if each] == [9700, 10_000]


def test_a_hole_deleted_in_cad_is_a_doubt():
    drawing = ezdxf.read(io.StringIO(EXPORTERS["dxf"].write(sewer(area("a", "T1", HOLED))).decode()))
    drawing.modelspace().delete_entity(drawing.modelspace().query("LWPOLYLINE[layer=='CATCHMENTS']")[1])
    drawing.write(stream := io.StringIO())
    (row,), said = imported({"plan.dxf": stream.getvalue().encode()})
    assert outlines.measure([row["vertices"]], "").area_m2[0] == 10_100
    assert len(said) == 1


@pytest.mark.parametrize(
    ("parts", "is_doubt"),
    [
        ([[box(0, 90)], [box(10, 80, -40, 40)]], True),
        ([[box(0, 90), box(10, 80, -40, 40)], [box(20, 70, -30, 30)]], False),
        ([[box(0, 40)], [box(40, 90)]], False),
    ],
)
def test_an_outer_part_inside_another_is_a_doubt(parts, is_doubt):
    layer = collection("MultiPolygon", [(parts, {"tronco": "T1", "phi": 0.8})])
    found = imported({"bacini.geojson": layer}, values={"nodes": NODES, "reaches": REACHES, "crs": "local"})[1]
    assert ("inside another" in str(found)) == is_doubt


def test_basins_with_an_impervious_share_are_catchments_that_lack_a_coefficient():
    layer = collection("Polygon", [([box(0, 90)], {"tronco": "T1", "perc_imp": 20})])
    (row,) = imported({"bacini.geojson": layer}, values={"nodes": NODES, "reaches": REACHES, "crs": "local"})[0]
    assert (row["reach"], row.get("runoff_coefficient"), row.get("area_ha")) == ("T1", None, None)
