import json

import pytest
from django.utils import translation

from hydro_site.register.inventory.models import Well
from tests.register.importing.lists import LIST, bring, counts, well, workbook

GRIDS = {"EPSG:3004": "GB", "EPSG:25833": "UTM33 ETRS89", "EPSG:23033": "UTM33 ED50"}


@pytest.fixture(autouse=True)
def english():
    with translation.override("en"):
        yield


def on_grid(crs):
    from pyproj import Transformer

    return "{:.2f};{:.2f}".format(*Transformer.from_crs(4326, crs, always_xy=True).transform(12.98, 45.96))


def position(code):
    return pytest.approx((well(code).latitude, well(code).longitude), abs=2e-6)


def test_an_offices_own_headers_and_units_are_read(office):
    assert counts(bring(office, LIST.encode("cp1252"))) == (2, 0, 0, 0)
    first, second = well("007"), well("B-2")
    assert (first.owner, first.address, first.cadastral_reference) == ("Azienda Alfa", "Via Roma 3", "Fg. 12 mapp. 345")
    assert (first.latitude, first.longitude, first.outlet_in, first.flow_before_ls) == (45.96, 12.98, 1.25, 1.5)
    assert (first.use, first.state, second.use, second.state) == ("domestic", "to_survey", "Irriguo", "surveyed")
    assert (second.owner, second.outlet_in, second.flow_before_ls) == ("Società Beta", 0.75, 0.51)


@pytest.mark.parametrize(
    ("headers", "cells", "expected"),
    [
        ("ID;Cod. pozzo;Cognome;Nome", "1;P;Alfa;Uno", {"owner": "Alfa Uno"}),
        ("Codice;Codice comune;Comune;Codice fiscale", "P;030027;Codroipo;X1", {"municipality": "Codroipo"}),
        ("Codice;Località;Indirizzo;Particella", "P;Zompicchia;Via Po;8", {"address": "Via Po", "parcel_key": "8"}),
        ("Codice;Diametro (mm);Portata", "P;50,8;3,6 m3/h", {"outlet_in": 2, "flow_before_ls": 1}),
        ("Codice;Foglio;Mappale;Lat;Lon", "P;12.0;1.204;n.d.;n.d.", {"cadastral_reference": "Fg. 12 mapp. 1204"}),
        ("Codice;Est;Nord", "P;2 363 480,5;5 091 620,25", {"latitude": pytest.approx(45.96, abs=1e-3)}),
        ("Codice;X;Y", "P;12,98;45,96", {"latitude": 45.96, "longitude": 12.98}),
        ("Codice;Latitudine (WGS84);Longitudine (WGS84)", "P;N 45 57 36;12°58,8'", {"longitude": 12.98}),
        ("Codice;Lat;Lon;Diametro;Proprietario", "P;0;0;0;-", {"latitude": None, "outlet_in": None, "owner": ""}),
    ],
)
def test_other_layouts(office, headers, cells, expected):
    assert counts(bring(office, f"{headers}\n{cells}")) == (1, 0, 0, 0)
    assert {name: getattr(well("P"), name) for name in expected} == expected


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Portata", "90"), ("Diametro", "50"), ("Stato", "Attivo"), ("Portata concessa (l/s)", "2"), ("Cod. comune", "7")],
)
def test_a_doubtful_column_is_named_and_not_read(office, header, cell):
    outcome = bring(office, f"Codice pozzo;Uso;{header}\nP;x;{cell}")
    assert counts(outcome) == (1, 0, 0, 0) and any(header in notice for notice in outcome.notices)
    found = well("P")
    assert (found.flow_before_ls, found.outlet_in, found.state, found.municipality) == (None, None, "to_survey", "")


def test_the_code_is_never_guessed(office):
    assert bring(office, "ID;Comune\n1;Udine\n2;Udine\n3;Udine").errors
    text = "Nome;Comune;Portata\nAlfa;Codroipo;90"
    assert bring(office, text).errors and not Well.objects.exists()
    assert counts(bring(office, text, columns={"Nome": "code", "Portata": "flow_before_ls[l/min]"})) == (1, 0, 0, 0)
    assert well("Alfa").flow_before_ls == 1.5


@pytest.mark.parametrize(("crs", "words"), GRIDS.items())
def test_a_grid_is_stated_by_header_column_or_choice(office, crs, words):
    bring(office, f"Codice;Est {words};Nord {words}\nA;{on_grid(crs)}")
    bring(office, f"Codice;Est;Nord;EPSG\nB;{on_grid(crs)};{crs[5:]}")
    bring(office, f"Codice;Est;Nord\nC;{on_grid(crs)}", crs=crs)
    bring(office, f"Codice;X ({words});Y ({words})\nD;{on_grid(crs)}")
    assert [position(code) for code in "ABCD"] == [(45.96, 12.98)] * 4


def test_utm_without_its_datum_is_asked_about(office):
    [error] = bring(office, f"Codice;Est UTM33;Nord UTM33\nA;{on_grid('EPSG:25833')}").errors
    assert error.column == "crs" and not Well.objects.exists()
    assert bring(office, "Codice;Est;Nord\nA;340000;5090000", crs="nessuno").errors[0].column == "crs"


def test_each_bad_row_is_named_and_the_rest_are_taken(office):
    rows = ["A;Codroipo;45,9;13", ";Codroipo;;", "B;Codroipo;13;45,9", "C;Codroipo;41,9;12,5", "D;Codroipo;45,9;"]
    rows += ["E;#N/D;;", "1,2E+11;Codroipo;;", "F;Udine;;", "f;Codroipo;;", "A;Codroipo;45,9;13"]
    outcome = bring(office, "\n".join(["Codice;Comune;Lat;Lon", *rows, *(f"Z{n};;nord;13" for n in range(120))]))
    assert counts(outcome) == (1, 0, 0, 129)
    found = [(each["row"], each["column"]) for each in outcome.findings()]
    columns = ["Codice", "Lat, Lon", "Lat, Lon", "Lon", "Comune", "Codice", "Codice", "Codice", "Codice"]
    assert found == list(enumerate(columns + ["Lat"] * 120, 3))
    assert "swapped" in outcome.first_findings(2)[1]["message"]


@pytest.mark.parametrize(("doubted", "latitude"), [("omit", None), ("keep", 13)])
def test_a_questioned_position_can_be_left_out_or_kept(office, doubted, latitude):
    outcome = bring(office, "Codice;Comune;Lat;Lon\nB;Codroipo;13;45,9", doubted=doubted)
    assert counts(outcome) == (1, 0, 0, 0) and well("B").latitude == latitude and outcome.first_findings(1)


def test_a_workbook_and_a_layer(office):
    assert counts(bring(office, workbook(["Codice", "Lat", "Lon"], [7.0, 45.96, 12.98], [1.1]), "a.xlsx")) == (
        1,
        0,
        0,
        1,
    )
    point = list(map(float, on_grid("EPSG:3004").split(";")))
    shapes = {
        "G": {"type": "Point", "coordinates": point},
        "H": None,
        "I": {"type": "MultiPoint", "coordinates": [point] * 2},
    }
    features = [
        {"type": "Feature", "geometry": shape, "properties": {"COD_POZZO": code, "fid": 1}}
        for code, shape in shapes.items()
    ]
    layer = {
        "type": "FeatureCollection",
        "crs": {"type": "name", "properties": {"name": "EPSG:3004"}},
        "features": features,
    }
    assert counts(bring(office, json.dumps(layer), "a.geojson")) == (2, 0, 0, 1)
    assert position("7") == (45.96, 12.98) and position("G") == (45.96, 12.98) and well("H").latitude is None


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx", "a.gpkg", "a.zip"])
@pytest.mark.parametrize("content", [b"", b"PK\x03\x04broken", b"Codice;Comune\n"])
def test_a_file_without_wells_is_refused(office, name, content):
    assert bring(office, content, name).errors
