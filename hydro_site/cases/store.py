"""Saving cases: once however often a request is repeated, and never over someone else's newer edit."""

import hashlib
from typing import Any

from django.utils import timezone

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.models import Case


class EditedMeanwhile(Exception):
    """The case changed, or was deleted, after the version that this edit started from."""


def _columns(calculation: Calculation) -> dict[str, Any]:
    return {
        "kind": calculation.calculator.kind,
        "method_version": calculation.method_version,
        "calculated_at": timezone.now(),
        "input": calculation.input,
        "result": calculation.result,
        "checks": calculation.stored_checks(),
        "title": calculation.title[:400],
        "status": calculation.status,
    }


def creation_key(scope: str, key: str) -> str:
    return hashlib.sha256(f"{scope}\n{key}".encode()).hexdigest()


def create(calculation: Calculation, *, owner_id: int | None = None, browser: str = "", key: str = "") -> Case:
    """Save a new case. With a `creation_key` that was used before, return the case that it made then."""
    values = {**_columns(calculation), "owner_id": owner_id, "browser": browser}
    return Case.objects.get_or_create(creation_key=key, defaults=values)[0] if key else Case.objects.create(**values)


def update(case: Case, calculation: Calculation, version: int) -> None:
    """Replace the calculation of a case that is still at `version`."""
    values = {**_columns(calculation), "version": version + 1}
    if not Case.objects.filter(pk=case.pk, version=version).update(**values):
        raise EditedMeanwhile
    for name, value in values.items():
        setattr(case, name, value)
