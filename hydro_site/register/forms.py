"""The forms that submit a case and decide on it."""

from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from hydro_site.cases.models import new_token
from hydro_site.cases.registry import Json
from hydro_site.intake.fields import TextField
from hydro_site.intake.rendering import LayoutHelper
from hydro_site.register import attachments
from hydro_site.register.accounts.models import Office
from hydro_site.register.models import State
from hydro_site.register.workflow import MAX_NOTE_LENGTH


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class SubmitForm(forms.Form):
    """`key` makes a repeated request submit once, and `version` is the state of the case that the page showed."""

    office = forms.ModelChoiceField(Office.objects.all(), label=_("Office"), empty_label=_("Choose…"))
    dropped = forms.MultipleChoiceField(
        label=_("Earlier attachments to leave out"), required=False, widget=forms.CheckboxSelectMultiple
    )
    attachments = forms.Field(
        label=_("Attachments"),
        required=False,
        widget=_FilesInput({"accept": ",".join(f".{suffix}" for suffix in attachments.SUFFIXES)}),
    )
    note = TextField(_("Note to the office"), max_length=MAX_NOTE_LENGTH, lines=3, help_text=_("Optional."))
    key = forms.CharField(max_length=64, initial=new_token, widget=forms.HiddenInput)
    version = forms.IntegerField(widget=forms.HiddenInput)
    rest = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(
        self,
        *args: Any,
        is_correction: bool,
        attached: Sequence[Json],
        asked: Mapping[str, forms.Field] | None = None,
        **kwargs: Any,
    ) -> None:
        """`asked` are fields of the case, which the page lays out itself."""
        super().__init__(*args, **kwargs)
        self.fields["attachments"].help_text = _(
            "Optional: the signed report, a plan, a data sheet. Up to %(count)s files of %(megabytes)s MB each, "
            "%(total)s MB in all."
        ) % {
            "count": attachments.MAX_COUNT,
            "megabytes": attachments.MAX_MEGABYTES,
            "total": settings.REQUEST_MEGABYTES,
        }
        if is_correction:
            del self.fields["office"]
        if attached:
            self.fields["dropped"].choices = [(entry["sha256"], entry["name"]) for entry in attached]  # type: ignore[attr-defined]
        else:
            del self.fields["dropped"]
        self.helper = LayoutHelper(*self.fields)
        self.fields.update(asked or {})
        self.asked = [self[name] for name in asked or {}]

    def answers(self) -> Json:
        """What was typed into the case's fields, where it differs from the case."""
        typed = {field.name: self.cleaned_data[field.name] for field in self.asked}
        return {name: value for name, value in typed.items() if value not in (None, self.initial.get(name))}


class ReviewForm(forms.Form):
    """`state` is the button that was pressed. The page showed `revision`, in the state `seen`."""

    state = forms.ChoiceField(choices=State.choices)
    note = TextField(
        _("Note to the submitter"),
        max_length=MAX_NOTE_LENGTH,
        lines=3,
        help_text=_("Needed to return or reject. It is mailed, and stays in the log."),
    )
    revision = forms.IntegerField()
    seen = forms.CharField(required=False)
