"""The office's desk: inbox, search, dashboard and exports."""

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from hydro_site.jobs import services as jobs
from hydro_site.register import access, lists, statistics
from hydro_site.register.desk_forms import AssignForm
from hydro_site.register.exports import FORMATS
from hydro_site.register.filters import Filters
from hydro_site.register.paging import page_of
from hydro_site.register.views import form_page, private, stream


@private()
def inbox(request: HttpRequest) -> HttpResponse:
    office = access.desk_of(request)
    shown, order = lists.chosen(lists.SHOWN, request.GET, "show"), lists.chosen(lists.INBOX_ORDERS, request.GET, "sort")
    waiting = lists.waiting(office, access.signed_in(request), shown)
    context = {
        "page": page_of(lists.in_order(waiting, lists.INBOX_ORDERS[order]), request.GET),
        "views": lists.SHOWN,
        "shown": shown,
        "orders": lists.INBOX_ORDERS,
        "order": order,
        "has_overdue": lists.overdue(office).exists(),
        "assign_form": AssignForm(None, office),
    }
    return form_page(request, "desk/inbox", Filters(None, office), office=office, **context)


@private()
def search(request: HttpRequest) -> HttpResponse:
    form = Filters(request.GET, office := access.desk_of(request))
    order = lists.chosen(lists.REGISTER_ORDERS, request.GET, "sort")
    page = page_of(lists.in_order(form.apply(), lists.REGISTER_ORDERS[order]), request.GET)
    context = {"page": page, "formats": FORMATS, "orders": lists.REGISTER_ORDERS, "order": order}
    return form_page(request, "desk/search", form, office=office, **context)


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
