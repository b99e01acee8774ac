"""Catchments: polygons, or typed areas, that drain to a reach. The thresholds of the doubts are our own."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import islice
from typing import Any

import numpy as np

from hydro_site.findings import Problem, Refused, nearest_name
from hydro_site.geo import outlines, vertices
from hydro_site.geo.model import GeoError, Lines
from hydro_site.networks.columns import Columns, Floats, Indices, known_or
from sewer.services.case import SewerCase
from sewer.services.checker import MAX_LISTED, Checker

__all__ = ["areas_ha", "by_reach", "doubts", "names_of"]

TABLE = "catchments"
M2_IN_HA = 10_000
LEAST_OUTLINE_M2 = 1.0
AREA_TOLERANCE, OVERLAP_SHARE, SCALE_TOLERANCE = 0.2, 0.02, 0.2
FAR_M = 200.0
MOST_REFUSED = 10
OWN_AREAS = ("area_ha", "impervious_area_ha", "semipervious_area_ha", "pervious_area_ha")


def names_of(catchments: Columns) -> list[str]:
    """One without a name is called by its row."""
    return [name or f"#{row}" for row, name in enumerate(catchments.values("id"), 1)]


@lru_cache(maxsize=1)
def _measured(texts: tuple[str | None, ...], crs: str | None) -> outlines.Outlines:
    try:
        return outlines.measure(texts, crs)
    except GeoError as error:
        code = "catchment_rings" if error.code == "too_many_rings" else "catchment_system"
        raise Refused(Problem(code, TABLE, None, "vertices", {"limit": outlines.MAX_RINGS})) from None


def areas_ha(catchments: Columns, crs: str | None) -> Floats:
    """As typed, or else the outline's. NaN where there is neither. Raises `Refused`."""
    typed, texts = catchments.numbers("area_ha"), catchments.values("vertices")
    if not (np.isnan(typed).any() and any(texts)):
        return typed
    drawn = _measured(tuple(texts), crs).area_m2
    return known_or(typed, np.where(drawn >= LEAST_OUTLINE_M2, drawn / M2_IN_HA, np.nan))


def _rows(catchments: Columns, ids: Sequence[str]) -> Indices:
    """The reach of each, or -1. An unnamed reach is “A-B” in a result, and “A - B” once the plan has named it."""
    row_of = {name.replace(" - ", "-"): row for row, name in enumerate(ids)}
    row_of |= {name: row for row, name in enumerate(ids)}
    return np.array([row_of.get(name, -1) for name in catchments.values("reach")], np.intp)


def by_reach(case: SewerCase, ids: Sequence[str]) -> tuple[Floats, Floats]:
    """The area in ha that the catchments give to each of these reaches, and Σφ·A. Raises `Refused`."""
    table = case.catchments
    if not (reaches := table.values("reach")):
        return np.zeros(len(ids)), np.zeros(len(ids))
    rows, area, coefficient = _rows(table, ids), areas_ha(table, case.crs), table.numbers("runoff_coefficient")
    names, texts, problems = names_of(table), table.values("vertices"), []

    def refuse(code: str, row: int, column: str, **details: Any) -> None:
        problems.append(Problem(code, TABLE, row + 1, column, {"name": names[row], **details}))

    for row in np.flatnonzero(rows < 0)[:MOST_REFUSED].tolist():
        if not reaches[row]:
            refuse("catchment_no_reach", row, "reach")
        else:
            near = nearest_name(reaches[row], ids)
            refuse("catchment_reach", row, "reach", reach=reaches[row], **({"nearest": near} if near else {}))
    for row in np.flatnonzero(np.isnan(area))[:MOST_REFUSED].tolist():
        refuse("catchment_no_inside" if texts[row] else "catchment_no_area", row, "area_ha")
    for row in np.flatnonzero(np.isnan(coefficient))[:MOST_REFUSED].tolist():
        refuse("catchment_no_coefficient", row, "runoff_coefficient")
    if problems:
        raise Refused(*problems)
    own, effective = (np.bincount(rows, each, len(ids)).astype(float) for each in (area, area * coefficient))
    return own, effective


def doubts(case: SewerCase, ids: Sequence[str]) -> list[Checker]:
    """Of the reaches, whose `ids` follow `case.reaches`, and then of the catchments. `by_reach` has accepted them."""
    table = case.catchments
    if not len(rows := _rows(table, ids)):
        return []
    of_reaches, checker = Checker(list(ids)), Checker(names_of(table))
    own = np.nansum([case.reaches.numbers(name) for name in OWN_AREAS], axis=0)
    of_reaches.flag("catchment_and_own", (own > 0) & np.isin(np.arange(len(ids)), rows), own)
    if any(texts := table.values("vertices")):
        _doubt_outlines(checker, case, rows, _measured(tuple(texts), case.crs))
    return [of_reaches, checker]


def _courses(case: SewerCase, drawn: outlines.Outlines) -> Lines:
    """Of the reaches, in the outlines' metres. An end without a place is NaN."""
    nodes, reaches = case.nodes, case.reaches
    row_of = {name: row for row, name in enumerate(nodes.values("id"))}
    xy = np.vstack([np.column_stack([nodes.numbers("x"), nodes.numbers("y")]), [np.nan, np.nan]])
    start, end = (xy[[row_of.get(name, -1) for name in reaches.values(side)]] for side in ("from", "to"))
    courses = vertices.courses(start, vertices.parse_all(reaches.values("vertices")), end)
    try:
        return Lines(drawn.plane.to_metres(courses.xy), courses.offsets)
    except GeoError:
        raise Refused(Problem("catchment_system", TABLE, None, "vertices")) from None


def _doubt_outlines(checker: Checker, case: SewerCase, rows: Indices, drawn: outlines.Outlines) -> None:
    import shapely

    typed, area = case.catchments.numbers("area_ha"), drawn.area_m2 / M2_IN_HA
    courses = _courses(case, drawn)
    lengths = vertices.lengths(courses)
    scales = (lengths / case.reaches.numbers("length_m"))[lengths > 0]
    scale = float(np.median(scales)) if len(scales) else 1.0
    checker.flag("catchment_crossed", drawn.is_crossed, area)

    common, others = np.zeros(len(rows)), {}
    for one, other, shared in islice(outlines.overlaps(drawn.shapes, OVERLAP_SHARE), MAX_LISTED):
        common[other], others[checker.names[other]] = shared, checker.names[one]
    first = len(checker.checks)
    checker.flag("catchment_overlap", common > 0, common)
    checker.checks[first:] = [
        replace(check, details={"other": others[str(check.subject)]}) for check in checker.checks[first:]
    ]

    if abs(scale - 1) > SCALE_TOLERANCE:
        # The plan is a sketch, or in another unit: it can neither give an area nor contradict one.
        checker.flag("catchment_scale", np.isnan(typed), area)
        return
    checker.flag("catchment_area", abs(typed - area) > AREA_TOLERANCE * area, typed, area)
    placed = np.flatnonzero(np.isfinite(lengths[rows]) & (area > 0))
    lines, gap = [shapely.linestrings(courses[row]) for row in rows[placed].tolist()], np.zeros(len(rows))
    gap[placed] = shapely.distance(drawn.shapes[placed], np.array(lines, object))
    checker.flag("catchment_far", gap > FAR_M, gap, FAR_M)
