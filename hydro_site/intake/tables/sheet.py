"""Rows of cells as a file holds them, before anything is known of their meaning."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass
class Sheet:
    """The rows that hold anything, each with its line number. Text is stripped, and a blank cell is `""`."""

    rows: list[Sequence[Any]]
    lines: list[int]
    title: str = ""
    # The first line, the last line and the column of each cell that is merged down several rows.
    merged: Sequence[tuple[int, int, int]] = ()
    is_file: bool = True
    notices: list[str] = field(default_factory=list)
    # What else the file holds that may be data and was not read, in words.
    unread: list[str] = field(default_factory=list)
