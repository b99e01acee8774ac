"""Making a backup while the site runs."""

import json
import os
import tempfile
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from django.utils import timezone

from hydro_site import installation
from hydro_site.register import frozen, letters
from hydro_site.register.backups import FILES, FORMAT_VERSION, INDEX, SECRET_KEY, TABLES, BackupError, database
from hydro_site.register.models import Revision


def back_up(target: Path) -> list[str]:
    """Write `target` whole or not at all, readable by this user alone. Returns the files that are missing or altered.

    Frozen files are written before the rows that name them and never change, so those of a snapshot are all there.
    """
    if target.exists() and not _is_backup(target):
        raise BackupError("It exists and is not a Portata backup, so it was left as it is.")
    with tempfile.NamedTemporaryFile(dir=target.parent, prefix=f".{target.name}.", delete=False) as draft:
        try:
            with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive, database.snapshot():
                damaged = _fill(archive)
            draft.flush()
            os.fsync(draft.fileno())
            Path(draft.name).replace(target)
        finally:
            Path(draft.name).unlink(missing_ok=True)
    return damaged


def _is_backup(path: Path) -> bool:
    """An empty file, as `mktemp` makes, may be replaced too."""
    return path.is_file() and (
        not path.stat().st_size or (zipfile.is_zipfile(path) and zipfile.Path(path, INDEX).exists())
    )


def _fill(archive: zipfile.ZipFile) -> list[str]:
    migrations = database.applied_migrations()
    if not any(app == "register" for app, _name in migrations):
        raise BackupError("There is no database to back up. Check PORTATA_DATA_DIR and DATABASE_URL.")
    index = {"format_version": FORMAT_VERSION, "made_at": timezone.now().isoformat(), "migrations": migrations}
    archive.writestr(INDEX, json.dumps(index))
    if key := installation.stored_secret_key():
        archive.writestr(SECRET_KEY, key)
    for model in database.models_after(migrations):
        _add(archive, f"{TABLES}{model._meta.db_table}.jsonl", database.dump(model))
    return list(_add_files(archive))


def _add(archive: zipfile.ZipFile, name: str, pieces: Iterable[bytes]) -> None:
    with archive.open(name, "w", force_zip64=True) as member:
        member.writelines(pieces)


def _add_files(archive: zipfile.ZipFile) -> Iterator[str]:
    """Damage is reported, but does not stop the rest from being saved."""
    for revision in Revision.objects.only("manifest", "digest").iterator():
        if frozen.sha256(revision.manifest) != revision.digest:
            yield f"the manifest with digest {revision.digest}"
            continue
        for entry in frozen.entries(revision.record):
            # A correction names again the attachments that it keeps.
            if FILES + entry["path"] not in archive.NameToInfo:
                try:
                    _add(archive, FILES + entry["path"], frozen.chunks(entry))
                except frozen.Damaged:
                    yield entry["path"]
    for entry in letters.entries():
        try:
            _add(archive, FILES + entry["path"], frozen.chunks(entry))
        except frozen.Damaged:
            yield entry["path"]
