"""Template filters of the gas form."""

from django import template

from gasnet.presentation.refusal import Refusal

register = template.Library()
register.filter("refusal", lambda form: Refusal(form))
