"""A network's checks in words."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext, ngettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from hydro_site.cases.wording import CheckWording
from hydro_site.reports.formatting import number
from sewer.wording.doubts import DOUBTS
from sewer.wording.storm import STORM_CHECKS

__all__ = ["CHECKS", "slow_at_mean_flow"]


def _velocity(title: Any, slow: Any) -> CheckWording:
    passed = _("The slowest reach, %(subject)s, runs at %(value)s, and %(limit)s is enough.")
    return CheckWording(title, {"pass": passed, "warn": slow}, "m/s", 3)


def slow_at_mean_flow(details: Mapping[str, Any]) -> str:
    """How much of the network misses the guide value, and whether the daily peak makes up for it."""
    slow, unswept = details["slow"], details["unswept"]
    fact = ngettext(
        "At mean flow %(slow)s reach of %(checked)s stays below the guide value of %(limit)s, at %(value)s.",
        "At mean flow %(slow)s reaches of %(checked)s stay below the guide value of %(limit)s, down to %(value)s.",
        slow,
    )
    if unswept:
        remedy = ngettext(
            "In %(unswept)s reach the daily peak does not make up for it, and deposits must be flushed out.",
            "In %(unswept)s reaches the daily peak does not make up for it, and deposits must be flushed out.",
            unswept,
        )
    else:
        remedy = gettext("Deposits are left to the daily peak, which reaches the self-cleansing velocity there.")
    counts = {name: number(details[name]) for name in ("slow", "checked", "unswept")}
    return f"{fact} {remedy}" % {**details, **counts}


CHECKS = {
    "no_flow": CheckWording(
        _("Flow in the sewer"),
        {"fail": _("No reach carries any flow, so the calculation proves nothing. Add residents or point inflows.")},
    ),
    "slope": CheckWording(
        _("Slope"),
        {
            "pass": _("Every reach runs downhill. The flattest, %(subject)s, has a slope of %(value)s."),
            "fail": _("%(subject)s is level or runs uphill (%(value)s), so it has no uniform flow."),
        },
        "‰",
    ),
    "capacity": CheckWording(
        pgettext_lazy("of a sewer", "Capacity"),
        {
            "pass": _("The reach with least to spare, %(subject)s, carries %(value)s and can take %(limit)s."),
            "fail": _("%(subject)s is surcharged: it must carry %(value)s, and can take %(limit)s."),
        },
        "l/s",
    ),
    "max_fill": CheckWording(
        _("Fill ratio"),
        {
            "pass": _("The fullest reach, %(subject)s, has a fill ratio of %(value)s, within %(limit)s."),
            "fail": _("%(subject)s has a fill ratio of %(value)s, above %(limit)s."),
        },
        digits=3,
    ),
    "max_velocity": CheckWording(
        _("Greatest velocity"),
        {
            "pass": _("The fastest reach, %(subject)s, runs at %(value)s, within %(limit)s."),
            "fail": _("%(subject)s runs at %(value)s, above %(limit)s."),
        },
        "m/s",
    ),
    "min_velocity": _velocity(
        _("Self-cleansing at peak flow"), _("%(subject)s runs at %(value)s, below %(limit)s, and needs flushing.")
    ),
    "mean_velocity": CheckWording(
        _("Self-cleansing over the day"),
        {
            "met": _("Even at mean flow no reach is slower than %(value)s, and %(limit)s is enough."),
            "swept": slow_at_mean_flow,
            "unswept": slow_at_mean_flow,
            # The first release stored a finding for each reach.
            "pass": _("The slowest reach, %(subject)s, runs at %(value)s, and %(limit)s is enough."),
            "warn": _("At mean flow %(subject)s runs at %(value)s, below %(limit)s."),
        },
        "m/s",
        3,
    ),
    "off_season_velocity": _velocity(
        _("Self-cleansing off season"), _("At the off-season peak %(subject)s runs at %(value)s, below %(limit)s.")
    ),
    "narrowing": CheckWording(
        _("Diameters downstream"),
        {
            "pass": _("No reach is narrower than one that feeds it."),
            "warn": _("%(subject)s narrows to %(value)s after a reach of %(limit)s."),
        },
        "mm",
        1,
    ),
    "min_cover": CheckWording(
        pgettext_lazy("of a sewer", "Cover"),
        {
            "pass": _("The least cover, on %(subject)s, is %(value)s, and %(limit)s is enough."),
            "fail": _("%(subject)s has a cover of %(value)s, less than %(limit)s."),
        },
        "m",
        3,
    ),
    "max_depth": CheckWording(
        _("Depth of the invert"),
        {
            "pass": _("The deepest reach, %(subject)s, lies at %(value)s, within %(limit)s."),
            "warn": _("%(subject)s reaches a depth of %(value)s, more than %(limit)s."),
        },
        "m",
    ),
    "invert_step": CheckWording(
        _("Inverts at the manholes"),
        {
            "pass": _("No reach starts above an invert that feeds it."),
            "warn": _("%(subject)s starts at level %(value)s, above a pipe that arrives at %(limit)s."),
        },
        "m",
        3,
    ),
    "slope_levels": CheckWording(
        _("Slopes against levels"),
        {
            "pass": _("The given slopes agree with the given inverts."),
            "warn": _("The slope of %(subject)s differs by %(value)s from that of its inverts, and was used as given."),
        },
        "‰",
    ),
    "drowned": CheckWording(
        _("Backwater"),
        {
            "pass": _("Backwater fills no reach beyond the limit."),
            "warn": _("Backwater raises the fill ratio at the foot of %(subject)s to %(value)s, above %(limit)s."),
            "fail": _(
                "Backwater puts %(subject)s under pressure: at its foot the water stands %(value)s times the height "
                "of the pipe above the invert."
            ),
        },
    ),
    "flooding": CheckWording(
        _("Flooding at the manholes"),
        {
            "pass": _("The water stays below ground. It comes nearest at %(subject)s: %(value)s against %(limit)s."),
            "fail": _("At %(subject)s the water would rise to %(value)s, above the ground at %(limit)s."),
        },
        "m",
    ),
    "pump_capacity": CheckWording(
        _("Flow of the pumps"),
        {
            "pass": _("The pumps with least to spare, those of %(subject)s, lift %(value)s, and %(limit)s arrive."),
            "fail": _("The pumps of %(subject)s lift %(value)s, and %(limit)s arrive: the well overflows."),
        },
        "l/s",
    ),
    "street_length": CheckWording(
        _("Length of the streets"),
        {
            "pass": _("Sharing by length counts the residents of each street once."),
            "short": _(
                "The reaches of %(subject)s add up to only %(value)s in a street of %(limit)s, so some of its "
                "residents are not counted."
            ),
            "warn": _(
                "The reaches of %(subject)s add up to %(value)s in a street of %(limit)s, so sharing by length counts "
                "too many residents."
            ),
        },
        "m",
    ),
    "street_unused": CheckWording(
        _("Streets without reaches"),
        {
            "pass": _("No street without reaches has residents."),
            "warn": _("No reach lies in %(subject)s, so its %(value)s residents are not counted."),
        },
        digits=0,
    ),
    "same_street_length": CheckWording(
        _("One length for each street"),
        {
            "pass": _("The reaches agree on the length of their streets."),
            "warn": _("%(subject)s gives its street a length of %(value)s, against %(limit)s elsewhere."),
        },
        "m",
    ),
    "same_street_residents": CheckWording(
        _("One population for each street"),
        {
            "pass": _("The reaches agree on the residents of their streets."),
            "warn": _("%(subject)s gives its street %(value)s residents, against %(limit)s elsewhere."),
        },
        digits=0,
    ),
    **DOUBTS,
    **STORM_CHECKS,
}
