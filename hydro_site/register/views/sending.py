"""Sending a case to an office, and correcting one that came back."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from hydro_site.cases import store
from hydro_site.cases.access import case_for, is_maker
from hydro_site.cases.calculation import Calculation
from hydro_site.cases.models import Case
from hydro_site.cases.registry import Json
from hydro_site.cases.tasks import has_long_report
from hydro_site.register import access, background, completing, duplicates, frozen, mail, requirements, submitting
from hydro_site.register.accounts import confirmation
from hydro_site.register.accounts.models import Office, User
from hydro_site.register.changes import changes
from hydro_site.register.forms import SubmitForm
from hydro_site.register.models import Submission
from hydro_site.register.rounds.models import Call
from hydro_site.register.views import posted, private
from hydro_site.register.views.revisions import unless_damaged
from hydro_site.register.workflow import Refusal


class _Incomplete(Exception):
    """The form's errors say what is needed first."""


@private("GET", "POST")
@unless_damaged
def submit(request: HttpRequest, token: str) -> HttpResponse:
    user, case = access.signed_in(request), case_for(request, token)
    if case.owner_id not in (None, user.pk):
        raise PermissionDenied
    earlier = Submission.objects.filter(case=case).first()
    job = background.ended(request, case) if request.method != "POST" else None
    if earlier and not earlier.is_returned and request.method != "POST":
        return _received(request, earlier) if job and not job.failure else redirect(earlier)
    calculation = case.calculation()
    typed = job.arguments["options"] | {"office": job.arguments["office"]} if job else {}
    held = earlier.latest_revision() if earlier else None
    listed_by = Call.objects.filter(case=case).values_list("office_id", flat=True).first()
    usual = typed.get("office") or listed_by or _usual_office(user)
    office = earlier.office if earlier else _chosen_office(request.POST.get("office", str(usual)))
    lacking = requirements.missing(office, calculation) if office else _lacking_everywhere(calculation)
    asked = completing.asked_fields(calculation, lacking, request.POST)
    # The browser then stops at an empty field, before the attachments are sent and would have to be chosen again.
    for wanted in (requirements.REQUIREMENTS[code] for code in lacking):
        if wanted.is_typed and len(wanted.fields) == 1 and (earlier or Office.objects.count() == 1):
            asked[wanted.fields[0]].widget.attrs["required"] = True
    shown = {name: calculation.input.get(name) for name in asked}
    shown |= {"version": case.version, "rest": completing.rest_digest(calculation)}
    form = SubmitForm(
        posted(request) and _as_it_is_now(request, shown),
        request.FILES or None,
        initial={**shown, "office": usual, **typed},
        asked=asked,
        is_correction=bool(earlier),
        attached=held.record["attachments"] if held else [],
    )
    status = 422 if form.errors else 200
    if form.is_valid():
        try:
            return _send(request, user, case, earlier, form)
        except Refusal as refusal:
            form.add_error(refusal.field if refusal.field in form.fields else None, refusal.message)
            status = 503 if isinstance(refusal, submitting.NotStored) else 422 if refusal.field else 409
        except _Incomplete:
            status = 422
    context = {
        "form": form,
        "case": case,
        "is_maker": is_maker(request, case),
        "calculation": calculation,
        "earlier": earlier,
        "changes": changes(frozen.calculation_of(held), calculation) if held else None,
        "already_sent": [] if earlier else duplicates.already_sent(calculation, user),
        "has_offices": Office.objects.exists(),
        "asked": earlier.events.last() if earlier and earlier.is_returned else None,
        "job": job,
        "lacking": [requirements.REQUIREMENTS[code] for code in lacking],
        "had_files": bool(request.FILES or (job and job.arguments["files"])),
    }
    return render(request, "register/submit.html", context, status=status)


def _as_it_is_now(request: HttpRequest, shown: Json) -> Any:
    """If the page has to be shown again, it shows the case as it is now."""
    data = request.POST.copy()
    data["version"], data["rest"] = str(shown["version"]), shown["rest"]
    for name in completing.FIELDS:
        if name not in data and isinstance(shown.get(name), str):
            data[name] = shown[name]
    return data


def _chosen_office(number: str) -> Office | None:
    return Office.objects.filter(pk=number).first() if number.isdecimal() and len(number) < 10 else None


def _lacking_everywhere(calculation: Calculation) -> list[str]:
    """Until an office is chosen, the page asks for what all of them need."""
    each = [requirements.missing(office, calculation) for office in Office.objects.all()]
    return [code for code in each[0] if all(code in codes for codes in each)] if each else []


def _usual_office(user: User) -> int | None:
    offices = list(Office.objects.values_list("pk", flat=True)[:2])
    last = access.own_submissions(user).order_by("-pk").values_list("office_id", flat=True)
    return offices[0] if len(offices) == 1 else last.first()


def _owned(request: HttpRequest, user: User, case: Case, key: str) -> Case:
    """The case itself for its maker. Anyone else gets a copy, the same one however often the request is repeated."""
    if not is_maker(request, case):
        copy_key = store.creation_key(f"copy {user.pk} {case.token} {case.version}", key)
        return store.create(case.calculation(), owner_id=user.pk, key=copy_key)
    Case.objects.filter(pk=case.pk, owner=None).update(owner=user)
    case.refresh_from_db(fields=["owner"])
    return case


def _is_second_tap(request: HttpRequest, case: Case, form: SubmitForm) -> bool:
    """Whether the only change since the page was opened is that its own answers were saved."""
    typed = any(request.POST.get(field.name) for field in form.asked)
    is_next = request.POST.get("version") == str(case.version - 1)
    return typed and is_next and not form.answers() and request.POST.get("rest") == form.initial["rest"]


def _check(form: SubmitForm, user: User, office: Office, calculation: Calculation) -> None:
    """Raises `_Incomplete`, with each reason on its field."""
    if reason := confirmation.refusal(user):
        form.add_error(None, reason)
    for code in requirements.missing(office, calculation):
        name = requirements.REQUIREMENTS[code].fields[0]
        form.add_error(name if name in form.fields else None, requirements.flag_words(code))
    if form.errors:
        raise _Incomplete


def _send(request: HttpRequest, user: User, case: Case, earlier: Submission | None, form: SubmitForm) -> HttpResponse:
    data, answers = form.cleaned_data, form.answers()
    if request.POST.get("version") != str(case.version) and not _is_second_tap(request, case, form):
        raise completing.stale()
    office, files = earlier.office if earlier else data["office"], data["attachments"] or ()
    calculation = case.calculation()
    # What the office already holds is only ever repeated, and `submit` tells a repeat from a change.
    if not earlier or earlier.is_returned:
        calculation = completing.completed(calculation, answers)
        _check(form, user, office, calculation)
    case = _owned(request, user, case, data["key"])
    if answers:
        completing.save(case, calculation)
    options = {
        "site_url": mail.site_url(request),
        "key": data["key"],
        "note": data["note"] or "",
        "dropped": data.get("dropped", ()),
    }
    if has_long_report(case.calculation()):
        return redirect(background.start(request, case, office, files, options))
    return _received(request, submitting.submit(case, office, user, attachments=files, **options))


def _received(request: HttpRequest, submission: Submission) -> HttpResponse:
    message = _("The office has received it, under the number %(protocol)s.")
    messages.success(request, message % {"protocol": submission.protocol})
    return redirect(submission)


@private("POST")
@unless_damaged
def correct(request: HttpRequest, protocol: str) -> HttpResponse:
    """Open the draft of a returned submission, making it again from the record if it was deleted."""
    user = access.signed_in(request)
    found = access.submission_for(user, protocol)
    if found.submitter_id != user.pk:
        raise PermissionDenied
    with transaction.atomic():
        submission = Submission.objects.select_for_update().get(pk=found.pk)
        if not submission.is_returned:
            return redirect(submission)
        if not submission.case:
            submission.case = store.create(frozen.calculation_of(submission.latest_revision()), owner_id=user.pk)
            submission.save(update_fields=["case"])
    return redirect("cases:edit", submission.case.token)
