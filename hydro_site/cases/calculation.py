"""A calculation, and the one path that makes it: form, typed input, service, result."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import date
from typing import Any, ClassVar

from django.utils import timezone
from django.utils.translation import gettext as _

from hydro_site.cases.forms import CalculatorForm
from hydro_site.cases.reading import reading_checks
from hydro_site.cases.registry import Calculator, Facts, Json
from hydro_site.cases.scenario_field import FIELD as SCENARIOS
from hydro_site.cases.scenarios import anchored, scenario_checks
from hydro_site.cases.scope import Scope, lower_first
from hydro_site.cases.wording import STATUS_WORDS, fill
from hydro_site.findings import SEVERITY, Check, Problem, Progress, Refused, Status, no_progress, worst
from hydro_site.intake import places

MOST_PASSED_SHOWN = 4
LONGEST_NAME = 200


def _title(name: object, municipality: object) -> str:
    """A long name of works loses its middle: the lots of one job differ at the end."""
    text = str(name or "")
    if len(text) > LONGEST_NAME:
        text = f"{text[:100].rsplit(' ', 1)[0]} … {text[-50:].split(' ', 1)[-1]}"
    return " · ".join(str(part) for part in (text, municipality) if part)


class Invalid(Exception):
    """An input was refused. `form` holds it, with the errors on their fields."""

    def __init__(self, form: CalculatorForm, problems: Sequence[Problem] = ()) -> None:
        self.problems = problems
        super().__init__(form.error_rows())
        self.form = form


class NoResult(Exception):
    """An unfinished case was asked for its calculation."""

    def __init__(self, token: str) -> None:
        super().__init__(_("The network is unfinished, so it has no result and no report. Complete it on the plan."))
        self.token = token


@dataclass(frozen=True)
class Unfinished:
    """A network that is saved without a result. Its input may hold anything that was typed; `lacks` is not stored."""

    status: ClassVar[str] = "open"

    calculator: Calculator
    input: Json
    lacks: Sequence[Json] = ()

    @property
    def title(self) -> str:
        return _title(self.input.get("subject") or self.input.get("client"), self.input.get("municipality"))


@dataclass(frozen=True)
class Calculation:
    """An input and what was computed from it, on `day`, by `method_version`."""

    calculator: Calculator
    input: Json
    result: Json
    checks: Sequence[Check]
    method_version: str
    day: date = field(default_factory=timezone.localdate)
    notices: Sequence[str] = ()
    """Remarks on how the input was read. They are shown once and not stored."""

    @property
    def answer(self) -> str:
        return str(self.calculator.answer(self))

    @property
    def report_title(self) -> str:
        of_case = self.calculator.report_title_of
        return str(of_case(self) if of_case else self.calculator.report_title)

    @property
    def status(self) -> Status:
        return worst(check.status for check in self.checks)

    @property
    def scope(self) -> Scope:
        return self.calculator.scope(self) if self.calculator.scope else Scope()

    @property
    def is_outdated(self) -> bool:
        """Whether the method has changed since, so that calculating again may give another verdict."""
        return self.method_version != self.calculator.method_version

    def titles(self, status: Status) -> str:
        """The checks whose worst outcome is `status`, as a list to stand inside a sentence."""
        return ", ".join(lower_first(group["title"]) for group in self.check_groups() if group["status"] == status)

    @property
    def facts(self) -> Facts:
        return self.calculator.facts(self) if self.calculator.facts else Facts(self.input.get("place", ""))

    @property
    def position_doubt(self) -> str:
        """A key of `places.DOUBTS`, or "". It is no check, and plays no part in the verdict."""
        data = self.input
        return places.position_doubt(data.get("latitude"), data.get("longitude"), data.get("municipality", ""))

    @property
    def title(self) -> str:
        """What tells this case from others in a list."""
        facts = self.facts
        return _title(facts.site_name or self.input.get("subject") or self.input.get("client"), facts.municipality)

    def message(self, check: Check) -> str:
        return self.calculator.checks[check.id].message(check)

    def check_groups(self) -> list[Json]:
        """The checks by id, for a reader, with the worst first within each."""
        groups = []
        for check_id in dict.fromkeys(check.id for check in self.checks):
            found = [check for check in self.checks if check.id == check_id]
            found.sort(key=lambda check: -SEVERITY.index(check.status))
            groups.append(
                {
                    "id": check_id,
                    "title": self.calculator.checks[check_id].title,
                    "status": found[0].status,
                    "word": STATUS_WORDS[found[0].status],
                    "messages": [self.message(check) for check in found],
                }
            )
        return groups

    def page_checks(self) -> dict[str, list[Json]]:
        """The groups, worst first. Many passed ones are folded away, or they would push the pictures out of sight."""
        groups = sorted(self.check_groups(), key=lambda group: -SEVERITY.index(group["status"]))
        passed = [group for group in groups if group["status"] == "pass"]
        folded = passed if len(passed) > MOST_PASSED_SHOWN else []
        return {"shown": groups[: len(groups) - len(folded)], "folded": folded}

    def stored_checks(self) -> list[Json]:
        return [asdict(check) for check in self.checks]

    def as_json(self) -> Json:
        """What the command and the API print."""
        checks = [
            {name: getattr(check, name) for name in ("id", "status", "subject", "value", "limit")}
            | {"message": self.message(check)}
            for check in self.checks
        ]
        return {"kind": self.calculator.kind, "input": self.input, "result": self.result, "checks": checks}


def calculate_form(
    calculator: Calculator, form: CalculatorForm, progress: Progress = no_progress, *, by_column: bool = False
) -> Calculation:
    """Raises `Invalid` if the form or the service refuses the input.

    `by_column` is for a calculation that will only be stored or printed: its tables are then `ColumnRows`, not lists.
    """
    form.by_column = by_column
    service = (calculator.service_by_column if by_column else None) or calculator.service
    if not form.is_valid():
        raise Invalid(form)
    try:
        outcome = service(form.build(), progress)
    except Refused as refusal:
        for problem in refusal.problems:
            message = fill(calculator.problems[problem.code], problem.details)
            if nearest := problem.details.get("nearest"):
                message += " " + _("Did you mean “%(key)s”?") % {"key": nearest}
            form.refuse(problem.field, message, row=problem.row, column=problem.column)
        form.blame_unread()
        raise Invalid(form, refusal.problems) from None
    data = form.case_input()
    if calculator.geography and data.get(SCENARIOS):
        data[SCENARIOS] = anchored(data, calculator.geography.lines)
    checks = [*outcome.checks, *reading_checks(data), *form.further_checks()]
    result = calculator.bill.added_to(data, outcome.result) if calculator.bill else outcome.result
    base = Calculation(calculator, data, result, checks, calculator.method_version, notices=form.notices)
    return replace(base, checks=[*checks, *scenario_checks(base, progress)])


def calculate(calculator: Calculator, data: Mapping[str, Any], progress: Progress = no_progress) -> Calculation:
    """Calculate a case given as JSON values. Raises `Invalid`."""
    return calculate_form(calculator, calculator.form(dict(data)), progress)
