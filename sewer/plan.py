"""A sewer on the plan: its tools, its sizes, what is shown of a result, and the sizing of a selection."""

from collections.abc import Collection
from typing import Any

import numpy as np
from django.utils.translation import gettext_lazy as _

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.planning import Gauge, Plan, Shown, Sizing, Tool, cells, figures
from hydro_site.cases.registry import Json
from hydro_site.findings import SEVERITY, Check, Status, worst
from hydro_site.intake.fields import decimal_mark
from hydro_site.reports.outputs import Output
from sewer.columns import CATALOGUE_NAMES, MATERIALS
from sewer.outputs import COLUMNS
from sewer.services.apply import SIZING_FIELDS
from sewer.services.materials import catalogue_bores

__all__ = ["NODE_CHECKS", "PLAN", "STREET_CHECKS"]

STREET_CHECKS = ("street_length", "street_unused")
NODE_CHECKS = ("blank_ground", "blank_invert", "outfall_name", "flooding", "level_unused", "split_levels")
CATCHMENT_CHECKS = ("catchment_crossed", "catchment_overlap", "catchment_scale", "catchment_area", "catchment_far")
USUAL_CATALOGUE, LEAST_DN = "pvc_sn8", 200
_SIZE = ("inner_diameter_mm", "nominal_diameter_mm", "material")
_LEVELS = ("slope_permille", "invert_from_m", "invert_to_m")
_AREAS = ("area_ha", "impervious_area_ha", "semipervious_area_ha", "pervious_area_ha")
_OF_RAIN = ("drained_area_ha", "concentration_time_min", "rain_intensity_mm_h", "storm_flow_ls")
_OF_WORST = (
    *("design_flow_ls", "fill_ratio", "velocity_ms", "inner_diameter_mm"),
    *("slope_permille", "cover_m", "invert_depth_m", "height_m"),
)


def _catalogue(data: Json, asked: Any = None) -> str:
    return next(key for key in (asked, data.get("catalogue"), USUAL_CATALOGUE) if key in CATALOGUE_NAMES)


def _sizes(data: Json) -> list[Json]:
    key = _catalogue(data)
    return [
        {"label": f"{MATERIALS[key]} DN {size:g}", "set": dict(zip(_SIZE, (None, size, key), strict=True))}
        | ({"usual": True} if size == LEAST_DN else {})
        for size in catalogue_bores(key)
    ]


def _label(nominal: float | None, bore: float | None, slope: float | None) -> str:
    size = f"DN {nominal:g}" if nominal else f"Ø {bore:.0f}" if bore else ""
    return " · ".join(filter(None, [size, "" if slope is None else f"{slope:.1f} ‰"]))


def _show(calculation: Calculation) -> tuple[dict[str, Shown], list[Gauge]]:
    """A reach that the sizing cut at new manholes shows its worst piece, between its own two ends."""
    data, found, mark = calculation.input, calculation.result["reaches"], decimal_mark()
    statuses, names = cells(found, "status"), cells(found, "id")
    pieces: dict[int, list[int]] = {}
    for place, row in enumerate(cells(found, "input_row")):
        pieces.setdefault((row or place + 1) - 1, []).append(place)
    parts = [pieces[row] for row in sorted(pieces)]
    worst_piece = [max(each, key=lambda place: SEVERITY.index(statuses[place])) for each in parts]
    picks = dict.fromkeys(_OF_WORST, worst_piece)
    picks |= {name: [each[0] for each in parts] for name in ("invert_from_m", "water_level_from_m")}
    picks |= {name: [each[-1] for each in parts] for name in ("invert_to_m", "water_level_to_m")}
    if calculation.result.get("rain"):
        picks |= dict.fromkeys(_OF_RAIN, worst_piece)
    columns = {name: figures(found, name)[rows] for name, rows in picks.items()}
    sizes = list(zip(*(cells(found, name) for name in ("nominal_diameter_mm", _SIZE[0], _LEVELS[0])), strict=True))
    reaches = Shown(
        [given or names[each[0]] for given, each in zip(cells(data["reaches"], "id"), parts, strict=True)],
        [statuses[place] for place in worst_piece],
        [_label(*sizes[place]).replace(".", mark) for place in worst_piece],
        [(COLUMNS[name], values) for name, values in columns.items()],
    )
    gauges = [
        Gauge(COLUMNS[name].label, {"reaches": columns[name] / data[limit]})
        for name, limit in (
            ("fill_ratio", "max_fill_ratio"),
            ("velocity_ms", "max_velocity_ms"),
            ("invert_depth_m", "max_depth_m"),
        )
        if not np.isnan(columns[name]).all()
    ]
    return {"reaches": reaches, "nodes": _nodes(calculation, statuses), **_catchments(calculation)}, gauges


def _catchments(calculation: Calculation) -> dict[str, Shown]:
    """A catchment is never verified, only doubted."""
    if not (rows := calculation.input.get("catchments")):
        return {}
    doubted = {check.subject for check in calculation.checks if check.id in CATCHMENT_CHECKS}
    ids = [name or f"#{row}" for row, name in enumerate(cells(rows, "id"), 1)]
    return {"catchments": Shown(ids, ["warn" if name in doubted else None for name in ids], [""] * len(ids), [])}


def _nodes(calculation: Calculation, of_reaches: list[Status]) -> Shown:
    """Only the worst nodes are named by the checks, so one passes only if every reach at it does."""
    nodes, reaches, mark = calculation.result["nodes"], calculation.result["reaches"], decimal_mark()
    known: dict[str | None, Status | None] = {
        node: None
        for end in ("from", "to")
        for node, status in zip(cells(reaches, end), of_reaches, strict=True)
        if status != "pass"
    }
    for check in calculation.checks:
        if check.id in NODE_CHECKS and check.status != "pass":
            known[check.subject] = worst([check.status, known.get(check.subject) or "pass"])
    ids, inverts = cells(nodes, "id"), cells(nodes, "invert_m")
    return Shown(
        ids,
        [known.get(name, "pass") for name in ids],
        ["" if level is None else f"{level:.2f}".replace(".", mark) for level in inverts],
        [
            (Output("invert_m", _("Invert level"), "m", 3), inverts),
            (Output("water_level_m", _("Water level"), "m", 3), cells(nodes, "water_level_m")),
        ],
    )


def _rain_columns(data: Json) -> list[str]:
    """In a case with rain: the areas in the way that it gives them, or else an area and its coefficient."""
    if not data.get("rain_a_mm") and not data.get("rain_maxima"):
        return []
    reaches = data.get("reaches", ())
    by_surface = any(any(cells(reaches, name)) for name in _AREAS[1:])
    is_plain = not by_surface or any(cells(reaches, "area_ha"))
    return [*_AREAS[1:] * by_surface, *("area_ha", "runoff_coefficient") * is_plain]


def _place(check: Check) -> str | None:
    if check.id in CATCHMENT_CHECKS:
        return "catchments"
    return None if check.id in STREET_CHECKS else "nodes" if check.id in NODE_CHECKS else "reaches"


def _sizing(data: Json, ids: Collection[str], options: Json) -> Sizing:
    """Round pipes by gravity get a size, and new levels too where the ground is known at both ends."""
    key = _catalogue(data, options.get("catalogue"))
    least = data.get("design_min_diameter_mm")
    least = least if isinstance(least, int | float) else LEAST_DN
    own_bores = None if options.get("catalogue") else data.get("design_bores_mm")
    nominal = {} if own_bores else {bore: size for size, bore in catalogue_bores(key).items() if size >= least}
    grounded = {node["id"] for node in data.get("nodes", ()) if "ground_m" in node}

    def is_wanted(reach: Json) -> bool:
        is_pipe = reach.get("type", "gravity") == "gravity" and reach.get("shape", "circular") == "circular"
        return is_pipe and reach["id"] in ids

    def blank(reach: Json) -> Json:
        is_laid = not options.get("keep_levels") and {reach.get("from"), reach.get("to")} <= grounded
        return {name: cell for name, cell in reach.items() if name not in (*_SIZE, *(_LEVELS if is_laid else ()))}

    blanked = [blank(reach) if is_wanted(reach) else reach for reach in data["reaches"]]

    def chosen(reach: Json, bore: float, start: float | None, end: float | None) -> Json:
        size = {"nominal_diameter_mm": nominal[bore], "material": key} if nominal else {"inner_diameter_mm": bore}
        if start is None or end is None or "slope_permille" in reach:
            return reach | size
        return reach | size | {"invert_from_m": round(start, 9), "invert_to_m": round(end, 9)}

    def accept(calculation: Calculation) -> Json:
        found = (cells(calculation.result["reaches"], name) for name in (_SIZE[0], *_LEVELS[1:]))
        rows = zip(blanked, *found, strict=True)
        return data | {"reaches": [chosen(*row) if is_wanted(row[0]) else row[0] for row in rows]}

    plain = {name: value for name, value in data.items() if name not in SIZING_FIELDS}
    return Sizing(plain | {"reaches": blanked, "design_bores_mm": own_bores or list(nominal)}, accept)


PLAN = Plan(
    settings=(
        *("subject", "water_supply_l_day", "peak_factor", "strickler", "catalogue"),
        *("max_fill_ratio", "min_slope_permille", "min_cover_m", "max_depth_m"),
    ),
    tools=[
        Tool("outfall", _("Outfall"), "sink", "node", "nodes", {}),
        Tool("pump", _("Lift station"), "pump", "line", "reaches", {"type": "pumped"}),
        Tool("structure", _("Structure"), "gate", "line", "reaches", {"type": "structure"}),
        Tool("catchment", _("Catchment"), "area", "new_area", "catchments", {}),
    ],
    sizes=_sizes,
    show=_show,
    place=_place,
    sizing=_sizing,
    catalogues=CATALOGUE_NAMES,
    ends=[("invert_from_m", "invert_to_m")],
    shared=("residents", "future_residents", "equivalent_inhabitants", "inflow_ls", *_AREAS),
    rare_settings=("rain_a_mm", "rain_n", "rain_n_short", "return_period_years"),
    usual_columns=_rain_columns,
)
