"""The model's peak flows sent down its links, to settle what each pump lifts and how each split is shared."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from sewer.services.swmm.directions import by_node, downstream_order, spill_levels
from sewer.services.swmm.links import UNLIMITED_LS, Link, Pump
from sewer.services.swmm.model import Model, tidy
from sewer.services.swmm.shapes import solve_rising
from sewer.services.swmm.syntax import fold, keyword

__all__ = ["route"]

_BY_HEAD = (3, 5)
_LEAST_PUMPED_LS = 0.001
_HIGHEST_M = 100
_SHARES = ("share_percent", "onward_flow_ls")
# A node that no flow reaches is shared as it would be with this much water over its lowest way out.
_TRIAL_DEPTH_M = 0.1


def _mark_force_mains(model: Model, order: Sequence[str], links: list[Link]) -> None:
    """Below a pump, a force main is a conduit of that shape, or one that climbs and takes nothing but pumped flow."""
    leaving, arriving = by_node(links, "start"), by_node(links, "end")
    for node in order:
        pumped = [link.type == "pumped" for link in arriving[node]]
        line = model.nodes[node]
        for link in leaving[node] if any(pumped) and line.section == "JUNCTIONS" else ():
            if link.type == "gravity" and link.shape and link.shape.name == "circular":
                climbs = link.level_to - link.level_from > (0 if line.number(4, 0) > 0 else link.shape.height)
                if link.is_force_main or (climbs and all(pumped)):
                    link.type = "pumped"
                    model.remarks["force_mains"].append(link.name)


class _Router:
    def __init__(self, model: Model, links: list[Link], stages: Mapping[str, float]) -> None:
        self.model, self.stages, self.leaving = model, stages, by_node(links, "start")
        self.spills = spill_levels(model, links) if len(self.leaving) < len(links) else {}
        self.capacity = {link: self._capacity(link, link.pump) for link in links if link.pump}

    def _capacity(self, link: Link, pump: Pump) -> float:
        """The most that a pump lifts. With a curve of heads, that is where it meets its main, running alone."""
        if not pump.kind:
            return UNLIMITED_LS
        heads, flows = zip(*pump.points, strict=True)
        if pump.kind not in _BY_HEAD:
            return max(flows)
        self.model.remarks["pump_duties"].append(link.name)
        last, crest, friction = link, link.level_to, 0.0
        while mains := [each for each in self.leaving[last.end] if each.type == "pumped" and not each.pump]:
            last, crest = mains[0], max(crest, mains[0].sill)
            if last.shape and last.strickler:
                friction += last.length / (1000 * last.strickler * last.shape.conveyance(last.shape.height) + 1e-9) ** 2
        lift = max(crest, self.stages.get(last.end, crest)) - link.level_from - pump.start_depth

        if lift > max(heads):
            self.model.remarks["beyond_curves"].append(link.name)
            return 0

        def excess(flow: float) -> float:
            return flow - float(np.interp(lift + friction * flow**2, heads, flows))

        return round(solve_rising(excess, 0, 0, max(flows))[1], 3)

    def _pumped_flow(self, link: Link, pump: Pump, arrives: float) -> float:
        """A pump that follows the depth runs at its first flow that keeps up with the inflow."""
        if pump.kind in _BY_HEAD or not 0 < arrives < self.capacity[link]:
            return self.capacity[link]
        depths, flows = zip(*pump.points, strict=True)
        if pump.kind == 4:
            return max(float(np.interp(pump.start_depth, depths, flows)), arrives * (1 + 1e-9))
        steps = [flow for depth, flow in pump.points if pump.kind == 1 or depth > pump.start_depth]
        return min((flow for flow in steps if flow >= arrives), default=self.capacity[link])

    def _well_depth(self, link: Link, pump: Pump, flow: float) -> float:
        """A pump that follows the depth lifts its flow only once the well has filled to that point of its curve."""
        if pump.kind == 1 and flow > pump.points[0][1]:
            self.model.remarks["well_volumes"].append(link.name)
        if pump.kind not in (2, 4):
            return 0
        low_depth, low_flow = 0.0, pump.points[0][1]
        for depth, lifted in pump.points:
            if lifted >= flow * (1 - 1e-6):
                is_between = pump.kind == 4 and lifted > low_flow
                return low_depth + ((depth - low_depth) * (flow - low_flow) / (lifted - low_flow) if is_between else 0)
            low_depth, low_flow = depth, lifted
        return low_depth

    def _sill(self, link: Link) -> float:
        if link.pump:
            dry = [depth for depth, flow in link.pump.points if link.pump.kind in (2, 4) and not flow]
            return link.level_from + max(link.pump.start_depth, *dry[:1], 0)
        if link.type == "pumped":
            return link.level_from
        return max(link.sill, self.spills.get(link.end, link.sill), self.stages.get(link.end, link.sill))

    def _rating(self, link: Link) -> Callable[[float], float]:
        sill = self._sill(link)
        if link.pump:
            return lambda level: self.capacity[link] * (level > sill)
        return lambda level: link.flow(level - sill)

    def _by_levels(self, exits: list[Link], flow: float) -> list[float]:
        """What each takes at the one level of water at which together they take the flow."""
        ratings, low = [self._rating(link) for link in exits], min(map(self._sill, exits))

        def taken(level: float) -> list[float]:
            return [rating(level) for rating in ratings]

        if not flow or sum(taken(low + _HIGHEST_M)) <= flow:
            return taken(low + (_HIGHEST_M if flow else _TRIAL_DEPTH_M))
        below, above = map(taken, solve_rising(lambda level: sum(taken(level)), flow, low, low + _HIGHEST_M))
        part = (flow - sum(below)) / (sum(above) - sum(below))
        return [less + part * (more - less) for less, more in zip(below, above, strict=True)]

    def _by_divider(self, node: str, exits: list[Link], flow: float) -> list[dict[str, float]] | None:
        """A divider's own rule, which SWMM obeys in every routing but the dynamic wave."""
        line, litres = self.model.nodes[node], self.model.litres
        if line.section != "DIVIDERS" or self.model.is_dynamic or len(exits) != 2:
            return None
        main = [link for link in exits if fold(link.name) != fold(line.word(2))]
        kind = keyword(line.word(3), ("CUTOFF", "OVERFLOW", "TABULAR", "WEIR"))
        if len(main) != 1 or kind is None or (kind == "OVERFLOW" and main[0].shape is None):
            return None
        if kind == "OVERFLOW" and main[0].shape:
            onward = main[0].flow(main[0].shape.height)
        elif kind == "TABULAR":
            inflows, diverted = zip(*self.model.curve(line, 4)[1], strict=True)
            onward = flow - litres * float(np.interp(flow / litres, inflows, diverted))
        else:
            onward = line.number(4) * litres
            most = line.number(6) * max(line.number(5), 0) ** 1.5 * litres if kind == "WEIR" else 0
            if onward < flow and onward < most:
                filled = (flow - onward) / (most - onward)
                onward = flow - most * filled ** (1.5 if filled < 1 else 0.5)
        return [{"onward_flow_ls": tidy(max(onward, 0))} if link in main else {} for link in exits]

    def _split(self, node: str, exits: list[Link], flow: float) -> list[dict[str, float]]:
        """The cells that share a node's flow among the links that leave it."""
        tagged = [{name: link.tagged[name] for name in _SHARES if name in link.tagged} for link in exits]
        if all(tagged) or (len(exits) == 2 and any("onward_flow_ls" in cells for cells in tagged)):
            return tagged
        if cells := self._by_divider(node, exits, flow):
            return cells
        working = [link for link in exits if not (link.pump and link.pump.is_off)] or exits
        taken = dict(zip(working, self._by_levels(working, flow), strict=True))
        if not any(taken.values()):
            taken = dict.fromkeys(working, 1.0)
        total = sum(taken.values())
        shares = [math.floor(1e11 * taken.get(link, 0) / total) / 1e9 for link in exits]
        # Rounding must not give a pump at its limit a drop more than it lifts.
        rest = max(range(len(exits)), key=lambda at: (shares[at] > 0, not exits[at].pump, shares[at]))
        shares[rest] = round(shares[rest] + 100 - sum(shares), 9)
        return [{"share_percent": share} for share in shares]

    def pass_on(self, node: str, flow: float) -> list[float]:
        """Write the cells of the links that leave a node, and give the flow that each delivers."""
        exits, flows = self.leaving[node], [flow]
        if len(exits) > 1:
            self.model.remarks["splits"].append(self.model.nodes[node].words[0])
            for link, cells in zip(exits, self._split(node, exits, flow), strict=True):
                link.cells |= cells
            onward = [min(link.cells.get("onward_flow_ls", 0), flow) for link in exits]
            shares = [0 if "onward_flow_ls" in link.cells else link.cells.get("share_percent", 100) for link in exits]
            flows = [own + (flow - sum(onward)) * share / 100 for own, share in zip(onward, shares, strict=True)]
            for link, taken in zip(exits, flows, strict=True):
                link.part = taken / flow if flow else 0
        delivered = []
        for link, arrives in zip(exits, flows, strict=False):
            has_curve = link.pump and link.pump.kind and not link.tagged.get("lifts_what_arrives")
            if has_curve and len(exits) == 1 and not arrives and not link.tagged:
                # With a flow of its own, the reach would be a source.
                self.model.remarks["dry_pumps"].append(link.name)
            elif has_curve and link.pump:
                link.cells["pumped_flow_ls"] = tidy(max(self._pumped_flow(link, link.pump, arrives), _LEAST_PUMPED_LS))
                link.well_depth = self._well_depth(link, link.pump, link.cells["pumped_flow_ls"])
            if link.pump and link.pump.is_off and arrives:
                self.model.remarks["stopped_pumps"].append(link.name)
            if len(exits) == 1 and link.limit < UNLIMITED_LS:
                self.model.remarks["flow_limits"].append(link.name)
            delivered.append(max(arrives, link.cells.get("pumped_flow_ls", 0)) if arrives > 0 else 0)
        return delivered


def route(model: Model, links: list[Link], inflows: Mapping[str, float], stages: Mapping[str, float]) -> None:
    """Fill the `cells` of links that `orient` has put in order."""
    order = downstream_order(links)
    _mark_force_mains(model, order, links)
    router, arriving = _Router(model, links, stages), defaultdict(float, inflows)
    for node in order:
        for link, flow in zip(router.leaving[node], router.pass_on(node, arriving[node]), strict=True):
            arriving[link.end] += flow
