"""HTTP/1.0, which nginx speaks to a site unless told otherwise, ends a body of no stated length by hanging up."""

import gzip
from pathlib import Path

import pytest
from django.db import OperationalError

from hydro_site.register import submitting
from hydro_site.register.exports import lists
from tests.register.support import body, client_of, new_case, new_office, new_user, plain_report, send

OLD = {"SERVER_PROTOCOL": "HTTP/1.0"}


@pytest.fixture
def desk(db, monkeypatch, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    monkeypatch.setattr(submitting, "report_pdf", plain_report)
    send(new_case(new_user("installatore")), office := new_office())
    return client_of(new_user("funzionaria", office))


@pytest.mark.parametrize("address", ["/desk/export.csv", "/desk/export.geojson", "/desk/export.zip"])
@pytest.mark.parametrize("encoding", ["identity", "gzip"])
def test_an_export_states_its_length(desk, address, encoding):
    answer = desk.get(address, headers={"Accept-Encoding": encoding}, **OLD)
    assert int(answer["Content-Length"]) == len(body(answer)) > 0


def test_the_export_is_the_one_that_http_1_1_streams(desk):
    streamed = desk.get("/desk/export.csv")
    assert "Content-Length" not in streamed
    expected = body(streamed)
    assert gzip.decompress(body(desk.get("/desk/export.csv", headers={"Accept-Encoding": "gzip"}, **OLD))) == expected


def test_an_export_that_fails_midway_is_an_error_and_no_file(desk, monkeypatch):
    def fail(*given):
        raise OperationalError("gone")

    monkeypatch.setattr(lists.Table, "cells", fail)
    desk.raise_request_exception = False
    answer = desk.get("/desk/export.csv", **OLD)
    assert answer.status_code == 503 and "Content-Disposition" not in answer


def test_the_documented_nginx_speaks_http_1_1():
    assert "proxy_http_version 1.1;" in (Path(__file__).parents[2] / "docs/deployment.md").read_text()
