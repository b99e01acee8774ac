"""Annual maxima of rain: Gumbel's law for each duration, by moments, and the power law through its quantiles."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from hydro_site.networks.columns import Floats

__all__ = ["FEWEST_YEARS", "Fit", "Series", "fit", "reduced_variate"]

FEWEST_YEARS = 5
"""A duration with fewer maxima is left out of the fit."""


def reduced_variate(return_period_years: float) -> float:
    return -math.log(-math.log(1 - 1 / return_period_years))


@dataclass(frozen=True)
class Series:
    """The maxima of one duration, in rising order, and their law."""

    hours: float
    maxima_mm: tuple[float, ...]

    @property
    def mean_mm(self) -> float:
        return float(np.mean(self.maxima_mm))

    @property
    def deviation_mm(self) -> float:
        return float(np.std(self.maxima_mm, ddof=1))

    @property
    def scale_mm(self) -> float:
        return self.deviation_mm * math.sqrt(6) / math.pi

    @property
    def location_mm(self) -> float:
        return self.mean_mm - np.euler_gamma * self.scale_mm

    def quantile_mm(self, return_period_years: float) -> float:
        return self.location_mm + self.scale_mm * reduced_variate(return_period_years)


@dataclass(frozen=True)
class Fit:
    """`left_out` holds the durations with too few years, and `falling` the rows, from 1, whose depths fall."""

    a_mm: float
    n: float
    n_short: float
    series: tuple[Series, ...]
    left_out: tuple[float, ...]
    falling: tuple[int, ...]


def fit(maxima: Mapping[float, Floats], return_period_years: float) -> Fit | None:
    """`maxima` has a column for each duration in hours, NaN in its gaps. None without two durations of an hour or more.

    Least squares on the logarithms give a and n from the hours. The minutes give the slope of a second line, which
    meets the first at one hour. The return period is at least 2 years.
    """
    hours = sorted(maxima)
    given = [Series(each, tuple(np.sort(maxima[each][~np.isnan(maxima[each])]).tolist())) for each in hours]
    series = tuple(each for each in given if len(each.maxima_mm) >= FEWEST_YEARS)
    x = np.log([each.hours for each in series])
    # A wild value can put a short record's median under zero.
    y = np.log([max(each.quantile_mm(return_period_years), each.maxima_mm[0] / 10) for each in series])
    is_long = x >= 0
    if is_long.sum() < 2:
        return None
    n, log_a = np.polyfit(x[is_long], y[is_long], 1)
    short_x, short_y = x[~is_long], y[~is_long] - log_a
    n_short = short_x @ short_y / (short_x @ short_x) if short_x.size else n
    table = np.column_stack([maxima[each] for each in hours])
    falls = (table < np.fmax.accumulate(table, axis=1)).any(axis=1)
    return Fit(
        math.exp(log_a),
        float(n),
        float(n_short),
        series,
        left_out=tuple(each.hours for each in given if 0 < len(each.maxima_mm) < FEWEST_YEARS),
        falling=tuple((np.flatnonzero(falls) + 1).tolist()),
    )
