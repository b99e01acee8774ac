"""The page that a confirmation link opens, and asking for another link."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from hydro_site.register import access, mail
from hydro_site.register.accounts import confirmation
from hydro_site.register.accounts.models import User
from hydro_site.register.views import private

__all__ = ["confirm", "mail_link", "resend"]


def mail_link(request: HttpRequest, user: User) -> None:
    """Send the link where one is awaited, and say what was done."""
    if not user.awaits_confirmation:
        return
    if confirmation.send(user, mail.site_url(request)):
        messages.info(request, _("We have mailed a confirmation link to %(email)s.") % {"email": user.email})
    else:
        messages.warning(request, _("A link was mailed a moment ago. You can ask for another in two minutes."))


@private("POST")
def resend(request: HttpRequest) -> HttpResponse:
    mail_link(request, access.signed_in(request))
    back = request.POST.get("next", "")
    if not (back.startswith("/") and back.isprintable() and url_has_allowed_host_and_scheme(back, None)):
        return redirect("accounts:account")
    return redirect(back)


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def confirm(request: HttpRequest, token: str) -> HttpResponse:
    """Mail scanners open links, so only the button confirms. It needs no sign-in, and gives none."""
    holder = confirmation.holder(token)
    if not holder or request.method != "POST":
        return render(request, "register/accounts/confirm.html", {"holder": holder}, status=200 if holder else 404)
    confirmation.confirm(holder)
    messages.success(request, _("The address is confirmed. You can now submit cases."))
    return redirect("cases:home")
