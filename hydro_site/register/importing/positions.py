"""Each row's position in WGS 84, from degrees, from a grid's metres or from a layer's point."""

import re
from collections import defaultdict
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from hydro_site.geo import systems
from hydro_site.geo.model import GeoError
from hydro_site.intake.fields import InputError, quoted
from hydro_site.intake.tables.names import name_key
from hydro_site.register.importing.files import Listing
from hydro_site.register.importing.rows import Row

__all__ = ["SYSTEMS", "SystemNeeded", "place"]

WGS84, GAUSS_BOAGA = "EPSG:4326", "gauss-boaga"
SYSTEMS: dict[str, Any] = {
    GAUSS_BOAGA: "Gauss-Boaga (Roma 40)",
    "EPSG:25832": "UTM 32N, ETRS89 / RDN2008 / WGS 84",
    "EPSG:25833": "UTM 33N, ETRS89 / RDN2008 / WGS 84",
    "EPSG:23032": "UTM 32N, ED50",
    "EPSG:23033": "UTM 33N, ED50",
    WGS84: gettext_lazy("Degrees, WGS 84"),
    "EPSG:4230": gettext_lazy("Degrees, ED50"),
    "EPSG:4265": gettext_lazy("Degrees, Roma 40 (from Greenwich)"),
}
_PAIRS = (("longitude", "latitude"), ("easting", "northing"))


class SystemNeeded(InputError):
    """Nothing says which system the coordinates are in, or they cannot be in the one that was given."""


def _stated(text: str) -> str:
    """The system that a header or a cell names in full. A UTM zone without its datum is 200 m in doubt."""
    key = name_key(text)
    if code := re.search(r"epsg(\d{4,5})|^(\d{4,5})$", key):
        return f"EPSG:{code[1] or code[2]}"
    if re.search(r"gauss|boaga|gb", key):
        return GAUSS_BOAGA
    is_ed50, is_modern = "ed50" in key, re.search("wgs84|etr[sf]|rdn", key)
    if (zone := re.search(r"(?:utm|fuso|zona|zone)(3[234])", key)) and (is_ed50 or is_modern):
        return f"EPSG:{230 if is_ed50 else 258}{zone[1]}"
    if "utm" in key:
        return ""
    return (
        "EPSG:4230" if is_ed50 else "EPSG:4265" if re.search("roma(19)?40|montemario", key) else WGS84 * bool(is_modern)
    )


def _zone(easting: float) -> str:
    """Gauss-Boaga's eastings begin with their zone's number."""
    return "EPSG:3003" if 1.2e6 < easting < 1.9e6 else "EPSG:3004" if 2.2e6 < easting < 2.9e6 else ""


def _is_degrees(crs: str) -> bool:
    return crs != GAUSS_BOAGA and systems.is_degrees(crs)


def _given(row: Row) -> tuple[str, float, float] | None:
    """The first column of the pair that the row has, and both numbers. 0, 0 is how databases write none."""
    halves = []
    found = None
    for first, second in _PAIRS:
        x, y = row.values.pop(first, None), row.values.pop(second, None)
        if (x is None) != (y is None) and (x or y):
            halves.append(first if x is None else second)
        elif (x or y) and not found:
            found = first, x, y
    faulty = {name for name, _cause in row.faults}
    if halves and not found and halves[0] not in faulty:
        row.faults.append((halves[0], _("A position needs both coordinates.")))
    return found


def place(listing: Listing, rows: list[Row], chosen: str) -> list[str]:
    """Give the rows `latitude` and `longitude`, and say which systems they came from. Raises `SystemNeeded`."""
    headers = {each.column.name: each.header for each in listing.draft.sources if each.column}
    by_header = {first: _stated(f"{headers.get(first, '')} {headers.get(second, '')}") for first, second in _PAIRS}
    chosen = chosen if chosen == GAUSS_BOAGA else systems.normalise(chosen)
    points = listing.points.tolist() if listing.points is not None else None
    groups: dict[str, list[tuple[Row, float, float]]] = defaultdict(list)
    unplaced = []
    for at, row in enumerate(rows):
        given, named = _given(row), row.values.pop("crs", "")
        if at in listing.several_points:
            row.faults.append(("position", _("The feature has more than one point.")))
            continue
        if points and not np.isnan(points[at][0]) and any(points[at]):
            x, y = points[at]
            column = "longitude" if abs(x) <= 180 and abs(y) <= 180 else "easting"
            candidates = [chosen, listing.crs]
        elif given:
            column, x, y = given
            candidates = [_stated(named), chosen, by_header[column]]
            if named and not candidates[0] and not chosen:
                unplaced.append((row, named, x, y))
                continue
        else:
            continue
        try:
            fitting = [crs for crs in candidates if crs and _is_degrees(crs) == (column == "longitude")]
        except GeoError:
            row.faults.append(("crs", _("“%(value)s” is not a known coordinate system.") % {"value": quoted(named)}))
            continue
        crs = fitting[0] if fitting else WGS84 if column == "longitude" else ""
        if crs == GAUSS_BOAGA or not crs:
            zone = _zone(x) if 3.8e6 < y < 5.3e6 else ""
            if not zone and crs:
                row.faults.append(("easting", _("These are not Gauss-Boaga coordinates. Are east and north swapped?")))
                continue
            crs = zone
        if crs:
            groups[crs].append((row, x, y))
        else:
            unplaced.append((row, named, x, y))
    question = _("Which coordinate system is %(x).0f, %(y).0f in? The file does not say it in full.")
    if len(unplaced) > sum(map(len, groups.values())):
        raise SystemNeeded(question % dict(zip("xy", unplaced[0][2:], strict=True)), column="crs")
    for row, named, x, y in unplaced:
        row.faults.append(("crs" if named else "easting", question % {"x": x, "y": y}))
    for crs, group in groups.items():
        _transform(crs, group)
    notice = _("Positions were converted to WGS 84 from %(system)s.")
    return [notice % {"system": systems.name_of(crs)} for crs in groups if crs != WGS84]


def _transform(crs: str, group: list[tuple[Row, float, float]]) -> None:
    """A group that fails is halved until the rows at fault are alone."""
    try:
        moved = systems.transform(np.array([(x, y) for _row, x, y in group]), crs, WGS84).tolist()
    except GeoError:
        if len(group) > 1:
            _transform(crs, group[: len(group) // 2])
            _transform(crs, group[len(group) // 2 :])
            return
        moved = [(np.inf, np.inf)]
    for (row, _x, _y), (longitude, latitude) in zip(group, moved, strict=True):
        if abs(latitude) <= 90 and abs(longitude) <= 180:
            row.values |= {"latitude": round(latitude, 7), "longitude": round(longitude, 7)}
        else:
            cause = _("These coordinates are nowhere in %(system)s.") % {"system": systems.name_of(crs)}
            row.faults.append(("position", cause))
