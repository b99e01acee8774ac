import json
import threading

import pytest

from hydro_site.cases.registry import calculators
from hydro_site.findings import Problem, Refused, no_progress
from hydro_site.jobs import leases, services
from hydro_site.jobs.execution import execute
from hydro_site.jobs.models import Job
from tests.support import pdf_text, run_calculate

WELL = {"outlet_diameter_in": 2, "current_flow_ls": 3, "target_flow_ls": 0.5}


def body_of(response):
    return json.loads(response.getvalue())


@pytest.mark.parametrize("kind", calculators())
def test_the_api_and_the_command_agree(visitor, tmp_path, kind):
    example = calculators()[kind].examples[0].load()
    for data, status in ((example, 200), (example | {"autor": "x"}, 422)):
        (case := tmp_path / "case.json").write_text(json.dumps(data))
        answer = visitor("post", f"/calculate/{kind}", data)
        assert (answer.status_code, body_of(answer)) == (status, run_calculate(kind, case)[1])


def test_the_report_is_in_the_language_asked_for(visitor):
    report = visitor("post", "/report/well?language=en", WELL)
    assert report["Content-Type"] == "application/pdf" and "artesian well" in pdf_text(report.content)
    assert not report.cookies


@pytest.mark.parametrize("path", ["/calculate/well", "/drafts"])
@pytest.mark.parametrize("body", [b"{", b"[]", b"\xff\xfe\xff", b'{"a": 1, "a": 2}', b"[" * 100_000, b'{"use": NaN}'])
def test_a_broken_body_is_refused_in_words(owner, path, body):
    answer = owner("post", path, body)
    assert answer.status_code == 422 and answer.json()["errors"][0]["message"]


def test_every_refusal_is_json(visitor):
    assert "/api/docs/" in visitor("post", "/calculate/dam", WELL).json()["errors"][0]["message"]
    wrong_method = visitor("get", "/calculate/well")
    assert (wrong_method.status_code, wrong_method["Allow"]) == (405, "POST")
    assert "solo POST" in wrong_method.json()["errors"][0]["message"]
    other = visitor("post", "/calculate/well", {"kind": "gas", "input": {}})
    assert (other.status_code, other.json()["errors"][0]["field"]) == (422, "kind")
    large = visitor.client.post("/api/v1/calculate/well", CONTENT_LENGTH=str(2**30))
    assert large.status_code == 413 and "120 MB" in large.json()["errors"][0]["message"]


def test_long_work_gives_the_same_answers(visitor, slow_well):
    slow_well(is_long=None)
    expected = visitor("post", "/calculate/well", WELL).json()
    slow_well(is_long=lambda data: True)
    assert body_of(visitor("post", "/calculate/well", WELL)) == expected
    assert ".pdf" in visitor("post", "/report/well", WELL)["Content-Disposition"]

    def refuse(data, progress):
        raise Refused(Problem("no", "target_flow_ls"))

    slow_well(service=refuse, problems={"no": "No."})
    refusal = visitor("post", "/calculate/well", WELL)
    assert (refusal.status_code, body_of(refusal)["errors"][0]["field"]) == (422, "target_flow_ls")
    assert Job.objects.count() == 3


def test_a_client_can_follow_and_cancel_long_work(owner, stranger, slow_well, settings):
    settings.JOBS_INLINE = False
    started = owner("post", "/calculate/well", WELL, Prefer="respond-async")
    assert (started.status_code, owner("get", started["Location"]).json()["state"]) == (202, "queued")
    result = started.json()["result_url"]
    assert (owner("get", result).status_code, stranger("get", result).status_code) == (202, 404)
    execute(leases.take(Job.objects.get().pk), no_progress)
    assert body_of(owner("get", result))["result"]["current_flow_ls"] == 3

    again = owner("post", "/calculate/well", WELL, Prefer="respond-async")
    assert owner("delete", again["Location"]).json()["state"] == "cancelled"
    assert owner("get", again.json()["result_url"]).status_code == 409


def test_when_too_many_are_waiting_long_work_answers_at_once(visitor, slow_well, settings, monkeypatch):
    settings.JOBS_INLINE = False
    monkeypatch.setattr(services, "_waiting_room", room := threading.Semaphore(0))
    monkeypatch.setattr(services.time, "sleep", lambda _: execute(leases.take(Job.objects.last().pk), no_progress))
    assert visitor("post", "/calculate/well", WELL).status_code == 202
    room.release()
    assert visitor("post", "/calculate/well", WELL).status_code == 200
    assert room.acquire(blocking=False)
