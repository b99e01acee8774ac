"""A sewer network for the sheets to scale: its plan, and a long section of every line."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.registry import Json
from hydro_site.drawing.model import Symbol
from hydro_site.drawing.sheets.content import Content, LongSection, Pipe, Plan, Station, Stretch
from hydro_site.reports.formatting import number
from sewer.columns import MATERIALS, TYPES
from sewer.presentation import NetworkPresentation, drawings
from sewer.services.profiles import by_gravity, inverts_or_relative, runs, section_of, water_line

__all__ = ["content"]


def _pipe(reach: Json) -> str:
    material = reach.get("material")
    words = [
        "" if by_gravity(reach) else TYPES[reach["type"]],
        drawings.size_of(reach),
        "" if material in (None, "other") else MATERIALS.get(material, material),
    ]
    return " ".join(str(word) for word in words if word)


def _on_plan(reach: Json) -> Pipe:
    detail = f"L {number(reach['length_m'], 1)} m"
    if by_gravity(reach) and reach["slope_permille"] is not None:
        detail += f" · {number(reach['slope_permille'], 1)}‰"
    return Pipe(_pipe(reach), reach["length_m"], reach["status"], detail, not by_gravity(reach), reach["existing"])


def _by_gravity(reach: Json, start: float, end: float) -> Stretch:
    length = reach["length_m"]
    depths = water_line(reach) or (
        [] if reach["depth_m"] is None else [(0, reach["depth_m"]), (length, reach["depth_m"])]
    )
    water = [(at, start + (end - start) * at / length + depth) for at, depth in depths]
    fails = reach["status"] == "fail"
    return Stretch(
        length, start, end, section_of(reach)[2], _on_plan(reach).label, reach["slope_permille"], fails, water
    )


def _link(reach: Json, floors: Sequence[float], is_relative: bool) -> Stretch:
    """A force main or a structure runs from floor to floor, unless it has inverts of its own."""
    own = (None, None) if is_relative else (reach["invert_from_m"], reach["invert_to_m"])
    start, end = (floor if level is None else level for level, floor in zip(own, floors, strict=True))
    known, fails = (own[0] is not None, own[1] is not None), reach["status"] == "fail"
    slope = 1000 * (start - end) / reach["length_m"] if all(known) and reach["length_m"] else None
    return Stretch(
        reach["length_m"], start, end, 0, _on_plan(reach).label, slope, fails, (), reach["type"] == "pumped", known
    )


def _is_surcharged(stretch: Stretch) -> bool:
    """Whether the water drawn is anywhere over the crown, where it is a head and not a free surface."""
    fall = stretch.end - stretch.start
    return any(
        level > stretch.start + fall * at / stretch.length + stretch.height + 1e-6 for at, level in stretch.water
    )


def _section(
    place: int, line: Sequence[Json], levels: Sequence[tuple[float, float]], nodes: Sequence[Json], marks: Json
) -> LongSection:
    given = drawings.floors_of(line, nodes)
    floors = given or [*(start for start, _end in levels), levels[-1][1]]
    stretches = [
        _by_gravity(reach, *levels[at]) if by_gravity(reach) else _link(reach, floors[at : at + 2], not given)
        for at, reach in enumerate(line)
    ]
    stations = [
        Station(node["id"], node["ground_m"] if given else None, floor, marks.get(node["id"], ()))
        for node, floor in zip(nodes, floors, strict=True)
    ]
    notes = [_("The ground is drawn straight between nodes. Depths are from the ground to the invert.")] * bool(given)
    if not given:
        notes.append(
            _("Relative levels are heights over the outfall, from the slopes alone. They are not for setting out.")
        )
    if any(by_gravity(reach) and reach.get("water_level_to_m") is None for reach in line):
        notes.append(_("The water is at the depth of uniform flow, at the design flow."))
    if not all(all(each.known) for each in stretches):
        notes.append(_("A dashed force main or structure has no levels of its own, and is drawn from node to node."))
    title = _("Line %(number)s: from %(start)s to %(end)s") % {
        "number": place,
        "start": nodes[0]["id"],
        "end": nodes[-1]["id"],
    }
    label = _("Invert levels") if given else _("Relative invert levels")
    water = _("Water level or head") if any(map(_is_surcharged, stretches)) else _("Water level")
    return LongSection(title, stations, stretches, label, water, notes)


def content(calculation: Calculation) -> Content:
    data, result, flooded = calculation.input, calculation.result, NetworkPresentation(calculation).flooded
    reaches, nodes = result["reaches"], {node["id"]: node for node in result["nodes"]}
    # The catalogue is of gravity pipes, so it says nothing of what a force main or a structure is made of.
    typed = [row.get("material") for row in data["reaches"]]
    reaches = [
        row if by_gravity(row) else row | {"material": typed[row["input_row"] - 1] if not row.get("placed") else None}
        for row in reaches
    ]
    existing = [bool(row.get("existing")) for row in data["reaches"]]
    reaches = [row | {"existing": existing[(row.get("input_row") or at) - 1]} for at, row in enumerate(reaches, 1)]
    network, levels = drawings.plan(result, flooded, data), inverts_or_relative(reaches)
    marks: dict[str, list[tuple[Symbol, str]]] = {}
    for each in network.marks:
        for name in each.nodes:
            marks.setdefault(name, []).append((each.symbol, each.label))
    sections = []
    for place, run in enumerate(runs(reaches), 1):
        line = [reaches[at] for at in run]
        along = [*(nodes[reach["from"]] for reach in line), nodes[line[-1]["to"]]]
        sections.append(_section(place, line, [levels[at] for at in run], along, marks))
    return Content(Plan(network, [_on_plan(reach) for reach in reaches]), sections)
