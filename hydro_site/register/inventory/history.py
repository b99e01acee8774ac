"""The log of a well. A line is stored in English, and translated when it is read."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.utils import timezone, translation

from hydro_site.register.inventory.models import Change, Well

__all__ = ["record", "sentence"]


def record(
    wells: Iterable[Well], actor_name: str, what: Any, fields: Mapping[str, Any] | None = None, **values: str
) -> None:
    """Add a line to the log of each saved well.

    `what` is a lazy or `gettext_noop` message, and `values` fill its placeholders. `fields` maps the name of each
    field that changed to its old and new value.
    """
    with translation.override("en"):
        message = str(what)
    details = {name: part for name, part in (("fields", fields), ("values", values)) if part}
    line = {"at": timezone.now(), "actor_name": actor_name[:150], "what": message, "details": details}
    Change.objects.bulk_create([Change(well_id=well.pk, **line) for well in wells], batch_size=2000)


def sentence(change: Change) -> str:
    values = change.details.get("values")
    return translation.gettext(change.what) % values if values else translation.gettext(change.what)
