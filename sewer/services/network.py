"""The reaches and nodes of a case as arrays, with their bores and levels as far as they are given."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import repeat

import numpy as np
from numpy.typing import NDArray

from hydro_site.findings import Problem, Refused
from hydro_site.hydraulics.catalogues import pvc_sewer
from hydro_site.hydraulics.sections import CIRCLE, OVOID, Floats, Section
from hydro_site.networks.columns import Columns, known_or
from sewer.services.case import SewerCase
from sewer.services.tree import Tree, build_tree, refuse_repeats, refuse_rows

CATALOGUES = {"pvc_sn2": "SN2", "pvc_sn4": "SN4", "pvc_sn8": "SN8"}
NODE_COLUMNS = ("ground_m", "invert_m", "inflow_ls", "x", "y")


def catalogue_bores(catalogue: str | None) -> dict[float, float]:
    """Bore by nominal diameter, both in mm, smallest first."""
    return {size.nominal: size.bore_mm for size in pvc_sewer() if size.series == CATALOGUES.get(catalogue or "")}


@dataclass(frozen=True)
class Network:
    """What no design changes. `at_nodes` holds `NODE_COLUMNS` in the tree's numbering of nodes."""

    ids: list[str]
    tree: Tree
    length: Floats
    strickler: Floats
    ovoid: NDArray[np.bool_]
    at_nodes: dict[str, Floats]

    def at_ends(self, column: str) -> tuple[Floats, Floats]:
        values = self.at_nodes[column]
        return values[: self.tree.size], values[self.tree.end]

    @cached_property
    def height_ratio(self) -> Floats:
        return np.where(self.ovoid, OVOID.height, CIRCLE.height)

    @cached_property
    def by_section(self) -> list[tuple[Section, NDArray[np.bool_] | slice]]:
        """Each section in use, and the index of its reaches."""
        if not self.ovoid.any():
            return [(CIRCLE, slice(None))]
        return [(CIRCLE, ~self.ovoid), (OVOID, self.ovoid)]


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
    shapes = reaches.values("shape")
    ovoid = np.array(shapes, dtype=object) == "ovoid" if any(shapes) else np.zeros(len(ids), dtype=bool)
    problems: list[Problem] = []
    with _noting(problems):
        tree = build_tree(ids, starts, ends)
        at_nodes = _read_nodes(case.nodes, tree)
    with _noting(problems):
        bores = _read_bores(case, reaches, ids, ovoid)
    if problems:
        raise Refused(*problems)
    strickler = known_or(reaches.numbers("strickler"), case.strickler)
    return Network(ids, tree, reaches.numbers("length_m"), strickler, ovoid, at_nodes), bores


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
    listed = np.full(len(typed), np.nan)
    for size, bore in catalogue_bores(case.catalogue).items():
        listed[(nominal == size) & ~ovoid] = bore
    bores = known_or(typed, listed)
    unlisted = "not_in_catalogue" if case.catalogue else "no_catalogue"
    refuse_rows(unlisted, "reaches", "nominal_diameter_mm", ~np.isnan(nominal) & np.isnan(bores), ids)
    refuse_rows("two_bores", "reaches", "inner_diameter_mm", abs(typed - listed) > 0.5, ids)
    if not case.design_bores_mm:
        refuse_rows("no_bore", "reaches", "inner_diameter_mm", np.isnan(bores), ids)
    return bores


def nominal_diameters(case: SewerCase, reaches: Columns, network: Network, bores: Floats) -> Floats:
    """The typed nominal diameters, and the catalogue's for the bores that it lists."""
    nominal = reaches.numbers("nominal_diameter_mm")
    for size, bore in catalogue_bores(case.catalogue).items():
        nominal[(bores == bore) & np.isnan(nominal) & ~network.ovoid] = size
    return nominal
