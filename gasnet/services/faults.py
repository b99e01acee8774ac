"""What makes a case impossible before any solving, named by table, row and column."""

from collections.abc import Callable, Iterable, Sequence
from itertools import islice, repeat
from typing import Any

import numpy as np

from gasnet.services.inputs import Floats, Indices, Mask
from hydro_site.findings import Problem, Refused, nearest_name

MAX_OF_A_KIND = 50


class Faults:
    """Collects problems, so that one refusal names them all."""

    def __init__(self) -> None:
        self.problems: list[Problem] = []

    def add(self, code: str, field: str, **details: Any) -> None:
        self.problems.append(Problem(code, field, details=details))

    def rows(
        self, code: str, field: str, column: str, rows: Mask | Iterable[int], details: Callable[[int], dict[str, Any]]
    ) -> None:
        found = np.flatnonzero(rows) if isinstance(rows, np.ndarray) else rows
        for row in map(int, islice(found, MAX_OF_A_KIND)):
            self.problems.append(Problem(code, field, row + 1, column, details(row)))

    def refuse(self) -> None:
        if self.problems:
            raise Refused(*self.problems)

    def unique(self, field: str, ids: Sequence[str]) -> None:
        distinct = set(ids)
        if len(distinct) == len(ids) and "" not in distinct:
            return
        first = {name: row for row, name in reversed(list(enumerate(ids)))}
        self.rows("blank_cell", field, "id", (row for row, name in enumerate(ids) if not name), lambda row: {})
        repeated = (row for row, name in enumerate(ids) if name and first[name] != row)
        self.rows("duplicate_id", field, "id", repeated, lambda row: {"id": ids[row], "first_row": first[ids[row]] + 1})

    def look_up(
        self, field: str, column: str, ids: Sequence[str], names: Sequence[str], kind: str, index: dict[str, int]
    ) -> Indices:
        """The row of each name in the table of `kind`, or −1."""
        found = np.fromiter(map(index.get, names, repeat(-1)), np.intp, len(names))
        if unknown := np.flatnonzero(found < 0).tolist():
            self.rows("blank_cell", field, column, (row for row in unknown if not names[row]), lambda row: {})
            named = (row for row in unknown if names[row])
            self.rows(
                f"unknown_{kind}",
                field,
                column,
                named,
                lambda row: {"id": ids[row], kind: names[row], "nearest": nearest_name(names[row], index)},
            )
        return found

    def links(
        self, field: str, ids: Sequence[str], starts: Sequence[str], ends: Sequence[str], nodes: dict[str, int]
    ) -> tuple[Indices, Indices]:
        self.unique(field, ids)
        start = self.look_up(field, "from", ids, starts, "node", nodes)
        end = self.look_up(field, "to", ids, ends, "node", nodes)
        looped = (start == end) & (end >= 0)
        self.rows("self_loop", field, "to", looped, lambda row: {"id": ids[row], "node": ends[row]})
        return start, end

    def positive(self, field: str, column: str, ids: Sequence[str], values: Floats, *, optional: bool = False) -> None:
        self.rows("not_positive", field, column, values <= 0, lambda row: {"id": ids[row]})
        if not optional:
            self.rows("blank_cell", field, column, np.isnan(values), lambda row: {})


def note(code: str, ids: Sequence[str], rows: Mask | None = None, value: float | None = None) -> list[dict[str, Any]]:
    """A remark for the result on the marked rows, or on all of `ids`; none where there are no such rows."""
    found = np.arange(len(ids)) if rows is None else np.flatnonzero(rows)
    if not found.size:
        return []
    return [{"code": code, "count": len(found), "ids": [ids[row] for row in found[:10]], "value": value}]
