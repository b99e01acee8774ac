"""One's own account: its details, its data, and closing it."""

from django.contrib import messages
from django.contrib.auth import logout, update_session_auth_hash
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters

from hydro_site.register.access import signed_in
from hydro_site.register.accounts import forms, staff
from hydro_site.register.accounts.views.confirming import mail_link
from hydro_site.register.exports.archives import personal_data
from hydro_site.register.views import form_page, posted, private, stream
from hydro_site.register.workflow import Refusal


@private("GET", "POST")
def account(request: HttpRequest) -> HttpResponse:
    form = forms.ProfileForm(posted(request), instance=signed_in(request))
    if not form.is_valid():
        return form_page(request, "accounts/account", form)
    form.save(commit=False).save(update_fields=list(form.fields))
    messages.success(request, _("Your details were saved. What you have already submitted keeps the old ones."))
    return redirect("accounts:account")


@sensitive_post_parameters()
@private("GET", "POST")
def change_password(request: HttpRequest) -> HttpResponse:
    form = forms.ChangePasswordForm(signed_in(request), posted(request))
    if not form.is_valid():
        return form_page(request, "accounts/change", form, title=_("Change the password"))
    update_session_auth_hash(request, form.save())
    messages.success(request, _("The password was changed."))
    return redirect("accounts:account")


@sensitive_post_parameters()
@private("GET", "POST")
def change_email(request: HttpRequest) -> HttpResponse:
    form = forms.ChangeEmailForm(signed_in(request), posted(request))
    if not form.is_valid():
        return form_page(request, "accounts/change", form, title=_("Change the e-mail address"))
    if form.user.email != form.cleaned_data["email"]:
        form.user.email, form.user.is_email_confirmed = form.cleaned_data["email"], False
        form.user.save(update_fields=["email", "is_email_confirmed"])
    messages.success(request, _("The e-mail address was changed."))
    mail_link(request, form.user)
    return redirect("accounts:account")


@private()
def export(request: HttpRequest) -> HttpResponseBase:
    return stream(personal_data(signed_in(request)), "portata.zip", "application/zip")


@sensitive_post_parameters()
@private("GET", "POST")
def close(request: HttpRequest) -> HttpResponse:
    form = forms.ConfirmForm(signed_in(request), posted(request))
    if form.is_valid():
        try:
            staff.close_account(form.user)
        except Refusal as refusal:
            form.add_error(None, refusal.message)
        else:
            logout(request)
            messages.success(request, _("Your account was closed."))
            return redirect("cases:home")
    return form_page(request, "accounts/close", form)
