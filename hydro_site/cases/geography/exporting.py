"""A calculated network as layers, and its exporters. docs/gis-export.md describes what the files hold."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import compress
from typing import Any, cast

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.geography.options import DRAWN
from hydro_site.cases.geography.results import Results, results_of
from hydro_site.cases.registry import Exporter, Geography, Json
from hydro_site.geo import outlines, vertices
from hydro_site.geo.model import GeoFile, LayerKind, Lines
from hydro_site.geo.writing import geojson, geopackage
from hydro_site.geo.writing.cells import TypedLayer
from hydro_site.intake.fields import InputError, quoted
from hydro_site.intake.tables import TableField
from hydro_site.reports.outputs import output_of

__all__ = ["EXPORTERS", "RESULT", "layers_of", "unplaced"]

RESULT = "result_"
"""Begins the name of each attribute and layer that is calculated, and so is not read again."""
_GEOMETRY = ("x", "y", "vertices")
_MOST_NAMED = 5


def _geography(calculation: Calculation) -> Geography:
    return cast(Geography, calculation.calculator.geography)


def unplaced(calculation: Calculation) -> str:
    """Why the network cannot be put on a map, or blank if it can."""
    geography, data = _geography(calculation), calculation.input
    is_placed = {node["id"]: None not in (node.get("x"), node.get("y")) for node in data.get("nodes") or ()}
    for table in (geography.lines, *geography.links):
        for row in data.get(table) or ():
            is_placed.setdefault(row["from"], False)
            is_placed.setdefault(row["to"], False)
    if not (missing := [name for name, placed in is_placed.items() if not placed]):
        return ""
    names = ", ".join(map(quoted, missing[:_MOST_NAMED])) + "…" * (len(missing) > _MOST_NAMED)
    message = _("This file needs the coordinates of every node. Fill in X and Y for: %(names)s (%(count)s in all).")
    return message % {"names": names, "count": len(missing)}


def _paths(rows: Sequence[Json], places: Mapping[str, tuple[float, float]]) -> Lines:
    def path(row: Json) -> list[Any]:
        between = vertices.parse(row["vertices"]).tolist() if row.get("vertices") else []
        return [places[row["from"]], *between, places[row["to"]]]

    return Lines.of([path(row) for row in rows])


def _type_of(column: Any) -> str:
    if set(map(type, getattr(column, "options", ()))) == {bool}:
        return "boolean"
    return output_of([column], column.name).type


def _layer(calculation: Calculation, name: str, rows: Sequence[Json], parts: Lines, results: Results) -> TypedLayer:
    columns = cast(TableField, calculation.calculator.form.base_fields[name]).columns
    types = {column.name: _type_of(column) for column in columns if column.name not in _GEOMETRY}
    cells = {column: [row.get(column) for row in rows] for column in types}
    cells |= {RESULT + column: values for column, values in results.cells.items()}
    types |= {RESULT + column: kind for column, kind in results.types.items()}
    if name not in ("nodes", _geography(calculation).areas):
        cells[DRAWN], types[DRAWN] = parts.lengths().tolist(), "number"
    attributes: dict[str, Sequence[Any]] = {
        column: ["" if cell is None else cell for cell in values] for column, values in cells.items()
    }
    kind: LayerKind = "points" if name == "nodes" else "lines"
    crs = calculation.input.get("crs") or ""
    return TypedLayer(name, kind, len(rows), parts, np.arange(len(rows)), attributes, crs, types=types)


def _layers(calculation: Calculation, data: Json) -> list[TypedLayer]:
    geography, nodes = _geography(calculation), data["nodes"]
    places = {node["id"]: (node["x"], node["y"]) for node in nodes}
    points = Lines(np.array(list(places.values()), float), np.arange(len(nodes) + 1))
    tables = {name: data[name] for name in (geography.lines, *geography.links) if data.get(name)}
    parts = {"nodes": points} | {name: _paths(rows, places) for name, rows in tables.items()}
    results = results_of(calculation, {"nodes": nodes} | tables)
    return [_layer(calculation, name, data[name], parts[name], results[name]) for name in parts]


def _areas(calculation: Calculation, name: str, rows: Sequence[Json]) -> TypedLayer:
    """Of rows that have an outline. `result_area_ha` is the outline's own."""
    texts = [row["vertices"] for row in rows]
    measured = outlines.measure(texts, calculation.input.get("crs")).area_m2 / 10_000
    rings = [
        (row, at > 0, ring)
        for row, text in enumerate(texts)
        for part in outlines.polygons_of(text)
        for at, ring in enumerate(part)
    ]
    features, holes, parts = zip(*rings, strict=True)
    results = Results({"area_ha": measured.round(6).tolist()}, {"area_ha": "number"})
    layer = _layer(calculation, name, rows, Lines.of(parts), results)
    return replace(layer, kind="polygons", feature_of_part=np.array(features, np.intp), is_hole=np.array(holes))


def layers_of(calculation: Calculation, *, as_built: bool = False) -> GeoFile:
    """The layers `nodes`, the pipes and the links, row for row as in the input. Raises `InputError`.

    Where the sizing has cut reaches to place manholes or stations, `result_nodes` and `result_<lines>` follow with
    the network as designed. With `as_built`, that design is the input, as if it had been applied, and they do not.
    """
    if reason := unplaced(calculation):
        raise InputError(reason)
    geography, data = _geography(calculation), calculation.input
    designed: list[TypedLayer] = []
    if len(calculation.result[geography.lines]) > len(data[geography.lines]):
        applied = calculation.calculator.changes["apply-sizing"](calculation)
        if as_built:
            data = applied
        else:
            designed = [replace(layer, name=RESULT + layer.name) for layer in _layers(calculation, applied)]
    layers = _layers(calculation, data)
    settings = {name: value for name, value in data.items() if name not in {layer.name for layer in layers}}
    if (name := geography.areas) and (rows := data.get(name)):
        # A row without an outline stays among the settings, where None keeps the place of each other.
        is_drawn = [bool(outlines.rings(vertices.parse(row.get("vertices")))) for row in rows]
        settings[name] = [None if drawn else row for row, drawn in zip(rows, is_drawn, strict=True)]
        layers += [_areas(calculation, name, list(compress(rows, is_drawn)))] if any(is_drawn) else []
    return GeoFile([*layers, *designed], settings)


def _geopackage(calculation: Calculation) -> bytes:
    return geopackage.write_geopackage(layers_of(calculation))


def _geojson(calculation: Calculation) -> bytes:
    return geojson.write_geojson(layers_of(calculation))


def _dxf(calculation: Calculation) -> bytes:
    from hydro_site.cases.geography.cad_plan import write_plan

    return write_plan(calculation, layers_of(calculation))


EXPORTERS = {
    "gpkg": Exporter(gettext_lazy("GIS layers (GeoPackage)"), ".gpkg", geopackage.MEDIA_TYPE, _geopackage, unplaced),
    "geojson": Exporter(gettext_lazy("GIS layers (GeoJSON)"), ".geojson", geojson.MEDIA_TYPE, _geojson, unplaced),
    "dxf": Exporter(gettext_lazy("CAD plan (DXF)"), ".dxf", "image/vnd.dxf", _dxf, unplaced),
}
"""Every calculator with a `geography` has these."""
