"""`portata backup`: a consistent copy of the database and the files."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError

from hydro_site.register.backups import BackupError
from hydro_site.register.backups.writing import back_up


class Command(BaseCommand):
    help = "Copy the database and the files into one archive. The site can go on running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="an earlier backup of this name is replaced once the new is whole")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            damaged = back_up(Path(file))
        except (BackupError, DatabaseError, OSError) as error:
            raise CommandError(
                f"No backup was written to {file}. {getattr(error, 'strerror', None) or error}"
            ) from None
        if damaged:
            listed = "\n".join(damaged)
            raise CommandError(f"{file} was written, but these were already missing or altered:\n{listed}")
        self.stdout.write(f"Backed up to {file}.")
