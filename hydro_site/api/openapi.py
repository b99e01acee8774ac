"""The calculators' share of the OpenAPI document, made from their forms and outputs, in the reader's language."""

from collections.abc import Iterator
from typing import Any

from django.utils.functional import Promise
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from hydro_site.cases.registry import Calculator, Json, calculators
from hydro_site.cases.tasks import count_rows
from hydro_site.findings import SEVERITY
from hydro_site.intake.fields import CaseField
from hydro_site.reports.outputs import object_schema

REFERENCE = "#/components/schemas/"
_EXAMPLE_ROWS = 100
_STATUSES = {
    200: gettext_noop("Done."),
    201: gettext_noop("Created, now or by an earlier request with the same key."),
    202: gettext_noop("The work is long and goes on as a job."),
    204: gettext_noop("Done."),
    401: gettext_noop("The token is missing or was revoked."),
    403: gettext_noop("This token's account has no right to do that."),
    404: gettext_noop("There is nothing at this address that this token may see."),
    409: gettext_noop("The present state does not allow it."),
    410: gettext_noop("The stored file is missing or does not match its digest. Tell the office."),
    413: gettext_noop("The request is over the limit of size."),
    422: gettext_noop("The input was refused."),
    429: gettext_noop("Too many requests. Retry-After says how long to wait."),
    503: gettext_noop("The server cannot work just now. Send the same request again."),
}


def name_of(calculator: Calculator, part: str) -> str:
    return calculator.kind.title().replace("-", "") + part


def _reference(name: str) -> Json:
    return {"$ref": REFERENCE + name}


def json_content(name: str) -> Json:
    return {"application/json": {"schema": _reference(name)}}


def _field(field: CaseField) -> Json:
    words = [f"{field.label} [{field.unit}]." if field.unit else f"{field.label}.", str(field.help_text)]
    schema = {**field.schema(), "description": " ".join(filter(None, words))}
    if field.default is not None and (default := field.to_json(field.default)) is not None:
        schema["default"] = default
    return schema


def _object(description: object, properties: Json) -> Json:
    return {"type": "object", "description": str(description), "properties": properties, "required": list(properties)}


def _components(calculator: Calculator) -> Iterator[tuple[str, Json]]:
    fields = calculator.form().case_fields
    examples = [example.load() for example in calculator.examples]
    inputs = _object(calculator.title, {name: _field(field) for name, field in fields.items()}) | {
        "required": [name for name, field in fields.items() if field.required and field.default is None],
        "additionalProperties": False,
        "examples": [example for example in examples if count_rows(example) <= _EXAMPLE_ROWS],
    }
    check = {
        "id": {"enum": list(calculator.checks), "description": _("The identifier.")},
        "status": {"enum": list(SEVERITY), "description": _("The outcome.")},
        "subject": {"type": ["string", "null"], "description": _("The element concerned.")},
        "value": {"type": ["number", "null"], "description": _("The figure that was checked.")},
        "limit": {"type": ["number", "null"], "description": _("Its limit.")},
        "message": {"type": "string", "description": _("The finding, in words.")},
    }
    calculation = {
        "kind": {"const": calculator.kind, "description": _("The kind of calculation.")},
        "input": {**_reference(name_of(calculator, "Input")), "description": _("The input, with defaults filled in.")},
        "result": {**_reference(name_of(calculator, "Result")), "description": _("The result, unrounded.")},
        "checks": {"type": "array", "items": _object(_("A check."), check), "description": _("The checks.")},
    }
    yield name_of(calculator, "Input"), inputs
    yield name_of(calculator, "Result"), {**object_schema(calculator.outputs), "description": str(calculator.title)}
    yield name_of(calculator, "Calculation"), _object(calculator.title, calculation)


def _finished(node: Any, key: object = None) -> Any:
    """Translate what the routes and bodies declared in English, and link it to the calculators' components."""
    if isinstance(node, dict):
        done = {name: _finished(value, name) for name, value in node.items()}
        if "description" in done and "properties" not in done and key not in ("info", "properties"):
            done.pop("title", None)  # pydantic's is only the field's name again.
        return _reference(done.pop("x-component")) | done if "x-component" in done else done
    if isinstance(node, list):
        return [_finished(item, key) for item in node]
    if isinstance(node, Promise):
        return str(node)
    return _(node) if key in ("summary", "description", "tags") and isinstance(node, str) and node else node


def _add_shared(operation: Json) -> None:
    language = {"enum": ["it", "en"], "default": "it"}
    shared = [{"in": "query", "name": "language", "schema": language, "description": _("The language of all words.")}]
    if 202 in operation["responses"] and operation["operationId"] != "job_result":
        description = _("Have long work answer 202 at once, instead of waiting for it.")
        shared += [
            {"in": "header", "name": "Prefer", "schema": {"enum": ["respond-async"]}, "description": description}
        ]
    operation["parameters"] += shared
    operation["responses"] = {
        str(status): {**response, "description": _(_STATUSES[status])}
        for status, response in sorted(operation["responses"].items())
    }


def complete(declared: Json) -> Json:
    document = _finished(declared)
    for operations in document["paths"].values():
        for operation in operations.values():
            _add_shared(operation)
    schemas = document["components"]["schemas"]
    schemas["Kind"] = {"enum": list(calculators())}
    for part in ("Input", "Calculation"):
        schemas[part] = {"anyOf": [_reference(name_of(calculator, part)) for calculator in calculators().values()]}
    for calculator in calculators().values():
        schemas.update(_components(calculator))
    return document
