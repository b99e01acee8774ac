"""Signing in, signing up and resetting a password."""

from typing import Any

from axes.utils import reset as lift_lockout
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth import views as auth
from django.db import IntegrityError, transaction
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import reverse, reverse_lazy
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from hydro_site.register import mail
from hydro_site.register.accounts import confirmation, forms
from hydro_site.register.accounts.models import User
from hydro_site.register.accounts.views.confirming import mail_link

BACKEND = "django.contrib.auth.backends.ModelBackend"


def start_page(user: Any) -> str:
    return reverse("register:inbox" if user.office_id else "cases:home")


def sign_up(request: HttpRequest, form: forms.SignUpForm) -> User | None:
    """Create the account and sign in to it. None leaves the reasons on the form."""
    if not form.is_valid():
        return None
    form.instance.language, form.instance.is_email_confirmed = get_language(), False
    try:
        with transaction.atomic():
            user = form.save()
    except IntegrityError:  # A double click: the other request took the address after this one had checked it.
        form.validate_unique()
        return None
    login(request, user, BACKEND)
    return user


class SignIn(auth.LoginView):
    form_class = forms.SignInForm
    template_name = "register/accounts/sign_in.html"

    def get_default_redirect_url(self) -> str:
        return start_page(self.request.user)


class SignUp(SignIn):
    form_class: Any = forms.SignUpForm
    template_name = "register/accounts/sign_up.html"

    def get_form_kwargs(self) -> dict[str, Any]:
        return {name: value for name, value in super().get_form_kwargs().items() if name != "request"}

    def form_valid(self, form: Any) -> HttpResponse:
        if not (user := sign_up(self.request, form)):
            return self.form_invalid(form)
        messages.success(self.request, _("Your account is ready."))
        mail_link(self.request, user)
        return HttpResponseRedirect(self.get_success_url())


class Reset(auth.PasswordResetView):
    form_class = forms.ResetForm
    template_name = "register/accounts/reset.html"
    success_url = reverse_lazy("accounts:sign_in")

    def form_valid(self, form: Any) -> HttpResponse:
        self.extra_email_context = {"site_url": mail.site_url(self.request)}
        messages.success(self.request, _("If an account has this address, we have mailed it a link. It lasts a day."))
        return super().form_valid(form)


class NewPassword(auth.PasswordResetConfirmView):
    form_class = forms.NewPasswordForm
    template_name = "register/accounts/new_password.html"
    post_reset_login = True
    post_reset_login_backend = BACKEND

    def form_valid(self, form: Any) -> HttpResponse:
        lift_lockout(username=form.user.email)
        confirmation.confirm(form.user)
        messages.success(self.request, _("The password was changed."))
        return super().form_valid(form)

    def get_success_url(self) -> str:
        return start_page(self.user)
