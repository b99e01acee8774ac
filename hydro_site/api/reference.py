"""The OpenAPI document arranged for reading."""

import json
from collections.abc import Iterator
from dataclasses import dataclass

from hydro_site.api.openapi import REFERENCE
from hydro_site.cases.registry import Json

_BOUNDS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤"}


@dataclass(frozen=True)
class Row:
    """A field. `link` names the object that it holds."""

    name: str
    type: str
    link: str
    description: str
    is_required: bool = False
    default: str = ""


def _variants(schema: Json) -> list[Json]:
    return schema.get("anyOf", [schema])


def _link(schema: Json) -> str:
    inner = _variants(schema.get("items", schema))[0]
    return inner.get("$ref", "").removeprefix(REFERENCE)


def _type(schema: Json) -> str:
    if "anyOf" in schema:
        return " | ".join(map(_type, schema["anyOf"]))
    if "$ref" in schema:
        return _link(schema)
    if values := schema.get("enum", [schema["const"]] if "const" in schema else []):
        return " | ".join(json.dumps(value) for value in values)
    if "items" in schema:
        return f"[{_type(schema['items'])}]"
    kind = schema.get("format") or schema.get("type", "")
    bounds = [f"{sign} {schema[key]:.10g}" for key, sign in _BOUNDS.items() if key in schema]
    return ", ".join([" | ".join(kind) if isinstance(kind, list) else kind, *bounds])


def _row(name: str, schema: Json, is_required: bool = False, description: str = "") -> Row:
    default = json.dumps(schema["default"]) if schema.get("default") not in (None, "", []) else ""
    words = description or ". ".join(filter(None, [schema.get("title"), schema.get("description")]))
    return Row(name, _type(schema), _link(schema), words, is_required, default)


def _fields(schema: Json, prefix: str = "") -> Iterator[Row]:
    """An object's fields, with those of the tables and objects inside it."""
    for name, field in schema.get("properties", {}).items():
        yield _row(prefix + name, field, name in schema.get("required", []))
        yield from _fields(field.get("items", field), f"{prefix}{name}{'[]' * ('items' in field)}.")


def _content(name: str, part: Json) -> Row:
    media_type = next(iter(part.get("content", ())), "")
    if media_type == "application/json":
        return _row(name, part["content"][media_type]["schema"], description=part.get("description", ""))
    return Row(name, media_type, "", part.get("description", ""))


def groups(document: Json) -> dict[str, list[Json]]:
    """The operations, by tag."""
    found: dict[str, list[Json]] = {}
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            parameters = [
                _row(given["name"], given["schema"], given.get("required", False), given["description"])
                for given in operation["parameters"]
            ]
            shown = {
                "id": operation["operationId"],
                "method": method.upper(),
                "path": path,
                "summary": " · ".join(filter(None, [operation["summary"], operation.get("description")])),
                "needs_token": "security" in operation,
                "body": _content("", operation["requestBody"]) if "requestBody" in operation else None,
                "parameters": parameters,
                "answers": [_content(status, answer) for status, answer in operation["responses"].items()],
            }
            found.setdefault(operation["tags"][0], []).append(shown)
    return found


def objects(document: Json) -> list[Json]:
    return [
        {
            "name": name,
            "description": schema.get("description", ""),
            "fields": list(_fields(schema)),
            "variants": [] if "properties" in schema else [_row("", variant) for variant in _variants(schema)],
            "example": json.dumps(schema["examples"][0], ensure_ascii=False) if schema.get("examples") else "",
        }
        for name, schema in sorted(document["components"]["schemas"].items())
    ]
