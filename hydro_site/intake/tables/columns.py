"""The kinds of column. Each cleans all its cells at once and describes itself."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from hydro_site.intake.fields import UNPRINTABLE, decimal_mark, is_blank, number_message, number_schema, quoted
from hydro_site.intake.numbers import Mark, NumberError, Range, parse_number, write_number
from hydro_site.intake.tables.bulk import plain_numbers
from hydro_site.intake.tables.limits import MAX_ERRORS
from hydro_site.intake.tables.names import name_key, name_keys, spellings
from hydro_site.intake.tables.units import conversion, convert, is_unit

# The index of a cell, from 0, and what is wrong with it.
Fault = tuple[int, str]

_WITH_UNIT = re.compile(r"(.*?\d) ?([^\d\s.,'].*)")
_DASHES = ("-", "–", "—")


class CellError(ValueError):
    """A cell that its column does not accept. The argument says why."""


class Column:
    """`name` is public. A header may also be the label in either language, or one of `aliases`.

    Any header made of the same ideas as one of those is understood too, as are the further sets of ideas in `parts`.
    A column that is not `usual` stays out of the grid until it is wanted.
    """

    unit: Any = ""

    def __init__(
        self,
        name: str,
        label: Any,
        *,
        required: bool = False,
        default: Any = None,
        help_text: Any = "",
        aliases: Iterable[Any] = (),
        parts: Iterable[str] = (),
        usual: bool = True,
    ) -> None:
        self.parts = tuple(parts)
        self.usual = usual
        self.name = name
        self.label = label
        self.required = required and default is None
        self.default = default
        self.help_text = help_text
        self.aliases = tuple(aliases)

    def header(self, unit: str = "") -> str:
        unit = unit or str(self.unit)
        return f"{self.label} ({unit})" if unit else str(self.label)

    def spell(self, cell: Any, mark: str) -> str:
        """A raw cell as text that reads back the same."""
        return cell_text(cell)

    def guide(self) -> str:
        """What to write in the column, and what a blank means."""
        if self.default is not None:
            blank = _("If left blank: %(value)s.") % {"value": self.spell(self.default, decimal_mark())}
        else:
            blank = _("Needed in every row.") if self.required else _("May be left blank.")
        return f"{self.help_text} {blank}".strip()

    def parse(self, cell: Any) -> Any:
        """The value of a cell that is not blank. Raises `CellError`."""
        raise NotImplementedError

    def clean(self, cells: Sequence[Any], unit: str = "", mark: Mark | None = None) -> tuple[Any, list[Fault]]:
        """All the values, and the first faults. `unit` and `mark` are the ones that the file's numbers are in."""
        return self._each(cells, self.parse)

    def blanks(self, count: int) -> Any:
        """The values of an optional column that was left out."""
        return [self.default] * count

    def _each(self, cells: Iterable[Any], parse: Callable[[Any], Any]) -> tuple[list[Any], list[Fault]]:
        values: list[Any] = []
        faults: list[Fault] = []
        for index, cell in enumerate(cells):
            try:
                value = None if is_blank(cell) else parse(cell)
                if value is None and self.required:
                    raise CellError(_("This value is needed."))
            except CellError as error:
                value = None
                faults.append((index, str(error)))
                if len(faults) > MAX_ERRORS:
                    break
            values.append(self.default if value is None else value)
        return values, faults

    def type_schema(self) -> dict[str, Any]:
        raise NotImplementedError

    def schema(self) -> dict[str, Any]:
        notes = {"title": self.header(), "description": str(self.help_text) or None, "default": self.default}
        return self.type_schema() | {key: note for key, note in notes.items() if note is not None}


class TextColumn(Column):
    """An id or a name. It is never read as a number: `1`, `01` and `1.0` differ."""

    def __init__(self, name: str, label: Any, *, max_length: int = 100, **kwargs: Any) -> None:
        super().__init__(name, label, **kwargs)
        self.max_length = max_length

    def parse(self, cell: Any) -> str | None:
        if type(cell) is int and abs(cell) < 10**30:
            cell = str(cell)
        if not isinstance(cell, str):
            raise CellError(_("Text is expected here."))
        text = " ".join(UNPRINTABLE.sub(" ", unicodedata.normalize("NFC", cell)).split())
        if len(text) > self.max_length:
            message = _("The text has %(length)s characters; the limit is %(limit)s.")
            raise CellError(message % {"length": len(text), "limit": self.max_length})
        return text or None

    def clean(self, cells: Sequence[Any], unit: str = "", mark: Mark | None = None) -> tuple[Any, list[Fault]]:
        if set(map(type, cells)) == {str} and all(cells) and max(map(len, cells)) <= self.max_length:
            joined = f" {' '.join(cells)} "
            if joined.isprintable() and "  " not in joined and unicodedata.is_normalized("NFC", joined):
                return list(cells), []
        return super().clean(cells)

    def type_schema(self) -> dict[str, Any]:
        return {"type": "string", "maxLength": self.max_length}


class ChoiceColumn(Column):
    """One of `choices`, a mapping of values to labels. A cell may hold the value, a label or one of `synonyms`."""

    def __init__(
        self,
        name: str,
        label: Any,
        choices: Mapping[Any, Any],
        *,
        synonyms: Mapping[str, Any] | None = None,
        **kwargs: Any,
    ) -> None:
        super().__init__(name, label, **kwargs)
        self.options = choices
        self.synonyms = synonyms or {}

    @cached_property
    def _by_text(self) -> dict[str, Any]:
        labels = {spelt: option for option, label in self.options.items() for spelt in spellings(label)}
        return labels | {str(option): option for option in self.options}

    def spell(self, cell: Any, mark: str) -> str:
        """A choice is shown by its label, unless another has the same."""
        if is_blank(cell):
            return ""
        with suppress(CellError):
            if self._by_text.get(label := str(self.options[option := self.parse(cell)])) == option:
                return label
        return cell_text(cell)

    def words(self) -> dict[Any, str]:
        """What is shown for each choice."""
        return {option: self.spell(option, ".") for option in self.options}

    @cached_property
    def _by_key(self) -> dict[str, Any]:
        pairs = [*self.synonyms.items(), *((label, option) for option, label in self.options.items())]
        pairs += self._by_text.items()
        return {key: option for name, option in pairs for key in name_keys([name])}

    def parse(self, cell: Any) -> Any:
        text = str(cell).removesuffix(".0") if isinstance(cell, str | int | float) else ""
        if text in self._by_text:
            return self._by_text[text]
        # Without its punctuation, 1.2 or -12 would pass for 12.
        if (key := name_key(text)) in self._by_key and not key.isdigit():
            return self._by_key[key]
        message = _("“%(value)s” is not one of the choices: %(choices)s.")
        choices = "; ".join(map(str, list(self.options.values())[:20])) + ("…" if len(self.options) > 20 else "")
        raise CellError(message % {"value": quoted(cell), "choices": choices})

    def type_schema(self) -> dict[str, Any]:
        return {"enum": list(self.options)}


class NumberColumn(Column):
    """A number from `minimum` (or `above` it) to `maximum`, in `unit`. Other units are converted."""

    def __init__(
        self,
        name: str,
        label: Any,
        *,
        maximum: float,
        minimum: float = 0,
        above: float | None = None,
        whole: bool = False,
        unit: Any = "",
        **kwargs: Any,
    ) -> None:
        super().__init__(name, label, **kwargs)
        self.accepted = Range(minimum if above is None else above, maximum, above is not None, whole)
        self.unit = unit

    def spell(self, cell: Any, mark: str) -> str:
        return cell_text(cell, mark)

    def clean(self, cells: Sequence[Any], unit: str = "", mark: Mark | None = None) -> tuple[Any, list[Fault]]:
        values = plain_numbers(cells, mark) if (factor := conversion(unit, self.unit) if unit else 1) else None
        if values is not None and factor and factor != 1:
            values = np.array([convert(value, factor) for value in values.tolist()])
        if values is not None and self._all_accepted(values):
            return np.where(np.isnan(values), math.nan if self.default is None else self.default, values + 0.0), []
        factors: dict[str, float | None] = {"": 1.0}

        def read(cell: Any) -> float | None:
            number, given = cell, unit
            if cell in _DASHES:
                return None
            if isinstance(cell, str) and (parts := _WITH_UNIT.fullmatch(cell[:60])) and is_unit(parts[2]):
                number, given = parts.groups()
            if given not in factors:
                factors[given] = conversion(given, self.unit)
            if (size := factors[given]) is None:
                raise CellError(_("“%(value)s” is not in this column's unit.") % {"value": quoted(cell)})
            return self._read(number, given, size, mark)

        numbers, faults = self._each(cells, read)
        return np.array(numbers, dtype=float), faults

    def blanks(self, count: int) -> Any:
        return np.full(count, math.nan if self.default is None else self.default, dtype=float)

    def _all_accepted(self, values: np.ndarray) -> bool:
        given = values[~np.isnan(values)]
        if self.required and len(given) < len(values):
            return False
        if len(given) and (self.accepted.fault(given.min()) or self.accepted.fault(given.max())):
            return False
        return not self.accepted.whole or bool(np.all(given == np.floor(given)))

    def _read(self, cell: Any, unit: str, factor: float, mark: Mark | None) -> float:
        accepted = ours = self.accepted
        if factor != 1:
            low, high = convert(ours.minimum, 1 / factor), convert(ours.maximum, 1 / factor)
            accepted = replace(ours, minimum=low, maximum=high, whole=False)
        try:
            value = convert(parse_number(cell, accepted, mark), factor)
            return ours.check(min(max(value, ours.minimum), ours.maximum))
        except NumberError as error:
            raise CellError(number_message(error, cell, accepted, unit or self.unit)) from None

    def type_schema(self) -> dict[str, Any]:
        return number_schema(self.accepted)


class JoinedColumn:
    """A column such as `P43 - P41` that stands for the two columns `first` and `second` when a file has neither.

    Its header is one of `aliases`, or any header of the column `whole`. That column, if the file has no other for it,
    receives the text unsplit.
    """

    _SEPARATORS = tuple(map(re.compile, (r"\s*(?:-+>|→|=>|>)\s*", r"\s+[-–—÷/]\s+", r"\s*[-–—÷]\s*", r"\s*/\s*")))

    def __init__(self, first: str, second: str, *, aliases: Iterable[Any] = (), whole: str | None = None) -> None:
        self.first = first
        self.second = second
        self.aliases = tuple(aliases)
        self.whole = whole

    def split(self, text: str) -> tuple[str, str] | None:
        """The two ends. The plainest separator wins, so `A-1 - A-2` splits, while `A-1-2` does not."""
        for separator in self._SEPARATORS:
            if len(parts := separator.split(" ".join(text.split()))) > 1:
                return (parts[0], parts[1]) if len(parts) == 2 and all(parts) else None
        return None


def cell_text(cell: Any, mark: str = ".") -> str:
    """A raw cell as text that reads back the same."""
    if isinstance(cell, float) and math.isfinite(cell):
        return write_number(cell, mark)
    return "" if cell is None else str(cell)
