"""The totals of submissions follow each `save()` and `delete()`. A queryset's `update()` of a summed column escapes."""

from typing import Any

from django.db import connection
from django.db.models.signals import post_save, pre_delete, pre_save
from django.dispatch import receiver

from hydro_site.register.models import Submission
from hydro_site.register.progress import totals
from hydro_site.register.progress.tallies import OF_SUBMISSIONS, SUBMISSION_COLUMNS, Record

__all__: list[str] = []

_SUMMED = {"office", *SUBMISSION_COLUMNS}
_BEFORE = "_as_last_summed"


def _stored(submission: Submission) -> Record | None:
    """From the database, since the object in hand may be stale."""
    rows = Submission.objects.filter(pk=submission.pk)
    if connection.in_atomic_block:
        rows = rows.select_for_update(no_key=connection.features.has_select_for_no_key_update)
    return rows.values(*SUBMISSION_COLUMNS).first() if submission.pk else None


@receiver(pre_save, sender=Submission)
def _remember(instance: Submission, update_fields: frozenset[str] | None, **_: Any) -> None:
    if update_fields is None or update_fields & _SUMMED:
        vars(instance)[_BEFORE] = _stored(instance)


@receiver(post_save, sender=Submission)
def _follow(instance: Submission, **_: Any) -> None:
    if _BEFORE in vars(instance):
        totals.move(OF_SUBMISSIONS, [(vars(instance).pop(_BEFORE), _stored(instance))])


@receiver(pre_delete, sender=Submission)
def _forget(instance: Submission, **_: Any) -> None:
    totals.move(OF_SUBMISSIONS, [(_stored(instance), None)])
