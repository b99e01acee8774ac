"""The OpenAPI document, and the API held to it by schemathesis. PORTATA_API_EXAMPLES asks for a longer search."""

import json
import os

import jsonschema_rs
import pytest
import schemathesis
from django.core.wsgi import get_wsgi_application
from django.db import connection
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from hydro_site.api.v1 import api
from hydro_site.cases.registry import calculators
from hydro_site.cases.report import report_html
from hydro_site.register import submitting
from hydro_site.register.inventory.models import Visit

DOCUMENT = api.get_openapi_schema()
OPERATIONS = [(method, path) for path, methods in DOCUMENT["paths"].items() for method in methods]
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
EXAMPLES = int(os.environ.get("PORTATA_API_EXAMPLES", "3"))


def undescribed(node, path=""):
    if isinstance(node, dict):
        for name, field in node.get("properties", {}).items():
            if not (field.get("description") or field.get("title")):
                yield f"{path}.{name}"
        for name, child in node.items():
            if name not in ("examples", "default"):
                yield from undescribed(child, f"{path}.{name}")


def test_the_document_is_valid_and_describes_every_field(visitor):
    italian, english = (visitor("get", f"/openapi.json?language={code}").json() for code in ("it", "en"))
    schemathesis.openapi.from_dict(italian).validate()
    assert list(undescribed(italian["components"]["schemas"])) == []
    assert english["paths"]["/api/v1/calculate/well"]["post"]["summary"] == "Calculate"
    assert italian["paths"]["/api/v1/calculate/well"]["post"]["summary"] == "Calcola"


def test_the_docs_page_lists_every_route_and_field_with_nothing_from_elsewhere(client):
    page = client.get("/api/v1/docs", follow=True).text
    names = [name for calculator in calculators().values() for name in calculator.form().fields]
    assert [word for word in [*DOCUMENT["paths"], *names] if f"<code>{word}</code>" not in page] == []
    assert "https://" not in page


def test_every_example_is_answered_within_the_schema(visitor):
    validator = jsonschema_rs.validator_for({"$ref": "#/components/schemas/Calculation", **DOCUMENT})
    for calculator in visitor("get", "/calculators").json():
        for example in calculator["examples"]:
            answer = visitor("post", f"/calculate/{calculator['kind']}", example)
            validator.validate(json.loads(answer.getvalue()))


@pytest.fixture
def in_process(monkeypatch):
    """Requests share the test's transaction, and get a stand-in for the PDF, which has tests of its own."""
    monkeypatch.setattr(submitting, "report_pdf", lambda *given, **options: b"%PDF-1.7")
    monkeypatch.setattr("hydro_site.cases.views.report_pdf", lambda given, **kept: report_html(given).encode())
    monkeypatch.setattr(connection, "close_if_unusable_or_obsolete", lambda: None)
    return get_wsgi_application()


@pytest.mark.parametrize(("method", "path"), OPERATIONS)
def test_schemathesis_finds_no_error_and_no_answer_outside_the_schema(owner, officer, in_process, method, path):
    well = calculators()["well"].examples[0].load()
    made = owner("post", "/cases", {"office": "FVG", "kind": "well", "input": well}).json()
    known = {"id": made["draft"], "protocol": made["protocol"], "sha256": made["revisions"][0]["case"]["sha256"]}
    known |= {"well_id": Visit.objects.get().well_id, "line": 1}
    schema = schemathesis.openapi.from_dict(json.loads(json.dumps(DOCUMENT)))
    schema.app = in_process
    operation = schema[path][method]
    cases = st.one_of([operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode])

    @settings(max_examples=EXAMPLES, suppress_health_check=list(HealthCheck), phases=[Phase.generate])
    @given(cases, st.sampled_from([owner, officer]), st.booleans())
    def holds(case, caller, is_known):
        if is_known and case.path_parameters:
            case.path_parameters = {name: known[name] for name in case.path_parameters}
        case.call_and_validate(
            headers={"Authorization": f"Bearer {caller.secret}", "Accept-Encoding": "identity"}, checks=CHECKS
        )

    holds()
