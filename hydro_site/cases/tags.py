"""Template tags for calculators' forms."""

import json

from crispy_forms.templatetags.crispy_forms_filters import as_crispy_field
from django import forms, template
from django.template.loader import select_template
from django.utils.safestring import SafeString

from hydro_site.cases.registry import Calculator, Json
from hydro_site.intake import places

register = template.Library()


@register.simple_tag
def field(bound: forms.BoundField) -> SafeString:
    """A field with its label, unit, help and errors, for a page that places it outside the form's layout."""
    return as_crispy_field(bound)


@register.filter
def shown_when(bound: forms.BoundField) -> str:
    """The condition on which the page asks for a field, as JSON."""
    condition = getattr(bound.form, "shown_when", {}).get(bound.name)
    return json.dumps(condition) if condition else ""


@register.filter
def doubt_words(code: str) -> str:
    return str(places.DOUBTS[code])


@register.filter
def town_and_region(data: Json) -> str:
    """How a case's municipality was understood, so that a namesake in another region shows."""
    town = places.municipality(data["municipality"])
    return f"{town.name} ({town.province}), {town.region}" if town else data["municipality"]


@register.filter
def town(text: str) -> str:
    """ISTAT's name for a municipality as it was typed."""
    return places.display_name(text)


@register.filter
def icon(calculator: Calculator) -> SafeString:
    return select_template([f"{calculator.templates}icon.svg", "cases/icon.svg"]).render()
