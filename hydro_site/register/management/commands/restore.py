"""`portata restore`: bring a backup back into an empty installation."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.exceptions import SuspiciousFileOperation
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError

from hydro_site.operations.database import migrate
from hydro_site.register.backups import BackupError
from hydro_site.register.backups.restoring import restore


class Command(BaseCommand):
    help = "Bring a backup back into an empty data folder and database, with the site stopped, and verify it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            restore(Path(file))
        except (BackupError, DatabaseError, OSError, SuspiciousFileOperation) as error:
            raise CommandError(f"Nothing was restored. {error}") from None
        migrate()
        self.stdout.write(f"Restored from {file}.")
        call_command("verify", stdout=self.stdout)
