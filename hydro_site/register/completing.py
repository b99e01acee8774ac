"""Asking on the submit page for what an office needs and a case lacks, and adding the answers to the case."""

import copy
import json
from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from hydro_site.cases import store
from hydro_site.cases.calculation import Calculation, Invalid, calculate
from hydro_site.cases.models import Case
from hydro_site.cases.registry import Json
from hydro_site.register.frozen import sha256
from hydro_site.register.requirements import REQUIREMENTS
from hydro_site.register.workflow import Refusal

__all__ = ["FIELDS", "asked_fields", "completed", "rest_digest", "save", "stale"]

FIELDS = ("well_code", "owner", "municipality", "address", "cadastral_reference", "latitude", "longitude")


def asked_fields(calculation: Calculation, codes: Sequence[str], posted: Mapping[str, Any]) -> dict[str, forms.Field]:
    """The calculator's own fields for what is missing, and any that the page was sent with."""
    names = {name for code in codes if REQUIREMENTS[code].is_typed for name in REQUIREMENTS[code].fields}
    if calculation.facts.well:
        names.update(name for name in FIELDS if name in posted)
    if "latitude" in names:
        names |= {"longitude", "municipality"}
    return {name: copy.deepcopy(calculation.calculator.form.base_fields[name]) for name in FIELDS if name in names}


def rest_digest(calculation: Calculation) -> str:
    """Of all that the page cannot change. By it, a second tap on the button is told from an edit made elsewhere."""
    rest = {name: value for name, value in calculation.input.items() if name not in FIELDS}
    return sha256(json.dumps(rest, sort_keys=True)) if calculation.facts.well else ""


def stale() -> Refusal:
    return Refusal(_("The case has changed since you opened this page. Look it over, then send it again."))


def completed(calculation: Calculation, answers: Json) -> Calculation:
    """The very same calculation if the answers add nothing. Raises `Refusal`."""
    if not answers:
        return calculation
    if calculation.is_outdated:
        raise Refusal(_("The method has changed since this case was calculated. Calculate it again first."))
    try:
        return calculate(calculation.calculator, calculation.input | answers)
    except Invalid as invalid:
        name, errors = next(iter(invalid.form.errors.items()))
        raise Refusal(str(errors[0]), name if name in FIELDS else None) from None


def save(case: Case, calculation: Calculation) -> None:
    """Raises `Refusal`, unless it was an earlier tap on the button that saved it first."""
    try:
        if case.input != calculation.input:
            store.update(case, calculation, case.version)
    except store.EditedMeanwhile:
        if not (now := Case.objects.filter(pk=case.pk).first()) or now.input != calculation.input:
            raise stale() from None
        vars(case).update(vars(now))
