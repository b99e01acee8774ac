"""The columns of a site's table, which has a line for each pump system."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from hydro_site.intake.fields import ChoiceField, NumberField
from hydro_site.intake.tables import ChoiceColumn, Column, NumberColumn, TextColumn

__all__ = ["LINE", "MAX_LINES", "line_columns", "line_input"]

MAX_LINES = 500
LINE = pgettext_lazy("name of a line", "Pump")

# Headers are data: those of people's own sheets, in either language, whatever the page's.
_ALIASES = {
    "pump_type": ["Tipo", "Tipo pompa", "Tipologia", "Type"],
    "poles": ["Poli", "Numero di poli", "N. poli"],
    "motor_power_kw": ["Potenza", "Potenza motore", "Potenza del motore", "Potenza nominale", "P motore", "Power"],
    "motor_year": ["Anno", "Anno motore", "Anno di costruzione", "Year"],
    "flow_m3h": ["Portata", "Portata nominale", "Q"],
    "head_m": ["H"],
    "pressure_kpa": ["Pressione", "Δp"],
    "hours_per_year": ["Ore annue", "Ore/anno", "Ore annuali", "Ore di funzionamento", "Ore", "Hours"],
    "hours_per_day": ["Ore giornaliere", "Ore/giorno", "Ore di funzionamento", "Ore", "Hours"],
    "new_pump_efficiency_pct": ["Rendimento nuova pompa", "Rendimento pompa nuova", "η nuova pompa", "η pompa nuova"],
    "new_motor_efficiency_pct": [
        "Rendimento nuovo motore",
        "Rendimento motore nuovo",
        "η nuovo motore",
        "η motore nuovo",
    ],
    "new_motor_class": ["Classe nuovo motore", "Classe motore nuovo"],
    "units": ["Quantità", "Unità", "Quantity"],
    "measured_power_kw": ["Potenza misurata", "Potenza assorbita"],
    "required_flow_m3h": ["Portata richiesta"],
}
_PARTS = {
    "pump_type": ["type"],
    "poles": ["poles motor?"],
    "stages": ["stages"],
    "motor_power_kw": ["power motor? nominal? thermal? present?"],
    "motor_year": ["year motor? present?"],
    "flow_m3h": ["flow nominal?"],
    "pressure_kpa": ["pressure"],
    "head_m": ["head nominal? total?"],
    "hours_per_year": ["hours yearly supply?"],
    "hours_per_day": ["hours daily supply?"],
    "new_pump_efficiency_pct": ["efficiency new pump"],
    "new_motor_efficiency_pct": ["efficiency new motor"],
    "new_motor_class": ["class new motor? efficiency?"],
    "units": ["count"],
    "speed_rpm": ["speed nominal?"],
    "measured_power_kw": ["power measured"],
}
_SYNONYMS = {
    "method": {"targa": "nameplate", "targhetta": "nameplate", "analisi": "needs_analysis"},
    "correction": {"portata": "flow", "pressione": "pressure"},
    "remedy": {"inverter": "variable_speed", "variatore": "variable_speed", "ridimensionamento": "resize"},
}
_HELP = {
    "pump_type": _("ESOB, ESCC or ESCCi for end-suction pumps; MS-V or MSS for multistage ones."),
    "motor": _("Blank means replaced if the line describes a new motor, and kept otherwise."),
    "method": _("Blank means a needs analysis if the line has a correction, and the nameplate otherwise."),
}


def line_columns(fields: Mapping[str, Any]) -> list[Column]:
    """The single form's fields, in its order, with the method just before the columns that it switches on."""
    aliases = ["Sigla", "Nome", "Codice", "Name", "Tag"]
    columns: list[Column] = [TextColumn("id", LINE, required=True, max_length=40, aliases=aliases)]
    names = list(fields)
    names.remove("method")
    names.insert(names.index("correction"), "method")
    for name in names:
        field = fields[name]
        assert isinstance(field, ChoiceField | NumberField)
        shared = {
            "required": field.required and name != "method",
            "default": field.default,
            "help_text": _HELP.get(name, field.help_text),
            "aliases": _ALIASES.get(name, ()),
            "parts": _PARTS.get(name, ()),
        }
        if isinstance(field, ChoiceField):
            choices = {code: code for code in field.options} if name == "pump_type" else field.options
            columns.append(ChoiceColumn(name, field.label, choices, synonyms=_SYNONYMS.get(name), **shared))
        else:
            span = field.accepted
            bounds = {"above" if span.above else "minimum": span.minimum, "maximum": span.maximum}
            columns.append(NumberColumn(name, field.label, unit=field.unit, whole=span.whole, **{**bounds, **shared}))
    return columns


def line_input(row: dict[str, Any]) -> dict[str, Any]:
    """A row of the table as the input of a single system."""
    values = {name: value for name, value in row.items() if name != "id"}
    return {"method": "needs_analysis" if "correction" in row else "nameplate", **values}
