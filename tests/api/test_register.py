"""Drafts and cases, with the rights of the pages."""

import base64
import hashlib
import json

import pytest

from hydro_site.cases.models import Case
from hydro_site.register import submitting
from hydro_site.register.models import Submission

WELL = {"outlet_diameter_in": 2, "current_flow_ls": 3, "target_flow_ls": 0.5, "municipality": "Codroipo"}
DRAFT = {"kind": "well", "input": WELL}
CASE = {"office": "FVG", **DRAFT}
KEY = {"Idempotency-Key": "one"}
pytestmark = pytest.mark.usefixtures("office")


@pytest.fixture(autouse=True)
def quick_reports(monkeypatch):
    monkeypatch.setattr(submitting, "report_pdf", lambda *given, **options: b"%PDF-1.7")


def fields_at_fault(answer):
    return answer.status_code, [error["field"] for error in answer.json()["errors"]]


def test_a_draft_is_the_same_case_as_on_the_pages(owner, stranger, client):
    made = owner("post", "/drafts", DRAFT, **KEY)
    draft, address = made.json(), made["Location"]
    assert owner("post", "/drafts", DRAFT, **KEY).json()["id"] == draft["id"]
    client.force_login(owner.user)
    assert client.get(draft["url"]).status_code == 200
    change = {"input": WELL | {"target_flow_ls": 0.4}, "version": 1}
    for method, body in (("get", None), ("put", change), ("delete", None)):
        assert stranger(method, address, body).status_code == 404
    assert stranger("get", f"{address}/report").status_code == 404
    assert stranger("get", "/drafts").json()["count"] == 0
    assert owner("put", address, change).json()["version"] == 2
    assert fields_at_fault(owner("put", address, {"input": WELL, "version": 1})) == (409, ["version"])
    assert owner("get", address).json()["calculation"]["result"]["target_flow_ls"] == 0.4
    assert owner("delete", address).status_code == 204 and not Case.objects.exists()


def test_a_key_submits_once(owner, stranger):
    first = owner("post", "/cases", CASE, **KEY).json()
    assert owner("post", "/cases", CASE, **KEY).json() == first
    owner("delete", f"/drafts/{first['draft']}")
    assert owner("post", "/cases", CASE, **KEY).json()["protocol"] == first["protocol"]
    assert fields_at_fault(owner("post", "/cases", CASE | {"note": "x"}, **KEY)) == (409, ["Idempotency-Key"])
    assert Submission.objects.count() == 1
    assert stranger("post", "/cases", CASE, **KEY).json()["protocol"] != first["protocol"]


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"office": "NO"}, "office"),
        ({"kind": "dam"}, "kind"),
        ({"notes": ""}, "notes"),
        ({"note": 3}, "note"),
        ({"input": WELL | {"current_flow_ls": -1}}, "current_flow_ls"),
        ({"attachments": [{"name": "a.pdf", "content_base64": "é"}]}, "attachments"),
        ({"attachments": [{"name": "a.exe", "content_base64": "QQ=="}]}, "attachments"),
        ({"attachments": [{"name": "a.pdf"}]}, "attachments"),
    ],
)
def test_a_refused_case_leaves_nothing_and_frees_its_key(owner, change, field):
    assert fields_at_fault(owner("post", "/cases", CASE | change, **KEY)) == (422, [field])
    assert not Case.objects.exists()
    assert owner("post", "/cases", CASE, **KEY).status_code == 201


def test_a_case_is_returned_corrected_and_accepted(owner, officer):
    attachment = {"name": "mappa.txt", "content_base64": base64.b64encode(b"mappa").decode()}
    address = owner("post", "/cases", CASE | {"attachments": [attachment]})["Location"]
    correction = {"input": WELL | {"target_flow_ls": 0.4}}
    assert owner("post", f"{address}/revisions", correction).status_code == 409
    assert officer("post", f"{address}/review", {"state": "accepted"}).status_code == 409
    officer("post", f"{address}/review", {"state": "under_review"})
    assert fields_at_fault(officer("post", f"{address}/review", {"state": "returned"})) == (422, ["note"])
    officer("post", f"{address}/review", {"state": "returned", "note": "Troppa acqua"})
    stale = {"state": "rejected", "note": "No", "seen": "under_review"}
    assert officer("post", f"{address}/review", stale).status_code == 409
    assert [owner("post", f"{address}/revisions", correction, **KEY).json()["revision"] for _ in "12"] == [2, 2]
    assert officer("post", f"{address}/review", {"state": "under_review", "revision": 1}).status_code == 409
    officer("post", f"{address}/review", {"state": "under_review", "revision": 2})
    case = officer("post", f"{address}/review", {"state": "accepted"}).json()
    assert [event["state"] for event in case["events"]][2:] == ["returned", "submitted", "under_review", "accepted"]
    stored = [officer("get", revision["case"]["url"]).content for revision in case["revisions"]]
    assert [json.loads(content)["input"]["target_flow_ls"] for content in stored] == [0.5, 0.4]
    assert hashlib.sha256(stored[1]).hexdigest() == case["revisions"][1]["case"]["sha256"]
    assert owner("get", case["revisions"][1]["attachments"][0]["url"]).content == b"mappa"


def test_each_role_has_the_rights_of_its_pages(visitor, owner, stranger, officer):
    made = owner("post", "/cases", CASE)
    address, file = made["Location"], made.json()["revisions"][0]["report"]["url"]

    def statuses(*request):
        return [caller(*request).status_code for caller in (visitor, stranger, owner, officer)]

    assert statuses("get", address) == statuses("get", file) == [401, 404, 200, 200]
    assert statuses("post", f"{address}/revisions", {"input": WELL}) == [401, 404, 201, 403]
    assert statuses("post", f"{address}/review", {"state": "under_review"}) == [401, 404, 403, 200]
    assert [caller("get", "/cases").json()["count"] for caller in (stranger, owner, officer)] == [0, 1, 1]
    assert officer("get", address).json()["draft"] is None
    assert owner("get", address).json()["is_likely_duplicate"] is None


def test_lists_are_paged_and_filtered(owner, django_assert_num_queries):
    towns = ["Codroipo", "Zoppola", "Codroipo", "Codroipo"]
    made = [owner("post", "/cases", CASE | {"input": WELL | {"municipality": town}}).json() for town in towns]
    with django_assert_num_queries(3):
        first = owner("get", "/cases?municipality=codroipo&page_size=2&since=2000-01-01&until=9999-12-31").json()
    second = owner("get", first["next"]).json()
    assert [item["protocol"] for item in first["items"] + second["items"]] == [made[n]["protocol"] for n in (3, 2, 0)]
    assert (first["count"], second["next"]) == (3, None)
    assert owner("get", "/cases?state=accepted").json()["items"] == []
    assert fields_at_fault(owner("get", "/cases?page=0")) == (422, ["page"])


def test_a_long_case_is_submitted_by_a_job(owner, slow_well):
    answers = [owner("post", "/cases", CASE, **KEY) for _ in "12"]
    assert [(answer.status_code, answer["Location"]) for answer in answers] == [(201, answers[0]["Location"])] * 2
    assert json.loads(answers[1].getvalue())["protocol"] == Submission.objects.get().protocol


@pytest.mark.parametrize(
    ("query", "field", "words"),
    [
        ("stat=accepted", "stat", "non esiste"),
        ("state=lost", "state", "submitted, under_review"),
        ("page_size=0", "page_size", "almeno 1"),
        ("page=two", "page", "intero"),
        ("since=21/12/2026", "since", "AAAA-MM-GG"),
    ],
)
def test_a_bad_filter_is_refused_by_name_in_italian(owner, query, field, words):
    (error,) = owner("get", f"/cases?language=it&{query}").json()["errors"]
    assert error["field"] == field and words in error["message"]
