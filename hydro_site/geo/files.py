"""Get the layers of an upload within the limits. The reading itself is done by `reading`, in a confined process."""

import marshal
import subprocess
from collections.abc import Mapping
from pathlib import Path

from hydro_site.confined import run_confined
from hydro_site.geo import limits
from hydro_site.geo.model import GeoError, GeoFile
from hydro_site.geo.reading.features import settle_system
from hydro_site.geo.reading.transport import unpacked

__all__ = ["SUFFIXES", "read_files"]

# A DWG is taken, so that its owner is told what to do.
SUFFIXES = (".zip", ".shp", ".shx", ".dbf", ".prj", ".cpg", ".gpkg", ".geojson", ".dxf", ".dwg")


def read_files(files: Mapping[str, bytes], *, tables_will_do: bool = False) -> GeoFile:
    """The layers of one upload, or of a Shapefile's loose parts, by file name. Raises `GeoError`.

    A layer has one kind, so layers of different kinds may share a name. Its `crs` is normalised, but not doubted.
    If `tables_will_do`, a file whose features have no geometry is read too.
    """
    if sum(map(len, files.values())) > limits.MAX_FILE_BYTES:
        raise limits.too_large()
    script = Path(__file__).with_name("reading") / "child.py"
    try:
        given = marshal.dumps({str(name): bytes(data) for name, data in files.items()})
        done = run_confined(script, given, *["tables"] * tables_will_do)
    except subprocess.TimeoutExpired:
        raise GeoError("too_heavy") from None
    if done.returncode:
        raise GeoError("damaged_file", file=next(iter(files), "")[:80])
    found = unpacked(done.stdout)
    for layer in found.layers:
        # WKT has been settled by the confined process. A code is looked up here, to spare that process the library.
        if "[" not in layer.crs:
            settle_system(layer)
    return found
