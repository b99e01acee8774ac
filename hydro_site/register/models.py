"""The record: submissions, their frozen revisions and their log, with the search index and the outgoing mail."""

import hashlib
import json
from datetime import date, timedelta
from functools import cached_property
from typing import Any, NoReturn

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from hydro_site.cases.models import Case, new_token
from hydro_site.cases.registry import Json, calculators
from hydro_site.register.accounts.models import Office


class State(models.TextChoices):
    SUBMITTED = "submitted", _("Submitted")
    UNDER_REVIEW = "under_review", _("Under review")
    RETURNED = "returned", _("Returned")
    ACCEPTED = "accepted", _("Accepted")
    REJECTED = "rejected", _("Rejected")


DECISIONS = (State.ACCEPTED, State.RETURNED, State.REJECTED)
_WAITS = models.Q(waiting_since__isnull=False)


def protocol_number(office_code: str, year: int, number: int) -> str:
    return f"{office_code}-{year}-{number:06}"


class Counter(models.Model):
    """The last number given. It is kept apart from the submissions so that losing the last of them shows as a gap."""

    office = models.ForeignKey(Office, models.PROTECT, related_name="+")
    year = models.PositiveSmallIntegerField()
    last = models.PositiveIntegerField(default=0)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["office", "year"], name="one_counter_a_year")]

    def __str__(self) -> str:
        return f"{self.year}: {self.last}"


class Submission(models.Model):
    """One protocol number. What describes the case is copied from its latest revision, to list, filter and sum by."""

    office = models.ForeignKey(Office, models.PROTECT, related_name="+", db_index=False)
    year = models.PositiveSmallIntegerField()
    number = models.PositiveIntegerField()
    protocol = models.CharField(max_length=30, unique=True)
    public_token = models.CharField(max_length=32, unique=True, default=new_token)
    submitted_at = models.DateTimeField()
    month = models.PositiveSmallIntegerField()
    kind = models.CharField(max_length=40)

    submitter = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="submissions")
    case = models.OneToOneField(Case, models.SET_NULL, null=True, related_name="submission")
    """The submitter's draft, which they may change or delete without touching the record."""

    state = models.CharField(max_length=16, choices=State)
    updated_at = models.DateTimeField()
    waiting_since = models.DateTimeField(null=True)
    """Set while the next move is the office's. It orders the inbox."""
    revision_number = models.PositiveSmallIntegerField()
    digest = models.CharField(max_length=64)
    log_digest = models.CharField(max_length=64)
    is_likely_duplicate = models.BooleanField(default=False)
    flags = models.JSONField(default=list, blank=True)
    """Codes of what the latest revision lacks for its office, or of what is doubtful in its site."""

    assignee = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    officer_name = models.CharField(max_length=150, blank=True)
    """Who has it in hand, or decided it. It outlives their account."""
    authority_protocol = models.CharField(max_length=60, blank=True)
    counted_from = models.DateField(null=True)
    """The day of arrival, moved on by the days in which the move was not the office's. The deadline runs from it."""

    title = models.CharField(max_length=400, blank=True)
    check_status = models.CharField(max_length=4)
    municipality = models.CharField(max_length=200, blank=True)
    address = models.CharField(max_length=200, blank=True)
    cadastral_reference = models.CharField(max_length=200, blank=True)
    latitude = models.FloatField(null=True)
    longitude = models.FloatField(null=True)
    water_saved_m3_year = models.FloatField(null=True)
    energy_saved_mwh = models.FloatField(null=True)
    submitter_name = models.CharField(max_length=150)
    submitter_email = models.EmailField()
    fiscal_code = models.CharField(max_length=16, blank=True)
    vat_number = models.CharField(max_length=11, blank=True)

    municipality_key = models.CharField(max_length=200, blank=True)
    text_words = models.TextField()
    submitter_words = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["office", "year", "number"], name="one_submission_a_number")]
        indexes = [
            models.Index(fields=["office", "waiting_since"], name="submission_inbox"),
            models.Index(fields=["office", "submitted_at"], name="submission_date"),
            models.Index(fields=["office", "state", "submitted_at"], name="submission_state"),
            models.Index(fields=["office", "kind", "submitted_at"], name="submission_kind"),
            models.Index(fields=["office", "kind", "state", "submitted_at"], name="submission_kind_state"),
            models.Index(fields=["office", "municipality_key", "submitted_at"], name="submission_municipality"),
            models.Index(fields=["office", "latitude"], name="submission_position"),
            models.Index(fields=["office", "assignee", "submitted_at"], name="submission_officer"),
            # The inbox in each of its orders.
            models.Index(fields=["office", "counted_from", "id"], condition=_WAITS, name="inbox_deadline"),
            models.Index(fields=["office", "municipality_key", "id"], condition=_WAITS, name="inbox_municipality"),
            models.Index(fields=["office", "submitter_name", "id"], condition=_WAITS, name="inbox_submitter"),
            models.Index(fields=["office", "assignee", "counted_from", "id"], condition=_WAITS, name="inbox_officer"),
        ]

    def __str__(self) -> str:
        return self.protocol

    def get_absolute_url(self) -> str:
        return reverse("register:submission", args=[self.protocol])

    @property
    def public_path(self) -> str:
        return reverse("register:public", args=[self.public_token])

    @property
    def kind_title(self) -> str:
        return kind_title(self.kind)

    @property
    def is_returned(self) -> bool:
        return self.state == State.RETURNED

    @property
    def days_waiting(self) -> int:
        return (timezone.localdate() - timezone.localdate(self.waiting_since)).days

    @property
    def due_on(self) -> date | None:
        """The last day to decide on. There is none while the case is with its sender, or once it is decided."""
        if not (self.waiting_since and self.counted_from):
            return None
        return self.counted_from + timedelta(self.office.days_to_decide)

    @property
    def days_left(self) -> int | None:
        """Negative once overdue. It stands still while the case is with its sender."""
        if not self.counted_from or not (self.waiting_since or self.is_returned):
            return None
        day = timezone.localdate(None if self.waiting_since else self.updated_at)
        return self.office.days_to_decide - (day - self.counted_from).days

    @property
    def days_overdue(self) -> int:
        return max(-(self.days_left or 0), 0) if self.waiting_since else 0

    def latest_revision(self) -> "Revision":
        return self.revisions.get(number=self.revision_number)


def kind_title(kind: str) -> str:
    """The record outlives a calculator that is taken out of the settings."""
    return str(calculators()[kind].title) if kind in calculators() else kind


class Damaged(Exception):
    """A frozen file or a manifest is missing, or does not match its digest. The argument says which."""


class Unchangeable(TypeError):
    """Code tried to change or delete a revision or a line of the log."""


class AppendOnlyQuerySet(models.QuerySet[Any]):
    def update(self, **values: Any) -> NoReturn:
        raise Unchangeable

    def delete(self) -> NoReturn:
        raise Unchangeable


class AppendOnly(models.Model):
    """This stops mistakes in code. Changes made behind its back are what `portata verify` finds."""

    objects = AppendOnlyQuerySet.as_manager()

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise Unchangeable
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise Unchangeable


class Revision(AppendOnly):
    """What the office received. `digest` is the SHA-256 of `manifest`, which holds the SHA-256 of every file.

    The manifest is text, not a JSON column, because PostgreSQL would reorder its keys and respell its numbers.
    """

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="revisions", db_index=False)
    number = models.PositiveSmallIntegerField()
    submitted_at = models.DateTimeField()
    manifest = models.TextField()
    digest = models.CharField(max_length=64)
    request_key = models.CharField(max_length=64, unique=True)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["submission", "number"], name="one_revision_a_number")]

    def __str__(self) -> str:
        return self.digest

    @cached_property
    def record(self) -> Json:
        """The manifest's content. Raises `Damaged`."""
        if hashlib.sha256(self.manifest.encode()).hexdigest() != self.digest:
            raise Damaged(f"the manifest with digest {self.digest}")
        return json.loads(self.manifest)


class Event(AppendOnly):
    """A step of a submission. Each `digest` covers the one before, so that no line can change or go unnoticed."""

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="events")
    at = models.DateTimeField()
    state = models.CharField(max_length=16, choices=State)
    revision_number = models.PositiveSmallIntegerField()
    actor_name = models.CharField(max_length=150)
    actor_email = models.EmailField()
    note = models.TextField(blank=True)
    digest = models.CharField(max_length=64)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.state


class Remark(AppendOnly):
    """What the office keeps to itself about a submission. Read it through `casework.remarks` alone."""

    class Kind(models.TextChoices):
        NOTE = "note"
        ASSIGNED = "assigned"
        NUMBERED = "numbered"

    submission = models.ForeignKey(Submission, models.CASCADE, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    kind = models.CharField(max_length=16, choices=Kind)
    author_name = models.CharField(max_length=150, blank=True)
    text = models.TextField(blank=True)
    """The note, the new officer's name or the authority's number."""

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.kind


class Letter(AppendOnly):
    """The letter of a decision, as it was first handed out. See `letters.py`."""

    event = models.ForeignKey(Event, models.PROTECT, related_name="+", db_index=False)
    is_reopened = models.BooleanField()
    authority_protocol = models.CharField(max_length=60, blank=True)
    file = models.JSONField()
    """An entry as in a manifest."""

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["event", "is_reopened", "authority_protocol"], name="one_letter_an_edition")
        ]

    def __str__(self) -> str:
        return self.file["name"]


class Term(models.Model):
    """A word by which a submission is found. See `search.py`."""

    office = models.ForeignKey(Office, models.CASCADE, related_name="+", db_index=False)
    submission = models.ForeignKey(Submission, models.CASCADE, related_name="terms")
    word = models.CharField(max_length=41)

    class Meta:
        indexes = [models.Index(fields=["office", "word", "submission"], name="term_word")]

    def __str__(self) -> str:
        return self.word


class Mail(models.Model):
    """A message that is still to be sent. See `mail.py`."""

    to = models.EmailField()
    subject = models.CharField(max_length=300)
    body = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)
    due_at = models.DateTimeField(default=timezone.now, db_index=True)
    attempts = models.PositiveSmallIntegerField(default=0)

    def __str__(self) -> str:
        return self.subject
