"""What a network on the map keeps: its system, its pipes' vertices, a background, a terrain, and an import's finds."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import numpy as np
from django import forms
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from hydro_site.cases.estimate_field import EstimateField
from hydro_site.cases.forms import CalculatorForm, Section
from hydro_site.cases.reading import CHECK, DOUBTS
from hydro_site.cases.scenario_field import ScenariosField
from hydro_site.findings import Check
from hydro_site.geo import backgrounds, systems, vertices
from hydro_site.geo.model import Coordinates, GeoError
from hydro_site.geo.terrain import Terrain
from hydro_site.geo.wording import MESSAGES
from hydro_site.intake.fields import UNPRINTABLE, CaseField, InputError, TextField, quoted
from hydro_site.intake.numbers import Mark
from hydro_site.intake.tables import Table, TableField, TextColumn
from hydro_site.intake.tables.columns import CellError, Fault

__all__ = ["MAP_SECTION", "MAX_SURVEY", "OUTLINE", "VERTICES", "MappedForm"]

MAX_SURVEY, MAX_SURVEY_IDS, MOST_REFUSED = 2000, 20, 10
MAP_SECTION = Section(
    _("Coordinate system and map"), ["crs", "background", "terrain", "survey", "scenarios", "estimate"], folded=True
)


def _said(error: GeoError) -> str:
    details = {
        name: UNPRINTABLE.sub("�", each) if isinstance(each, str) else each for name, each in error.details.items()
    }
    return str(MESSAGES[error.code]) % details


class _VerticesColumn(TextColumn):
    is_long = True

    def parse(self, cell: Any) -> str | None:
        try:
            xy = vertices.parse(text := super().parse(cell))
        except GeoError as error:
            raise CellError(_said(error)) from None
        return vertices.format(xy) if text and text[0].isalpha() else text

    def clean(self, cells: Sequence[Any], unit: str = "", mark: Mark | None = None) -> tuple[Any, list[Fault]]:
        if set(map(type, cells)) <= {str, type(None)} and vertices.are_plain(cells):
            return [cell or None for cell in cells], []
        return self._each(cells, self.parse)


VERTICES = _VerticesColumn(
    "vertices",
    _("Vertices"),
    max_length=50 * vertices.MAX_VERTICES,
    usual=False,
    help_text=_("The bends from the first node to the second, as x y, x y, with a decimal point."),
)
OUTLINE = _VerticesColumn(
    "vertices",
    _("Outline"),
    max_length=50 * vertices.MAX_VERTICES,
    usual=False,
    aliases=["vertici", "poligono", "polygon"],
    help_text=_("The corners, as x y, x y, with a decimal point. Repeat the first before a hole or a further part."),
)


class _SystemField(TextField):
    def parse(self, value: Any) -> str | None:
        try:
            return systems.normalise(super().parse(str(value) if type(value) is int else value) or "") or None
        except GeoError as error:
            raise InputError(_said(error)) from None


class _Kept(forms.Widget):
    """Carries JSON through the page, with a box to tick to drop it."""

    def __init__(self, removal: Any) -> None:
        super().__init__()
        self.removal = removal

    @property
    def is_hidden(self) -> bool:
        return self.attrs.get("is_empty", False)

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> Any:
        return None if data.get(f"{name}-remove") else data.get(name)

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        if not value:
            return SafeString("")
        return format_html(
            '<input type="hidden" name="{0}" value="{1}">'
            '<label class="tick"><input type="checkbox" name="{0}-remove" id="{2}"> {3}</label>',
            name,
            value if isinstance(value, str) else json.dumps(value, separators=(",", ":"), default=str),
            (attrs or {}).get("id", name),
            self.removal,
        )


class _KeptField(CaseField):
    """JSON that an import made. A page and a workbook carry it as text."""

    in_workbook = False
    is_long = True

    def __init__(self, label: Any, removal: Any, **kwargs: Any) -> None:
        super().__init__(label, widget=_Kept(removal), **kwargs)

    def parse(self, value: Any) -> Any:
        try:
            value = json.loads(value) if isinstance(value, str) else value
            return None if value in ({}, []) else self.checked(value)
        except GeoError as error:
            raise InputError(_said(error)) from None
        except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError):
            raise InputError(gettext("This is not as an import writes it. Remove it, and import it again.")) from None

    def checked(self, value: Any) -> Any:
        raise NotImplementedError

    def schema(self) -> dict[str, Any]:
        return {"type": "object"}


class _BackgroundField(_KeptField):
    def checked(self, value: Any) -> Any:
        return backgrounds.checked(value)


class _TerrainField(_KeptField):
    def checked(self, value: Any) -> Any:
        Terrain.from_json(value)
        return value


class _SurveyField(_KeptField):
    def checked(self, value: Any) -> Any:
        return [self._find(each) for each in value[:MAX_SURVEY]]

    def _find(self, given: Mapping[str, Any]) -> dict[str, Any]:
        numbers = {name: float(given[name]) for name in ("x", "y")}
        if given.get("distance_m") is not None:
            numbers["distance_m"] = float(given["distance_m"])
        if not all(abs(number) <= vertices.MAX_COORDINATE for number in numbers.values()):
            raise ValueError
        ids = [UNPRINTABLE.sub(" ", str(each))[:100] for each in given.get("ids", [])[:MAX_SURVEY_IDS]]
        return {"kind": quoted(given["kind"]), **numbers, "ids": ids}

    def schema(self) -> dict[str, Any]:
        return {"type": "array", "items": {"type": "object"}, "maxItems": MAX_SURVEY}


class MappedForm(CalculatorForm):
    """The form of a network whose `nodes` have `x` and `y`. Its `clean` calls `settle_map`."""

    ground_column: ClassVar[str]

    crs = _SystemField(
        _("Coordinate system"),
        max_length=10_000,
        help_text=_("Of the nodes and vertices, such as EPSG:32632. Blank is a local plane in metres."),
    )
    background = _BackgroundField(
        _("Background"), _("Remove the background"), help_text=_("The site plan that is drawn under the network.")
    )
    terrain = _TerrainField(
        _("Terrain model"), _("Remove the terrain"), help_text=_("Gives a ground level to the nodes that have none.")
    )
    survey = _SurveyField(
        _("Marks from the import"),
        _("Remove the marks"),
        help_text=_("The near misses and separate pieces that are shown on the plan."),
    )
    scenarios = ScenariosField(_("Scenarios"))
    estimate = EstimateField(_("Priced bill of quantities"))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in MAP_SECTION.fields:
            field = self.fields[name] = self.fields.pop(name)
            if isinstance(field, _KeptField):
                field.widget.attrs["is_empty"] = not self[name].value()

    def settle_map(self) -> None:
        self._check_system()
        self._take_ground()

    def _check_system(self) -> None:
        """Coordinates that cannot be in the system at all, such as metres given as degrees."""
        data = self.cleaned_data
        if not data.get("crs") or not data.get("nodes"):
            return
        xy = _places(data["nodes"])
        try:
            plane = systems.plane(data["crs"], xy)
            if not plane.is_identity:
                bent = [
                    data[name]
                    for name, table in self.tables.items()
                    if any(isinstance(column, _VerticesColumn) for column in table.field.columns) and data.get(name)
                ]
                plane.to_metres(np.vstack([xy, *(vertices.parse_all(each.values("vertices")).xy for each in bent)]))
        except GeoError as error:
            self.refuse("crs", _said(error))

    def further_checks(self) -> list[Check]:
        """A system that puts the network outside its own area, unless the import has said so already."""
        data = self.cleaned_data
        if not data["crs"]:
            return []
        try:
            doubts = [(each.code, each.details) for each in systems.doubts(data["crs"], _places(data["nodes"]))]
        except GeoError as error:
            doubts = [(error.code, error.details)]
        return [
            Check(CHECK, "warn", reason="system", details={"code": code, **details})
            for code, details in doubts
            if _said(GeoError(code, **details)) not in (data[DOUBTS] or "")
        ]

    def _take_ground(self) -> None:
        """Fill the blank ground levels from the terrain. A node that the terrain misses is refused, not left at 0."""
        data, name = self.cleaned_data, self.ground_column
        if not data.get("terrain") or not data.get("nodes") or "crs" in self.errors:
            return
        nodes, field = data["nodes"], self.fields["nodes"]
        assert isinstance(field, TableField)
        levels, xy = nodes.numbers(name), _places(nodes)
        wanted = np.flatnonzero(np.isnan(levels) & np.isfinite(xy).all(axis=1))
        if not len(wanted):
            return
        try:
            found = Terrain.from_json(data["terrain"]).levels(xy[wanted], data.get("crs") or "").round(3)
        except GeoError as error:
            self.refuse("terrain", _said(error))
            return
        accepted = next(column.schema() for column in field.columns if column.name == name)
        missed = wanted[~((found >= accepted["minimum"]) & (found <= accepted["maximum"]))]
        message = gettext("The terrain has no level at node “%(node)s”. Type its level, or import a wider terrain.")
        for row in missed[:MOST_REFUSED].tolist():
            self.refuse("nodes", message % {"node": quoted(nodes.values("id")[row])}, row=row + 1, column=name)
        if not len(missed):
            levels[wanted] = found
            data["nodes"] = nodes.with_column(name, levels)
            self.notices.append(gettext("Ground levels taken from the terrain: %(count)s.") % {"count": len(wanted)})


def _places(nodes: Table) -> Coordinates:
    return np.column_stack([nodes.numbers("x"), nodes.numbers("y")])
