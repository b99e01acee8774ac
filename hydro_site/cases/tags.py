"""Template tags for calculators' forms."""

import json
from typing import Any

from django import forms, template
from django.template.loader import select_template
from django.utils.safestring import SafeString

from hydro_site.cases.registry import Calculator

register = template.Library()


@register.inclusion_tag("cases/field.html")
def field(bound: forms.BoundField) -> dict[str, Any]:
    """A field with its label, unit, help and errors, and the condition on which the page asks for it."""
    condition = getattr(bound.form, "shown_when", {}).get(bound.name)
    return {"field": bound, "condition": json.dumps(condition) if condition else ""}


@register.filter
def icon(calculator: Calculator) -> SafeString:
    return select_template([f"{calculator.templates}icon.svg", "cases/icon.svg"]).render()
