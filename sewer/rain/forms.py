"""The part of a form that gives the rain curve: typed, or fitted to annual maxima."""

from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from hydro_site.cases.forms import CalculatorForm
from hydro_site.cases.wording import fill
from hydro_site.intake.fields import NumberField
from hydro_site.intake.tables import Table, TableField
from sewer.rain.columns import DURATIONS, MAXIMA
from sewer.rain.fields import A_RANGE_MM, DepthField, ExponentField
from sewer.rain.reading import refine_maxima
from sewer.services import gumbel
from sewer.services.rain import RainCurve

__all__ = ["RAIN_FIELDS", "RainForm"]

_TYPED = ("rain_a_mm", "rain_n", "rain_n_short")
RAIN_FIELDS = (*_TYPED, "return_period_years", "rain_maxima")
_LEAST_FITTED_PERIOD = 2


class RainForm(CalculatorForm):
    """Its `clean()` calls the next one's. A form that needs rain asks `has_rain()`."""

    rain_a_mm = DepthField(_("Rain of one hour, a"), help_text=_("Of the curve h = a·tⁿ, with t in hours."))
    rain_n = ExponentField(_("Exponent n"))
    rain_n_short = ExponentField(_("Exponent under an hour"), help_text=_("Blank: the same as n."))
    return_period_years = NumberField(
        _("Return period"),
        unit=_("years"),
        minimum=1,
        maximum=1000,
        help_text=_("That of a and n, which it does not change, or the one to fit the maxima for."),
    )
    rain_maxima = TableField(
        _("Or annual maxima of rain"),
        MAXIMA,
        max_rows=300,
        refine=refine_maxima,
        aliases=["massimi annuali", "massimi annui", "piogge", "annali", "annual maxima"],
        help_text=_("In place of a and n: a row a year, with the greatest depth of each duration. Gaps are allowed."),
    )

    _fitted: RainCurve | None = None

    def has_rain(self) -> bool:
        """Whether a curve was given at all, even wrongly."""
        return any(map(self.has, _TYPED)) or self._has_maxima()

    def _has_maxima(self) -> bool:
        return "rain_maxima" in self.errors or bool(self.cleaned_data.get("rain_maxima"))

    def rain_curve(self) -> RainCurve | None:
        data = self.cleaned_data
        if not (data.get("rain_a_mm") and data.get("rain_n")):
            return self._fitted
        n_short = data.get("rain_n_short") or data["rain_n"]
        return RainCurve(data["rain_a_mm"], data["rain_n"], n_short, data.get("return_period_years"))

    def clean(self) -> dict[str, Any]:
        super().clean()
        is_typed = any(map(self.has, _TYPED))
        if is_typed and self._has_maxima():
            self.refuse("rain_maxima", _("Give the rain curve by a and n or by the annual maxima, but not both."))
        elif is_typed:
            for name in ("rain_a_mm", "rain_n"):
                if not self.has(name):
                    self.refuse(name, _("The rain curve needs both a and n."))
        elif maxima := self.cleaned_data.get("rain_maxima"):
            self._refuse_repeated_years(maxima)
            period = self.cleaned_data.get("return_period_years")
            if period and period >= _LEAST_FITTED_PERIOD:
                self._fit(maxima, period)
            elif "return_period_years" not in self.errors:
                self.refuse("return_period_years", _("Give the return period to fit the maxima for: 2 years or more."))
        return self.cleaned_data

    def _refuse_repeated_years(self, maxima: Table) -> None:
        years = maxima.values("year")
        for row, year in enumerate(years, 1):
            if years.index(year) < row - 1:
                message = gettext("The year %(year)s is given twice. Keep one row, with the greatest of each duration.")
                return self.refuse("rain_maxima", message % {"year": year}, row=row, column="year")

    def _fit(self, maxima: Table, period: float) -> None:
        fit = gumbel.fit({hours: maxima.numbers(name) for name, hours in DURATIONS.items()}, period)
        if fit is None:
            message = gettext("The fit needs at least %(years)s years for each of two durations from 1 to 24 hours.")
            return self.refuse("rain_maxima", message % {"years": gumbel.FEWEST_YEARS})
        if min(fit.n, fit.n_short) < 0.01:
            message = gettext(
                "The depths do not grow with the duration (n = %(n)s). Are they intensities? Give the millimetres "
                "that fell in each duration."
            )
        elif max(fit.n, fit.n_short) >= 1:
            message = gettext(
                "The depths grow faster than the duration (n = %(n)s), which maxima of rain never do. Is each column "
                "under its own duration, and in millimetres?"
            )
        elif not A_RANGE_MM[0] <= fit.a_mm <= A_RANGE_MM[1]:
            message = gettext("The maxima give %(a)s mm in one hour, which is not credible. Are they in millimetres?")
        else:
            self._fitted = RainCurve(fit.a_mm, fit.n, fit.n_short, period, fit)
            return
        exponent = round(max(fit.n, fit.n_short, key=lambda n: abs(n - 0.5)), 2) + 0.0
        self.refuse("rain_maxima", fill(message, {"a": fit.a_mm, "n": exponent}))
