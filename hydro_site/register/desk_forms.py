"""The small forms of the review page and the inbox."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from hydro_site.intake.fields import TextField
from hydro_site.register.accounts.models import Office, User
from hydro_site.register.casework import MAX_NUMBER_LENGTH
from hydro_site.register.workflow import MAX_NOTE_LENGTH

__all__ = ["AssignForm", "HandOverForm", "NoteForm", "NumberForm", "ReopenForm"]


def _colleague(label: Any) -> "forms.ModelChoiceField[User]":
    errors = {"invalid_choice": _("Choose somebody who works at this office.")}
    return forms.ModelChoiceField(
        User.objects.none(), label=label, required=False, empty_label=_("Nobody"), error_messages=errors
    )


class AssignForm(forms.Form):
    assignee = _colleague(_("Assigned to"))

    def __init__(self, data: Any, office: Office, **options: Any) -> None:
        super().__init__(data, **options)
        self.fields["assignee"].queryset = office.staff.order_by("name")  # type: ignore[attr-defined]


class HandOverForm(forms.Form):
    successor = _colleague(_("Hand them over to"))

    def __init__(self, data: Any, leaving: User) -> None:
        super().__init__(data)
        others = User.objects.filter(office_id=leaving.office_id or 0).exclude(pk=leaving.pk)
        self.fields["successor"].queryset = others.order_by("name")  # type: ignore[attr-defined]


class NumberForm(forms.Form):
    authority_protocol = TextField(_("The authority's protocol number"), max_length=MAX_NUMBER_LENGTH)


class NoteForm(forms.Form):
    text = TextField(
        _("New internal note"), max_length=MAX_NOTE_LENGTH, lines=2, help_text=_("The submitter never sees it.")
    )


class ReopenForm(forms.Form):
    reason = TextField(
        _("Why it is reopened"),
        max_length=MAX_NOTE_LENGTH,
        lines=3,
        help_text=_("It is mailed to the submitter, and stays in the log."),
    )
    seen = forms.CharField(required=False)
