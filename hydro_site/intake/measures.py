"""A number that may be typed with another unit than its field's."""

import re
from collections.abc import Sequence
from typing import Any

from hydro_site.intake.fields import InputError, NumberField, number_message
from hydro_site.intake.numbers import MAX_LENGTH, NumberError, Range, parse_number
from hydro_site.intake.tables.units import conversion, convert

__all__ = ["MeasureField"]

_WITH_UNIT = re.compile(r"(.*?\d)\s*([^\d\s.,'].*)")


class MeasureField(NumberField):
    """Takes `2500 m²` for hectares. `same_as` are units of other quantities in which the number is the same."""

    def __init__(self, label: Any, *, same_as: Sequence[str] = (), **kwargs: Any) -> None:
        self.same_as = same_as
        super().__init__(label, **kwargs)

    def parse(self, value: Any) -> Any:
        parts = _WITH_UNIT.fullmatch(value.strip()) if isinstance(value, str) and len(value) <= MAX_LENGTH else None
        factors = (conversion(parts[2], unit) for unit in (self.unit, *self.same_as)) if parts else ()
        if not parts or not (factor := next(filter(None, factors), None)):
            return super().parse(value)
        ours = self.accepted
        theirs = Range(convert(ours.minimum, 1 / factor), convert(ours.maximum, 1 / factor), ours.above)
        try:
            return ours.check(convert(parse_number(parts[1], theirs), factor))
        except NumberError as error:
            raise InputError(number_message(error, parts[1], theirs, parts[2])) from None
