"""A SWMM model of a calculated network: each reach's own foul peak as a constant inflow at its head, and the rain."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from hydro_site.geo import vertices
from hydro_site.hydraulics.sections import SECTIONS
from sewer.services.courses import vertices_of
from sewer.services.profiles import inverts_or_relative
from sewer.services.swmm.model import MAKE_UP, TAG, TAGGED
from sewer.services.swmm.runoff import HEADINGS, Runoff, has_runoff
from sewer.services.swmm.syntax import fold

__all__ = ["SWMM_SHAPES", "write_swmm"]

Row = Mapping[str, Any]
SWMM_SHAPES = {"circular": "CIRCULAR", "ovoid": "EGG", "rectangular": "RECT_CLOSED", "trapezoidal": "TRAPEZOIDAL"}
SURCHARGE_DEPTH_M = 1000
# To SWMM a limit of 0 is no limit.
_SHUT_LS = 1e-6
_OUTLET_DEPTH_M = 0.1
_UNWRITABLE = re.compile(r'[\s;"]|^\[')
_HEADINGS = {
    "OPTIONS": "Option, value",
    **HEADINGS,
    "JUNCTIONS": "Name, invert, depth, initial depth, surcharge depth, ponded area",
    "OUTFALLS": "Name, invert, type, stage, gated",
    "CONDUITS": "Name, from, to, length, n, inlet offset, outlet offset, flow, limit",
    "PUMPS": "Name, from, to, curve, status, start-up depth, shut-off depth",
    "OUTLETS": "Name, from, to, offset, type, curve, gated",
    "XSECTIONS": "Link, shape, height, width, two side slopes, barrels",
    "LOSSES": "Link, at the entry, at the exit, along it",
    "DWF": "Node, constituent, average",
    "INFLOWS": "What keeps each pump running: node, constituent, series, type, factor, flow",
    "CURVES": "Name, type, depth, flow",
    "TIMESERIES": "Name, hour, value",
    "REPORT": "Elements in the output file",
    "TAGS": "What SWMM has no place for, and Portata reads back",
    "COORDINATES": "Node, x, y",
    "VERTICES": "Link, x, y",
    "POLYGONS": "Subcatchment, x, y",
}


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
    full = 1.0
    if section := SECTIONS.get(reach["shape"]):
        full = float(section.conveyance(1) / section.peak_conveyance)
    elif reach["shape"] == "rectangular":
        walls = reach["width_m"] + 2 * reach["height_m"]
        full = (walls / (walls + reach["width_m"])) ** (2 / 3)
    return bool(reach["design_flow_ls"] <= 0.999 * full * reach["capacity_ls"])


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


def _sizes(reach: Row) -> tuple[float, ...]:
    if section := SECTIONS.get(reach["shape"]):
        return section.height * reach["inner_diameter_mm"] / 1000, 0, 0, 0
    return reach["height_m"], reach["width_m"], reach["side_slope"] or 0, reach["side_slope"] or 0


def _entering(reach: Row) -> float:
    return float(reach["upstream_flow_ls"] + reach["own_flow_ls"])


def _sharing(exits: Sequence[Row], has_rain: bool) -> list[dict[str, float]]:
    """The typed shares, unless a branch's own flow, which the export puts at the node, would be shared by them too.

    Shares worked out from the foul flow would not hold for rain.
    """
    total = sum(map(_entering, exits))
    onward = [min(reach["onward_flow_ls"] or 0, total) for reach in exits]
    typed = [
        {"onward_flow_ls": reach["onward_flow_ls"]}
        if reach["onward_flow_ls"] is not None
        else {"share_percent": 100 if reach["share_percent"] is None else reach["share_percent"]}
        for reach in exits
    ]
    rest = (total - sum(onward)) / 100
    flows = [own + rest * cells.get("share_percent", 0) for own, cells in zip(onward, typed, strict=True)]
    if has_rain or all(map(math.isclose, flows, map(_entering, exits))):
        return typed
    return [{"share_percent": 100 * _entering(reach) / total} for reach in exits]


class _Writer:
    def __init__(self, result: Row, case: Row, dynamic: bool) -> None:
        self.reaches, self.nodes = result["reaches"], {node["id"]: node for node in result["nodes"]}
        self.node_names, self.link_names = _Names(self.nodes), _Names(reach["id"] for reach in self.reaches)
        self.rows: dict[str, list[Sequence[Any]]] = defaultdict(list)
        self.leaving: dict[str, list[Row]] = defaultdict(list)
        for reach in self.reaches:
            self.leaving[reach["from"]].append(reach)
        self.inlets: dict[str, list[str]] = {outfall["id"]: [] for outfall in result["outfalls"]}
        self.stages = {name: self.nodes[name].get("water_level_m") for name in self.inlets}
        self.lifted = {reach["to"] for reach in self.reaches if reach.get("type") == "pumped"}
        typed, usual = (
            (node.get("loss_coefficient") for node in self.nodes.values()),
            case.get("manhole_loss_coefficient"),
        )
        self.losses = {name: usual if loss is None else loss for name, loss in zip(self.nodes, typed, strict=True)}
        has_levels = any(self.losses.values()) or any(stage is not None for stage in self.stages.values())
        is_tree = len(self.leaving) == len(self.reaches)
        self.has_rain = has_runoff(result)
        dynamic |= self.has_rain
        self.steady = not dynamic and not has_levels and is_tree and all(map(_runs_freely, self.reaches))
        self.levels = inverts_or_relative(self.reaches)
        self.invert = self._inverts()

    def _inverts(self) -> dict[str, float]:
        """A node lies at the lowest of its conduits. One with no conduit and no level is laid with the rest."""
        invert = {name: node["invert_m"] for name, node in self.nodes.items() if node["invert_m"] is not None}
        others = {}
        for reach, ends in zip(self.reaches, self.levels, strict=True):
            for node, level in zip((reach["from"], reach["to"]), ends, strict=True):
                if reach.get("type", "gravity") == "gravity":
                    invert[node] = min(invert.get(node, level), level)
                others[node] = level
        for reach in self.reaches:
            for node, other in ((reach["from"], reach["to"]), (reach["to"], reach["from"])):
                invert.setdefault(node, invert.get(other, others[node]))
        return invert

    def _foot(self, node: str) -> str:
        """Dynamic routing allows an outfall one link, so each further link gets an outfall beside it."""
        name = self.node_names.of[node]
        if node in self.inlets and not (self.steady and self.inlets[node]):
            name = self.node_names.new(node) if self.inlets[node] else name
            self.inlets[node].append(name)
        return name

    def _conduit(self, reach: Row, words: Sequence[str], ends: Sequence[float], is_branch: bool) -> None:
        """A branch is held to its share by a limit on its flow."""
        nodes = reach["from"], reach["to"]
        offsets = (round(level - self.invert[node], 9) for level, node in zip(ends, nodes, strict=True))
        limit = max(reach["design_flow_ls"], _SHUT_LS) if is_branch else 0
        self.rows["CONDUITS"].append((*words, reach["length_m"], 1 / reach["strickler"], *offsets, 0, limit))
        self.rows["XSECTIONS"].append((words[0], SWMM_SHAPES[reach["shape"]], *_sizes(reach), 1))
        if loss := self.losses[reach["from"]]:
            self.rows["LOSSES"].append((words[0], loss, 0, 0))

    def _pump(self, reach: Row, words: Sequence[str], is_branch: bool) -> dict[str, float]:
        """SWMM allows a pump with no curve only as the one way out of a node, and not below another such."""
        well, flow, curve = reach["from"], reach["pumped_flow_ls"], "*"
        if flow or is_branch or well in self.lifted:
            curve = words[0]
            self.rows["CURVES"].append((curve, "PUMP2", SURCHARGE_DEPTH_M, flow or reach["design_flow_ls"]))
        level = None if is_branch else self.nodes[well]["water_level_m"]
        start = 0 if level is None else max(level - self.invert[well], 0)
        is_idle = is_branch and not _entering(reach) and not reach.get("storm_flow_ls")
        self.rows["PUMPS"].append((*words, curve, "OFF" if is_idle else "ON", start, 0))
        return {} if flow or curve == "*" else {"lifts_what_arrives": 1}

    def _outlet(self, reach: Row, words: Sequence[str], is_branch: bool) -> None:
        sill, flow = reach["invert_from_m"], reach["design_flow_ls"]
        offset = 0 if sill is None else max(sill - self.invert[reach["from"]], 0)
        self.rows["OUTLETS"].append((*words, offset, "TABULAR/DEPTH", words[0], "NO"))
        points = (0, 0, _OUTLET_DEPTH_M, flow, 10 * _OUTLET_DEPTH_M, flow if is_branch else 10 * flow)
        self.rows["CURVES"].append((words[0], "RATING", *points))

    def add_links(self) -> None:
        shares = {
            reach["id"]: cells
            for exits in self.leaving.values()
            if len(exits) > 1
            for reach, cells in zip(exits, _sharing(exits, self.has_rain), strict=True)
        }
        for reach, ends in zip(self.reaches, self.levels, strict=True):
            words = self.link_names.of[reach["id"]], self.node_names.of[reach["from"]], self._foot(reach["to"])
            kind, is_branch, tag = reach.get("type", "gravity"), reach["id"] in shares, shares.get(reach["id"], {})
            if kind == "gravity":
                self._conduit(reach, words, ends, is_branch)
            else:
                tag |= {name: reach[name] for name in TAGGED if reach[name] is not None}
                if kind == "pumped":
                    tag |= self._pump(reach, words, is_branch)
                else:
                    self._outlet(reach, words, is_branch)
            if tag:
                cells = ",".join(f"{name}={value:.12g}" for name, value in tag.items())
                self.rows["TAGS"].append(("Link", words[0], TAG + cells))

    def _junction(self, node: str, exits: Sequence[Row]) -> None:
        """Manholes are sealed, so that no flow is lost. A well whose pumps fall short is left to overflow."""
        name, ground, invert = self.node_names.of[node], self.nodes[node]["ground_m"], self.invert[node]
        depth = 0 if ground is None else max(ground - invert, 0)
        is_short = any(
            reach["design_flow_ls"] > 1.000001 * (reach.get("pumped_flow_ls") or math.inf) for reach in exits
        )
        self.rows["JUNCTIONS"].append((name, invert, depth, 0, 0 if self.steady or is_short else SURCHARGE_DEPTH_M, 0))
        pumps = [reach for reach in exits if reach.get("pumped_flow_ls") and not self.has_rain]
        if (make_up := sum(reach["design_flow_ls"] - _entering(reach) for reach in pumps)) > _SHUT_LS:
            self.rows["INFLOWS"].append((name, "FLOW", MAKE_UP, "FLOW", 1, make_up))
            self.rows["TIMESERIES"] = [(MAKE_UP, 0, 1), (MAKE_UP, 10_000, 1)]

    def add_nodes(self) -> None:
        for node, row in self.nodes.items():
            name = self.node_names.of[node]
            if node in self.inlets:
                kind = ("FREE",) if self.stages[node] is None else ("FIXED", self.stages[node])
                self.rows["OUTFALLS"] += [(each, self.invert[node], *kind, "NO") for each in self.inlets[node]]
                flow = row["inflow_ls"]
            else:
                self._junction(node, self.leaving[node])
                flow = sum(reach["own_flow_ls"] for reach in self.leaving[node])
            if flow:
                self.rows["DWF"].append((name, "FLOW", flow))
            if row["x"] is not None and row["y"] is not None:
                self.rows["COORDINATES"] += [(each, row["x"], row["y"]) for each in self.inlets.get(node, [name])]


def write_swmm(result: Row, case: Row | None = None, *, dynamic: bool = False) -> str:
    """Steady routing for a tree in which every reach runs freely; otherwise, or on request, a day of dynamic routing.

    With rain, dynamic routing of the design storm. `case` is the input, for its loss in manholes, its entry time and
    its catchments. A network without levels is laid up from 0 at its outfall.
    """
    writer = _Writer(result, case or {}, dynamic)
    writer.add_links()
    writer.add_nodes()
    for reach, bends in zip(result["reaches"], vertices_of(case or {}, result), strict=True):
        if bends:
            writer.rows["VERTICES"] += [
                (writer.link_names.of[reach["id"]], *xy) for xy in vertices.parse(bends).tolist()
            ]
    options, title = dict(_options(writer.steady)), "Foul sewer at peak flow"
    if writer.has_rain:
        runoff, title = Runoff(result, case or {}), "Sewer in its design storm"
        options |= runoff.options()
        for section, row in runoff.rows(writer.node_names.of, writer.link_names.of, writer.node_names.new):
            writer.rows[section].append(row)
        writer.rows["REPORT"].append(("SUBCATCHMENTS", "ALL"))
    writer.rows["OPTIONS"] += options.items()
    writer.rows["REPORT"] += [("NODES", "ALL"), ("LINKS", "ALL")]
    sections = (_section(name, heading, writer.rows[name]) for name, heading in _HEADINGS.items())
    return f"[TITLE]\n{title}, exported by Portata\n\n" + "".join(sections)
