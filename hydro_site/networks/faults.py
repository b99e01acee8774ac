"""What makes a case impossible before any calculation, named by table, row and column."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import islice
from typing import Any

import numpy as np

from hydro_site.findings import Problem, Refused
from hydro_site.networks.columns import Mask

__all__ = ["MAX_OF_A_KIND", "RowFaults", "repeats"]

MAX_OF_A_KIND = 50


class RowFaults:
    """Collects problems, so that one refusal names them all."""

    def __init__(self) -> None:
        self.problems: list[Problem] = []

    def add(self, code: str, field: str, **details: Any) -> None:
        self.problems.append(Problem(code, field, details=details))

    def rows(
        self, code: str, field: str, column: str, rows: Mask | Iterable[int], details: Callable[[int], dict[str, Any]]
    ) -> None:
        """Add a problem for each of the first `MAX_OF_A_KIND` rows, which are marked or listed from 0."""
        found = np.flatnonzero(rows) if isinstance(rows, np.ndarray) else rows
        for row in map(int, islice(found, MAX_OF_A_KIND)):
            self.problems.append(Problem(code, field, row + 1, column, details(row)))

    def refuse(self) -> None:
        if self.problems:
            raise Refused(*self.problems)


def repeats(names: Sequence[Hashable]) -> dict[int, int]:
    """For each row whose name an earlier row has, the first such row. Rows count from 0.

    >>> repeats(["A", "B", "A", "A"])
    {2: 0, 3: 0}
    """
    if len(set(names)) == len(names):
        return {}
    first: dict[Hashable, int] = {}
    return {row: first[name] for row, name in enumerate(names) if first.setdefault(name, row) != row}
