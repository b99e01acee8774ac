"""A SWMM file as its parts refer to each other: options, nodes, curves, series and tags."""

import re
from collections import defaultdict
from functools import cached_property

from hydro_site.findings import Problem, Refused
from sewer.services.swmm.syntax import Line, fold, keyword, read_sections

__all__ = [
    "CURVE_FIELDS",
    "FOOT",
    "LEFT_OUT",
    "LINK_SECTIONS",
    "MAKE_UP",
    "NODE_SECTIONS",
    "OF_REACH",
    "SOAKS_MM_H",
    "TAG",
    "TAGGED",
    "TO_REACH",
    "UNITS",
    "Model",
    "by_name",
    "tidy",
]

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
NODE_SECTIONS = ("JUNCTIONS", "STORAGE", "OUTFALLS", "DIVIDERS")
LINK_SECTIONS = ("CONDUITS", "PUMPS", "ORIFICES", "WEIRS", "OUTLETS")
LEFT_OUT = {
    "STORAGE": "storage",
    "RDII": "infiltration",
    "GROUNDWATER": "groundwater",
    "INLET_USAGE": "inlets",
    "POLLUTANTS": "pollutants",
}
TAG = "Portata:"
"""Begins a link's tag in an export, which holds the cells that SWMM has no place for."""
TAGGED = ("length_m", "inner_diameter_mm", "invert_from_m", "invert_to_m")
"""The cells of a pumped reach or of a structure that its tag holds."""
OF_REACH, TO_REACH = f"{TAG}of=", f"{TAG}to="
"""With a link's name, the tag of a subcatchment that is a reach's own area, or a catchment that drains to it."""
CURVE_FIELDS = ("rain_a_mm", "rain_n", "rain_n_short", "entry_time_min", "return_period_years")
"""The fields that the tag of an export's rain gauge holds."""
SOAKS_MM_H = 100_000
"""The infiltration of an export's pervious ground, which no rain exceeds."""
MAKE_UP = "Portata_pump_make_up"
"""The series by which an export keeps a pump running. It is no inflow of the network."""
_READ = (
    *("OPTIONS", "XSECTIONS", "TRANSECTS", "STREETS", "LOSSES", "DWF", "INFLOWS", "PATTERNS", "CURVES", "TIMESERIES"),
    *("CONTROLS", "FILES", "COORDINATES", "VERTICES", "TAGS", *NODE_SECTIONS, *LINK_SECTIONS),
    *("SUBCATCHMENTS", "INFILTRATION", "RAINGAGES", "POLYGONS"),
)
# Drawing, reporting, water quality, and the detail of elements that are already listed as left out.
_UNREMARKABLE = (
    *("TITLE", "REPORT", "MAP", "SYMBOLS", "LABELS", "BACKDROP", "PROFILES", "EVENTS"),
    *("EVAPORATION", "TEMPERATURE", "ADJUSTMENTS", "SUBAREAS", "AQUIFERS", "GWF"),
    *("SNOWPACKS", "HYDROGRAPHS", "LID_CONTROLS", "LID_USAGE", "INLETS"),
    *("LANDUSES", "COVERAGES", "LOADINGS", "BUILDUP", "WASHOFF", "TREATMENT"),
)
_DATE = re.compile(r"\w+[/-]\w+[/-]\d+")


def tidy(value: float) -> float:
    """Without the noise that a change of unit leaves in the last digits."""
    return float(f"{value:.12g}")


def by_name(lines: list[Line]) -> dict[str, Line]:
    named: dict[str, Line] = {}
    for line in lines:
        if named.setdefault(line.key, line) is not line:
            raise line.refuse("swmm_repeated")
    return named


class Model:
    """`remarks` names, by kind, what is left out, changed or guessed on the way to a case."""

    def __init__(self, text: str) -> None:
        self.sections = read_sections(text, (*_READ, *LEFT_OUT, *_UNREMARKABLE))
        if not any(self.sections[name] for name in LINK_SECTIONS):
            raise Refused(Problem("swmm_no_conduits"))
        self.remarks: dict[str, list[str]] = defaultdict(list)
        self.litres, self.metres = UNITS[self._option("FLOW_UNITS", tuple(UNITS))]
        self.offsets_are_levels = self._option("LINK_OFFSETS", ("DEPTH", "ELEVATION")) == "ELEVATION"
        self.nodes = by_name([line for section in NODE_SECTIONS for line in self.sections[section]])
        self._groups: dict[str, dict[str, list[Line]]] = {}

    def last_option(self, option: str) -> Line | None:
        return next((line for line in reversed(self.sections["OPTIONS"]) if line.key.startswith(option)), None)

    def _option(self, name: str, choices: tuple[str, ...]) -> str:
        """The first choice is SWMM's default."""
        if line := self.last_option(name):
            return line.choice(1, choices)
        if name == "FLOW_UNITS":
            self.remarks["default_units"].append(choices[0])
        return choices[0]

    @cached_property
    def is_dynamic(self) -> bool:
        line = self.last_option("FLOW_ROUTING")
        return line is None or keyword(line.text(1), ("DYNWAVE", "DW")) is not None

    def node(self, line: Line, place: int) -> Line:
        if (node := self.nodes.get(fold(line.word(place)))) is None:
            raise line.refuse("swmm_unknown_node", value=line.word(place))
        return node

    def invert(self, node: str) -> float:
        return self.nodes[node].number(1) * self.metres

    def lines(self, section: str, name: str) -> list[Line]:
        """The lines of a section that begin with a name."""
        if section not in self._groups:
            self._groups[section] = defaultdict(list)
            for line in self.sections[section]:
                self._groups[section][line.key].append(line)
        return self._groups[section].get(fold(name), [])

    def curve(self, line: Line, place: int) -> tuple[str, list[tuple[float, float]]]:
        """The type and the points of the curve that a line names, in the file's units."""
        lines, numbers = self.lines("CURVES", line.word(place)), []
        for each in lines:
            first = 2 if each.word(1)[:1].isalpha() else 1
            numbers += [each.number(at) for at in range(first, len(each.words))]
        if len(numbers) < 2:
            raise line.refuse("swmm_unknown_curve", value=line.word(place))
        return fold(lines[0].word(1)), sorted(zip(numbers[::2], numbers[1::2], strict=False))

    def series(self, name: str) -> list[float]:
        """The values of a time series: none if it is undefined or in a file of its own."""
        values: list[float] = []
        for line in self.lines("TIMESERIES", name):
            if keyword(line.text(1), ["FILE"]):
                return []
            places = [at for at in range(1, len(line.words)) if not _DATE.fullmatch(line.words[at])]
            values += map(line.number, places[1::2])
        return values

    @cached_property
    def tags(self) -> dict[str, dict[str, float]]:
        """By link, the cells that an export wrote in its tag."""
        ours = [line for line in self.lines("TAGS", "Link") if line.text(2).startswith(TAG)]
        return {fold(line.words[1]): self.cells_of(line) for line in ours}

    @staticmethod
    def cells_of(tag: Line) -> dict[str, float]:
        cells = [cell.partition("=") for cell in tag.words[2].removeprefix(TAG).split(",")]
        numbers = tag._replace(words=[tag.words[1], *(cell[2] for cell in cells)])
        return {cell[0]: numbers.number(at) for at, cell in enumerate(cells, 1)}

    def list_the_rest(self) -> None:
        for section, lines in self.sections.items():
            if section in LEFT_OUT:
                self.remarks[LEFT_OUT[section]] += [line.words[0] for line in lines]
            elif section == "CONTROLS":
                self.remarks["controls"] += [line.text(1) for line in lines if line.key == "RULE"]
            elif section == "FILES":
                used = [line for line in lines if line.key == "USE" and not keyword(line.text(1), ["HOTSTART"])]
                self.remarks["outside_data"] += [line.text(2) for line in used]
            elif lines and section not in _READ and section not in _UNREMARKABLE:
                self.remarks["sections"].append(f"[{section}]")
