"""The kinematic method's peak flows against EPA SWMM's, on the exported models of seeded storm and combined sewers."""

import re
import sys
import tempfile
from pathlib import Path

import numpy as np

from sewer.services.swmm.writer import write_swmm
from tests.sewer.storms import peak_flows, rainy_network, solved

NETWORKS, REACHES = 12, 40
GROUPS = {"head reaches": 0, "up to 5 min in the pipes": 5, "5 to 10 min": 10, "over 10 min": np.inf}
# The peaks in the pipes have no limit: the two methods differ, and the rows of the last reach show why.
INLET_LIMIT_PERCENT, VOLUME_LIMIT_PERCENT, TRAVEL_LIMIT_PERCENT = 2, 3, 15
RAIN_LINE = re.compile(r"^(Portata_rain +(\d+):(\d+) +)(\S+)$", re.M)


def spread(name, differences):
    low, middle, high = np.percentile(differences, [0, 50, 100])
    print(f"  {name:<28}{len(differences):>5}   least {low:+6.1f}%   median {middle:+6.1f}%   greatest {high:+6.1f}%")
    return max(-low, high)


def with_uniform_rain(text, intensity, minutes):
    """The same model under the storm that the kinematic method assumes for one reach."""

    def line(found):
        return f"{found[1]}{intensity * np.clip(minutes - (60 * int(found[2]) + int(found[3]) - 60), 0, 1):.4f}"

    return RAIN_LINE.sub(line, text)


def translated(text, result, last):
    """The peak at the last reach if each area's runoff only travelled there, at our velocities."""
    rain = np.repeat([float(found[4]) for found in RAIN_LINE.finditer(text)], 60) / 3.6e6
    name, below = f"S_{last['id']}", {row["from"]: row for row in result["reaches"]}
    hectares, percent, width = map(float, re.search(rf"^{name} +Portata_rain +\S+ +(.*)", text, re.M)[1].split()[:3])
    outflow, depth, runoff = width * 0.1 / 0.015 / (100 * hectares * percent), 0.0, []
    for falls in rain:
        runoff.append(outflow * depth ** (5 / 3))
        depth += falls - runoff[-1]
    total = np.zeros(2 * len(rain))
    for row in result["reaches"]:
        seconds, on = 0, row
        while on:
            seconds, on = seconds + on["length_m"] / on["velocity_ms"], below.get(on["to"])
        total[round(seconds) :][: len(rain)] += 1e7 * row["area_ha"] * row["runoff_coefficient"] * np.array(runoff)
    return total.max()


def main():
    found, inlets, volumes, over_full = {name: [] for name in GROUPS}, [], [], 0
    at_the_end = {name: [] for name in ("SWMM, Chicago storm", "no hydraulics, Chicago", "SWMM, uniform rain")}
    for seed in range(NETWORKS):
        data = rainy_network(seed, REACHES, spread=(2, 4, 20)[seed % 3])
        case, result = solved(data)
        with tempfile.TemporaryDirectory() as folder:
            text, last = write_swmm(result, case), result["reaches"][0]
            theirs = peak_flows(text, Path(folder))
            uniform = with_uniform_rain(text, last["rain_intensity_mm_h"], last["concentration_time_min"])
            by_uniform = peak_flows(uniform, Path(folder)).links[last["id"]]
        peaks = theirs.links[last["id"]], translated(text, result, last) + last["foul_flow_ls"], by_uniform
        for differences, peak in zip(at_the_end.values(), peaks, strict=True):
            differences.append(100 * (peak / last["design_flow_ls"] - 1))
        fed, entry = {row["to"] for row in result["reaches"]}, data["entry_time_min"]
        at_entry = data["rain_a_mm"] * (entry / 60) ** (data["rain_n_short"] - 1) / 0.36
        for row in result["reaches"]:
            minutes = row["concentration_time_min"] - entry if row["from"] in fed else 0
            group = next(name for name, most in GROUPS.items() if minutes <= most)
            found[group].append(100 * (theirs.links[row["id"]] / row["design_flow_ls"] - 1))
            over_full += theirs.links[row["id"]] > row["capacity_ls"]
            rational = row["area_ha"] * row["runoff_coefficient"] * at_entry
            inlets.append(100 * (theirs.areas[f"S_{row['id']}"] / rational - 1))
            volumes.append(100 * (theirs.coefficients[f"S_{row['id']}"] / row["runoff_coefficient"] - 1))
    print(f"Storm sewers against EPA SWMM: {NETWORKS} sized networks of {REACHES} reaches. Above 0, SWMM's is greater")
    agreed = spread("runoff coefficient", volumes) <= VOLUME_LIMIT_PERCENT
    agreed &= spread("peak of an area alone", inlets) <= INLET_LIMIT_PERCENT
    for name, differences in found.items():
        spread(name, differences)
    print(f"  SWMM's peak exceeds the pipe's capacity in {over_full} reaches")
    print("At the last reach")
    for name, differences in at_the_end.items():
        spread(name, differences)
    by_swmm, by_travel, by_uniform = (100 + np.array(differences) for differences in at_the_end.values())
    agreed &= spread("SWMM over no hydraulics", 100 * (by_swmm / by_travel - 1)) <= TRAVEL_LIMIT_PERCENT
    limits = f"coefficient {VOLUME_LIMIT_PERCENT}%, area {INLET_LIMIT_PERCENT}%, last row {TRAVEL_LIMIT_PERCENT}%"
    print(f"  Limits: {limits}; uniform rain must not exceed our peak")
    return agreed and by_uniform.max() <= 100


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
