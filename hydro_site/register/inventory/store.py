"""The one way to write wells."""

import re
from collections.abc import Sequence

from django.db import transaction
from django.utils import timezone

from hydro_site.register import search
from hydro_site.register.inventory.models import Well

__all__ = ["code_key", "parcel_key", "remove", "save"]


def code_key(code: str) -> str:
    return " ".join(code.upper().split())[:60]


def parcel_key(reference: str) -> str:
    """The same for "Fg. 12 mapp. 345" and "12/345"."""
    return "-".join(re.findall(r"[1-9][0-9]*", reference))


@transaction.atomic
def save(wells: Sequence[Well]) -> None:
    """Add or update up to a few thousand wells of one office."""
    now = timezone.now()
    for well in wells:
        well.code_key, well.parcel_key = code_key(well.code), parcel_key(well.cadastral_reference)
        well.municipality_key, well.updated_at = search.municipality_key(well.municipality), now
        well.text_words = search.word_column(
            well.code, well.owner, well.municipality, well.address, well.cadastral_reference
        )
    for well in wells:
        if well.pk:
            well.save()
    Well.objects.bulk_create([well for well in wells if not well.pk])


@transaction.atomic
def remove(well: Well) -> None:
    well.delete()
