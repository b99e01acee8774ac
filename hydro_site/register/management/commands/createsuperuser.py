"""Replaces Django's command, which those who know Django will try first."""

from typing import Any

from django.core.management.base import BaseCommand, CommandError


class Command(BaseCommand):
    help = "Not used: see create_administrator."

    def handle(self, *args: Any, **options: Any) -> None:
        raise CommandError("Portata has no superuser. Run: create_administrator EMAIL --office CODE --office-name NAME")
