import uuid

import pytest
from django.test import Client

from hydro_site.cases.models import Case
from hydro_site.offline import release

pytestmark = pytest.mark.django_db
WELL = {"outlet_diameter_in": "1", "current_flow_ls": "1", "target_flow_ls": "0,6", "author": "Idraulica"}
FIRST = WELL | {"key": str(uuid.UUID(int=1)), "version": "1"}


def test_a_repeated_case_is_saved_once_and_follows_the_device_into_its_new_session(client):
    reply = client.post("/outbox/well/", FIRST).json()
    later = Client()
    assert later.post("/outbox/well/", FIRST).json() == reply
    assert Case.objects.count() == 1 and reply["url"] in later.get("/").text
    assert reply["answer"] == "Montare un riduttore da ¾″."


def test_an_edit_made_after_a_lost_reply_is_applied_and_a_late_retry_undoes_nothing(client):
    client.post("/outbox/well/", FIRST)
    edited = FIRST | {"owner": "Comune", "version": "3"}
    address = client.post("/outbox/well/", edited).json()["url"]
    assert Case.objects.get().input["owner"] == "Comune"
    client.post(f"{address}edit/", WELL | {"owner": "Parrocchia", "version": "3"})
    for late in (FIRST, edited):
        client.post("/outbox/well/", late)
    assert Case.objects.get().input["owner"] == "Parrocchia"


def test_a_refusal_names_the_field(client):
    response = client.post("/outbox/well/", FIRST | {"current_flow_ls": "0"})
    (error,) = response.json()["errors"]
    assert (response.status_code, error["field"]) == (422, "current_flow_ls")
    assert "Portata attuale" in error["label"] and not Case.objects.exists()


@pytest.mark.parametrize("change", [{"key": ""}, {"version": "x"}])
def test_a_case_without_its_key_is_not_saved(client, change):
    assert client.post("/outbox/well/", FIRST | change).status_code == 400


@pytest.mark.parametrize("language", ["it", "en"])
def test_what_the_device_keeps_exists_and_is_the_same_for_everyone(client, language):
    client.post("/new/well/", WELL)
    kept = release.describe(language)
    for url in [*kept["files"], *kept["pages"].values()]:
        mine, anyones = client.get(url), Client().get(url)
        assert mine.status_code == 200 and mine.getvalue() == anyones.getvalue()


def test_the_manifest_opens_the_well_form_and_has_its_icons(client):
    manifest = client.get("/manifest.webmanifest").json()
    assert manifest["start_url"] == "/new/well/"
    assert {client.get(icon["src"])["Content-Type"] for icon in manifest["icons"]} == {"image/png"}
