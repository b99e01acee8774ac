"""The doubts about a rain curve, in words."""

from collections.abc import Callable, Mapping
from typing import Any

from django.utils.translation import gettext_lazy as _

from hydro_site.cases.wording import CheckWording, fill

__all__ = ["CHECKS", "duration"]


def duration(hours: float) -> str:
    """One of a table's durations, as its header has it."""
    return f"{round(60 * hours)} min" if hours < 1 else f"{round(hours)} h"


def _at_duration(message: Any) -> Callable[[Mapping[str, Any]], str]:
    return lambda details: fill(message, {**details, "duration": duration(details["hours"])})


_CURVE = {
    "low_a": _(
        "a = %(a)s mm is little for a design storm. Has the curve its time in minutes? In hours, a would be "
        "%(hourly)s mm."
    ),
    "high_a": _("a = %(a)s mm is very much for one hour. Is it the rain of a day, or an intensity in l/(s·ha)?"),
    "odd_n": _("n = %(n)s is unusual: most curves have 0.2 to 0.5. Is it the exponent of the intensity, 1 − n?"),
    "odd_n_short": _(
        "The exponent under an hour, %(n)s, gives short storms little rain: it is usually near 0.5. Check it."
    ),
    "minutes": _(
        "The curve of hours, with n = %(n)s, is used down to %(minutes)s min. There it gives %(lack)s%% less rain "
        "than the usual exponent of short storms, 0.5. Give the exponent under an hour, or maxima of minutes."
    ),
    "steep_n_short": _(
        "At %(minutes)s min the exponent under an hour, %(n)s, gives %(lack)s%% less rain than the usual one of short "
        "storms, 0.5. Check it against its source."
    ),
    "below": _(
        "The curve is used down to %(minutes)s min, and rests on durations of %(shortest)s h and more. It may give "
        "short storms far too little rain: add the maxima of 1 hour."
    ),
    "frequent": _(
        "The return period, %(period)s, is under 2 years: such rain is exceeded in most years. Are a and n those of "
        "the design storm?"
    ),
    "beyond": _("The curve is used at %(hours)s h, and rests on durations of up to %(longest)s h."),
}
_RECORD = {
    "short": _at_duration(
        _("The record is short: %(years)s years at %(duration)s, where %(sound)s are wanted. The curve is uncertain.")
    ),
    "far": _("A return period of %(period)s years is far beyond a record of %(years)s: the curve is an extrapolation."),
    "left_out": _at_duration(_("The maxima of %(duration)s cover fewer than %(fewest)s years, and are not used.")),
    "falling": _(
        "A longer duration has less rain than a shorter one (rows: %(rows)s). Are these intensities, or in the wrong "
        "column?"
    ),
    "stray": _at_duration(
        _("At %(duration)s, %(depth)s mm is far from the median, %(median)s mm. Is its decimal mark in place?")
    ),
    "misfit": _at_duration(
        _("The power law fits poorly: at %(duration)s it gives %(curve)s mm, and Gumbel's law %(quantile)s mm.")
    ),
}
CHECKS = {
    "rain_curve": CheckWording(_("Rain curve"), _CURVE),
    "rain_record": CheckWording(_("Annual maxima of rain"), _RECORD),
}
