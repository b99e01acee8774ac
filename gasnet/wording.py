"""The gas result, its checks, remarks and refusals in words."""

from collections.abc import Callable, Mapping
from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from gasnet.outputs import CHECK_TITLES
from gasnet.terms import SPECIES_WORDS
from hydro_site.cases.calculation import Calculation
from hydro_site.cases.wording import CheckWording, fill
from hydro_site.reports.formatting import number, quantity

Details = Mapping[str, Any]

_PLACES = {"node": _("at node %(id)s"), "pipe": _("in pipe %(id)s"), "regulator": _("at regulator %(id)s")}
_BREACHES = {
    "max_velocity": _("the velocity %(place)s passes the limit of %(limit)s m/s"),
    "min_pressure": _("the pressure %(place)s falls below the minimum of %(limit)s mbar"),
    "max_pressure": _("the pressure %(place)s passes the maximum of %(limit)s mbar"),
    "regulator": _("the inlet pressure %(place)s falls below its setting of %(limit)s mbar"),
}


def place(element: str, name: str) -> str:
    return _PLACES[element] % {"id": name}


def breach(details: Details) -> str:
    """A clause that names the limit which a trial network breaks, and where."""
    where = place(details["element"], details["subject"])
    return fill(_BREACHES[details["check"]], {"place": where, "limit": details["limit"]})


def listed(ids: list[str], total: int) -> str:
    first = ", ".join(ids)
    if total == len(ids):
        return first
    return _("%(first)s and %(count)s more") % {"first": first, "count": number(total - len(ids))}


def _failures(check: str, total: int) -> str:
    return {
        "max_velocity": ngettext("velocity too high in %(n)s pipe", "velocity too high in %(n)s pipes", total),
        "min_pressure": ngettext("pressure too low at %(n)s point", "pressure too low at %(n)s points", total),
        "max_pressure": ngettext("pressure too high at %(n)s point", "pressure too high at %(n)s points", total),
        "regulator": ngettext("%(n)s regulator short of pressure", "%(n)s regulators short of pressure", total),
    }[check] % {"n": number(total)}


def answer(calculation: Calculation) -> str:
    result = calculation.result
    failures = [_failures(check, found["fail"]) for check, found in result["check_counts"].items() if found["fail"]]
    if failures:
        return _("The network fails its checks: %(failures)s.") % {"failures": "; ".join(failures)}
    if calculation.status == "warn":
        message = _("The network passes, with warnings: lowest pressure %(pressure)s, highest velocity %(velocity)s.")
    elif "sizing" in result:
        message = _("As sized, the network passes: lowest pressure %(pressure)s, highest velocity %(velocity)s.")
    else:
        message = _("The network passes: lowest pressure %(pressure)s, highest velocity %(velocity)s.")
    return message % {
        "pressure": quantity(result["summary"]["min_pressure_mbar"], "mbar", 2),
        "velocity": quantity(result["summary"]["max_velocity_ms"], "m/s", 2),
    }


def _located(message: Any) -> Callable[[Details], str]:
    def word(details: Details) -> str:
        where = place(details["element"], details["subject"])
        return message % {**details, "place": where, "species": SPECIES_WORDS[details["species"]]}

    return word


def _check(name: str, unit: str, messages: Mapping[str, Any]) -> CheckWording:
    return CheckWording(CHECK_TITLES[name], {key: _located(message) for key, message in messages.items()}, unit)


CHECKS = {
    "max_velocity": _check(
        "max_velocity",
        "m/s",
        {
            "pass": _("Closest to the limit: %(value)s %(place)s, with %(limit)s allowed (species %(species)s)."),
            "fail": _("%(value)s %(place)s, above the limit of %(limit)s (species %(species)s)."),
        },
    ),
    "min_pressure": _check(
        "min_pressure",
        "mbar",
        {
            "pass": _("Closest to the limit: %(value)s %(place)s, with %(limit)s required (species %(species)s)."),
            "fail": _("%(value)s %(place)s, below the minimum of %(limit)s (species %(species)s)."),
        },
    ),
    "max_pressure": _check(
        "max_pressure",
        "mbar",
        {
            "pass": _("Closest to the limit: %(value)s %(place)s, with %(limit)s allowed (species %(species)s)."),
            "fail": _("%(value)s %(place)s, above the limit of %(limit)s (species %(species)s)."),
            "elevation": _(
                "%(value)s %(place)s, above the limit of %(limit)s (species %(species)s) only because of its elevation."
            ),
        },
    ),
    "regulator": _check(
        "regulator",
        "mbar",
        {
            "pass": _(
                "Every regulator has enough inlet pressure. The least margin is at %(subject)s: %(value)s for a "
                "setting of %(limit)s."
            ),
            "low_inlet": _(
                "Regulator %(subject)s receives %(value)s and cannot hold its setting of %(limit)s: it is wide open."
            ),
            "backflow": _(
                "Regulator %(subject)s, set to %(limit)s, is closed: its outlet is already at %(value)s, and gas "
                "cannot flow back through it."
            ),
        },
    ),
}

_NOTES = {
    "zero_pressure_not_fixed": _("A fixed pressure of 0 was read as “not fixed” %(nodes)s."),
    "elevation_blank": _("A blank elevation was taken as 0 m %(nodes)s, although others are given."),
    "default_roughness": _("Where none was given, a roughness of %(value)s mm was assumed %(pipes)s."),
    "no_demand": _("No node or pipe has any users or demand."),
    "nothing_to_size": _("No pipe was sized, because each one already has a bore."),
    "limits_unused": _("Limits were given for species that the network does not have: %(ids)s."),
    "source_absorbs": _(
        "Gas also leaves the network %(nodes)s, where the pressure is fixed, as towards a neighbouring network."
    ),
    "prices_unused": _("These rows of the price list match no pipe: %(ids)s."),
}


def remark(note: Details) -> str:
    ids = {"ids": listed(note["ids"], note["count"])}
    nodes = ngettext("at node %(ids)s", "at nodes %(ids)s", note["count"]) % ids
    pipes = ngettext("in pipe %(ids)s", "in pipes %(ids)s", note["count"]) % ids
    return _NOTES[note["code"]] % {**ids, "nodes": nodes, "pipes": pipes, "value": number(note["value"])}


def _unfed_part(details: Details) -> str:
    message = _("No supply reaches these nodes: %(ids)s. Join them to the network, or give one a fixed pressure.")
    return message % {"ids": listed(details["ids"], details["count"])}


def _no_sizing(details: Details) -> str:
    message = _(
        "No sizing that passes was found with bores up to %(widest)s mm: even in the best one, %(breach)s. Offer or "
        "price other bores, or change the fixed bores, the supply or the limits."
    )
    return message % {"breach": breach(details), "widest": number(details["widest_mm"])}


PROBLEMS = {
    "empty_table": _("This table needs at least one row."),
    "blank_cell": _("This value is needed."),
    "not_positive": _("For “%(id)s”, the value must be greater than zero."),
    "duplicate_id": _("“%(id)s” is already the name of row %(first_row)s."),
    "unknown_node": _("“%(id)s” refers to node “%(node)s”, which is not in the table of nodes."),
    "unknown_pipe": _("“%(id)s” refers to pipe “%(pipe)s”, which is not in the table of pipes."),
    "unknown_spare_node": _("Node “%(node)s” is not in the table of nodes."),
    "self_loop": _("“%(id)s” goes from node “%(node)s” to itself."),
    "no_supply": _("Nothing supplies the network. Give at least one node a fixed pressure above 0."),
    "unfed_part": _unfed_part,
    "regulator_outlet_fixed": _(
        "Regulator “%(id)s” sets the pressure of node “%(node)s”, which has a fixed pressure too. Remove one of them."
    ),
    "bore_missing": _("Pipe “%(id)s” has no size or bore. Give one, or choose a catalogue to size it from."),
    "unknown_size": _(
        "The size “%(size)s” of pipe “%(id)s” is in no catalogue. Write it as PE 110 or steel DN80, choose the "
        "material of bare sizes, or give the bore."
    ),
    "size_conflict": _(
        "Pipe “%(id)s” has a bore of %(bore_mm)s mm, but that of “%(size)s” is %(catalogue_bore_mm)s mm. Correct or "
        "remove one of them."
    ),
    "roughness_too_large": _("The roughness of pipe “%(id)s” is half its bore or more. It is in millimetres."),
    "demand_not_deliverable": _(
        "The demand cannot be delivered: the pressure runs out along pipe “%(pipe)s”, towards node “%(node)s”, with "
        "%(flow_sm3h)s Sm³/h in a bore of %(bore_mm)s mm. Check the units, widen the pipes up to there, or raise the "
        "supply pressure."
    ),
    "elevation_suspect": _("This blank elevation counts as 0 m, although others are given. That may be the cause."),
    "injection_trapped": _(
        "More gas is injected than is used downstream of regulator “%(id)s”, and it cannot flow back through it."
    ),
    "not_converged": _("The calculation did not converge. Look for bores, lengths or demands in the wrong unit."),
    "unknown_species": _("There is no species %(species)s: they go from 1 to 7."),
    "duplicate_species": _("Species %(species)s already has a row."),
    "limits_crossed": _("For species %(species)s, the lowest pressure is above the highest."),
    "price_without_pipe": _("Give the size or the bore that this price is for."),
    "duplicate_price": _("This pipe already has a price, in row %(first_row)s."),
    "price_missing": _("The sizing may choose a bore of %(bore_mm)s mm, which has no price."),
    "unknown_catalogue": _("There is no catalogue “%(name)s”."),
    "design_bores_missing": _("To size the pipes, choose a catalogue or list the bores."),
    "too_many_pipes": _("This tool takes networks of up to %(limit)s pipes; this one has %(count)s."),
    "no_sizing": _no_sizing,
}
