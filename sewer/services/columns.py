"""Between rows and arrays. In an array, NaN is a blank cell or a figure that does not exist."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hydro_site.networks.columns import Columns as Columns
from hydro_site.networks.columns import Rows as Rows
from hydro_site.networks.columns import known_or as known_or
from hydro_site.networks.columns import plain as plain

# Rows are filled column by column, in blocks that stay in the processor's cache meanwhile.
_BLOCK = 256


def _cells(column: Any) -> list[Any]:
    if not isinstance(column, np.ndarray):
        return column
    if column.dtype == float and (missing := np.isnan(column)).any():
        column = np.where(missing, np.array(None), column)
    return column.tolist()


def _is_constant(column: Any) -> bool:
    if not isinstance(column, np.ndarray):
        return False
    return bool((column == column[0]).all() or (column.dtype == float and np.isnan(column).all()))


def to_rows(columns: Mapping[str, Any]) -> list[dict[str, Any]]:
    """JSON rows from arrays and lists of one length. Copying a first row is quicker than building each anew."""
    if not (count := len(next(iter(columns.values())))):
        return []
    first = {name: _cells(column[:1])[0] for name, column in columns.items()}
    varying = {name: column for name, column in columns.items() if not _is_constant(column)}
    rows: list[dict[str, Any]] = []
    for start in range(0, count, _BLOCK):
        block = [first.copy() for _ in range(min(_BLOCK, count - start))]
        for name, column in varying.items():
            for row, cell in zip(block, _cells(column[start : start + _BLOCK]), strict=True):
                row[name] = cell
        rows += block
    return rows
