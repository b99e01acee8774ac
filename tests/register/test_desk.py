import csv
import io
import json
from dataclasses import replace
from datetime import UTC, date, datetime

import openpyxl
import pytest
from django.core.files.storage import default_storage
from django.utils import timezone

from hydro_site.cases.registry import calculators
from hydro_site.register import frozen, paging, search
from hydro_site.register.exports import FORMATS, lists
from hydro_site.register.models import Submission
from hydro_site.reports.charts import Chart
from tests.register.support import archive, body, client_of, decide, edit, new_case, new_office, new_user, send


def on(*day):
    return lambda: datetime(*day, tzinfo=UTC)


@pytest.fixture
def desk(office, officer, owner, monkeypatch):
    """Four submissions: accepted after a correction, rejected, waiting, and an accepted pump. And another office's."""
    monkeypatch.setattr(Chart, "svg", lambda *given: "<svg/>")
    engineer = new_user("ingegnere", name="Nicolò D'Esempio")
    case = new_case(owner, municipality="Forlì", owner="Agricola Rossi", latitude=46.1, longitude=13.2)
    decide(send(case, office, clock=on(2020, 1, 10)), officer, "returned")
    edit(case, current_flow_ls=2, owner="Agricola Bianchi")
    decide(send(case, office), officer, "accepted")
    rejected = new_case(owner, municipality="Varmo", owner="=1+1")
    decide(send(rejected, office, clock=on(2020, 1, 31, 23, 30)), officer, "rejected")
    send(
        new_case(engineer, municipality="FORLI' (FC)", address="Via Ђуре 7", cadastral_reference="12/3"),
        office,
        clock=on(2020, 4, 1),
    )
    pump = new_case(engineer, "pump", **calculators()["pump"].examples[0].load() | {"place": "007"})
    decide(send(pump, office, clock=on(2020, 4, 2)), officer, "accepted")
    send(new_case(owner, municipality="Forlì", owner="Agricola Bianchi"), new_office("VEN"), clock=on(2020, 1, 10))
    return client_of(officer)


def numbers(response):
    return [row.number for row in response.context["page"].rows]


FOUND = {
    "": [4, 3, 2, 1],
    "number=FVG-2020-000002": [2],
    "number=2020/2": [2],
    "number=2/2020": [2],
    "number=2": [2],
    "number=VEN-2020-000001": [],
    "text=fvg-2020-3": [3],
    "kind=pump": [4],
    "state=accepted&kind=well": [1],
    "municipality=forli": [3, 1],
    "municipality=var": [2],
    "municipality=--": [],
    "text=4/2020": [4],
    "text=000002": [2],
    "submitter=nicolo d'esem": [4, 3],
    "submitter=RCCMNL83S18D969H": [2, 1],
    "submitter=bianchi": [],
    "since=2020-02-01&until=01/04/2020": [3, 2],
    "until=2020-01-31": [1],
    "text=bianc AGRIC": [1],
    "text=rossi": [],
    "text=ђур": [3],
    "text=%25": [],
    "text=ianchi": [],
    "page=99": [4, 3, 2, 1],
    "page=-x": [4, 3, 2, 1],
}


@pytest.mark.parametrize("common", [1, search.COMMON])
def test_filters_find_the_same_by_either_road(desk, common, monkeypatch):
    monkeypatch.setattr(search, "COMMON", common)
    assert {query: numbers(desk.get(f"/desk/search/?{query}")) for query in FOUND} == FOUND


def test_a_wrong_filter_is_named_and_lists_and_exports_nothing(desk):
    for query in ("number=abc", "since=31/02/2020", "since=2020-02-01&until=2020-01-01", "state=%00"):
        response = desk.get(f"/desk/export.csv?{query}", follow=True)
        assert (response.status_code, numbers(response)) == (422, [])
        assert len(response.context["form"].errors) == 1


def test_the_inbox_holds_what_waits_with_the_longest_wait_first(desk, owner, office, monkeypatch):
    send(new_case(owner), office, clock=on(2020, 5, 1))
    assert numbers(desk.get("/desk/")) == [3, 5]
    assert desk.get("/submissions/FVG-2020-000001/").context["following"].number == 3
    desk.post("/submissions/FVG-2020-000003/", {"state": "under_review", "revision": 1})
    days = (timezone.localdate() - date(2020, 4, 1)).days
    assert f"da {days} giorni · Funzionaria Prova" in desk.get("/desk/").text
    assert desk.get("/submissions/FVG-2020-000001/").context["following"].number == 5
    monkeypatch.setattr(paging, "PAGE_ROWS", 1)
    assert "page=2" in desk.get("/desk/").text
    assert numbers(desk.get("/desk/?page=2")) == [5]


def test_query_counts_do_not_grow_with_the_lists(desk, owner, django_assert_num_queries):
    """Two of each page's queries are the session and the user."""
    pages = {"/desk/": 7, "/desk/search/": 7, "/desk/search/?number=2020/1": 7, "/desk/search/?text=forli": 8}
    pages |= {"/desk/dashboard/": 7, "/desk/export.csv": 5, "/desk/export.xlsx": 5, "/desk/export.zip": 6}
    pages |= {"/submissions/": 3, "/submissions/FVG-2020-000001/": 33}
    for address, count in pages.items():
        with django_assert_num_queries(count, info=address):
            body(desk.get(address))


def test_the_dashboard_counts_each_case_once_at_its_latest_revision(desk, office):
    shown, held = desk.get("/desk/dashboard/").context, Submission.objects.filter(office=office).order_by("number")
    totals = shown["totals"]
    assert (totals["total"], totals["accepted"], totals["rejected"], totals["waiting"]) == (4, 2, 1, 1)
    latest = [frozen.calculation_of(one.latest_revision()).result for one in held]
    saved = (latest[0]["saving_m3_year"], latest[2]["saving_m3_year"], latest[3]["saving_mwh"])
    # Totals are kept to the litre and the kWh.
    assert (totals["water"], totals["pending_water"], totals["mwh"]) == pytest.approx(saved, abs=0.0005)
    assert totals["mwh"] > 0
    assert [(row["label"], row["total"]) for row in shown["months"].rows] == [
        ("04/2020", 2),
        ("03/2020", 0),
        ("02/2020", 1),
        ("01/2020", 1),
    ]
    assert [row["cases"] for row in shown["towns"].rows] == [2]
    assert desk.get("/desk/dashboard/?kind=pump").context["totals"]["total"] == 1


def read_csv(content):
    assert content.startswith(b"\xef\xbb\xbf")
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline=""), delimiter=";"))


def test_csv_is_for_an_italian_excel(desk):
    pump, _waiting, rejected, accepted = read_csv(body(desk.get("/desk/export.csv")))
    assert (accepted["Latitudine"], accepted["Comune"], accepted["Stato"]) == ("46,1", "Forlì", "Accolta")
    assert (rejected["Presentata il"], rejected["Partita IVA"]) == ("01/02/2020 00:30", "IT00743110157")
    assert (rejected["Oggetto"], pump["Comune"]) == ("'=1+1 · Varmo", "'007")


@pytest.mark.parametrize("text", ["+39 1", "-x", "@a", " =1", "1-2", "1E5", "12:30", "VERO", "1 gen", "mar-20", "5%"])
def test_csv_guards_text_that_a_spreadsheet_would_convert(text):
    assert lists.csv_line([text]) == f"'{text}\r\n".encode()


def test_csv_leaves_other_text_and_negative_numbers_alone():
    assert (
        lists.csv_line(["Marano", "4 Novembre 12 srl", 'a;"b"', -1.5]) == b'Marano;4 Novembre 12 srl;"a;""b""";-1,5\r\n'
    )


def test_xlsx_keeps_types(desk):
    sheet = openpyxl.load_workbook(io.BytesIO(body(desk.get("/desk/export.xlsx?kind=well")))).active
    rows = [dict(zip([cell.value for cell in sheet[1]], row, strict=True)) for row in sheet.iter_rows(min_row=2)]
    assert [row["Numero di protocollo"].value[-1] for row in rows] == ["3", "2", "1"]
    assert (rows[1]["Oggetto"].value, rows[1]["Oggetto"].data_type) == ("=1+1 · Varmo", "s")
    assert (rows[0]["Indirizzo"].value, rows[0]["Riferimento catastale"].value) == ("Via Ђуре 7", "12/3")
    assert (rows[2]["Latitudine"].value, rows[2]["Presentata il"].value) == (46.1, datetime(2020, 1, 10, 1))


def test_geojson_has_the_cases_with_coordinates(desk):
    [feature] = json.loads(body(desk.get("/desk/export.geojson")))["features"]
    assert (feature["geometry"]["coordinates"], feature["properties"]["state"]) == ([13.2, 46.1], "accepted")
    assert json.loads(body(desk.get("/desk/export.geojson?kind=gas")))["features"] == []


def test_the_zip_streams_the_latest_reports_and_its_index_tells_of_damage(desk, office):
    default_storage.delete(
        Submission.objects.filter(office=office).get(number=2).latest_revision().record["report"]["path"]
    )
    assert len(list(desk.get("/desk/export.zip").streaming_content)) > 3
    files = archive(desk.get("/desk/export.zip?kind=well"))
    index = read_csv(files.read("index.csv"))
    assert files.namelist() == ["FVG-2020-000003-r1.pdf", "FVG-2020-000001-r2.pdf", "index.csv"]
    assert "danneggiato" in index[1]["File"]
    assert frozen.sha256(files.read(index[2]["File"])) == index[2]["SHA-256 del PDF"]


def test_a_long_export_becomes_a_job(desk, monkeypatch):
    whole = body(desk.get("/desk/export.csv?kind=well"))
    monkeypatch.setitem(FORMATS, "csv", replace(FORMATS["csv"], most_in_a_request=2))
    assert "3 pratiche" in desk.get("/desk/export.csv?kind=well").text
    assert body(desk.get(desk.post("/desk/export.csv?kind=well").url + "file/")) == whole
