"""Bringing a backup back. The rows go in last, in one transaction, so an interrupted restore can be run again."""

import json
import os
import tempfile
import zipfile
import zlib
from pathlib import Path

from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

from hydro_site.cases.models import Case
from hydro_site.operations.storage import using_store
from hydro_site.register import frozen
from hydro_site.register.accounts.models import Office, User
from hydro_site.register.backups import FILES, FORMAT_VERSION, INDEX, SECRET_KEY, TABLES, BackupError, database


def restore(source: Path) -> None:
    """Leaves the database at the backup's migrations. Raises `BackupError`."""
    _refuse_if_in_use()
    try:
        with zipfile.ZipFile(source) as archive:
            migrations = _migrations_of(archive)
            tables = database.models_after(migrations)
            _restore_files(archive)
            _migrate_to(migrations)
            if SECRET_KEY in archive.namelist():
                _restore_key(archive.read(SECRET_KEY))
            with transaction.atomic():
                database.clear(tables)
                for model in tables:
                    with archive.open(f"{TABLES}{model._meta.db_table}.jsonl") as lines:
                        database.load(model, lines)
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, NotImplementedError) as error:
        raise BackupError(f"{source} is damaged, or is not a Portata backup: {error}") from None


def _refuse_if_in_use() -> None:
    present = connection.introspection.table_names()
    for model in (User, Office, Case):
        if model._meta.db_table in present and model._base_manager.exists():
            raise BackupError("This installation holds data already. Restore into an empty data folder and database.")


def _migrations_of(archive: zipfile.ZipFile) -> list[database.Migration]:
    index = json.loads(archive.read(INDEX))
    if index["format_version"] != FORMAT_VERSION:
        raise BackupError("The backup was made by a newer Portata. Upgrade first.")
    return [(app, name) for app, name in index["migrations"]]


def _restore_files(archive: zipfile.ZipFile) -> None:
    for member in archive.infolist():
        if member.filename.startswith(f"{FILES}{frozen.FOLDER}/") and not member.is_dir():
            path = member.filename.removeprefix(FILES)
            # What an interrupted restore left may be incomplete.
            with using_store(), archive.open(member) as content:
                default_storage.delete(path)
                default_storage.save(path, File(content))
    os.sync()


def _migrate_to(migrations: list[database.Migration]) -> None:
    """Backwards too, for an empty database that a later release has already set up."""
    executor = MigrationExecutor(connection)
    graph, applied = executor.loader.graph, executor.loader.applied_migrations
    order = [step for step, _back in executor.migration_plan(graph.leaf_nodes(), clean_start=True)]
    later = [step for step in order if (step.app_label, step.name) in applied.keys() - set(migrations)]
    if later:
        executor.migrate([], plan=[(step, True) for step in reversed(later)])
    wanted = [step for step in order if (step.app_label, step.name) in set(migrations) - applied.keys()]
    MigrationExecutor(connection).migrate([], plan=[(step, False) for step in wanted])


def _restore_key(key: bytes) -> None:
    """It keeps people signed in, and with them the unowned cases of their browsers."""
    with tempfile.NamedTemporaryFile(dir=settings.DATA_DIR, delete=False) as draft:
        draft.write(key)
        draft.flush()
        os.fsync(draft.fileno())
    Path(draft.name).replace(settings.DATA_DIR / "secret_key")
