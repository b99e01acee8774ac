"""An administrator's page for replacing the key of the office's seal."""

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from django.views.decorators.debug import sensitive_post_parameters

from hydro_site.register import access
from hydro_site.register.accounts.models import Office
from hydro_site.register.seals import keys
from hydro_site.register.seals.models import SealKey
from hydro_site.register.views import form_page, posted, private

__all__ = ["KeyForm", "key", "self_issue"]

_REPLACED = _("The office seals with the new key from now on. Earlier seals stay valid.")


class KeyForm(forms.Form):
    file = forms.FileField(
        label=_("PKCS#12 file"),
        help_text=_("A .p12 or .pfx file, with the certificate and its private key."),
        widget=forms.FileInput({"accept": ".p12,.pfx"}),
    )
    password = forms.CharField(
        label=_("The file's password"),
        help_text=_("It is used once, and is not kept."),
        required=False,
        strip=False,
        max_length=500,
        widget=forms.PasswordInput({"autocomplete": "off"}),
    )


def _administered(request: HttpRequest) -> Office:
    if not access.signed_in(request).is_administrator:
        raise PermissionDenied
    return access.desk_of(request)


@sensitive_post_parameters("password")
@private("GET", "POST")
def key(request: HttpRequest) -> HttpResponse:
    office, form = _administered(request), KeyForm(posted(request), request.FILES or None)
    if form.is_valid():
        content = form.cleaned_data["file"].read(keys.MAX_KILOBYTES * 1024 + 1)
        try:
            keys.install(office, content, form.cleaned_data["password"], access.signed_in(request).name)
        except keys.BadKey as refusal:
            form.add_error(refusal.field, refusal.message)
        else:
            messages.success(request, _REPLACED)
            return redirect("seals:key")
    earlier = SealKey.objects.filter(office=office, is_current=False).order_by("-pk")
    return form_page(request, "seals/key", form, office=office, earlier=earlier)


@private("POST")
def self_issue(request: HttpRequest) -> HttpResponse:
    office = _administered(request)
    if request.POST.get("confirm"):
        keys.self_issue(office, access.signed_in(request).name)
        messages.success(request, _REPLACED)
    return redirect("seals:key")
