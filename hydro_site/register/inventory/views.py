"""The pages of an office's wells."""

from itertools import chain
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.forms import BaseForm
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from hydro_site.register import access
from hydro_site.register.exports import WELL_FORMATS
from hydro_site.register.inventory import editing, evidence, matching, standing, wording
from hydro_site.register.inventory.filters import WellFilters
from hydro_site.register.inventory.forms import MatchForm, MeasurementForm, MergeForm, WellForm
from hydro_site.register.inventory.models import Visit, Well
from hydro_site.register.models import Submission
from hydro_site.register.paging import page_of
from hydro_site.register.views import form_page, posted, private
from hydro_site.register.workflow import Refusal

__all__ = ["add", "doubts", "edit", "listing", "match", "merge", "well", "withdraw"]

_LOG_LINES = 100
_MOST_TWINS = 10


def _refuse(form: BaseForm, refusal: Refusal) -> None:
    form.add_error(refusal.field if refusal.field in form.fields else None, refusal.message)


@private()
def listing(request: HttpRequest) -> HttpResponse:
    form = WellFilters(request.GET, office := access.desk_of(request))
    context = {"page": page_of(form.apply(), request.GET), "has_doubts": matching.in_doubt(office).exists()}
    return form_page(request, "inventory/list", form, office=office, formats=WELL_FORMATS, **context)


@private()
def doubts(request: HttpRequest) -> HttpResponse:
    page = page_of(matching.in_doubt(office := access.desk_of(request)).select_related("submission"), request.GET)
    rows = [(visit.submission, wording.doubt(visit.doubt)) for visit in page.rows]
    return render(request, "register/inventory/doubts.html", {"office": office, "page": page, "rows": rows})


@private("GET", "POST")
def well(request: HttpRequest, pk: int) -> HttpResponse:
    """A POST records a measured flow."""
    one, form = editing.well_of(access.desk_of(request), pk), MeasurementForm(posted(request))
    if form.is_valid():
        data = form.cleaned_data
        try:
            editing.measure(one, data["day"], data["flow_ls"], data["note"] or "", access.signed_in(request))
            return redirect(f"{one.get_absolute_url()}#measurements")
        except Refusal as refusal:
            _refuse(form, refusal)
    visits = list(one.visits.select_related("submission").order_by("-submission_id"))
    work, changes = standing.fitting(visits), list(one.changes.order_by("-at", "-pk")[: _LOG_LINES + 1])
    context = {
        "details": wording.facts(one, (*standing.DETAILS, *standing.POSITION, "note")),
        "figures": wording.facts(one, _figures_of(one)),
        "work": work,
        "visits": [(visit, wording.WORKS.get(visit.work_done), wording.MATCHES[visit.matched_by]) for visit in visits],
        "measurements": [(each, wording.verdict(each, one, work)) for each in one.measurements.order_by("-day", "-pk")],
        "log": [wording.log_line(change) for change in changes[:_LOG_LINES]],
        "log_is_cut": len(changes) > _LOG_LINES,
        "twins": _twins(one),
    }
    return form_page(request, "inventory/well", form, well=one, office=one.office, **context)


def _figures_of(one: Well) -> list[str]:
    """One saving, as in the totals: the measured one if there is one."""
    left_out = "measured_saving_m3_year" if one.measured_saving_m3_year is None else "estimated_saving_m3_year"
    return [name for name in standing.FIGURES if name != left_out]


def _twins(one: Well) -> list[dict[str, Any]]:
    """Wells that may be the same as this. Of each pair, the one with the office's own code is offered to be kept."""
    others = Well.objects.filter(office_id=one.office_id).exclude(pk=one.pk)
    around = evidence.neighbours(others, evidence.Site.of("", one.owner, one))
    coded = matching.by_codes(one.office, one.visits.filter(matched_by="new").values_list("code", flat=True)).values()
    found = [twin for twin in dict.fromkeys(chain(coded, *around.values())) if twin != one][:_MOST_TWINS]
    return [
        {"well": twin, "apart_m": evidence.distance_m(one, twin)}
        | dict(zip(("merged", "kept"), (one, twin) if standing.is_generated(one.code) else (twin, one), strict=True))
        for twin in found
    ]


@private("POST")
def withdraw(request: HttpRequest, pk: int, measurement: int) -> HttpResponse:
    one = editing.well_of(access.desk_of(request), pk)
    try:
        editing.withdraw(get_object_or_404(one.measurements, pk=measurement), access.signed_in(request))
    except Refusal:
        raise Http404 from None
    return redirect(one)


@private("GET", "POST")
def add(request: HttpRequest) -> HttpResponse:
    office, form = access.desk_of(request), WellForm(posted(request))
    if form.is_valid():
        try:
            return redirect(editing.add(office, form.values, access.signed_in(request)))
        except Refusal as refusal:
            _refuse(form, refusal)
    return form_page(request, "inventory/edit", form, office=office)


@private("GET", "POST")
def edit(request: HttpRequest, pk: int) -> HttpResponse:
    one = editing.well_of(access.desk_of(request), pk)
    form, seen = WellForm(posted(request), one), request.POST.get("seen", "")
    if form.is_valid():
        try:
            return redirect(editing.edit(one, form.values, access.signed_in(request), seen))
        except Refusal as refusal:
            _refuse(form, refusal)
            seen = ""
    return form_page(request, "inventory/edit", form, office=one.office, well=one, seen=seen or editing.stamp(one))


@private("GET", "POST")
def merge(request: HttpRequest, pk: int) -> HttpResponse:
    """Asks for the well to keep, shows the two side by side, and merges them on a POST."""
    one = editing.well_of(office := access.desk_of(request), pk)
    form, context = MergeForm(posted(request) or request.GET or None, office), dict[str, Any]()
    if form.is_valid() and form.cleaned_data["code"] == one:
        form.add_error("code", _("Choose another of the office's wells."))
    if form.is_valid():
        kept = form.cleaned_data["code"]
        if seen := request.POST.get("seen", "").split():
            try:
                editing.merge(one, kept, access.signed_in(request), (seen[0], seen[-1]))
                messages.success(request, _("Well %(code)s was merged into this one.") % {"code": one.code})
                return redirect(kept)
            except Refusal as refusal:
                _refuse(form, refusal)
        pairs = ((name, *(wording.written(name, getattr(w, name)) for w in (one, kept))) for name in standing.FIELDS)
        apart = evidence.distance_m(one, kept)
        context = {
            "kept": kept,
            "rows": [(wording.LABELS[name], first, second) for name, first, second in pairs if first or second],
            "seen": f"{editing.stamp(one)} {editing.stamp(kept)}",
            "far_m": apart if apart and apart > evidence.FAR_M else None,
            "both_fitted": one.state in standing.FITTED and kept.state in standing.FITTED,
        }
    return form_page(request, "inventory/merge", form, office=office, well=one, **context)


@private("GET", "POST")
def match(request: HttpRequest, protocol: str) -> HttpResponse:
    office, user = access.desk_of(request), access.signed_in(request)
    submission = get_object_or_404(Submission, office=office, protocol=protocol)
    get_object_or_404(Visit, submission=submission)
    if not access.may_review(user, submission):
        raise PermissionDenied
    form = MatchForm(posted(request), office)
    if form.is_valid():
        try:
            chosen = editing.match(submission, form.cleaned_data["well"], user, form.cleaned_data["revision"])
            messages.success(request, _("The submission is about well %(code)s.") % {"code": chosen.code})
            return redirect(submission)
        except Refusal as refusal:
            _refuse(form, refusal)
    return form_page(request, "inventory/matching", form, office=office, submission=submission, match_form=form)
