"""The state of a network with each pipe shut, by the quickest way that applies to that pipe."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gasnet.services.blocks import find_blocks
from gasnet.services.branches import Branches, Cut
from gasnet.services.inputs import Floats, Indices, Mask
from gasnet.services.nearby import Nearby
from gasnet.services.network import Network
from gasnet.services.solver import Guess, State, solve, taking_back
from hydro_site.findings import Refused

LARGE_CORE_PIPES = 600
BATCH_ELEMENTS = 200_000
BATCH_CORE_ELEMENTS = 20_000
Outages = Iterator[tuple[int, State | None]]


def shortcuts(network: Network, state: State) -> Outages:
    """Every pipe once, in no set order, with the state that it leaves, or None if it needs a plain solve.

    A state is of the whole network, with NaN for the potentials and flows that are cut off. Its `error` and `slope`
    are not renewed. No one-way supply takes gas back in it.
    """
    outages = _Shortcuts(network, state)
    yield from outages.in_branches()
    yield from outages.in_core()


class _Shortcuts:
    def __init__(self, network: Network, state: State) -> None:
        self.state, self.branches = state, Branches(network)
        self.core, self.core_pipes = self.branches.core, np.flatnonzero(self.branches.core_pipes)
        self.core_nodes = np.flatnonzero(self.branches.core_nodes)
        self.guess = Guess(state.potential[self.core_nodes], state.flow_sm3h[self.core_pipes])
        self.nearby, self.turn = None, np.arange(self.core.node_count)
        if self.core_pipes.size and not network.inlet.size and not state.shut.size:
            solved = _solved(self.core, self.guess)
            if solved and not solved.shut.size:
                self.nearby = Nearby(self.core, solved)
                self.turn = self.nearby.sweep()

    def in_branches(self) -> Outages:
        """The core only loses some load at one node."""
        branches, core = self.branches, self.core
        roots = branches.root[branches.nodes]
        order = np.argsort(self.turn[roots], kind="stable")
        size = max(1, min(BATCH_ELEMENTS // len(branches.root), BATCH_CORE_ELEMENTS // core.node_count))
        for first in range(0, len(order), size):
            places = order[first : first + size]
            states = self._relieved(roots[places], branches.carried_sm3h[places])
            for pipe, cut, after in zip(branches.pipes[places].tolist(), branches.cuts(places), states, strict=True):
                yield pipe, after and self._whole(after, cut)

    def in_core(self) -> Outages:
        """The branches keep their flows."""
        core, bridges = self.core, self._bridges()
        for pipe in np.argsort(self.turn[core.start], kind="stable").tolist():
            after = self.nearby.without_pipe(pipe) if self.nearby and not bridges[pipe] else None
            if not after and self.branches.pipes.size and not bridges[pipe]:
                after = self._core_without(pipe)
            if after:
                after.flow_sm3h[pipe] = np.nan
            yield int(self.core_pipes[pipe]), after and self._whole(after, self.branches.uncut)

    def _bridges(self) -> Mask:
        blocks = find_blocks(self.core)
        return blocks.is_single[blocks.of_link]

    def _core_without(self, pipe: int) -> State | None:
        core, pipes = self.core, np.arange(len(self.core_pipes)) != pipe
        rest = core.part(np.ones(core.node_count, dtype=bool), pipes)
        # A loop through a regulator feeds in one direction only.
        if core.inlet.size and not rest.fed().all():
            return None
        after = _solved(rest, Guess(self.guess.potential, self.guess.flow_sm3h[pipes]))
        if not after or taking_back(rest, after).size:
            return None
        return replace(after, flow_sm3h=np.insert(after.flow_sm3h, pipe, 0))

    def _relieved(self, nodes: Indices, loads_sm3h: Floats) -> list[State | None]:
        """The core with each of these loads taken off its node in turn."""
        states: list[State | None] = [None] * len(nodes)
        if self.nearby and len(self.core_pipes) >= LARGE_CORE_PIPES:
            states = list(map(self.nearby.without_load, nodes.tolist(), loads_sm3h.tolist()))
        if left := [number for number, state in enumerate(states) if not state]:
            for number, state in zip(left, self._side_by_side(nodes[left], loads_sm3h[left]), strict=True):
                states[number] = state
        return states

    def _side_by_side(self, nodes: Indices, loads_sm3h: Floats) -> list[State | None]:
        count, size = len(nodes), self.core.node_count
        copies = self.core.copies(count)
        copies.demand_sm3h[np.arange(count) * size + nodes] -= loads_sm3h
        after = _solved(copies, Guess(np.tile(self.guess.potential, count), np.tile(self.guess.flow_sm3h, count)))
        if not after:
            return [None] * count
        names = "potential", "flow_sm3h", "regulator_flow_sm3h", "regulator_states"
        columns = {name: getattr(after, name).reshape(count, len(getattr(after, name)) // count) for name in names}
        declined = set((taking_back(copies, after) // size).tolist())

        def own(copy: int) -> State:
            shut = after.shut[after.shut // size == copy] % size
            return replace(after, shut=shut, **{name: column[copy] for name, column in columns.items()})

        return [None if copy in declined else own(copy) for copy in range(count)]

    def _whole(self, core: State, cut: Cut) -> State:
        flow = cut.flow_sm3h.copy()
        flow[self.core_pipes] = core.flow_sm3h
        return replace(
            core,
            potential=core.potential[self.branches.root] - cut.drop,
            flow_sm3h=flow,
            law=self.state.law,
            shut=self.core_nodes[core.shut],
        )


def _solved(network: Network, guess: Guess) -> State | None:
    try:
        return solve(network, guess)
    except Refused:
        return None
