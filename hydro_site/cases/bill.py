"""A priced bill in words and tables, for the pages, the report and the workbook."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.estimate_field import SETTING_FIELDS, UNIT_WORDS
from hydro_site.cases.estimates import BillRules
from hydro_site.cases.scope import lower_first
from hydro_site.reports.formatting import number
from hydro_site.reports.outputs import Output
from hydro_site.reports.tables import DataTable, filled_table

__all__ = ["FACTORS", "Bill", "bill_of"]

FACTORS = ("parts", "length_m", "width_m", "height_m")
MOST_NAMED = 12
_NAMES = {
    "trench": gettext_lazy("Trench and reinstatement"),
    "excavation": gettext_lazy("Excavation"),
    "shoring": gettext_lazy("Shoring"),
    "bedding": gettext_lazy("Bedding and surround"),
    "backfill": gettext_lazy("Backfill"),
    "disposal": gettext_lazy("Disposal of spoil"),
    "paving": gettext_lazy("Paving"),
    "manhole": gettext_lazy("Manholes"),
    "connection": gettext_lazy("Users' connections"),
    "station": gettext_lazy("Lift stations"),
    "structure": gettext_lazy("Structures"),
    "regulator": gettext_lazy("Regulators"),
}
_RULES = {
    "pipe": gettext_lazy("Along the axis, with no allowance for fittings or waste."),
    "trench": gettext_lazy(
        "The length of the new pipes. The price by the metre stands for excavation, shoring, bedding, "
        "backfill, disposal and paving, whatever the depth."
    ),
    "excavation": gettext_lazy("The layer of the trench that lies at these depths."),
    "shoring": gettext_lazy("Both walls, to their full height, where the trench is deeper than %(shoring_from_m)s m."),
    "bedding": gettext_lazy("From the floor of the trench to %(surround_m)s m above the pipe, less the pipe."),
    "backfill": gettext_lazy("With the excavated soil, from the surround to the underside of the paving."),
    "disposal": gettext_lazy("Measured in place, with no bulking."),
    "paving": gettext_lazy("The width of the trench, on %(paved_percent)s%% of the route."),
    "station": gettext_lazy("One for each new pumped reach."),
    "structure": gettext_lazy("One for each new structure of the network."),
    "regulator": gettext_lazy("One for each regulator of the network."),
}
_NOTES = {
    "pipe": gettext_lazy("less the pipe"),
    "excavation": gettext_lazy("all the excavation"),
    "backfill": gettext_lazy("less the backfill"),
    "heads": gettext_lazy("at the head of each new reach"),
    "spacing": gettext_lazy("along the reaches, to keep to the greatest spacing"),
    "listed": gettext_lazy("listed on the new pipes"),
    "users": gettext_lazy(
        "users or inhabitants of the new pipes: %(users)s, at %(users_per_connection)s for each connection"
    ),
}


class _Price(Output):
    """Some lists price to more than the cent: each price has the decimals that it needs."""

    def show(self, value: Any, mark: str | None = None) -> str:
        if value is None:
            return super().show(value, mark)
        return number(value, next((digits for digits in range(2, 5) if round(value, digits) == value), 5), mark)


def _shortened(description: str | None) -> str | None:
    """The measurements have it in full."""
    return Truncator(description).chars(120) if description else None


@dataclass(frozen=True)
class Bill:
    rules: BillRules
    estimate: Any

    @property
    def title(self) -> str:
        return _("Priced bill of quantities") if self.estimate["complete"] else _("Rough estimate")

    @property
    def total_title(self) -> str:
        return _("Total") if self.estimate["complete"] else _("Total of the priced items")

    @cached_property
    def _settings(self) -> dict[str, str]:
        return {name: number(value) for name, value in self.estimate["settings"].items()}

    def name(self, row: Any) -> str:
        if row["item"] == "pipe":
            return self.rules.describe(row["pipe"])
        if row["item"] != "excavation":
            return str(_NAMES[row["item"]])
        depths = {"top": number(row["from_m"]), "bottom": number(row["to_m"])}
        if row["to_m"] is None:
            return _("Excavation below %(top)s m") % depths
        return _("Excavation from %(top)s to %(bottom)s m deep") % depths

    def _line_words(self, line: Any) -> str:
        if note := line.get("note") or line.get("of"):
            words = str(_NOTES[note]) % (self._settings | {"users": number(line.get("users", 0), 0)})
            return f"{words}: {self.rules.describe(line['pipe'])}" if "pipe" in line else words
        return self.rules.describe(line["pipe"]) if "pipe" in line else ""

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        """The items that are part of the works, numbered."""
        return [
            row
            | {
                "number": at,
                "name": self.name(row),
                "rule": str(_RULES.get(row["item"], "")) % self._settings,
                "unit": str(UNIT_WORDS[row["unit"]]),
                "lines": [line | {"words": self._line_words(line)} for line in row["lines"]],
            }
            for at, row in enumerate((row for row in self.estimate["rows"] if not row["left_out"]), 1)
        ]

    def _named(self, rows: list[Any]) -> str:
        return "; ".join(lower_first(self.name(row)) for row in rows[:MOST_NAMED]) + "; …" * (len(rows) > MOST_NAMED)

    @property
    def missing(self) -> list[str]:
        """What keeps this a rough estimate."""
        said = []
        if unpriced := [row for row in self.rows if row["cost_eur"] is None]:
            some = _("These items have no price: %(items)s.") % {"items": self._named(unpriced)}
            said.append(some if len(unpriced) < len(self.rows) else _("No item has a price yet."))
        if count := self.estimate["pipes_without_levels"]:
            message = ngettext(
                "The earthworks of %(count)s pipe are not measured, as it lacks levels or a size.",
                "The earthworks of %(count)s pipes are not measured, as they lack levels or a size.",
                count,
            )
            said.append(message % {"count": number(count)})
        if nodes := self.estimate.get("stations_due"):
            message = ngettext(
                "The lift station that the depth calls for at node %(nodes)s is missing.",
                "The lift stations that the depth calls for at nodes %(nodes)s are missing.",
                len(nodes),
            )
            said.append(message % {"nodes": ", ".join(nodes[:MOST_NAMED]) + ", …" * (len(nodes) > MOST_NAMED)})
        return said + self._hidden_by_trench_price

    @property
    def _hidden_by_trench_price(self) -> list[str]:
        said = []
        if self.estimate.get("hides_shoring"):
            message = _("The trench is deeper than %(shoring_from_m)s m and needs shoring, which is not priced apart.")
            said.append(message % self._settings)
        if items := self.estimate.get("not_left_out"):
            names = "; ".join(lower_first(str(_NAMES[item])) for item in items)
            said.append(
                _("These items are marked as left out, but are still in the total: %(items)s.") % {"items": names}
            )
        if said:
            said.append(
                _("The trench's price by the metre stands for all the earthworks: give them codes to price each.")
            )
        return said

    @property
    def left_out(self) -> list[str]:
        said = []
        if count := self.estimate["existing_pipes"]:
            message = ngettext(
                "%(count)s pipe already laid (%(length)s m) is left out.",
                "%(count)s pipes already laid (%(length)s m) are left out.",
                count,
            )
            said.append(message % {"count": number(count), "length": number(self.estimate["existing_length_m"], 2)})
        if rows := [row for row in self.estimate["rows"] if row["left_out"]]:
            said.append(_("Left out by the author: %(items)s.") % {"items": self._named(rows)})
        return said

    @property
    def has_earthworks(self) -> bool:
        return any(row["item"] == "excavation" for row in self.estimate["rows"])

    @property
    def assumptions(self) -> str:
        is_connected = any(row["item"] == "connection" for row in self.estimate["rows"])
        used = {name: value for name, value in self._settings.items() if is_connected or name != "users_per_connection"}
        fields = ((SETTING_FIELDS[name], value) for name, value in used.items())
        return "; ".join(f"{lower_first(field.label)} {value} {field.unit}".strip() for field, value in fields)

    @property
    def amounts(self) -> DataTable:
        columns = [
            Output("number", _("No."), type="integer"),
            Output("code", _("Price code"), type="string"),
            Output("description", _("Description in the price list"), type="string"),
            Output("name", _("Item"), type="string"),
            Output("unit", _("Unit"), type="string"),
            Output("quantity", _("Quantity"), digits=2),
            _Price("price_eur", _("Unit price"), "€"),
            Output("cost_eur", _("Amount"), "€", 2),
        ]
        total = self.estimate["total_eur"]
        last = None if total is None else {"name": self.total_title, "cost_eur": total}
        rows = [row | {"description": _shortened(row["description"])} for row in self.rows]
        return filled_table("bill", columns, rows, last)


def bill_of(calculation: Calculation) -> Bill | None:
    rules = calculation.calculator.bill
    found = rules.read(calculation.input, calculation.result) if rules else None
    return Bill(rules, found) if rules and found else None
