"""Calculating a case's scenarios. Each is stored as a check, which warns unless the scenario passes outright.

A failed scenario does not fail the case: "present" may well fail where "planned" is the design.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from hydro_site.cases.changes import Misfit, apply
from hydro_site.cases.headlines import figures_of
from hydro_site.cases.scenario_field import FIELD, Scenario
from hydro_site.cases.scope import lower_first
from hydro_site.cases.wording import CheckWording
from hydro_site.findings import Check, Progress
from hydro_site.intake.fields import quoted
from hydro_site.rows import with_rows

if TYPE_CHECKING:
    from hydro_site.cases.calculation import Calculation

__all__ = ["CHECK", "ScenarioRules", "ScenarioWording", "anchored", "scenario_checks"]

CHECK = "scenario"
Json = dict[str, Any]
_TITLE = _("Scenarios")
_MESSAGES = {
    "pass": _("The scenario “%(name)s” passes."),
    "warn": _("The scenario “%(name)s” has warnings: %(why)s."),
    "fail": _("The scenario “%(name)s” fails: %(why)s."),
    "idle": _("The scenario “%(name)s” is not verified: it changes a figure that does not enter the calculation."),
    "refused": _("The scenario “%(name)s” is not verified, because it cannot be calculated. %(why)s"),
    "misfit": _("The scenario “%(name)s” is not verified: its change to “%(why)s” no longer fits the network."),
    "long": _("The scenario “%(name)s” is not verified: it asks for a long calculation. Make it a case of its own."),
    "missing": _("The scenario “%(name)s” is not verified: calculate the case again."),
}
_RESIZED = _("Its pipes were sized anew, and may differ from the case's.")


@dataclass(frozen=True, kw_only=True)
class ScenarioRules:
    as_built: Callable[["Calculation"], Json]
    """The input with its sizing written in. A scenario must test these pipes, not pass by sizing others."""
    is_sized: Callable[[Json], Any]
    """Whether a result's pipes were chosen by the sizing."""
    demands: Sequence[str]
    """What grows with the demand, as `field` or `table.column`. Negative values are injections, and stay."""
    columns: Mapping[str, Sequence[str]]
    """The columns of a pipe that the page offers to change, each with those that a new value must clear."""
    shut: Json | None = None
    """The cells that shut a pipe."""
    settings: Callable[[Json], Mapping[str, bool]] | None = None
    """For an input, the numbers that the page offers or withholds. Any other plain number is offered."""


@dataclass(frozen=True)
class ScenarioWording(CheckWording):
    """`checks` are the calculator's own, for their titles."""

    title: Any = _TITLE
    messages: Mapping[str, Any] = field(default_factory=lambda: _MESSAGES)
    checks: Mapping[str, CheckWording] = field(default_factory=dict)

    def message(self, check: Check) -> str:
        details = check.details
        why = details.get("id") or ", ".join(lower_first(self.checks[name].title) for name in details.get("checks", ()))
        if refusal := details.get("refusal"):
            why = refusal.get(translation.get_language(), refusal["en"])
        said = self.messages[check.reason] % {"name": details["name"], "why": why}
        return f"{said} {_RESIZED}" if details.get("resized") else said


def _scaled(holder: Json, names: Sequence[str], factor: float) -> Json:
    given = {name: holder.get(name) for name in names}
    return holder | {name: cell * factor for name, cell in given.items() if isinstance(cell, int | float) and cell > 0}


def _with_demand(data: Json, factor: float, rules: ScenarioRules) -> Json:
    for path in rules.demands:
        table, _dot, name = path.rpartition(".")
        if not table:
            data = _scaled(data, [name], factor)
        elif table in data:
            data[table] = [_scaled(row, [name], factor) for row in data[table]]
    return data


def _ends(data: Json, lines: str) -> dict[str, list[str]]:
    return {
        row["id"]: sorted([row["from"], row["to"]]) for row in with_rows({lines: data[lines]})[lines] if "id" in row
    }


def anchored(data: Json, lines: str) -> list[Scenario]:
    """The scenarios, each with the ends of the pipes that it changes. One split or redrawn later is another."""
    ends, found = _ends(data, lines), []
    for scenario in data[FIELD]:
        known = ends | scenario.get("ends", {})
        named = [change["id"] for change in scenario["changes"] if change.get("table") == lines]
        kept = {key: known[key] for key in named if key in known}
        found.append(scenario | {"ends": kept} if kept else scenario)
    return found


def scenario_checks(base: "Calculation", progress: Progress) -> list[Check]:
    """The failed ones first, as a page folds the later ones away. `progress` lets a job be stopped between them."""
    rules = base.calculator.scenarios
    if rules is None or not base.input.get(FIELD):
        return []
    given = with_rows(base.input)
    built = rules.as_built(replace(base, input=given, result=with_rows(base.result)))
    # As the form opens it: a value that was only filled in from another field must follow that field.
    opened = base.calculator.form(initial=built).initial
    built = {name: value for name, value in built.items() if opened.get(name) is not None and name != FIELD}
    geography = base.calculator.geography
    ends = _ends(built, geography.lines) if geography else {}
    checks = []
    for scenario in given[FIELD]:
        progress(0.99)
        reason, details = _outcome(base, built, ends, scenario, rules)
        status: Any = "pass" if reason == "pass" and not details["resized"] else "warn"
        checks.append(Check(CHECK, status, reason=reason, details={"name": scenario["name"], **details}))
    return sorted(checks, key=lambda check: check.reason in ("pass", "warn"))


def _outcome(
    base: "Calculation", built: Json, ends: dict[str, list[str]], scenario: Scenario, rules: ScenarioRules
) -> tuple[str, Json]:
    from hydro_site.cases.calculation import Invalid, calculate_form

    calculator = base.calculator
    if moved := [key for key, pair in scenario.get("ends", {}).items() if ends.get(key, sorted(pair)) != sorted(pair)]:
        return "misfit", {"id": quoted(moved[0])}
    try:
        form = calculator.form(data := apply(built, scenario["changes"]))
    except Misfit as misfit:
        return "misfit", {"id": quoted(misfit.change["id"])}
    offered = rules.settings(data) if rules.settings else {}
    counted = [offered[change["field"]] for change in scenario["changes"] if change.get("field") in offered]
    if counted and not any(counted) and any(data.get(change.get("field", "")) for change in scenario["changes"]):
        return "idle", {}
    # Validated first, so that a demand written as text, or left at its default, is scaled too.
    if "demand_percent" in scenario and form.is_valid():
        form = calculator.form(data := _with_demand(form.case_input(), scenario["demand_percent"] / 100, rules))
    is_long = calculator.is_long
    if is_long and form.is_valid() and is_long(form.case_input()) and not is_long(with_rows(base.input)):
        return "long", {}
    try:
        found = calculate_form(calculator, form, by_column=True)
    except Invalid:
        return "refused", {"refusal": {code: _refusal(base, data, code) for code, _name in settings.LANGUAGES}}
    missed = dict.fromkeys(check.id for check in found.checks if check.status == found.status != "pass")
    figures = figures_of(calculator.headlines, found.result)
    return found.status, {"figures": figures, "checks": list(missed), "resized": bool(rules.is_sized(found.result))}


def _refusal(base: "Calculation", data: Json, language: str) -> str:
    """A form words its errors as it finds them, and a stored case is read in either language."""
    from hydro_site.cases.calculation import Invalid, calculate

    with translation.override(language):
        try:
            calculate(base.calculator, data)
        except Invalid as invalid:
            return invalid.form.first_error()
    return ""
