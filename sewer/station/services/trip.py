"""Pump trip by the method of characteristics.

The flow at the pump falls linearly to zero and a check valve then holds it there; the delivery keeps its level.
Friction is steady, and the column never parts, so nothing holds once the pressure has reached vapour.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from hydro_site.findings import Check, Problem, Progress, Refused
from hydro_site.hydraulics.friction import GRAVITY
from sewer.station.services.hammer import VAPOUR_HEAD, Array, allievi_surge

MAX_REACHES = 60
MIN_REACHES = 4
STEP_BUDGET = 8_000
"""A stop that lasts many round trips is smooth along the main, and gets a coarser grid to stay within this."""
MAX_ROUND_TRIPS = 5_000
ROUND_TRIPS_AFTER_STOP = 6
SEARCH_SAMPLES = 12
MAX_ESTIMATE_ROUND_TRIPS = 500
SERIES_BUCKETS = 250


@dataclass(frozen=True)
class Main:
    """`loss_m` is the steady loss along the main. `chainage_m` and `elevation_m` are its vertices."""

    wave_speed_ms: float
    velocity_ms: float
    loss_m: float
    static_head_m: float
    chainage_m: Array
    elevation_m: Array

    @property
    def length_m(self) -> float:
        return float(self.chainage_m[-1])

    @property
    def round_trip_s(self) -> float:
        return 2 * self.length_m / self.wave_speed_ms


def simulate(main: Main, stop_time_s: float) -> tuple[Array, Array]:
    """The times, and the head at each time (rows) and evenly spaced node (columns).

    With u = Q/Q₀, B = c·v₀/g and R the steady loss of one reach, H_P = H_A + B·u_A − (B + R·|u_A|)·u_P along C⁺ and
    H_P = H_B − B·u_B + (B + R·|u_B|)·u_P along C⁻. Friction is taken at the new flow, which is stable for any R.
    """
    crossings = 2 * (stop_time_s / main.round_trip_s + ROUND_TRIPS_AFTER_STOP)
    reaches = min(max(int(STEP_BUDGET / crossings), MIN_REACHES), MAX_REACHES)
    times: Array = np.arange(math.ceil(crossings * reaches) + 1, dtype=np.float64) * (main.round_trip_s / 2 / reaches)
    pumped = np.maximum(1 - times / stop_time_s, 0) if stop_time_s > times[1] else np.zeros_like(times)
    impedance, friction = allievi_surge(main.wave_speed_ms, main.velocity_ms), main.loss_m / reaches
    heads = np.empty((len(times), reaches + 1))
    heads[0] = main.static_head_m + np.linspace(main.loss_m, 0, reaches + 1)
    heads[:, -1] = main.static_head_m
    flow = np.ones(reaches + 1)
    for step in range(1, len(times)):
        wave = impedance * flow
        forward, backward = heads[step - 1] + wave, heads[step - 1] - wave
        resistance = impedance + friction * np.abs(flow)
        flow[1:-1] = (forward[:-2] - backward[2:]) / (resistance[:-2] + resistance[2:])
        flow[0] = pumped[step]
        flow[-1] = (forward[-2] - main.static_head_m) / resistance[-2]
        heads[step, :-1] = backward[1:] + resistance[1:] * flow[:-1]
    return times, heads


def _along(main: Main, node_heads: Array) -> tuple[Array, Array, Array]:
    """Chainage, head and pressure at every node and vertex, so that no high point falls between nodes."""
    nodes = np.linspace(0, main.length_m, len(node_heads))
    chainage = np.union1d(nodes, main.chainage_m)
    head = np.interp(chainage, nodes, node_heads)
    return chainage, head, head - np.interp(chainage, main.chainage_m, main.elevation_m)


def _reaches_vapour(main: Main, node_heads: Array) -> bool:
    return bool(_along(main, node_heads)[2].min() <= VAPOUR_HEAD)


def lowest_pressure(main: Main, stop_time_s: float) -> float:
    """Anywhere along the main. A very slow stop is shortened, which is on the safe side."""
    heads = simulate(main, min(stop_time_s, MAX_ESTIMATE_ROUND_TRIPS * main.round_trip_s))[1]
    return float(_along(main, heads.min(axis=0))[2].min())


def shortest_safe_stop(main: Main, progress: Progress) -> float | None:
    """The stopping time, to 0.1 s, from which on the pressure stays above vapour. None if no time tried does.

    The lowest pressure does not always rise with the stopping time, so the search comes down from Michaud's bound,
    T = 2·L·v/(g·Δh), to the first time that fails, and bisects only from there.
    """

    @cache
    def safe(tenths: int) -> bool:
        progress(min(safe.cache_info().currsize / (2 * SEARCH_SAMPLES), 1))
        return not _reaches_vapour(main, simulate(main, tenths / 10)[1].min(axis=0))

    margin = main.static_head_m - float(main.elevation_m.max()) - VAPOUR_HEAD
    if margin <= 0:
        return None
    bound = 2 * main.length_m * main.velocity_ms / (GRAVITY * margin)
    longest = int(10 * MAX_ROUND_TRIPS * main.round_trip_s)
    upper = min(math.ceil(10 * bound), longest)
    while not safe(upper):
        if upper == longest:
            return None
        upper = min(2 * upper, longest)
    for lower in np.linspace(upper, 0, SEARCH_SAMPLES + 1).astype(int).tolist():
        if not safe(lower):
            return bisect_left(range(upper), True, lo=lower, key=safe) / 10
        upper = lower
    return 0.0


def _first_vapour(main: Main, times: Array, heads: Array) -> dict[str, float] | None:
    lowest = np.minimum.accumulate(heads)
    step = bisect_left(range(len(times)), True, key=lambda step: _reaches_vapour(main, lowest[step]))
    if step == len(times):
        return None
    chainage, _, pressure = _along(main, lowest[step])
    return {"time_s": float(times[step]), "chainage_m": float(chainage[pressure.argmin()])}


def _thinned(times: Array, head: Array) -> dict[str, list[float]]:
    """A series short enough to store, with every peak kept."""
    buckets = np.array_split(np.arange(len(times)), min(SERIES_BUCKETS, len(times)))
    peaks = {steps[pick(head[steps])] for steps in buckets for pick in (np.argmin, np.argmax)}
    kept = sorted({0, len(times) - 1, *peaks})
    return {"time_s": times[kept].tolist(), "head_m": head[kept].tolist()}


def pump_trip(main: Main, stop_time_s: float, progress: Progress) -> dict[str, Any]:
    if stop_time_s > (longest := MAX_ROUND_TRIPS * main.round_trip_s):
        raise Refused(Problem("stop_too_slow", "stop_time_s", details={"limit": longest}))
    times, heads = simulate(main, stop_time_s)
    chainage, lowest, low_pressure = _along(main, heads.min(axis=0))
    _, highest, high_pressure = _along(main, heads.max(axis=0))
    return {
        "transient_min_head_m": float(lowest[0]),
        "transient_max_head_m": float(highest[0]),
        "trip": {
            "reaches": heads.shape[1] - 1,
            "time_step_s": float(times[1]),
            "min_pressure_m": float(low_pressure.min()),
            "min_pressure_chainage_m": float(chainage[low_pressure.argmin()]),
            "max_pressure_m": float(high_pressure.max()),
            "max_pressure_chainage_m": float(chainage[high_pressure.argmax()]),
            "vapour": _first_vapour(main, times, heads),
            "safe_stop_time_s": shortest_safe_stop(main, progress),
            "envelope": {
                "chainage_m": chainage.tolist(),
                "elevation_m": (lowest - low_pressure).tolist(),
                "min_head_m": lowest.tolist(),
                "max_head_m": highest.tolist(),
            },
            "at_pump": _thinned(times, heads[:, 0]),
        },
    }


def checks(result: dict[str, Any]) -> list[Check]:
    trip, rating = result["trip"], result["pressure_class_m"]
    highest, lowest, safe = trip["max_pressure_m"], trip["min_pressure_m"], trip["safe_stop_time_s"]
    if not trip["vapour"]:
        found = [
            Check("trip_vapour", "pass", None, lowest, VAPOUR_HEAD),
            Check("trip_pressure", "fail" if highest > rating else "pass", None, highest, rating),
        ]
        # A generous stopping time passes the simulation, but a power cut does not wait for it.
        if safe and (unaided := result["mendiluce"]["stop_time_s"]) < safe:
            found.append(Check("stop_time", "warn", None, unaided, safe))
        return found
    reason = "" if safe is not None else "unavoidable"
    return [
        Check("trip_vapour", "warn", None, lowest, VAPOUR_HEAD, reason, {**trip["vapour"], "safe_stop_time_s": safe}),
        Check("trip_pressure", "fail" if highest > rating else "warn", None, highest, rating),
    ]
