"""The office's desk: inbox, search, dashboard and exports."""

from django.db.models import OuterRef, Subquery
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from hydro_site.jobs import services as jobs
from hydro_site.register import access, statistics
from hydro_site.register.exports import FORMATS
from hydro_site.register.filters import Filters
from hydro_site.register.models import Event
from hydro_site.register.paging import page_of
from hydro_site.register.views import form_page, private, stream


@private()
def inbox(request: HttpRequest) -> HttpResponse:
    office = access.desk_of(request)
    last_step = Event.objects.filter(submission=OuterRef("pk")).order_by("-pk")
    waiting = access.inbox(office).annotate(last_actor=Subquery(last_step.values("actor_name")[:1]))
    return form_page(request, "desk/inbox", Filters(None, office), office=office, page=page_of(waiting, request.GET))


@private()
def search(request: HttpRequest) -> HttpResponse:
    form = Filters(request.GET, office := access.desk_of(request))
    page = page_of(form.apply(), request.GET)
    return form_page(request, "desk/search", form, office=office, page=page, formats=FORMATS)


@private()
def dashboard(request: HttpRequest) -> HttpResponse:
    form = Filters(request.GET, office := access.desk_of(request))
    return form_page(request, "desk/dashboard", form, office=office, **statistics.dashboard_of(form))


@private("GET", "POST")
def export(request: HttpRequest, suffix: str) -> HttpResponseBase:
    """Streams at once. An export too long for a request is offered as a job, which a POST starts."""
    form = Filters(request.GET, office := access.desk_of(request))
    if not (chosen := FORMATS.get(suffix)):
        raise Http404
    back = f"{reverse('register:search')}?{form.query}"
    if not form.is_valid():
        return redirect(back)
    if request.method == "POST":
        arguments = {"office": office.pk, "query": form.query, "suffix": suffix}
        return redirect(jobs.start(request, "register.export", arguments, title=_("Export of submissions"), back=back))
    submissions = form.apply()
    if submissions[chosen.most_in_a_request :].exists():
        context = {"format": chosen, "total": submissions.count(), "back": back}
        return render(request, "register/desk/long_export.html", context)
    return stream(chosen.write(submissions), chosen.file_name(office), chosen.media_type)
