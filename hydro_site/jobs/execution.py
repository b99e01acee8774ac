"""Running one job's task and storing what it gives."""

import logging
import tempfile

from django.core.files import File
from django.core.files.storage import default_storage
from django.db import transaction
from django.utils import translation

from hydro_site.findings import Progress
from hydro_site.jobs.leases import Lease
from hydro_site.jobs.models import FOLDER, State
from hydro_site.jobs.registry import Download, Failed, Result, Work, find_task
from hydro_site.operations.outages import is_full_disk, is_outage
from hydro_site.operations.storage import using_store

logger = logging.getLogger(__name__)


def execute(lease: Lease, progress: Progress) -> None:
    """Raises if the database or the store of files went away, so that the job is run again."""
    if not (job := lease.held.first()):
        return
    try:
        with translation.override(job.language):
            _store(lease, find_task(job.task)(Work(job.arguments, job.owner_id, progress)))
    except Failed as failed:
        lease.fail("refused", failed)
    except Exception as error:
        if is_outage(error) and not is_full_disk(error):
            raise
        logger.exception("Job %s (%s) failed", job.pk, job.task)
        lease.fail("disk" if is_full_disk(error) else "error", type(error).__name__)


def _store(lease: Lease, result: Result) -> None:
    if isinstance(result, Download):
        with tempfile.TemporaryFile() as spool:
            spool.writelines(result.chunks)
            with using_store():
                name = default_storage.save(f"{FOLDER}/{lease.key}", File(spool))
        outcome = {**result.outcome, "name": result.name, "media_type": result.media_type}
        lease.held.update(state=State.DONE, progress=1, file=name, outcome=outcome)
        return
    with transaction.atomic():
        if lease.held.select_for_update().values("pk"):
            lease.held.update(state=State.DONE, progress=1, outcome=result())
