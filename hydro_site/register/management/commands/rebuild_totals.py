"""`portata rebuild_totals`: work out the running totals and the wells' search index again."""

from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError

from hydro_site.register.accounts.models import Office
from hydro_site.register.progress import totals


class Command(BaseCommand):
    help = "Work out again, from the records, the totals behind the map and the dashboard, and the search of wells."

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            for office in Office.objects.order_by("code"):
                totals.rebuild(office)
                self.stdout.write(f"{office.code}: the totals are rebuilt.")
        except DatabaseError as error:
            raise CommandError(f"The totals could not be rebuilt: {error}") from None
