"""The office's own forms on the review page. A refusal shows that page again, with what was typed."""

from collections.abc import Callable

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from hydro_site.cases.registry import Json
from hydro_site.register import access, casework, mail, workflow
from hydro_site.register.accounts.models import User
from hydro_site.register.desk_forms import AssignForm, NoteForm, NumberForm, ReopenForm
from hydro_site.register.models import Submission
from hydro_site.register.views import private
from hydro_site.register.views.revisions import unless_damaged
from hydro_site.register.views.submissions import review_page

__all__ = ["assign", "note", "number", "reopen"]


def _at_the_desk(request: HttpRequest, protocol: str) -> tuple[Submission, User]:
    submission = access.submission_for(user := access.signed_in(request), protocol)
    if not access.may_review(user, submission):
        raise PermissionDenied
    return submission, user


def _answer(
    request: HttpRequest, submission: Submission, name: str, form: Form, act: Callable[[Json], object], done: str
) -> HttpResponse:
    status = 422
    if form.is_valid():
        try:
            act(form.cleaned_data)
        except workflow.Refusal as refusal:
            form.add_error(refusal.field, refusal.message)
            status = 422 if refusal.field else 409
        else:
            messages.success(request, done)
            return redirect(submission)
    return review_page(request, submission, status, **{name: form})


@private("POST")
@unless_damaged
def assign(request: HttpRequest, protocol: str) -> HttpResponse:
    submission, user = _at_the_desk(request, protocol)

    def act(data: Json) -> object:
        return casework.assign(submission, user, data["assignee"])

    form = AssignForm(request.POST, submission.office)
    return _answer(request, submission, "assign_form", form, act, _("The assignment was saved."))


@private("POST")
@unless_damaged
def number(request: HttpRequest, protocol: str) -> HttpResponse:
    submission, user = _at_the_desk(request, protocol)

    def act(data: Json) -> object:
        return casework.set_number(submission, user, data["authority_protocol"] or "")

    return _answer(request, submission, "number_form", NumberForm(request.POST), act, _("The number was saved."))


@private("POST")
@unless_damaged
def note(request: HttpRequest, protocol: str) -> HttpResponse:
    submission, user = _at_the_desk(request, protocol)

    def act(data: Json) -> None:
        casework.add_note(submission, user, data["text"] or "")

    return _answer(request, submission, "note_form", NoteForm(request.POST), act, _("The internal note was saved."))


@private("POST")
@unless_damaged
def reopen(request: HttpRequest, protocol: str) -> HttpResponse:
    submission, user = _at_the_desk(request, protocol)
    if not access.may_reopen(user, submission):
        raise PermissionDenied

    def act(data: Json) -> object:
        return workflow.reopen(
            submission, user, data["reason"] or "", seen=data["seen"], site_url=mail.site_url(request)
        )

    return _answer(request, submission, "reopen_form", ReopenForm(request.POST), act, _("The decision was reopened."))
