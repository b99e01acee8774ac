"""The forms of an account."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth import forms as auth
from django.contrib.auth import password_validation
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _
from stdnum import exceptions
from stdnum.it import codicefiscale, iva

from hydro_site.intake.fields import NumberField, TextField, quoted
from hydro_site.register import mail
from hydro_site.register.accounts.models import Office, Role, User, normal_email
from hydro_site.register.requirements import REQUIREMENTS

PASSWORD_HELP = _("At least 10 characters, and not a common password.")


class EmailField(forms.EmailField):
    def __init__(self, label: Any = None, **kwargs: Any) -> None:
        widget = forms.EmailInput({"autocomplete": "email"})
        super().__init__(label=label or _("E-mail address"), max_length=254, widget=widget, **kwargs)

    def to_python(self, value: Any) -> str:
        return normal_email(super().to_python(value) or "")


class TaxCodeField(forms.CharField):
    """Kept in capitals, without spaces or the country's prefix. `scheme` is a module of python-stdnum."""

    def __init__(self, label: Any, scheme: Any, shape: Any) -> None:
        self.scheme, self.shape = scheme, shape
        attrs = {"autocapitalize": "characters", "spellcheck": "false"}
        super().__init__(label=label, required=False, help_text=_("Optional."), widget=forms.TextInput(attrs))

    def to_python(self, value: Any) -> str:
        if not (text := super().to_python(value)):
            return ""
        try:
            code = self.scheme.validate(text)
        except exceptions.InvalidChecksum:
            reason = _("Its last character does not match the others: look for a typing mistake.")
        except (exceptions.ValidationError, ValueError):
            reason = self.shape
        else:
            if code.isascii():
                return code
            reason = self.shape
        raise ValidationError(_("“%(value)s” is not valid.") % {"value": quoted(text)} + f" {reason}")


def _password(label: Any, autocomplete: str, help_text: Any = "") -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": autocomplete})
    return forms.CharField(label=label, strip=False, max_length=1000, widget=widget, help_text=help_text)


class _DetailsForm(forms.ModelForm):
    name = TextField(_("Full name"), required=True, max_length=150, widget=forms.TextInput({"autocomplete": "name"}))
    fiscal_code = TaxCodeField(_("Codice fiscale"), codicefiscale, _("It has 16 characters, or 11 digits for a firm."))
    vat_number = TaxCodeField(_("Partita IVA"), iva, _("It has 11 digits, as issued by the Italian tax office."))


class ProfileForm(_DetailsForm):
    language = forms.ChoiceField(label=_("Language of the mail we send you"), choices=settings.LANGUAGES)

    class Meta:
        model = User
        fields = ["name", "fiscal_code", "vat_number", "language"]


_EMAIL_TAKEN = _("An account with this address exists already. Sign in, or reset its password.")


class SignUpForm(_DetailsForm):
    email = EmailField(error_messages={"unique": _EMAIL_TAKEN})
    password = _password(_("Password"), "new-password", PASSWORD_HELP)
    field_order = ["name", "email", "password"]

    class Meta:
        model = User
        fields = ["name", "email", "fiscal_code", "vat_number"]

    def clean_password(self) -> str:
        data = self.cleaned_data
        person = User(name=data.get("name", ""), email=data.get("email", ""))
        password_validation.validate_password(data["password"], person)
        return data["password"]

    def save(self, commit: bool = True) -> User:
        self.instance.set_password(self.cleaned_data["password"])
        return super().save(commit)


class SignInForm(auth.AuthenticationForm):
    username = EmailField()
    error_messages = {**auth.AuthenticationForm.error_messages, "invalid_login": _("Wrong address or password.")}


class ResetForm(auth.PasswordResetForm):
    email = EmailField()

    def get_users(self, email: str) -> Any:
        return User.objects.filter(email=email)

    def send_mail(self, *args: Any, **kwargs: Any) -> None:
        _subject, _body, context, *_addresses = args
        user = context["user"]
        mail.queue(user.email, user.language, "reset", context)


class NewPasswordForm(auth.SetPasswordForm):
    new_password1 = _password(_("New password"), "new-password", PASSWORD_HELP)
    new_password2 = _password(_("New password, again"), "new-password")


class ConfirmForm(forms.Form):
    """Asks for the password again, in case someone else has sat down at a signed-in browser."""

    password = _password(_("Your present password"), "current-password")

    def __init__(self, user: User, *args: Any, **kwargs: Any) -> None:
        self.user = user
        super().__init__(*args, **kwargs)

    def clean_password(self) -> None:
        if not self.user.check_password(self.cleaned_data["password"]):
            raise ValidationError(_("The password is wrong."))


class ChangePasswordForm(NewPasswordForm, auth.PasswordChangeForm):
    old_password = _password(_("Your present password"), "current-password")


class ChangeEmailForm(ConfirmForm):
    email = EmailField(_("New e-mail address"))
    field_order = ["email"]

    def clean_email(self) -> str:
        if User.objects.filter(email=self.cleaned_data["email"]).exclude(pk=self.user.pk).exists():
            raise ValidationError(_EMAIL_TAKEN)
        return self.cleaned_data["email"]


def _requirements(label: Any, *, of_wells: bool) -> forms.MultipleChoiceField:
    choices = [(code, wanted.label) for code, wanted in REQUIREMENTS.items() if wanted.of_wells == of_wells]
    return forms.MultipleChoiceField(label=label, choices=choices, required=False, widget=forms.CheckboxSelectMultiple)


class OfficeForm(forms.Form):
    of_wells = _requirements(_("A well"), of_wells=True)
    of_others = _requirements(_("Networks, stations and pumps"), of_wells=False)
    api_refuses = forms.BooleanField(
        label=_("Refuse incomplete cases from programs too (API)"),
        required=False,
        help_text=_("Otherwise they get a protocol number, and are flagged at the desk."),
    )
    days_to_decide = NumberField(
        _("Days to decide"),
        required=True,
        whole=True,
        minimum=1,
        maximum=365,
        help_text=_("The count stops while a case is with its sender."),
    )

    def __init__(self, office: Office, data: Any) -> None:
        self.office = office
        initial = {"api_refuses": office.api_refuses, "days_to_decide": office.days_to_decide}
        super().__init__(data, initial={"of_wells": office.required, "of_others": office.required, **initial})

    def save(self) -> None:
        office, data = self.office, self.cleaned_data
        office.required = [code for code in REQUIREMENTS if code in data["of_wells"] + data["of_others"]]
        office.api_refuses, office.days_to_decide = data["api_refuses"], data["days_to_decide"]
        office.save(update_fields=["required", "api_refuses", "days_to_decide"])


class InviteForm(forms.Form):
    email = EmailField()
    role = forms.ChoiceField(label=_("Role"), choices=[(r, r.label) for r in (Role.OFFICER, Role.ADMINISTRATOR)])
