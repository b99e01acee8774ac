"""The peak of each part that hangs on one pipe or node: its few users draw more at once than the whole network's."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from gasnet.services.blocks import find_blocks
from gasnet.services.inputs import Floats, Mask
from gasnet.services.network import Network
from hydro_site.hydraulics.catalogues import read_table

__all__ = ["Spurs", "find_spurs", "simultaneity_for", "simultaneity_table"]


@cache
def simultaneity_table() -> tuple[tuple[int, float], ...]:
    return tuple((int(row["users"]), float(row["factor"])) for row in read_table("gasnet", "simultaneity.csv"))


def _factors(users: Floats) -> Floats:
    counts, factors = np.array(simultaneity_table()).T
    return np.interp(users, counts, factors)


def simultaneity_for(users: float) -> float:
    """The Verona report's factor for a number of households, interpolated linearly; 0.640 above 1,000."""
    return float(_factors(np.array([users]))[0])


@dataclass(frozen=True)
class Spurs:
    """What to add to the demands so that each block carries its users at their own factor.

    A block's head node is given what the block draws above its parent's factor, so no peak is felt upstream. `users`
    and `factor` are by pipe. `raised` marks, by kind of element, those in or beyond a block with a higher factor.
    """

    added_demand_sm3h: Floats
    added_spread_sm3h: Floats
    users: Floats
    factor: Floats
    raised: dict[str, Mask]

    def at_peak(self, network: Network) -> Network:
        demand, spread = network.demand_sm3h + self.added_demand_sm3h, network.spread_sm3h + self.added_spread_sm3h
        return replace(network, demand_sm3h=demand, spread_sm3h=spread)


def find_spurs(
    network: Network, node_users: Floats, pipe_users: Floats, per_user_sm3h: float, simultaneity: float
) -> Spurs | None:
    """None where no part has a higher factor than the whole network."""
    if simultaneity >= 1 or not per_user_sm3h:
        return None
    blocks, pipe_count = find_blocks(network), len(network.start)
    users = blocks.beyond(node_users, pipe_users)
    rise = np.where(users > 0, _factors(users) - simultaneity, 0)
    raised, hung = rise > 1e-9, np.flatnonzero(blocks.parent >= 0)
    for block in hung[::-1].tolist():
        raised[block] |= raised[blocks.parent[block]]
    if not raised[blocks.of_link].any():
        return None
    of_pipe = blocks.of_link[:pipe_count]
    made_up = network.total(blocks.head[hung], users[hung] * (rise[hung] - rise[blocks.parent[hung]]))
    marks = {
        "node": raised[blocks.of_node] & np.isnan(network.fixed_mbar),
        "pipe": raised[of_pipe],
        "regulator": raised[blocks.of_link[pipe_count:]],
    }
    return Spurs(
        per_user_sm3h * (node_users * rise[blocks.of_node] - made_up),
        per_user_sm3h * pipe_users * rise[of_pipe],
        users[of_pipe],
        rise[of_pipe] + simultaneity,
        marks,
    )
