"""What a gas verdict does not cover, and the defaults behind it."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from gasnet.services.catalogue import material_of, names_series
from gasnet.services.mixtures import METHANE
from gasnet.services.tiers import LOW_PRESSURE
from gasnet.verdicts import places
from hydro_site.cases.calculation import Calculation
from hydro_site.cases.registry import Json
from hydro_site.cases.scope import Scope, defaults_used
from hydro_site.reports.formatting import number, quantity

__all__ = ["scope"]

MOST_NAMED = 5


def scope(calculation: Calculation) -> Scope:
    return Scope(list(_unchecked(calculation.input, calculation.result)), list(_defaults(calculation)))


def _where(element: str, ids: list[str]) -> dict[str, str]:
    return {"places": places(element, ids[:MOST_NAMED], len(ids))}


def _names(data: Json, result: Json) -> Iterator[tuple[str, str, str]]:
    """Each pipe's id, what was typed of its material, and the size found for it."""
    for given, found in zip(data["pipes"], result["pipes"], strict=True):
        yield found["id"], f"{given.get('material', '')} {given.get('size', '')}", found["size"] or ""


def _has_rings(result: Json) -> bool:
    """A route between two supplies counts as one."""
    supplies = len(result["sources"]) + len(result["regulators"])
    return result["summary"]["loop_count"] > 0 or supplies > len(result["tiers"])


def _unchecked(data: Json, result: Json) -> Iterator[str]:
    if "flagged" not in result:
        yield _("the material against the pressure, and the spurs at their own peak")
    else:
        bare = [name for name, typed, size in _names(data, result) if material_of(size or typed).name == "unknown"]
        if bare:
            yield _("the material against the pressure %(places)s, where none is known") % _where("pipe", bare)
        if result["total_users"] and data.get("simultaneity", 1) < 1:
            yield _("the spurs at their own peak, because the simultaneity factor is typed")
        elif result["total_users"] and result["simultaneity"] < 1 and _has_rings(result):
            yield _("the own peak of the few users on a stretch of a ring, which takes the factor of the whole ring")
    if "sizing" in result:
        yield _("any growth of the demand, for which the sizing leaves no margin")
    regulators = data.get("regulators", ())
    if unrated := [row["id"] for row in regulators if "max_flow_sm3h" not in row]:
        yield _("the capacity %(places)s, where no rated flow is given") % _where("regulator", unrated)
    if result["balance"]["injection_sm3h"]:
        yield _("the injection at times of low demand")
    if data.get("hydrogen_percent"):
        yield _("the fitness of pipes and appliances for hydrogen, and the larger volumes that the same heat needs")
    if "outages" not in result:
        yield _("the service with a pipe shut")
    yield _("the capacity of the network upstream of the supplies")
    yield _("the strength of the pipes, their laying and safety distances, and the service lines")


def _defaults(calculation: Calculation) -> Iterator[Any]:
    data, result = calculation.input, calculation.result
    if result["total_users"]:
        yield from defaults_used(calculation, "demand_per_user_sm3h")
        if result["simultaneity_source"] == "table":
            yield _("simultaneity factor from the table (%(value)s)") % {"value": number(result["simultaneity"], 3)}
    usual = {
        tier["species"] == LOW_PRESSURE: tier
        for tier in result["tiers"]
        if "min_pressure_mbar" not in tier["overridden"]
    }
    if True in usual:
        yield _("lowest pressure allowed (%(value)s)") % {
            "value": quantity(usual[True]["min_pressure_limit_mbar"], "mbar")
        }
    if False in usual and defaults_used(calculation, "min_pressure_percent"):
        share = number(data["min_pressure_percent"])
        yield _("lowest pressure allowed above 40 mbar (%(share)s%% of the supply's)") % {"share": share}
    if data.get("molar_mass_kg_kmol") == METHANE.molar_mass_kg_kmol:
        yield _("the properties of methane")
    yield from defaults_used(calculation, "temperature_c")
    values = [quantity(note["value"], "mm") for note in result["notes"] if note["code"] == "default_roughness"]
    if values and "default_roughness_mm" not in data:
        yield _("roughness where blank (%(values)s)") % {"values": ", ".join(values)}
    sized = {row["id"] for row in result.get("sizing", {}).get("pipes", ())}
    plain = {typed for name, typed, size in _names(data, result) if size.startswith("PE SDR11") and name not in sized}
    if any(material_of(typed).name == "pe" and not names_series(typed) for typed in plain):
        yield _("SDR 11 for polyethylene that names no series")
    if not any("elevation_m" in row for row in data["nodes"]):
        yield _("level ground, as no elevation is given")
