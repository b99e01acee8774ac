"""The rain's numbers, which answer a slip with the question that names it."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from django.utils.translation import gettext

from hydro_site.intake.fields import InputError, NumberField, decimal_mark, quoted
from hydro_site.intake.measures import MeasureField
from hydro_site.intake.numbers import Mark, NumberError, Range, parse_number, write_number
from hydro_site.intake.tables import NumberColumn
from hydro_site.intake.tables.columns import CellError, Fault

__all__ = ["A_RANGE_MM", "CoefficientColumn", "CoefficientField", "DepthField", "ExponentField"]

A_RANGE_MM = (5, 400)
_PERCENT = Range(0, 100)


def _figure(value: Any) -> float | None:
    """A bare number, with any mark in it taken for the decimal one."""
    with suppress(NumberError):
        return parse_number(value, decimal_mark="," if isinstance(value, str) and "," in value else ".")
    return None


def _words(value: Any, meant: float) -> dict[str, str]:
    return {"value": quoted(value), "meant": write_number(float(f"{meant:.6g}"), decimal_mark())}


def _fraction(value: Any) -> Any:
    """`70%` as 0.7, and anything else as it is."""
    if isinstance(value, str) and value.strip().endswith("%"):
        with suppress(NumberError):
            return round(parse_number(value.strip()[:-1], _PERCENT) / 100, 12)
    return value


def _over_one(value: Any) -> str | None:
    if (figure := _figure(value)) is None or not 1 < figure <= 100:
        return None
    message = gettext("A runoff coefficient is at most 1. Is %(value)s a percentage? Then write %(meant)s.")
    return message % _words(value, figure / 100)


class CoefficientField(NumberField):
    """A runoff coefficient, also typed as `70%`."""

    def __init__(self, label: Any, **kwargs: Any) -> None:
        super().__init__(label, **{"maximum": 1, **kwargs})

    def parse(self, value: Any) -> Any:
        if question := _over_one(value):
            raise InputError(question)
        return super().parse(_fraction(value))


class CoefficientColumn(NumberColumn):
    """A column of runoff coefficients, whose cells may also be as `70%`."""

    def __init__(self, name: str, label: Any, **kwargs: Any) -> None:
        super().__init__(name, label, maximum=1, **kwargs)

    def clean(self, cells: Sequence[Any], unit: str = "", mark: Mark | None = None) -> tuple[Any, list[Fault]]:
        values, faults = super().clean(cells, unit, mark)
        return super().clean([_fraction(cell) for cell in cells], unit, mark) if faults else (values, faults)

    def _read(self, cell: Any, unit: str, factor: float, mark: Mark | None) -> float:
        if question := _over_one(cell):
            raise CellError(question)
        return super()._read(cell, unit, factor, mark)


class DepthField(MeasureField):
    """The `a` of the curve: the depth of one hour, which is also that hour's intensity."""

    def __init__(self, label: Any, **kwargs: Any) -> None:
        super().__init__(label, unit="mm", same_as=["mm/h"], minimum=A_RANGE_MM[0], maximum=A_RANGE_MM[1], **kwargs)

    def parse(self, value: Any) -> Any:
        figure, (low, high) = _figure(value), A_RANGE_MM
        if figure is not None and low <= 1000 * figure <= high:
            message = gettext("Is %(value)s in metres? The rain of one hour is asked in millimetres: %(meant)s.")
            raise InputError(message % _words(value, 1000 * figure))
        if figure is not None and 0 < figure < low:
            message = gettext(
                "%(value)s mm is too little for the heaviest rain of one hour. Is it in centimetres or inches, or from "
                "a curve with the time in minutes?"
            )
            raise InputError(message % {"value": quoted(value)})
        if figure is not None and figure > high:
            message = gettext(
                "%(value)s mm is too much for one hour. Is it the rain of a day or a year, or an intensity in l/(s·ha)?"
            )
            raise InputError(message % {"value": quoted(value)})
        return super().parse(value)


class ExponentField(NumberField):
    """An exponent of the curve of depths, between 0 and 1 and neither of them."""

    def __init__(self, label: Any, **kwargs: Any) -> None:
        super().__init__(label, above=0, maximum=1, **kwargs)

    def parse(self, value: Any) -> Any:
        figure = _figure(value)
        if figure is None or 0 < figure < 1:
            return super().parse(value)
        if -1 < figure < 0:
            message = gettext(
                "The exponent lies between 0 and 1. Is %(value)s that of the intensity, n − 1? Then write %(meant)s."
            )
            raise InputError(message % _words(value, figure + 1))
        message = gettext("The exponent lies between 0 and 1. Is %(value)s the a of the curve, or a percentage?")
        raise InputError(message % {"value": quoted(value)})
