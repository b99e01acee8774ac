"""Reading and writing every table in the same way on SQLite and PostgreSQL."""

import base64
import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.core.management.color import no_style
from django.db import connection, models, transaction
from django.db.migrations.loader import MigrationLoader

from hydro_site.register.backups import BackupError

Migration = tuple[str, str]
Model = Any
# Unfinished jobs and their results are not worth bringing back.
_TRANSIENT_APPS = {"jobs"}


@contextmanager
def snapshot() -> Iterator[None]:
    """Every query within sees the database as it was at the first one, and holds up no writer."""
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "sqlite":
        # An atomic block would take the write lock.
        connection.cursor().execute("BEGIN DEFERRED")
        try:
            yield
        finally:
            connection.rollback()
    else:
        with transaction.atomic():
            connection.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield


def applied_migrations() -> list[Migration]:
    return sorted(MigrationLoader(connection).applied_migrations)


def models_after(migrations: Sequence[Migration]) -> list[Model]:
    """The tables as these migrations leave them, which may be older than the code's own models."""
    loader = MigrationLoader(None)
    if unknown := [".".join(key) for key in migrations if key not in loader.graph.nodes]:
        raise BackupError(f"The data comes from a newer Portata (migration {unknown[0]}). Upgrade first.")
    found = loader.project_state(list[Any](migrations)).apps.get_models(include_auto_created=True)
    return [model for model in found if model._meta.app_label not in _TRANSIENT_APPS]


def _plain(value: Any) -> str:
    return base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def dump(model: Model) -> Iterator[bytes]:
    """A line of column names, then a line for each row."""
    names = [field.attname for field in model._meta.concrete_fields]
    has_documents = any(isinstance(field, models.JSONField) for field in model._meta.concrete_fields)
    yield json.dumps(names).encode() + b"\n"
    for row in model._base_manager.order_by("pk").values_list(*names).iterator(20 if has_documents else 2000):
        yield json.dumps(row, default=_plain, separators=(",", ":")).encode() + b"\n"


def load(model: Model, lines: Iterable[bytes]) -> None:
    """Insert what `dump` gave. Django's own saving would reset the columns that it fills by itself, such as times."""
    lines, quote = iter(lines), connection.ops.quote_name
    fields = [model._meta.get_field(name) for name in json.loads(next(lines))]
    columns, marks = ", ".join(quote(field.column) for field in fields), ", ".join(["%s"] * len(fields))
    database = transaction.get_connection()

    def prepared(line: bytes) -> list[Any]:
        values = zip(fields, json.loads(line), strict=True)
        return [field.get_db_prep_save(field.to_python(value), database) for field, value in values]

    rows: Any = map(prepared, lines)
    with connection.cursor() as cursor:
        cursor.executemany(f"INSERT INTO {quote(model._meta.db_table)} ({columns}) VALUES ({marks})", rows)
        for statement in connection.ops.sequence_reset_sql(no_style(), [model]):
            cursor.execute(statement)


def clear(tables: Sequence[Model]) -> None:
    """Take out what migrating and an unused site put in, such as content types and sessions."""
    with connection.cursor() as cursor:
        for model in tables:
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(model._meta.db_table)}")
