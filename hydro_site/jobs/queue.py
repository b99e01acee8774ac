"""The huey queue: a SQLite file, or Redis across machines. It is opened on first use."""

import logging
from functools import cache
from typing import Any

from django.conf import settings
from huey import RedisHuey, SqliteHuey
from huey.api import TaskWrapper
from huey.serializer import SignedSerializer
from redis import ConnectionPool

from hydro_site.jobs import supervision

logger = logging.getLogger(__name__)


@cache
def run_task() -> TaskWrapper:
    """huey's one task, which takes a job's number. Its `huey` is the queue."""
    options: dict[str, Any] = {"results": False, "serializer": SignedSerializer(secret=settings.SECRET_KEY)}
    if settings.REDIS_URL:
        options["connection_pool"] = ConnectionPool.from_url(settings.REDIS_URL, **settings.REDIS_OPTIONS)
    else:
        options["filename"] = str(settings.DATA_DIR / "queue.sqlite3")
    huey = (RedisHuey if settings.REDIS_URL else SqliteHuey)("portata", **options)
    return huey.task()(supervision.run)


def announce(job_id: int) -> None:
    """A message that cannot be sent is not missed: workers also look for waiting jobs in the database."""
    try:
        run_task()(job_id)
    except Exception as error:
        logger.warning("The queue is not answering (%s); job %s waits for it", type(error).__name__, job_id)
