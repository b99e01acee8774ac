"""The typed input of a sewer network."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from hydro_site.networks.columns import Columns, Floats, Rows
from sewer.services.rain import RainCurve

NO_ROWS = Rows()


@dataclass(frozen=True)
class SewerCase:
    reaches: Columns
    streets: Columns = NO_ROWS
    nodes: Columns = NO_ROWS

    water_supply_l_day: float = 300
    peak_factor: float = 2
    return_factor: float = 0.8
    discharge_hours: float = 10
    off_season_percent: float | None = None
    strickler: float = 80
    catalogue: str | None = None

    max_fill_ratio: float = 0.75
    max_velocity_ms: float = 4
    min_velocity_ms: float = 0.4
    min_mean_velocity_ms: float = 0.5
    min_cover_m: float = 1
    max_depth_m: float = 4

    design_bores_mm: Sequence[float] = ()
    min_slope_permille: float = 1
    flushing_slope_permille: float = 5

    trench_allowance_m: float = 0.6
    bedding_m: float = 0.15
    manhole_spacing_m: float | None = None
    pipe_prices: Columns = NO_ROWS
    manhole_price_eur: float | None = None
    excavation_price_eur_m3: float | None = None

    infiltration_ls_km: float = 0
    manhole_loss_coefficient: float = 0

    join_at: str = "crowns"
    place_manholes: bool = False
    place_stations: bool = False

    crs: str | None = None
    terrain: Mapping[str, Any] | None = None

    rain: RainCurve | None = None
    entry_time_min: float = 10
    catchments: Columns = NO_ROWS
    impervious_coefficient: float = 1
    semipervious_coefficient: float = 0.7
    pervious_coefficient: float = 0.3
    stated_flows_ls: Mapping[str, Floats] = field(default_factory=dict)
    """By header, the storm flows that the user's own table had, one for each of its rows. They are only compared."""
