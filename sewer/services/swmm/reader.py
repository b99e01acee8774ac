"""A sewer case from a SWMM model: its conduits, its nodes and their steady inflows."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from hydro_site.findings import Problem, Refused
from hydro_site.hydraulics.sections import SECTIONS
from sewer.services.swmm.syntax import Line, fold, read_sections

FOOT = 0.3048
US_GALLON_L = 3.785411784
DAY = 86_400
# Litres a second in a unit of flow, and metres in the unit of length that goes with it.
UNITS = {
    "CFS": (1000 * FOOT**3, FOOT),
    "GPM": (US_GALLON_L / 60, FOOT),
    "MGD": (1e6 * US_GALLON_L / DAY, FOOT),
    "CMS": (1000.0, 1.0),
    "LPS": (1.0, 1.0),
    "MLD": (1e6 / DAY, 1.0),
}
SHAPES = {"CIRCULAR": "circular", "EGG": "ovoid"}
# The place of the maximum depth in a node's line; a divider's depends on its type.
NODE_SECTIONS = {"JUNCTIONS": 2, "STORAGE": 2, "OUTFALLS": None, "DIVIDERS": None}
DIVIDER_DEPTH = {"OVERFLOW": 4, "CUTOFF": 5, "TABULAR": 5, "WEIR": 7}
LEFT_OUT = {
    "PUMPS": "pumps",
    "WEIRS": "weirs",
    "ORIFICES": "orifices",
    "OUTLETS": "outlets",
    "DIVIDERS": "dividers",
    "STORAGE": "storage",
    "RAINGAGES": "rain",
    "SUBCATCHMENTS": "subcatchments",
    "RDII": "infiltration",
    "POLLUTANTS": "pollutants",
}
READ = ("OPTIONS", "CONDUITS", "XSECTIONS", "DWF", "INFLOWS", "COORDINATES", "LOSSES", *NODE_SECTIONS)
# Drawing, reporting, and the detail of elements that are already listed as left out.
UNREMARKABLE = (
    *("TITLE", "REPORT", "TAGS", "MAP", "VERTICES", "POLYGONS", "SYMBOLS", "LABELS", "BACKDROP", "PROFILES"),
    *("EVAPORATION", "SUBAREAS", "INFILTRATION", "PATTERNS", "CURVES", "TIMESERIES"),
)


@dataclass(frozen=True)
class Imported:
    """`case` holds the tables of a sewer case. `left_out` names, by kind, all that the model has and they lack."""

    case: dict[str, Any]
    left_out: dict[str, list[str]]


def _tidy(value: float) -> float:
    """Without the noise that a change of unit leaves in the last digits."""
    return float(f"{value:.12g}")


def _by_name(lines: list[Line]) -> dict[str, Line]:
    named: dict[str, Line] = {}
    for line in lines:
        if named.setdefault(line.key, line) is not line:
            raise line.refuse("swmm_repeated")
    return named


class _Reader:
    def __init__(self, text: str) -> None:
        self.sections = read_sections(text, (*READ, *LEFT_OUT, *UNREMARKABLE))
        if not self.sections["CONDUITS"]:
            raise Refused(Problem("swmm_no_conduits"))
        self.left_out: dict[str, list[str]] = defaultdict(list)
        self.litres, self.metres = UNITS[self.option("FLOW_UNITS", tuple(UNITS))]
        self.offsets_are_levels = self.option("LINK_OFFSETS", ("DEPTH", "ELEVATION")) == "ELEVATION"
        self.nodes = _by_name([line for section in NODE_SECTIONS for line in self.sections[section]])

    def option(self, name: str, choices: tuple[str, ...]) -> str:
        """The first choice is SWMM's default."""
        for line in reversed(self.sections["OPTIONS"]):
            if line.key == name:
                if fold(line.word(1)) not in choices:
                    raise line.refuse("swmm_option", value=line.word(1), choices=", ".join(choices))
                return fold(line.word(1))
        if name == "FLOW_UNITS":
            self.left_out["default_units"].append(choices[0])
        return choices[0]

    def node(self, line: Line, place: int) -> Line:
        if (node := self.nodes.get(fold(line.word(place)))) is None:
            raise line.refuse("swmm_unknown_node", value=line.word(place))
        return node

    def reaches(self) -> list[dict[str, Any]]:
        shapes = {line.key: line for line in self.sections["XSECTIONS"]}
        pumped = {self.node(line, 1).key for line in self.sections["PUMPS"]}
        reaches = []
        for line in _by_name(self.sections["CONDUITS"]).values():
            start, end = self.node(line, 1), self.node(line, 2)
            if start.key in pumped:
                self.left_out["overflows"].append(line.words[0])
                continue
            if line.number(4) <= 0:
                raise line.refuse("swmm_roughness")
            if line.key not in shapes:
                raise line.refuse("swmm_no_section")
            reach = {"id": line.words[0], "from": start.words[0], "to": end.words[0]}
            reaches.append(
                reach
                | {"length_m": _tidy(line.number(3) * self.metres), "strickler": _tidy(1 / line.number(4))}
                | self.section(line.words[0], shapes[line.key])
                | self.invert("invert_from_m", line, 5, start)
                | self.invert("invert_to_m", line, 6, end)
            )
            if line.number(8, 0) > 0:
                self.left_out["flow_limits"].append(line.words[0])
        return reaches

    def section(self, name: str, line: Line) -> dict[str, Any]:
        """A conduit of another shape keeps its place in the network, but has no bore until the user gives one."""
        kind = fold(line.word(1))
        if kind in SHAPES and (barrels := line.number(6, 1)) > 1:
            kind = f"{barrels:g} × {kind}"
        if kind not in SHAPES:
            self.left_out["shapes"].append(f"{name} ({kind})")
            return {}
        bore = {"inner_diameter_mm": _tidy(1000 * line.number(2) * self.metres / SECTIONS[SHAPES[kind]].height)}
        return bore if kind == "CIRCULAR" else bore | {"shape": SHAPES[kind]}

    def invert(self, column: str, line: Line, place: int, node: Line) -> dict[str, float]:
        """The invert of a conduit's end, if above its node's. SWMM too ignores an offset that would put it below."""
        if line.word(place) == "*":
            return {}
        level = line.number(place) + (0 if self.offsets_are_levels else node.number(1))
        if level < node.number(1):
            self.left_out["offsets"].append(line.words[0])
        return {column: _tidy(level * self.metres)} if level > node.number(1) else {}

    def inflows(self) -> dict[str, float]:
        """Dry-weather flows at their average value, plus the constant part of direct inflows, in l/s."""
        total: dict[str, float] = defaultdict(float)
        for line in {line.key: line for line in self.sections["DWF"] if fold(line.word(1)) == "FLOW"}.values():
            total[self.node(line, 0).key] += line.number(2) * self.litres
            self.left_out["patterns"] += filter(None, line.words[3:])
        for line in {line.key: line for line in self.sections["INFLOWS"] if fold(line.word(1)) == "FLOW"}.values():
            total[self.node(line, 0).key] += line.number(6, 0) * self.litres
            self.left_out["patterns"] += filter(None, line.words[7:])
            if line.word(2):
                self.left_out["time_series"].append(line.words[0])
        return total

    def node_rows(self, reaches: list[dict[str, Any]]) -> list[dict[str, Any]]:
        starts, ends = ({fold(reach[end]) for reach in reaches} for end in ("from", "to"))
        places = {line.key: line for line in self.sections["COORDINATES"]}
        inflows, rows = self.inflows(), []
        for key, line in self.nodes.items():
            name = line.words[0]
            if key not in starts and key not in ends:
                self.left_out["loose_inflows" if inflows.get(key) else "loose_nodes"].append(name)
                continue
            if key not in starts and line.section != "OUTFALLS":
                self.left_out["new_outfalls"].append(name)
            if line.section == "OUTFALLS" and fold(line.word(2)) in ("FIXED", "TIDAL", "TIMESERIES"):
                self.left_out["outfall_stages"].append(name)
            row = {"id": name, "invert_m": _tidy(line.number(1) * self.metres)}
            place = DIVIDER_DEPTH.get(fold(line.word(3))) if line.section == "DIVIDERS" else NODE_SECTIONS[line.section]
            if place and line.number(place, 0) > 0:
                row["ground_m"] = _tidy((line.number(1) + line.number(place)) * self.metres)
            if inflows.get(key):
                row["inflow_ls"] = _tidy(inflows[key])
            if key in places:
                row |= {"x": places[key].number(1), "y": places[key].number(2)}
            rows.append(row)
        return rows

    def list_the_rest(self) -> None:
        for section, lines in self.sections.items():
            if section in LEFT_OUT:
                self.left_out[LEFT_OUT[section]] += [line.words[0] for line in lines]
            elif section == "LOSSES":
                lossy = [line for line in lines if any(line.number(place, 0) for place in (1, 2, 3, 5))]
                self.left_out["losses"] += [line.words[0] for line in lossy]
            elif lines and section not in READ and section not in UNREMARKABLE:
                self.left_out["sections"].append(f"[{section}]")


def read_swmm(text: str) -> Imported:
    """Raises `Refused` for a file that SWMM could not read either.

    A node that a pump draws from is an outfall, and the conduits that leave it are overflows.
    """
    reader = _Reader(text)
    reaches = reader.reaches()
    case = {"reaches": reaches, "nodes": reader.node_rows(reaches)}
    reader.list_the_rest()
    return Imported(case, {kind: list(dict.fromkeys(names)) for kind, names in reader.left_out.items() if names})
