"""A large input or result is stored by column and compressed. As rows of JSON it could pass PostgreSQL's 256 MB."""

import base64
import io
import json
import zlib
from collections.abc import Iterator
from typing import Any

from django.db import models
from pydantic_core import to_json

from hydro_site.collector import collector_paused
from hydro_site.rows import ColumnRows, cells_of, with_rows

__all__ = ["PackedJSONField"]

FEWEST_PACKED_ROWS = 200
_MARK = "columns-1:"
"""Starts a packed value, which is otherwise Base64 of zlib of lines of JSON: an outline, then each column."""


def _by_column(value: Any) -> ColumnRows | None:
    """A long table, unless its rows tell a missing key from a null."""
    if not isinstance(value, list | ColumnRows) or len(value) < FEWEST_PACKED_ROWS:
        return None
    if isinstance(value, ColumnRows):
        return value
    if set(map(type, value)) != {dict} or not (names := list(dict.fromkeys(key for row in value for key in row))):
        return None
    is_sparse = any(len(row) < len(names) for row in value)
    if is_sparse and any(None in row.values() for row in value):
        return None
    return ColumnRows({name: [row.get(name) for row in value] for name in names}, is_sparse)


def _lines(values: dict[str, Any], tables: dict[str, ColumnRows]) -> Iterator[bytes]:
    rest = with_rows({name: None if name in tables else value for name, value in values.items()})
    shapes = {name: [list(table.columns), table.is_sparse] for name, table in tables.items()}
    yield json.dumps([rest, shapes], allow_nan=False).encode()
    for table in tables.values():
        yield from (to_json(cells_of(column)) for column in table.columns.values())


@collector_paused()
def pack(values: dict[str, Any]) -> dict[str, Any] | str:
    tables = {name: table for name, value in values.items() if (table := _by_column(value))}
    if not tables:
        return with_rows(values)
    packer = zlib.compressobj(1)
    pieces = [packer.compress(line + b"\n") for line in _lines(values, tables)]
    return _MARK + base64.b64encode(b"".join([*pieces, packer.flush()])).decode()


@collector_paused()
def unpack(packed: str) -> dict[str, Any]:
    lines = map(json.loads, io.BytesIO(zlib.decompress(base64.b64decode(packed.removeprefix(_MARK)))))
    values, shapes = next(lines)
    for name, (columns, is_sparse) in shapes.items():
        values[name] = list(ColumnRows({column: next(lines) for column in columns}, is_sparse))
    return values


class PackedJSONField(models.JSONField):
    """A JSON object. One with long tables is stored as a packed string; what was stored plain is read as it is."""

    def get_db_prep_save(self, value: Any, connection: Any) -> Any:
        return super().get_db_prep_save(pack(value) if isinstance(value, dict) else value, connection)

    def from_db_value(self, value: Any, expression: Any, connection: Any) -> Any:
        value = super().from_db_value(value, expression, connection)
        is_whole = isinstance(getattr(expression, "target", None), PackedJSONField)
        return unpack(value) if is_whole and isinstance(value, str) and value.startswith(_MARK) else value
