"""The one way to write wells. It keeps their keys, their search index and the running totals in step."""

import re
from collections.abc import Sequence
from typing import Any

from django.db import connection, transaction
from django.db.models import QuerySet
from django.utils import timezone

from hydro_site.register import search
from hydro_site.register.inventory.models import Well
from hydro_site.register.progress import totals
from hydro_site.register.progress.models import WellWord
from hydro_site.register.progress.tallies import OF_WELLS, WELL_COLUMNS, Record

__all__ = ["code_key", "containing", "parcel_key", "remove", "save"]

# Past this many matches, reading the list in order fills a page sooner than collecting and sorting them.
_COMMON = 4000
_BATCH = 900


def code_key(code: str) -> str:
    return " ".join(code.upper().split())[:60]


def parcel_key(reference: str) -> str:
    """The same for "Fg. 12 mapp. 345" and "12/345"."""
    return "-".join(re.findall(r"[1-9][0-9]*", reference))


def _stored(keys: Sequence[int]) -> dict[int, dict[str, Any]]:
    """Locked until the transaction ends, in the same order for every writer."""
    rows = Well.objects.select_for_update(no_key=connection.features.has_select_for_no_key_update).order_by("pk")
    return {row.pop("pk"): row for row in rows.filter(pk__in=keys).values("pk", "text_words", *WELL_COLUMNS)}


def _record(well: Well) -> Record:
    return {name: Well._meta.get_field(name).get_prep_value(getattr(well, name)) for name in WELL_COLUMNS}  # type: ignore[union-attr]


def _update(wells: Sequence[Well]) -> tuple[list[Record], list[Well]]:
    """What they were, and those whose words have changed and are out of the index."""
    before = _stored([well.pk for well in wells])
    if gone := [well.code for well in wells if well.pk not in before]:
        raise Well.DoesNotExist(f"The well {gone[0]} has been removed.")
    columns = [field.name for field in Well._meta.concrete_fields if not field.primary_key]
    # `bulk_update` takes a time that grows with the square of the batch.
    Well.objects.bulk_create(wells, update_conflicts=True, unique_fields=["id"], update_fields=columns)
    reworded = [well for well in wells if before[well.pk].pop("text_words") != well.text_words]
    WellWord.objects.filter(well__in=[well.pk for well in reworded]).delete()
    return [before[well.pk] for well in wells], reworded


@transaction.atomic
def save(wells: Sequence[Well]) -> None:
    """Add or update up to a few thousand wells of one office. Raises `Well.DoesNotExist` if one has been removed."""
    now = timezone.now()
    for well in wells:
        well.code_key, well.parcel_key = code_key(well.code), parcel_key(well.cadastral_reference)
        well.municipality_key, well.updated_at = search.municipality_key(well.municipality), now
        well.text_words = search.word_column(
            well.code, well.owner, well.municipality, well.address, well.cadastral_reference
        )
    known = sorted({well.pk: well for well in wells if well.pk}.values(), key=lambda well: well.pk)
    added = [well for well in wells if not well.pk]
    changes: list[tuple[Record | None, Record | None]] = [(None, _record(well)) for well in added]
    to_index = list(added)
    for start in range(0, len(known), _BATCH):
        before, reworded = _update(batch := known[start : start + _BATCH])
        changes += zip(before, map(_record, batch), strict=True)
        to_index += reworded
    Well.objects.bulk_create(added, batch_size=_BATCH)
    totals.move(OF_WELLS, changes)
    totals.index_words((well.office_id, well.pk, well.text_words) for well in to_index)


@transaction.atomic
def remove(well: Well) -> None:
    totals.move(OF_WELLS, [(_stored([well.pk]).get(well.pk), None)])
    well.delete()


def containing(wells: QuerySet[Well], office_id: int, text: str) -> QuerySet[Well]:
    """Those of an office's wells in which each word of `text` begins a word. Their order is kept."""
    if not (wanted := search.query_words(text)):
        return wells.none()
    for word in wanted:
        wells = wells.filter(text_words__contains=f" {word}")
    rarest = search.rarest(WellWord.objects.filter(office_id=office_id).values("well_id"), wanted, _COMMON)
    return wells if rarest is None else wells.filter(search.among(rarest))
