import io
import json
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from pypdf import PdfWriter

from hydro_site.cases.models import Case

pytestmark = pytest.mark.django_db
JET = {"outlet_diameter_in": "1", "current_flow_ls": "1", "target_flow_ls": "0,6", "author": "Studio"}


def blank_pdf():
    writer = PdfWriter()
    writer.add_blank_page(100, 100)
    writer.write(buffer := io.BytesIO())
    return buffer.getvalue()


def test_a_case_is_reopened_edited_duplicated_and_deleted(client):
    address = client.post("/new/well/", JET).url
    client.post(f"{address}edit/", JET | {"target_flow_ls": "0,25", "version": "1"})
    assert "riduttore da ½″" in client.get(address).text
    copy = client.post(f"{address}duplicate/").url
    client.post(f"{address}delete/")
    assert client.get(address).status_code == 404
    assert 'value="0,25"' in client.get(copy).text


def test_the_home_page_lists_this_browsers_cases_alone(client):
    address = client.post("/new/well/", JET).url
    assert address in client.get("/").text
    assert address not in Client().get("/").text


def test_an_edit_of_an_outdated_version_is_kept_in_the_form_and_saves_nothing(client):
    address = client.post("/new/well/", JET).url
    client.post(f"{address}edit/", JET | {"owner": "Primo", "version": "1"})
    late = client.post(f"{address}edit/", JET | {"owner": "Secondo", "version": "1"})
    assert late.status_code == 409 and 'value="Secondo"' in late.text
    assert Case.objects.get().input["owner"] == "Primo"


def test_the_heading_is_remembered_but_not_from_a_colleagues_case(client):
    address = client.post("/new/well/", JET).url
    assert 'value="Studio"' in client.get("/new/well/").text
    colleague = Client()
    colleague.post(f"{address}edit/", JET | {"version": "1"})
    assert 'value="Studio"' not in colleague.get("/new/well/").text


def test_a_new_case_starts_without_the_last_ones_subject_and_client(client):
    heading = {"subject": "Pozzo", "client": "Rossi", "place": "Udine", "author": "Studio"}

    def starting_heading():
        form = client.get("/new/gas/").context["form"]
        return [form[name].value() for name in heading], form.heading_summary()

    client.post("/new/well/", JET | heading)
    assert starting_heading() == ([None, None, "Udine", "Studio"], "Udine · Studio")
    # As an earlier release left it.
    session = client.session
    session["heading"] = heading
    session.save()
    assert starting_heading() == ([None, None, "Udine", "Studio"], "Udine · Studio")


def test_an_old_case_shows_what_was_computed_then(client):
    address = client.post("/new/well/", JET).url
    Case.objects.update(result=Case.objects.get().result | {"commercial_size_in": 0.5}, method_version="0")
    page = client.get(address).text
    assert "riduttore da ½″" in page and "versione 0" in page


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("other.pdf", blank_pdf(), "non contiene un calcolo di Portata"),
        ("torn.pdf", blank_pdf()[:120], "danneggiato"),
        ("case.json", b'{"kind": "well",', "riga 1"),
        ("case.json", b'{"a": 1, "a": 2}', "due volte"),
        ("case.json", b"[" * 100_000, "oggetto JSON"),
        ("case.json", json.dumps({"kind": "well", "input": {}, "format_version": 2}).encode(), "più recente"),
        ("case.json", json.dumps({"kind": "dam", "input": {}}).encode(), "«dam»"),
        ("notes.txt", b"text", ".pdf"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_not_a_case_is_explained_and_the_form_is_kept(client, name, content, cause):
    response = client.post("/new/well/", JET | {"import_file": SimpleUploadedFile(name, content)})
    assert response.status_code == 422
    assert cause in response.text and 'value="Studio"' in response.text


def test_italian_is_the_default_whatever_the_browser_speaks(client):
    assert "Calcoli recenti" in client.get("/", headers={"accept-language": "en"}).text
    client.post("/language/", {"language": "en"})
    assert "Recent cases" in client.get("/").text


def test_a_field_shows_the_default_that_a_blank_stands_for(client, db):
    pages = [client.get("/new/sewer/", {"language": language}).text for language in ("it", "en")]
    shown = [re.search(r'name="return_factor"[^>]*placeholder="(.*?)"', page)[1] for page in pages]
    assert shown == ["0,8", "0.8"]
