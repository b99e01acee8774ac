"""The links of a model, in m and l/s, each with the flow that it takes from a level of water at its head."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from hydro_site.hydraulics.friction import GRAVITY
from sewer.services.swmm.model import LINK_SECTIONS, Model, by_name
from sewer.services.swmm.shapes import KINDS, Shape, read_shape
from sewer.services.swmm.syntax import Line, keyword

__all__ = ["UNLIMITED_LS", "Link", "Pump", "read_links"]

UNLIMITED_LS = 1e12
_LEAST_LENGTH_M = 0.01
# SWMM gives pumps and structures no length.
_NOMINAL_LENGTH_M = 1.0


@dataclass(frozen=True)
class Pump:
    """`kind` is SWMM's type of curve, or 0 for a pump that lifts whatever arrives."""

    kind: int
    points: list[tuple[float, float]]
    start_depth: float
    is_off: bool


@dataclass(eq=False)
class Link:
    """`start` and `end` are keys of nodes. `cells` gathers what is decided for the reach."""

    name: str
    start: str
    end: str
    level_from: float
    level_to: float
    type: str = "structure"
    length: float = _NOMINAL_LENGTH_M
    shape: Shape | None = None
    strickler: float | None = None
    pump: Pump | None = None
    rating: Callable[[float], float] | None = None
    """A structure's flow at a depth over its sill."""
    limit: float = UNLIMITED_LS
    loss: float = 0
    is_one_way: bool = False
    is_force_main: bool = False
    is_turned: bool = False
    well_depth: float = 0
    """The depth in the well at which a pump gives its flow."""
    part: float = 1
    """What it takes of the peak flow at its head."""
    tagged: dict[str, float] = field(default_factory=dict)
    cells: dict[str, float] = field(default_factory=dict)

    @property
    def sill(self) -> float:
        """The level that the water must pass to get through by gravity."""
        return max(self.level_from, self.level_to)

    def turn(self) -> None:
        self.start, self.end, self.is_turned = self.end, self.start, not self.is_turned
        self.level_from, self.level_to = self.level_to, self.level_from

    def flow(self, depth: float) -> float:
        """Uniform flow in a conduit, with any head above its crown added to its fall. Backwater is ignored."""
        if depth <= 0:
            return 0
        if self.shape is None or self.strickler is None:
            return min(max(self.rating(depth), 0), self.limit) if self.rating else self.limit
        fall = max(self.level_from - self.level_to, min(depth, self.shape.height) / 2 * self._is_level)
        fall += max(depth - self.shape.height, 0)
        return min(1000 * self.strickler * self.shape.conveyance(depth) * math.sqrt(fall / self.length), self.limit)

    @property
    def _is_level(self) -> bool:
        return self.level_from - self.level_to < 1e-4 * self.length


def _level(model: Model, line: Line, place: int, node: str) -> float:
    """The invert of a link's end. SWMM too ignores an offset that would put it below its node's."""
    invert = model.invert(node)
    if line.word(place) == "*":
        return invert
    level = line.number(place) * model.metres + (0 if model.offsets_are_levels else invert)
    if level < invert:
        model.remarks["offsets"].append(line.words[0])
    return max(level, invert)


def _section_of(model: Model, line: Line) -> Line:
    if not (found := model.lines("XSECTIONS", line.words[0])):
        raise line.refuse("swmm_no_section")
    return found[-1]


def _is_yes(line: Line, place: int) -> bool:
    return keyword(line.text(place), ["YES"]) is not None


def _conduit(model: Model, line: Line, link: Link) -> None:
    if line.number(4) < 1e-6:
        raise line.refuse("swmm_roughness")
    if line.number(3) <= 0:
        raise line.refuse("swmm_size")
    section = _section_of(model, line)
    kind = section.choice(1, KINDS)
    link.shape, roughness = read_shape(model, section)
    link.length = max(line.number(3) * model.metres, _LEAST_LENGTH_M)
    link.level_from, link.level_to = _level(model, line, 5, link.start), _level(model, line, 6, link.end)
    link.is_force_main = kind == "FORCE_MAIN"
    if kind != "DUMMY":
        link.type, link.strickler = "gravity", 1 / (roughness if roughness >= 1e-6 else line.number(4))
    if kind not in ("DUMMY", "IRREGULAR", "STREET") and section.number(7, 0) > 0:
        model.remarks["culverts"].append(link.name)
    if line.number(8, 0) > 0:
        link.limit = line.number(8) * model.litres
    for losses in model.lines("LOSSES", link.name)[-1:]:
        link.loss, link.is_one_way = sum(map(losses.number, (1, 2, 3))), _is_yes(losses, 4)
        if losses.number(5, 0):
            model.remarks["seepage"].append(link.name)


def _pump(model: Model, line: Line, link: Link) -> None:
    kind, points = 0, []
    if line.text(3) not in ("", "*"):
        name, given = model.curve(line, 3)
        if not (found := keyword(name, [f"PUMP{number}" for number in range(1, 6)])):
            raise line.refuse("swmm_unknown_curve", value=line.word(3))
        kind, points = int(found[-1]), [(x * model.metres, max(flow, 0) * model.litres) for x, flow in given]
    start = max(line.number(5, 0), 0) * model.metres
    is_off = keyword(line.text(4), ["OFF"]) is not None and not start and not model.sections["CONTROLS"]
    link.type, link.is_one_way, link.pump = "pumped", True, Pump(kind, points, start, is_off)


def _orifice(model: Model, line: Line, link: Link) -> None:
    section, coefficient = _section_of(model, line), line.number(5)
    height = max(section.number(2) * model.metres, 1e-6)
    is_round = keyword(section.word(1), ["CIRCULAR"])
    width = math.pi / 4 * height if is_round else section.number(3) * model.metres

    def rating(depth: float) -> float:
        wet = min(depth, height)
        return 1000 * coefficient * width * wet * math.sqrt(2 * GRAVITY * (depth - wet / 2))

    link.level_from, link.rating, link.is_one_way = _level(model, line, 4, link.start), rating, _is_yes(line, 6)


def _weir(model: Model, line: Line, link: Link) -> None:
    section, coefficient = _section_of(model, line), 1000 * line.number(5) * math.sqrt(model.metres)
    height, width = max(section.number(2) * model.metres, 1e-6), section.number(3) * model.metres
    is_notch = keyword(line.word(3), ["V-NOTCH"])

    def rating(depth: float) -> float:
        wet = min(depth, height)
        return coefficient * (width / 2 * wet / height if is_notch else width) * wet * math.sqrt(depth)

    link.level_from, link.rating, link.is_one_way = _level(model, line, 4, link.start), rating, _is_yes(line, 6)


def _outlet(model: Model, line: Line, link: Link) -> None:
    link.level_from = _level(model, line, 3, link.start)
    if line.choice(4, ("TABULAR", "FUNCTIONAL")) == "TABULAR":
        depths, flows = zip(*model.curve(line, 5)[1], strict=True)
        link.rating = lambda depth: float(np.interp(depth / model.metres, depths, flows)) * model.litres
        link.is_one_way = _is_yes(line, 6)
    else:
        coefficient, power = line.number(5) * model.litres, min(max(line.number(6), 0), 10)
        link.rating = lambda depth: coefficient * math.pow(depth / model.metres, power)
        link.is_one_way = _is_yes(line, 7)


_READERS = {"CONDUITS": _conduit, "PUMPS": _pump, "ORIFICES": _orifice, "WEIRS": _weir, "OUTLETS": _outlet}


def read_links(model: Model) -> list[Link]:
    links = []
    for line in by_name([line for section in LINK_SECTIONS for line in model.sections[section]]).values():
        start, end = model.node(line, 1).key, model.node(line, 2).key
        link = Link(line.words[0], start, end, model.invert(start), model.invert(end))
        link.tagged = model.tags.get(line.key, {})
        _READERS[line.section](model, line, link)
        links.append(link)
    return links
