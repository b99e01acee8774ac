"""What a service reports besides figures. Findings carry codes and values; the calculator puts them into words."""

import dataclasses
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

Status = Literal["pass", "warn", "fail"]
SEVERITY: tuple[Status, ...] = ("pass", "warn", "fail")

Progress = Callable[[float], None]
"""Long work calls this with the share done, from 0 to 1. It may raise to stop the work."""


def no_progress(share: float) -> None:
    """The `Progress` of work that nobody is watching."""


@dataclass(frozen=True)
class Check:
    """One comparison of a figure with its limit.

    `subject` is the id of the element concerned. `reason` picks the wording where the status alone does not, and
    `details` holds further JSON values for that wording.
    """

    id: str
    status: Status
    subject: str | None = None
    value: float | None = None
    limit: float | None = None
    reason: str = ""
    details: Mapping[str, Any] = dataclasses.field(default_factory=dict)


@dataclass(frozen=True)
class Outcome:
    """What a service returns. `result` is plain JSON data, with None where a figure does not exist."""

    result: dict[str, Any]
    checks: list[Check]


@dataclass(frozen=True)
class Problem:
    """Why an input cannot be calculated, and where. `field` and `column` are public names; `row` counts from 1."""

    code: str
    field: str | None = None
    row: int | None = None
    column: str | None = None
    details: Mapping[str, Any] = dataclasses.field(default_factory=dict)


class Refused(Exception):
    """Raised by a service whose input is well formed but has no answer."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems


def worst(statuses: Iterable[Status]) -> Status:
    return max(statuses, key=SEVERITY.index, default="pass")
