"""What makes a case impossible before any solving, named by table, row and column."""

from collections.abc import Sequence
from itertools import repeat
from typing import Any

import numpy as np

from hydro_site.findings import nearest_name
from hydro_site.networks.columns import Floats, Indices, Mask
from hydro_site.networks.faults import MAX_OF_A_KIND as MAX_OF_A_KIND
from hydro_site.networks.faults import RowFaults, repeats


class Faults(RowFaults):
    """The faults that a gas network's tables can have."""

    def unique(self, field: str, ids: Sequence[str]) -> None:
        distinct = set(ids)
        if len(distinct) == len(ids) and "" not in distinct:
            return
        first = repeats(ids)
        self.rows("blank_cell", field, "id", (row for row, name in enumerate(ids) if not name), lambda row: {})
        repeated = (row for row in first if ids[row])
        self.rows("duplicate_id", field, "id", repeated, lambda row: {"id": ids[row], "first_row": first[row] + 1})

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
