"""A sewer's calculation beside EPA SWMM's, and its growth along a chain. Times are the best of a few runs, in CPU."""

import math
import os
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import django

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tests.settings")
django.setup()

from sewer.forms import SewerForm  # noqa: E402
from sewer.services.analysis import calculate, calculate_by_column  # noqa: E402
from sewer.services.swmm.writer import write_swmm  # noqa: E402
from tests.benchmarks.timing import least_times, timer  # noqa: E402
from tests.sewer.dynamic_wave import time_to_settle, with_levels  # noqa: E402
from tests.sewer.networks import random_network, random_terrain, swmm_started, with_rain  # noqa: E402

REACHES, LONG_CHAIN, SIZED = 10_000, 100_000, 1000
SHARE_TARGET, SETTLING_TARGET = 0.2, 1 / 50
# Ten times the reaches may take this many times as long: the longer chain no longer fits the processor's caches.
GROWTH_TARGET = 15
RAIN_TARGET = 5


def validated(data):
    form = SewerForm(data)
    assert form.is_valid(), form.error_rows()[:3]
    return form.build()


def swmm_step(model):
    """The time to load the model and take one step, without closing it."""
    start = time.process_time()
    with swmm_started(model) as solver:
        solver.swmm_step()
        return time.process_time() - start


def show(label, taken, figure="", target=None, value=None):
    """Print a line, and say whether it meets its target."""
    met = target is None or value <= target
    verdict = "" if target is None else f"target {target:g}: {'met' if met else 'MISSED'}"
    print(f"{label:<58}{1000 * taken:>9.1f} ms  {figure:<16}{verdict}")
    return met


def against_swmm():
    data = random_network(1, REACHES, most_residents=20)
    for reach in data["reaches"]:  # Pipe is sold in sizes, and the bill has an item for each.
        reach["inner_diameter_mm"] = 50 * math.ceil(reach["inner_diameter_mm"] / 50)
    case = validated(data)
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder) / "model.inp"
        model.write_text(write_swmm(calculate(case).result))
        # SWMM's time leaves out closing the model, so ours leaves out freeing the result.
        timers = (timer(work, case, freeing=False) for work in (calculate_by_column, calculate))
        theirs, by_column, as_rows = least_times(10, partial(swmm_step, model), *timers)
    show(f"Tree of {REACHES:,} reaches: SWMM, load and one steady step", theirs)
    show("  Portata, copied into the public JSON's rows", as_rows, f"{as_rows / theirs:.2f} of SWMM")
    share = by_column / theirs
    return show("  Portata, by column, as pages do", by_column, f"{share:.2f} of SWMM", SHARE_TARGET, share)


def against_dynamic_wave():
    """SWMM starts with every conduit at its final flow, which spares it the hours that filling the network takes."""
    case = validated(with_levels(random_network(1, REACHES, spread=2000, most_residents=20), stage=1))
    result = calculate(case).result
    assert all(row["water_level_from_m"] is not None for row in result["reaches"])
    (ours,) = least_times(5, timer(calculate, case, freeing=False))
    theirs, simulated = time_to_settle(result)
    show(f"Water levels of {REACHES:,} reaches: SWMM's dynamic wave", theirs, f"{simulated / 60:.0f} min of flow")
    return show("  Portata, to JSON rows", ours, f"1/{theirs / ours:.0f} of SWMM", SETTLING_TARGET, ours / theirs)


def chain_with_levels(size):
    """Short and gentle, so that 100,000 reaches stay within the range of levels."""
    data = random_network(2, size, spread=1, most_residents=2)
    for reach in data["reaches"]:
        reach["length_m"] = round(reach["length_m"] / 20, 2)
    return validated(with_levels(data, stage=1))


def rain_against_foul():
    """The same reaches without and with rain. The areas are small, as the pipes are those of the foul flow."""
    met = True
    for shape, spread in (("Tree", 20), ("Chain", 1)):
        dry, longer = (random_network(1, size, spread=spread, most_residents=20) for size in (REACHES, LONG_CHAIN))
        cases = [validated(data) for data in (dry, with_rain(dry, 1, 0.0002), with_rain(longer, 1, 0.0002))]
        for name, work in (("to JSON rows", calculate), ("by column", calculate_by_column)):
            foul, wet, long = least_times(5, *(timer(work, case, freeing=False) for case in cases))
            show(f"{shape} of {REACHES:,} reaches, {name}: foul", foul)
            met &= show("  with rain", wet, f"{wet / foul:.1f} times", RAIN_TARGET, wet / foul)
            met &= show(f"  {LONG_CHAIN:,} with rain", long, f"{long / wet:.1f} times", GROWTH_TARGET, long / wet)
    terrain = validated(with_rain(random_terrain(3, SIZED, most_residents=20, spread=20), 3, 0.01))
    show(f"Sizing {SIZED:,} reaches with rain", timer(calculate, terrain, freeing=False)())
    return met


def tight_rain_against_foul():
    """Bores that just hold the storm, so that the nearer areas' flow has to be found too."""
    dry = random_network(1, REACHES, most_residents=20)
    wet = with_rain(dry, 1, 0.02)
    blank = [row | {"inner_diameter_mm": None} for row in wet["reaches"]]
    sized = calculate(validated(wet | {"reaches": blank, "design_bores_mm": [*range(200, 3200, 100)]})).result
    bores = {row["id"]: {"inner_diameter_mm": row["inner_diameter_mm"]} for row in sized["reaches"]}
    cases = [validated(data | {"reaches": [row | bores[row["id"]] for row in data["reaches"]]}) for data in (dry, wet)]
    foul, rain = least_times(5, *(timer(calculate, case, freeing=False) for case in cases))
    show(f"Tree of {REACHES:,} reaches sized for the storm, to JSON rows: foul", foul)
    return show("  with rain", rain, f"{rain / foul:.1f} times", RAIN_TARGET, rain / foul)


def main():
    met = against_swmm() & against_dynamic_wave() & rain_against_foul() & tight_rain_against_foul()
    chains = [chain_with_levels(size) for size in (REACHES, LONG_CHAIN)]
    short, long = least_times(5, *(timer(calculate, chain, freeing=False) for chain in chains))
    show(f"Chain of {REACHES:,} reaches with water levels, to JSON rows", short)
    met &= show(f"Chain of {LONG_CHAIN:,} reaches", long, f"{long / short:.1f} times", GROWTH_TARGET, long / short)
    terrain = validated(random_terrain(3, SIZED, most_residents=20, spread=20))
    show(f"Sizing {SIZED:,} reaches from ground levels", timer(calculate, terrain, freeing=False)())
    return met


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
