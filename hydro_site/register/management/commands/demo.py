"""`portata demo`: fill a trial installation."""

from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError
from django.db import transaction
from django.utils import translation
from tqdm import tqdm

from hydro_site.operations.database import migrate
from hydro_site.register import demo
from hydro_site.register.accounts.models import Office, User
from hydro_site.register.inventory.models import Well
from hydro_site.register.mail import LOCAL_URL


class Command(BaseCommand):
    help = "Fill a trial installation with a fictitious office, people, wells and cases, and print the passwords."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--cases", type=int, default=16, help="how many submissions to make")
        parser.add_argument("--url", default=settings.SITE_URL or LOCAL_URL, help="the site's address, for QR codes")

    def handle(self, *args: Any, cases: int, url: str, **options: Any) -> None:
        if not 0 <= cases <= 1000:
            raise CommandError("--cases takes a number from 0 to 1000.")
        migrate()
        if Office.objects.exists() or User.objects.filter(email__endswith=f"@{demo.DOMAIN}").exists():
            raise CommandError("This installation has an office already. Give the demo its own PORTATA_DATA_DIR.")
        with transaction.atomic():
            people = demo.create_people()
        # Printed first, so that an interrupted demo can still be signed in to.
        self.stdout.write(f"Sign in at {url.rstrip('/')}/account/sign-in/ with one of these. They are shown only now.")
        for user, password in people.items():
            self.stdout.write(f"  {user.role:<14} {user.email:<28} {password}")
        with translation.override(settings.LANGUAGE_CODE):
            made = demo.create_submissions(list(people), cases, url.rstrip("/"))
            total = sum(1 for _one in tqdm(made, total=cases, unit="case", leave=False, disable=None))
        self.stdout.write(f"Fictitious submissions made: {total}. Wells: {Well.objects.count()}.")
