"""A result's rows, handed to the network drawing and to the charts."""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any

from django.utils.translation import gettext as _

from hydro_site.cases.registry import Json
from hydro_site.drawing.model import Detail, Link, Marks, Network, Node, Scale, Statuses
from hydro_site.hydraulics.sections import SECTIONS
from hydro_site.reports.charts import Chart
from hydro_site.reports.formatting import number
from hydro_site.reports.outputs import Output
from hydro_site.reports.tables import filled_columns
from sewer import outputs
from sewer.columns import TYPES
from sewer.outputs import COLUMNS
from sewer.presentation import figures
from sewer.presentation.prism_figure import wetted_prism
from sewer.services.courses import vertices_of
from sewer.services.profiles import by_gravity, inverts_or_relative, section_of, water_line
from sewer.wording.answers import system_of

COLOURED = ("design_flow_ls", "fill_ratio", "velocity_ms", "inner_diameter_mm", "invert_depth_m")
DETAILED = (
    *("street", "length_m", "inner_diameter_mm", "width_m", "slope_permille", "design_flow_ls"),
    *("fill_ratio", "velocity_ms", "cover_m", "share_percent", "onward_flow_ls"),
    *("area_ha", "runoff_coefficient", "drained_area_ha", "concentration_time_min"),
)


def _known(columns: Sequence[Output], rows: Sequence[Json]) -> list[tuple[str, list[Any], int]]:
    """The label, values and decimals of each column that holds anything."""
    filled = filled_columns(columns, rows)
    return [(column.header, [row.get(column.name) for row in rows], column.digits or 0) for column in filled]


def dividing_nodes(reaches: Sequence[Json]) -> list[str]:
    return [node for node, outlets in Counter(reach["from"] for reach in reaches).items() if outlets > 1]


def _link(reach: Json) -> Link:
    return Link(reach["id"], reach["from"], reach["to"], kind="" if by_gravity(reach) else str(TYPES[reach["type"]]))


def plan(result: Json, flooded: Collection[str] = (), data: Json | None = None) -> Network:
    """The first colouring is by flow, and the second by the outcome of the checks."""
    reaches, outfalls = result["reaches"], {row["id"]: row for row in result["outfalls"]}
    nodes = [node | {"inflow_ls": node["inflow_ls"] or None} | outfalls.get(node["id"], {}) for node in result["nodes"]]
    sizes = {COLUMNS[name].header for name in ("nominal_diameter_mm", "inner_diameter_mm")}
    by_flow, *scales = (
        Scale(label, values, decimals=digits, is_listed=label in sizes)
        for label, values, digits in _known([COLUMNS[name] for name in COLOURED], reaches)
    )
    water = Output("water_level_m", _("Water level"), "m", 3)
    delivered = ("flow_ls",) if system_of(result) == "storm" else ("population", "flow_ls")
    at_outfalls = [column for column in outputs.OUTFALLS if column.name in delivered]
    by_status = Statuses(_("Outcome of the checks"), [reach["status"] for reach in reaches])
    pumped, structures = ([row for row in reaches if row.get("type") == kind] for kind in ("pumped", "structure"))
    catchments = (data or {}).get("catchments") or ()
    return Network(
        title=_("Plan of the network"),
        nodes=[Node(node["id"], node["x"], node["y"]) for node in nodes],
        links=[_link(reach) for reach in reaches],
        colourings=[by_flow, by_status, *scales],
        marks=[
            Marks("sink", _("Outfall"), nodes=list(outfalls)),
            Marks("device", _("Lift station due"), nodes=[row["id"] for row in result["lift_stations"]]),
            Marks("split", _("The flow divides"), nodes=dividing_nodes(reaches)),
            Marks("pump", _("Lift station"), nodes=[reach["from"] for reach in pumped]),
            Marks("pressure", _("Force main"), links=[reach["id"] for reach in pumped]),
            Marks("gate", _("Structure"), links=[reach["id"] for reach in structures]),
            Marks("flood", _("Manhole that floods"), nodes=sorted(flooded)),
            Marks(
                "fail",
                _("Reach that fails a check"),
                links=[reach["id"] for reach in reaches if reach["status"] == "fail"],
            ),
        ],
        node_details=[Detail(*each) for each in _known([*outputs.LEVELS, water, outputs.INFLOW, *at_outfalls], nodes)],
        link_details=[Detail(*each) for each in _known([COLUMNS[name] for name in DETAILED], reaches)],
        roots=list(outfalls),
        node_name=_("Node"),
        link_name=_("Reach"),
        bends=vertices_of(data or {}, result),
        case=data or {},
        areas=[(row.get("id") or "", row["vertices"]) for row in catchments if row.get("vertices")],
    )


def size_of(reach: Json) -> str:
    width = reach["inner_diameter_mm"]
    if reach.get("width_m") is not None:
        return f"{number(1000 * reach['width_m'], 0)}×{number(1000 * reach['height_m'], 0)}"
    if width is None:
        return ""
    if reach["shape"] == "ovoid":
        return f"{number(width, 0)}×{number(width * SECTIONS['ovoid'].height, 0)}"
    return f"DN {number(nominal)}" if (nominal := reach["nominal_diameter_mm"]) else f"Ø {number(width, 0)}"


def long_sections(result: Json, sheets: Sequence[Sequence[int]], flooded: Collection[str] = ()) -> list[Json]:
    """The chart and the caption of each sheet, which lists reaches by their place in the result."""
    reaches, nodes = result["reaches"], {node["id"]: node for node in result["nodes"]}
    levels, lifts = inverts_or_relative(reaches), {row["id"] for row in result["lift_stations"]}
    outfalls = {row["id"] for row in result["outfalls"]}
    drawn = []
    for sheet in sheets:
        line = [reaches[place] for place in sheet]
        names = [*(reach["from"] for reach in line), line[-1]["to"]]
        floors = floors_of(line, [nodes[name] for name in names])
        is_relative = floors is None
        spans = [_span(reaches[place], *levels[place]) for place in sheet]
        if floors is None:
            floors = [*(span.start for span in spans), spans[-1].end]
            manholes = [figures.Manhole(name, None, floor, False) for name, floor in zip(names, floors, strict=True)]
        else:
            spans = [
                span if by_gravity(reach) else _between(span, reach, *floors[place : place + 2])
                for place, (reach, span) in enumerate(zip(line, spans, strict=True))
            ]
            manholes = [
                figures.Manhole(
                    name,
                    nodes[name]["ground_m"],
                    floor,
                    name in lifts,
                    nodes[name].get("water_level_m"),
                    name in flooded,
                    name in outfalls,
                )
                for name, floor in zip(names, floors, strict=True)
            ]
        chart = Chart(figures.long_section, manholes, spans, is_relative, height_in=figures.PROFILE_HEIGHT_IN)
        caption = _("Long section from %(start)s to %(end)s, at the design flow") % {
            "start": names[0],
            "end": names[-1],
        }
        has_links = not all(map(by_gravity, line))
        drawn.append({"chart": chart, "caption": caption, "is_relative": is_relative, "has_links": has_links})
    return drawn


def floors_of(line: Sequence[Json], nodes: Sequence[Json]) -> list[float] | None:
    """Each manhole's invert, or None for a line without levels.

    One that only force mains and structures touch may have none. It is drawn at its ground, or like the one before.
    """
    if any(reach["invert_from_m"] is None for reach in line if by_gravity(reach)):
        return None
    known = [node["ground_m"] if node["invert_m"] is None else node["invert_m"] for node in nodes]
    if (last := next((level for level in known if level is not None), None)) is None:
        return None
    return [last := last if level is None else level for level in known]


def _between(span: figures.Span, reach: Json, start: float, end: float) -> figures.Span:
    """A force main or a structure runs from floor to floor, unless it has inverts of its own."""
    own_start, own_end = reach["invert_from_m"], reach["invert_to_m"]
    return span._replace(start=start if own_start is None else own_start, end=end if own_end is None else own_end)


def _span(reach: Json, start: float, end: float) -> figures.Span:
    hydraulics = reach["depth_m"], reach["drop_m"], size_of(reach), reach["slope_permille"], reach["status"]
    if not by_gravity(reach):
        return figures.Span(reach["length_m"], start, end, 0, *hydraulics, reach["type"])
    height = section_of(reach)[2]
    return figures.Span(reach["length_m"], start, end, height, *hydraulics, water=tuple(water_line(reach)))


def wetted_section(pipe: Json) -> Chart:
    if pipe["shape"] not in SECTIONS:
        sides = (pipe[name] for name in ("width_m", "height_m", "side_slope", "fill_ratio"))
        return Chart(wetted_prism, *sides, height_in=1.9)
    return Chart(figures.wetted_section, pipe["shape"], pipe["inner_diameter_mm"], pipe["fill_ratio"], height_in=1.9)
