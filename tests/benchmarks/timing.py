"""Processor times that can be compared on a shared machine, whose speed drifts from one minute to the next."""

import os
import time

WARM_SECONDS = 0.1


def processor_time():
    """Ours, and that of the processes that read workbooks."""
    spent = os.times()
    return time.process_time() + spent.children_user + spent.children_system


def timer(work, *arguments, freeing=True):
    """A function that does the work and returns its time, with or without that of freeing the result."""

    def seconds():
        start = processor_time()
        result = work(*arguments)
        if freeing:
            del result
        return processor_time() - start

    return seconds


def least_times(rounds, *timers):
    """The least time of each, run in turns. A quick one is repeated, as the others leave its cache cold."""
    times = [[] for _ in timers]
    for _ in range(rounds):
        for seconds, taken in zip(timers, times, strict=True):
            spent = 0
            while spent < WARM_SECONDS:
                taken.append(seconds())
                spent += taken[-1]
    return [min(taken) for taken in times]
