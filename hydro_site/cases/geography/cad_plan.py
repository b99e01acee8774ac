"""A calculated network as a DXF plan: which layer each element lies on, and what is written beside it."""

import re
from collections.abc import Mapping
from typing import Any

from django.utils.formats import number_format
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.geography.results import UNCHECKED
from hydro_site.geo import outlines, systems
from hydro_site.geo.cad.plan import Area, Element, Plan, write_dxf
from hydro_site.geo.model import GeoFile, Layer
from hydro_site.geo.writing.cells import polygons_in

__all__ = ["write_plan"]

_RESULT = "result_"
_SIZE = ("size", "material", "inner_diameter_mm", "nominal_diameter_mm", "shape", "width_m", "height_m", "side_slope")
_Row = Mapping[str, Any]


def _found(row: _Row, name: str) -> Any:
    """As calculated, or else as given."""
    return next((cell for cell in (row.get(_RESULT + name, ""), row.get(name, "")) if cell != ""), "")


def _figure(row: _Row, name: str, pattern: str, decimals: int) -> str:
    value = _found(row, name)
    return "" if value == "" else pattern.format(number_format(round(value, decimals), decimals))


def _size(row: _Row) -> str:
    if size := _found(row, "size"):
        named, given = re.sub(r"^Steel\b", _("Steel"), size), str(row.get("material") or "")
        said = f"{size} {named}".lower().split()
        return " ".join([*(word for word in given.split() if word.lower() not in said), named])
    if row.get("height_m"):
        return _figure(row, "width_m", "{}", 2) + _figure(row, "height_m", "x{} m", 2)
    diameter = _figure(row, "nominal_diameter_mm", "DN{}", 0) or _figure(row, "inner_diameter_mm", "Di {}", 1)
    material = str(row.get("material", "")).replace("_", " ").upper()
    return " ".join(filter(None, [material, "OV" * (_found(row, "shape") == "ovoid"), diameter]))


def _node_labels(row: _Row) -> list[str]:
    values = [
        _figure(row, "pressure_mbar", "{} mbar", 1),
        _figure(row, "ground_m", pgettext("ground level on a plan", "GL {}"), 2),
        _figure(row, "invert_m", pgettext("invert level on a plan", "IL {}"), 2),
    ]
    return [row["id"], *filter(None, values)]


def _line_labels(row: _Row) -> list[str]:
    below = [_figure(row, "length_m", "L={} m", 1), _figure(row, "slope_permille", "i={}‰", 1)]
    return [" - ".join(filter(None, [row.get("id"), _size(row)])), "  ".join(filter(None, below))]


def _elements(calculation: Calculation, layer: Layer, *, is_superseded: bool) -> list[Element]:
    """Where the sizing has cut the reaches, the design is labelled, and the input lies under it in grey."""
    geography, table = calculation.calculator.geography, layer.name.removeprefix(_RESULT)
    assert geography
    title = str(calculation.calculator.form.base_fields[table].label).upper()
    elements = []
    for index in range(layer.count):
        row = {name: cells[index] for name, cells in layer.attributes.items()}
        element = Element(layer.parts[index], f"{title} INPUT" if is_superseded else title)
        if not is_superseded:
            element.status = row[_RESULT + "status"]
            element.labels = _node_labels(row) if layer.kind == "points" else _line_labels(row)
            if table == geography.lines:
                element.layer, element.has_arrow = f"{title} {_size(row)}", geography.runs_downhill
                size = {name: row[name] for name in _SIZE if name in row}
                element.size = size if any(size[name] for name in size.keys() - {"shape", "material"}) else {}
        if layer.name == table:
            element.table = table
            element.cells = {name: cell for name, cell in row.items() if cell != "" and not name.startswith(_RESULT)}
        elements.append(element)
    return elements


def _areas(calculation: Calculation, layer: Layer) -> list[Area]:
    title, areas = str(calculation.calculator.form.base_fields[layer.name].label).upper(), []
    for index, parts in enumerate(polygons_in(layer)):
        row = {name: cells[index] for name, cells in layer.attributes.items()}
        cells = {name: cell for name, cell in row.items() if cell != "" and not name.startswith(_RESULT)}
        figures = [
            _figure(row | {_RESULT + "area_ha": cells.get("area_ha", row[_RESULT + "area_ha"])}, "area_ha", "{} ha", 3)
        ]
        label = "  ".join(filter(None, [row["id"], *figures, _figure(row, "runoff_coefficient", "φ={}", 2)]))
        rings = [ring for part in parts for ring in part]
        areas.append(Area(rings, title, layer.name, cells, label, outlines.label_place(rings)))
    return areas


def _unit_m(crs: str) -> float:
    if not crs:
        return 1.0
    import pyproj

    system = pyproj.CRS(systems.wkt(crs))
    return 0.0 if system.is_geographic else system.axis_info[0].unit_conversion_factor


def write_plan(calculation: Calculation, content: GeoFile) -> bytes:
    names = {layer.name for layer in content.layers}
    elements = [
        element
        for layer in content.layers
        if layer.kind != "polygons"
        for element in _elements(calculation, layer, is_superseded=_RESULT + layer.name in names)
    ]
    crs = calculation.input.get("crs") or ""
    statuses = {
        "pass": pgettext("on a plan", "Passes"),
        "warn": pgettext("on a plan", "Warning"),
        "fail": pgettext("on a plan", "Fails"),
        UNCHECKED: pgettext("on a plan", "Not checked"),
    }
    heading = [
        str(calculation.input.get("subject") or calculation.calculator.title),
        _("Outcome at the time of export: %(status)s") % {"status": statuses.get(calculation.status, "")},
        systems.name_of(crs) if crs else _("Local coordinates, in metres"),
    ]
    del statuses["pass"]
    layers = pgettext("CAD layer", "LABELS"), pgettext("CAD layer", "TITLE")
    areas = [area for layer in content.layers if layer.kind == "polygons" for area in _areas(calculation, layer)]
    return write_dxf(Plan(elements, content.settings, crs, _unit_m(crs), heading, *layers, statuses, areas))
