"""The forms that hand a list and submit a day's wells."""

import re
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from hydro_site.cases.models import new_token
from hydro_site.intake.fields import TextField
from hydro_site.register.accounts.models import Office, User, normal_email

__all__ = ["HandForm", "OfficeForm", "ids_in"]


def ids_in(values: list[str]) -> list[int]:
    return sorted({int(value) for value in values if re.fullmatch(r"[0-9]{1,9}", value)})


class HandForm(forms.Form):
    use_required_attribute = False

    installer = forms.EmailField(label=_("The installer's e-mail address"), help_text=_("That of their account here."))
    name = TextField(_("Name of the list"), max_length=100, required=True)
    note = TextField(_("Note to the installer"), max_length=1000, lines=2, help_text=_("Optional."))
    key = forms.CharField(max_length=64, initial=new_token, widget=forms.HiddenInput)

    def clean_installer(self) -> Any:
        if not (user := User.objects.filter(email=normal_email(self.cleaned_data["installer"])).first()):
            raise forms.ValidationError(_("No account has this address. Ask the installer to create one first."))
        # Anyone can sign up with another's address, and the list holds owners' names.
        if user.awaits_confirmation:
            raise forms.ValidationError(
                _("This account has not confirmed its address yet. Ask the installer to do so.")
            )
        return user


class OfficeForm(forms.Form):
    office = forms.ModelChoiceField(Office.objects.all(), label=_("Office"), empty_label=_("Choose…"))
