"""Descriptions of a result's fields. Pages, reports, workbooks and the API's schema are all made from them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from django.utils.translation import gettext as _

from hydro_site.intake.fields import FlagField
from hydro_site.reports.formatting import MISSING, number


@dataclass(frozen=True)
class Output:
    """A value of a result, or a column of a table. `words` gives the label of each code that it can hold."""

    name: str
    label: Any
    unit: Any = ""
    digits: int | None = None
    type: Literal["number", "integer", "string", "boolean", "array", "object"] = "number"
    words: Mapping[Any, Any] = field(default_factory=dict)

    @property
    def is_numeric(self) -> bool:
        return self.type in ("number", "integer") and not self.words

    @property
    def header(self) -> str:
        return f"{self.label} [{self.unit}]" if self.unit else str(self.label)

    def show(self, value: Any, mark: str | None = None) -> str:
        if value is None:
            return MISSING
        if isinstance(value, list):
            return "; ".join(self.show(item, mark) for item in value)
        if self.words and value in self.words:
            return str(self.words[value])
        if isinstance(value, bool):
            return _("yes") if value else _("no")
        return number(value, self.digits, mark) if isinstance(value, int | float) else str(value)

    def schema(self) -> dict[str, Any]:
        return {"type": [self.type, "null"], "description": self.header}


@dataclass(frozen=True)
class OutputGroup:
    """An object within a result."""

    name: str
    label: Any
    members: Sequence["AnyOutput"]

    def schema(self) -> dict[str, Any]:
        return {**object_schema(self.members), "type": ["object", "null"], "description": str(self.label)}


@dataclass(frozen=True)
class OutputTable:
    """A list of rows within a result."""

    name: str
    label: Any
    columns: Sequence[Output]

    def schema(self) -> dict[str, Any]:
        return {"type": ["array", "null"], "items": object_schema(self.columns), "description": str(self.label)}


AnyOutput = Output | OutputGroup | OutputTable


def object_schema(outputs: Sequence[AnyOutput]) -> dict[str, Any]:
    return {"type": "object", "properties": {output.name: output.schema() for output in outputs}}


def output_of(declared: Mapping[str, Any] | Sequence[Any], name: str, digits: int | None = None) -> Output:
    """The output that repeats an input, with its label, unit and choices.

    `declared` is a form's `base_fields`, or the columns of a table.
    """
    by_name = declared if isinstance(declared, Mapping) else {getattr(each, "name", None): each for each in declared}
    source = by_name[name]
    if accepted := getattr(source, "accepted", None):
        return Output(name, source.label, source.unit, digits, "integer" if accepted.whole else "number")
    if isinstance(source, FlagField):
        return Output(name, source.label, type="boolean")
    options = getattr(source, "options", {})
    if options and all(type(code) is int and label == str(code) for code, label in options.items()):
        return Output(name, source.label, type="integer")
    return Output(name, source.label, type="string", words=options)
