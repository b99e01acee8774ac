"""How a user's work stands, for the home page, and where they go after a submission."""

from collections.abc import Sequence
from typing import Any

from django import template
from django.db.models import Count
from django.urls import reverse

from hydro_site.cases.models import Case
from hydro_site.cases.registry import calculators
from hydro_site.register import access
from hydro_site.register.accounts.models import Office, User
from hydro_site.register.models import State, Submission
from hydro_site.register.rounds import day, handing
from hydro_site.register.rounds.models import Call

register = template.Library()
_RETURNED_SHOWN = 5


@register.simple_tag
def own_work(user: Any, cases: Sequence[Case]) -> dict[str, Any] | None:
    """None where there is nothing to tell. Each of `cases` is given its `standing`: its submission, or "saved"."""
    if not isinstance(user, User) or not Office.objects.exists():
        return None
    own = access.own_submissions(user)
    sent = {submission.case_id: submission for submission in own.filter(case__in=cases)}
    for case in cases:
        vars(case)["standing"] = sent.get(case.pk, "saved")
    states = dict(own.order_by().values_list("state").annotate(Count("pk")))
    returned = own.filter(state=State.RETURNED).order_by("updated_at")[:_RETURNED_SHOWN]
    work = {
        "saved": day.unsubmitted(user).count(),
        "submitted": states.get(State.SUBMITTED, 0) + states.get(State.UNDER_REVIEW, 0),
        "returned": states.get(State.RETURNED, 0),
        "accepted": states.get(State.ACCEPTED, 0),
        "rejected": states.get(State.REJECTED, 0),
        "asked": [(one, one.events.filter(state=State.RETURNED).last()) for one in returned],
        "lists": handing.open_rounds(user).count(),
    }
    return work if any(work.values()) else None


@register.simple_tag
def next_in_the_field(submission: Submission, user: User) -> dict[str, Any] | None:
    """The next well is on the installer's list if this one was, and is otherwise a new form."""
    calculator = calculators().get(submission.kind)
    if submission.submitter_id != user.pk or not calculator or not calculator.field_work:
        return None
    if Call.objects.filter(case=submission.case_id or 0, stop__isnull=False, stop__round__withdrawn_at=None).exists():
        url = reverse("offline:lists")
    else:
        token = Case.objects.filter(pk=submission.case_id or 0).values_list("token", flat=True).first()
        url = f"{reverse('cases:new', args=[submission.kind])}?after={token or ''}"
    return {"url": url, "title": calculator.field_work.next_title, "saved": day.unsubmitted(user).count()}
