"""The sheet of a case's single values: a row for each, with a list running on to the right of its first value."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from hydro_site.intake.fields import CaseField, ChoiceField, InchField, InputError, decimal_mark, quoted
from hydro_site.intake.numbers import ANY, NumberError, parse_number
from hydro_site.intake.tables.bulk import decimal_mark_of
from hydro_site.intake.tables.columns import cell_text
from hydro_site.intake.tables.headers import MAX_HEADER_LENGTH, readings
from hydro_site.intake.tables.limits import HEADER_ROWS
from hydro_site.intake.tables.names import name_key, name_keys, spellings
from hydro_site.intake.tables.sheet import Sheet
from hydro_site.intake.tables.units import conversion, convert
from hydro_site.intake.tables.xlsx import AS_TEXT, Book, Cell, offer_choices

TITLE = gettext_lazy("General data")
_HEADERS = {
    "label": gettext_lazy("Item"),
    "name": gettext_lazy("Name in Portata"),
    "unit": gettext_lazy("Unit of measure"),
    "default": gettext_lazy("If left blank"),
    "value": gettext_lazy("Value"),
}
_HEADER_ALIASES = {
    "label": ["parametro", "parameter"],
    "name": ["nome", "campo", "field"],
    "unit": ["unità", "um", "udm", "units"],
}
_FLAGS = dict.fromkeys(["true", "vero", "yes", "si", "x", "1"], True) | dict.fromkeys(
    ["false", "falso", "no", "0"], False
)


@dataclass(frozen=True)
class _Entry:
    """One row: a field, or one `part` of a field that is an object."""

    name: str
    part: str | None
    field: CaseField
    schema: Mapping[str, Any]

    @property
    def path(self) -> str:
        return f"{self.name}.{self.part}" if self.part else self.name

    @property
    def label(self) -> str:
        return f"{self.field.label}: {self.schema.get('title', self.part)}" if self.part else str(self.field.label)

    @property
    def words(self) -> dict[Any, str]:
        """What stands for each choice: its label, or its public name where the labels would not tell them apart."""
        if self.schema.get("type") == "boolean":
            return {True: _("yes"), False: _("no")}
        options = self.field.options if isinstance(self.field, ChoiceField) else {}
        labels = {option: str(label) for option, label in options.items()}
        are_clear = all(_choice(options, label) == option for option, label in labels.items())
        return labels if are_clear else {option: str(option) for option in options}

    def cells(self, value: Any) -> list[Any]:
        """The cells for this entry's share of the field's value."""
        value = (value or {}).get(self.part) if self.part else value
        return list(value) if isinstance(value, list | tuple) else [self.words.get(value, value)]


def _choice(options: Mapping[Any, Any], text: str) -> Any:
    """The one option that the text names, or else the text."""
    for reduce in (str, name_key):
        names = {option: map(reduce, [option, *spellings(label)]) for option, label in options.items()}
        if len(found := [option for option in options if reduce(text) in names[option]]) == 1:
            return found[0]
    return text


def _entries(fields: Mapping[str, CaseField]) -> Iterator[_Entry]:
    for name, field in fields.items():
        schema = field.schema()
        for part, part_schema in schema.get("properties", {None: schema}).items():
            yield _Entry(name, part, field, part_schema)


def write_scalars(book: Book, fields: Mapping[str, CaseField], values: Mapping[str, Any]) -> None:
    entries = list(_entries(fields))
    rows = []
    for entry in entries:
        is_text = entry.schema.get("type") == "string" or isinstance(entry.field, InchField)
        cells = [Cell(cell, AS_TEXT if is_text else "", True) for cell in entry.cells(values.get(entry.name))]
        default = "; ".join(cell_text(cell, decimal_mark()) for cell in entry.cells(entry.field.default))
        blank = _("Needed") if entry.field.required else default
        rows.append([entry.label, entry.path, str(entry.field.unit), blank, *cells])
    sheet = book.add(TITLE, list(_HEADERS.values()), rows)
    for line, entry in enumerate(entries, 1):
        offer_choices(sheet, list(entry.words.values()), (line, len(_HEADERS) - 1) * 2)


def _find_columns(sheet: Sheet) -> tuple[int, dict[str, int]] | None:
    """The index of the first row below the header, and the position of each of its columns."""
    roles = {
        key: role
        for role, header in _HEADERS.items()
        for key in name_keys([role, header, *_HEADER_ALIASES.get(role, ())])
    }
    for index, row in enumerate(sheet.rows[:HEADER_ROWS]):
        found = {roles[key]: position for position, key in enumerate(map(name_key, row)) if key in roles}
        if "value" in found and ("name" in found or "label" in found):
            return index + 1, found
    return None


def holds_scalars(sheet: Sheet) -> bool:
    return name_key(sheet.title) in name_keys([TITLE]) or _find_columns(sheet) is not None


def read_scalars(sheet: Sheet, fields: Mapping[str, CaseField]) -> dict[str, Any]:
    """The values as a JSON case holds them. The form is left to judge them."""
    if not (found := _find_columns(sheet)):
        message = _("The sheet “%(title)s” needs the columns “%(name)s” and “%(value)s”.")
        raise InputError(message % {"title": quoted(sheet.title), **_HEADERS})
    start, at = found
    entries = list(_entries(fields))
    known = {key: entry for entry in entries if not entry.part for key in name_keys(entry.field.aliases)}
    known |= {key: entry for entry in entries for key in name_keys([entry.label if entry.part else entry.field.label])}
    known |= {name_key(entry.path): entry for entry in entries}
    # The values reach as far as the next column that has a header.
    headed = (position for position, text in enumerate(sheet.rows[start - 1]) if text != "")
    end = next((position for position in headed if position > at["value"]), None)
    given: dict[str, tuple[_Entry, list[Any], str, int]] = {}
    for row, line in zip(sheet.rows[start:], sheet.lines[start:], strict=True):
        if not (cells := [cell for cell in row[at["value"] : end] if cell != ""]):
            continue
        name = next((row[at[role]] for role in ("name", "label") if role in at and row[at[role]] != ""), "")
        named = ((known.get(name_key(stem)), unit) for stem, unit in readings(str(name)[:MAX_HEADER_LENGTH]))
        entry, unit = next((reading for reading in named if reading[0]), (None, ""))
        if not entry:
            raise _error(sheet, line, _("“%(name)s” is not a field of this calculation.") % {"name": quoted(name)})
        if entry.path in given or (len(cells) > 1 and entry.schema.get("type") != "array"):
            raise _error(sheet, line, _("“%(name)s” has more than one value.") % {"name": quoted(name)})
        given[entry.path] = entry, cells, (str(row[at["unit"]]) if "unit" in at else "") or unit, line
    mark = decimal_mark_of(cells for entry, cells, *_rest in given.values() if _is_numeric(entry.schema))
    data: dict[str, Any] = {}
    for entry, cells, unit, line in given.values():
        try:
            values = [_value(entry, cell, unit, mark) for cell in cells]
        except NumberError:
            message = _("“%(value)s %(unit)s” cannot be converted to the unit of “%(name)s”.")
            words = {"value": quoted(cells[0]), "unit": quoted(unit), "name": entry.label}
            raise _error(sheet, line, message % words) from None
        value = values if entry.schema.get("type") == "array" else values[0]
        data[entry.name] = data.get(entry.name, {}) | {entry.part: value} if entry.part else value
    return data


def _is_numeric(schema: Mapping[str, Any]) -> bool:
    return schema.get("items", schema).get("type") in ("number", "integer")


def _value(entry: _Entry, cell: Any, unit: str, mark: Any) -> Any:
    if _is_numeric(entry.schema):
        # A cell formatted as a percentage carries its own unit.
        if isinstance(cell, str) and cell.endswith("%"):
            cell, unit = cell[:-1], "%"
        # A factor without a unit, such as simultaneity, is often written as a percentage.
        ours = entry.field.unit or ("m/m" if unit == "%" else "")
        if (factor := conversion(unit, ours) if unit else 1) is None:
            raise NumberError("invalid")
        if factor != 1:
            return convert(parse_number(cell, ANY, mark), factor)
        with suppress(NumberError):
            return parse_number(cell, ANY, mark) if isinstance(cell, str) and mark else cell
        return cell
    if entry.schema.get("type") == "boolean":
        return _FLAGS.get(name_key(cell), cell)
    if isinstance(entry.field, ChoiceField):
        return _choice(entry.field.options, cell) if isinstance(cell, str) else cell
    return str(cell) if entry.schema.get("type") == "string" else cell


def _error(sheet: Sheet, line: int, cause: str) -> InputError:
    place = _("Sheet “%(title)s”, line %(line)s") % {"title": quoted(sheet.title), "line": line}
    return InputError(f"{place}: {cause}")
