"""A worker's watch over one job: its lease, its limits, its progress and its cancellation."""

import os
import select
import subprocess
import threading
import time
from contextlib import suppress
from pathlib import Path

from django.conf import settings
from django.db import Error, connection

from hydro_site import installation
from hydro_site.jobs import leases

stopping = threading.Event()
"""Set when the worker shuts down. Its jobs go back to the queue."""

_LOOK_SECONDS = 0.1
_RENEW_SECONDS = 1.0


def run(job_id: int) -> None:
    try:
        if stopping.is_set() or not (lease := leases.take(job_id)):
            return
        options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        with installation.start_module("hydro_site.jobs.child", str(job_id), lease.key, **options) as child:
            try:
                _watch(lease, child)
            finally:
                child.kill()
    finally:
        connection.close()


def _watch(lease: leases.Lease, child: subprocess.Popen[bytes]) -> None:
    assert child.stdout
    started = renewed = time.monotonic()
    progress = 0.0
    while not stopping.is_set():
        if select.select([child.stdout], [], [], _LOOK_SECONDS)[0]:
            if not (shares := os.read(child.stdout.fileno(), 2**16).split()):
                # A process that finished its job no longer holds the lease, and then this does nothing.
                return lease.interrupt()
            progress = float(shares[-1])
        if time.monotonic() - started > settings.JOB_SECONDS:
            child.kill()
            return lease.fail("time", settings.JOB_SECONDS)
        if _megabytes(child.pid) > settings.JOB_MEGABYTES:
            child.kill()
            return lease.fail("memory", settings.JOB_MEGABYTES)
        if time.monotonic() - renewed > _RENEW_SECONDS:
            if not _still_wanted(lease, progress):
                return None
            renewed = time.monotonic()
    child.kill()
    return lease.give_back()


def _still_wanted(lease: leases.Lease, progress: float) -> bool:
    """Work goes on while the database is away."""
    try:
        return lease.renew(progress)
    except Error:
        connection.close()
        return True


def _megabytes(pid: int) -> float:
    """Resident memory, where the system tells it."""
    with suppress(OSError):
        return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6
    return 0
