"""Pages of a list that is never counted, because counting takes as long as the list is."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.http import QueryDict

PAGE_ROWS = 50


@dataclass(frozen=True)
class Page:
    rows: Sequence[Any]
    number: int
    has_next: bool

    @property
    def first(self) -> int:
        return (self.number - 1) * PAGE_ROWS + 1

    @property
    def last(self) -> int:
        return self.first + len(self.rows) - 1


def page_of(submissions: QuerySet[Any], query: QueryDict) -> Page:
    """It pages wells and any other rows too."""
    asked = query.get("page", "")
    number = max(int(asked), 1) if asked.isdecimal() and len(asked) < 8 else 1
    rows = list(submissions[(number - 1) * PAGE_ROWS : number * PAGE_ROWS + 1])
    if number > 1 and not rows:
        return page_of(submissions, QueryDict())
    return Page(rows[:PAGE_ROWS], number, len(rows) > PAGE_ROWS)
