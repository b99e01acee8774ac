"""Rows of cells as a file holds them, before anything is known of their meaning."""

from dataclasses import dataclass, field
from typing import Any


@dataclass
class Sheet:
    """The rows that hold anything, each with its line number. Text is stripped, and a blank cell is `""`."""

    rows: list[list[Any]]
    lines: list[int]
    title: str = ""
    is_file: bool = True
    notices: list[str] = field(default_factory=list)
