"""`portata create_administrator`: an office and its first administrator."""

import re
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError
from django.core.validators import validate_email
from django.db import transaction

from hydro_site.operations.database import migrate
from hydro_site.register.accounts import staff
from hydro_site.register.accounts.models import Office, Role, User, normal_email
from hydro_site.register.mail import LOCAL_URL
from hydro_site.register.seals import keys


def _line(text: str, option: str) -> str:
    line = " ".join(text.split())
    if len(line) > 150 or not line.isprintable():
        raise CommandError(f"{option} takes up to 150 printable characters.")
    return line


class Command(BaseCommand):
    help = "Create an office's administrator, and the office if it is new. Prints a random password, once."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")
        parser.add_argument("--office", required=True, metavar="CODE", help="opens its protocol numbers, such as FVG")
        parser.add_argument("--office-name", default="", help="needed for a new office; renames an existing one")
        parser.add_argument("--name", default="", help="the administrator's full name")

    def handle(self, *args: Any, email: str, office: str, office_name: str, name: str, **options: Any) -> None:
        email, code = normal_email(email), office.strip().upper()
        try:
            validate_email(email if len(email) <= 254 else "")
        except ValidationError:
            raise CommandError(f"{email!r} is not an e-mail address.") from None
        if not re.fullmatch("[A-Z][A-Z0-9]{1,11}", code):
            raise CommandError("--office takes 2 to 12 letters and digits, beginning with a letter.")
        office_name, name = _line(office_name, "--office-name"), _line(name or email.split("@")[0], "--name")
        migrate()
        with transaction.atomic():
            desk = self._office(code, office_name)
            keys.current(desk)
            outcome = self._appoint(desk, email, name)
        self.stdout.write(outcome)

    def _office(self, code: str, name: str) -> Office:
        if name:
            return Office.objects.update_or_create(code=code, defaults={"name": name})[0]
        if office := Office.objects.filter(code=code).first():
            return office
        raise CommandError(f"There is no office {code} yet. Give its name with --office-name.")

    def _appoint(self, office: Office, email: str, name: str) -> str:
        user = User.objects.filter(email=email).first()
        if user and user.office == office and user.is_administrator:
            return f"{email} is already an administrator of {office}."
        if user:
            link = staff.invite(office, email, Role.ADMINISTRATOR, settings.SITE_URL or LOCAL_URL)
            return f"{email} has an account already. To become administrator of {office}, its owner opens:\n{link}"
        password = staff.new_password()
        User.objects.create_user(email, password, name=name, office=office, role=Role.ADMINISTRATOR)
        return f"{email} is administrator of {office}.\nPassword: {password}\nChange it under Account after signing in."
