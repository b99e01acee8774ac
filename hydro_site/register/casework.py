"""What an office does with a submission besides deciding: who has it, its own number for it, and its notes.

None of it is mailed or enters the log. Each function raises `PermissionDenied` for whoever may not review the
submission, which includes a member of staff who submitted it.
"""

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from hydro_site.register import access, references
from hydro_site.register.accounts.models import User
from hydro_site.register.models import Remark, State, Submission
from hydro_site.register.workflow import Refusal, overtaken

__all__ = ["MAX_NUMBER_LENGTH", "OPEN", "add_note", "assign", "hand_over", "held_by", "remarks", "set_number"]

MAX_NUMBER_LENGTH = 60
OPEN = (State.SUBMITTED, State.UNDER_REVIEW, State.RETURNED)


def _locked(submission: Submission, user: User) -> Submission:
    if not access.may_review(user, submission):
        raise PermissionDenied
    return Submission.objects.select_for_update().get(pk=submission.pk)


def remarks(submission: Submission, user: User) -> list[Remark]:
    if not access.may_review(user, submission):
        raise PermissionDenied
    return list(Remark.objects.filter(submission=submission))


@transaction.atomic
def add_note(submission: Submission, user: User, text: str) -> None:
    """Sending one's last note again adds nothing. Raises `Refusal`."""
    current = _locked(submission, user)
    if not text.strip():
        raise Refusal(_("Write the note first."), "text")
    last = Remark.objects.filter(submission=current).values_list("kind", "author_name", "text").last()
    if last != (Remark.Kind.NOTE, user.name, text):
        Remark.objects.create(submission=current, kind=Remark.Kind.NOTE, author_name=user.name, text=text)


@transaction.atomic
def set_number(submission: Submission, user: User, number: str) -> Submission:
    """Record, correct or, with a blank, remove the number that the authority's own protocol system gave."""
    current = _locked(submission, user)
    if number != current.authority_protocol:
        current.authority_protocol = number
        references.index(current)
        current.save(update_fields=["authority_protocol", "text_words"])
        Remark.objects.create(submission=current, kind=Remark.Kind.NUMBERED, author_name=user.name, text=number)
    return current


@transaction.atomic
def assign(submission: Submission, user: User, officer: User | None) -> Submission:
    """Give an open submission to a colleague, or to nobody. Raises `Refusal`."""
    current = _locked(submission, user)
    if current.state not in OPEN:
        raise overtaken(current)
    if officer and officer.office_id != current.office_id:
        raise Refusal(_("Choose somebody who works at this office."), "assignee")
    if officer and officer.pk == current.submitter_id:
        raise Refusal(_("%(name)s submitted it, and so cannot review it.") % {"name": officer.name}, "assignee")
    if current.assignee_id != (officer and officer.pk):
        _give(Submission.objects.filter(pk=current.pk), officer, user)
        current.refresh_from_db()
    return current


def _give(submissions: QuerySet[Submission], officer: User | None, by: User | None) -> None:
    name, author = officer.name if officer else "", by.name if by else ""
    Remark.objects.bulk_create(
        Remark(submission_id=pk, kind=Remark.Kind.ASSIGNED, author_name=author, text=name)
        for pk in submissions.values_list("pk", flat=True)
    )
    submissions.update(assignee=officer, officer_name=name)


def held_by(member: User) -> QuerySet[Submission]:
    return Submission.objects.filter(assignee=member, state__in=OPEN)


@transaction.atomic
def hand_over(leaving: User, successor: User | None, by: User | None) -> None:
    """What they decided keeps their name. What the successor submitted goes to nobody."""
    if successor:
        _give(held_by(leaving).exclude(submitter=successor), successor, by)
    _give(held_by(leaving), None, by)
    Submission.objects.filter(assignee=leaving).update(assignee=None)
