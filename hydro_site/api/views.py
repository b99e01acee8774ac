"""The API's own pages: its reference, and an account's tokens."""

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from hydro_site.api import reference, tokens
from hydro_site.api.models import Token
from hydro_site.api.v1 import api
from hydro_site.intake.fields import TextField
from hydro_site.register.access import signed_in
from hydro_site.register.mail import site_url


class TokenForm(forms.Form):
    name = TextField(
        gettext_lazy("What it is for"),
        max_length=80,
        required=True,
        help_text=gettext_lazy("For example, the program or the computer that will use it."),
    )


@require_safe
def docs(request: HttpRequest) -> HttpResponse:
    document = api.get_openapi_schema()
    context = {
        "description": document["info"]["description"],
        "site": site_url(request),
        "groups": reference.groups(document),
        "objects": reference.objects(document),
    }
    return render(request, "api/docs.html", context)


@never_cache
@login_required
@require_http_methods(["GET", "HEAD", "POST"])
def token_list(request: HttpRequest) -> HttpResponse:
    """A new secret is in this answer and nowhere else, so there is no redirect."""
    user, secret = signed_in(request), ""
    own = Token.objects.filter(owner=user)
    form = TokenForm(request.POST if request.method == "POST" else None)
    if form.is_valid() and own.count() >= tokens.MAX_TOKENS:
        form.add_error(None, _("You have %(limit)s tokens already. Revoke one first.") % {"limit": tokens.MAX_TOKENS})
    if form.is_valid():
        secret, form = tokens.issue(user, form.cleaned_data["name"]), TokenForm()
    context = {"form": form, "secret": secret, "tokens": own, "site": site_url(request)}
    return render(request, "api/tokens.html", context, status=422 if form.errors else 200)


@login_required
@require_POST
def revoke(request: HttpRequest, pk: int) -> HttpResponse:
    get_object_or_404(Token, owner=signed_in(request), pk=pk).delete()
    messages.success(request, _("The token was revoked, and no longer works."))
    return redirect("api:tokens")
