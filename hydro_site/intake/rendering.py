"""One look for every form on the site: `templates/portata` is our template pack for django-crispy-forms."""

from typing import Any

from crispy_forms.helper import FormHelper
from crispy_forms.layout import Layout
from django import forms
from django.forms.renderers import TemplatesSetting


class BoundField(forms.BoundField):
    @property
    def is_filled(self) -> bool:
        """Whether the field holds more than it does in a new form, so that a folded section must open to show it."""
        value = self.value()
        parts = value.values() if isinstance(value, dict) else value if isinstance(value, list) else [value]
        default = self.field.initial
        return any(part not in (None, "", False, default, self.field.prepare_value(default)) for part in parts)


class LayoutHelper(FormHelper):
    """Lays out fields and layout objects within a page that writes the form element and its buttons."""

    form_tag = False

    def __init__(self, *parts: Any) -> None:
        super().__init__()
        self.layout = Layout(*parts)
        # An empty layout is false, and would otherwise be taken for none, which shows every field.
        self.has_layout = True


class FormRenderer(TemplatesSetting):
    """Sends Django's own ways of rendering a form or a field to the pack too."""

    form_template_name = "portata/uni_form.html"
    field_template_name = "portata/field_group.html"
    bound_field_class = BoundField
