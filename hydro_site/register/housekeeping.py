"""What expires, and the upkeep that keeps the desk quick. It is safe to run at any time, and twice at once."""

from datetime import timedelta

from django.conf import settings
from django.db import connection
from django.utils import timezone

from hydro_site.cases.models import Case
from hydro_site.register.accounts.models import Invitation
from hydro_site.register.inventory.models import Well
from hydro_site.register.models import Submission

_BATCH = 200


def unowned_lifetime() -> timedelta:
    return timedelta(days=settings.UNOWNED_CASE_DAYS)


def run() -> None:
    now = timezone.now()
    expired = Case.objects.filter(owner=None, calculated_at__lt=now - unowned_lifetime()).only("pk")
    while batch := list(expired.values_list("pk", flat=True)[:_BATCH]):
        expired.filter(pk__in=batch).delete()
    Invitation.objects.filter(expires_at__lt=now).delete()
    refresh_statistics()


def refresh_statistics() -> None:
    """Without them SQLite picks the wrong index for a combination of filters. PostgreSQL gathers its own."""
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            for model in (Submission, Well):
                cursor.execute(f"ANALYZE {model._meta.db_table}")
