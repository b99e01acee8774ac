"""Networks for tests, benchmarks and cross-checks, and EPA SWMM run on them."""

import json
import random
from contextlib import contextmanager
from pathlib import Path

from hydro_site.networks.columns import Rows
from sewer.services.analysis import calculate
from sewer.services.case import SewerCase

BORES = [188.2, 235.4, 296.6, 376.6, 470.8, 593.2]
TABLES = ("reaches", "streets", "nodes", "pipe_prices", "catchments")


def reference(name):
    return json.loads((Path(__file__).parent / "reference" / f"sewer-{name}.json").read_text())


def solve(data):
    return calculate(SewerCase(**{name: Rows(value) if name in TABLES else value for name, value in data.items()}))


def by_id(rows):
    return {row["id"]: row for row in rows}


def missed(outcome, check):
    return {found.subject for found in outcome.checks if found.id == check and found.status != "pass"}


def reach(start, end, **cells):
    row = {"id": f"{start}-{end}", "from": start, "to": end, "length_m": 50, "residents": 100}
    return {
        key: cell
        for key, cell in (row | {"inner_diameter_mm": 200, "slope_permille": 5} | cells).items()
        if cell is not None
    }


def random_network(seed, size, *, outfalls=1, spread=20, ovoids=0.0, most_residents=300):
    """A tree in shuffled rows, each bore wide enough for its flow. With `spread` 1 it is a chain."""
    chance = random.Random(seed)
    below = {node: chance.randrange(max(0, node - spread), node) for node in range(outfalls, outfalls + size)}
    served = [0.0] * (outfalls + size)
    rows = []
    for node in reversed(below):
        residents, slope, strickler = chance.uniform(1, most_residents), chance.uniform(2, 20), chance.uniform(60, 100)
        served[node] += residents
        served[below[node]] += served[node]
        full = (served[node] / 75_000 / (0.3117 * strickler * (slope / 1000) ** 0.5)) ** (3 / 8)
        cells = {"length_m": round(chance.uniform(20, 120), 2), "residents": residents, "slope_permille": slope}
        cells |= {"strickler": strickler, "inner_diameter_mm": max(150, round(1000 * full * chance.uniform(1.1, 1.6)))}
        rows.append(reach(f"N{node}", f"N{below[node]}", **cells, shape="ovoid" if chance.random() < ovoids else None))
    chance.shuffle(rows)
    return {"reaches": rows}


def random_terrain(seed, size, *, most_residents=900, spread=3):
    """A network to design: no bores or slopes, on ground that rises, falls and has cliffs."""
    chance = random.Random(seed)
    rows = random_network(seed, size, spread=spread, most_residents=most_residents)["reaches"]
    ground = {"N0": 100.0}
    for row in sorted(rows, key=lambda row: int(row["from"][1:])):
        grade = chance.choice([0, 0, 0.002, -0.004, 0.01, 0.3]) * chance.random()
        ground[row["from"]] = round(ground[row["to"]] + grade * row["length_m"], 2)
        del row["inner_diameter_mm"], row["slope_permille"]
    nodes = [{"id": node, "ground_m": level} for node, level in ground.items()]
    return {"reaches": rows, "nodes": nodes, "design_bores_mm": BORES}


def with_rain(data, seed, most_ha=0.2):
    """The input for a form, with a rain curve and an area on every reach."""
    chance = random.Random(seed)
    reaches = [
        row | {"area_ha": most_ha * chance.uniform(0.1, 1), "runoff_coefficient": chance.uniform(0.2, 0.9)}
        for row in data["reaches"]
    ]
    return data | {"reaches": reaches, "rain_a_mm": 45, "rain_n": 0.35, "rain_n_short": 0.5}


@contextmanager
def swmm_started(model):
    """EPA SWMM with the model file loaded. It raises for any error in the model."""
    from swmm.toolkit import solver

    try:
        solver.swmm_open(*(str(model.with_suffix(suffix)) for suffix in (".inp", ".rpt", ".out")))
        solver.swmm_start(0)
        yield solver
        solver.swmm_end()
    finally:
        solver.swmm_close()


def run_swmm(text, folder):
    """Flow in l/s and depth in m at the end of the run, for each link in the order written."""
    from swmm.toolkit.shared_enum import LinkResult, ObjectType

    model = Path(folder) / "model.inp"
    model.write_text(text, encoding="utf-8")
    with swmm_started(model) as solver:
        while solver.swmm_stride(86_400):
            pass
        links = range(solver.project_get_count(ObjectType.LINK))
        return [
            tuple(solver.link_get_result(link, kind) for kind in (LinkResult.FLOW, LinkResult.DEPTH)) for link in links
        ]
