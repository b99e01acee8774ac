"""A result's rows, handed to the network drawing and to the charts."""

from collections.abc import Sequence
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
from sewer.outputs import COLUMNS
from sewer.presentation import figures
from sewer.services.profiles import inverts_or_relative

COLOURED = ("design_flow_ls", "fill_ratio", "velocity_ms", "inner_diameter_mm", "invert_depth_m")
DETAILED = (
    *("street", "length_m", "inner_diameter_mm", "slope_permille", "design_flow_ls"),
    *("fill_ratio", "velocity_ms", "cover_m"),
)


def _known(columns: Sequence[Output], rows: Sequence[Json]) -> list[tuple[str, list[Any], int]]:
    """The label, values and decimals of each column that holds anything."""
    filled = filled_columns(columns, rows)
    return [(column.header, [row.get(column.name) for row in rows], column.digits or 0) for column in filled]


def plan(result: Json) -> Network:
    """The first colouring is by flow, and the second by the outcome of the checks."""
    reaches, outfalls = result["reaches"], {row["id"]: row for row in result["outfalls"]}
    nodes = [node | {"inflow_ls": node["inflow_ls"] or None} | outfalls.get(node["id"], {}) for node in result["nodes"]]
    by_flow, *scales = (
        Scale(label, values, decimals=digits)
        for label, values, digits in _known([COLUMNS[name] for name in COLOURED], reaches)
    )
    by_status = Statuses(_("Outcome of the checks"), [reach["status"] for reach in reaches])
    return Network(
        title=_("Plan of the network"),
        nodes=[Node(node["id"], node["x"], node["y"]) for node in nodes],
        links=[Link(reach["id"], reach["from"], reach["to"]) for reach in reaches],
        colourings=[by_flow, by_status, *scales],
        marks=[
            Marks("sink", _("Outfall"), nodes=list(outfalls)),
            Marks("device", _("Lift station due"), nodes=[row["id"] for row in result["lift_stations"]]),
            Marks(
                "fail",
                _("Reach that fails a check"),
                links=[reach["id"] for reach in reaches if reach["status"] == "fail"],
            ),
        ],
        node_details=[
            Detail(*each) for each in _known([*outputs.LEVELS, outputs.INFLOW, *outputs.OUTFALLS[1:3]], nodes)
        ],
        link_details=[Detail(*each) for each in _known([COLUMNS[name] for name in DETAILED], reaches)],
        roots=list(outfalls),
        node_name=_("Node"),
        link_name=_("Reach"),
    )


def _size(reach: Json) -> str:
    width = reach["inner_diameter_mm"]
    if reach["shape"] == "ovoid":
        return f"{number(width, 0)}×{number(width * SECTIONS['ovoid'].height, 0)}"
    return f"DN {number(nominal)}" if (nominal := reach["nominal_diameter_mm"]) else f"Ø {number(width, 0)}"


def long_sections(result: Json, sheets: Sequence[Sequence[int]]) -> list[Json]:
    """The chart and the caption of each sheet, which lists reaches by their place in the result."""
    reaches, nodes = result["reaches"], {node["id"]: node for node in result["nodes"]}
    levels, lifts = inverts_or_relative(reaches), {row["id"] for row in result["lift_stations"]}
    drawn = []
    for sheet in sheets:
        line = [reaches[place] for place in sheet]
        is_relative = line[0]["invert_from_m"] is None
        spans = [_span(reaches[place], *levels[place]) for place in sheet]
        names = [*(reach["from"] for reach in line), line[-1]["to"]]
        manholes = [
            figures.Manhole(name, None, floor, False)
            if is_relative
            else figures.Manhole(name, nodes[name]["ground_m"], nodes[name]["invert_m"], name in lifts)
            for name, floor in zip(names, [*(span.start for span in spans), spans[-1].end], strict=True)
        ]
        chart = Chart(figures.long_section, manholes, spans, is_relative, height_in=figures.PROFILE_HEIGHT_IN)
        caption = _("Long section from %(start)s to %(end)s, at peak flow") % {"start": names[0], "end": names[-1]}
        drawn.append({"chart": chart, "caption": caption, "is_relative": is_relative})
    return drawn


def _span(reach: Json, start: float, end: float) -> figures.Span:
    height = SECTIONS[reach["shape"]].height * reach["inner_diameter_mm"] / 1000
    hydraulics = reach["depth_m"], reach["drop_m"], _size(reach), reach["slope_permille"], reach["status"]
    return figures.Span(reach["length_m"], start, end, height, *hydraulics)


def wetted_section(pipe: Json) -> Chart:
    return Chart(figures.wetted_section, pipe["shape"], pipe["inner_diameter_mm"], pipe["fill_ratio"], height_in=1.9)
