"""`portata verify`: check the whole record."""

from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError
from django.utils import translation

from hydro_site.operations import storage
from hydro_site.register import verification
from hydro_site.register.backups.database import snapshot
from hydro_site.register.models import Revision, Submission
from hydro_site.register.seals import keys
from hydro_site.register.seals.models import SealKey


class Command(BaseCommand):
    help = "Check every frozen revision and its seal, every log, and the protocol numbers. Exits 1 on a fault."

    def handle(self, *args: Any, **options: Any) -> None:
        found = 0
        try:
            storage.probe()
            with snapshot():
                checked = f"submissions: {Submission.objects.count()}, revisions: {Revision.objects.count()}"
                for fault in verification.faults():
                    found += 1
                    self.stdout.write(fault)
                self._warn_of_keys()
        except DatabaseError as error:
            raise CommandError(
                f"The register cannot be read. Check PORTATA_DATA_DIR or DATABASE_URL: {error}"
            ) from None
        except OSError as error:
            settings = "PORTATA_FILES_DIR or PORTATA_STORAGE_OPTIONS"
            raise CommandError(f"The files cannot be read. Check {settings}: {error.__cause__ or error}") from None
        if found:
            raise CommandError(f"The register is not intact (faults: {found}, {checked}).")
        self.stdout.write(f"The register is intact ({checked}).")

    def _warn_of_keys(self) -> None:
        """A key that can no longer seal stops its office, but is no fault of the record."""
        with translation.override("en"):
            for key in SealKey.objects.filter(is_current=True).select_related("office"):
                if trouble := keys.trouble(key):
                    self.stdout.write(f"Warning, {key.office.code}: {trouble}")
