"""The tables of a network's result page and report."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from django.utils.translation import gettext as _

from hydro_site.cases.registry import Json
from hydro_site.reports.formatting import number
from hydro_site.reports.outputs import Output
from hydro_site.reports.tables import DataTable, beside_limits, filled_columns
from sewer import outputs
from sewer.columns import MATERIALS
from sewer.outputs import COLUMNS
from sewer.presentation.drawings import dividing_nodes
from sewer.services.lifts import arriving_ls, static_lift_m
from sewer.services.profiles import by_gravity
from sewer.wording.answers import system_of

SUMMED = (
    "length_m",
    "residents",
    "future_residents",
    "equivalent_inhabitants",
    "population",
    "inflow_ls",
    "infiltration_ls",
)
OF_DRY_WEATHER = (
    *("population", "foul_flow_ls", "dry_velocity_ms", "mean_flow_ls", "mean_velocity_ms"),
    *("off_season_flow_ls", "off_season_mean_flow_ls", "off_season_velocity_ms"),
)
_OF_SEWAGE = (*SUMMED[1:], "street_residents", "own_flow_ls", "upstream_flow_ls")

_LIMITS = {
    "velocity_ms": ("min_velocity_ms", "max_velocity_ms"),
    "dry_velocity_ms": ("min_velocity_ms",),
    "mean_velocity_ms": ("min_mean_velocity_ms",),
    "off_season_velocity_ms": ("min_velocity_ms",),
    "fill_ratio": ("max_fill_ratio",),
    "cover_m": ("min_cover_m",),
    "invert_depth_m": ("max_depth_m",),
}


def table_of(name: str, columns: Sequence[Output], rows: Sequence[Json], summed: Sequence[str] = ()) -> DataTable:
    """Without the columns that are blank throughout. Only a table that shows the status has its rows tinted."""
    columns = filled_columns(columns, rows)
    names = [column.name for column in columns]
    total = None
    if summed and len(rows) > 1:
        total = {name: sum(row[name] or 0 for row in rows) for name in summed if name in names} | {names[0]: _("Total")}
    return DataTable(name, columns, [{name: row.get(name) for name in names} for row in rows], total)


def _for_the_storm(columns: Sequence[Output], has_dry_flow: bool) -> list[Output]:
    """An outfall's columns, from the area to the flow. Its levels stand in other tables, to leave room."""
    names = ["id", "population", "drained_area_ha", "effective_area_ha", "concentration_time_min"]
    names += ["storm_flow_ls", "flow_ls", "mean_flow_ls"] if has_dry_flow else ["flow_ls", "ground_m", "invert_m"]
    return [column for name in [*names, "water_level_m"] for column in columns if column.name == name]


class ResultTables:
    def __init__(self, result: Json, data: Json | None = None) -> None:
        self.result = result
        self.limits = {name: [(data or {}).get(limit) for limit in limits] for name, limits in _LIMITS.items()}
        self.reaches: list[Json] = result["reaches"]
        self._has_rain = bool(result.get("rain"))
        self._is_storm_only = system_of(result) == "storm"

    def columns(self, *names: str) -> list[Output]:
        """The reach's name and these columns, less those that tell nothing in this network."""
        return [COLUMNS[name] for name in ("id", *names) if name not in self._idle]

    @property
    def of_one_reach(self) -> list[Output]:
        """A reach's figures, less those of a kind of flow that the network does not have."""
        foreign = {*OF_DRY_WEATHER, *_OF_SEWAGE} if self._is_storm_only else set()
        return [each for each in outputs.REACHES[1:] if each.type != "boolean" and each.name not in foreign]

    @cached_property
    def _idle(self) -> set[str]:
        reaches = self.reaches
        idle = {name for name in (*SUMMED, "street_residents") if not any(reach.get(name) for reach in reaches)}
        if all(reach["id"].replace(" ", "") == f"{reach['from']}-{reach['to']}".replace(" ", "") for reach in reaches):
            idle |= {"from", "to"}
        if all(reach["shape"] == "circular" for reach in reaches):
            idle.add("shape")
        if all(map(by_gravity, reaches)):
            idle.add("type")
        if self._is_storm_only:
            idle |= set(OF_DRY_WEATHER)
        return idle | (set() if self.has_several_roughnesses else {"strickler"})

    @cached_property
    def has_several_roughnesses(self) -> bool:
        return len({reach["strickler"] for reach in self.reaches}) > 1

    @cached_property
    def flows(self) -> DataTable:
        """With rain, those of dry weather."""
        carried = ["foul_flow_ls"] if self._has_rain else ["upstream_flow_ls", "design_flow_ls"]
        columns = self.columns(
            *("from", "to", "street", "street_residents", "street_length_m", *SUMMED),
            *("own_flow_ls", *carried),
        )
        return table_of("flows", columns, self.reaches, [*SUMMED, "own_flow_ls"])

    @cached_property
    def hydraulics(self) -> DataTable:
        columns = self.columns(
            *(
                "design_flow_ls",
                "type",
                "shape",
                "nominal_diameter_mm",
                "inner_diameter_mm",
                "slope_permille",
                "strickler",
            ),
            *(column.name for column in outputs.STATE),
            *("mean_velocity_ms", "off_season_velocity_ms") * (not self._has_rain),
            "status",
        )
        rows = [reach | {"shape": None} if reach.get("type") == "structure" else reach for reach in self.reaches]
        return beside_limits(table_of("hydraulics", columns, rows), self.limits)

    @cached_property
    def sections(self) -> DataTable | None:
        """Only where a diameter does not say it all."""
        rows = [reach for reach in self.reaches if reach.get("type") != "structure"]
        if len({row.get("material") for row in rows}) < 2 and all(row.get("width_m") is None for row in rows):
            return None
        sizes = "nominal_diameter_mm", "inner_diameter_mm", "width_m", "height_m", "side_slope"
        return table_of("cross-sections", self.columns("material", "shape", *sizes), rows)

    @cached_property
    def _nodes(self) -> dict[str, Json]:
        return {node["id"]: node for node in self.result["nodes"]}

    @cached_property
    def water(self) -> DataTable | None:
        rows = []
        for reach in self.reaches:
            if reach.get("water_level_to_m") is not None:
                ground, level = (self._nodes[reach["from"]][name] for name in ("ground_m", "water_level_m"))
                figures = {
                    f"depth_{end}_m": reach[f"water_level_{end}_m"] - reach[f"invert_{end}_m"] for end in ("from", "to")
                }
                figures |= {"manhole_m": level, "freeboard_m": None if None in (ground, level) else ground - level}
                rows.append(reach | figures)
        columns = [
            *self.columns("design_flow_ls", "height_m", "depth_m", "water_level_from_m", "water_level_to_m"),
            Output("depth_from_m", _("Water over the upstream invert"), "m", 3),
            Output("depth_to_m", _("Water over the downstream invert"), "m", 3),
            Output("manhole_m", _("Level in the upstream manhole"), "m", 3),
            Output("freeboard_m", _("Ground above that level"), "m", 2),
            outputs.STATUS,
        ]
        columns = [
            replace(each, label=_("Uniform depth"), digits=3) if each.name == "depth_m" else each for each in columns
        ]
        return table_of("water", columns, rows) if rows else None

    @cached_property
    def pumped(self) -> DataTable | None:
        rows = [
            reach | {"arriving_ls": arriving_ls(reach), "lift_m": static_lift_m(reach, self._nodes)}
            for reach in self.reaches
            if reach.get("type") == "pumped"
        ]
        columns = [
            *self.columns("from", "to", "length_m"),
            Output("arriving_ls", _("Flow that arrives"), "l/s", 2),
            COLUMNS["pumped_flow_ls"],
            replace(COLUMNS["design_flow_ls"], label=_("Flow passed on")),
            *(COLUMNS[name] for name in ("inner_diameter_mm", "velocity_ms")),
            Output("lift_m", _("Estimated static lift"), "m", 2),
            outputs.STATUS,
        ]
        return table_of("pumped", columns, rows) if rows else None

    @cached_property
    def splits(self) -> DataTable | None:
        nodes = set(dividing_nodes(self.reaches))
        rows = sorted((reach for reach in self.reaches if reach["from"] in nodes), key=lambda reach: reach["from"])
        names = (
            "type",
            "share_percent",
            "onward_dilution",
            "onward_flow_ls",
            "design_flow_ls",
            "foul_flow_ls",
            "mean_flow_ls",
            "least_crest_height_m",
            "least_crest_m",
        )
        columns = [replace(COLUMNS["from"], label=_("Node")), *self.columns(*names)]
        return table_of("splits", columns, rows) if rows else None

    @cached_property
    def levels(self) -> DataTable | None:
        ground = {node["id"]: node["ground_m"] for node in self.result["nodes"]}
        rows = [
            reach | {"ground_from_m": ground[reach["from"]], "ground_to_m": ground[reach["to"]]}
            for reach in self.reaches
            if reach["invert_from_m"] is not None or reach["excavation_m3"] is not None
        ]
        columns = [
            *self.columns("length_m", "nominal_diameter_mm", "inner_diameter_mm", "slope_permille"),
            Output("ground_from_m", _("Upstream ground"), "m", 2),
            Output("ground_to_m", _("Downstream ground"), "m", 2),
            *(COLUMNS[name] for name in ("invert_from_m", "invert_to_m", "cover_m", "invert_depth_m", "drop_m")),
            COLUMNS["excavation_m3"],
        ]
        return (
            beside_limits(table_of("levels", columns, rows, ["length_m", "excavation_m3"]), self.limits)
            if rows
            else None
        )

    @cached_property
    def flushing(self) -> DataTable | None:
        """The velocity has a third decimal, so that one just below the limit is not printed as the limit."""
        columns = self.columns("street", "length_m", "slope_permille", "design_flow_ls")
        columns += [replace(outputs.VELOCITY, digits=3), COLUMNS["shear_pa"]]
        if self._has_rain and not self._is_storm_only:
            columns[-1:] = [COLUMNS["foul_flow_ls"], replace(COLUMNS["dry_velocity_ms"], digits=3)]
        rows = [reach for reach in self.reaches if reach["flushing"]]
        return table_of("flushing", columns, rows, ["length_m"]) if rows else None

    @cached_property
    def outfalls(self) -> DataTable:
        columns = [each for each in outputs.OUTFALLS if not (self._is_storm_only and each.name in OF_DRY_WEATHER)]
        if self._has_rain:
            columns = _for_the_storm(columns, has_dry_flow=bool(self.result["total_mean_flow_ls"]))
        summed = [column.name for column in columns[1:] if column.unit not in ("m", "min")]
        return table_of("outfalls", columns, self.result["outfalls"], summed)

    @cached_property
    def streets(self) -> DataTable | None:
        rows = self.result["streets"]
        return table_of("streets", outputs.STREETS, rows, [each.name for each in outputs.STREETS[1:]]) if rows else None

    @cached_property
    def quantities(self) -> DataTable:
        bill = self.result["quantities"]
        units = {"pipe": "m", "excavation": "m³"}
        rows = [item | {"item": _describe(item), "unit": units.get(item["item"], _("each"))} for item in bill["items"]]
        columns = [Output("item", _("Item"), type="string"), Output("unit", _("Unit"), type="string")]
        summed = [] if bill["total_eur"] is None else ["cost_eur"]
        return table_of("quantities", [*columns, outputs.QUANTITY, *outputs.COSTS], rows, summed)


def _describe(item: Json) -> str:
    if item["item"] != "pipe":
        return str(outputs.ITEMS[item["item"]])
    return describe_pipe(item)


def describe_pipe(item: Json) -> str:
    words = _pipe_words(item)
    if item.get("type") == "pumped":
        words = _("%(pipe)s, as a force main") % {"pipe": words}
    material = item.get("material")
    return f"{words} ({MATERIALS[material]})" if material in MATERIALS else words


def _pipe_words(item: Json) -> str:
    if item.get("width_m") is not None:
        sides = {name: number(item[name]) for name in ("width_m", "height_m", "side_slope")}
        if item["shape"] == "rectangular":
            return _("Box culvert, %(width_m)s m wide and %(height_m)s m high") % sides
        return _("Trapezoidal channel, bottom %(width_m)s m, height %(height_m)s m, side slope %(side_slope)s") % sides
    if item["inner_diameter_mm"] is None:
        return _("Pipe still to be sized")
    sizes = {"bore": number(round(item["inner_diameter_mm"], 1)), "size": number(item["nominal_diameter_mm"])}
    if item["shape"] == "ovoid":
        return _("Ovoid pipe, %(bore)s mm wide") % sizes
    if item["nominal_diameter_mm"]:
        return _("Pipe DN %(size)s, inner diameter %(bore)s mm") % sizes
    return _("Pipe of inner diameter %(bore)s mm") % sizes
