"""What `sewer/rain_result.html` and `sewer/rain_report.html` show."""

from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.registry import Json
from hydro_site.reports.charts import Chart
from hydro_site.reports.formulas import Formula, tex
from hydro_site.reports.outputs import Output, output_of
from hydro_site.reports.tables import DataTable
from sewer.rain import outputs
from sewer.rain.chart import Record, draw_curve, draw_laws
from sewer.rain.columns import DURATIONS, MAXIMA
from sewer.rain.wording import duration
from sewer.services.gumbel import reduced_variate

__all__ = ["context"]


def context(calculation: Calculation) -> dict[str, Any]:
    """To be merged into a calculator's own. Its one key, `rain_curve`, is None without rain."""
    if not (rain := calculation.result.get("rain")):
        return {"rain_curve": None}
    years = list(calculation.input.get("rain_maxima") or ())
    records = [_record(row, years) for row in rain["durations"]]
    shown = {
        "values": rain,
        "outputs": [each for each in outputs.CURVE if rain[each.name] is not None],
        "has_two_exponents": rain["n_short"] != rain["n"],
        "formula": _curve(rain),
        "chart": Chart(draw_curve, rain["a_mm"], rain["n"], rain["n_short"], records, height_in=2.8),
        "fit": _fit(rain, years, records) if records else None,
    }
    return {"rain_curve": shown}


def _record(row: Json, years: list[Json]) -> Record:
    name = min(DURATIONS, key=lambda name: abs(DURATIONS[name] - row["duration_h"]))
    maxima = sorted(year[name] for year in years if name in year)
    return row["duration_h"], row["location_mm"], row["scale_mm"], row["quantile_mm"], maxima


def _curve(rain: Json) -> Formula:
    def law(exponent: str) -> str:
        return rf"h = {tex(rain['a_mm'], 2)} \, t^{{{tex(rain[exponent], 3)}}}"

    hour = tex(1, 0, "h")
    both = [rf"{law('n')} \quad (t \geq {hour})", rf"{law('n_short')} \quad (t < {hour})"]
    return Formula(
        r"h = a \, t^n, \quad i = \frac{h}{t}",
        law("n") if rain["n_short"] == rain["n"] else both,
        [
            ("h", _("is the depth of rain [mm]")),
            ("t", _("is the duration of the rain [h]")),
            ("i", _("is its mean intensity [mm/h]")),
        ],
    )


def _fit(rain: Json, years: list[Json], records: list[Record]) -> dict[str, Any]:
    period = rain["return_period_years"]
    row = next(row for row in rain["durations"] if row["duration_h"] >= 1)
    location, scale = tex(row["location_mm"], 2), tex(row["scale_mm"], 2)
    given = [output_of(MAXIMA, name, 1) for name in DURATIONS if any(name in each for each in years)]
    durations = [{**each, "duration_h": duration(each["duration_h"])} for each in rain["durations"]]
    first, *others = outputs.DURATIONS
    year = Output("year", MAXIMA[0].label, type="string")
    return {
        "worked_duration": duration(row["duration_h"]),
        "moments": Formula(
            r"\alpha = \frac{\sqrt{6}}{\pi} \, s, \quad u = m - " + tex(0.5772, 4) + r" \, \alpha",
            rf"\alpha = \frac{{\sqrt{{6}}}}{{\pi}} \cdot {tex(row['deviation_mm'], 2)} = {scale}, \quad "
            rf"u = {tex(row['mean_mm'], 2)} - {tex(0.5772, 4)} \cdot {scale} = {location}",
            [("m", _("is the mean of the maxima [mm]")), ("s", _("is their sample standard deviation [mm]"))],
        ),
        "quantile": Formula(
            r"h_T = u + \alpha \, y_T, \quad y_T = - \ln \left( - \ln \left( 1 - \frac{1}{T} \right) \right)",
            rf"h_T = {location} + {scale} \cdot {tex(reduced_variate(period), 3)} = {tex(row['quantile_mm'], 1, 'mm')}",
            [("h_T", _("is the quantile [mm]")), ("T", _("is the return period [years]"))],
        ),
        "quantiles": DataTable("quantiles", [replace(first, unit="", type="string"), *others], durations),
        "maxima": DataTable("maxima", [year, *given], [{**each, "year": str(each["year"])} for each in years]),
        "chart": Chart(draw_laws, period, records),
    }
