"""A submission as its submitter and its office see it, and the list of one's own."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from hydro_site.register import access, frozen, mail, stamps, workflow
from hydro_site.register.changes import revision_changes
from hydro_site.register.duplicates import likely_duplicates
from hydro_site.register.forms import ReviewForm
from hydro_site.register.models import State
from hydro_site.register.paging import page_of
from hydro_site.register.views import posted, private
from hydro_site.register.views.revisions import unless_damaged


@private()
def own_list(request: HttpRequest) -> HttpResponse:
    submissions = access.own_submissions(access.signed_in(request)).select_related("office")
    page = page_of(submissions.order_by("-updated_at", "-pk"), request.GET)
    return render(request, "register/own_list.html", {"page": page})


@private("GET", "POST")
@unless_damaged
def detail(request: HttpRequest, protocol: str) -> HttpResponse:
    user = access.signed_in(request)
    submission = access.submission_for(user, protocol)
    form = ReviewForm(posted(request))
    status = 422 if form.errors else 200
    if form.is_valid():
        step = {**form.cleaned_data, "note": form.cleaned_data["note"] or ""}
        try:
            moved = workflow.review(submission, user, **step, site_url=mail.site_url(request))
            messages.success(request, _("The submission is now “%(state)s”.") % {"state": moved.get_state_display()})
            return redirect(submission)
        except workflow.Refusal as refusal:
            form.add_error(refusal.field, refusal.message)
            status = 422 if refusal.field else 409
    revision, events = submission.latest_revision(), list(submission.events.all())
    is_at_desk = user.office_id == submission.office_id
    context = {
        "submission": submission,
        "revision": revision,
        "events": events,
        "last_event": events[-1],
        "form": form,
        "qr": stamps.qr_uri(revision.record["verification_url"]),
        "is_own": user.pk == submission.submitter_id,
        "is_at_desk": is_at_desk,
        "may_review": access.may_review(user, submission) and submission.state in workflow.OFFICE_MOVES,
        "duplicates": likely_duplicates(submission) if is_at_desk else [],
    }
    if is_at_desk and not submission.waiting_since:
        untaken = access.inbox(submission.office).filter(state=State.SUBMITTED).exclude(submitter=user)
        context["following"] = untaken.first()
    try:
        context["calculation"] = calculation = frozen.calculation_of(revision)
        context["changes"] = revision_changes(revision, calculation)
    except frozen.Damaged:
        context["is_damaged"] = True
    return render(request, "register/submission.html", context, status=status)
