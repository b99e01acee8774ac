"""Who is running a job. Every change is one conditional update, so two workers can never both finish it.

Times are the database's, because the clocks of several machines may differ.
"""

from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db.models import F, QuerySet
from django.db.models.functions import Now

from hydro_site.cases.models import new_token
from hydro_site.jobs.models import Job, State

MAX_INTERRUPTIONS = 3


def _deadline() -> Any:
    return Now() + timedelta(seconds=settings.JOB_LEASE_SECONDS)


def _interrupt(running: QuerySet[Job]) -> None:
    """Queue the jobs again, but for one that keeps bringing its worker down."""
    hopeless = running.filter(interruptions__gte=MAX_INTERRUPTIONS - 1)
    hopeless.update(state=State.FAILED, failure="interrupted", failure_detail=str(MAX_INTERRUPTIONS))
    running.update(state=State.QUEUED, progress=0, interruptions=F("interruptions") + 1)


@dataclass(frozen=True)
class Lease:
    job_id: int
    key: str

    @property
    def held(self) -> QuerySet[Job]:
        """The job, unless it was cancelled, finished or given to another worker."""
        return Job.objects.filter(pk=self.job_id, lease=self.key, state=State.RUNNING)

    def renew(self, progress: float) -> bool:
        return bool(self.held.update(lease_until=_deadline(), progress=progress))

    def fail(self, failure: str, detail: object = "") -> None:
        self.held.update(state=State.FAILED, failure=failure, failure_detail=str(detail))

    def interrupt(self) -> None:
        _interrupt(self.held)

    def give_back(self) -> None:
        self.held.update(state=State.QUEUED, progress=0)


def take(job_id: int) -> Lease | None:
    lease = Lease(job_id, new_token())
    waiting = Job.objects.filter(pk=job_id, state=State.QUEUED)
    return lease if waiting.update(state=State.RUNNING, lease=lease.key, lease_until=_deadline()) else None


def recover_lapsed() -> None:
    lapsed = Job.objects.filter(state=State.RUNNING, lease_until__lt=Now())
    # Looking first spares SQLite its write lock.
    if lapsed.exists():
        _interrupt(lapsed)
