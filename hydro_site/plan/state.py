"""All that the plan needs to open a case."""

from collections.abc import Collection
from contextlib import suppress
from typing import Any

import numpy as np
from django.core.cache import cache

from hydro_site.cases.calculation import Calculation, Unfinished
from hydro_site.cases.models import Case
from hydro_site.cases.registry import Calculator, Json
from hydro_site.geo import systems
from hydro_site.geo.model import GeoError
from hydro_site.geo.terrain import Terrain
from hydro_site.intake.tables import ChoiceColumn, Column, NumberColumn
from hydro_site.plan import tiles
from hydro_site.plan.models import Sketch
from hydro_site.plan.network import Drawn, drawn, geography_of, place_of, table_names
from hydro_site.plan.outcomes import evaluate, outcome, plan_of, waiting

__all__ = ["current", "frame", "known_places", "state"]


LAYOUT_SECONDS = 3600


def _layout_key(case: Case) -> str:
    return f"layout:{case.token}:{case.version}"


def known_places(case: Case) -> dict[str, list[float]]:
    """While the cache is away, the nodes are laid out again."""
    laid = {}
    with suppress(Exception):
        laid = cache.get(_layout_key(case), {})
    return laid | (Sketch.objects.filter(case=case).values_list("places", flat=True).first() or {})


def current(case: Case, network: Drawn) -> Calculation | Unfinished:
    """The plan shows no verdict of an earlier method, nor one for a case that is saved without a result."""
    if case.status != Unfinished.status and not case.is_outdated:
        stored = case.calculation()
        if all("id" in row for row in case.input[geography_of(case.calculator).lines]):
            return stored
        named = {name: network.data[name] for name in [geography_of(case.calculator).lines]}
        return Calculation(stored.calculator, stored.input | named, stored.result, stored.checks, stored.method_version)
    found = evaluate(case.calculator, network.input())
    is_saved_open = case.status == Unfinished.status and isinstance(found, Calculation)
    return waiting(case.calculator, case.input) if is_saved_open else found


def state(case: Case) -> Json:
    calculator = case.calculator
    network = drawn(calculator, case.input, known := known_places(case))
    if network.sketched.keys() - known.keys():
        # Laying out a town takes longer than calculating it, and reading a case writes nothing to the database.
        with suppress(Exception):
            cache.set(_layout_key(case), network.sketched, LAYOUT_SECONDS)
    data, described = network.data, schema(calculator, network.data)
    tables = {}
    for name in table_names(calculator):
        rows = data.get(name, [])
        columns = dict.fromkeys(["id", *(column for row in rows for column in row)])
        tables[name] = {column: [row.get(column) for row in rows] for column in columns}
    return {
        "version": case.version,
        "tables": tables,
        "fields": {
            name: value for name, value in data.items() if not isinstance(value, list | dict) and name != "logo"
        },
        "outcome": outcome(current(case, network)),
        "frame": frame(network),
        "background": data.get("background"),
        "has_terrain": bool(data.get("terrain")),
        "schema": described,
    }


def _middle(data: Json) -> list[float] | None:
    if places := [place for node in data.get("nodes", ()) if (place := place_of(node))]:
        return np.median(places, axis=0).tolist()
    background = data.get("background") or {}
    if bounds := background.get("bounds"):
        return [(bounds[0] + bounds[2]) / 2, (bounds[1] + bounds[3]) / 2]
    if lines := background.get("lines"):
        return [float(each) for each in lines[0].partition(",")[0].split()[:2]]
    with suppress(GeoError):
        if data.get("terrain"):
            model = Terrain.from_json(data["terrain"])
            return systems.transform(model.middle(), model.crs, data.get("crs") or "")[0].tolist()
    return None


def frame(network: Drawn) -> Json:
    crs, middle = network.data.get("crs") or "", _middle(network.data)
    found: Json = {"origin": middle or [0, 0], "metres": [1, 1], "schematic": bool(network.sketched)}
    if not crs or len(network.sketched) == len(network.data.get("nodes", ())) > 0:
        return found
    try:
        origin = np.array(middle or systems.usual_place(crs), float)
        step = 1e-4 if systems.is_degrees(crs) else 10.0
        here, east, north = systems.plane(crs, origin).to_metres(origin + np.array([[0, 0], [step, 0], [0, step]]))
        metres = [float(np.hypot(*(each - here)) / step) for each in (east, north)]
        if not np.isfinite(metres).all():
            return found | {"schematic": True}
        found |= {"origin": origin.tolist(), "metres": metres}
        return found | tiles.placed(crs, origin, 100 * step)
    except GeoError:
        return found | {"schematic": True}


def _column(column: Column, needed: Collection[str]) -> Json:
    choices = column.options if isinstance(column, ChoiceColumn) else None
    kind = "choice" if choices else "number" if isinstance(column, NumberColumn) else "text"
    described = _described(column.name, column, kind, choices) | {"usual": column.usual or column.name in needed}
    return described | {"whole": isinstance(column, NumberColumn) and column.accepted.whole}


def _field(name: str, field: Any) -> Json:
    choices, accepted = getattr(field, "options", None), field.schema().get("type")
    kind = "choice" if choices else "number" if accepted in ("number", "integer") else "text"
    return _described(name, field, kind, choices) | {"usual": True}


def _described(name: str, source: Any, kind: str, choices: Any) -> Json:
    return {
        "name": name,
        "label": str(source.label),
        "unit": str(getattr(source, "unit", "")),
        "type": kind,
        "choices": [{"value": value, "label": str(label)} for value, label in choices.items()] if choices else None,
        "required": source.required,
        "default": getattr(source, "default", None),
        "help": str(source.help_text),
    }


def schema(calculator: Calculator, data: Json) -> Json:
    geography, plan = geography_of(calculator), plan_of(calculator)
    fields: Any = calculator.form.base_fields
    needed = plan.usual_columns(data)
    return {
        "lines": geography.lines,
        "links": list(geography.links),
        "users": geography.users,
        "areas": geography.areas,
        "ground": geography.ground,
        "runs_downhill": geography.runs_downhill,
        "tables": {
            name: {
                "label": str(fields[name].label),
                "columns": [_column(each, needed) for each in fields[name].columns],
            }
            for name in table_names(calculator)
        },
        "fields": [_field(name, fields[name]) for name in plan.settings]
        + [_field(name, fields[name]) | {"usual": False} for name in plan.rare_settings],
        "tools": [
            {"name": tool.name, "label": str(tool.label), "symbol": tool.symbol, "on": tool.on}
            | {"table": tool.table, "set": tool.cells}
            for tool in plan.tools
        ],
        "sizes": plan.sizes(data),
        "catalogues": [{"value": value, "label": str(label)} for value, label in plan.catalogues.items()],
        "ends": plan.ends,
        "shared": plan.shared,
    }
