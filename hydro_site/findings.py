"""What a service reports besides figures. Findings carry codes and values; the calculator puts them into words."""

import dataclasses
import difflib
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any, Literal

Status = Literal["pass", "warn", "fail"]
SEVERITY: tuple[Status, ...] = ("pass", "warn", "fail")
_MOST_SEARCHED = 5000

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
    """Why an input cannot be calculated, and where. `field` and `column` are public names; `row` counts from 1.

    `details` may have `nearest`, an id to suggest in place of an unknown one.
    """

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


def nearest_name(name: str, known: Iterable[str]) -> str | None:
    """The id that an unknown one was probably meant to be. Only the first few thousand are searched."""

    def plain(text: str) -> str:
        return re.sub(r"(?<!\d)0+(?=\d)|[\W_]", "", re.sub(r"[.,]0+$", "", text.casefold()))

    by_plain = {plain(each): each for each in islice(known, _MOST_SEARCHED)}
    close = [plain(name)] if plain(name) in by_plain else difflib.get_close_matches(plain(name), by_plain, 1)
    return by_plain[close[0]] if close else None
