"""Commercial pipe sizes. Each row of `data/` carries the status of its source; docs/data.md explains them."""

import csv
from dataclasses import dataclass
from functools import cache
from importlib.resources import files


@dataclass(frozen=True)
class PipeSize:
    """`series` is the SDR, stiffness class or wall series; `nominal` the trade's size, in mm or in inches."""

    series: str
    nominal: float
    outer_mm: float
    wall_mm: float
    bore_mm: float
    status: str


def read_table(package: str, name: str) -> list[dict[str, str]]:
    """The rows of a CSV file in a package's `data/` folder."""
    return list(csv.DictReader((files(package) / "data" / name).read_text("utf-8").splitlines()))


def _sizes(name: str, series: str, *columns: str) -> tuple[PipeSize, ...]:
    sizes = []
    for row in read_table("hydro_site.hydraulics", name):
        nominal, outer, wall, bore = (float(row[column]) for column in columns)
        sizes.append(PipeSize(series.format_map(row), nominal, outer, wall, bore, row["status"]))
    return tuple(sizes)


@cache
def threaded_steel() -> tuple[PipeSize, ...]:
    """Threaded steel pipe, medium series, by nominal inches, smallest first."""
    return _sizes("threaded_pipes.csv", "medium", "nominal_inch_decimal", "outer_diameter_mm", "wall_mm", "bore_mm")


@cache
def pe100() -> tuple[PipeSize, ...]:
    """PE 100 pressure pipe (EN 12201), in series such as `SDR 17`."""
    return _sizes("pe100_en12201.csv", "SDR {sdr}", "od_mm", "od_mm", "wall_min_mm", "id_mm")


@cache
def pvc_sewer() -> tuple[PipeSize, ...]:
    """PVC-U sewer pipe (EN 1401), in series such as `SN8`."""
    return _sizes("pvc_en1401.csv", "{class}", "od_mm", "od_mm", "wall_min_mm", "id_mm")
