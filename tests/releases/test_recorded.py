"""What earlier releases stored still opens, and the fields that they gave are still given."""

import json
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from hydro_site.cases import exchange
from hydro_site.cases.calculation import calculate
from hydro_site.cases.models import Case
from hydro_site.cases.report import report_html
from hydro_site.register.models import Submission
from tests.register.support import body, client_of, command

RECORDED = sorted((Path(__file__).parent / "data").glob("*.zip"))


def paths(value, path=""):
    if isinstance(value, dict):
        return {found for key, inner in value.items() for found in (f"{path}/{key}", *paths(inner, f"{path}/{key}"))}
    return {found for inner in value for found in paths(inner, path)} if isinstance(value, list) else set()


def test_a_release_is_recorded():
    assert RECORDED


@pytest.mark.parametrize("backup", RECORDED, ids=lambda path: path.stem)
def test_a_recorded_installation_opens_whole(transactional_db, undrawn, settings, tmp_path, backup):
    settings.MEDIA_ROOT = tmp_path
    is_done, said = command("restore", backup)
    assert is_done and "intact (submissions: 1" in said, said
    submission = Submission.objects.get()
    client = client_of(submission.submitter)

    assert Case.objects.count() > 10
    for case in Case.objects.all():
        assert [client.get(case.get_absolute_url() + page).status_code for page in ("", "edit/")] == [200, 200]
        assert "signature" in report_html(case.calculation())
        today = json.loads(json.dumps(calculate(case.calculator, case.input).as_json()))
        assert paths({"input": case.input, "result": case.result}) - paths(today) == set()
        assert {check["id"] for check in case.checks} <= {check["id"] for check in today["checks"]}

    shared = submission.case
    client.post(f"{shared.get_absolute_url()}share/", {"action": "create"})
    assert client_of(None).get(shared.view_link.get_absolute_url()).status_code == 200

    report = body(client.get(f"{submission.get_absolute_url()}revisions/1/report.pdf"))
    assert exchange.open_file(SimpleUploadedFile("report.pdf", report)).imported.data["target_flow_ls"] == 0.2
