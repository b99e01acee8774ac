"""Seeded storm and combined sewers, and what SWMM finds in their exported storms."""

import random
import re
from typing import NamedTuple

from hydro_site.networks.columns import Rows
from sewer.services.analysis import calculate
from sewer.services.case import SewerCase
from sewer.services.rain import RainCurve
from tests.sewer.networks import swmm_started

BORES = [250, 300, 400, 500, 600, 800, 1000, 1200, 1400, 1600, 2000, 2500]


class Peaks(NamedTuple):
    """By name: the peak flows in l/s, and each subcatchment's runoff over its rain."""

    links: dict[str, float]
    areas: dict[str, float]
    coefficients: dict[str, float]


def rainy_network(seed, size, spread=4):
    """A tree to be sized that ends in R1, with residents if the seed is odd. A small `spread` gives long lines."""
    chance, rows, ground = random.Random(seed), [], [100.0]
    for node in range(1, size + 1):
        below, length = chance.randrange(max(min(node - 1, 1), node - spread), node), round(chance.uniform(30, 120))
        ground.append(round(ground[below] + length * chance.uniform(0.002, 0.012), 2))
        row = {"id": f"R{node}", "from": f"N{node}", "to": f"N{below}", "length_m": length, "residents": seed % 2 * 80}
        area, coefficient = round(chance.uniform(0.1, 0.8), 2), round(chance.uniform(0.25, 0.9), 2)
        rows.append(row | {"area_ha": area, "runoff_coefficient": coefficient})
    return {
        "reaches": rows,
        "nodes": [{"id": f"N{node}", "ground_m": level} for node, level in enumerate(ground)],
        "design_bores_mm": BORES,
        "rain_a_mm": round(chance.uniform(35, 65), 1),
        "rain_n": round(chance.uniform(0.25, 0.4), 2),
        "rain_n_short": round(chance.uniform(0.4, 0.55), 2),
        "entry_time_min": chance.choice([5, 10, 15]),
    }


def solved(data):
    given = {name: Rows(value) if name in ("reaches", "nodes", "catchments") else value for name, value in data.items()}
    curve = RainCurve(*(given.pop(name) for name in ("rain_a_mm", "rain_n", "rain_n_short")))
    return data, calculate(SewerCase(**given, rain=curve)).result


def peak_flows(text, folder):
    from swmm.toolkit.shared_enum import ObjectType

    (model := folder / "model.inp").write_text(text, encoding="utf-8")
    with swmm_started(model) as solver:
        while solver.swmm_stride(86_400):
            pass

        def each(kind, stats):
            return {solver.project_get_id(kind, at): stats(at) for at in range(solver.project_get_count(kind))}

        pipes = {name: stats.maxFlow for name, stats in each(ObjectType.LINK, solver.link_get_stats).items()}
        areas = each(ObjectType.SUBCATCH, solver.subcatch_get_stats)
    hectares = dict(re.findall(r"^(\S+) +Portata_rain +[^\s\d]\S* +(\S+)", text, re.M))
    return Peaks(
        pipes,
        {name: stats.maxFlow for name, stats in areas.items()},
        {name: stats.runoff / (10 * stats.precip * float(hectares[name])) for name, stats in areas.items()},
    )
