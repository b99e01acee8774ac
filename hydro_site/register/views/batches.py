"""Accepting or assigning the submissions that were ticked in the inbox."""

import re

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from hydro_site.register import access, batches, casework, mail, workflow
from hydro_site.register.desk_forms import AssignForm
from hydro_site.register.views import private

__all__ = ["accept", "assign"]

_LISTED = re.compile(r"([A-Za-z0-9_-]{1,30}):([0-9]{1,4})")


def _back(request: HttpRequest) -> str:
    """The inbox as it was being looked at."""
    query = urlencode({name: request.POST[name] for name in ("show", "sort") if request.POST.get(name, "").isalpha()})
    return reverse("register:inbox") + (f"?{query}" if query else "")


def _listed(request: HttpRequest) -> dict[str, int]:
    """Each is sent as PROTOCOL:REVISION. Empty, with a message, if there are none or too many."""
    sent = request.POST.getlist("listed" if "whole_page" in request.POST else "case")
    listed = {found[1]: int(found[2]) for value in sent if (found := _LISTED.fullmatch(value))}
    if not 1 <= len(listed) <= batches.MAX_AT_ONCE:
        messages.error(request, _("Tick from 1 to %(most)s submissions first.") % {"most": batches.MAX_AT_ONCE})
        return {}
    return listed


@private("POST")
def accept(request: HttpRequest) -> HttpResponse:
    """Lists what would be accepted. Only that page's own button, `confirmed`, accepts."""
    access.desk_of(request)
    user, is_confirmed = access.signed_in(request), "confirmed" in request.POST
    if not (listed := _listed(request)):
        return redirect(_back(request))
    verdicts = batches.accept(user, listed, mail.site_url(request)) if is_confirmed else batches.judge(user, listed)
    clear, left_out = [one for one in verdicts if not one.reasons], [one for one in verdicts if one.reasons]
    if is_confirmed:
        if clear:
            words = ngettext("%(count)s submission was accepted.", "%(count)s submissions were accepted.", len(clear))
            messages.success(request, words % {"count": len(clear)})
        if not left_out:
            return redirect(_back(request))
    context = {
        "clear": [] if is_confirmed else clear,
        "left_out": left_out,
        "back": _back(request),
        "kept": {name: request.POST.get(name, "") for name in ("show", "sort")},
        "is_confirmed": is_confirmed,
    }
    return render(request, "register/desk/accept.html", context, status=409 if is_confirmed else 200)


@private("POST")
def assign(request: HttpRequest) -> HttpResponse:
    user, form = access.signed_in(request), AssignForm(request.POST, access.desk_of(request))
    if not form.is_valid():
        messages.error(request, str(form.errors["assignee"][0]))
        return redirect(_back(request))
    officer, count = form.cleaned_data["assignee"], 0
    for submission in access.office_submissions(user).filter(protocol__in=list(_listed(request))).order_by("pk"):
        try:
            casework.assign(submission, user, officer)
            count += 1
        except PermissionDenied:
            own = _("You submitted this yourself, so a colleague has to review it.")
            messages.error(request, f"{submission.protocol}: {own}")
        except workflow.Refusal as refusal:
            messages.error(request, f"{submission.protocol}: {refusal.message}")
    if count:
        if officer:
            words = ngettext(
                "%(count)s submission is now assigned to %(name)s.",
                "%(count)s submissions are now assigned to %(name)s.",
                count,
            )
        else:
            words = ngettext(
                "%(count)s submission is now unassigned.", "%(count)s submissions are now unassigned.", count
            )
        messages.success(request, words % {"count": count, "name": officer})
    return redirect(_back(request))
