"""The states of a submission, and the log of its steps."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import pairwise

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from hydro_site.register import access, duplicates, mail, references
from hydro_site.register.accounts.models import User
from hydro_site.register.frozen import sha256
from hydro_site.register.inventory import matching
from hydro_site.register.models import DECISIONS, Event, State, Submission

Clock = Callable[[], datetime]
MAX_NOTE_LENGTH = 4000
OFFICE_MOVES: dict[str, tuple[State, ...]] = {
    State.SUBMITTED: (State.UNDER_REVIEW,),
    State.UNDER_REVIEW: (State.ACCEPTED, State.RETURNED, State.REJECTED),
    # For a correction that never comes.
    State.RETURNED: (State.REJECTED,),
}
_WAITING = (State.SUBMITTED, State.UNDER_REVIEW)
# What the office may change while a correction is being typeset.
_KEPT_BY_THE_DESK = ("assignee", "officer_name", "authority_protocol", "counted_from", "log_digest", "updated_at")
_NEED_A_NOTE = (State.RETURNED, State.REJECTED)


class Refusal(Exception):
    """A step that cannot be taken, with a `message` for the user. It lies with a `field`, or else with the state."""

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.field = field


def overtaken(current: Submission) -> Refusal:
    message = _("This step is not possible: the submission is now “%(state)s”.")
    return Refusal(message % {"state": current.get_state_display()})


def event_digest(previous: str, revision_digest: str, event: Event) -> str:
    step = [event.at.astimezone(UTC).isoformat(), event.state, event.actor_name, event.actor_email, event.note]
    return sha256(json.dumps([previous, revision_digest, *step]))


def _keep_the_clock(submission: Submission, at: datetime) -> None:
    """Call it before a step. The days since the last one do not count if the move was not the office's."""
    if submission.counted_from is None:
        submission.counted_from = timezone.localdate(submission.submitted_at)
    elif submission.waiting_since is None:
        submission.counted_from += timezone.localdate(at) - timezone.localdate(submission.updated_at)


def log_step(
    submission: Submission, state: str, actor: User, note: str, at: datetime, site_url: str, *, is_mailed: bool = True
) -> None:
    """Save the submission in its new state, with a line of the log and a mail. Call it within a transaction."""
    is_reopening = state == State.UNDER_REVIEW and submission.state in DECISIONS
    if state == State.SUBMITTED and submission.pk:
        submission.refresh_from_db(fields=list(_KEPT_BY_THE_DESK))
        submission.text_words = references.with_words(submission.text_words, submission.authority_protocol)
    elif state != State.SUBMITTED and not (is_reopening and submission.assignee_id):
        submission.assignee, submission.officer_name = actor, actor.name
    _keep_the_clock(submission, at)
    event = Event(
        at=at,
        state=state,
        revision_number=submission.revision_number,
        actor_name=actor.name,
        actor_email=actor.email,
        note=note,
    )
    event.digest = submission.log_digest = event_digest(submission.log_digest, submission.digest, event)
    submission.state, submission.updated_at = state, at
    submission.waiting_since = (submission.waiting_since or at) if state in _WAITING else None
    submission.save()
    event.submission = submission
    event.save()
    matching.on_step(submission)
    if is_mailed and (submitter := submission.submitter):
        context = {"submission": submission, "event": event, "site_url": site_url, "is_reopening": is_reopening}
        mail.queue(submitter.email, submitter.language, "step", context)


def review(
    submission: Submission,
    officer: User,
    state: str,
    *,
    note: str = "",
    revision: int | None = None,
    seen: str = "",
    take_on: bool = False,
    site_url: str,
    clock: Clock = timezone.now,
) -> Submission:
    """Take a submission under review, or decide on it. Repeating one's last step changes nothing.

    `revision` and `seen` are the revision and the state that the officer read. With `take_on`, a decision on what
    nobody has taken under review logs both steps. Raises `PermissionDenied` or `Refusal`.
    """
    if not access.may_review(officer, submission):
        raise PermissionDenied
    if state in _NEED_A_NOTE and not note.strip():
        raise Refusal(_("Write the reason, so that the submitter knows what is wrong."), "note")
    with transaction.atomic():
        current = Submission.objects.select_for_update().get(pk=submission.pk)
        if revision not in (None, current.revision_number):
            raise Refusal(_("A newer revision has arrived. Read it before you decide."))
        is_as_seen = seen in ("", current.state)
        if take_on and is_as_seen and current.state == State.SUBMITTED and state in DECISIONS:
            log_step(current, State.UNDER_REVIEW, officer, "", clock(), site_url, is_mailed=False)
        if is_as_seen and state in OFFICE_MOVES.get(current.state, ()):
            log_step(current, state, officer, note, clock(), site_url)
            if state == State.REJECTED:
                duplicates.unflag_repeats_of(current)
        elif not _is_last_step(current, state, officer, note):
            raise overtaken(current)
    return current


def _is_last_step(current: Submission, state: str, actor: User, note: str) -> bool:
    return current.events.filter(digest=current.log_digest, state=state, actor_email=actor.email, note=note).exists()


def reopen(
    submission: Submission,
    administrator: User,
    reason: str,
    *,
    seen: str = "",
    site_url: str,
    clock: Clock = timezone.now,
) -> Submission:
    """Put a decided submission back under review, in the log. Raises `PermissionDenied` or `Refusal`."""
    if not access.may_reopen(administrator, submission):
        raise PermissionDenied
    if not reason.strip():
        raise Refusal(_("Write why the decision is reopened."), "reason")
    with transaction.atomic():
        current = Submission.objects.select_for_update().get(pk=submission.pk)
        if seen in ("", current.state) and current.state in DECISIONS:
            log_step(current, State.UNDER_REVIEW, administrator, reason, clock(), site_url)
            duplicates.flag_again(current)
        elif not _is_last_step(current, State.UNDER_REVIEW, administrator, reason):
            raise overtaken(current)
    return current


@dataclass(frozen=True)
class Step:
    """A line of the log, from 1, with what its neighbours say of it."""

    line: int
    event: Event
    is_reopening: bool
    reopened_by: Event | None

    @property
    def is_decision(self) -> bool:
        return self.event.state in DECISIONS


def steps(submission: Submission) -> list[Step]:
    """Only a reopening leads from a decision straight to `under_review`, so the log needs no other mark for it."""
    events = list(submission.events.all())
    reopenings = {
        line: after
        for line, (before, after) in enumerate(pairwise(events), 1)
        if before.state in DECISIONS and after.state == State.UNDER_REVIEW
    }
    return [Step(line, event, line - 1 in reopenings, reopenings.get(line)) for line, event in enumerate(events, 1)]
