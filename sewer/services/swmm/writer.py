"""A SWMM model of a calculated network, with each reach's own peak flow as a constant inflow at its head."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from hydro_site.hydraulics.sections import SECTIONS
from sewer.services.profiles import inverts_or_relative
from sewer.services.swmm.reader import SHAPES
from sewer.services.swmm.syntax import fold

Row = Mapping[str, Any]
SWMM_SHAPES = {ours: theirs for theirs, ours in SHAPES.items()}
SURCHARGE_DEPTH_M = 1000
_UNWRITABLE = re.compile(r'[\s;"]|^\[')


class _Names:
    """Names that SWMM can read and tell apart: it allows no spaces, and ignores case."""

    def __init__(self, ids: Iterable[str]) -> None:
        self.taken: set[str] = set()
        self.repeats: dict[str, int] = {}
        ids = sorted(ids, key=lambda name: bool(_UNWRITABLE.search(name)))
        self.of = {name: self.new(name) for name in ids}

    def new(self, wanted: str) -> str:
        name = stem = _UNWRITABLE.sub("_", wanted).encode()[:200].decode(errors="ignore")
        while fold(name) in self.taken:
            self.repeats[stem] = self.repeats.get(stem, 1) + 1
            name = f"{stem}_{self.repeats[stem]}"
        self.taken.add(fold(name))
        return name


def _section(name: str, heading: str, rows: Iterable[Sequence[Any]]) -> str:
    lines = [" ".join(f"{cell:<16}" if isinstance(cell, str) else f"{cell:<12.12g}" for cell in row) for row in rows]
    return "\n".join([f"[{name}]", f";;{heading}", *map(str.rstrip, lines), "", ""]) if lines else ""


def _runs_freely(reach: Row) -> bool:
    """SWMM's steady routing refuses a pipe that runs uphill, and spills all that exceeds a pipe's full-bore flow."""
    if reach["capacity_ls"] is None:
        return False
    section = SECTIONS[reach["shape"]]
    full_ls = reach["capacity_ls"] * section.conveyance(1) / section.peak_conveyance
    return bool(reach["design_flow_ls"] <= 0.999 * full_ls)


def _options(steady: bool) -> list[tuple[str, str]]:
    return [
        ("FLOW_UNITS", "LPS"),
        ("FLOW_ROUTING", "STEADY" if steady else "DYNWAVE"),
        ("LINK_OFFSETS", "DEPTH"),
        ("START_DATE", "01/01/2000"),
        ("END_DATE", "01/01/2000" if steady else "01/02/2000"),
        ("END_TIME", "01:00:00" if steady else "00:00:00"),
        ("REPORT_STEP", "00:15:00"),
        ("ROUTING_STEP", "60" if steady else "2"),
        *([] if steady else [("INERTIAL_DAMPING", "FULL"), ("VARIABLE_STEP", "0.5"), ("SURCHARGE_METHOD", "SLOT")]),
    ]


def write_swmm(result: Mapping[str, Any]) -> str:
    """Steady routing where every reach runs freely; otherwise a day of dynamic routing, with sealed manholes.

    A network without levels is laid up from 0 at its outfall.
    """
    reaches, nodes = result["reaches"], {node["id"]: node for node in result["nodes"]}
    steady = all(map(_runs_freely, reaches))
    node_names, link_names = _Names(nodes), _Names(reach["id"] for reach in reaches)
    levels = inverts_or_relative(reaches)
    invert = {name: node["invert_m"] for name, node in nodes.items() if node["invert_m"] is not None}
    for reach, ends in zip(reaches, levels, strict=True):
        for node, level in zip((reach["from"], reach["to"]), ends, strict=True):
            invert[node] = min(invert.get(node, level), level)

    inlets: dict[str, list[str]] = {outfall["id"]: [] for outfall in result["outfalls"]}
    junctions, conduits, shapes = [], [], []
    for reach, (start, end) in zip(reaches, levels, strict=True):
        head, foot, name = reach["from"], reach["to"], link_names.of[reach["id"]]
        ground, into = nodes[head]["ground_m"], node_names.of[foot]
        if foot in inlets and not (steady and inlets[foot]):
            # Dynamic routing allows an outfall one pipe, so each further pipe gets an outfall beside it.
            into = node_names.new(foot) if inlets[foot] else into
            inlets[foot].append(into)
        depth = 0 if ground is None else max(ground - invert[head], 0)
        junctions.append((node_names.of[head], invert[head], depth, 0, 0 if steady else SURCHARGE_DEPTH_M, 0))
        offsets = round(start - invert[head], 9), round(end - invert[foot], 9)
        conduits.append((name, node_names.of[head], into, reach["length_m"], 1 / reach["strickler"], *offsets, 0, 0))
        height = SECTIONS[reach["shape"]].height * reach["inner_diameter_mm"] / 1000
        shapes.append((name, SWMM_SHAPES[reach["shape"]], height, 0, 0, 0, 1))

    outfalls = [(name, invert[node], "FREE", "NO") for node, names in inlets.items() for name in names]
    inflows = {node: nodes[node]["inflow_ls"] for node in inlets} | {row["from"]: row["own_flow_ls"] for row in reaches}
    places = [
        (name, row["x"], row["y"])
        for node, row in nodes.items()
        if row["x"] is not None and row["y"] is not None
        for name in inlets.get(node, [node_names.of[node]])
    ]
    flows = [(node_names.of[node], "FLOW", flow) for node, flow in inflows.items() if flow]
    return "".join(
        [
            "[TITLE]\nFoul sewer at peak flow, exported by Portata\n\n",
            _section("OPTIONS", "Option, value", _options(steady)),
            _section("JUNCTIONS", "Name, invert, depth, initial depth, surcharge depth, ponded area", junctions),
            _section("OUTFALLS", "Name, invert, type, gated", outfalls),
            _section("CONDUITS", "Name, from, to, length, n, inlet offset, outlet offset, flow, limit", conduits),
            _section("XSECTIONS", "Link, shape, height, three unused sizes, barrels", shapes),
            _section("DWF", "Node, constituent, average", flows),
            _section("REPORT", "Elements in the output file", [("NODES", "ALL"), ("LINKS", "ALL")]),
            _section("COORDINATES", "Node, x, y", places),
        ]
    )
