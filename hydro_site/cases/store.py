"""Saving cases: once however often a request is repeated, and never over someone else's newer edit."""

import copy
import hashlib
from collections.abc import Sequence
from typing import Any

from django.db import transaction
from django.dispatch import Signal
from django.utils import timezone

from hydro_site.cases.calculation import Calculation, Unfinished
from hydro_site.cases.changes import Change
from hydro_site.cases.models import Case

saved = Signal()
"""Sent inside the saving transaction, with the `case`, the case as it was `before` or None, and any `changes`."""


class EditedMeanwhile(Exception):
    """The case changed, or was deleted, after the version that this edit started from."""


def _columns(calculation: Calculation | Unfinished, pk: int | None = None) -> dict[str, Any]:
    if isinstance(calculation, Calculation) and (checked := calculation.calculator.with_link_checks):
        calculation = checked(pk, calculation)
    found = calculation if isinstance(calculation, Calculation) else None
    return {
        "kind": calculation.calculator.kind,
        "method_version": (found or calculation.calculator).method_version,
        "calculated_at": timezone.now(),
        "input": calculation.input,
        "result": found.result if found else {},
        "checks": found.stored_checks() if found else [],
        "title": calculation.title[:400],
        "status": calculation.status,
    }


def creation_key(scope: str, key: str) -> str:
    return hashlib.sha256(f"{scope}\n{key}".encode()).hexdigest()


def create(
    calculation: Calculation | Unfinished, *, owner_id: int | None = None, browser: str = "", key: str = ""
) -> Case:
    """Save a new case. With a `creation_key` that was used before, return the case that it made then."""
    values = {**_columns(calculation), "owner_id": owner_id, "browser": browser}
    with transaction.atomic():
        if key:
            case, is_new = Case.objects.get_or_create(creation_key=key, defaults=values)
        else:
            case, is_new = Case.objects.create(**values), True
        if is_new:
            saved.send(Case, case=case, before=None, changes=None)
    return case


def update(
    case: Case, calculation: Calculation | Unfinished, version: int, *, changes: Sequence[Change] | None = None
) -> None:
    """Replace the calculation of a case that is still at `version`.

    A live edit passes its `changes`. The history thins a burst of such edits, and no others.
    """
    values = {**_columns(calculation, case.pk), "version": version + 1}
    stored = Case.objects.filter(pk=case.pk, version=version)
    with transaction.atomic():
        is_at_hand = "input" not in case.get_deferred_fields() and case.version == version
        before = copy.copy(case) if is_at_hand else stored.first()
        if not stored.update(**values):
            raise EditedMeanwhile
        after = copy.copy(case)
        vars(after).update(values)
        saved.send(Case, case=after, before=before, changes=changes)
    vars(case).update(values)


def set_checks(case: Case, calculation: Calculation, *, save: bool = True) -> None:
    """Give a case another verdict on the same input and result. That is no edit, so it makes no new version."""
    values = {"checks": calculation.stored_checks(), "status": calculation.status}
    if save and values["checks"] != case.checks:
        Case.objects.filter(pk=case.pk, version=case.version).update(**values)
    vars(case).update(values)


def check_link(case: Case, *, save: bool = True) -> None:
    """Bring the checks of the case's link up to date, if its kind has links."""
    if checked := case.calculator.with_link_checks:
        set_checks(case, checked(case.pk, case.calculation()), save=save)
