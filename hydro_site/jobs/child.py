"""The process of one job: `python -m hydro_site.jobs.child JOB LEASE`. It prints its progress, a share on each line."""

import logging
import os
import sys
import threading

import django


def _end_with_worker() -> None:
    """The worker holds the other end of standard input, and never writes to it."""
    os.read(0, 1)
    os._exit(1)


def main(job_id: str, key: str) -> None:
    threading.Thread(target=_end_with_worker, daemon=True).start()
    channel, told = os.dup(1), 0.0
    os.dup2(2, 1)

    def progress(share: float) -> None:
        nonlocal told
        if share >= told + 0.002:
            told = min(share, 1)
            os.write(channel, b"%.3f\n" % told)

    django.setup()
    from hydro_site.jobs.execution import execute
    from hydro_site.jobs.leases import Lease

    try:
        execute(Lease(int(job_id), key), progress)
    except Exception:
        logging.getLogger("hydro_site.jobs").exception("Job %s was interrupted", job_id)


if __name__ == "__main__":
    main(*sys.argv[1:])
