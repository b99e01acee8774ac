"""What the page and the report show of a network that takes rain."""

from collections import Counter
from dataclasses import replace
from functools import cached_property

from django.utils.translation import gettext as _

from hydro_site.cases.registry import Json
from hydro_site.networks.columns import Rows
from hydro_site.reports.formulas import Formula
from hydro_site.reports.outputs import Output, output_of
from hydro_site.reports.tables import DataTable, beside_limits
from sewer import columns
from sewer.forms import SewerForm
from sewer.outputs import COLUMNS
from sewer.presentation import storm_formulas
from sewer.presentation.tables import ResultTables, table_of
from sewer.services import catchments
from sewer.services.profiles import by_gravity
from sewer.wording.answers import system_of

__all__ = ["StormPresentation"]

SURFACES = {f"{kind}_area_ha": f"{kind}_coefficient" for kind in ("impervious", "semipervious", "pervious")}
_OF_THE_STORM = ("drained_area_ha", "effective_area_ha", "velocity_ms")
_TOLERANCE = 2e-3


def _own_effective() -> Output:
    return Output("own_effective_ha", _("Own effective area"), "ha", 3)


def _is_free(reach: Json) -> bool:
    return bool(reach["drained_area_ha"]) and reach["storm_rule"] not in ("limited", "spilled")


class StormPresentation:
    """The templates' `sewer.storm`."""

    def __init__(self, data: Json, result: Json, tables: ResultTables) -> None:
        self.input, self.result, self._tables = data, result, tables
        self.reaches: list[Json] = result["reaches"]
        self.has_sewage = system_of(result) != "storm"
        self.area_ha = sum(reach["area_ha"] or 0 for reach in self.reaches)
        self.effective_area_ha = sum(map(self._effective, self.reaches))
        self.coefficient = self.effective_area_ha / self.area_ha if self.area_ha else None

    @staticmethod
    def _effective(reach: Json) -> float:
        return float((reach["area_ha"] or 0) * (reach["runoff_coefficient"] or 0))

    @cached_property
    def longest_min(self) -> float | None:
        return max(filter(None, (row["concentration_time_min"] for row in self.reaches)), default=None)

    @cached_property
    def _surfaces(self) -> list[str]:
        return [name for name in SURFACES if any(row.get(name) for row in self.input["reaches"])]

    @property
    def coefficients(self) -> list[Output]:
        """Of the kinds of surface that the case has."""
        return [output_of(SewerForm.base_fields, SURFACES[name], 2) for name in self._surfaces]

    @cached_property
    def areas(self) -> DataTable:
        """A piece of a reach that the sizing cut has its share of that reach's surfaces."""
        rows = []
        for reach in self.reaches:
            whole = self.input["reaches"][reach["input_row"] - 1]
            share = reach["length_m"] / whole["length_m"]
            surfaces = {name: share * whole[name] if name in whole else None for name in self._surfaces}
            rows.append(reach | surfaces | {"own_effective_ha": self._effective(reach)})
        shown = [
            *self._tables.columns("street"),
            *(output_of(columns.REACHES, name, 3) for name in self._surfaces),
            *(COLUMNS[name] for name in ("area_ha", "runoff_coefficient")),
            _own_effective(),
        ]
        table = table_of("areas", shown, rows, [*self._surfaces, "area_ha", "own_effective_ha"])
        return replace(table, total=table.total and {**table.total, "runoff_coefficient": self.coefficient})

    @cached_property
    def catchments(self) -> DataTable | None:
        if not (given := self.input.get("catchments")):
            return None
        areas = catchments.areas_ha(Rows(given), self.input.get("crs")).tolist()
        rows = [
            row | {"id": name, "area_ha": area, "own_effective_ha": area * row["runoff_coefficient"]}
            for row, name, area in zip(given, catchments.names_of(Rows(given)), areas, strict=True)
        ]
        digits = {"id": None, "reach": None, "area_ha": 3, "runoff_coefficient": 2}
        shown = [*(output_of(columns.CATCHMENTS, *each) for each in digits.items()), _own_effective()]
        return table_of("catchments", shown, rows, ["area_ha", "own_effective_ha"])

    @cached_property
    def flows(self) -> DataTable:
        rows = [
            row | {"yield": row["storm_flow_ls"] / row["drained_area_ha"] if _is_free(row) else None}
            for row in self.reaches
        ]
        adds_flow = any(reach["foul_flow_ls"] for reach in self.reaches)
        shown = [
            *self._tables.columns(
                "from", "to", "length_m", *_OF_THE_STORM, "concentration_time_min", "rain_intensity_mm_h"
            ),
            COLUMNS["storm_flow_ls"],
            Output("yield", _("Flow for each hectare"), "l/(s·ha)", 0),
            *[COLUMNS["storm_rule"]] * bool(self.rules["held"] or self.rules["limited"] or self.rules["spilled"]),
            *[COLUMNS["foul_flow_ls"], COLUMNS["design_flow_ls"]] * adds_flow,
        ]
        return table_of("storm", shown, rows)

    @cached_property
    def dry_weather(self) -> DataTable | None:
        shown = self._tables.columns(
            *("inner_diameter_mm", "slope_permille", "foul_flow_ls", "dry_velocity_ms", "mean_flow_ls"),
            *("mean_velocity_ms", "off_season_flow_ls", "off_season_velocity_ms", "flushing"),
        )
        rows = [reach for reach in self.reaches if by_gravity(reach) and reach["dry_velocity_ms"] is not None]
        return beside_limits(table_of("dry", shown, rows), self._tables.limits) if rows else None

    @cached_property
    def _arrivals_min(self) -> dict[str, float]:
        """The longest time of concentration that rain brings to each node."""
        times: dict[str, float] = {}
        for reach in self.reaches:
            if reach["concentration_time_min"] and not reach["pumped_flow_ls"]:
                times[reach["to"]] = max(times.get(reach["to"], 0), reach["concentration_time_min"])
        return times

    def _head_min(self, reach: Json) -> float:
        return float(max(self._arrivals_min.get(reach["from"], 0), self.input["entry_time_min"]))

    def _is_plain(self, reach: Json) -> bool:
        """Whether the formulas, with nothing else, give this reach's time and flow."""
        if reach["storm_rule"] != "kinematic" or not (reach["storm_flow_ls"] and reach["depth_m"]):
            return False
        time = self._head_min(reach) + reach["length_m"] / (60 * reach["velocity_ms"])
        return abs(time / reach["concentration_time_min"] - 1) < _TOLERANCE

    @cached_property
    def rules(self) -> Counter[str | None]:
        """How many reaches have their storm flow from each rule."""
        return Counter(reach["storm_rule"] for reach in self.reaches)

    @property
    def has_reaches_without_uniform_flow(self) -> bool:
        return any(reach["storm_flow_ls"] and reach["depth_m"] is None for reach in self.reaches)

    @cached_property
    def worked(self) -> Json | None:
        """The reach whose figures are put into the formulas."""
        return max(filter(self._is_plain, self.reaches), key=lambda reach: reach["storm_flow_ls"], default=None)

    @cached_property
    def formulas(self) -> dict[str, Formula]:
        head = self._head_min(self.worked) if self.worked else 0
        shown = storm_formulas.kinematic(self.result["rain"], self.worked, head)
        return shown | storm_formulas.combined(self.worked)
