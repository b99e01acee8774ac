"""`/health`: whether this web process can do its work, for a load balancer or a monitor."""

import shutil
from collections.abc import Callable
from datetime import timedelta

from django.conf import settings
from django.db.models.functions import Now
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from hydro_site.cases.models import Case
from hydro_site.jobs.models import Job, State
from hydro_site.jobs.queue import run_task
from hydro_site.operations import storage

_SPARE_BYTES = 20e6
_ESSENTIAL = ("database", "storage")


def _database() -> bool:
    Case.objects.exists()
    return True


def _storage() -> bool:
    storage.probe()
    folders = [folder for folder in (settings.DATA_DIR, settings.MEDIA_ROOT) if folder.exists()]
    return all(shutil.disk_usage(folder).free > _SPARE_BYTES for folder in folders)


def _queue() -> bool:
    run_task().huey.pending_count()
    return True


def _workers() -> bool:
    """False when work has waited a minute with no worker running anything."""
    waiting = Job.objects.filter(state__in=[State.QUEUED, State.RUNNING], created_at__lt=Now() - timedelta(minutes=1))
    return not waiting.exists() or Job.objects.filter(lease_until__gt=Now()).exists()


def _passes(check: Callable[[], bool]) -> bool:
    try:
        return check()
    except Exception:
        return False


@never_cache
@require_safe
def health(request: HttpRequest) -> JsonResponse:
    """Without the queue or a worker the site is degraded: all but long work goes on."""
    checks = {"database": _database, "storage": _storage, "queue": _queue, "workers": _workers}
    passed = {name: _passes(check) for name, check in checks.items()}
    is_up = all(passed[name] for name in _ESSENTIAL)
    status = "ok" if all(passed.values()) else "degraded" if is_up else "down"
    return JsonResponse({"status": status, "checks": passed}, status=200 if is_up else 503)
