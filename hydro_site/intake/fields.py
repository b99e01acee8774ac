"""Form fields that take the same value from a page, a JSON case and a stored input.

Every field of a calculator is a `CaseField`: it knows its unit and default, cleans typed text and JSON alike, and
describes itself as JSON Schema.
"""

import re
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.formats import get_format
from django.utils.functional import lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from hydro_site.intake.numbers import NumberError, Range, parse_inches, parse_number, write_inches, write_number

# Control characters and lone surrogates cannot be stored in every database, nor written to XML.
UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


class InputError(ValidationError):
    """An error that can also name a row (from 1) and a column of its field."""

    def __init__(self, message: Any, *, row: int | None = None, column: str | None = None) -> None:
        super().__init__(str(message), code="invalid")
        self.row = row
        self.column = column


def decimal_mark() -> str:
    return str(get_format("DECIMAL_SEPARATOR"))


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def quoted(value: object) -> str:
    """A user's value, short and printable enough to be quoted in a message."""
    text = UNPRINTABLE.sub("�", str(value))
    return text if len(text) <= 40 else f"{text[:39]}…"


def number_message(error: NumberError, value: object, accepted: Range, unit: str = "") -> str:
    """Say why `value` was not accepted, and what would be."""

    def spelt(number: float) -> str:
        return write_number(number, decimal_mark())

    words = {
        "value": quoted(value),
        "minimum": f"{spelt(accepted.minimum)} {unit}".strip(),
        "maximum": f"{spelt(accepted.maximum)} {unit}".strip(),
    }
    if error.code == "ambiguous":
        words["decimal"], words["thousands"] = map(spelt, error.readings)
        return _("“%(value)s” can be read in two ways. Write %(decimal)s or %(thousands)s.") % words
    if error.code == "too_small" and accepted.above:
        return _("The value must be greater than %(minimum)s; it is %(value)s.") % words
    if error.code == "too_small":
        return _("The value must be at least %(minimum)s; it is %(value)s.") % words
    if error.code == "too_large":
        return _("The value must be at most %(maximum)s; it is %(value)s.") % words
    if error.code == "not_whole":
        return _("“%(value)s” is not a whole number.") % words
    if unit and str(value).lstrip()[:1].isdigit():
        return _("“%(value)s” is not a number. Write the figure alone, in %(unit)s.") % {**words, "unit": unit}
    return _("“%(value)s” is not a number.") % words


def number_schema(accepted: Range) -> dict[str, Any]:
    return {
        "type": "integer" if accepted.whole else "number",
        "exclusiveMinimum" if accepted.above else "minimum": accepted.minimum,
        "maximum": accepted.maximum,
    }


class CaseField(forms.Field):
    """Base of all calculator fields. A field is optional unless `required=True`; blank means `default`.

    `aliases` are further labels by which a workbook may name it.
    """

    default_error_messages = {"required": gettext_lazy("This value is needed.")}

    def __init__(
        self,
        label: Any,
        *,
        unit: Any = "",
        default: Any = None,
        required: bool = False,
        aliases: Iterable[Any] = (),
        **kwargs: Any,
    ) -> None:
        self.unit = unit
        self.aliases = tuple(aliases)
        self.default = default
        kwargs.setdefault("initial", default)
        super().__init__(label=label, required=required, **kwargs)

    def to_python(self, value: Any) -> Any:
        return self.default if is_blank(value) else self.parse(value)

    def parse(self, value: Any) -> Any:
        """The cleaned form of a value that is not blank. Raises `InputError`."""
        raise NotImplementedError

    def to_json(self, value: Any) -> Any:
        """The cleaned value as it is stored and printed. None leaves the field out."""
        return value

    def schema(self) -> dict[str, Any]:
        """JSON Schema of what `to_json` gives."""
        raise NotImplementedError


class NumberField(CaseField):
    """A number from `minimum` (or `above` it) to `maximum`. Every field states a range: it settles `3.500`."""

    def __init__(
        self,
        label: Any,
        *,
        maximum: float,
        minimum: float = 0,
        above: float | None = None,
        whole: bool = False,
        **kwargs: Any,
    ) -> None:
        self.accepted = Range(minimum if above is None else above, maximum, above is not None, whole)
        super().__init__(label, **kwargs)

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        # Phones' decimal keypads have no minus key.
        keypad = "text" if self.accepted.minimum < 0 else "numeric" if self.accepted.whole else "decimal"
        # A blank field takes its default, which must therefore be in sight.
        default = {} if self.default is None else {"placeholder": lazy(self.prepare_value, str)(self.default)}
        return {"inputmode": keypad, "autocomplete": "off", "class": "number", **default}

    def parse(self, value: Any) -> Any:
        try:
            bare = value.strip().removesuffix(str(self.unit)) if isinstance(value, str) else value
            return parse_number(bare, self.accepted)
        except NumberError as error:
            raise InputError(number_message(error, value, self.accepted, self.unit)) from None

    def prepare_value(self, value: Any) -> Any:
        is_number = isinstance(value, int | float) and abs(value) < 1e300
        return write_number(value, decimal_mark()) if is_number else value

    def schema(self) -> dict[str, Any]:
        return number_schema(self.accepted)


class InchField(NumberField):
    """A size in inches, also typed as a fraction."""

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {**super().widget_attrs(widget), "inputmode": "text"}

    def parse(self, value: Any) -> Any:
        try:
            return parse_inches(value, self.accepted)
        except NumberError as error:
            if error.code == "invalid":
                message = _("“%(value)s” is not a size in inches. Write, for example, 3/4 or 1 1/4.")
                raise InputError(message % {"value": quoted(value)}) from None
            raise InputError(number_message(error, value, self.accepted, self.unit)) from None

    def prepare_value(self, value: Any) -> Any:
        return write_inches(value, decimal_mark()) if isinstance(value, float) and 0 < value < 1e3 else value


class TextField(CaseField):
    """A line of text, or with `lines` a few paragraphs."""

    def __init__(self, label: Any, *, max_length: int = 200, lines: int = 1, **kwargs: Any) -> None:
        self.max_length = max_length
        self.lines = lines
        kwargs.setdefault("widget", forms.Textarea({"rows": lines}) if lines > 1 else forms.TextInput())
        super().__init__(label, **kwargs)

    def parse(self, value: Any) -> str | None:
        if not isinstance(value, str):
            raise InputError(_("Text is expected here."))
        text = UNPRINTABLE.sub(" ", value)
        text = "\n".join(text.strip().splitlines()) if self.lines > 1 else " ".join(text.split())
        if len(text) > self.max_length:
            message = _("The text has %(length)s characters; the limit is %(limit)s.")
            raise InputError(message % {"length": len(text), "limit": self.max_length})
        return text or None

    def schema(self) -> dict[str, Any]:
        return {"type": "string", "maxLength": self.max_length}


class ChoiceField(CaseField):
    """One of `choices`, a mapping of text or integer values to labels. `radio` shows them all at once."""

    def __init__(self, label: Any, choices: Mapping[Any, Any], *, radio: bool = False, **kwargs: Any) -> None:
        self.options = choices
        blank = [] if radio or kwargs.get("default") is not None else [("", "—")]
        widget = forms.RadioSelect if radio else forms.Select
        super().__init__(label, widget=widget(choices=[*blank, *choices.items()]), **kwargs)

    def parse(self, value: Any) -> Any:
        for option in self.options:
            if not isinstance(value, bool) and value in (option, str(option)):
                return option
        message = _("“%(value)s” is not one of the choices: %(choices)s.")
        raise InputError(message % {"value": quoted(value), "choices": ", ".join(map(str, self.options))})

    def schema(self) -> dict[str, Any]:
        return {"enum": list(self.options)}


class _Checkbox(forms.CheckboxInput):
    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> Any:
        return data.get(name)


class FlagField(CaseField):
    """A switch that is off unless given."""

    widget = _Checkbox

    def __init__(self, label: Any, **kwargs: Any) -> None:
        super().__init__(label, default=False, **kwargs)

    def parse(self, value: Any) -> bool:
        if isinstance(value, bool) or value == "on":
            return bool(value)
        raise InputError(_("Write true or false."))

    def to_json(self, value: bool) -> bool | None:
        return value or None

    def schema(self) -> dict[str, Any]:
        return {"type": "boolean"}


class DateField(CaseField):
    """A day, as 2026-03-31 or 31/03/2026."""

    widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")

    def parse(self, value: Any) -> date:
        for layout in ("%Y-%m-%d", "%d/%m/%Y"):
            try:
                day = datetime.strptime(str(value).strip(), layout).date()
            except ValueError:
                continue
            if 1900 <= day.year <= 2200:
                return day
        raise InputError(_("“%(value)s” is not a date. Write it as 31/03/2026.") % {"value": quoted(value)})

    def to_json(self, value: date) -> str:
        return value.isoformat()

    def schema(self) -> dict[str, Any]:
        return {"type": "string", "format": "date"}
