"""The kinematic method's peak flows against EPA SWMM's, on the exported models of seeded storm and combined sewers."""

import sys
import tempfile
from pathlib import Path

import numpy as np

from sewer.services.swmm.writer import write_swmm
from tests.sewer.storms import peak_flows, rainy_network, solved

NETWORKS, REACHES = 12, 40
GROUPS = {"head reaches": 0, "up to 5 min in the pipes": 5, "5 to 10 min": 10, "over 10 min": np.inf}
INLET_LIMIT_PERCENT, VOLUME_LIMIT_PERCENT, PEAK_LIMIT_PERCENT = 2, 1, 30


def spread(name, differences):
    low, middle, high = np.percentile(differences, [0, 50, 100])
    print(f"  {name:<28}{len(differences):>5}   least {low:+6.1f}%   median {middle:+6.1f}%   greatest {high:+6.1f}%")
    return max(-low, high)


def main():
    found, inlets, volumes, over_full = {name: [] for name in GROUPS}, [], [], 0
    for seed in range(NETWORKS):
        data = rainy_network(seed, REACHES, spread=(2, 4, 20)[seed % 3])
        case, result = solved(data)
        with tempfile.TemporaryDirectory() as folder:
            theirs = peak_flows(write_swmm(result, case), Path(folder))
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
        agreed &= spread(name, differences) <= PEAK_LIMIT_PERCENT
    print(f"  SWMM's peak exceeds the pipe's capacity in {over_full} reaches")
    print(f"  Limits: {VOLUME_LIMIT_PERCENT}%, {INLET_LIMIT_PERCENT}%, and {PEAK_LIMIT_PERCENT}% between the two methods")
    return agreed


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
