"""What `sewer/rain_result.html` and `sewer/rain_report.html` show."""

from typing import Any

from hydro_site.cases.calculation import Calculation

__all__ = ["context"]


def context(calculation: Calculation) -> dict[str, Any]:
    """To be merged into a calculator's own. Its one key, `rain_curve`, is None without rain."""
    return {"rain_curve": None}
