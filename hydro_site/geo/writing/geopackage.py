"""GeoPackage 1.2, written with sqlite3. Values are always bound, and names are quoted."""

import json
import sqlite3
import struct
from collections.abc import Iterator
from contextlib import closing
from itertools import pairwise

from hydro_site.geo import systems
from hydro_site.geo.model import GeoFile, Layer
from hydro_site.geo.writing.cells import polygons_in, rows_of, types_of

__all__ = ["LOCAL_PLANE", "MEDIA_TYPE", "write_geopackage"]

MEDIA_TYPE = "application/geopackage+sqlite3"
LOCAL_PLANE = 'LOCAL_CS["Undefined Cartesian SRS",UNIT["metre",1],AXIS["Easting",EAST],AXIS["Northing",NORTH]]'
_UNDEFINED, _CUSTOM = -1, 100_000
_TYPES = {"string": "TEXT", "number": "REAL", "integer": "INTEGER", "boolean": "BOOLEAN"}
_KEY = "fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL"
_SCHEMA = """
PRAGMA application_id = 0x47504B47;
PRAGMA user_version = 10200;
CREATE TABLE gpkg_spatial_ref_sys (
    srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
    organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
CREATE TABLE gpkg_contents (
    table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE, description TEXT DEFAULT '',
    last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
    min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES gpkg_spatial_ref_sys(srs_id));
CREATE TABLE gpkg_geometry_columns (
    table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents(table_name), column_name TEXT NOT NULL,
    geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys(srs_id),
    z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));
INSERT INTO gpkg_spatial_ref_sys VALUES
    ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL),
    ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL);
"""
_CONTENTS = """INSERT INTO gpkg_contents (table_name, identifier, data_type, min_x, min_y, max_x, max_y, srs_id)
VALUES (?, ?, ?, ?, ?, ?, ?, ?)"""


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _add_system(database: sqlite3.Connection, crs: str) -> int:
    if not crs:
        return _UNDEFINED
    authority, code = ("EPSG", int(crs[5:])) if crs.startswith("EPSG:") else ("NONE", _CUSTOM)
    row = (systems.name_of(crs), code, authority, code, systems.wkt(crs))
    database.execute("INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, ?, ?, NULL)", row)
    return code


def _geometries(layer: Layer, system: int) -> Iterator[bytes | None]:
    """A header with no envelope, then well-known binary, both little-endian. A part with no vertex is no geometry."""
    head = struct.pack("<2sBBiBI", b"GP", 0, 1, system, 1, 1 if layer.kind == "points" else 2)
    xy, offsets = layer.parts.xy.astype("<f8").tobytes(), layer.parts.offsets.tolist()
    for start, end in pairwise(offsets):
        count = b"" if layer.kind == "points" else struct.pack("<I", end - start)
        yield head + count + xy[16 * start : 16 * end] if end > start else None


def _multipolygons(layer: Layer, system: int) -> Iterator[bytes]:
    for parts in polygons_in(layer):
        pieces = [struct.pack("<2sBBiBII", b"GP", 0, 1, system, 1, 6, len(parts))]
        for rings in parts:
            pieces.append(struct.pack("<BII", 1, 3, len(rings)))
            pieces += [struct.pack("<I", len(ring)) + ring.astype("<f8").tobytes() for ring in rings]
        yield b"".join(pieces)


def _add_layer(database: sqlite3.Connection, layer: Layer) -> None:
    system, table = _add_system(database, layer.crs), _quoted(layer.name)
    shape = {"points": "POINT", "lines": "LINESTRING", "polygons": "MULTIPOLYGON"}[layer.kind]
    geometries = (_multipolygons if layer.kind == "polygons" else _geometries)(layer, system)
    columns = [_KEY, f"geom {shape}", *(f"{_quoted(name)} {_TYPES[kind]}" for name, kind in types_of(layer).items())]
    database.execute(f"CREATE TABLE {table} ({', '.join(columns)})")
    rows = ((geometry, *cells) for geometry, cells in zip(geometries, rows_of(layer), strict=True))
    database.executemany(f"INSERT INTO {table} VALUES (NULL{', ?' * (len(columns) - 1)})", rows)
    xy = layer.parts.xy
    bounds = [*xy.min(0).tolist(), *xy.max(0).tolist()] if len(xy) else [None] * 4
    database.execute(_CONTENTS, (layer.name, layer.name, "features", *bounds, system))
    database.execute("INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, ?, 0, 0)", (layer.name, shape, system))


def write_geopackage(file: GeoFile) -> bytes:
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript(_SCHEMA)
        _add_system(database, "EPSG:4326")  # The standard asks for it in every file.
        for layer in file.layers:
            _add_layer(database, layer)
        if file.settings is not None:
            database.execute(f"CREATE TABLE portata_case ({_KEY}, json TEXT)")
            settings = json.dumps(file.settings, ensure_ascii=False, allow_nan=False)
            database.execute("INSERT INTO portata_case (json) VALUES (?)", (settings,))
            database.execute(_CONTENTS, ("portata_case", "portata_case", "attributes", *[None] * 5))
        database.commit()
        return database.serialize()
