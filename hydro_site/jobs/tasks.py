"""Recovery and housekeeping."""

from contextlib import suppress
from datetime import timedelta

from django.core.files.storage import default_storage
from django.core.management import call_command
from django.utils import timezone

from hydro_site.jobs import leases
from hydro_site.jobs.models import FOLDER, KEPT_DAYS, Job, State
from hydro_site.jobs.queue import run_task
from hydro_site.jobs.registry import hourly, periodic


@periodic(seconds=2)
def recover_jobs() -> None:
    """Queue again what a dead worker or a lost message left behind."""
    leases.recover_lapsed()
    # With an empty queue, no message is on its way for these. One too many would only find its job taken.
    if not run_task().huey.pending_count():
        for job_id in list(Job.objects.filter(state=State.QUEUED).order_by("pk").values_list("pk", flat=True)):
            run_task()(job_id)


@hourly
def forget_old_jobs() -> None:
    """Also removes the files of deleted cases and accounts, and of runs that never finished."""
    Job.objects.filter(created_at__lt=timezone.now() - timedelta(days=KEPT_DAYS)).delete()
    with suppress(FileNotFoundError):
        # A file is named after its lease, which is in the database before the file exists.
        names = default_storage.listdir(FOLDER)[1]
        for name in set(names) - set(Job.objects.values_list("lease", flat=True)):
            default_storage.delete(f"{FOLDER}/{name}")


@hourly
def forget_old_sessions() -> None:
    call_command("clearsessions")
