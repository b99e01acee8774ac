"""Read a whole column of plainly written numbers at once. Anything else is left to `parse_number`, cell by cell."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from hydro_site.intake.numbers import Mark, find_decimal_mark


def _plain_lines(fraction: str) -> re.Pattern[str]:
    return re.compile(rf"(?:(?:-?\d{{1,12}}+{fraction}(?:[eE][+-]?\d\d?)?+)?+\n)*+", re.ASCII)


_PLAIN_LINES = {
    None: _plain_lines(""),
    ".": _plain_lines(r"(?:\.\d{1,22}+)?+"),
    ",": _plain_lines(r"(?:,\d{1,22}+)?+"),
}
_PROVES_MARK = re.compile(r"^(?!-?[1-9]\d{0,2}[.,]\d{3}$)-?\d++[.,].*", re.ASCII | re.MULTILINE)


def _as_plain_lines(texts: Sequence[str], marks: Iterable[Mark | None]) -> str:
    """A line for each text, if all are plain numbers with the same one of `marks`, or else nothing."""
    joined = "\n".join(texts) + "\n"
    is_plain = joined.count("\n") == len(texts) and any(_PLAIN_LINES[mark].fullmatch(joined) for mark in marks)
    return joined if is_plain else ""


def plain_numbers(cells: Sequence[Any], mark: Mark | None) -> np.ndarray | None:
    """The cells as floats, NaN where blank, or None unless each is a number or digits with the decimal `mark`."""
    kinds = set(map(type, cells))
    if kinds == {str}:
        if not (text := _as_plain_lines(cells, [mark])):
            return None
        if "" not in cells:
            return np.fromstring(text.replace(",", "."), sep="\n")
        return np.array([float(cell) if cell else math.nan for cell in text[:-1].replace(",", ".").split("\n")])
    if not kinds <= {int, float, str, type(None)} or any(cell for cell in cells if type(cell) is str):
        return None
    try:
        values = np.array([None if cell == "" else cell for cell in cells] if str in kinds else cells, dtype=float)
    except OverflowError:
        return None
    return values if np.isnan(values).sum() == cells.count(None) + cells.count("") else None


def decimal_mark_of(columns: Iterable[Sequence[Any]]) -> Mark | None:
    """The decimal mark that the text in these columns of numbers proves."""
    return find_decimal_mark(text for cells in columns for text in _witnesses(cells))


def _witnesses(cells: Sequence[Any]) -> Iterator[str]:
    """The cells that may prove a mark. In a plain column, one speaks for all."""
    kinds: set[type] = set(map(type, cells))
    texts = cells if kinds == {str} else [cell for cell in cells if type(cell) is str] if str in kinds else []
    if not (joined := _as_plain_lines(texts, [".", ","])):
        yield from set(texts)
    elif witness := _PROVES_MARK.search(joined):
        yield witness[0]
