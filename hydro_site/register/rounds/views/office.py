"""The office's side: handing a list, following it and withdrawing it."""

from collections import Counter

from django.contrib import messages
from django.db.models import Count, F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from hydro_site.register import access, mail
from hydro_site.register.inventory.filters import WellFilters
from hydro_site.register.inventory.models import Well
from hydro_site.register.paging import page_of
from hydro_site.register.rounds import handing
from hydro_site.register.rounds.forms import HandForm, ids_in
from hydro_site.register.rounds.models import Round
from hydro_site.register.views import form_page, posted, private
from hydro_site.register.workflow import Refusal

__all__ = ["detail", "hand", "overview"]


@private()
def overview(request: HttpRequest) -> HttpResponse:
    office = access.desk_of(request)
    rounds = Round.objects.filter(office=office).select_related("installer").annotate(total=Count("stops"))
    page = page_of(rounds.order_by(F("withdrawn_at").desc(nulls_first=True), "-pk"), request.GET)
    rows = [(one, handing.tally(one.total, list(handing.submissions_of(one).values()))) for one in page.rows]
    return render(request, "register/rounds/overview.html", {"office": office, "page": page, "rows": rows})


@private("GET", "POST")
def detail(request: HttpRequest, number: int) -> HttpResponse:
    office = access.desk_of(request)
    handed = get_object_or_404(Round, office=office, pk=number)
    if request.method == "POST":
        handing.withdraw(handed, access.signed_in(request), mail.site_url(request))
        messages.success(request, _("The list is withdrawn. It leaves the installer's phone at its next connection."))
        return redirect(handed)
    submissions = handing.submissions_of(handed)
    stops = handed.stops.select_related("well").order_by("well__municipality_key", "well__code_key")
    rows = [(stop.well, submissions.get(stop.well_id)) for stop in stops]
    tally = handing.tally(len(rows), list(submissions.values()))
    return render(
        request, "register/rounds/round.html", {"office": office, "round": handed, "rows": rows, "tally": tally}
    )


@private("GET", "POST")
def hand(request: HttpRequest) -> HttpResponse:
    """The address holds the filters of the list of wells, or `well` for each one that was ticked there."""
    office, filters = access.desk_of(request), None
    if "well" in request.GET:
        asked = Well.objects.filter(office=office, pk__in=ids_in(request.GET.getlist("well")))
    else:
        filters = WellFilters(request.GET, office)
        asked = filters.apply()
    free = list(asked.filter(~handing.on_a_list()).order_by("code_key")[: handing.MAX_WELLS + 1])
    wells, ticked = free[: handing.MAX_WELLS], ids_in(request.POST.getlist("well"))
    form = HandForm(posted(request), initial={"name": _proposed_name(wells)})
    if form.is_bound and not 0 < len(ticked) <= handing.MAX_WELLS:
        form.add_error(None, _("Tick from 1 to %(limit)s wells.") % {"limit": handing.MAX_WELLS})
    if form.is_valid():
        data, officer = form.cleaned_data, access.signed_in(request)
        given = {
            "name": data["name"],
            "note": data["note"] or "",
            "key": data["key"],
            "site_url": mail.site_url(request),
        }
        try:
            handed = handing.hand(office, officer, data["installer"], ticked, **given)
        except Refusal as refusal:
            form.add_error(None, refusal.message)
        else:
            messages.success(request, _("The list is handed to %(installer)s.") % {"installer": handed.installer})
            return redirect(handed)
    context = {
        "office": office,
        "rows": [(well, not form.is_bound or well.pk in ticked) for well in wells],
        "limit": handing.MAX_WELLS if len(free) > len(wells) else None,
        "has_taken": asked.filter(handing.on_a_list()).exists(),
        "filter_errors": filters.errors if filters else None,
    }
    return form_page(request, "rounds/hand", form, **context)


def _proposed_name(wells: list[Well]) -> str:
    towns = Counter(well.municipality for well in wells)
    return " ".join([*(towns if len(towns) == 1 else []), f"{timezone.localdate():%d/%m/%Y}"]).strip()[-100:]
