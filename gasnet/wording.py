"""The gas result, its remarks and refusals in words."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext_lazy as _

from gasnet.verdicts import CHECKS as CHECKS
from gasnet.verdicts import breach as breach
from gasnet.verdicts import listed as listed
from gasnet.verdicts import place as place
from gasnet.verdicts import places
from hydro_site.cases.calculation import Calculation
from hydro_site.reports.formatting import number, quantity

Details = Mapping[str, Any]


def is_void(calculation: Calculation) -> bool:
    """Whether the network carries nothing, and so proves nothing."""
    has_no_demand = any(note["code"] == "no_demand" for note in calculation.result["notes"])
    return has_no_demand or any(check.id == "no_flow" and check.status == "fail" for check in calculation.checks)


def answer(calculation: Calculation) -> str:
    result = calculation.result
    if is_void(calculation):
        return str(_("Nothing was verified: the pipes carry no gas to any demand."))
    counts = {check.id: 1 for check in calculation.checks if check.status == "fail"}
    counts |= {check: found["fail"] for check, found in result["check_counts"].items() if found["fail"]}
    if counts:
        failures = "; ".join(CHECKS[check].failed(total) for check, total in counts.items())
        return _("The network fails its checks: %(failures)s.") % {"failures": failures}
    if calculation.status == "warn":
        message = _("The network is within its limits, but these points need settling: %(points)s.")
        return message % {"points": calculation.titles("warn")}
    message = _("The network passes: lowest pressure %(pressure)s, highest velocity %(velocity)s.")
    if "sizing" in result:
        message = _("As sized, the network passes: lowest pressure %(pressure)s, highest velocity %(velocity)s.")
    return message % {
        "pressure": quantity(result["summary"]["min_pressure_mbar"], "mbar", 2),
        "velocity": quantity(result["summary"]["max_velocity_ms"], "m/s", 2),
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
    ids, total = note["ids"], note["count"]
    words = {"ids": listed(ids, total), "nodes": places("node", ids, total), "pipes": places("pipe", ids, total)}
    return _NOTES[note["code"]] % (words | {"value": number(note["value"])})


def _unfed_part(details: Details) -> str:
    message = _("No supply reaches these nodes: %(ids)s. Join them to the network, or give one a fixed pressure.")
    if "closed" in details:
        message = _("No supply reaches these nodes: %(ids)s. They have demand, and these pipes are closed: %(closed)s.")
    return message % {"ids": listed(details["ids"], details["count"]), "closed": ", ".join(details.get("closed", ()))}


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
        "default material, or give the bore."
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
        "More gas is injected than is used downstream of regulator “%(id)s”, and it cannot flow back through it. At "
        "this demand, %(injectable_sm3h)s Sm³/h can be injected at most."
    ),
    "pressure_suspect": _("This pressure is read in mbar, and looks like bar. That may be the cause."),
    "bore_suspect": _("This bore is read in millimetres, and is very small. That may be the cause."),
    "supply_without_pressure": _("Node “%(id)s” has a kind of supply, but no fixed pressure."),
    "closed_with_demand": _("Pipe “%(id)s” is closed, but has users or demand along it. Open it, or move them."),
    "no_pipe_in_service": _("No pipe is in service: each one is closed, or is not joined to a supply."),
    "idle_without_bore": _("Pipe “%(id)s” is closed or has no supply, so it cannot be sized. Give its size."),
    "idle_spare_node": _("No supply reaches node “%(node)s”."),
    "sizing_place": _("This is where no sizing meets the limit."),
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
