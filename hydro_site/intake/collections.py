"""Fields that hold several numbers: a list, or counts by name."""

import re
from collections.abc import Mapping
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext as _

from hydro_site.intake.fields import CaseField, InputError, NumberField, is_blank, quoted

_PAIR = re.compile(r"([1-9]\d{1,3}),([1-9]\d{2,3})")
_BETWEEN = re.compile(r",?[;\s]+")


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
            for item in (_BETWEEN.split(part) if isinstance(part, str) else [part])
            if item != ""
        ]
        if len(items) > self.max_count:
            raise InputError(_("At most %(limit)s values are accepted.") % {"limit": self.max_count})
        numbers, errors = [], []
        for row, item in enumerate(items, 1):
            try:
                self._refuse_two_in_one(item)
                numbers.append(super().parse(item))
            except InputError as error:
                errors.append(InputError(error.message, row=row))
        if errors:
            raise ValidationError(list[Any](errors))
        return numbers or self.default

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
