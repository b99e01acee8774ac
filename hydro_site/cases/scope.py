"""What a verdict does not cover: the checks that were not made, and the defaults that it rests on."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from hydro_site.reports.formatting import quantity

if TYPE_CHECKING:
    from hydro_site.cases.calculation import Calculation

__all__ = ["Scope", "defaults_used", "lower_first"]


@dataclass(frozen=True)
class Scope:
    """Both hold phrases that go into one sentence each, so they start in lower case and have no full stop."""

    unchecked: Sequence[Any] = ()
    defaults: Sequence[Any] = ()


def defaults_used(calculation: "Calculation", *names: str) -> list[str]:
    """A phrase with the label and the value of each of these fields that the case left at its default.

    The caller names only the fields on which this case's outcome depends.
    """
    phrases = []
    for name in names:
        field: Any = calculation.calculator.form.base_fields[name]
        if field.default is not None and calculation.input.get(name) == field.default:
            options = getattr(field, "options", None)
            value = options[field.default] if options else quantity(field.default, field.unit)
            phrases.append(f"{lower_first(field.label)} ({value})")
    return phrases


def lower_first(label: Any) -> str:
    """A label as it stands inside a sentence. An abbreviation, such as SDR, keeps its capitals."""
    text = str(label)
    return text if text[1:2].isupper() else text[:1].lower() + text[1:]
