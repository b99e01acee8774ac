"""The small form that adds changes to a scenario."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from hydro_site.cases.changes import Change
from hydro_site.cases.forms import HEADING, TITLE_BLOCK
from hydro_site.cases.mapped import MAP_SECTION
from hydro_site.cases.models import Case
from hydro_site.cases.scenario_field import DEMAND, FIELD, NAME, Scenario
from hydro_site.cases.site import AREA_SECTION
from hydro_site.findings import nearest_name
from hydro_site.history.reversal import shortened
from hydro_site.intake.fields import ChoiceField, NumberField, TextField, quoted
from hydro_site.intake.tables import TableField

__all__ = ["NOT_VARIED", "ScenarioForm"]

NOT_VARIED = {
    *HEADING,
    *TITLE_BLOCK,
    *MAP_SECTION.fields,
    *AREA_SECTION.fields,
    "assumptions",
    "import_doubts",
    "reading",
    "columns",
    "report_text",
}
_SHUT = "shut"


class ScenarioForm(forms.Form):
    """A name that is already in use adds to that scenario."""

    use_required_attribute = False

    name = NAME
    demand_percent = DEMAND
    pipe = TextField(_("Id of the pipe"), max_length=100)
    cell = TextField(_("New value"), max_length=100)
    value = TextField(_("New value"), max_length=100)

    def __init__(self, case: Case, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        calculator = case.calculator
        assert calculator.scenarios and calculator.geography
        self.case, self.rules, self.table = case, calculator.scenarios, calculator.geography.lines
        declared: Any = calculator.form.base_fields
        offered = self.rules.settings(case.input) if self.rules.settings else {}
        self.settings = {
            name: field
            for name, field in declared.items()
            if offered.get(name, type(field) is NumberField and name not in NOT_VARIED)
            and not name.startswith("design_")
        }
        self.lines: TableField = declared[self.table]
        self.columns: Any = {each.name: each for each in self.lines.columns if each.name in self.rules.columns}
        actions = {_SHUT: _("Shut it")} if self.rules.shut else {}
        actions |= {name: column.header() for name, column in self.columns.items()}
        self.fields["column"] = ChoiceField(_("What changes"), actions)
        labels = {
            name: f"{each.label} ({each.unit})" if each.unit else each.label for name, each in self.settings.items()
        }
        self.fields["setting"] = ChoiceField(_("Setting"), labels)

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if not self.errors:
            data["changes"] = [*self._pipe_change(), *self._setting_change()]
        if not self.errors and not data["changes"] and not data["demand_percent"]:
            self.add_error(None, gettext("Change the demand, a pipe or a setting."))
        return data

    def _has_all(self, *names: str) -> bool:
        """A part of the form is filled whole, or left blank."""
        blank = [name for name in names if self.cleaned_data[name] is None]
        for name in blank if len(blank) < len(names) else ():
            self.add_error(name, self.fields[name].error_messages["required"])
        return not blank

    def _setting_change(self) -> list[Change]:
        if not self._has_all("setting", "value"):
            return []
        name = self.cleaned_data["setting"]
        try:
            return [{"field": name, "value": self.settings[name].clean(self.cleaned_data["value"])}]
        except forms.ValidationError as error:
            self.add_error("value", error)
            return []

    def _pipe_change(self) -> list[Change]:
        key, name, typed = (self.cleaned_data[each] for each in ("pipe", "column", "cell"))
        if not self._has_all("pipe", "column", *([] if name == _SHUT else ["cell"])):
            return []
        ids = [row.get("id", "") for row in self.case.input.get(self.table, ())]
        if key not in ids:
            message = gettext("The network has no pipe “%(id)s”.") % {"id": quoted(key)}
            if nearest := nearest_name(key, ids):
                message += " " + gettext("Did you mean “%(key)s”?") % {"key": nearest}
            self.add_error("pipe", message)
            return []
        if name == _SHUT:
            return [{"table": self.table, "id": key, "set": dict(self.rules.shut or {})}]
        column = self.columns[name]
        cells, faults = column.clean([typed])
        if faults:
            self.add_error("cell", str(faults[0][1]))
            return []
        cell = cells[0] if isinstance(cells[0], str) else float(cells[0])
        return [{"table": self.table, "id": key, "set": dict.fromkeys(self.rules.columns[name]) | {name: cell}}]

    def scenarios(self) -> list[Scenario]:
        """The case's, with this form's changes."""
        data = self.cleaned_data
        known = {each["name"]: each for each in self.case.input.get(FIELD, ())}
        scenario = known.get(data["name"], {"name": data["name"]})
        scenario = scenario | {"changes": shortened([*scenario.get("changes", ()), *data["changes"]])}
        if data["demand_percent"]:
            scenario["demand_percent"] = data["demand_percent"]
        return list((known | {data["name"]: scenario}).values())
