"""Fields that hold several numbers: a list, or counts by name."""

import re
from collections.abc import Mapping
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext as _

from hydro_site.intake.fields import CaseField, InputError, NumberField, is_blank, number_message, quoted
from hydro_site.intake.numbers import MAX_LENGTH, NumberError, parse_seconds

_PAIR = re.compile(r"([1-9]\d{1,3}),([1-9]\d{2,3})")
_BETWEEN = re.compile(r",?[;\s]+")
# A word that carries on a time, and the end of a time that seconds may follow. static/wells/reducer.js has the same.
_NOT_A_FIGURE = re.compile(r"[^0-9.,+\-−–]")
_AWAITS_SECONDS = re.compile(r"(?:[0-9] ?(?:m|min|minut[ieo]s?|['’′‘])\.?| e| and)$", re.I)
_IN_MINUTES = re.compile(r"[0-9.,]+ ?(?:m|['’′‘](?!['’′]))", re.I)


class _Boxes(forms.TextInput):
    template_name = "intake/boxes.html"

    def __init__(self, boxes: int) -> None:
        super().__init__()
        self.boxes = boxes
        self.use_fieldset = boxes > 1

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> Any:
        return data.getlist(name) if isinstance(data, MultiValueDict) else data.get(name)

    def format_value(self, value: Any) -> Any:
        texts = [str(part) for part in value or []]
        return ["; ".join(texts)] if self.boxes == 1 else texts + [""] * (self.boxes - len(texts))


class NumberListField(NumberField):
    """Numbers typed in separate `boxes`, or in one with semicolons or spaces between them."""

    def __init__(self, label: Any, *, boxes: int = 1, max_count: int = 100, **kwargs: Any) -> None:
        self.max_count = max_count
        super().__init__(label, widget=_Boxes(boxes), **kwargs)
        if boxes == 1:
            self.widget.attrs.update({"inputmode": "text", "class": ""})

    def parse(self, value: Any) -> list[float] | None:
        items = [
            item
            for part in (value if isinstance(value, list) else [value])
            for item in (self.split(part) if isinstance(part, str) else [part])
            if item != ""
        ]
        if len(items) > self.max_count:
            raise InputError(_("At most %(limit)s values are accepted.") % {"limit": self.max_count})
        numbers, errors = [], []
        for row, item in enumerate(items, 1):
            try:
                numbers.append(self.parse_one(item))
            except InputError as error:
                errors.append(InputError(error.message, row=row))
        if errors:
            raise ValidationError(list[Any](errors))
        return numbers or self.default

    def split(self, text: str) -> list[str]:
        return _BETWEEN.split(text)

    def parse_one(self, item: Any) -> float:
        self._refuse_two_in_one(item)
        return super().parse(item)

    def _refuse_two_in_one(self, item: Any) -> None:
        """`200,250` in a list's only box is more likely two sizes than one with three decimals."""
        pair = _PAIR.fullmatch(item) if isinstance(item, str) and not self.widget.use_fieldset else None
        if pair and self.accepted.minimum <= int(pair[1]) < int(pair[2]) <= self.accepted.maximum:
            message = _("Is “%(value)s” one number or two? Write %(first)s.%(second)s, or %(first)s; %(second)s.")
            raise InputError(message % {"value": item, "first": pair[1], "second": pair[2]})

    def prepare_value(self, value: Any) -> Any:
        parts = value if isinstance(value, list) else [] if value is None else [value]
        return [NumberField.prepare_value(self, part) for part in parts]

    def schema(self) -> dict[str, Any]:
        return {"type": "array", "items": super().schema(), "maxItems": self.max_count}


class TimeListField(NumberListField):
    """Durations in seconds, also typed as a stopwatch shows them or with their units."""

    def split(self, text: str) -> list[str]:
        """Spaces part `80 90`, but not `1 min 30 s`."""
        times: list[str] = []
        for part in re.split(r",?;|,\s", text):
            start = len(times)
            words = part.split()
            for at, word in enumerate(words):
                is_seconds = len(times) > start and _AWAITS_SECONDS.search(times[-1])
                is_unit = len(times) > start and _NOT_A_FIGURE.match(word)
                if is_unit or (is_seconds and not _IN_MINUTES.match(" ".join(words[at : at + 2]))):
                    times[-1] += f" {word}"
                else:
                    times.append(word)
                # Either is refused, so the rest need not be read.
                if len(times) > self.max_count or len(times[-1]) > MAX_LENGTH:
                    return times
        return times

    def parse_one(self, item: Any) -> float:
        try:
            return parse_seconds(item, self.accepted)
        except NumberError as error:
            if error.code == "invalid":
                message = _("“%(value)s” is not a time. Write, for example, 90, 1:30 or 1 min 30 s.")
                raise InputError(message % {"value": quoted(item)}) from None
            raise InputError(number_message(error, item, self.accepted, self.unit)) from None


class _Steppers(forms.Widget):
    template_name = "intake/steppers.html"
    use_fieldset = True

    def __init__(self, options: Mapping[str, Any]) -> None:
        super().__init__()
        self.options = options

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> Any:
        return data[name] if name in data else {key: data.get(f"{name}.{key}") for key in self.options}

    def format_value(self, value: Any) -> Any:
        counts = value if isinstance(value, dict) else {}
        return [{"key": key, "label": label, "count": str(counts.get(key) or 0)} for key, label in self.options.items()]


class CountsField(CaseField):
    """How many there are of each of `options`, with plus and minus buttons."""

    def __init__(self, label: Any, options: Mapping[str, Any], *, maximum: int, **kwargs: Any) -> None:
        self.options = options
        self.count = NumberField(label, maximum=maximum, whole=True)
        super().__init__(label, widget=_Steppers(options), **kwargs)

    def parse(self, value: Any) -> dict[str, int] | None:
        if not isinstance(value, dict):
            raise InputError(_("Counts by name are expected here."))
        counts, errors = {}, []
        for key, count in value.items():
            if key not in self.options:
                message = _("“%(value)s” is not one of the choices: %(choices)s.")
                words = {"value": quoted(key), "choices": ", ".join(self.options)}
                errors.append(InputError(message % words, column=quoted(key)))
            elif not is_blank(count):
                try:
                    counts[key] = self.count.parse(count)
                except InputError as error:
                    errors.append(InputError(f"{self.options[key]}: {error.message}", column=key))
        if errors:
            raise ValidationError(list[Any](errors))
        return {key: count for key, count in counts.items() if count} or None

    def schema(self) -> dict[str, Any]:
        properties = {key: {**self.count.schema(), "title": str(label)} for key, label in self.options.items()}
        return {"type": "object", "properties": properties, "additionalProperties": False}
