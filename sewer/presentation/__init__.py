"""What the pages and reports show. A network's parts are made on demand, as a large one is costly to draw."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.registry import Json
from hydro_site.cases.scope import lower_first
from hydro_site.drawing.scene import Scene, arrange
from hydro_site.drawing.svg import draw
from hydro_site.drawing.view import interactive
from hydro_site.findings import SEVERITY, Check
from hydro_site.reports.charts import Chart
from hydro_site.reports.formulas import Formula
from hydro_site.reports.outputs import Output, output_of
from sewer import outputs, wording
from sewer.forms import CATALOGUE_NAMES, FLOW_FIELDS, LEVEL_LIMITS, PIPE_LIMITS, SewerForm
from sewer.presentation import drawings, figures, formulas, service_formulas
from sewer.presentation.storm import StormPresentation
from sewer.presentation.tables import ResultTables
from sewer.rain import presentation as rain
from sewer.services.lifts import WELL_BELOW_INLET_M
from sewer.services.materials import catalogue_status
from sewer.services.profiles import by_gravity, sheets
from sewer.wording.answers import network_title, system_of

MOST_SHEETS, MOST_SHEETS_WITHOUT_LEVELS = 8, 2
MOST_NAMED, MOST_SUGGESTED = 40, 1000
# The tables show these for every reach, so the table of checks only counts them.
TABULATED = ("min_velocity", "mean_velocity", "off_season_velocity")
OF_THE_MEAN_FLOW = "circ-1974-11633"


def _inputs(names: Iterable[str]) -> list[Output]:
    return [output_of(SewerForm.base_fields, name) for name in names]


class NetworkPresentation:
    """The templates' `sewer`. They read nothing else, so that another report can include them."""

    well_below_inlet_m = WELL_BELOW_INLET_M

    def __init__(self, calculation: Calculation) -> None:
        self.calculation = calculation
        self.input, self.result = calculation.input, calculation.result
        self.reaches: list[Json] = self.result["reaches"]
        self.tables = ResultTables(self.result, self.input)
        self.catalogue = CATALOGUE_NAMES.get(self.input.get("catalogue", ""), "")
        self.strickler = round(self.reaches[0]["strickler"], 3)
        self.summary = {row["id"]: row for row in self.result["check_summary"]}
        self.system, self.title = system_of(self.result), network_title(calculation)
        at_mean_flow = ["min_mean_velocity_ms"] * (self.system != "storm")
        self.limits = _inputs([*PIPE_LIMITS, *at_mean_flow, *LEVEL_LIMITS * ("min_cover" in self.summary)])

    @cached_property
    def storm(self) -> StormPresentation | None:
        return None if self.system == "foul" else StormPresentation(self.input, self.result, self.tables)

    @property
    def flow_inputs(self) -> list[Output]:
        """Italian has one name for the return factor and the runoff coefficient."""
        labels = {"return_factor": _("Return factor of the water supply")} if self.storm else {}
        return [replace(each, label=labels.get(each.name, each.label)) for each in _inputs(FLOW_FIELDS)]

    @cached_property
    def rain_curve(self) -> Any:
        return rain.context(self.calculation)["rain_curve"]

    @cached_property
    def carries_flow(self) -> bool:
        return wording.carries_flow(self.calculation)

    @cached_property
    def mean_flow_finding(self) -> str:
        """The one finding on the velocity at mean flow, if any reach misses it. The first release had none."""
        found = (
            check for check in self.calculation.checks if check.id == "mean_velocity" and check.details.get("slow")
        )
        return next(map(self.calculation.message, found), "")

    @cached_property
    def is_flushing_told(self) -> bool:
        """Whether that finding already counts the reaches to flush, so that the conclusion need not repeat it."""
        return any(check.details.get("unswept") == self.counts["flushing"] for check in self.calculation.checks)

    @cached_property
    def counts(self) -> dict[str, int]:
        reaches = self.reaches
        flagged = {
            name: sum(reach[name] for reach in reaches) for name in ("bore_designed", "slope_designed", "flushing")
        }
        return flagged | {
            "failed": sum(reach["status"] == "fail" for reach in reaches),
            "ovoid": sum(reach["shape"] == "ovoid" for reach in reaches),
            "circular": sum(reach["shape"] == "circular" for reach in reaches),
            "prismatic": sum(reach.get("width_m") is not None for reach in reaches),
            "no_uniform_flow": sum(reach["depth_m"] is None and by_gravity(reach) for reach in reaches),
            "pumped": sum(reach.get("type") == "pumped" for reach in reaches),
            "structures": sum(reach.get("type") == "structure" for reach in reaches),
            "splits": len(drawings.dividing_nodes(reaches)),
            "shares": sum(reach.get("share_percent") is not None for reach in reaches),
            "overflows": sum(reach.get("onward_flow_ls") is not None for reach in reaches),
            "dilutions": sum(reach.get("onward_dilution") is not None for reach in reaches),
            "infiltration": sum(bool(reach.get("infiltration_ls")) for reach in reaches),
            "gravity": sum(map(by_gravity, reaches)),
            "placed_manholes": sum(bool(reach.get("placed")) and by_gravity(reach) for reach in reaches),
            "placed_stations": sum(bool(reach.get("placed")) and not by_gravity(reach) for reach in reaches),
            "drops": sum((reach["drop_m"] or 0) >= figures.LEAST_DROP_SHOWN_M for reach in reaches),
        }

    @cached_property
    def ranges(self) -> dict[str, tuple[float, float]]:
        """Of the reaches that run by gravity. A figure that none has is left out."""
        columns = {
            name: [reach[name] for reach in self.reaches if by_gravity(reach) and reach[name] is not None]
            for name in ("inner_diameter_mm", "slope_permille")
        }
        return {name: (round(min(values), 2), round(max(values), 2)) for name, values in columns.items() if values}

    @cached_property
    def catalogues(self) -> list[Json]:
        """Each catalogue that gives a bore here, and how far its figures can be trusted."""
        named = (reach for reach in self.reaches if reach["nominal_diameter_mm"])
        used = {reach.get("material", self.input.get("catalogue")) for reach in named}
        statuses = {
            "regulation": _("Its sizes are those of the standard."),
            "secondary": _("Its sizes come from secondary sources, not from the text of the standard."),
            "computed": _("Its bores are computed from the outer diameter and the wall, not read in the standard."),
            "unconfirmed": _("Its sizes are unconfirmed: check the bores against the maker's data."),
        }
        return [
            {"name": name, "status": statuses[catalogue_status(key)]}
            for key, name in CATALOGUE_NAMES.items()
            if key in used
        ]

    @cached_property
    def flooded(self) -> set[str]:
        checks = self.calculation.checks
        return {
            check.subject for check in checks if check.id == "flooding" and check.status == "fail" and check.subject
        }

    @property
    def has_manhole_losses(self) -> bool:
        at_nodes = (node.get("loss_coefficient") for node in self.result["nodes"])
        return bool(self.input.get("manhole_loss_coefficient")) or any(at_nodes)

    @property
    def has_own_flows(self) -> bool:
        return any(row.get("inflow_ls") for row in self.input["reaches"])

    @cached_property
    def excavation_m3(self) -> float | None:
        return next(
            (row["quantity"] for row in self.result["quantities"]["items"] if row["item"] == "excavation"), None
        )

    @cached_property
    def fullest(self) -> Json | None:
        """The reach whose figures are put into the formulas."""
        flowing = [reach for reach in self.reaches if reach["fill_ratio"]]
        return max(flowing, key=lambda reach: reach["fill_ratio"], default=None)

    @cached_property
    def first_shared(self) -> Json | None:
        return next((reach for reach in self.reaches if reach["street_residents"]), None)

    @cached_property
    def formulas(self) -> dict[str, Formula]:
        shown = formulas.flows(self.input, self.result) | formulas.uniform_flow(self.fullest, has_rain=bool(self.storm))
        shown |= service_formulas.routing(self.input, self.result) | service_formulas.water_levels()
        shared = {"residents": formulas.residents(self.first_shared)} if self.first_shared else {}
        return shown | shared | {"excavation": formulas.excavation(self.input)}

    @cached_property
    def findings(self) -> list[Json]:
        """For each check, the worst element in words and the names of the next worst."""
        listed: dict[str, list[Check]] = defaultdict(list)
        for check in self.calculation.checks:
            listed[check.id].append(check)
        rows = []
        for name, row in self.summary.items():
            worst, *others = listed[name]
            names = [] if name in TABULATED else [check.subject for check in others[:MOST_NAMED]]
            title, message = self.calculation.calculator.checks[name].title, self.calculation.message(worst)
            unnamed = row["missed"] - 1 - len(names) if names else 0
            words = {"title": title, "message": message, "names": names, "unnamed": unnamed}
            rows.append(row | words | {"is_remark": worst.status == "pass" and row["missed"] > 0})
        for group in self.calculation.check_groups():
            if group["id"] not in self.summary:
                rows.append(group | {"message": " ".join(group["messages"]), "missed": 0})
        return rows

    @cached_property
    def titles(self) -> dict[str, list[str]]:
        """The checks that fail, and those that warn of something that the conclusions do not already discuss."""
        rows = [row for row in self.findings if row["id"] not in TABULATED]
        return {
            status: list(dict.fromkeys(lower_first(row["title"]) for row in rows if row["status"] == status))
            for status in SEVERITY
        }

    @property
    def has_short_names(self) -> bool:
        """Whether the landscape tables have room for each name on one line."""
        return all(len(reach["id"]) <= 16 and len(reach["street"] or "") <= 28 for reach in self.reaches)

    @property
    def has_inflows(self) -> bool:
        return any(node["inflow_ls"] for node in self.result["nodes"])

    @property
    def has_relative_sections(self) -> bool:
        return any(section["is_relative"] for section in self.long_sections)

    @property
    def has_links_in_sections(self) -> bool:
        return any(section["has_links"] for section in self.long_sections)

    @cached_property
    def is_list_cut(self) -> bool:
        found = (max(row["missed"], 1) if row["subject"] else 1 for row in self.summary.values())
        return sum(found) > len(self.calculation.checks)

    @cached_property
    def _scene(self) -> Scene:
        return arrange(drawings.plan(self.result, self.flooded, self.input))

    @cached_property
    def drawing(self) -> Json:
        return interactive(self._scene)

    @cached_property
    def plans(self) -> list[str]:
        """By flow, and by the outcome of the checks."""
        by_flow, by_status = self._scene.network.colourings[:2]
        return [draw(self._scene, by_flow, max_height=480), draw(self._scene, by_status, max_height=370)]

    @cached_property
    def sheets(self) -> list[list[int]]:
        return sheets(self.reaches)

    @cached_property
    def _report_sheets(self) -> list[list[int]]:
        return self.sheets[: MOST_SHEETS if self.tables.levels else MOST_SHEETS_WITHOUT_LEVELS]

    @cached_property
    def long_sections(self) -> list[Json]:
        return drawings.long_sections(self.result, self._report_sheets, self.flooded)

    @property
    def reaches_in_long_sections(self) -> int:
        return sum(map(len, self._report_sheets))

    @property
    def wetted_section(self) -> Chart | None:
        return drawings.wetted_section(self.fullest) if self.fullest else None

    @property
    def suggested_ids(self) -> list[str]:
        return [reach["id"] for reach in self.reaches[:MOST_SUGGESTED]]


def context(calculation: Calculation) -> Json:
    sewer = NetworkPresentation(calculation)
    return {"sewer": sewer, "unused_references": [OF_THE_MEAN_FLOW] * (sewer.system == "storm")}


def pipe_context(calculation: Calculation) -> Json:
    data, result = calculation.input, calculation.result
    pipe = data | result
    point = {name: result[name] for name in ("fill_ratio", "flow_ls", "velocity_ms")}
    is_adopted = wording.checks_adopted_pipe(calculation)
    return {
        "is_adopted": is_adopted,
        "given": [outputs.SHAPE, *_inputs(["strickler"])]
        + [output for output in outputs.PIPE_FIGURES if output.name in data],
        "found": [output for output in outputs.PIPE_FIGURES if output.name not in data],
        "sold": [outputs.NOMINAL, outputs.BORE, outputs.FILL, outputs.VELOCITY, outputs.STATE[0]],
        "catalogue": CATALOGUE_NAMES.get(data.get("catalogue", ""), ""),
        "circular": data["shape"] == "circular",
        "ovoid": data["shape"] == "ovoid",
        "formulas": formulas.uniform_flow(pipe),
        "wetted_section": drawings.wetted_section(pipe | result["catalogue_pipe"] if is_adopted else pipe),
        "rating_curve": Chart(figures.rating_curve, result["curve"], point, height_in=2.3),
    }
