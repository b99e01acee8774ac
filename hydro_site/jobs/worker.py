"""huey's consumer, with the periodic work beside it."""

import logging
import os
import threading
import time
from typing import Any

from django.db import connection
from huey.consumer import Consumer

from hydro_site.jobs.queue import run_task
from hydro_site.jobs.registry import Chore, chores
from hydro_site.jobs.supervision import stopping

logger = logging.getLogger(__name__)
_RETRY_SECONDS = 30
_REMINDER_SECONDS = 3600


class Reminders(logging.Filter):
    """huey logs a traceback at each failed look at the queue, several times a second. One an hour is let through."""

    def __init__(self) -> None:
        super().__init__()
        self.quiet_until: dict[tuple[str, type[BaseException] | None], float] = {}
        self.lock = threading.Lock()

    def filter(self, record: logging.LogRecord) -> bool:
        if not record.exc_info or not str(record.msg).startswith("Error reading"):
            return True
        fault, now = (record.msg, record.exc_info[0]), time.monotonic()
        with self.lock:
            if now < self.quiet_until.get(fault, now):
                return False
            self.quiet_until[fault] = now + _REMINDER_SECONDS
        return True


def _repeat(chore: Chore, seconds: float) -> None:
    """A chore that fails is tried again soon, and logged once until it has worked again."""
    is_failing = False
    while not stopping.is_set():
        try:
            chore()
            is_failing = False
        except Exception:
            if not is_failing:
                logger.exception("%s failed, and will be tried again", chore.__name__)
            is_failing = True
        if is_failing or seconds > _RETRY_SECONDS:
            connection.close()
        stopping.wait(min(seconds, _RETRY_SECONDS) if is_failing else seconds)


class Worker(Consumer):
    """Runs up to `jobs` at once. With a `parent`, it stops when that process is gone."""

    def __init__(self, jobs: int, parent: int | None = None) -> None:
        super().__init__(run_task().huey, workers=jobs, periodic=False, max_delay=0.3, shutdown_timeout=10)
        self.parent = parent

    def start(self) -> None:
        for part in ("Worker", "Scheduler"):
            logging.getLogger(f"huey.consumer.{part}").addFilter(Reminders())
        super().start()
        for chore_and_interval in chores().items():
            threading.Thread(target=_repeat, args=chore_and_interval, daemon=True).start()

    def loop(self, health_check_ts: float | None = None) -> Any:
        if self.parent and os.getppid() != self.parent:
            self.stop()
        return super().loop(health_check_ts)

    def stop(self, graceful: bool = False) -> None:
        stopping.set()
        super().stop(graceful=True)
