"""What can run in the background. An app declares its own in `tasks.py`."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from django.utils.module_loading import autodiscover_modules

from hydro_site.findings import Progress

Json = dict[str, Any]


@dataclass(frozen=True)
class Work:
    """What a task is given. It runs in the language of the request that started it."""

    arguments: Json
    owner_id: int | None
    progress: Progress


@dataclass(frozen=True)
class Download:
    """A result that is a file. `outcome` is kept with it."""

    name: str
    media_type: str
    chunks: Iterable[bytes]
    outcome: Json = field(default_factory=dict)


class Failed(Exception):
    """Raised by a task with a reason for the user."""


Result = Download | Callable[[], Json]
"""A file, or a function that stores the result and gives the job's `outcome`.

A task may be run more than once, so whatever it changes itself must bear repeating. That function is called in the
transaction that marks the job done, and so takes effect once, and never after a cancellation.
"""
Task = Callable[[Work], Result]
Chore = Callable[[], object]

_TASKS: dict[str, Task] = {}
_CHORES: dict[Chore, float] = {}


def task(name: str) -> Callable[[Task], Task]:
    return lambda function: _TASKS.setdefault(name, function)


def periodic(*, seconds: float) -> Callable[[Chore], Chore]:
    """Have every worker call a function when it starts, and then at this interval, however busy it is with jobs."""

    def register(chore: Chore) -> Chore:
        _CHORES[chore] = seconds
        return chore

    return register


hourly = periodic(seconds=3600)


def find_task(name: str) -> Task:
    autodiscover_modules("tasks")
    return _TASKS[name]


def chores() -> Mapping[Chore, float]:
    autodiscover_modules("tasks")
    return _CHORES
