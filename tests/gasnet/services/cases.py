"""Cases for the tests, benchmarks and cross-checks, in the public format of tables as lists of rows."""

import csv
import itertools
import json
from dataclasses import replace
from pathlib import Path

import numpy as np

from gasnet.services import inputs
from gasnet.services.calculation import calculate
from gasnet.services.model import build
from gasnet.services.readings import read
from gasnet.services.solver import solve

REFERENCE = Path(__file__).parent / "reference"
SHARED = Path(__file__).parents[4] / "shared"
SCHUTTERWALD = SHARED / "networks" / "schutterwald"
PE_BORES = [26.0, 32.6, 40.8, 51.4, 61.4, 73.6, 90.0, 102.2, 130.8, 163.6, 204.6, 257.8]

TABLES = {
    "nodes": inputs.Nodes,
    "pipes": inputs.Pipes,
    "connections": inputs.Connections,
    "regulators": inputs.Regulators,
    "prices": inputs.Prices,
    "limits": inputs.Limits,
}
TEXT = {"id": "id", "start": "from", "end": "to", "pipe": "pipe", "size": "size"}
TEXT |= {"material": "material", "supply": "supply"}


def typed(case):
    def column(rows, name):
        if name in TEXT:
            return [row.get(TEXT[name]) or "" for row in rows]
        return np.array([row.get(name) for row in rows], dtype=float)

    tables = {
        field: table(**{name: column(case[field], name) for name in table.__dataclass_fields__})
        for field, table in TABLES.items()
        if field in case
    }
    return inputs.GasCase(**case | tables)


def run(case):
    return calculate(typed(case))


def by_id(rows, key):
    return {row["id"]: row[key] for row in rows}


def passes(outcome):
    return all(check.status != "fail" for check in outcome.checks)


def pipe(name, start, end, length=100, bore=90, **more):
    row = {"id": name, "from": start, "to": end, "length_m": length, "inner_diameter_mm": bore, "roughness_mm": 0.01}
    return row | more


def regulator(name, start, end, pressure):
    return {"id": name, "from": start, "to": end, "outlet_pressure_mbar": pressure}


def reference(name):
    return json.loads((REFERENCE / f"gas-{name}.json").read_text("utf-8"))


def read_csv(path):
    rows = csv.DictReader(path.read_text("utf-8").splitlines())
    text = {*TEXT.values(), "source"}
    return [{key: value if key in text else float(value) for key, value in row.items() if value} for row in rows]


def schutterwald():
    tables = {name: read_csv(SCHUTTERWALD / f"{name}.csv") for name in ("nodes", "pipes")}
    return json.loads((SCHUTTERWALD / "case.json").read_text()) | tables


def grid(rows, columns, seed=0, pressure_mbar=1000.0, total_sm3h=None):
    """A street grid on rolling ground, with a supply at the centre of every 50 × 50 block and demand at every node."""
    random, count = np.random.default_rng(seed), rows * columns
    demand = random.uniform(0.5, 1.5, count) * (2.0 if total_sm3h is None else total_sm3h / count)
    nodes = [
        {
            "id": f"N{n}",
            "elevation_m": 100 + 8 * np.sin(n // columns / 9) + 5 * np.cos(n % columns / 7),
            "demand_sm3h": q,
        }
        for n, q in enumerate(demand.tolist())
    ]
    for row in range(min(25, rows // 2), rows, 50):
        for column in range(min(25, columns // 2), columns, 50):
            nodes[row * columns + column]["fixed_pressure_mbar"] = pressure_mbar
    links = [(n, n + 1) for n in range(count) if (n + 1) % columns] + [(n, n + columns) for n in range(count - columns)]
    lengths, bores = (
        random.uniform(40, 120, len(links)).tolist(),
        random.choice([90, 102.2, 130.8], len(links)).tolist(),
    )
    pipes = [pipe(f"P{i}", f"N{a}", f"N{b}", lengths[i], bores[i], roughness_mm=0.1) for i, (a, b) in enumerate(links)]
    return {"nodes": nodes, "pipes": pipes}


def random_network(seed, nodes=30, loops=8, sources=2, pressure_mbar=30.0, demand_sm3h=4.0, plain=False):
    """A random tree with chords. Unless `plain`, it has smooth pipes, idle nodes, injection and demand along pipes."""
    random = np.random.default_rng(seed)
    links = [(int(random.integers(max(0, node - 6), node)), node) for node in range(1, nodes)]
    links += [tuple(random.choice(nodes, 2, replace=False).tolist()) for _ in range(loops)]
    shares = random.uniform(0.2, 1.8, nodes) * (1 if plain else random.choice([1, 1, 1, 0, -0.3], nodes))
    rows = [
        {"id": f"N{node}", "elevation_m": random.uniform(0, 20), "demand_sm3h": demand_sm3h * share}
        for node, share in enumerate(shares.tolist())
    ]
    for node in [0, *random.choice(np.arange(1, nodes), sources - 1, replace=False)]:
        rows[node]["fixed_pressure_mbar"] = pressure_mbar * random.uniform(0.97, 1)
    pipes = []
    for number, link in enumerate(links):
        start, end = (f"N{node}" for node in random.permutation(link))
        row = pipe(f"P{number}", start, end, random.uniform(20, 250), float(random.choice(PE_BORES[5:10])))
        row["roughness_mm"] = float(random.choice([0.01, 0.1, 0.5] if plain else [0, 0.01, 0.5]))
        if not plain and random.random() < 0.3:
            row["distributed_demand_sm3h_m"] = demand_sm3h * random.uniform(-0.002, 0.02)
        pipes.append(row)
    return {"nodes": rows, "pipes": pipes}


def tiered_network(seed):
    """Three random tiers joined by regulators in any direction, with settings that starve some and close others."""
    random, nodes, pipes, regulators = np.random.default_rng(seed), [], [], []
    for tier, pressure in enumerate((1500, 400, 30)):
        part = random_network(seed + tier, 6, 2, 1, pressure, random.choice([0, 3, 12]), plain=True)
        if tier and random.random() < 0.8:
            del part["nodes"][0]["fixed_pressure_mbar"]
        nodes += [row | {"id": f"{tier}{row['id']}"} for row in part["nodes"]]
        pipes += [row | {key: f"{tier}{row[key]}" for key in ("id", "from", "to")} for row in part["pipes"]]
        for number in range(random.integers(1, 4) if tier else 0):
            above = random.integers(3) if number else tier - 1
            ends = f"{above}N{random.integers(3)}", f"{tier}N{random.integers(3, 6)}"
            regulators.append(regulator(f"R{len(regulators)}", *ends, pressure * random.choice([1, 1, 1.01, 0.9, 5])))
    return {"nodes": nodes, "pipes": pipes, "regulators": regulators}


def unsized(case, bores):
    return case | {"design_bores_mm": bores, "pipes": [row | {"inner_diameter_mm": None} for row in case["pipes"]]}


def branch_pairs(case):
    """The rows of each pipe and of one that it feeds, where shutting either cuts nodes off: found by trying."""
    pipes, links = case["pipes"], [{row["from"], row["to"]} for row in case["pipes"] + case.get("regulators", [])]

    def cut_off(shut):
        fed = {row["id"] for row in case["nodes"] if row.get("fixed_pressure_mbar")}
        while more := [ends for row, ends in enumerate(links) if row != shut and len(ends & fed) == 1]:
            fed = fed.union(*more)
        return {row["id"] for row in case["nodes"]} - fed

    beyond = [cut_off(row) for row in range(len(pipes))]
    pairs = itertools.permutations(range(len(pipes)), 2)
    return [
        (one, other)
        for one, other in pairs
        if beyond[other] and links[one] & links[other] & beyond[one] - beyond[other]
    ]


def least_cost(case, bores):
    """Every design whose branches do not widen, solved as copies side by side and held to the 7th species' limits."""
    network = build(typed(unsized(case, bores))).network
    designs = np.array(list(itertools.product(bores, repeat=len(network.start))))
    for feeding, fed in branch_pairs(case):
        designs = designs[designs[:, feeding] >= designs[:, fed]]
    copies = replace(network.copies(len(designs)), bore_mm=designs.ravel())
    readings = read(copies, solve(copies))
    failures = readings.velocity_ms > 5, readings.pressure_mbar < 18, readings.turn_mbar < 18
    failing = np.any([marks.reshape(len(designs), -1).any(axis=1) for marks in failures], axis=0)
    return (designs @ network.length_m)[~failing].min(initial=np.inf)
