"""The rain curve, h = a·tⁿ: what a result says of it, and what there is to doubt in it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, TypedDict

import numpy as np

from hydro_site.findings import Check
from sewer.services.gumbel import FEWEST_YEARS, Fit

__all__ = ["DurationRow", "RainCurve", "RainSummary", "doubts", "summary"]

# Our own thresholds, of which docs/methods/rain.md gives the reasons.
USUAL_A_MM = (15, 150)
USUAL_N = (0.1, 0.7)
MOST_N_SHORT = 0.75
USUAL_N_SHORT = 0.5
LONGEST_HOURS = 24
LEAST_USUAL_PERIOD_YEARS = 2
SOUND_YEARS = 20
MOST_PERIODS_A_RECORD = 3
MOST_MISFIT_PERCENT = 10
MOST_TIMES_THE_MEDIAN = 5


@dataclass(frozen=True)
class RainCurve:
    """`a_mm` falls in one hour. `n_short` takes the place of `n` under an hour. Hours may be a number or an array."""

    a_mm: float
    n: float
    n_short: float
    return_period_years: float | None = None
    fit: Fit | None = None
    """Where it comes from, unless it was typed."""

    def depth_mm(self, hours: Any) -> Any:
        return self.a_mm * np.power(hours, np.where(np.less(hours, 1), self.n_short, self.n))

    def intensity_mm_h(self, hours: Any) -> Any:
        return self.depth_mm(hours) / hours


class DurationRow(TypedDict):
    duration_h: float
    years: int
    mean_mm: float
    deviation_mm: float
    location_mm: float
    scale_mm: float
    quantile_mm: float
    curve_mm: float
    misfit_percent: float


class RainSummary(TypedDict):
    a_mm: float
    n: float
    n_short: float
    return_period_years: float | None
    source: str
    durations: list[DurationRow]


def summary(curve: RainCurve) -> RainSummary:
    return {
        "a_mm": curve.a_mm,
        "n": curve.n,
        "n_short": curve.n_short,
        "return_period_years": curve.return_period_years,
        "source": "gumbel" if curve.fit else "typed",
        "durations": list(_durations(curve)),
    }


def _durations(curve: RainCurve) -> Iterator[DurationRow]:
    if not (curve.fit and curve.return_period_years):
        return
    for series in curve.fit.series:
        quantile, depth = series.quantile_mm(curve.return_period_years), float(curve.depth_mm(series.hours))
        yield {
            "duration_h": series.hours,
            "years": len(series.maxima_mm),
            "mean_mm": series.mean_mm,
            "deviation_mm": series.deviation_mm,
            "location_mm": series.location_mm,
            "scale_mm": series.scale_mm,
            "quantile_mm": quantile,
            "curve_mm": depth,
            "misfit_percent": 100 * (depth / quantile - 1) if quantile > 0 else 100.0,
        }


def doubts(curve: RainCurve, shortest_h: float, longest_h: float) -> list[Check]:
    """Warnings about a curve that is used between these durations. A sound curve gets none."""
    found = list(_of_the_curve(curve, shortest_h, longest_h))
    return [*found, *_of_the_fit(curve, curve.fit)] if curve.fit else found


def _warn(check: str, reason: str, value: float | None = None, limit: float | None = None, **details: Any) -> Check:
    return Check(check, "warn", value=value, limit=limit, reason=reason, details=details)


def _of_the_curve(curve: RainCurve, shortest_h: float, longest_h: float) -> Iterator[Check]:
    if curve.a_mm < USUAL_A_MM[0]:
        yield _warn("rain_curve", "low_a", a=curve.a_mm, hourly=curve.a_mm * 60**curve.n_short)
    elif curve.a_mm > USUAL_A_MM[1]:
        yield _warn("rain_curve", "high_a", a=curve.a_mm)
    if not USUAL_N[0] <= curve.n <= USUAL_N[1]:
        yield _warn("rain_curve", "odd_n", n=curve.n)
    if curve.return_period_years and curve.return_period_years < LEAST_USUAL_PERIOD_YEARS:
        yield _warn("rain_curve", "frequent", period=float(curve.return_period_years))
    first = curve.fit.series[0].hours if curve.fit else 1
    if shortest_h < 1:
        # An exponent under the usual one of short storms overstates them, which is on the safe side.
        lack = 100 * (1 - shortest_h ** (curve.n_short - USUAL_N_SHORT))
        is_single, is_measured = curve.n_short == curve.n, first < 1
        if curve.n_short > MOST_N_SHORT and not is_single:
            yield _warn("rain_curve", "odd_n_short", n=curve.n_short)
        elif lack > MOST_MISFIT_PERCENT and (is_single or not is_measured):
            reason = "minutes" if is_single else "steep_n_short"
            yield _warn("rain_curve", reason, n=curve.n_short, minutes=round(60 * shortest_h), lack=round(lack))
    if first > max(1, shortest_h):
        yield _warn("rain_curve", "below", minutes=round(60 * shortest_h), shortest=round(first))
    longest = curve.fit.series[-1].hours if curve.fit else LONGEST_HOURS
    if longest_h > longest:
        yield _warn("rain_curve", "beyond", hours=round(float(longest_h), 1), longest=float(longest))


def _of_the_fit(curve: RainCurve, fit: Fit) -> Iterator[Check]:
    rows = list(_durations(curve))
    shortest = min(rows, key=lambda row: row["years"])
    years, period = shortest["years"], curve.return_period_years or 0
    if years < SOUND_YEARS:
        yield _warn("rain_record", "short", years=years, hours=shortest["duration_h"], sound=SOUND_YEARS)
    if period > MOST_PERIODS_A_RECORD * years:
        yield _warn("rain_record", "far", years=years, period=float(period))
    for hours in fit.left_out:
        yield _warn("rain_record", "left_out", hours=hours, fewest=FEWEST_YEARS)
    if fit.falling:
        yield _warn("rain_record", "falling", rows=list(fit.falling))
    for series in fit.series:
        median, low, high = float(np.median(series.maxima_mm)), series.maxima_mm[0], series.maxima_mm[-1]
        if high > MOST_TIMES_THE_MEDIAN * median or low < median / MOST_TIMES_THE_MEDIAN:
            depth = high if high / median > median / low else low
            yield _warn("rain_record", "stray", hours=series.hours, depth=depth, median=median)
    worst = max(rows, key=lambda row: abs(row["misfit_percent"]))
    if abs(worst["misfit_percent"]) > MOST_MISFIT_PERCENT:
        yield _warn(
            "rain_record", "misfit", hours=worst["duration_h"], curve=worst["curve_mm"], quantile=worst["quantile_mm"]
        )
