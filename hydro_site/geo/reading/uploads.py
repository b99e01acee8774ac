"""Tell the files of an upload apart, by content where a format has a mark, and gather their layers."""

import gc
import io
import lzma
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Mapping
from pathlib import PurePosixPath

from hydro_site.geo import limits
from hydro_site.geo.model import GeoError, GeoFile, Remark
from hydro_site.geo.reading.features import settle_system
from hydro_site.geo.reading.geojson import read_geojson
from hydro_site.geo.reading.geopackage import read_geopackage

__all__ = ["read_upload"]

_SHAPEFILE = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_WHOLE = (".gpkg", ".geojson", ".dxf")
# What may hold a part of the network, so that leaving it out must be said.
_UNREAD = (".dwg", ".zip", ".7z", ".rar", ".kml", ".kmz", ".gml", ".tab", ".mif", ".sqlite", ".json")

Reader = Callable[[str, bytes, limits.Budget], GeoFile]


def _path(name: str) -> PurePosixPath:
    return PurePosixPath(name.replace("\\", "/"))


def _read_dxf(_name: str, data: bytes, budget: limits.Budget) -> GeoFile:
    from hydro_site.geo.cad.reading import read_dxf

    # A drawing, unlike a table, is full of cycles.
    gc.enable()
    found = read_dxf(data)
    for layer in found.layers:
        budget.add(features=layer.count, vertices=len(layer.parts.xy))
    return found


def _reader(name: str, data: bytes) -> Reader:
    suffix, start = _path(name).suffix.lower(), data[:1000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if not start:
        raise GeoError("damaged_file" if data.strip() else "empty_file", file=name)
    if data.startswith(b"SQLite format 3\0"):
        return read_geopackage
    if data.startswith(b"AC10") or suffix == ".dwg":
        raise GeoError("dwg_file", file=name)
    if start.startswith(b"{"):
        return read_geojson
    if suffix == ".dxf" or start.startswith(b"AutoCAD Binary DXF") or start.split()[:2] == [b"0", b"SECTION"]:
        return _read_dxf
    if suffix in (".geojson", ".json"):
        raise GeoError("not_geojson", file=name)
    raise GeoError("damaged_file" if suffix in (".gpkg", ".zip") else "unknown_format", file=name)


def _unzipped(name: str, data: bytes, room: int) -> dict[str, bytes]:
    """The members that matter. Their names are only labels: nothing is written."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        members = [
            member
            for member in archive.infolist()
            if _path(member.filename).suffix.lower() in (*_SHAPEFILE, *_WHOLE, *_UNREAD)
            and not (member.is_dir() or _path(member.filename).name.startswith("._"))
        ]
        if len(archive.infolist()) > limits.MAX_MEMBERS or sum(member.file_size for member in members) > room:
            raise limits.too_large()
        files = {}
        for member in members:
            if member.flag_bits & 1:
                raise GeoError("zip_password", file=name)
            if member.filename in files:
                raise GeoError("repeated_file", file=member.filename)
            with archive.open(member) as stream:
                files[member.filename] = stream.read(member.file_size + 1)
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError, RuntimeError, OverflowError):
        raise GeoError("damaged_file", file=name) from None
    return files


def _opened(files: Mapping[str, bytes]) -> dict[str, bytes]:
    opened: dict[str, bytes] = {}
    for name, data in files.items():
        members = {name: data}
        if data.startswith((b"PK\3\4", b"PK\5\6")):
            members = _unzipped(name, data, limits.MAX_UNPACKED_BYTES - sum(map(len, opened.values())))
        if repeated := members.keys() & opened.keys():
            raise GeoError("repeated_file", file=min(repeated))
        opened |= members
    return opened


def _is_read(name: str, data: bytes) -> bool:
    """Whether a file that came with others holds layers."""
    suffix = _path(name).suffix.lower()
    return suffix in _WHOLE or (suffix == ".json" and b'"FeatureCollection"' in data)


def _shapefiles(files: Mapping[str, bytes]) -> dict[str, dict[str, bytes]]:
    """The parts of each Shapefile, under its name, with its folder where another has the same name."""
    paths: dict[str, PurePosixPath] = {}
    groups: dict[str, dict[str, bytes]] = {}
    for name, data in files.items():
        path = _path(name)
        if (suffix := path.suffix.lower()) in _SHAPEFILE:
            key = str(path.parent / path.stem).lower()
            if suffix in groups.setdefault(key, {}):
                raise GeoError("repeated_file", file=name)
            groups[key][suffix] = data
            if suffix == ".shp" or key not in paths:
                paths[key] = path.parent / path.stem
    uses = Counter(path.name.lower() for path in paths.values())
    return {path.name if uses[path.name.lower()] == 1 else str(path): groups[key] for key, path in paths.items()}


def _sources(files: Mapping[str, bytes], remarks: list[Remark]) -> list[tuple[str, GeoFile]]:
    budget, sources = limits.Budget(), []
    shapefiles = _shapefiles(files)
    others = {name: data for name, data in files.items() if _path(name).suffix.lower() not in _SHAPEFILE}
    whole = {name: data for name, data in others.items() if _is_read(name, data)}
    has_layers = bool(whole) or any(".shp" in parts for parts in shapefiles.values())
    for name, parts in shapefiles.items():
        if has_layers and not parts.keys() & {".shp", ".shx"}:
            remarks += [Remark("file_not_read", {"file": name + suffix}) for suffix in parts]
        else:
            from hydro_site.geo.reading.shapefiles import read_shapefile

            sources.append((name, read_shapefile(name, parts, budget)))
    for name, data in others.items():
        if name in whole or not has_layers:
            sources.append((name, _reader(name, data)(name, data, budget)))
        elif _path(name).suffix.lower() in _UNREAD:
            remarks.append(Remark("file_not_read", {"file": name}))
    return sources


def read_upload(files: Mapping[str, bytes], tables_will_do: bool = False) -> GeoFile:
    found, taken = GeoFile([]), set()
    for name, source in _sources(_opened(files), found.remarks):
        if source.settings is not None:
            if found.settings not in (None, source.settings):
                raise GeoError("several_cases")
            found.settings = source.settings
        for layer in source.layers:
            if (layer.name, layer.kind) in taken:
                layer.name = f"{name}/{layer.name}"
            taken.add((layer.name, layer.kind))
            if "[" in layer.crs:
                settle_system(layer)
        found.layers += source.layers
        found.remarks += source.remarks
        found.tables += source.tables * tables_will_do
    if not (found.layers or found.tables):
        views = [remark for remark in found.remarks if remark.code == "view_not_read"]
        raise GeoError(views[0].code, **views[0].details) if views else GeoError("no_features")
    return found
