"""Each node, pipe and regulator as one row: its input, its result and the outcome of its checks."""

from functools import cached_property

from gasnet.services.criteria import SLACK
from hydro_site.cases.calculation import Calculation
from hydro_site.cases.registry import Json

_REGULATOR_STATUS = {"active": "pass", "closed": "warn", "open": "fail"}


def _excess(value: float | None, limit: float | None) -> float:
    return 0 if value is None or limit is None else (value - limit) / max(limit, 1)


class Elements:
    """A calculation lists only its worst checks, so each row is compared with its tier's limits here."""

    def __init__(self, calculation: Calculation) -> None:
        self.data, self.result = calculation.input, calculation.result
        self._too_high = {
            (check.details["element"], check.subject): check.status
            for check in calculation.checks
            if check.id == "max_pressure"
        }
        self._unlisted_too_high = "fail" if self.result["check_counts"]["max_pressure"]["fail"] else "warn"

    @cached_property
    def species(self) -> list[int]:
        """From the highest pressure down."""
        return sorted({tier["species"] for tier in self.result["tiers"]})

    @cached_property
    def _tiers(self) -> dict[str, Json]:
        return {node["id"]: self.result["tiers"][node["tier"] - 1] for node in self.result["nodes"]}

    @cached_property
    def nodes(self) -> list[Json]:
        rows = []
        for given, found in zip(self.data["nodes"], self.result["nodes"], strict=True):
            tier, pressure, status = self._tiers[found["id"]], found["pressure_mbar"], "pass"
            if _excess(pressure, tier["min_pressure_limit_mbar"]) < -SLACK:
                status = "fail"
            elif _excess(pressure, tier["max_pressure_limit_mbar"]) > SLACK:
                status = self._too_high.get(("node", found["id"]), self._unlisted_too_high)
            fixed = given.get("fixed_pressure_mbar") or None
            rows.append({**given, **found, "fixed_pressure_mbar": fixed, "species": tier["species"], "status": status})
        return rows

    @cached_property
    def pipes(self) -> list[Json]:
        rows = []
        for given, found in zip(self.data["pipes"], self.result["pipes"], strict=True):
            tier = self._tiers[given["from"]]
            is_fast = _excess(found["max_velocity_ms"], tier["max_velocity_limit_ms"]) > SLACK
            is_low = _excess(found["min_pressure_mbar"], tier["min_pressure_limit_mbar"]) < -SLACK
            status = "fail" if is_fast or is_low else self._too_high.get(("pipe", found["id"]), "pass")
            rows.append({**given, **found, "species": tier["species"], "status": status, "is_fast": is_fast})
        return rows

    @cached_property
    def regulators(self) -> list[Json]:
        rows = zip(self.data.get("regulators", ()), self.result["regulators"], strict=True)
        return [{**given, **found, "status": _REGULATOR_STATUS[found["state"]]} for given, found in rows]
