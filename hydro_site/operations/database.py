"""Bringing the database up to date when several processes start at once."""

import fcntl

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import OperationalError, connection

_MIGRATION_LOCK = int.from_bytes(b"portata")


def migrate() -> None:
    try:
        with (settings.DATA_DIR / "migrate.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if connection.vendor == "postgresql":
                # Held against other machines until the connection closes.
                connection.cursor().execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
            call_command("migrate", verbosity=0)
    except OperationalError as error:
        raise CommandError(f"The database cannot be used: {error}") from None
    finally:
        connection.close()
