"""`portata seal`: show or replace the key that an office seals with."""

import getpass
import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.utils import translation

from hydro_site.operations.database import migrate
from hydro_site.register.accounts.models import Office
from hydro_site.register.seals import keys

__all__ = ["Command"]

_BY = "portata seal"


class Command(BaseCommand):
    help = "Show the key of an office's seal, or replace it. Exits 1 if the office cannot seal."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("office", metavar="CODE")
        new = parser.add_mutually_exclusive_group()
        new.add_argument("--file", type=Path, help="a PKCS#12 file; its password is asked, or read from standard input")
        new.add_argument("--self-issued", action="store_true", help="make a new self-issued key")

    def handle(self, *args: Any, office: str, file: Path | None, self_issued: bool, **options: Any) -> None:
        migrate()
        if not (desk := Office.objects.filter(code=office.strip().upper()).first()):
            raise CommandError(f"There is no office {office}.")
        with translation.override("en"):
            if file:
                self._install(desk, file)
            key = keys.self_issue(desk, _BY) if self_issued else keys.current(desk)
            issued = "self-issued" if key.is_self_issued else f"issued by {key.issuer}"
            self.stdout.write(f"{desk.code} seals as {key.subject}: {issued}, until {key.expires_at:%Y-%m-%d}.")
            self.stdout.write(f"SHA-256 of the certificate: {key.fingerprint}")
            if trouble := keys.trouble(key):
                raise CommandError(trouble)

    def _install(self, office: Office, file: Path) -> None:
        try:
            with file.open("rb") as opened:
                content = opened.read(keys.MAX_KILOBYTES * 1024 + 1)
        except OSError as error:
            raise CommandError(f"{file}: {error.strerror}") from None
        password = getpass.getpass() if sys.stdin.isatty() else sys.stdin.readline().rstrip("\r\n")
        try:
            keys.install(office, content, password, _BY)
        except keys.BadKey as refusal:
            raise CommandError(f"{file}: {refusal.message} The key in use is unchanged.") from None
