"""The calculators. An app registers its own in `calculators.py`; shared code gives them pages, PDF and command."""

import json
from collections import ChainMap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib.resources import files
from typing import TYPE_CHECKING, Any, cast

from django.http import HttpRequest

from hydro_site.cases import reading
from hydro_site.cases.estimates import BillRules
from hydro_site.cases.forms import CalculatorForm
from hydro_site.cases.headlines import Headline
from hydro_site.cases.planning import Plan
from hydro_site.cases.reading import ReadingWording
from hydro_site.cases.scenarios import CHECK as SCENARIO_CHECK
from hydro_site.cases.scenarios import ScenarioRules, ScenarioWording
from hydro_site.cases.scope import Scope
from hydro_site.cases.wording import CheckWording
from hydro_site.findings import Outcome, Progress
from hydro_site.intake.tables import TableField
from hydro_site.reports.outputs import AnyOutput

if TYPE_CHECKING:
    from django.db.models import QuerySet

    from hydro_site.cases.calculation import Calculation
    from hydro_site.cases.models import Case
    from hydro_site.drawing.sheets.content import Content

Json = dict[str, Any]


@dataclass(frozen=True)
class Example:
    """The input in `<package>/examples/<name>.json`."""

    package: str
    name: str
    title: Any

    def load(self) -> Json:
        return json.loads((files(self.package) / "examples" / f"{self.name}.json").read_text("utf-8"))


@dataclass(frozen=True)
class Imported:
    """A case read from a file: form data that may still need mending, and remarks for the user."""

    data: Json
    notices: Sequence[str] = ()


@dataclass(frozen=True)
class Exporter:
    label: Any
    suffix: str
    media_type: str
    write: Callable[["Calculation"], bytes]
    """Raises `InputError` to refuse a case, with the reason."""
    unavailable: Callable[["Calculation"], str] | None = None
    """Why `write` would refuse, found quickly, or blank. The page does not offer a file that has a reason."""
    is_long: Callable[["Calculation"], bool] | None = None
    """Whether this file belongs in the background, though the case's other exports do not."""


@dataclass(frozen=True)
class WellFacts:
    """What a case says of a well, for the office's inventory. `flow_after_ls` and its saving are measured."""

    code: str
    owner: str
    use: str
    outlet_in: float | None
    reducer_in: float | None
    """The size that was fitted or, before any work, the size to fit."""
    flow_before_ls: float | None
    expected_flow_ls: float | None
    flow_after_ls: float | None
    estimated_saving_m3_year: float | None
    measured_saving_m3_year: float | None
    work_done: str
    work_date: str


@dataclass(frozen=True)
class Facts:
    """What an office searches and sums by. Cases that share one of `site_keys` are probably about the same site."""

    municipality: str = ""
    latitude: float | None = None
    longitude: float | None = None
    water_saved_m3_year: float | None = None
    energy_saved_mwh: float | None = None
    site_keys: Sequence[str] = ()
    site_name: str = ""
    well: WellFacts | None = None


@dataclass(frozen=True)
class FieldWork:
    """Makes a calculator's form open with no signal. Its page must show its own answer in `.preview b`."""

    next_title: Any
    """The button that starts the next case."""
    carried: Sequence[str]
    """The fields that the next case keeps."""
    titled_by: Sequence[str]
    """The fields that name a case while it waits on the device."""


@dataclass(frozen=True)
class Geography:
    """Which tables of a network lie on the map. Its nodes are the table `nodes`, with `x` and `y`."""

    lines: str
    """The table of pipes, with `from`, `to`, `length_m` and `vertices`."""
    ground: str
    """The nodes' column of ground levels."""
    links: Sequence[str] = ()
    """Further tables that join two nodes, such as regulators."""
    users: str | None = None
    """The table whose rows name their nearest `pipe`."""
    runs_downhill: bool = False
    """Whether the lines must be turned to run to an outfall."""
    areas: str | None = None
    """The table of polygons that drain to a line, with `reach`, `area_ha`, `runoff_coefficient` and `vertices`."""


def _no_context(calculation: "Calculation") -> Json:
    return {}


@dataclass(frozen=True, kw_only=True)
class Calculator:
    kind: str
    title: Any
    description: Any
    report_title: Any
    report_title_of: Callable[["Calculation"], Any] | None = None
    """The title of one case's report, where it depends on the case."""
    method_version: str
    """Raised whenever the same input can give another result."""
    form: type[CalculatorForm]
    service: Callable[[Any, Progress], Outcome]
    service_by_column: Callable[[Any, Progress], Outcome] | None = None
    """The same, with the result's long tables as `ColumnRows`."""
    outputs: Sequence[AnyOutput]
    """Every field of the result."""
    answer: Callable[["Calculation"], str]
    """The result in a sentence."""
    headlines: Sequence[Headline] = ()
    """The figures that versions, comparisons and scenarios show."""
    checks: Mapping[str, CheckWording]
    scope: Callable[["Calculation"], Scope] | None = None
    """What was not checked, and the defaults behind the outcome. It must also read the results of earlier releases."""
    problems: Mapping[str, Any] = field(default_factory=dict)
    """The message of each `Problem.code`, with its details as `%(name)s`."""
    examples: Sequence[Example]
    templates: str
    """The prefix of `result.html`, `report.html`, and optionally `form.html` and `icon.svg`, such as `wells/`."""
    context: Callable[["Calculation"], Json] = _no_context
    """Charts, tables and formulas for the result page and the report, made from the stored input and result."""
    short_report: bool = False
    """A letterhead instead of a cover and contents."""
    importers: Mapping[str, Callable[[bytes], Imported]] = field(default_factory=dict)
    """Readers of further file types, by suffix. They raise `InputError`."""
    exporters: Mapping[str, Exporter] = field(default_factory=dict)
    changes: Mapping[str, Callable[["Calculation"], Json]] = field(default_factory=dict)
    """One-click changes to a case, such as applying a sizing. Each gives the new input."""
    prefill: Callable[[HttpRequest], Json] | None = None
    """Values for a new form, from its address."""
    saved: Callable[[HttpRequest, "Case"], None] | None = None
    """Called when the form has saved a case. The request's address is the form's."""
    follow: Callable[[HttpRequest, "Case"], Json | None] | None = None
    """Called when a case is opened: its new input if another case that it draws on has changed, or else None."""
    with_link_checks: Callable[[int | None, "Calculation"], "Calculation"] | None = None
    """The calculation of the case with this number, or of a new one, with the checks of its link as they stand now."""
    parents: Callable[["QuerySet[Case]"], Mapping[int, int]] | None = None
    """For those of these cases that draw on another, its number by theirs. A list shows them under it."""
    is_long: Callable[[Json], bool] | None = None
    """Whether this validated input takes more than a few seconds, and belongs in the background."""
    facts: Callable[["Calculation"], Facts] | None = None
    field_work: FieldWork | None = None
    geography: Geography | None = None
    plan: Plan | None = None
    """Lets a network that has a `geography` be drawn and edited on the plan."""
    scenarios: ScenarioRules | None = None
    sheets: Callable[["Calculation"], "Content"] | None = None
    """The plan and the long sections to draw to scale."""
    bill: BillRules | None = None
    """Gives a network its priced bill. The outputs then include `estimates.ESTIMATE`."""

    def __post_init__(self) -> None:
        if any(isinstance(each, TableField) for each in self.form.base_fields.values()):
            wording = ReadingWording(fields=self.form.base_fields)
            object.__setattr__(self, "checks", ChainMap({reading.CHECK: wording}, cast(Any, self.checks)))
        if self.scenarios:
            worded = {SCENARIO_CHECK: ScenarioWording(checks=self.checks)}
            object.__setattr__(self, "checks", ChainMap(worded, cast(Any, self.checks)))


_CALCULATORS: dict[str, Calculator] = {}


def register(calculator: Calculator) -> Calculator:
    _CALCULATORS[calculator.kind] = calculator
    return calculator


def calculators() -> Mapping[str, Calculator]:
    """By kind, in the order of the apps in the settings."""
    return _CALCULATORS
