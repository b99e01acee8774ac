"""GeoJSON in the layers' own system. Any but WGS 84 is named in the `crs` member, which GDAL and QGIS honour."""

import json
from collections.abc import Iterator
from typing import Any

from hydro_site.geo.model import GeoFile, Layer
from hydro_site.geo.writing.cells import polygons_in, rows_of
from hydro_site.geo.writing.geopackage import LOCAL_PLANE

__all__ = ["MEDIA_TYPE", "write_geojson"]

MEDIA_TYPE = "application/geo+json"
_text = json.JSONEncoder(ensure_ascii=False, allow_nan=False, separators=(",", ":")).encode


def _geometries(layer: Layer) -> Iterator[tuple[str, Any]]:
    if layer.kind == "polygons":
        for parts in polygons_in(layer):
            yield "MultiPolygon", [[ring.tolist() for ring in part] for part in parts]
        return
    for index in range(layer.count):
        xy = layer.parts[index].tolist()
        yield ("Point", xy[0]) if layer.kind == "points" else ("LineString", xy)


def _features(layer: Layer) -> Iterator[str]:
    for (kind, coordinates), cells in zip(_geometries(layer), rows_of(layer), strict=True):
        properties = {"layer": layer.name} | dict(zip(layer.attributes, cells, strict=True))
        geometry = {"type": kind, "coordinates": coordinates}
        yield _text({"type": "Feature", "properties": properties, "geometry": geometry})


def write_geojson(file: GeoFile) -> bytes:
    """One collection, a feature a line. A blank system is named too, or readers would take its metres for degrees."""
    head: dict[str, Any] = {"type": "FeatureCollection"}
    if (crs := file.layers[0].crs) != "EPSG:4326":
        name = f"urn:ogc:def:crs:EPSG::{crs[5:]}" if crs.startswith("EPSG:") else crs or LOCAL_PLANE
        head["crs"] = {"type": "name", "properties": {"name": name}}
    if file.settings is not None:
        head["portata"] = file.settings
    features = ",\n".join(feature for layer in file.layers for feature in _features(layer))
    return f'{_text(head)[:-1]},"features":[\n{features}\n]}}\n'.encode()
