"""The one number parser, for fields, pasted text and files.

`183.600` is 183.6 to one person and 183,600 to another. The parser settles it from the decimal mark used elsewhere in
the same file, then from the field's type and range, and otherwise asks.
"""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

Mark = Literal[",", "."]
ErrorCode = Literal["invalid", "ambiguous", "too_small", "too_large", "not_whole"]

MAX_LENGTH = 40
_SIGNS = str.maketrans("−–\u00a0\u202f\u2009’", "--   '")
_PLAIN = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d{1,3})?", re.ASCII)
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([ '.,])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d*))?", re.ASCII)
_TWO_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_INCH_MARK = re.compile(r"""["″”“]|''|’’|′′|\b(?:inch(?:es)?|in|pollic[ei])\b|(?<=\d)in\b""", re.ASCII | re.I)
_FRACTION = re.compile(r"(?:(\d{1,3})(?: *[-+e] *| +))?(\d{1,2}) */ *(\d{1,2})", re.ASCII)
_SECOND_MARK = r"""(?:s|sec|second[io]|seconds?|["″”“]|'')\.?"""
_MINUTE_MARK = r"(?:m|min|minut[io]|minutes?|['′‘])\.?"
_SECONDS = re.compile(rf"(.*\d) *{_SECOND_MARK}", re.ASCII | re.I)
_MINUTES = re.compile(rf"(\d+(?:[.,]\d{{1,2}})?) *{_MINUTE_MARK}", re.ASCII | re.I)
_SIXTIETHS = r"([0-5]?\d(?:[.,]\d+)?)"
_MINUTES_AND_SECONDS = re.compile(
    rf"(\d+) *{_MINUTE_MARK} *(?:e +|and +)?{_SIXTIETHS} *(?:{_SECOND_MARK})?", re.ASCII | re.I
)
_CLOCK = re.compile(r"(?:0?0:)?(\d+):([0-5]\d(?:[.,]\d+)?)(?: *(?:min|s))?", re.ASCII | re.I)
_VULGAR = {"⅛": "1/8", "¼": "1/4", "⅜": "3/8", "½": "1/2", "⅝": "5/8", "¾": "3/4", "⅞": "7/8"}


class NumberError(ValueError):
    """A value that is not an acceptable number. `readings` holds both candidates when it is ambiguous."""

    def __init__(self, code: ErrorCode, readings: tuple[float, ...] = ()) -> None:
        super().__init__(code, readings)
        self.code = code
        self.readings = readings


@dataclass(frozen=True)
class Range:
    """The values that a field accepts. `above` excludes the minimum itself."""

    minimum: float = -1e12
    maximum: float = 1e12
    above: bool = False
    whole: bool = False

    def fault(self, value: float) -> ErrorCode | None:
        if value < self.minimum or (self.above and value == self.minimum):
            return "too_small"
        if value > self.maximum:
            return "too_large"
        if math.isnan(value):
            return "invalid"
        if self.whole and value != int(value):
            return "not_whole"
        return None

    def check(self, value: float) -> float:
        if fault := self.fault(value):
            raise NumberError(fault)
        return int(value) if self.whole else float(value) + 0.0  # Adding zero turns −0 into 0.


ANY = Range()


def _tidy(text: str) -> str:
    return text.translate(_SIGNS).strip()


def parse_number(value: object, accepted: Range = ANY, decimal_mark: Mark | None = None) -> float:
    """Read typed text, or a JSON or workbook number, that must lie in `accepted`. Raises `NumberError`."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return accepted.check(value)
    if not isinstance(value, str) or len(text := _tidy(value)) > MAX_LENGTH:
        raise NumberError("invalid")
    if two_way := _TWO_WAY.fullmatch(text):
        return _settle(text, two_way[1], accepted, decimal_mark)
    if _PLAIN.fullmatch(text):
        return accepted.check(float(text.replace(",", ".")))
    if grouped := _GROUPED.fullmatch(text):
        return accepted.check(float(f"{grouped[1].replace(grouped[2], '')}.{grouped[4] or 0}"))
    raise NumberError("invalid")


def _settle(text: str, mark: str, accepted: Range, decimal_mark: Mark | None) -> float:
    decimal, thousands = float(text.replace(mark, ".")), float(text.replace(mark, ""))
    if decimal_mark:
        return accepted.check(decimal if mark == decimal_mark else thousands)
    # Nobody writes a count with three decimals, so 1.000 users are a thousand.
    if accepted.whole:
        return accepted.check(thousands)
    possible = [reading for reading in (decimal, thousands) if not accepted.fault(reading)]
    if len(possible) == 2:
        raise NumberError("ambiguous", (decimal, thousands))
    return accepted.check(possible[0] if possible else decimal)


def find_decimal_mark(texts: Iterable[str]) -> Mark | None:
    """The decimal mark that a file's numbers prove, or None if none does or they disagree."""
    marks: set[Mark] = set()
    for text in map(_tidy, texts):
        if ("," not in text and "." not in text) or len(text) > MAX_LENGTH or _TWO_WAY.fullmatch(text):
            continue
        if _PLAIN.fullmatch(text):
            marks.add("," if "," in text else ".")
        elif grouped := _GROUPED.fullmatch(text):
            marks.add("," if grouped[3] == "," or grouped[2] == "." else ".")
    return marks.pop() if len(marks) == 1 else None


def parse_inches(value: object, accepted: Range = ANY) -> float:
    """Like `parse_number`, and also reads `3/4`, `1 1/4`, `1"1/4` and `1¼`."""
    if not isinstance(value, str) or len(value) > MAX_LENGTH:
        return parse_number(value, accepted)
    text = _tidy(_INCH_MARK.sub(" ", value)).replace("⁄", "/")
    for sign, spelt in _VULGAR.items():
        text = text.replace(sign, f" {spelt}")
    if not (fraction := _FRACTION.fullmatch(text.strip())):
        return parse_number(text, accepted)
    whole, numerator, denominator = (int(part or 0) for part in fraction.groups())
    # 11/4 is far more often 1 1/4 with its space lost than 2¾, so an improper fraction is refused.
    if numerator >= denominator:
        raise NumberError("invalid")
    return accepted.check(whole + numerator / denominator)


def parse_seconds(value: object, accepted: Range = ANY) -> float:
    """Like `parse_number`, and also reads `90 s`, `1:30`, `1'30"`, `1 min 30 s` and `1,5 min`."""
    if not isinstance(value, str) or len(value) > MAX_LENGTH:
        return parse_number(value, accepted)
    text = _tidy(value).replace("′′", "''")
    if both := _CLOCK.fullmatch(text) or _MINUTES_AND_SECONDS.fullmatch(text):
        return accepted.check(60 * float(both[1]) + float(both[2].replace(",", ".")))
    if minutes := _MINUTES.fullmatch(text):
        # 1,30 min is as often a minute and a half as 78 seconds.
        if re.search(r"[.,](?!00)[0-5]\d", text):
            raise NumberError("invalid")
        return accepted.check(60 * float(minutes[1].replace(",", ".")))
    seconds = _SECONDS.fullmatch(text)
    return parse_number(seconds[1] if seconds else text, accepted)


def write_number(value: float, decimal_mark: str = ".") -> str:
    """Spell a number in full, so that `parse_number` reads it back exactly and without asking."""
    text = format(Decimal(repr(float(value))), "f").removesuffix(".0")
    if len(text) > MAX_LENGTH:
        text = repr(float(value))
    if _TWO_WAY.fullmatch(text):
        text += "0"
    return text.replace(".", decimal_mark)


def write_inches(value: float, decimal_mark: str = ".") -> str:
    """Spell inches as the trade does: `1¼`, or in decimals where no eighth fits."""
    whole, eighths = divmod(value * 8, 8)
    if eighths == 0 or eighths != int(eighths):
        return write_number(value, decimal_mark)
    return f"{int(whole) or ''}{list(_VULGAR)[int(eighths) - 1]}"
