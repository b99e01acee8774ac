"""A piece of long work, from its request to its result."""

import json
import zlib
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from hydro_site.cases.models import Case, ViewLink, new_token

KEPT_DAYS = 7
FOLDER = "jobs"


class State(models.TextChoices):
    QUEUED = "queued", pgettext_lazy("job", "Waiting")
    RUNNING = "running", pgettext_lazy("job", "Under way")
    DONE = "done", pgettext_lazy("job", "Finished")
    FAILED = "failed", pgettext_lazy("job", "Failed")
    CANCELLED = "cancelled", pgettext_lazy("job", "Cancelled")


UNFINISHED = (State.QUEUED, State.RUNNING)
_REASONS = {
    "time": _("The work was stopped at the limit of %(detail)s seconds. Split it into smaller parts."),
    "memory": _("The work was stopped at the limit of %(detail)s MB of memory. Split it into smaller parts."),
    "interrupted": _("The work was interrupted %(detail)s times and was given up. Try again later."),
    "disk": _("The result could not be saved, because the server’s disk is full."),
    "error": _("The work met an error in Portata (%(detail)s). The server's log has the details."),
    "refused": "%(detail)s",
}


def pack(arguments: dict[str, Any]) -> bytes:
    return zlib.compress(json.dumps(arguments).encode(), 1)


class Job(models.Model):
    """Like a case, a job with no `owner` is open to whoever has its address."""

    token = models.CharField(max_length=32, unique=True, default=new_token)
    task = models.CharField(max_length=60)
    title = models.CharField(max_length=400)
    language = models.CharField(max_length=10)
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, null=True, blank=True, related_name="jobs")
    browser = models.CharField(max_length=32, blank=True, db_index=True)
    client = models.CharField(max_length=32)
    case = models.ForeignKey(Case, models.CASCADE, null=True, blank=True, related_name="jobs")
    view_link = models.ForeignKey(ViewLink, models.CASCADE, null=True, blank=True, related_name="jobs")
    digest = models.CharField(max_length=64, db_index=True)
    back = models.TextField(blank=True)
    then = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now)

    state = models.CharField(max_length=10, choices=State, default=State.QUEUED, db_index=True)
    progress = models.FloatField(default=0)
    lease = models.CharField(max_length=32, blank=True)
    lease_until = models.DateTimeField(null=True, blank=True)
    interruptions = models.PositiveSmallIntegerField(default=0)

    failure = models.CharField(max_length=20, blank=True)
    failure_detail = models.TextField(blank=True)
    outcome = models.JSONField(default=dict)
    file = models.FileField(blank=True)
    is_collected = models.BooleanField(default=False)
    packed_arguments = models.BinaryField()

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("jobs:page", args=[self.token])

    @cached_property
    def arguments(self) -> dict[str, Any]:
        return json.loads(zlib.decompress(self.packed_arguments))

    @property
    def is_finished(self) -> bool:
        return self.state not in UNFINISHED

    @property
    def percent(self) -> int:
        return int(100 * self.progress)

    @property
    def reason(self) -> str:
        """Why the job failed, in the reader's language."""
        return str(_REASONS[self.failure]) % {"detail": self.failure_detail} if self.failure else ""

    @property
    def kept_until(self) -> datetime:
        return self.created_at + timedelta(days=KEPT_DAYS)
