"""Starting, finding, awaiting and cancelling jobs."""

import hashlib
import threading
import time
from functools import partial

from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from hydro_site.cases.access import browser_key, projects_of
from hydro_site.cases.models import Case, ViewLink
from hydro_site.findings import no_progress
from hydro_site.jobs import leases
from hydro_site.jobs.execution import execute
from hydro_site.jobs.models import UNFINISHED, Job, State, pack
from hydro_site.jobs.queue import announce
from hydro_site.jobs.registry import Json
from hydro_site.operations.clients import TooManyRequests, client_key

WAIT_SECONDS = 240
# Fewer than a web process has threads, so that clients who wait for long work never hold them all.
_waiting_room = threading.BoundedSemaphore(6)


def _jobs() -> QuerySet[Job]:
    return Job.objects.defer("packed_arguments")


def start(
    request: HttpRequest,
    task: str,
    arguments: Json,
    *,
    title: str,
    back: str = "",
    then: str = "",
    case: Case | None = None,
    view_link: ViewLink | None = None,
    reuse: bool = False,
    listed: bool = True,
    is_short: bool = False,
) -> Job:
    """Queue a task, or give the same job if it is already under way. Raises `TooManyRequests`.

    The job's page links to `back`, and when the job has ended in any way goes on to `then`, with `job=TOKEN` added.
    The job shares the fate and the privacy of its `case`, or the fate of its `view_link`. With `reuse`, a finished job
    is as good as a new one. A job that is not `listed` appears on no page, and needs no session. One that
    `is_short` is run within the request.
    """
    packed, client, language = pack(arguments), client_key(request), get_language()
    browser = browser_key(request) if listed else ""
    digest = hashlib.sha256(f"{task} {client} {browser} {language} {then} ".encode() + packed).hexdigest()
    if same := _jobs().filter(digest=digest, state__in=[*UNFINISHED, *[State.DONE] * reuse]).first():
        return same
    if Job.objects.filter(client=client, state__in=UNFINISHED).count() >= settings.JOBS_PER_CLIENT:
        message = _("You already have %(limit)s long jobs under way. Wait for one to finish, or cancel it.")
        raise TooManyRequests(message % {"limit": settings.JOBS_PER_CLIENT})
    job = Job.objects.create(
        task=task,
        packed_arguments=packed,
        digest=digest,
        title=str(title)[:400],
        language=language,
        owner_id=request.user.pk,
        browser=browser,
        client=client,
        case=case,
        view_link=view_link,
        back=back,
        then=then,
        is_collected=not listed,
    )
    if (is_short or settings.JOBS_INLINE) and (lease := leases.take(job.pk)):
        execute(lease, no_progress)
        job.refresh_from_db()
    else:
        transaction.on_commit(partial(announce, job.pk))
    return job


def _open_to(request: HttpRequest) -> QuerySet[Job]:
    user = request.user.pk
    open_case = Q(case__owner=None) | Q(case__owner_id=user) | Q(case__project__in=projects_of(user))
    return _jobs().filter(Q(owner=None) | Q(owner_id=user), open_case)


def find(request: HttpRequest, token: str) -> Job | None:
    return _open_to(request).filter(token=token).first() if token.isascii() and token.isprintable() else None


def uncollected(request: HttpRequest) -> QuerySet[Job]:
    """The jobs of this account or browser whose end the user has not yet seen."""
    own = Q(browser=request.session.get("browser") or "-")
    if request.user.is_authenticated:
        own |= Q(owner_id=request.user.pk)
    elif "browser" not in request.session:
        return Job.objects.none()
    return _open_to(request).filter(own, is_collected=False).order_by("-pk")


def collect(job: Job) -> bool:
    """Note that the user has seen how the job ended. True the first time."""
    return bool(Job.objects.filter(pk=job.pk, is_collected=False).update(is_collected=True))


def cancel(job: Job) -> None:
    Job.objects.filter(pk=job.pk, state__in=UNFINISHED).update(state=State.CANCELLED)
    job.refresh_from_db()


def wait(job: Job) -> Job:
    """The job once it has ended, for clients that cannot show its page.

    It may be unfinished: after `WAIT_SECONDS`, or at once if too many requests are waiting already.
    """
    if not _waiting_room.acquire(blocking=False):
        return job
    try:
        deadline = time.monotonic() + WAIT_SECONDS
        while not job.is_finished and time.monotonic() < deadline:
            time.sleep(0.1)
            if not (latest := _jobs().filter(pk=job.pk).first()):
                job.state = State.CANCELLED
            job = latest or job
        return job
    finally:
        _waiting_room.release()
