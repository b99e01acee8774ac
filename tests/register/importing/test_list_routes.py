"""The page, the command, the API and the exports."""

import base64
import csv
import io
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from hydro_site.api import tokens
from hydro_site.register.exports import WELL_FORMATS
from hydro_site.register.inventory import store
from hydro_site.register.inventory.models import Well
from tests.register.importing.lists import LIST, bring, counts, well
from tests.register.support import body, client_of, command, decide, new_case, new_office, new_user, send

PAGE = "/desk/wells/import/"
FAULTY = LIST + "=C;<b>Gamma</b>;Codroipo;;;;;13;45,9;;;;\n"


def step(client, page, **data):
    return client.post(page.redirect_chain[-1][0], data, follow=True)


def upload(client, text):
    return client.post(PAGE, {"files": SimpleUploadedFile("pozzi.csv", text.encode())}, follow=True)


def table(response):
    return list(csv.reader(io.StringIO(body(response).decode("utf-8-sig")), delimiter=";"))


def test_only_what_was_previewed_is_written(officer):
    page = upload(client := client_of(officer), FAULTY)
    assert page.context["counts"] == {"added": 2, "updated": 0, "unchanged": 0, "refused": 1}
    assert "<b>Gamma" not in page.text
    [_header, refused] = table(client.get(f"{page.context['job'].get_absolute_url()}file/"))
    assert (refused[0], refused[1], refused[3]) == ("5", "'=C", "Lat, Lon")
    page = step(client, page, confirm="", doubted="omit", **{"wells-as:Uso": "-", "wells-unit:Portata (l/min)": "m³/h"})
    assert page.context["counts"]["added"] == 3 and not Well.objects.exists()
    assert client_of(new_user("collega", officer.office)).get(page.redirect_chain[-1][0]).status_code == 404
    step(client, page, confirm="", doubted="omit")
    assert (Well.objects.count(), well("007").use, well("007").flow_before_ls) == (3, "", 25)


def test_the_page_asks_for_what_it_cannot_tell(officer):
    page = upload(client := client_of(officer), "Rif;Comune;Est;Nord\nA;Codroipo;343470;5091590")
    assert step(client, page, confirm="").context["errors"] and not Well.objects.exists()
    page = step(client, page, **{"wells-as:Rif": "code"})
    assert page.context["asks_system"]
    step(client, step(client, page, crs="EPSG:25833"), confirm="", crs="EPSG:25833")
    assert well("A").latitude == pytest.approx(45.96, abs=1e-3)
    assert upload(client, "nulla").context["errors"] and client.post(PAGE).status_code == 422


def test_the_command(office, tmp_path):
    (path := tmp_path / "pozzi.csv").write_text(FAULTY.replace("Codice pozzo", "K1"))
    assert not command("import_wells", path, "--office", "FVG")[0]
    for wrong in (["--office", "NO"], ["--office", "FVG", "--column", "nodes:K1=code"]):
        assert not command("import_wells", path, *wrong)[0]
    out, err = io.StringIO(), io.StringIO()
    call_command("import_wells", path, "--office", "fvg", "--column", "wells:K1=code", stdout=out, stderr=err)
    assert json.loads(out.getvalue()) == {"added": 2, "updated": 0, "unchanged": 0, "refused": 1}
    assert "5 (=C)" in err.getvalue()


def test_the_api(officer, client):
    def post(text, **options):
        files = [{"name": "pozzi.csv", "content_base64": base64.b64encode(text.encode()).decode()}]
        headers = {"Authorization": f"Bearer {tokens.issue(officer, 'test')}"}
        return client.post("/api/v1/wells/import", {"files": files, **options}, "application/json", headers=headers)

    assert post(FAULTY, preview=True).status_code == 200 and not Well.objects.exists()
    answer = json.loads(body(post(FAULTY)))
    assert (answer["added"], answer["refused"], answer["findings"][0]["row"], Well.objects.count()) == (2, 1, 5, 2)
    assert post(LIST, columns={"Assente": "owner"}).status_code == 422


@pytest.mark.parametrize("suffix", WELL_FORMATS)
@pytest.mark.parametrize(("language", "query"), [("it", ""), ("en", ""), ("it", "?state=exempt")])
def test_an_exported_list_comes_back_unchanged(office, officer, suffix, language, query):
    bring(office, LIST)
    figures = {"outlet_in": 1.125, "reducer_in": 0.375, "flow_before_ls": 1 / 3, "flow_after_ls": 0.01}
    odd = [
        Well(code="#FVG-2026-000001", owner="=1+1", note="Due\nrighe; “sì”", state="checked", **figures),
        Well(code="7", cadastral_reference="12/3", state="fitted", latitude=12.123456789, longitude=45.125),
        Well(code="3-12", owner="-", state="exempt", estimated_saving_m3_year=1234.5),
    ]
    for each in odd:
        each.office = office
    store.save(odd)
    bring(new_office("VEN"), "Codice;Uso\nALTRUI;a")
    (client := client_of(officer)).cookies["django_language"] = language
    outcome = bring(office, body(client.get(f"/desk/wells/export.{suffix}{query}")), f"a.{suffix}")
    assert counts(outcome) == (0, 0, 1 if query else 5, 0) and not list(outcome.findings())
    assert not [each.header for each in outcome.draft.sources if each.is_doubt]


def test_a_long_export_is_a_job(office, officer):
    bring(office, LIST)
    job = client_of(officer).post("/desk/wells/export.csv?state=surveyed", follow=True).context["job"]
    assert job.file.read().decode().count("\n") == 2


def test_submissions_export_their_visit(office, officer, owner, tmp_path):
    stated = {"owner": "Alfa", "work_done": "reducer", "fitted_size_in": 0.5, "measured_flow_ls": 0.25}
    decide(send(new_case(owner, latitude=46, longitude=13, **stated), office), officer, "accepted")
    send(new_case(owner), office)
    client = client_of(officer)
    assert table(client.get("/desk/export.csv"))[2][21:26] == ["1", "0,5", "1", "0,25", "Alfa"]
    pyogrio = pytest.importorskip("pyogrio")
    (path := tmp_path / "a.gpkg").write_bytes(body(client.get("/desk/export.gpkg")))
    about, _ids, shapes, columns = pyogrio.raw.read(path)
    read = dict(zip(about["fields"], columns, strict=True))
    assert (about["crs"], shapes[0], len(shapes[1]), read["reducer_in"][1]) == ("EPSG:4326", None, 21, 0.5)
