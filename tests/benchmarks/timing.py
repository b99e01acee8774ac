"""Processor times that can be compared on a shared machine, whose speed drifts from one minute to the next."""

import os
import time

WARM_SECONDS = 0.1


def processor_time():
    """Ours, and that of the processes that read workbooks."""
    spent = os.times()
    return time.process_time() + spent.children_user + spent.children_system


def seconds(job):
    start = processor_time()
    kept = job()
    taken = processor_time() - start
    del kept  # Freeing the result is no part of making it.
    return taken


def least_times(rounds, *jobs):
    """The least time of each job, run in turns. A quick one is repeated, as the others leave its cache cold."""
    times = [[] for _ in jobs]
    for _ in range(rounds):
        for job, taken in zip(jobs, times, strict=True):
            spent = 0
            while spent < WARM_SECONDS:
                taken.append(seconds(job))
                spent += taken[-1]
    return [min(taken) for taken in times]
