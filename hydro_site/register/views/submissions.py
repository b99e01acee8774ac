"""A submission as its submitter and its office see it, and the list of one's own."""

from django.contrib import messages
from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from hydro_site.cases.registry import Json
from hydro_site.cases.views import download
from hydro_site.errors import error_page
from hydro_site.register import access, batches, casework, frozen, letters, mail, requirements, stamps, workflow
from hydro_site.register.accounts.models import User
from hydro_site.register.changes import revision_changes
from hydro_site.register.desk_forms import AssignForm, NoteForm, NumberForm, ReopenForm
from hydro_site.register.duplicates import likely_duplicates
from hydro_site.register.forms import ReviewForm
from hydro_site.register.inventory import contradictions
from hydro_site.register.inventory.models import Visit
from hydro_site.register.models import DECISIONS, State, Submission
from hydro_site.register.paging import page_of
from hydro_site.register.seals.sealing import CannotSeal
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
            moved = workflow.review(submission, user, **step, take_on=True, site_url=mail.site_url(request))
            messages.success(request, _("The submission is now “%(state)s”.") % {"state": moved.get_state_display()})
            return redirect(submission)
        except workflow.Refusal as refusal:
            form.add_error(refusal.field, refusal.message)
            status = 422 if refusal.field else 409
    return review_page(request, submission, status, form=form)


def review_page(request: HttpRequest, submission: Submission, status: int, **sent: Form) -> HttpResponse:
    """`sent` is the form that was posted, by its name in the template."""
    user = access.signed_in(request)
    revision, steps = submission.latest_revision(), workflow.steps(submission)
    is_at_desk, is_reviewer = user.office_id == submission.office_id, access.may_review(user, submission)
    context = {
        "submission": submission,
        "revision": revision,
        "steps": steps,
        "last_step": steps[-1],
        "form": ReviewForm(),
        "refused": next((form for form in sent.values() if form.errors), None),
        "qr": stamps.qr_uri(revision.record["verification_url"]),
        "is_own": user.pk == submission.submitter_id,
        "is_at_desk": is_at_desk,
        "is_reviewer": is_reviewer,
        "may_review": is_reviewer and submission.state in workflow.OFFICE_MOVES,
        "may_reopen": access.may_reopen(user, submission) and submission.state in DECISIONS,
        "duplicates": likely_duplicates(submission) if is_at_desk else [],
        "contradictions": contradictions.of(submission) if is_at_desk else [],
        "visit": Visit.objects.filter(submission=submission).select_related("well").first(),
        "flags": [requirements.flag_words(code) for code in submission.flags],
        **(_casework(submission, user) if is_reviewer else {}),
        **sent,
    }
    if is_at_desk and not submission.waiting_since:
        context["following"] = _following(submission, user)
    try:
        context["calculation"] = calculation = frozen.calculation_of(revision)
        context["well"] = calculation.facts.well
        context["doubts"] = [group for group in calculation.page_checks()["shown"] if group["status"] != "pass"]
        if is_reviewer and submission.waiting_since:
            context["hesitations"] = batches.hesitations(submission, calculation)
        context["changes"] = revision_changes(revision, calculation)
    except frozen.Damaged:
        context["is_damaged"] = True
    return render(request, "register/submission.html", context, status=status)


def _casework(submission: Submission, user: User) -> Json:
    return {
        "remarks": casework.remarks(submission, user),
        "assign_form": AssignForm(None, submission.office, initial={"assignee": submission.assignee_id}),
        "number_form": NumberForm(initial={"authority_protocol": submission.authority_protocol}),
        "note_form": NoteForm(),
        "reopen_form": ReopenForm(),
    }


def _following(submission: Submission, user: User) -> Submission | None:
    """One's own cases first, then those that nobody has."""
    waiting = access.inbox(submission.office).exclude(submitter=user)
    mine = waiting.filter(assignee=user)
    return mine.filter(state=State.SUBMITTED).first() or waiting.filter(assignee=None).first() or mine.first()


@private()
@unless_damaged
def letter(request: HttpRequest, protocol: str, line: int) -> HttpResponse:
    try:
        name, content = letters.letter(access.submission_for(access.signed_in(request), protocol), line)
    except CannotSeal as refusal:
        return error_page(request, 503, _("The letter cannot be issued now"), str(refusal))
    return download(content, name, "application/pdf")
