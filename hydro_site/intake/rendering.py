"""One look for every form on the site."""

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


class FormRenderer(TemplatesSetting):
    form_template_name = "intake/form.html"
    field_template_name = "intake/field.html"
    bound_field_class = BoundField
