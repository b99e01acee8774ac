"""An administrator's settings for the office."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from hydro_site.register.accounts.forms import OfficeForm
from hydro_site.register.accounts.views.staff import administered
from hydro_site.register.views import form_page, posted, private

__all__ = ["office_settings"]


@private("GET", "POST")
def office_settings(request: HttpRequest) -> HttpResponse:
    office = administered(request)
    form = OfficeForm(office, posted(request))
    if not form.is_valid():
        return form_page(request, "accounts/office", form, office=office)
    form.save()
    messages.success(request, _("The settings were saved."))
    return redirect("accounts:office")
