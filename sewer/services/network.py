"""The reaches and nodes of a case as arrays, with their bores and levels as far as they are given."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import repeat

import numpy as np
from numpy.typing import NDArray

from hydro_site.findings import Problem, Refused
from hydro_site.hydraulics.prisms import AnySection, Prisms
from hydro_site.hydraulics.sections import CIRCLE, OVOID, Floats
from hydro_site.networks.columns import Columns, Mask, known_or
from sewer.services import materials
from sewer.services.case import NO_ROWS, SewerCase
from sewer.services.materials import CATALOGUES as CATALOGUES
from sewer.services.materials import catalogue_bores as catalogue_bores
from sewer.services.routing import Splits, onward_limits, read_splits
from sewer.services.tree import Tree, build_tree, refuse_repeats, refuse_rows

NODE_COLUMNS = ("ground_m", "invert_m", "inflow_ls", "x", "y", "water_level_m", "loss_coefficient")


@dataclass(frozen=True)
class Network:
    """What no design changes. `at_nodes` holds `NODE_COLUMNS` in the tree's numbering of nodes.

    A reach is sized by one width, its "bore". For a rectangle or a trapezoid that is the width at the top.
    """

    ids: list[str]
    tree: Tree
    length: Floats
    strickler: Floats
    ovoid: NDArray[np.bool_]
    at_nodes: dict[str, Floats]
    rows: Columns = NO_ROWS

    def at_ends(self, column: str) -> tuple[Floats, Floats]:
        values = self.at_nodes[column]
        return values[self.tree.start], values[self.tree.end]

    def column(self, name: str) -> Floats:
        """The figures typed in one column of the reaches."""
        return np.full(len(self.ids), np.nan) if self.rows is NO_ROWS else self.rows.numbers(name)

    @cached_property
    def pumped(self) -> Mask:
        return _is(self.rows, len(self.ids), "type", "pumped")

    @cached_property
    def structure(self) -> Mask:
        return _is(self.rows, len(self.ids), "type", "structure")

    @cached_property
    def by_gravity(self) -> Mask:
        return ~(self.pumped | self.structure)

    @cached_property
    def gravity_tree(self) -> Tree:
        """The lines along which inverts follow from one another. A pump or a structure ends one and starts another."""
        return self.tree.cut(~self.by_gravity)

    @cached_property
    def splits(self) -> Splits:
        if self.rows is NO_ROWS:
            return Splits(self.column("onward_flow_ls"), np.ones(len(self.ids)))
        return read_splits(self.tree, self.ids, self.rows)

    @cached_property
    def trapezoidal(self) -> Mask:
        return _is(self.rows, len(self.ids), "shape", "trapezoidal")

    @cached_property
    def prismatic(self) -> Mask:
        return self.trapezoidal | _is(self.rows, len(self.ids), "shape", "rectangular")

    @cached_property
    def shapes(self) -> NDArray[np.object_]:
        names = np.array(["circular", "ovoid", "rectangular", "trapezoidal"], dtype=object)
        return names[self.ovoid + 2 * self.prismatic + self.trapezoidal]

    @cached_property
    def height_ratio(self) -> Floats:
        ratio = np.where(self.ovoid, OVOID.height, CIRCLE.height)
        if self.prismatic.any():
            ratio[self.prismatic] = (self.column("height_m") / _top_width_m(self.rows))[self.prismatic]
        return ratio

    def sections_of(self, chosen: Mask) -> list[tuple[AnySection, Mask | slice]]:
        """Each section among the chosen reaches, and the index of its reaches."""
        round_ = chosen & ~self.ovoid & ~self.prismatic
        if round_.all():
            return [(CIRCLE, slice(None))]
        found: list[tuple[AnySection, Mask]] = [(CIRCLE, round_), (OVOID, chosen & self.ovoid)]
        if (rows := chosen & self.prismatic).any():
            bottom = self.column("width_m")[rows] / _top_width_m(self.rows)[rows]
            found.append((Prisms(bottom, self.height_ratio[rows]), rows))
        return [(section, rows) for section, rows in found if rows.any()]

    @cached_property
    def by_section(self) -> list[tuple[AnySection, Mask | slice]]:
        """The sections of the reaches that run by gravity."""
        return self.sections_of(self.by_gravity)


def _is(rows: Columns, count: int, column: str, choice: str) -> Mask:
    values = rows.values(column)
    is_blank = values.count(None) == count  # Far quicker than comparing each None with a word.
    return np.zeros(count, dtype=bool) if is_blank or choice not in values else np.array(values, dtype=object) == choice


def _top_width_m(rows: Columns) -> Floats:
    return rows.numbers("width_m") + 2 * known_or(rows.numbers("side_slope"), 0) * rows.numbers("height_m")


@dataclass(frozen=True)
class Pipes:
    """What a design chooses. NaN is unknown."""

    bore_mm: Floats
    slope_permille: Floats
    invert_from: Floats
    invert_to: Floats


def read_network(case: SewerCase, reaches: Columns) -> tuple[Network, Floats]:
    """The network and its given bores. Faults in its layout and in its bores are refused together."""
    ids, starts, ends = reaches.values("id"), reaches.values("from"), reaches.values("to")
    if not all(ids):
        ids = [name or f"{start}-{end}" for name, start, end in zip(ids, starts, ends, strict=True)]
    refuse_repeats("reaches", "id", ids)
    ovoid = _is(reaches, len(ids), "shape", "ovoid")
    strickler = known_or(reaches.numbers("strickler"), case.strickler)
    weights = known_or(onward_limits(reaches) + np.inf, known_or(reaches.numbers("share_percent"), 0))
    problems: list[Problem] = []
    with _noting(problems):
        tree = build_tree(ids, starts, ends, weights)
        with _noting(problems):
            read_splits(tree, ids, reaches)
        at_nodes = _read_nodes(case.nodes, tree)
        network = Network(ids, tree, reaches.numbers("length_m"), strickler, ovoid, at_nodes, reaches)
        _refuse_idle_figures(case, network)
    with _noting(problems):
        bores = _read_bores(case, reaches, ids, ovoid)
    if problems:
        raise Refused(*problems)
    return network, bores


def _refuse_idle_figures(case: SewerCase, network: Network) -> None:
    """A figure that would have no effect where it stands was probably meant for another row."""
    tree = network.tree
    has_pump = ~np.isnan(network.column("pumped_flow_ls"))
    refuse_rows("not_pumped", "reaches", "pumped_flow_ls", has_pump & ~network.pumped, network.ids)
    is_inner = ~np.isnan(network.at_nodes["water_level_m"])
    is_inner[tree.size :] = is_inner[tree.start[network.pumped]] = False
    if is_inner.any():
        names = case.nodes.values("id")
        refuse_rows("inner_level", "nodes", "water_level_m", is_inner[[tree.number[name] for name in names]], names)


@contextmanager
def _noting(problems: list[Problem]) -> Iterator[None]:
    try:
        yield
    except Refused as refusal:
        problems += refusal.problems


def _read_nodes(nodes: Columns, tree: Tree) -> dict[str, Floats]:
    names = nodes.values("id")
    refuse_repeats("nodes", "id", names)
    numbers = np.fromiter(map(tree.number.get, names, repeat(-1)), np.intp, len(names))
    refuse_rows("unused_node", "nodes", "id", numbers < 0, names, tree.number)
    at_nodes = {}
    for column in NODE_COLUMNS:
        at_nodes[column] = np.full(len(tree.nodes), np.nan)
        at_nodes[column][numbers] = nodes.numbers(column)
    return at_nodes | {"inflow_ls": known_or(at_nodes["inflow_ls"], 0)}


def _read_bores(case: SewerCase, reaches: Columns, ids: list[str], ovoid: NDArray[np.bool_]) -> Floats:
    """Typed bores, and the catalogue's for a nominal diameter. Beside a typed bore, that is only a label."""
    typed, nominal = reaches.numbers("inner_diameter_mm"), reaches.numbers("nominal_diameter_mm")
    is_prism = _is(reaches, len(ids), "shape", "rectangular") | _is(reaches, len(ids), "shape", "trapezoidal")
    _refuse_wrong_sides(reaches, ids, is_prism, ~np.isnan(known_or(typed, nominal)))
    listed = np.where(ovoid, np.nan, materials.listed_bores(case.catalogue, reaches))
    bores = np.where(is_prism, 1000 * _top_width_m(reaches), known_or(typed, listed))
    unlisted = "not_in_catalogue" if case.catalogue else "no_catalogue"
    refuse_rows(unlisted, "reaches", "nominal_diameter_mm", ~np.isnan(nominal) & np.isnan(bores), ids)
    refuse_rows("two_bores", "reaches", "inner_diameter_mm", abs(typed - listed) > 0.5, ids)
    if not case.design_bores_mm:
        needs_none = _is(reaches, len(ids), "type", "pumped") | _is(reaches, len(ids), "type", "structure")
        refuse_rows("no_bore", "reaches", "inner_diameter_mm", np.isnan(bores) & ~needs_none, ids)
    return bores


def _refuse_wrong_sides(reaches: Columns, ids: list[str], is_prism: Mask, has_diameter: Mask) -> None:
    sides = {name: reaches.numbers(name) for name in ("width_m", "height_m", "side_slope")}
    is_trapezoid = _is(reaches, len(ids), "shape", "trapezoidal")
    for name, values in sides.items():
        is_needed = is_trapezoid if name == "side_slope" else is_prism
        refuse_rows("no_side", "reaches", name, is_needed & np.isnan(values), ids)
        refuse_rows("idle_side", "reaches", name, ~is_needed & (values > 0), ids)
    refuse_rows("no_side", "reaches", "width_m", is_prism & (_top_width_m(reaches) * sides["height_m"] <= 0), ids)
    refuse_rows("idle_diameter", "reaches", "inner_diameter_mm", is_prism & has_diameter, ids)


def nominal_diameters(case: SewerCase, reaches: Columns, network: Network, bores: Floats) -> Floats:
    """The typed nominal diameters, and the catalogue's for the bores that it lists."""
    return materials.nominal_sizes(case.catalogue, reaches, np.where(network.ovoid | network.prismatic, np.nan, bores))
