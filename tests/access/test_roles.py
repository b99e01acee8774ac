"""Every URL, as every role. A new URL fails here until a file in `expected/` says who may use it."""

import io
import re
import zipfile
from contextlib import nullcontext
from copy import deepcopy
from functools import cache
from importlib import import_module
from pathlib import Path

import pytest
from django.db import connection, transaction
from django.urls import URLResolver, get_resolver, reverse

from hydro_site.api.v1 import api
from hydro_site.cases import report
from hydro_site.cases.models import Case
from hydro_site.register import letters, stamps, submitting
from hydro_site.reports.charts import Chart
from sewer.station import tasks as station
from tests.access.support import ROLES, SECRET, SIGN_IN, World
from tests.register.support import body, client_of, plain_report

ROUTES = {
    name: route
    for file in sorted(Path(__file__).with_name("expected").glob("*.py"))
    for name, route in import_module(f"tests.access.expected.{file.stem}").ROUTES.items()
}
REFUSALS = (SIGN_IN, 401, 403, 404)
# It is slow to build, and is built without the request.
api_document = cache(api.get_openapi_schema)


def url_names(patterns, prefix=""):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            yield from url_names(pattern.url_patterns, prefix + (f"{pattern.namespace}:" if pattern.namespace else ""))
        else:
            yield prefix + (pattern.name or str(pattern.pattern))


def test_every_url_is_known():
    assert set(url_names(get_resolver().url_patterns)) == set(ROUTES)


@pytest.fixture
def world(db, monkeypatch):
    """Reports are left as HTML, which is quicker and shows whose data they hold."""
    monkeypatch.setattr(submitting, "report_pdf", lambda *given: plain_report(*given) + SECRET.encode())
    for module in (report, stamps, station, letters):
        monkeypatch.setattr(module, "html_to_pdf", lambda html, *given: html.encode())
    monkeypatch.setattr(Chart, "svg", lambda *given: "<svg/>")
    monkeypatch.setattr(api, "get_openapi_schema", lambda **options: api_document())
    return World()


def is_of_a_case(url):
    return Case.objects.filter(token__in=url.split("/")).exists()


def read_only(execute, sql, *given):
    """A reader's visit to a case writes only to their own session, jobs and token, and what is kept of reports."""
    written = re.match(r'(?:INSERT.*? INTO|UPDATE|DELETE FROM) "(\w+)"', sql)
    allowed = ("django_", "jobs_", "api_token", "cases_storedreport", "seals_givenreport")
    assert not written or written[1].startswith(allowed), sql
    return execute(sql, *given)


def ask(world, role, client, method, url, route):
    """The status, the response and its content. Whatever the request changed is undone."""
    with transaction.atomic():
        extra, cookies = route.headers(world.users[role]), deepcopy(client.cookies)
        options = {"content_type": "application/json"} if route.is_json and method != "get" else {}
        with connection.execute_wrapper(read_only) if role == "reader" and is_of_a_case(url) else nullcontext():
            response = getattr(client, method)(url, None if method == "get" else route.data, headers=extra, **options)
            content = body(response)
        transaction.set_rollback(True)
        client.cookies = cookies
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            content = b"".join(map(archive.read, archive.namelist()))
    is_sent_away = response.get("Location", "").startswith(reverse("accounts:sign_in") + "?next=")
    return SIGN_IN if is_sent_away else response.status_code, response, content


@pytest.mark.parametrize("name", ROUTES)
def test_each_role_gets_its_answer_and_no_more(world, name):
    route, got = ROUTES[name], {}
    url = f"{reverse(name, args=route.args(world))}?{route.query}"
    for role in ROLES:
        client = client_of(world.users[role])
        got[role], response, content = ask(world, role, client, route.method, url, route)
        if SECRET.encode() in content:
            assert role in route.may_see
            assert "no-store" in response.get("Cache-Control", "")
        else:
            assert not (route.shows and role in route.may_see), role
        if got[role] in REFUSALS or (role == "reader" and is_of_a_case(url)):
            for other in {"get", "post", "put", "delete"} - {route.method}:
                assert ask(world, role, client, other, url, route)[0] in (*REFUSALS, 405), (role, other)
    assert got == route.expected
