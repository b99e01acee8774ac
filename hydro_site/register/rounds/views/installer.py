"""The installer's side: the lists for their phone, and the page that submits a day's wells."""

import re

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from hydro_site.jobs import services as jobs
from hydro_site.register import access, mail
from hydro_site.register.accounts.models import Office, User
from hydro_site.register.rounds import day, device
from hydro_site.register.rounds.forms import OfficeForm
from hydro_site.register.rounds.tasks import TASK
from hydro_site.register.views import private

__all__ = ["lists", "together"]

# Each takes a second or two to typeset and seal.
MOST_IN_A_REQUEST = 3


@never_cache
@require_safe
def lists(request: HttpRequest) -> HttpResponse:
    """A visitor gets an answer too, by which a phone knows that its sign-in has ended."""
    if isinstance(request.user, User):
        return JsonResponse(device.lists_of(request.user))
    return JsonResponse({"account": None, "lists": [], "submissions": {}})


@private("GET", "POST")
def together(request: HttpRequest) -> HttpResponse:
    user, is_posted = access.signed_in(request), request.method == "POST"
    if not is_posted and (job := jobs.find(request, request.GET.get("job", ""))) and job.task == TASK:
        if not job.is_finished:
            return redirect(job)
        jobs.collect(job)
        return _report(request, day.report(job.arguments["ticked"], job.outcome.get("causes", {}), user), job.reason)
    given = request.POST if is_posted else request.GET
    form = (
        OfficeForm(given) if is_posted or "office" in given else OfficeForm(initial={"office": day.usual_office(user)})
    )
    office = form.cleaned_data["office"] if form.is_valid() else form.initial.get("office")
    pairs = (re.fullmatch(r"([0-9]{1,9}):([0-9]{1,9})", value) for value in request.POST.getlist("case"))
    ticked = list({int(pair[1]): int(pair[2]) for pair in pairs if pair}.items())
    if is_posted and office and 0 < len(ticked) <= day.MAX_LISTED:
        return _submit(request, user, office, ticked)
    context = {
        "form": form,
        "office": office,
        "office_count": Office.objects.count(),
        "candidates": day.candidates(user, office) if office else [],
        "total": day.unsubmitted(user).count(),
        "error": _("Tick from 1 to %(limit)s wells.") % {"limit": day.MAX_LISTED} if is_posted and office else "",
    }
    return render(request, "register/rounds/day.html", context, status=422 if is_posted else 200)


def _submit(request: HttpRequest, user: User, office: Office, ticked: day.Ticked) -> HttpResponse:
    site_url = mail.site_url(request)
    if len(ticked) <= MOST_IN_A_REQUEST:
        return _report(request, day.report(ticked, day.submit_all(ticked, office, user, site_url), user))
    arguments, here = {"ticked": ticked, "office": office.pk, "site_url": site_url}, reverse("rounds:day")
    title = _("Submitting %(count)s wells") % {"count": len(ticked)}
    return redirect(jobs.start(request, TASK, arguments, title=title, back=here, then=here))


def _report(request: HttpRequest, lines: list[day.Line], failure: str = "") -> HttpResponse:
    context = {"lines": lines, "count": sum(bool(line["submission"]) for line in lines), "failure": failure}
    return render(request, "register/rounds/day_report.html", context)
