"""One reach laid as high as it can lie below what feeds it. Levels are in millimetres, and those chosen are whole.

Each reach has a depth that its water keeps within if the water at its foot does: its uniform depth where water surfaces
are joined, and the greatest fill where crowns are. A reach starts so low that this depth, plus the manhole's loss, is
within that of every feeder, and below ground. From a free outfall upwards, none can then be drowned.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hydro_site.hydraulics.friction import GRAVITY
from hydro_site.hydraulics.prisms import AnySection, Prisms
from hydro_site.hydraulics.sections import Floats, flow_scale
from hydro_site.networks.columns import Indices, Mask, known_or
from sewer.services.case import SewerCase
from sewer.services.levels import trench_volume
from sewer.services.network import Network, Pipes

__all__ = ["NOTHING_UPSTREAM", "Designs", "Duty", "Layer", "Step", "join", "slope_range"]

# In m³ of digging, so that a missed limit outweighs any saving. A design that must miss one is still returned.
BROKEN_LIMIT, NARROWING, DROWNING, FLUSHED = 1e10, 1e8, 1e7, 1e6
MAX_DESIGNS = 60
MARGIN = 1 + 1e-5
ROUNDING_MM = 1e-6
MOST_LOWERINGS = 8
_UNBOUNDED, _NONE = np.full(1, np.inf), np.zeros(1)


class Duty(NamedTuple):
    """For each reach, the flow that it must hold, and the one at which it must cleanse itself."""

    flow_ls: Floats
    cleansing_ls: Floats


class Designs(NamedTuple):
    """Alternatives for all that drains to a point: the widest bore, the lowest invert, the volume, crown and water."""

    bore_mm: Floats
    level: Floats
    cost: Floats
    crown: Floats = _UNBOUNDED
    water: Floats = _UNBOUNDED

    def take(self, kept: Indices) -> "Designs":
        return Designs(*(values[kept] for values in self))

    def settled(self) -> "Designs":
        """The cheapest alone, which any bore may follow."""
        return Designs(np.zeros(1), self.level[:1], np.zeros(1), self.crown[:1], self.water[:1])


NOTHING_UPSTREAM = Designs(np.zeros(1), np.full(1, np.inf), np.zeros(1))


def unbeaten(designs: Designs, join_at: str) -> Indices:
    """The designs for which no cheaper one is as narrow and as high, thinned evenly to `MAX_DESIGNS`."""
    level = {"crowns": designs.crown, "water_surfaces": designs.water, "inverts": designs.level}[join_at]
    order = np.lexsort((designs.bore_mm, -level, designs.cost))
    bores, rank = np.unique(designs.bore_mm[order], return_inverse=True)
    levels = level[order]
    highest = np.maximum.accumulate(np.where(rank <= np.arange(len(bores))[:, None], levels, -np.inf), axis=1)
    kept = np.flatnonzero(np.append(True, levels[1:] > highest[rank[1:], np.arange(len(order) - 1)]))
    if len(kept) > MAX_DESIGNS:
        kept = kept[np.linspace(0, len(kept) - 1, MAX_DESIGNS).round().astype(np.intp)]
    return order[kept]


def join(one: Designs, other: Designs, join_at: str) -> tuple[Designs, Indices, Indices]:
    """The unbeaten pairs of designs at a junction, and the index of each pair's two parts."""
    ways = np.maximum, np.minimum, np.add, np.minimum, np.minimum
    pairs = Designs(*(way.outer(a, b).ravel() for way, a, b in zip(ways, one, other, strict=True)))
    kept = unbeaten(pairs, join_at)
    return pairs.take(kept), *np.divmod(kept, len(other.cost))


def slope_range(case: SewerCase, section: AnySection, flow: Floats, width: Floats, strickler: Floats) -> list[Floats]:
    """The slopes, in m/m, at which a flow in m³/s runs at the greatest fill, the least velocity and the greatest.

    Each is i = (Q/(Ks·A·R^(2/3)))² at the fill concerned. A dry pipe reaches no velocity at any slope.
    """
    top = min(case.max_fill_ratio, section.peak_fill)
    unit = flow / flow_scale(strickler, width, 1)
    slopes = [(unit / section.conveyance(top)) ** 2]
    for velocity in (max(case.min_velocity_ms, 1e-9), case.max_velocity_ms):
        fill = section.fill_for_area(flow / velocity / width**2)
        conveyance = section.conveyance(np.minimum(fill, section.peak_fill))
        slopes.append(np.divide(unit, conveyance, out=np.full_like(unit, np.inf), where=conveyance > 0) ** 2)
    return slopes


@dataclass(frozen=True)
class Options:
    """A row for each reach and a column for each bore: the falls allowed, in mm, and the penalty for missed limits."""

    bore_mm: Floats
    least_fall: Floats
    most_fall: Floats
    penalty: Floats


def _options(
    case: SewerCase, network: Network, given: Pipes, flow_ls: Floats, cleansing_ls: Floats | None = None
) -> Options:
    bores = known_or(given.bore_mm[:, None], np.array(sorted(set(case.design_bores_mm)) or [np.nan]))
    flow, strickler, length_mm = flow_ls[:, None] / 1000, network.strickler[:, None], network.length[:, None] * 1000
    fill, clean, fast = np.ones((3, *bores.shape))
    for section, rows in network.by_section:
        slopes = slope_range(case, section, flow[rows].T, bores[rows].T / 1000, strickler[rows].T)
        fill[rows], clean[rows], fast[rows] = (slope.T for slope in slopes)
        if cleansing_ls is not None and cleansing_ls is not flow_ls:
            low = cleansing_ls[None, rows] / 1000
            clean[rows] = slope_range(case, section, low, bores[rows].T / 1000, strickler[rows].T)[1].T
    if not case.min_velocity_ms:
        clean[:] = 0
    fill, clean, fast = fill * MARGIN, clean * MARGIN, np.minimum(fast / MARGIN, 1)

    wanted = np.maximum(np.minimum(clean, case.flushing_slope_permille / 1000), case.min_slope_permille / 1000)
    least = np.minimum(np.maximum(fill, wanted), fast)
    least_fall = np.maximum(np.ceil(least * length_mm - ROUNDING_MM), 1)
    most_fall = np.floor(fast * length_mm)
    free = np.isnan(given.slope_permille)[:, None]
    slope = given.slope_permille[:, None] / 1000

    lowest, highest = np.where(free, least, slope), np.where(free, most_fall / length_mm, slope)
    downhill = free | (slope > 0)
    overfull = downhill & (fill > lowest)
    # Where no bore is enough, the shortfall makes the widest the best.
    shortfall = np.divide(lowest, fill, out=np.ones_like(fill), where=overfull)
    penalty = BROKEN_LIMIT * (
        overfull * (3 - shortfall ** (1 / 8)) + np.where(free, least_fall > most_fall, highest > fast)
    )
    penalty += FLUSHED * (free & (clean > least))
    fall = slope * length_mm
    return Options(bores, known_or(fall, least_fall), known_or(fall, np.maximum(most_fall, least_fall)), penalty)


class Step(NamedTuple):
    """How each design at the end of a reach came about. `water` is over the invert, and `loss` is in its manhole."""

    bore_mm: Floats
    start: Floats
    end: Floats
    upstream: Indices
    water: Floats = _NONE
    loss: Floats = _NONE


class Layer:
    """Lays one reach below each of the designs upstream, in each of its bores."""

    def __init__(
        self,
        case: SewerCase,
        network: Network,
        given: Pipes,
        flow_ls: Floats,
        own_end: Floats,
        cleansing_ls: Floats | None = None,
    ) -> None:
        self.case, self.length = case, network.length
        self.options = _options(case, network, given, flow_ls, cleansing_ls)
        self.sized = np.isnan(given.bore_mm)
        self.height_ratio, self.strickler, self.flow = network.height_ratio, network.strickler, flow_ls / 1000
        self.ground_from, self.ground_to = (1000 * ground for ground in network.at_ends("ground_m"))
        self.start, self.floor = 1000 * given.invert_from, 1000 * given.invert_to
        # With a free slope, a reach may arrive above its node's invert and drop, but not above its own.
        self.pinned = ~np.isnan(own_end) | ~np.isnan(given.slope_permille)
        self.tailwater = 1000 * network.at_ends("water_level_m")[1]
        self.loss = known_or(network.at_ends("loss_coefficient")[0], case.manhole_loss_coefficient)
        self.sections: dict[int, AnySection] = {}
        for section, rows in network.by_section:
            for place, reach in enumerate(np.arange(len(flow_ls))[rows].tolist()):
                self.sections[reach] = _one_prism(section, place) if isinstance(section, Prisms) else section

    def depths(self, reach: int, step: Step) -> tuple[Floats, Floats]:
        """Of the invert at the two ends, in m. NaN where the ground or the invert is not known."""
        return (self.ground_from[reach] - step.start) / 1000, (self.ground_to[reach] - step.end) / 1000

    def too_deep(self, reach: int, step: Step) -> Mask:
        return np.asarray(np.fmax(*self.depths(reach, step)) > self.case.max_depth_m + 1e-7)

    def _water(self, reach: int, bore: Floats, fall: Floats) -> tuple[Floats, Floats]:
        """The depth that the water keeps within, and the loss in the manhole that the reach leaves."""
        section, height = self.sections[reach], self.height_ratio[reach] * bore
        allowed = min(self.case.max_fill_ratio, section.peak_fill) * height + np.zeros_like(fall)
        by_surface = self.case.join_at == "water_surfaces"
        if not by_surface and not self.loss[reach]:
            return allowed, np.zeros_like(allowed)
        width, slope = bore / 1000, np.maximum(fall / 1000 / self.length[reach], 1e-9)
        fill = known_or(section.fill_for(self.flow[reach] / flow_scale(self.strickler[reach], width, slope)), 1)
        velocity = self.flow[reach] / np.maximum(section.wetted(fill)[0] * width**2, 1e-12)
        return fill * height if by_surface else allowed, 1000 * self.loss[reach] * velocity**2 / (2 * GRAVITY)

    def lay(self, reach: int, above: Designs) -> tuple[Designs, Step]:
        case, columns = self.case, slice(None) if self.sized[reach] else slice(1)
        bore, least, most, penalty = (values[reach, columns] for values in vars(self.options).values())
        height = self.height_ratio[reach] * bore
        buried = 1000 * case.min_cover_m + height
        ground = self.ground_from[reach], self.ground_to[reach]
        top_from, top_to = (known_or(np.floor(level - buried + ROUNDING_MM), np.inf) for level in ground)
        floor, level = self.floor[reach], above.level[:, None]
        ceiling = np.fmin(above.water[:, None], ground[0])
        if not np.isnan(floor):
            top_to = np.full_like(bore, floor) if self.pinned[reach] else np.maximum(top_to, floor)

        start = np.minimum(level, np.minimum(top_from, top_to + most))
        if case.join_at == "crowns":
            start = np.minimum(start, above.crown[:, None] - height)
        start = np.floor(start + ROUNDING_MM)
        if is_fixed := not np.isnan(self.start[reach]):
            start = np.full_like(start, self.start[reach])
            top_to = np.maximum(top_to, start - most)

        with np.errstate(invalid="ignore"):  # A reach with no level at all has ∞ − ∞ here, and takes the least cover.
            # A lower start is a flatter pipe with deeper water, so it is lowered again, at last as for its least fall.
            for lowering in range(MOST_LOWERINGS + 1):
                end = np.fmax(np.minimum(start - least, top_to), floor)
                water, loss = self._water(reach, bore, known_or(start - end, least))
                if is_fixed or case.join_at == "inverts" or lowering == MOST_LOWERINGS:
                    break
                deepest = self._water(reach, bore, least)[0] if lowering == MOST_LOWERINGS - 1 else water
                clear = np.floor(ceiling - deepest - loss + ROUNDING_MM)
                if not (clear < start).any():
                    break
                start = np.minimum(start, clear)
            depth = (ground[0] - start + ground[1] - end) / 2
            missed = np.fmax(end - start + least, 0) + np.fmax(start - level, 0)
            shallow = np.fmax(start - top_from, 0) + np.fmax(end - (ground[1] - buried), 0)
        depth = np.where(np.isfinite(depth), depth, buried)
        cost = above.cost[:, None] + penalty + trench_volume(case, self.length[reach], bore, depth / 1000)
        for fault in (missed, shallow):
            cost += np.where(fault > 1e-3, BROKEN_LIMIT * (1 + np.minimum(fault, 1e4) / 1e4) / 4, 0)
        if case.join_at != "inverts" and not np.isnan(self.tailwater[reach]):
            cost += DROWNING * (self.tailwater[reach] > end + case.max_fill_ratio * height)
        narrows = above.bore_mm[:, None] > bore
        cost += NARROWING * narrows
        narrows[:, -1] = False
        at = upstream, column = np.nonzero(~narrows)
        step = Step(bore[column], start[at], end[at], upstream, water[at], loss[at])
        laid = Designs(step.bore_mm, step.end, cost[at], step.end + height[column], step.end + step.water)
        kept = unbeaten(laid, case.join_at)
        if case.place_stations and not (too_deep := self.too_deep(reach, step)[kept])[0]:
            kept = kept[~too_deep]
        laid = laid.take(kept)
        return laid._replace(cost=laid.cost - laid.cost[0]), Step._make(values[kept] for values in step)


def _one_prism(prisms: Prisms, place: int) -> Prisms:
    return Prisms(prisms.bottom[[place]], prisms.height[[place]])
