"""The states of a submission, and the log of its steps."""

import json
from collections.abc import Callable
from datetime import UTC, datetime

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from hydro_site.register import access, duplicates, mail
from hydro_site.register.accounts.models import User
from hydro_site.register.frozen import sha256
from hydro_site.register.inventory import matching
from hydro_site.register.models import Event, State, Submission

Clock = Callable[[], datetime]
MAX_NOTE_LENGTH = 4000
OFFICE_MOVES: dict[str, tuple[State, ...]] = {
    State.SUBMITTED: (State.UNDER_REVIEW,),
    State.UNDER_REVIEW: (State.ACCEPTED, State.RETURNED, State.REJECTED),
    # For a correction that never comes.
    State.RETURNED: (State.REJECTED,),
}
_WAITING = (State.SUBMITTED, State.UNDER_REVIEW)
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


def log_step(submission: Submission, state: str, actor: User, note: str, at: datetime, site_url: str) -> None:
    """Save the submission in its new state, with a line of the log and a mail. Call it within a transaction."""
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
    if submitter := submission.submitter:
        context = {"submission": submission, "event": event, "site_url": site_url}
        mail.queue(submitter.email, submitter.language, "step", context)


def review(
    submission: Submission,
    officer: User,
    state: str,
    *,
    note: str = "",
    revision: int | None = None,
    seen: str = "",
    site_url: str,
    clock: Clock = timezone.now,
) -> Submission:
    """Take a submission under review, or decide on it. Repeating one's last step changes nothing.

    `revision` and `seen` are the revision and the state that the officer read. Raises `PermissionDenied` or `Refusal`.
    """
    if not access.may_review(officer, submission):
        raise PermissionDenied
    if state in _NEED_A_NOTE and not note.strip():
        raise Refusal(_("Write the reason, so that the submitter knows what is wrong."), "note")
    with transaction.atomic():
        current = Submission.objects.select_for_update().get(pk=submission.pk)
        if revision not in (None, current.revision_number):
            raise Refusal(_("A newer revision has arrived. Read it before you decide."))
        if seen in ("", current.state) and state in OFFICE_MOVES.get(current.state, ()):
            log_step(current, state, officer, note, clock(), site_url)
            if state == State.REJECTED:
                duplicates.unflag_repeats_of(current)
        elif not current.events.filter(
            digest=current.log_digest, state=state, actor_email=officer.email, note=note
        ).exists():
            raise overtaken(current)
    return current
