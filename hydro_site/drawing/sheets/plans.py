"""The plan of a network at a standard scale, on one sheet or in tiles."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from hydro_site.drawing import backdrop
from hydro_site.drawing.ground import Ground, Polylines, ground_of
from hydro_site.drawing.labels import CELL, Room
from hydro_site.drawing.sheets.content import MOST_SHEETS, PLAN_SCALES, Choices, Plan, TooMany
from hydro_site.drawing.sheets.paper import ORIGIN, PAPERS, Key, Picture, Sheet, area, box, circle, width_of
from hydro_site.drawing.style import INK, MUTED, figure
from hydro_site.drawing.tree_layout import Points
from hydro_site.geo import systems

__all__ = ["NotToScale", "plan_sheets"]

OVERLAP = 15
"""The band, in mm, that a tile shows beyond its own part on each side."""
LEGIBLE_PIPE = 30
"""The length on paper, in mm, that the median pipe needs for its label."""
TOLERANCE, TOLERANCE_M = 0.1, 2.0
_FINE = 3
"""Units of the map of free room in a millimetre."""
_COLOURS = ("#1c64a0", "#1f937f", "#7a4fa3", "#7f8f2a", "#2b2560", "#8a5a00", "#00a0c6", "#555555")
_FAILING, _LETTER = "#f6a9a3", 2.5


class NotToScale(Exception):
    """Its message says why the network has no plan."""


@dataclass(frozen=True)
class _Map:
    """The network in metres. Every link has a course."""

    plan: Plan
    nodes: Points
    courses: Polylines
    ground: Ground
    unlike: int
    """How many pipes are drawn with another length than they are calculated with."""
    median: float


def _mapped(plan: Plan) -> _Map:
    network = plan.network
    if missing := sum(node.x is None or node.y is None for node in network.nodes):
        message = _("There is no plan to scale: X and Y are missing for %(count)s of the %(all)s nodes.")
        raise NotToScale(message % {"count": missing, "all": len(network.nodes)})
    xy = np.array([node[1:] for node in network.nodes], float)
    plane = systems.plane(network.case.get("crs") or "", xy)

    def in_metres(points: Points) -> Points:
        moved = plane.to_metres(np.column_stack([points.real, points.imag])) if len(points) else np.empty((0, 2))
        return np.asarray(moved[:, 0] + 1j * moved[:, 1])

    index = {node.id: place for place, node in enumerate(network.nodes)}
    start, end = np.array([(index[link.start], index[link.end]) for link in network.links], np.intp).T
    beneath = {"background": network.case.get("background")}
    given, ground = ground_of(beneath, network.bends, xy @ [1, 1j], start, end, network.areas)
    nodes, ground = in_metres(given), ground.moved(in_metres)
    straight = np.setdiff1d(np.arange(len(start)), ground.courses.owner)
    points = np.append(ground.courses.points, np.column_stack([nodes[start[straight]], nodes[end[straight]]]))
    owner = np.append(ground.courses.owner, straight.repeat(2))
    order = owner.argsort(kind="stable")
    courses = Polylines(points[order], owner[order])
    drawn, stated = np.abs(courses.at_share(0.5)[2]), np.array([pipe.length for pipe in plan.pipes], float)
    unlike = int((np.abs(drawn - stated) > np.maximum(TOLERANCE * stated, TOLERANCE_M)).sum())
    if 2 * unlike > (count := int(np.isfinite(stated).sum())) or not drawn.any():
        message = _(
            "There is no plan to scale: the coordinates do not give the length of %(count)s of the %(all)s pipes. "
            "They may be a sketch, or not in metres."
        )
        raise NotToScale(message % {"count": unlike or count, "all": count})
    return _Map(plan, nodes, courses, ground, unlike, float(np.median(drawn)))


def _tiles(found: _Map, paper: str, scale: int) -> tuple[list[complex], list[complex]]:
    """The column + i·row of each tile that a pipe crosses, in reading order, and its lower left corner in metres."""
    points, metres = np.append(found.courses.points, found.nodes), scale / 1000
    step = (area(paper) - 2 * complex(OVERLAP, OVERLAP)) * metres
    low, span = complex(points.real.min(), points.imag.min()), complex(np.ptp(points.real), np.ptp(points.imag))
    columns, rows = int(span.real / step.real) + 1, int(span.imag / step.imag) + 1
    first = low + (span - complex(columns * step.real, rows * step.imag)) / 2
    starts, ends, _owner = found.courses.segments()
    counts = np.abs(ends - starts) / (OVERLAP * metres)
    if counts.max() * OVERLAP > MOST_SHEETS * abs(area(paper)):
        raise TooMany
    between = [np.linspace(starts[at], ends[at], int(counts[at]) + 2) for at in np.flatnonzero(counts > 1)]
    along = np.concatenate([points, *between]) - first
    cells = np.unique(along.real // step.real + 1j * (along.imag // step.imag)).tolist()
    if len(cells) > MOST_SHEETS:
        raise TooMany
    cells.sort(key=lambda cell: (-cell.imag, cell.real))
    first -= complex(OVERLAP, OVERLAP) * metres
    return cells, [first + complex(cell.real * step.real, cell.imag * step.imag) for cell in cells]


def _format(found: _Map, choices: Choices) -> tuple[str, int]:
    """The smallest paper that holds the plan legibly, at the largest scale that fits. Otherwise tiles."""
    legible = [each for each in PLAN_SCALES[:5] if found.median * 1000 / each >= LEGIBLE_PIPE] or [PLAN_SCALES[0]]
    scales, papers = (
        [choices.plan_scale] if choices.plan_scale else legible,
        [choices.paper] if choices.paper else list(PAPERS),
    )
    points = np.append(found.courses.points, found.nodes)
    for paper in papers:
        room = area(paper) - 2 * complex(OVERLAP, OVERLAP)
        for scale in scales:
            if max(np.ptp(points.real) / room.real, np.ptp(points.imag) / room.imag) < scale / 1000:
                return paper, scale
    return papers[-1], scales[-1]


def plan_sheets(plan: Plan, choices: Choices) -> list[Sheet]:
    """Raises `NotToScale` or `TooMany`."""
    found = _mapped(plan)
    paper, best = _format(found, choices)
    for scale in [best] if choices.plan_scale else PLAN_SCALES[PLAN_SCALES.index(best) :]:
        with suppress(TooMany):
            cells, corners = _tiles(found, paper, scale)
            break
    else:
        raise TooMany
    new = [pipe for pipe in plan.pipes if not pipe.is_existing]
    sizes = sorted({(pipe.size, pipe.is_dashed) for pipe in new}, key=lambda each: _by_figure(*each))
    keys = {
        (size, is_dashed): Key(size, _COLOURS[at % len(_COLOURS)], 0.45 + 0.6 * at / len(sizes), (3, 1.5) * is_dashed)
        for at, (size, is_dashed) in enumerate(sizes)
    }
    existing = Key(_("Existing pipe"), "#8c9296", 0.35, (5, 1, 0.6, 1))
    drawn = [existing if pipe.is_existing else keys[pipe.size, pipe.is_dashed] for pipe in plan.pipes]
    legend = [key for key in keys.values() if key.label] + [existing] * (len(new) < len(drawn))
    sheets = []
    for place, corner in enumerate(corners):
        sheet = Sheet(paper, _("Site plan of the network"), scale, f"1:{scale}")
        if len(cells) > 1:
            sheet.title += " · " + _("part %(number)s of %(all)s") % {"number": place + 1, "all": len(cells)}
            sheet.tiles, sheet.tile = cells, place
        _Tile(sheet, found, corner).draw(drawn)
        sheet.legend[:0] = legend
        sheets.append(sheet)
    return sheets


def _by_figure(size: str, is_dashed: bool) -> tuple[bool, list[int], str]:
    return is_dashed, [int(each) for each in re.findall(r"\d{1,9}", size)], size


class _Tile:
    """Its own points are in mm from the lower left corner of the drawing area."""

    def __init__(self, sheet: Sheet, found: _Map, corner: complex) -> None:
        self.sheet, self.found, self.corner, self.size = sheet, found, corner, area(sheet.paper)
        self.room = Room(self.size.real * _FINE, self.size.imag * _FINE)
        self.courses = Polylines(self._on_paper(found.courses.points), found.courses.owner)
        self.nodes = self._on_paper(found.nodes)

    def _on_paper(self, points: Points) -> Points:
        return (points - self.corner) * 1000 / self.sheet.scale

    def _inside(self, points: Points, margin: float = 2) -> list[int]:
        off = points - self.size / 2
        is_inside = (abs(off.real) < self.size.real / 2 - margin) & (abs(off.imag) < self.size.imag / 2 - margin)
        return list(np.flatnonzero(is_inside).tolist())

    def _clipped(self, lines: Polylines) -> list[Points]:
        """The parts inside the tile, with consecutive segments joined again."""
        starts, ends = (backdrop.clipped(lines, self.size.real, self.size.imag).reshape(-1, 2, 2) @ [1, 1j]).T
        runs = np.split(np.arange(len(starts)), np.flatnonzero(np.abs(starts[1:] - ends[:-1]) > 1e-6) + 1)
        return [np.append(starts[run], ends[run[-1]]) for run in runs if len(run)]

    def draw(self, keys: Sequence[Key]) -> None:
        self._background()
        self._grid()
        self._pipes(keys)
        self._marks()
        self._north()
        if left_out := self._node_labels() + self._pipe_labels():
            message = ngettext(
                "%(count)s label has no room at this scale.", "%(count)s labels have no room at this scale.", left_out
            )
            self.sheet.notes.append(message % {"count": left_out})
        if unlike := self.found.unlike:
            message = _("Pipes whose drawn length is over 10%% off the one in the calculation: %(count)s.")
            self.sheet.notes.append(message % {"count": unlike})
        if self.found.plan.network.areas:
            self.sheet.notes.append(_("The pale dashed outlines are the catchments."))
        crs = self.found.plan.network.case.get("crs")
        self.sheet.notes.append(
            _("Coordinates: %(system)s. North is that of the grid.") % {"system": systems.name_of(crs)}
            if crs
            else _("Local coordinates in metres. North is taken along the Y axis.")
        )

    def _background(self) -> None:
        ground, layer = self.found.ground.moved(self._on_paper), _("Background")
        # The picture is cut in a frame whose y runs down, and whose unit is half a millimetre.
        turned = ground.moved(lambda points: 2 * (points.conj() + 1j * self.size.imag))
        if cut := backdrop.washed(turned, 2 * self.size.real, 2 * self.size.imag):
            uri, (left, top, right, bottom) = cut
            upper_left = ORIGIN + 1j * self.size.imag
            self.sheet.items.append(
                Picture(uri, upper_left + complex(left, -bottom) / 2, upper_left + complex(right, -top) / 2)
            )
        for part in self._clipped(ground.lines):
            self.sheet.line(ORIGIN + part, layer, backdrop.FAINT, 0.13)
        for part in self._clipped(ground.areas):
            self.sheet.line(ORIGIN + part, _("Catchments"), backdrop.AREA_EDGE, 0.18, (3, 1))
        for at in self._inside(ground.text_points, 4):
            text, point = ground.texts[at], ground.text_points[at]
            if point.real + width_of(text, 2) < self.size.real:
                self.sheet.text(text, ORIGIN + point, layer, 2, colour=backdrop.FAINT_TEXT)

    def _grid(self) -> None:
        """Ticks on the border every 100 mm, with their coordinates where those are the case's own."""
        crs, step, layer = self.found.plan.network.case.get("crs") or "", self.sheet.scale / 10, _("Grid")
        if not systems.plane(crs, np.array([self.found.plan.network.nodes[0][1:]], float)).is_identity:
            return
        for axis, first, length in ((1, self.corner.real, self.size.real), (1j, self.corner.imag, self.size.imag)):
            for value in (np.ceil(first / step) + np.arange(length // 100 + 1)) * step:
                if 12 < (along := (value - first) * 100 / step) < length - 12:
                    at, inward = ORIGIN + along * axis, 1j / axis
                    self.sheet.line([at, at + 2.5 * inward], layer, MUTED)
                    label, beside = f"{'X' if axis == 1 else 'Y'} {figure(value, 0)}", 3.3j if axis == 1 else 5
                    self.sheet.text(label, at + beside, layer, 2, "middle", angle=0 if axis == 1 else 90, colour=MUTED)
                    self.room.ink_spot(along * axis * _FINE, 7 * _FINE)

    def _pipes(self, keys: Sequence[Key]) -> None:
        points, owner = self.courses.points, self.courses.owner
        firsts = np.searchsorted(owner, np.arange(len(keys) + 1))
        is_near = np.ones(len(keys), bool)
        for values, length in ((points.real, self.size.real), (points.imag, self.size.imag)):
            is_near &= (np.minimum.reduceat(values, firsts[:-1]) < length) & (
                np.maximum.reduceat(values, firsts[:-1]) > 0
            )
        own = {at: slice(firsts[at], firsts[at + 1]) for at in np.flatnonzero(is_near).tolist()}
        parts = [(at, part) for at, cut in own.items() for part in self._clipped(Polylines(points[cut], owner[cut]))]
        if failing := [part for at, part in parts if self.found.plan.pipes[at].status == "fail"]:
            self.sheet.legend.append(Key(_("Fails a check"), _FAILING, 2.2))
        for part in failing:
            self.sheet.line(ORIGIN + part, _("Fails a check"), _FAILING, 2.2)
        for at, part in parts:
            key = keys[at]
            self.sheet.line(ORIGIN + part, f"{_('Pipes')} {key.label}", key.colour, key.width, key.dashes)
            self.room.ink_lines(part[:-1] * _FINE, part[1:] * _FINE)
        _links, spots, headings = self.courses.at_share(0.72)
        for at in self._inside(spots):
            if (direction := self.found.plan.network.links[at].direction) and abs(headings[at]) > 12:
                arrow = np.array([1.3, -1.1 + 0.8j, -1.1 - 0.8j]) * direction * headings[at] / abs(headings[at])
                self.sheet.line(ORIGIN + spots[at] + arrow, _("Flow"), width=0, fill=keys[at].colour)

    def _marks(self) -> None:
        network, middles = self.found.plan.network, self.courses.at_share(0.5)[1]
        nodes = {network.nodes[at].id: self.nodes[at] for at in self._inside(self.nodes)}
        links = {network.links[at].id: middles[at] for at in self._inside(middles)}
        for point in nodes.values():
            self.sheet.line(circle(ORIGIN + point, 0.8), _("Nodes"), INK, 0.25, fill="#ffffff")
            self.room.ink_spot(point * _FINE, 0.8 * _FINE)
        self.sheet.legend.append(Key(_("Node"), width=0))
        for marks in network.marks:
            spots = [nodes[name] for name in marks.nodes if name in nodes]
            spots += [links[name] for name in marks.links if name in links]
            for spot in spots:
                self.sheet.symbol(marks.symbol, ORIGIN + spot, marks.label)
                self.room.ink_spot(spot * _FINE, 1.7 * _FINE)
            if spots:
                self.sheet.legend.append(Key(marks.label, symbol=marks.symbol))

    def _north(self) -> None:
        at, layer = ORIGIN + self.size - (7.5 + 13j), _("North")
        self.sheet.line(box(at - (5 + 9j), at + 5 + 11j), layer, width=0, fill="#ffffff")
        self.sheet.line(at + np.array([6j, -3 - 7j, -4j, 6j]), layer, fill=INK)
        self.sheet.line(at + np.array([6j, 3 - 7j, -4j, 6j]), layer)
        self.sheet.text("N", at + 7j, layer, 4.5, "middle", bold=True)
        self.room.ink_spot((at - ORIGIN) * _FINE, 10 * _FINE)

    def _beside(self, text: str, point: complex, layer: str, bold: bool = False) -> bool:
        size = complex(width_of(text, _LETTER), _LETTER) * _FINE
        centre = self.room.claim(point * _FINE, 1.7 * _FINE, size) or self.room.claim(point * _FINE, 3.4 * _FINE, size)
        if centre is not None:
            self.sheet.text(text, ORIGIN + centre / _FINE - 0.85j, layer, _LETTER, "middle", bold=bold)
        return centre is not None

    def _node_labels(self) -> int:
        """Returns how many found no room."""
        nodes = self.found.plan.network.nodes
        return sum(
            not self._beside(nodes[at].id, self.nodes[at], _("Node names"), True) for at in self._inside(self.nodes)
        )

    def _pipe_labels(self) -> int:
        """Along the pipe, with the details on its other side. Returns how many found no room."""
        places = [self.courses.at_share(share)[1:] for share in (0.5, 0.35, 0.65, 0.2, 0.8)]
        left_out = 0
        for at in sorted({at for spots, _headings in places for at in self._inside(spots)}):
            pipe, link = self.found.plan.pipes[at], self.found.plan.network.links[at]
            spots = [(points[at], headings[at]) for points, headings in places if self._inside(points[at : at + 1])]
            names = [pipe.label] if link.is_named_by_ends else [f"{link.id} · {pipe.label}", pipe.label]
            if pipe.length is None:
                names = [link.id]
            if any(self._along(name, *spot, side) for name in names for side in (1, -1) for spot in spots):
                any(self._along(pipe.detail, *spot, -1) for spot in spots[:3])
            else:
                left_out += not self._beside(names[-1], spots[0][0], _("Pipe labels"))
        return left_out

    def _along(self, text: str, point: complex, heading: complex, side: int) -> bool:
        size = 2.2
        if not text or (width := width_of(text, size)) > abs(heading):
            return False
        unit = heading / abs(heading) * (1 if -89 < np.angle(heading, deg=True) <= 91 else -1)
        base = point + 1j * unit * (2.0 if side > 0 else -3.6)
        covered = np.linspace(-width / 2, width / 2, int(2 * width) + 2)[:, None] + 1j * np.linspace(0, 1.6, 4)
        covered = (base + unit * covered).ravel()
        cells = (covered.imag * _FINE / CELL).astype(int), (covered.real * _FINE / CELL).astype(int)
        if len(self._inside(covered, 1)) < len(covered) or self.room.inked[cells].any():
            return False
        self.room.inked[cells] = True
        self.sheet.text(text, ORIGIN + base, _("Pipe labels"), size, "middle", angle=float(np.angle(unit, deg=True)))
        return True
