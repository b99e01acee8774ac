"""Changes of one size at a time: mending a design that fails, and trimming one that passes."""

import numpy as np

from gasnet.services.inputs import Indices
from gasnet.services.sizing.trials import Trial, Trials

SHORTLIST_IN_PIPES = 3000
PROGRESS = 1 - 1e-3


def mend(trials: Trials, trial: Trial) -> Trial:
    """Make the moves that remove most violation for their cost, until the design passes or no move helps.

    A move may be down: between two fixed pressures, only a narrower pipe slows the gas in the others.
    """
    shortlist = max(4, SHORTLIST_IN_PIPES // len(trials.network.start))
    while trial.violation > 0:
        pipes, steps, price, relief = _ranked_moves(trials, trial)
        if (together := _try_together(trials, trial, pipes, steps, relief)) is not None:
            trial = together
            continue
        for tried in (slice(shortlist), slice(shortlist, 6 * shortlist)):
            designs = trials.moved(trial.design, pipes[tried], steps[tried])
            left = trials.violations(designs, trial)
            if (helps := left < trial.violation * PROGRESS).any():
                trial = trials.run(designs[(helps * (trial.violation - left) / price[tried]).argmax()], trial)
                break
        else:
            break
    return trial


def _ranked_moves(trials: Trials, trial: Trial) -> tuple[np.ndarray, ...]:
    """Every move by one size, best first: its pipe, step, price and estimated fall in violation."""
    design, sensitivity, velocity = trial.design, trials.sensitivity(trial), trial.criteria[0]
    speed, slope = (velocity.value / velocity.limit)[trials.free], trial.state.slope[trials.free]
    moves = []
    for step in (1, -1):
        pipes = np.flatnonzero((design + step >= 0) & (design + step <= trials.largest))
        old, new = design[pipes], design[pipes] + step
        added_loss, new_slope = trials.loss_change(trial, step)
        new_speed = speed[pipes] * (trials.options_mm[pipes, old] / trials.options_mm[pipes, new]) ** 2
        relief = np.maximum(speed[pipes], 1) - np.maximum(new_speed, 1)
        relief -= (sensitivity * added_loss * np.minimum(1, slope / new_slope))[pipes]
        price = np.maximum(trials.costs[pipes, new] - trials.costs[pipes, old], 1e-3 * trials.costs.mean() + 1e-12)
        moves.append((pipes, np.full(len(pipes), step), price, np.minimum(relief, trial.violation)))
    columns = [np.concatenate(column) for column in zip(*moves, strict=True)]
    order = np.argsort(-columns[3] / columns[2], kind="stable")
    return tuple(column[order] for column in columns)


def _try_together(trials: Trials, trial: Trial, pipes: Indices, steps: Indices, relief: np.ndarray) -> Trial | None:
    """Where many moves are needed, make at once the best of them that promise to remove half the violation."""
    count = int(((relief > 0) & (np.cumsum(np.maximum(relief, 0)) <= trial.violation / 2)).sum())
    while count > 2:
        design = trial.design.copy()
        design[pipes[:count]] = trial.design[pipes[:count]] + steps[:count]
        moved = trials.run(design, trial)
        if trial.violation - moved.violation > relief[:count].sum() / 4:
            return moved
        count //= 3
    return None


def trim(trials: Trials, trial: Trial) -> Trial:
    """Take pipes a size down, those that save most for the pressure they use first, until none can go."""
    while (pipes := _passing_alone(trials, trial)).size:
        first, run = 0, 1
        before = trial
        while first < len(pipes):
            design = trial.design.copy()
            design[pipes[first : first + run]] -= 1
            if (trimmed := trials.run(design, trial)).violation == 0:
                trial, first, run = trimmed, first + run, 2 * run
            else:
                first, run = first + (run == 1), 1
        if trial is before:
            break
    return trial


def _passing_alone(trials: Trials, trial: Trial) -> Indices:
    design, rows = trial.design, np.arange(len(trial.design))
    saving = trials.costs[rows, design] - trials.costs[rows, np.maximum(design - 1, 0)]
    pipes = np.flatnonzero((design > trials.floor(design)) & (saving >= 0))
    pipes = pipes[np.argsort(np.abs(trials.loss_change(trial, -1)[0][pipes]) / (saving[pipes] + 1e-12), kind="stable")]
    parts = [pipes[first : first + trials.batch] for first in range(0, len(pipes), trials.batch)]
    passing = [part[trials.violations(trials.moved(design, part, -1), trial) == 0] for part in parts]
    return np.concatenate([pipes[:0], *passing])
