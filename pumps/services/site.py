"""A site: many pump systems, each calculated exactly as it would be alone, and the total of those that do not fail."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from hydro_site.findings import Check, Outcome, Problem, Progress, Refused, no_progress, worst
from pumps.services import energy, saving
from pumps.services.case import PumpCase

MAX_WARNINGS_IN_FULL = 10
FORMULA_FIGURES = ("specific_speed", "x", "y", "c")
# These stand once for the whole site, or are lists and objects, which a row of a table cannot hold.
NOT_IN_A_ROW = (
    *("measure", "measure_version", "reduction_factor", "remedies", "curves", "points", "unused_fields"),
    *("old_pump_formula", "new_pump_formula", "old_motor_formula", "new_motor_formula"),
)


@dataclass(frozen=True)
class SiteCase:
    """`pumps` is keyed by id, in the table's order. The site's price applies to every line."""

    pumps: Mapping[str, PumpCase]
    electricity_price_per_kwh: float | None = None


def _lines(site: SiteCase, progress: Progress) -> dict[str, Outcome]:
    outcomes: dict[str, Outcome] = {}
    problems: list[Problem] = []
    for row, (name, case) in enumerate(site.pumps.items(), 1):
        try:
            outcomes[name] = saving.calculate(replace(case, electricity_price_per_kwh=site.electricity_price_per_kwh))
        except Refused as refusal:
            for problem in refusal.problems:
                if problem.field != "electricity_price_per_kwh":
                    problems.append(replace(problem, field="pumps", row=row, column=problem.field))
                elif problem not in problems:
                    problems.append(problem)
        progress(row / len(site.pumps))
    if problems:
        raise Refused(*problems)
    return outcomes


def _with_twins(outcomes: Mapping[str, Outcome]) -> dict[str, Outcome]:
    """Names that differ only in case, spaces, hyphens, underscores or leading zeros may be one pump counted twice."""
    first: dict[tuple[str, ...], str] = {}
    marked = dict(outcomes)
    for name, outcome in outcomes.items():
        key = tuple(part.lstrip("0") for part in re.findall(r"\d+|[^\s_-]", name.casefold()))
        if (other := first.setdefault(key, name)) != name:
            twin = Check("line_name", "warn", details={"other": other})
            marked[name] = Outcome(outcome.result, [*outcome.checks, twin])
    return marked


def _row(name: str, outcome: Outcome) -> dict[str, Any]:
    result = outcome.result
    warnings = list(dict.fromkeys(check.id for check in outcome.checks if check.status != "pass"))
    savings = {remedy["id"]: remedy["saving_mwh"] for remedy in result["remedies"]}
    return {
        "id": name,
        **{key: value for key, value in result.items() if key not in NOT_IN_A_ROW},
        **{key: (result["old_pump_formula"] or {}).get(key) for key in FORMULA_FIGURES},
        "variable_speed_saving_mwh": savings.get("variable_speed"),
        "resize_saving_mwh": savings.get("resize"),
        "warning_count": len(warnings),
        "warnings": warnings,
    }


def _margin(check: Check) -> float:
    if check.value is None or check.limit is None:
        return math.inf
    return abs(check.value - check.limit) / (abs(check.limit) or 1)


def _summarise(outcomes: Mapping[str, Outcome]) -> list[Check]:
    """For each id, the failures, the worst warnings and the further lines, or else the line closest to its limit."""
    by_id: dict[str, list[Check]] = defaultdict(list)
    for name, outcome in outcomes.items():
        for check in outcome.checks:
            by_id[check.id].append(replace(check, subject=name))
    summary = []
    for check_id, checks in by_id.items():
        warnings = sorted((check for check in checks if check.status != "pass"), key=_margin, reverse=True)
        warnings.sort(key=lambda check: check.status != "fail")
        summary += warnings[:MAX_WARNINGS_IN_FULL] or [min(checks, key=_margin)]
        if further := dict.fromkeys(check.subject for check in warnings[MAX_WARNINGS_IN_FULL:]):
            status = worst(check.status for check in warnings[MAX_WARNINGS_IN_FULL:])
            summary.append(Check(check_id, status, reason="further", details={"lines": list(further)}))
    return summary


def calculate(site: SiteCase, progress: Progress = no_progress) -> Outcome:
    outcomes = _with_twins(_lines(site, progress))
    lines = [_row(name, outcome) for name, outcome in outcomes.items()]
    rows = [row for row in lines if row["creditable"]]
    investments = [row["investment"] for row in rows if row["investment"] is not None]
    # A payback from some lines' cost and every line's saving would flatter the site.
    investment = math.fsum(investments) if rows and len(investments) == len(rows) else None
    saving_kwh_year = math.fsum(row["saving_kwh_year"] for row in rows)
    result = {
        "measure": energy.MEASURE,
        "measure_version": energy.MEASURE_VERSION,
        "reduction_factor": energy.REDUCTION_FACTOR,
        "saving_mwh": math.fsum(row["saving_mwh"] for row in rows),
        "creditable": bool(rows),
        "excluded_lines": [row["id"] for row in lines if not row["creditable"]],
        "units": sum(row["units"] for row in rows),
        "old_energy_kwh_year": math.fsum(row["old_energy_kwh_year"] * row["units"] for row in rows),
        "new_energy_kwh_year": math.fsum(row["new_energy_kwh_year"] * row["units"] for row in rows),
        "saving_kwh_year": saving_kwh_year,
        "investment": investment,
        **energy.economics(saving_kwh_year, site.electricity_price_per_kwh if rows else None, investment),
        "warning_count": sum(row["warning_count"] for row in lines),
        "pumps": lines,
    }
    return Outcome(result, _summarise(outcomes))
