"""A large table kept by column. Its rows are made only for whoever asks for them."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, overload

import numpy as np
from pydantic_core import to_json

from hydro_site.collector import collector_paused

__all__ = ["ColumnRows", "cells_of", "json_pieces", "with_rows"]

Row = dict[str, Any]
# Rows are filled column by column, in blocks that stay in the processor's cache meanwhile.
_BLOCK = 256


def cells_of(column: Any) -> list[Any]:
    """A list or an array as JSON holds it. In an array, NaN is None."""
    if not isinstance(column, np.ndarray):
        return column
    if column.dtype == float and not np.isfinite(column).all():
        if np.isinf(column).any():
            raise ValueError("A result is infinite.")
        column = np.where(np.isnan(column), np.array(None), column)
    return column.tolist()


def _is_constant(column: Any) -> bool:
    if not isinstance(column, np.ndarray):
        return column[0] is None and column.count(None) == len(column)
    return bool((column == column[0]).all() or (column.dtype == float and np.isnan(column).all()))


@dataclass(frozen=True, eq=False)
class ColumnRows(Sequence[Row]):
    """`columns` are lists or arrays of one length. A row of a table that `is_sparse` has no key for a None."""

    columns: Mapping[str, Any]
    is_sparse: bool = False

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    @overload
    def __getitem__(self, at: int) -> Row: ...

    @overload
    def __getitem__(self, at: slice) -> list[Row]: ...

    def __getitem__(self, at: int | slice) -> Row | list[Row]:
        if isinstance(at, slice):
            return list(ColumnRows({name: column[at] for name, column in self.columns.items()}, self.is_sparse))
        row = range(len(self))[at]
        return self[row : row + 1][0]

    def __iter__(self) -> Iterator[Row]:
        for block in self.blocks():
            yield from block

    def blocks(self) -> Iterator[list[Row]]:
        """The rows, a few at a time. Copying a first row is quicker than building each anew."""
        if not (count := len(self)):
            return
        first = {name: cells_of(column[:1])[0] for name, column in self.columns.items()}
        varying = {name: column for name, column in self.columns.items() if not _is_constant(column)}
        if self.is_sparse:
            first = {name: cell for name, cell in first.items() if cell is not None or name in varying}
        for start in range(0, count, _BLOCK):
            block = [first.copy() for _ in range(min(_BLOCK, count - start))]
            for name, column in varying.items():
                cells = cells_of(column[start : start + _BLOCK])
                for row, cell in zip(block, cells, strict=True):
                    row[name] = cell
                if self.is_sparse and None in cells:
                    for row in (row for row in block if row[name] is None):
                        del row[name]
            yield block


@collector_paused()
def with_rows(values: Mapping[str, Any]) -> dict[str, Any]:
    """An input or a result as plain JSON data."""
    return {name: list(value) if isinstance(value, ColumnRows) else value for name, value in values.items()}


def json_pieces(value: Any) -> Iterator[bytes]:
    """JSON in UTF-8, without ever holding all the rows of a table. Raises `ValueError` for NaN, as JSON has none."""
    if isinstance(value, ColumnRows):
        yield b"["
        for at, block in enumerate(value.blocks()):
            yield b"," * bool(at) + to_json(block)[1:-1]
        yield b"]"
    elif isinstance(value, dict) and any(isinstance(inner, dict | ColumnRows) for inner in value.values()):
        for at, (name, inner) in enumerate(value.items()):
            yield (b"," if at else b"{") + to_json(str(name)) + b":"
            yield from json_pieces(inner)
        yield b"}"
    else:
        yield json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":")).encode()
