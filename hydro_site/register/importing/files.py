"""A workbook, a CSV file or a GIS layer as the draft of the table `wells`."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from hydro_site.cases.geography.attributes import is_housekeeping
from hydro_site.cases.geography.options import named
from hydro_site.geo.files import SUFFIXES as GIS_SUFFIXES
from hydro_site.geo.files import read_files
from hydro_site.geo.model import Coordinates, Layer
from hydro_site.intake.fields import InputError, quoted
from hydro_site.intake.tables import limits
from hydro_site.intake.tables.assigning import assign, fill, source_of
from hydro_site.intake.tables.context import Context
from hydro_site.intake.tables.drafts import Draft
from hydro_site.intake.tables.files import read_file
from hydro_site.intake.tables.names import is_titled, name_key
from hydro_site.intake.tables.placing import from_sheet
from hydro_site.intake.tables.sources import Ground
from hydro_site.register.importing.columns import LAYOUT, TABLE

__all__ = ["ACCEPTED", "Listing", "read_list"]

ACCEPTED = ".xlsx,.xls,.ods,.csv,.txt,.gpkg,.geojson,.json,.zip,.shp,.shx,.dbf,.prj,.cpg"
_TITLES = ("wells", "pozzi")
_POSITION = ("latitude", "longitude", "easting", "northing", "crs")


@dataclass
class Listing:
    """A layer has a point for each row, NaN where it has none, and the system that its file states."""

    draft: Draft
    points: Coordinates | None = None
    crs: str = ""
    several_points: frozenset[int] = frozenset()


def read_list(files: Mapping[str, bytes], choices: Mapping[str, str]) -> Listing:
    """Raises `InputError` or `GeoError`. What is wrong with the columns is left in the draft's `errors`."""
    context = Context(TABLE, choices=choices, is_strict=True)
    if any(_is_gis(name, data) for name, data in files.items()):
        listing = _from_layer(files, context)
    elif len(files) != 1:
        raise InputError(_("Send one list at a time. Only a Shapefile comes in several files."))
    else:
        listing = Listing(from_sheet(read_file(next(iter(files.values())), LAYOUT, _TITLES), LAYOUT, context))
    draft = listing.draft
    if not draft.length:
        raise InputError(_("The file lists no wells."))
    if draft.length > limits.MAX_ROWS:
        raise limits.too_many_rows()
    return Listing(_without_guesses(draft), listing.points, listing.crs, listing.several_points)


def _is_gis(name: str, data: bytes) -> bool:
    starts_so = data[:200].lstrip(b"\xef\xbb\xbf \r\n\t").startswith((b"SQLite format 3", b"{"))
    return starts_so or name.lower().endswith(GIS_SUFFIXES)


def _without_guesses(draft: Draft) -> Draft:
    """A calculation can warn of a guess. A register would keep it as a fact, so here it is not read."""
    for source in draft.sources:
        if source.column and source.ground == Ground.GUESS:
            source.read_as(None, Ground.NONE)
    read = Draft(LAYOUT, draft.length, lines=draft.lines, is_file=True)
    fill(read, draft.sources)
    read.notices = [notice for notice in draft.notices if notice not in draft.column_notices] + read.notices
    read.errors = draft.errors or read.errors
    return read


def _choose_layer(layers: list[Layer]) -> Layer:
    points = [layer for layer in layers if layer.kind == "points"]
    if not points:
        raise InputError(_("The file has no layer of points."))
    titled = [layer for layer in points if is_titled(layer.name, _TITLES)]
    if len(chosen := titled or points) > 1:
        message = _("More than one layer could be the wells: %(layers)s. Export only that one, or name it “pozzi”.")
        raise InputError(message % {"layers": named(layer.name for layer in chosen)})
    return chosen[0]


def _from_layer(files: Mapping[str, bytes], context: Context) -> Listing:
    found = read_files(files, tables_will_do=True)
    layers = found.layers or found.tables
    layer = _choose_layer(layers)
    draft = Draft(LAYOUT, layer.count, lines=range(1, layer.count + 1))
    if len(layers) > 1:
        draft.notices.append(_("Only the points of the layer “%(layer)s” were read.") % {"layer": quoted(layer.name)})
    chosen = set(map(name_key, context.choices))
    sources = [
        source_of(LAYOUT, header, cells)
        for header, cells in layer.attributes.items()
        if not is_housekeeping(header) or name_key(header) in chosen
    ]
    if not sources:
        raise InputError(_("The layer has no attributes, so its wells have no code."))
    has_points = bool(len(layer.parts))
    for source in sources:
        if has_points and source.column and source.column.name in _POSITION:
            source.read_as(None, Ground.TOLD)
    assign(draft, sources, context)
    if not has_points:
        return Listing(draft)
    points = np.full((layer.count, 2), np.nan)
    points[layer.feature_of_part] = layer.parts.xy[layer.parts.offsets[:-1]]
    counts = np.bincount(layer.feature_of_part, np.diff(layer.parts.offsets))
    return Listing(draft, points, layer.crs, frozenset(np.flatnonzero(counts > 1).tolist()))
