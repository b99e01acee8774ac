"""How flow passes the places where it does not simply add up: splits, overflows and pumps."""

import math
from dataclasses import dataclass

import numpy as np

from hydro_site.networks.columns import Columns, Floats, Mask, known_or
from hydro_site.networks.faults import RowFaults
from sewer.services.tree import Tree

__all__ = ["Routed", "Splits", "onward_limits", "read_splits", "route"]

SHARE_TOLERANCE_PERCENT = 0.5


@dataclass(frozen=True)
class Splits:
    """For each reach, the most that it takes at an overflow (else NaN), and its share of what is left at its node.

    An onward flow given as a dilution is infinite until the mean flows are known.
    """

    onward_ls: Floats
    share: Floats


def onward_limits(reaches: Columns) -> Floats:
    return known_or(reaches.numbers("onward_flow_ls"), reaches.numbers("onward_dilution") + math.inf)


def read_splits(tree: Tree, ids: list[str], reaches: Columns) -> Splits:
    """Raises `Refused` unless the reaches that leave each node say where all its flow goes."""
    typed, onward = reaches.numbers("share_percent"), onward_limits(reaches)
    share, faults = np.ones(tree.size), RowFaults()
    is_diluted = ~np.isnan(reaches.numbers("onward_dilution"))
    faults.rows("two_onwards", "reaches", "onward_dilution", is_diluted & np.isfinite(onward), lambda row: {})
    wrong: dict[tuple[str, str], dict[int, dict[str, object]]] = {}
    for node, leaving in tree.branches.items():
        throttles = [reach for reach in leaving if not np.isnan(onward[reach])]
        others = [reach for reach in leaving if np.isnan(onward[reach])]
        shares = known_or(typed[others], 100.0 if len(others) == 1 else np.nan)
        details = {"node": tree.nodes[node], "names": [ids[reach] for reach in leaving], "total": float(shares.sum())}
        if len(throttles) > 1 or not np.isnan(typed[throttles]).all():
            column = "onward_dilution" if is_diluted[throttles[-1]] else "onward_flow_ls"
            wrong.setdefault(("one_onward", column), {})[throttles[-1]] = details | {"total": None}
        elif not throttles and np.isnan(shares).all():
            wrong.setdefault(("two_outlets", "from"), {})[leaving[1]] = details | {"total": None}
        elif np.isnan(shares).any():
            blank = others[int(np.isnan(shares).argmax())]
            wrong.setdefault(("no_share", "share_percent"), {})[blank] = details | {"total": None}
        elif abs(shares.sum() - 100) > SHARE_TOLERANCE_PERCENT:
            wrong.setdefault(("share_total", "share_percent"), {})[others[-1]] = details
        else:
            share[others], share[throttles] = shares / shares.sum(), 0
    for (code, column), rows in wrong.items():
        faults.rows(code, "reaches", column, rows, rows.__getitem__)
    splitting = {"share_percent": typed < 100, "onward_flow_ls": np.isfinite(onward), "onward_dilution": is_diluted}
    for column, is_split in splitting.items():
        faults.rows("no_split", "reaches", column, is_split & ~tree.is_branch, lambda row: {"node": tree.nodes[row]})
    faults.refuse()
    return Splits(onward, share)


@dataclass(frozen=True)
class Routed:
    """For each reach: its part of its node's own inflow, all that enters it, and what it delivers."""

    from_node: Floats
    entering: Floats
    flow: Floats


def route(
    tree: Tree, splits: Splits, own: Floats, at_nodes: Floats, pumped_ls: Floats | None = None, spills: bool = True
) -> Routed:
    """Sum an amount downstream, from what enters along each reach and at each node.

    A reach with a figure in `pumped_ls` delivers that, or what enters it if more, so that a pump too small hides no
    flow. A relief pump, on a branch that takes nothing, stands idle. Without `spills`, overflows pass everything on.
    """
    pumps: Mask = np.zeros(tree.size, dtype=bool) if pumped_ls is None else ~np.isnan(pumped_ls)
    if not tree.branches and not pumps.any():
        entering = own + at_nodes[: tree.size]
        flow = tree.accumulate(entering) if entering.any() else entering
        return Routed(at_nodes[: tree.size], flow, flow)
    limit = known_or(splits.onward_ls if spills else splits.onward_ls + math.inf, 0)
    held = np.bincount(tree.start, limit, len(tree.nodes)).tolist()
    arrived, injected = at_nodes.tolist(), at_nodes.tolist()
    lifted = known_or(pumped_ls, 0) if pumped_ls is not None else np.zeros(tree.size)
    rows = np.column_stack([own, limit, splits.share, lifted]).tolist()
    heads, feet, is_branch = tree.start.tolist(), tree.end.tolist(), tree.is_branch.tolist()
    found = [(0.0, 0.0, 0.0)] * tree.size
    for reach in tree.order:
        added, most, share, lift = rows[reach]
        total = arrived[node := heads[reach]]
        taken = min(total, most) + share * max(total - held[node], 0)
        enters = taken + added
        delivers = max(enters, lift) if enters or not is_branch[reach] else 0.0
        found[reach] = injected[node] * taken / total if total else 0.0, enters, delivers
        arrived[feet[reach]] += delivers
    return Routed(*np.array(found).T)
