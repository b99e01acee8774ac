"""Wells as rows. The import knows these headers, so an exported list can be edited and brought back."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from hydro_site.register.exports.lists import VISIT_COLUMNS, Table
from hydro_site.register.inventory.models import USES, WellState

__all__ = ["COLUMNS", "WellTable"]

COLUMNS = {
    "code": _("Well code"),
    "state": _("State"),
    "owner": _("Owner"),
    "municipality": _("Municipality"),
    "address": _("Address"),
    "cadastral_reference": _("Cadastral reference"),
    "latitude": _("Latitude"),
    "longitude": _("Longitude"),
    "use": _("Use"),
    **{name: VISIT_COLUMNS[name] for name in ("outlet_in", "reducer_in", "flow_before_ls", "flow_after_ls")},
    "estimated_saving_m3_year": _("Estimated saving [m³/year]"),
    "measured_saving_m3_year": _("Measured saving [m³/year]"),
    "note": _("Note"),
    "updated_at": _("Last change"),
}


class WellTable(Table):
    columns, title, layer, lists_unplaced = COLUMNS, _("Wells"), "wells", True

    def words(self) -> dict[str, dict[Any, Any]]:
        return {"state": dict(WellState.choices), "use": USES}

    def values(self, one: Any) -> dict[str, Any]:
        return {name: getattr(one, name) for name in COLUMNS}

    def cells(self, submission: Any) -> list[Any]:
        return list(self.worded(submission).values())
