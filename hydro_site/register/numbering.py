"""Protocol numbers, without gaps or repeats.

The number is printed in the frozen PDF, so it must be known before the files are written, and yet be spent only if
they all were. Submissions to one office therefore take turns. The turn ends with its process, however that ends.
"""

import fcntl
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.db import connection, transaction

from hydro_site.register.accounts.models import Office
from hydro_site.register.models import Counter


@contextmanager
def turn(office: Office) -> Iterator[None]:
    """Wait until nobody else is submitting to this office. The rest of the site goes on writing meanwhile."""
    if connection.features.has_select_for_update:
        with transaction.atomic():
            Office.objects.select_for_update(no_key=True).get(pk=office.pk)
            yield
    else:
        # SQLite's only lock would stop every writer for as long as a report takes, and it is always on this machine.
        with (settings.DATA_DIR / f"office-{office.pk}.lock").open("a") as file:
            fcntl.flock(file, fcntl.LOCK_EX)
            yield


def next_number(office: Office, year: int) -> int:
    return (Counter.objects.filter(office=office, year=year).values_list("last", flat=True).first() or 0) + 1


def spend(office: Office, year: int, number: int) -> None:
    """Call it in the transaction that saves the submission."""
    Counter.objects.update_or_create(office=office, year=year, defaults={"last": number})
