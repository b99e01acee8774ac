"""The search for the cheapest design that passes."""

import numpy as np

from gasnet.services.forests import Forest, shortest_forest
from gasnet.services.inputs import Floats, Indices
from gasnet.services.paths import flow_forest
from gasnet.services.sizing.bounds import forest_flows
from gasnet.services.sizing.forest import design_forest
from gasnet.services.sizing.moves import mend, trim
from gasnet.services.sizing.trials import Trial, Trials

RESTART_WORK = 500_000
NEIGHBOUR_WORK = 500_000
ENUMERATION_WORK = 2_000_000
MAX_RESTARTS = 24
IDLE_ROUNDS = 12


def cheapest(trials: Trials, given: Indices | None) -> tuple[Trial, bool]:
    """The best design found, and whether every cheaper one was shown to fail. `given` is a design to improve on."""
    random = np.random.default_rng(0)
    best = _from_forests(trials, random)
    fallbacks = [] if given is None else [trials.run(given)]
    if best.violation > 0:
        fallbacks += [trials.run(np.maximum(trials.smallest, size)) for size in range(trials.largest + 1)]
    for fallback in sorted(fallbacks, key=_rank)[:3]:
        if best.violation > 0 or fallback.rank < best.rank:
            best = min(best, _polish(trials, fallback), key=_rank)
    if len(trials.network.start) <= 200:
        best = _among_neighbours(trials, best, random)
    rivals = _cheaper_designs(trials, best.cost if best.violation == 0 else np.inf)
    if rivals is None:
        return best, False
    for first in range(0, len(rivals), trials.batch):
        designs = rivals[first : first + trials.batch]
        violations = trials.violations(designs, best)
        if violations.min() < best.violation or violations.min() == 0:
            best = trials.run(designs[violations.argmin()])
            if best.violation == 0:
                return trim(trials, best), True
    return best, True


def _rank(trial: Trial) -> tuple[float, float]:
    return trial.rank


def _polish(trials: Trials, trial: Trial) -> Trial:
    trial = mend(trials, trial)
    return trim(trials, trial) if trial.violation == 0 else trial


def _from_forests(trials: Trials, random: np.random.Generator) -> Trial:
    """Wide pipes are cheap for what they carry, so the best looped design is nearly a tree: try several trees."""
    network, seen = trials.network, set()
    even = trials.run(np.full(len(trials.free), trials.largest))

    def from_forest(forest: Forest, flow_sm3h: Floats | None = None) -> list[Trial]:
        flow_sm3h = forest_flows(network, forest) if flow_sm3h is None else flow_sm3h
        design = design_forest(trials, forest, flow_sm3h)
        trials.work += 100 * network.node_count
        if design.tobytes() in seen:
            return []
        seen.add(design.tobytes())
        return [mend(trials, trials.run(design, even))]

    found = from_forest(flow_forest(network, even.state))
    looped = len(network.start) + len(network.inlet) > network.node_count - len(network.sources)
    for restart in range(MAX_RESTARTS * looped):
        best = min(found, key=_rank)
        if restart % 2:
            found += from_forest(flow_forest(network, best.state), best.state.flow_sm3h)
        else:
            weight = network.length_m * random.lognormal(0, min(restart / 8, 1), len(network.start))
            found += from_forest(shortest_forest(network, weight, weight, np.ones(len(network.inlet))))
        if restart and trials.work > RESTART_WORK:
            break
    found.sort(key=_rank)
    trimmed = [_polish(trials, found[0])]
    for trial in found[1:]:
        if trials.work < RESTART_WORK:
            trimmed.append(_polish(trials, trial))
    return min(trimmed, key=_rank)


def _among_neighbours(trials: Trials, best: Trial, random: np.random.Generator) -> Trial:
    """Try cheaper designs that differ from the best in a few pipes at once, which single moves cannot reach."""
    count, deadline, idle = len(trials.free), trials.work + NEIGHBOUR_WORK, 0
    tried: set[bytes] = set()
    while trials.work < deadline and idle < IDLE_ROUNDS:
        shape = 12 * trials.batch, count
        changed = random.random(shape) < random.uniform(1.5, 5, (shape[0], 1)) / count
        steps = random.geometric(0.65, shape) * random.choice((-1, 1), shape)
        designs = trials.tapered(np.clip(best.design + changed * steps, trials.smallest, trials.largest))
        if best.violation == 0:
            costs = trials.cost(designs)
            designs = designs[np.argsort(-costs, kind="stable")[(costs >= best.cost * (1 - 1e-9)).sum() :]]
        fresh = [key for key in dict.fromkeys(map(np.ndarray.tobytes, designs)) if key not in tried][: 2 * trials.batch]
        tried.update(fresh)
        idle += 1
        if not fresh:
            continue
        designs = np.frombuffer(b"".join(fresh), dtype=designs.dtype).reshape(-1, count)
        for row in np.lexsort((trials.cost(designs), trials.violations(designs, best)))[:2]:
            if (trial := _polish(trials, trials.run(designs[row].copy(), best))).rank < best.rank:
                best, idle = trial, 0
    return best


def _cheaper_designs(trials: Trials, ceiling: float) -> Indices | None:
    """Every design that costs less than the ceiling, cheapest first, or None if there are too many to try."""
    most = ENUMERATION_WORK // len(trials.network.start)
    costs = np.where(np.arange(trials.largest + 1) >= trials.smallest[:, None], trials.costs, np.inf)
    extra = costs - costs.min(axis=1, keepdims=True)
    allowance = ceiling * (1 - 1e-9) - costs.min(axis=1).sum()
    designs, spent = np.zeros((1, 0), dtype=np.intp), np.zeros(1)
    for options in extra:
        rows, sizes = np.nonzero(spent[:, None] + options < allowance)
        if len(rows) > most:
            return None
        designs, spent = np.column_stack([designs[rows], sizes]), spent[rows] + options[sizes]
    designs = designs[np.argsort(spent, kind="stable")]
    return designs[(trials.tapered(designs) == designs).all(axis=1)]
