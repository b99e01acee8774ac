"""The forms of a sewer network and of a single pipe."""

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

from django.utils.translation import gettext_lazy as _

from hydro_site.cases import sheet_fields, site
from hydro_site.cases.forms import CalculatorForm, Section
from hydro_site.cases.mapped import MAP_SECTION, MappedForm
from hydro_site.intake.collections import NumberListField
from hydro_site.intake.fields import ChoiceField, FlagField, NumberField
from hydro_site.intake.tables import TableField
from sewer import columns
from sewer.columns import CATALOGUE_NAMES as CATALOGUE_NAMES
from sewer.rain.fields import CoefficientField
from sewer.rain.forms import RAIN_FIELDS, RainForm
from sewer.reading import refine_catchments, refine_nodes, refine_reaches
from sewer.reading.storms import stated_flows
from sewer.services.case import SewerCase
from sewer.services.materials import catalogue_bores
from sewer.services.pipe import MAX_SLOPE_PERMILLE, PipeCase

FLOW_FIELDS = ("water_supply_l_day", "peak_factor", "return_factor", "discharge_hours", "off_season_percent")
SURFACE_FIELDS = ("impervious_coefficient", "semipervious_coefficient", "pervious_coefficient")
PIPE_LIMITS = ("max_fill_ratio", "max_velocity_ms", "min_velocity_ms")
LEVEL_LIMITS = ("min_cover_m", "max_depth_m")
PROPOSED_SLOPE_PERMILLE = 2
JOINS = {"crowns": _("Crowns"), "water_surfaces": _("Water surfaces"), "inverts": _("Inverts")}


def _setting(name: str, label: Any, **options: Any) -> NumberField:
    """A number whose default is the service's."""
    return NumberField(label, default=getattr(SewerCase, name), **options)


class UniformFlowForm(CalculatorForm):
    """What a network and a single pipe both ask."""

    strickler = _setting(
        "strickler",
        _("Strickler's coefficient Ks"),
        unit=columns.STRICKLER_UNIT,
        minimum=10,
        maximum=200,
        help_text=_("In service: about 80 for PVC, 70 for clay and concrete."),
    )
    catalogue = ChoiceField(_("Pipe catalogue"), CATALOGUE_NAMES, help_text=_("Gives the bore of each DN."))
    max_fill_ratio = _setting("max_fill_ratio", _("Greatest fill ratio"), minimum=0.05, maximum=1)
    max_velocity_ms = _setting("max_velocity_ms", _("Greatest velocity"), unit="m/s", minimum=0.1, maximum=20)
    min_velocity_ms = _setting("min_velocity_ms", _("Self-cleansing velocity"), unit="m/s", maximum=5)

    def clean(self) -> dict[str, Any]:
        slow, fast = self.cleaned_data.get("min_velocity_ms"), self.cleaned_data.get("max_velocity_ms")
        if slow and fast and slow >= fast:
            self.refuse("min_velocity_ms", _("The self-cleansing velocity must be below the greatest velocity."))
        return self.cleaned_data

    def values_for(self, case: type) -> dict[str, Any]:
        names = [field.name for field in fields(case) if field.name not in ("rain", "stated_flows_ls")]
        return {name: self.cleaned_data[name] for name in names}


class SewerForm(RainForm, UniformFlowForm, MappedForm):
    ground_column = "ground_m"

    reaches = TableField(
        _("Reaches"),
        columns.REACHES,
        required=True,
        aliases=["tronchi", "rami", "collettori", "condotte", "calcolo portate"],
        refine=refine_reaches,
        from_second_sheet=columns.OF_THE_PIPE,
        help_text=_("In any order. Each needs its two nodes, a length, a diameter and a slope, unless it is sized."),
    )
    streets = TableField(_("Streets"), columns.STREETS, aliases=["strade"])
    nodes = TableField(_("Nodes"), columns.NODES, refine=refine_nodes, aliases=["pozzetti", "manholes"])

    water_supply_l_day = _setting(
        "water_supply_l_day", _("Water supply"), unit=_("l/(inh.·day)"), minimum=10, maximum=5000
    )
    peak_factor = _setting("peak_factor", _("Peak factor"), minimum=1, maximum=20)
    return_factor = _setting(
        "return_factor", _("Return factor"), above=0, maximum=1, help_text=_("The share that reaches the sewer.")
    )
    discharge_hours = _setting("discharge_hours", _("Discharge period"), unit=_("h/day"), minimum=1, maximum=24)
    off_season_percent = NumberField(
        _("Off-season population"), unit="%", above=0, maximum=100, help_text=_("Adds the winter case of a resort.")
    )
    infiltration_ls_km = _setting(
        "infiltration_ls_km",
        _("Infiltration"),
        unit="l/(s·km)",
        maximum=100,
        help_text=_("Groundwater that enters the gravity reaches, by their length."),
    )
    manhole_loss_coefficient = _setting(
        "manhole_loss_coefficient",
        _("Loss coefficient of a manhole"),
        maximum=10,
        help_text=_("Times the velocity head of the pipe that leaves. A node may have its own."),
    )

    entry_time_min = _setting(
        "entry_time_min",
        _("Entry time"),
        unit="min",
        minimum=1,
        maximum=120,
        help_text=_("For the rain to reach the sewer: usually 5 to 15 minutes."),
    )
    impervious_coefficient = CoefficientField(
        _("Runoff coefficient of impervious areas"), default=SewerCase.impervious_coefficient
    )
    semipervious_coefficient = CoefficientField(
        _("Runoff coefficient of semi-pervious areas"), default=SewerCase.semipervious_coefficient
    )
    pervious_coefficient = CoefficientField(
        _("Runoff coefficient of pervious areas"), default=SewerCase.pervious_coefficient
    )
    catchments = TableField(
        _("Catchments"),
        columns.CATCHMENTS,
        refine=refine_catchments,
        aliases=["bacini", "sottobacini", "aree scolanti", "subcatchments"],
        help_text=_("Their areas add to those of their reaches."),
    )

    min_mean_velocity_ms = _setting("min_mean_velocity_ms", _("Least velocity at mean flow"), unit="m/s", maximum=5)
    min_cover_m = _setting("min_cover_m", _("Least cover above the crown"), unit="m", maximum=20)
    max_depth_m = _setting("max_depth_m", _("Greatest depth of the invert"), unit="m", minimum=0.5, maximum=100)

    design_from_catalogue = FlagField(_("Choose the missing diameters from the pipe catalogue"))
    design_min_diameter_mm = NumberField(_("Smallest DN to use"), default=200, **columns.BORE_RANGE)
    design_bores_mm = NumberListField(
        _("Or from these bores"), max_count=30, help_text=_("For example 200; 250; 300."), **columns.BORE_RANGE
    )
    min_slope_permille = _setting("min_slope_permille", _("Least slope"), unit="‰", minimum=0.1, maximum=100)
    flushing_slope_permille = _setting(
        "flushing_slope_permille",
        _("Steepest slope for self-cleansing"),
        unit="‰",
        minimum=0.1,
        maximum=200,
        help_text=_("A reach that would need more is listed for flushing."),
    )
    join_at = ChoiceField(
        _("Alignment at the manholes"),
        JOINS,
        default=SewerCase.join_at,
        help_text=_("With inverts aligned, a large pipe can drown a small one."),
    )
    place_manholes = FlagField(
        _("Add manholes along the long reaches"), help_text=_("At the greatest spacing, under Quantities and prices.")
    )
    place_stations = FlagField(
        _("Add a lift station where a line gets too deep"),
        help_text=_("At the greatest depth, under Limits of the checks."),
    )

    trench_allowance_m = _setting("trench_allowance_m", _("Trench width beyond the bore"), unit="m", maximum=5)
    bedding_m = _setting("bedding_m", _("Trench depth below the invert"), unit="m", maximum=2)
    manhole_spacing_m = NumberField(
        _("Greatest spacing of manholes"), unit="m", minimum=5, maximum=999, help_text=_("Blank: one for each reach.")
    )
    manhole_price_eur = NumberField(_("Price of a manhole"), unit="€", maximum=1_000_000)
    excavation_price_eur_m3 = NumberField(_("Price of excavation"), unit="€/m³", maximum=10_000)
    pipe_prices = TableField(_("Pipe prices"), columns.PIPE_PRICES, max_rows=500, aliases=["prezzi", "prices"])

    municipality = site.MUNICIPALITY
    latitude = site.LATITUDE
    longitude = site.LONGITUDE
    location = site.LOCATION
    location_picture = site.LOCATION_PICTURE
    sheet_paper = sheet_fields.PAPER
    sheet_content = sheet_fields.CONTENT
    plan_scale = sheet_fields.PLAN_SCALE
    section_length_scale = sheet_fields.LENGTH_SCALE
    section_height_scale = sheet_fields.HEIGHT_SCALE

    sections = [
        Section(_("The network"), ["reaches", "strickler", "catalogue"]),
        Section(
            _("Residents by street"),
            ["streets"],
            folded=True,
            help=_("A street's residents are shared among its reaches by length."),
        ),
        Section(
            _("Levels, point inflows and coordinates"),
            ["nodes", "infiltration_ls_km", "manhole_loss_coefficient"],
            folded=True,
        ),
        Section(_("Flows"), FLOW_FIELDS),
        Section(
            _("Rain: storm and combined sewers"),
            [*RAIN_FIELDS, "entry_time_min", *SURFACE_FIELDS, "catchments"],
            folded=True,
            help=_(
                "Give the rain curve here. Among the reaches, give each one's own area and runoff coefficient, or its "
                "areas by kind of surface."
            ),
        ),
        Section(
            _("Automatic sizing"),
            [
                *("design_from_catalogue", "design_min_diameter_mm", "design_bores_mm"),
                *("min_slope_permille", "flushing_slope_permille", "join_at", "place_manholes", "place_stations"),
            ],
            folded=True,
            help=_(
                "Leave blank the diameters to be chosen. With ground levels at the nodes, leave the slopes blank too: "
                "slopes and inverts are then designed for the least digging."
            ),
        ),
        Section(_("Limits of the checks"), [*PIPE_LIMITS, "min_mean_velocity_ms", *LEVEL_LIMITS], folded=True),
        Section(
            _("Quantities and prices"),
            [
                *("trench_allowance_m", "bedding_m", "manhole_spacing_m"),
                *("manhole_price_eur", "excavation_price_eur_m3", "pipe_prices"),
            ],
            folded=True,
        ),
        MAP_SECTION,
        site.AREA_SECTION,
        sheet_fields.section(
            "sheet_paper", "sheet_content", "plan_scale", "section_length_scale", "section_height_scale"
        ),
    ]
    shown_when = {"design_min_diameter_mm": {"design_from_catalogue": [True]}}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        """A new form proposes a least slope that can be built. A case that states none keeps the default."""
        super().__init__(*args, **kwargs)
        if not self.is_bound and "reaches" not in self.initial:
            self.initial = {"min_slope_permille": PROPOSED_SLOPE_PERMILLE, **self.initial}

    def holds_anything(self, names: Sequence[str]) -> bool:
        """The proposed slope is no sign that the user is sizing."""
        if str(self["min_slope_permille"].value()) in (f"{PROPOSED_SLOPE_PERMILLE}", f"{PROPOSED_SLOPE_PERMILLE}.0"):
            names = [name for name in names if name != "min_slope_permille"]
        return super().holds_anything(names)

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        site.check_position(self)
        self.settle_map()
        surfaces: list[Any] = [data.get(name) for name in SURFACE_FIELDS]
        if None not in surfaces and surfaces[0] < max(surfaces):
            self.refuse("impervious_coefficient", _("An impervious area sheds no less rain than the others."))
        if data.get("place_manholes") and not self.has("manhole_spacing_m"):
            self.refuse("manhole_spacing_m", _("Give the spacing at which the sizing is to add manholes."))
        if not data.get("design_from_catalogue"):
            return data
        if self.has("design_bores_mm"):
            self.refuse("design_bores_mm", _("Size from the catalogue or from a list of bores, but not both."))
        elif not self.has("catalogue"):
            self.refuse("catalogue", _("Choose the catalogue to size the pipes from."))
        elif data.get("catalogue") and data.get("design_min_diameter_mm") and not self._catalogue_bores():
            self.refuse("design_min_diameter_mm", _("The catalogue has no pipe as large as this."))
        return data

    def _catalogue_bores(self) -> list[float]:
        least = self.cleaned_data["design_min_diameter_mm"]
        return [bore for size, bore in catalogue_bores(self.cleaned_data["catalogue"]).items() if size >= least]

    def build(self) -> SewerCase:
        data = self.cleaned_data
        bores = self._catalogue_bores() if data["design_from_catalogue"] else data["design_bores_mm"] or ()
        draft = self.tables["reaches"].draft
        case = SewerCase(**self.values_for(SewerCase), stated_flows_ls=stated_flows(draft.sources if draft else ()))
        return replace(case, design_bores_mm=bores, rain=self.rain_curve())


class PipeForm(UniformFlowForm):
    flow_ls = NumberField(_("Flow"), unit="l/s", minimum=0.001, maximum=1_000_000)
    inner_diameter_mm = NumberField(_("Inner diameter"), help_text=_("For an ovoid, the width."), **columns.BORE_RANGE)
    slope_permille = NumberField(_("Slope"), unit="‰", minimum=0.001, maximum=MAX_SLOPE_PERMILLE)
    depth_m = NumberField(_("Depth of flow"), unit="m", minimum=0.001, maximum=15)
    fill_ratio = NumberField(_("Or the fill ratio"), minimum=0.001, maximum=1, help_text=_("1 is a full pipe."))
    shape = ChoiceField(_("Shape"), columns.SHAPES, default="circular")

    sections = [
        Section(
            _("Give three, and leave the unknown blank"),
            ["flow_ls", "inner_diameter_mm", "slope_permille", "depth_m", "fill_ratio"],
        ),
        Section(_("The pipe"), ["shape", "strickler", "catalogue"]),
        Section(_("Limits of the checks"), PIPE_LIMITS, folded=True),
    ]
    shown_when = {"catalogue": {"shape": ["circular"]}}

    def build(self) -> PipeCase:
        return PipeCase(**self.values_for(PipeCase))
