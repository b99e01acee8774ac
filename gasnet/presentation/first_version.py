"""Results of the method's first version, which list only the worst elements of each check."""

from gasnet.services.criteria import SLACK
from hydro_site.cases.calculation import Calculation
from hydro_site.cases.registry import Json

__all__ = ["flagged_by_limits"]


def _excess(value: float | None, limit: float | None) -> float:
    return 0 if value is None or limit is None else (value - limit) / max(limit, 1)


def flagged_by_limits(calculation: Calculation) -> list[Json]:
    """The `flagged` that such a result lacks, from its rows and the limits stored with them."""
    result, flagged = calculation.result, []
    tiers = {node["id"]: result["tiers"][node["tier"] - 1] for node in result["nodes"]}

    def flag(check: str, element: str, status: str, measure: str, name: str) -> None:
        flagged.append({"check": check, "element": element, "status": status, "measure": measure, "ids": [name]})

    high = {
        (each.details["element"], each.subject): each.status for each in calculation.checks if each.id == "max_pressure"
    }
    unlisted = "fail" if result["check_counts"]["max_pressure"]["fail"] else "warn"
    for node in result["nodes"]:
        name, tier = node["id"], tiers[node["id"]]
        if _excess(node["pressure_mbar"], tier["min_pressure_limit_mbar"]) < -SLACK:
            flag("min_pressure", "node", "fail", "least_pressure", name)
        elif _excess(node["pressure_mbar"], tier["max_pressure_limit_mbar"]) > SLACK:
            flag("max_pressure", "node", high.get(("node", name), unlisted), "most_pressure", name)
    for given, pipe in zip(calculation.input["pipes"], result["pipes"], strict=True):
        name, tier = pipe["id"], tiers[given["from"]]
        if _excess(pipe["max_velocity_ms"], tier["max_velocity_limit_ms"]) > SLACK:
            flag("max_velocity", "pipe", "fail", "velocity", name)
        if _excess(pipe["min_pressure_mbar"], tier["min_pressure_limit_mbar"]) < -SLACK:
            flag("min_pressure", "pipe", "fail", "least_pressure", name)
        if ("pipe", name) in high:
            flag("max_pressure", "pipe", high["pipe", name], "most_pressure", name)
    for regulator in result["regulators"]:
        if status := {"closed": "warn", "open": "fail"}.get(regulator["state"]):
            flag("regulator", "regulator", status, "least_pressure", regulator["id"])
    return flagged
