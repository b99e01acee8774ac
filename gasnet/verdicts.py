"""Each gas check in words: its title, its messages, and how the headline names its failure."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext, ngettext_lazy

from gasnet import terms
from hydro_site.cases.scope import lower_first
from hydro_site.cases.wording import CheckWording, fill
from hydro_site.findings import Check
from hydro_site.reports.formatting import number, quantity

__all__ = ["CHECKS", "GasCheck", "breach", "listed", "place", "places"]

Details = Mapping[str, Any]

_PLACES = {"node": _("at node %(id)s"), "pipe": _("in pipe %(id)s"), "regulator": _("at regulator %(id)s")}
_BREACHES = {
    "velocity": _("the velocity %(place)s passes the limit of %(limit)s m/s"),
    "least_pressure": _("the pressure %(place)s falls below the minimum of %(limit)s mbar"),
    "most_pressure": _("the pressure %(place)s passes the maximum of %(limit)s mbar"),
    "flow": _("the flow %(place)s passes its rating of %(limit)s Sm³/h"),
    "": _("the check “%(check)s” fails %(place)s"),
}
_FIRST_MEASURES = {
    "max_velocity": "velocity",
    "min_pressure": "least_pressure",
    "max_pressure": "most_pressure",
    "regulator": "least_pressure",
}
"""Results of the method's first version name only the check."""


def place(element: str, name: str) -> str:
    return _PLACES[element] % {"id": name}


def listed(ids: list[str], total: int) -> str:
    first = ", ".join(ids)
    if total == len(ids):
        return first
    return _("%(first)s and %(count)s more") % {"first": first, "count": number(total - len(ids))}


def places(element: str, ids: list[str], total: int) -> str:
    message = {
        "node": ngettext("at node %(ids)s", "at nodes %(ids)s", total),
        "pipe": ngettext("in pipe %(ids)s", "in pipes %(ids)s", total),
        "regulator": ngettext("at regulator %(ids)s", "at regulators %(ids)s", total),
    }[element]
    return message % {"ids": listed(ids, total)}


def breach(details: Details) -> str:
    """A clause that names the limit which a trial network breaks, and where."""
    check = details["check"]
    words = {"place": place(details["element"], details["subject"]), "check": CHECKS[check].title}
    message = _BREACHES[details.get("measure") or _FIRST_MEASURES.get(check, "")]
    clause = fill(message, words | {"limit": details["limit"]})
    return _("at the peak of its spur %(breach)s") % {"breach": clause} if check == "spur_peak" else clause


@dataclass(frozen=True)
class GasCheck(CheckWording):
    """Messages may also use `%(place)s`, `%(species)s`, and `%(places)s` for all the elements of a grouped finding.

    `units` gives the unit of the reasons that start with each key, where it is not `unit`.
    """

    failure: Any = None
    """A phrase for the headline, by the number `n` of elements that fail."""
    units: Mapping[str, Any] | None = None

    def failed(self, total: int) -> str:
        return self.failure % {"total": total, "n": number(total)} if self.failure else lower_first(self.title)

    def message(self, check: Check) -> str:
        details, element = check.details, check.details["element"]
        unit = next((unit for start, unit in (self.units or {}).items() if check.reason.startswith(start)), self.unit)
        words = {
            "subject": check.subject,
            "value": quantity(check.value, unit, self.digits),
            "given": quantity(check.value and round(check.value, 3 if check.value < 1000 else 0), unit),
            "limit": quantity(check.limit and round(check.limit, self.digits), unit),
            "place": place(element, check.subject or ""),
            "places": places(element, details.get("ids", [check.subject]), details.get("count", 1)),
            "species": str(terms.SPECIES_WORDS.get(details.get("species", 0), "")),
        }
        return fill(self.messages[check.reason or check.status], {**details, **words})


_AT_MOST = _("Closest to the limit: %(value)s %(place)s, with %(limit)s allowed (species %(species)s).")
_AT_LEAST = _("Closest to the limit: %(value)s %(place)s, with %(limit)s required (species %(species)s).")
_ABOVE = _("%(value)s %(place)s, above the limit of %(limit)s (species %(species)s).")

_DOUBTS = {
    "blank_elevation": _("The elevation is blank %(places)s, although others are given. It was taken as 0 m."),
    "zero_elevation": _("The elevation is 0 %(places)s, while all others are above 100 m. It may be missing."),
    "rise_above_length": _(
        "The ends differ in level by more than the length %(places)s: by %(given)s in %(length_m)s m, %(place)s."
    ),
    "kilometres": _("The length looks like kilometres %(places)s. It was read in metres: %(given)s %(place)s."),
    "shorter_than_plan": _(
        "The length is well below the distance between the nodes %(places)s: %(given)s for %(distance_m)s m, %(place)s."
    ),
    "pressure_in_bar": _("The pressure looks like bar %(places)s. It was read as %(given)s."),
    "limit_in_bar": _("The least inlet pressure looks like bar %(places)s. It was read as %(given)s."),
    "pascals": _(
        "The pressure looks like pascals %(places)s. It was read as %(given)s. If that is meant, add a row for species "
        "%(species)s to your limits."
    ),
    "narrow_bore": _("The bore looks like inches or metres %(places)s. It was read as %(given)s."),
    "outer_diameter": _(
        "The bore equals the material's outer diameter %(places)s: %(given)s %(place)s. A true bore is smaller, and "
        "loses more. An outer diameter belongs in the column of sizes."
    ),
    "demand_at_supply": _(
        "There is demand %(places)s, where the pressure is fixed. It passes through no pipe, and so is not checked."
    ),
    "idle_users": _("The users %(places)s draw almost nothing: %(given)s each."),
    "low_simultaneity": _("The simultaneity factor of the users %(places)s is %(given)s, far below the table's."),
    "minimum_in_bar": _("The lowest pressure allowed looks like bar %(places)s. It was read as %(given)s."),
    "methane_figures": _(
        "The molar mass typed is that of methane, and it replaces the %(given)s of the gas chosen. Clear the typed "
        "properties to use that gas."
    ),
}
_DOUBT_UNITS = {"narrow": "mm", "outer": "mm", "idle": terms.FLOW_UNIT, "methane": "kg/kmol", "low": ""}
_DOUBT_UNITS |= dict.fromkeys(("rise", "kilometres", "shorter"), "m")

CHECKS = {
    "no_flow": GasCheck(
        _("Gas carried"),
        {
            "no_demand": _("No node or pipe has users or demand, so the network carries no gas."),
            "demand_at_supplies": _("All the demand is at nodes with a fixed pressure, so no pipe has to carry it."),
            "at_rest": _("No gas flows in any pipe."),
            "idle_tier": _("No gas flows %(places)s: that whole part has no demand, and its bores are not checked."),
        },
    ),
    "max_velocity": GasCheck(
        terms.HIGHEST_VELOCITY,
        {"pass": _AT_MOST, "fail": _ABOVE},
        "m/s",
        failure=ngettext_lazy("velocity too high in %(n)s pipe", "velocity too high in %(n)s pipes", "total"),
    ),
    "min_pressure": GasCheck(
        terms.LOWEST_PRESSURE,
        {"pass": _AT_LEAST, "fail": _("%(value)s %(place)s, below the minimum of %(limit)s (species %(species)s).")},
        "mbar",
        failure=ngettext_lazy("pressure too low at %(n)s point", "pressure too low at %(n)s points", "total"),
    ),
    "max_pressure": GasCheck(
        terms.HIGHEST_PRESSURE,
        {
            "pass": _AT_MOST,
            "fail": _ABOVE,
            "two_species": _(
                "A low-pressure supply is joined by pipes to one at a higher pressure: the gas is at %(value)s "
                "%(places)s. A regulator or a closed pipe must separate them."
            ),
            "elevation": _(
                "%(value)s %(place)s, above the limit of %(limit)s (species %(species)s) only because of its elevation."
            ),
        },
        "mbar",
        failure=ngettext_lazy("pressure too high at %(n)s point", "pressure too high at %(n)s points", "total"),
    ),
    "spur_peak": GasCheck(
        _("Spurs at their own peak"),
        {
            "velocity_pass": _AT_MOST,
            "pressure_pass": _AT_LEAST,
            "flow_pass": _AT_MOST,
            "velocity_fail": _("At the spur's peak the velocity is %(value)s %(place)s, above the limit of %(limit)s."),
            "pressure_fail": _(
                "At the spur's peak the pressure falls to %(value)s %(place)s, below the minimum of %(limit)s."
            ),
            "flow_fail": _("At the spur's peak the flow is %(value)s %(place)s, above its rating of %(limit)s."),
        },
        "mbar",
        units={"velocity": "m/s", "flow": terms.FLOW_UNIT},
        failure=ngettext_lazy(
            "limits missed at %(n)s point when a spur is at its peak",
            "limits missed at %(n)s points when a spur is at its peak",
            "total",
        ),
    ),
    "material_pressure": GasCheck(
        _("Material against pressure"),
        {
            "pass": _("The polyethylene bears %(given)s at most, %(place)s, with %(limit)s allowed."),
            "fail": _("The pressure reaches %(given)s %(places)s, above the %(limit)s allowed for polyethylene."),
            "thin_pe": _(
                "Polyethylene of SDR 17 or thinner bears up to %(given)s %(places)s. Its usual limit is %(limit)s, an "
                "unconfirmed figure: check the maker's rating, or use SDR 11."
            ),
            "cast_iron": _(
                "Cast iron bears up to %(given)s %(places)s. Its usual limit is %(limit)s, an unconfirmed figure."
            ),
            "grey_iron": _("Grey iron bears up to %(given)s %(places)s. It is taken to suit only %(limit)s."),
            "unfit": _("The material given %(places)s is not one used for buried gas mains."),
            "unknown": _(
                "No known material is given %(places)s, at up to %(given)s. Above %(limit)s the pipe must be of steel."
            ),
            "sized_in_pe_sdr11": _("The catalogue chosen does not suit %(given)s, so SDR 11 was used %(places)s."),
            "sized_in_steel": _("The catalogue chosen does not suit %(given)s, so steel was used %(places)s."),
        },
        "mbar",
        failure=ngettext_lazy(
            "material unfit for the pressure in %(n)s pipe", "material unfit for the pressure in %(n)s pipes", "total"
        ),
    ),
    "regulator": GasCheck(
        _("Pressure at the regulators"),
        {
            "pass": _(
                "Every regulator has enough inlet pressure. The least margin is at %(subject)s: %(value)s for a "
                "setting of %(limit)s."
            ),
            "above_least_inlet": _(
                "Every regulator has enough inlet pressure. The least margin is at %(subject)s: %(value)s, with "
                "%(limit)s required."
            ),
            "low_inlet": _(
                "Regulator %(subject)s receives %(value)s and cannot hold its setting of %(limit)s: it is wide open."
            ),
            "below_least_inlet": _("Regulator %(subject)s receives %(value)s, and needs at least %(limit)s."),
            "backflow": _(
                "Regulator %(subject)s, set to %(limit)s, is closed: its outlet is already at %(value)s, and gas "
                "cannot flow back through it."
            ),
        },
        "mbar",
        failure=ngettext_lazy("%(n)s regulator short of pressure", "%(n)s regulators short of pressure", "total"),
    ),
    "regulator_capacity": GasCheck(
        _("Capacity of the regulators"),
        {
            "pass": _("Closest to its rating: %(value)s %(place)s, rated %(limit)s."),
            "fail": _("Regulator %(subject)s must deliver %(value)s, and is rated %(limit)s."),
        },
        terms.FLOW_UNIT,
        failure=ngettext_lazy(
            "%(n)s regulator above its rated flow", "%(n)s regulators above their rated flow", "total"
        ),
    ),
    "backflow": GasCheck(
        _("Gas leaving by a supply"),
        {
            "undeclared": _(
                "%(value)s leave the network %(place)s, whose pressure is fixed. A regulator would shut instead. "
                "Declare the supply one-way, or two-way if it leads to another network."
            ),
            "injection": _(
                "%(value)s leave the network %(place)s: %(injected_sm3h)s Sm³/h are injected, and at this demand it "
                "can take %(injectable_sm3h)s Sm³/h. Declare the supply two-way if it can pass the rest on."
            ),
            "one_way": _(
                "The one-way supply %(place)s would have to take back %(value)s. At this demand, %(injectable_sm3h)s "
                "Sm³/h can be injected at most."
            ),
        },
        terms.FLOW_UNIT,
        failure=ngettext_lazy("surplus gas at %(n)s one-way supply", "surplus gas at %(n)s one-way supplies", "total"),
    ),
    "other_demand": GasCheck(
        _("Dependence on the gas supplied"),
        {
            "no_injection": _("If the injection stops, a limit is missed %(places)s."),
            "same_heat": _(
                "This gas gives less heat than methane. If the users draw enough more to make up for it, a limit is "
                "missed %(places)s."
            ),
        },
    ),
    "disused": GasCheck(
        _("Parts that no supply reaches"),
        dict.fromkeys(
            ("nodes", "pipes", "regulators"),
            _("There is neither supply nor demand %(places)s. That part was left out of the calculation."),
        ),
    ),
    "doubtful_data": GasCheck(_("Doubtful data"), _DOUBTS, "mbar", units=_DOUBT_UNITS),
}
