"""A sewer's result, checks and refusals in words."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext, ngettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.scope import lower_first
from hydro_site.cases.wording import CheckWording
from hydro_site.findings import Status
from hydro_site.reports.formatting import number


def carries_flow(calculation: Calculation) -> bool:
    """The first release had no check `no_flow`, so for its results the rows must tell."""
    if calculation.method_version == "1":
        return any(reach["design_flow_ls"] for reach in calculation.result["reaches"])
    return all(check.id != "no_flow" for check in calculation.checks)


def checks_adopted_pipe(calculation: Calculation) -> bool:
    """Whether a single pipe's checks are those of a catalogue's size. In the first release they never were."""
    return bool(calculation.result.get("adopted_nominal_diameter_mm"))


def verdict(calculation: Calculation, status: Status, said: Collection[str] = ()) -> list[str]:
    """The sentence, if any, that names the checks that fail or that warn, less those already `said`."""
    found = (check.id for check in calculation.checks if check.status == status and check.id not in said)
    titles = dict.fromkeys(lower_first(calculation.calculator.checks[name].title) for name in dict.fromkeys(found))
    if status == "fail":
        sentence = ngettext("This check is not met: %(titles)s.", "These checks are not met: %(titles)s.", len(titles))
    else:
        sentence = ngettext(
            "This point needs attention: %(titles)s.", "These points need attention: %(titles)s.", len(titles)
        )
    return [sentence % {"titles": ", ".join(titles)}] if titles else []


def network_answer(calculation: Calculation) -> str:
    result = calculation.result
    reaches, outfalls = result["reaches"], result["outfalls"]
    if not carries_flow(calculation):
        return gettext("The network is not verified, as no reach carries any flow: add residents or point inflows.")
    words = {"flow": number(result["total_flow_ls"], 2), "count": number(len(outfalls)), "name": outfalls[0]["id"]}
    if len(outfalls) == 1:
        sentences = [gettext("The network delivers %(flow)s l/s at peak to %(name)s.") % words]
    else:
        sentences = [gettext("The network delivers %(flow)s l/s at peak to %(count)s outfalls.") % words]
    if failed := sum(reach["status"] == "fail" for reach in reaches):
        message = ngettext("%(count)s reach fails the checks.", "%(count)s reaches fail the checks.", failed)
        return " ".join([*sentences, message % {"count": number(failed)}, *verdict(calculation, "fail")])
    if slow := sum(reach["flushing"] for reach in reaches):
        message = ngettext(
            "Every reach carries its flow; %(count)s needs flushing.",
            "Every reach carries its flow; %(count)s need flushing.",
            slow,
        )
        sentences.append(message % {"count": number(slow)})
    else:
        sentences.append(gettext("Every reach carries its flow."))
    said = ["min_velocity", *["mean_velocity"] * bool(slow)]
    if result["lift_stations"]:
        sentences.append(gettext("The depth calls for a lift station."))
        said.append("max_depth")
    return " ".join([*sentences, *verdict(calculation, "warn", said)])


_PIPE_ANSWERS = {
    "flow_ls": _("The pipe carries %(flow)s l/s, at %(velocity)s m/s."),
    "inner_diameter_mm": _("The pipe needs an inner diameter of %(bore)s mm."),
    "slope_permille": _("The pipe needs a slope of %(slope)s‰."),
    "depth_m": _("The water runs %(depth)s cm deep, at %(velocity)s m/s."),
    "surcharged": _("The pipe is surcharged: it carries at most %(capacity)s l/s with a free surface."),
}


def pipe_answer(calculation: Calculation) -> str:
    result = calculation.result
    depth = result["depth_m"]
    sentence = _PIPE_ANSWERS["surcharged" if depth is None else result["solved_for"]] % {
        "flow": number(result["flow_ls"], 2),
        "velocity": number(result["velocity_ms"], 2),
        "bore": number(result["inner_diameter_mm"], 1),
        "slope": number(result["slope_permille"], 2),
        "depth": number(depth and 100 * depth, 1),
        "capacity": number(result["capacity_ls"], 2),
    }
    if depth is None:
        return sentence
    sentences = [sentence]
    if checks_adopted_pipe(calculation):
        sold = result["catalogue_pipe"]
        adopted = gettext("The size adopted, DN %(size)s, runs at %(velocity)s m/s with a fill ratio of %(fill)s.")
        figures = {"velocity": number(sold["velocity_ms"], 2), "fill": number(sold["fill_ratio"], 2)}
        sentences.append(adopted % (figures | {"size": number(sold["nominal_diameter_mm"])}))
    elif result["solved_for"] == "inner_diameter_mm":
        sentences.append(gettext("That is a theoretical diameter, and no commercial size is checked."))
    return " ".join([*sentences, *verdict(calculation, "fail"), *verdict(calculation, "warn")])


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


def _doubt(title: Any, message: Any, unit: str = "", digits: int = 2) -> CheckWording:
    return CheckWording(title, {"warn": message}, unit, digits)


_DOUBTFUL_SLOPE = _("Unusual slope")
_ROUGHNESS = CheckWording(
    _("Plausible roughness"),
    {"warn": _("%(subject)s has Ks = %(value)s, beyond the usual limit of %(limit)s. Ks is 1/n of Manning's formula.")},
    digits=3,
)
CHECKS = {
    "no_flow": CheckWording(
        _("Flow in the sewer"),
        {"fail": _("No reach carries any flow, so the calculation proves nothing. Add residents or point inflows.")},
    ),
    "dry_reach": _doubt(
        _("Reaches without flow"), _("No flow enters %(subject)s, so its hydraulic checks prove nothing.")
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
    "nominal_bore": CheckWording(
        _("Inner and nominal diameters"),
        {"warn": _("The bore of %(subject)s, %(value)s, is an outer diameter of PVC pipe. It may belong in DN.")},
        "mm",
        0,
    ),
    "small_bore": _doubt(
        _("Unusually small diameter"),
        _("The bore of %(subject)s is %(value)s, under the %(limit)s of the smallest sewers. Was it typed in cm?"),
        "mm",
    ),
    "flat_slope": _doubt(
        _DOUBTFUL_SLOPE, _("The slope of %(subject)s is only %(value)s. Was it typed in m/m instead of ‰?"), "‰", 4
    ),
    "steep_slope": _doubt(
        _DOUBTFUL_SLOPE,
        _("The slope of %(subject)s is %(value)s. Check its levels and length; if they are right, consider drops."),
        "‰",
        0,
    ),
    "short_length": _doubt(
        _("Unusually short length"),
        _("%(subject)s is only %(value)s long. Was its length typed in kilometres?"),
        "m",
        3,
    ),
    "fall_above_length": _doubt(
        _("Fall greater than the length"),
        _("The levels at the ends of %(subject)s differ by %(value)s, more than its length of %(limit)s."),
        "m",
    ),
    "zero_level": _doubt(
        _("Levels of zero"),
        _("One end of %(subject)s is at level 0, %(value)s from the other. If the level is unknown, leave it blank."),
        "m",
    ),
    "blank_ground": _doubt(
        _("Missing ground levels"),
        _("Node %(subject)s has no ground level, while others have: cover and depth are not checked there."),
    ),
    "blank_invert": _doubt(
        _("Missing inverts"),
        _("An invert is missing at node %(subject)s, while other nodes have theirs: it was calculated, not given."),
    ),
    "bore_against_dn": _doubt(
        _("Bore against DN"),
        _("%(subject)s was calculated with a bore of %(value)s, which no pipe with a DN of %(limit)s has."),
        "mm",
        1,
    ),
    "large_bore": _doubt(
        _("Unusually large diameter"),
        _("The bore of %(subject)s, %(value)s, is out of all proportion to its flow. Has it a digit too many?"),
        "mm",
        0,
    ),
    "long_length": _doubt(
        _("Unusually long reach"),
        _("%(subject)s is %(value)s long. Check that its length is in metres, or divide it into reaches."),
        "m",
        0,
    ),
    "length_coordinates": _doubt(
        _("Lengths against coordinates"),
        _("%(subject)s is %(value)s long, but the coordinates put its ends %(limit)s apart."),
        "m",
        1,
    ),
    "below_manhole": _doubt(
        _("Pipes below their manholes"),
        _("The invert of %(subject)s lies %(value)s below the one given for its manhole. The reach's was used."),
        "m",
    ),
    "thin_cover": _doubt(
        _("Unusually thin cover"),
        _("%(subject)s has a cover of only %(value)s, and passes only because the limit was lowered."),
        "m",
        3,
    ),
    "no_level_fits": _doubt(
        _("Slopes against the ground"),
        _(
            "No invert lets %(subject)s meet both cover and depth: with the slopes given and the least cover, it "
            "reaches a depth of %(value)s, more than %(limit)s."
        ),
        "m",
    ),
    "water_supply": _doubt(
        _("Unusual water supply"),
        _("The water supply is %(value)s litres a day for each inhabitant, outside the usual %(low)s to %(high)s."),
        digits=0,
    ),
    "return_factor": _doubt(
        _("Unusual return factor"), _("The return factor is %(value)s, outside the usual %(low)s to %(high)s.")
    ),
    "peak_ratio": _doubt(
        _("Unusual peak flow"),
        _(
            "The peak factor and the discharge period make the peak %(value)s times the mean flow, outside the usual "
            "%(low)s to %(high)s."
        ),
    ),
    "min_strickler": _ROUGHNESS,
    "max_strickler": _ROUGHNESS,
    "outfall_name": CheckWording(
        _("Names of the outfalls"),
        {
            "warn": _(
                "“%(subject)s” is taken as an outfall, but looks like node “%(other)s”. If they are one node, spell "
                "them alike: the flow is not passed on."
            )
        },
    ),
    "street_length": CheckWording(
        _("Length of the streets"),
        {
            "pass": _("No street is shorter than its reaches."),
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
}
_PIPE_LIMITS = {
    "capacity": {
        "pass": _("The flow, %(value)s, is within the pipe's capacity of %(limit)s."),
        "fail": _("The flow, %(value)s, is above the pipe's capacity of %(limit)s."),
    },
    "max_fill": {
        "pass": _("The fill ratio, %(value)s, is within the limit of %(limit)s."),
        "fail": _("The fill ratio, %(value)s, is above the limit of %(limit)s."),
    },
    "max_velocity": {
        "pass": _("The velocity, %(value)s, is within the limit of %(limit)s."),
        "fail": _("The velocity, %(value)s, is above the limit of %(limit)s."),
    },
}
PIPE_CHECKS = {name: replace(CHECKS[name], messages=messages) for name, messages in _PIPE_LIMITS.items()} | {
    "min_velocity": replace(
        CHECKS["min_velocity"],
        title=_("Self-cleansing velocity"),
        messages={
            "pass": _("The water runs at %(value)s, and %(limit)s is enough."),
            "warn": _("The water runs at %(value)s, below %(limit)s: the pipe needs flushing."),
        },
    ),
    "catalogue_size": CheckWording(
        _("Size in the catalogue"),
        {"fail": _("The pipe needs a bore of %(value)s, and the catalogue ends at %(limit)s.")},
        "mm",
        1,
    ),
}
_UNUSUAL_ROUGHNESS = _("Ks = %(value)s is beyond the usual limit of %(limit)s. Ks is 1/n of Manning's formula.")
PIPE_CHECKS |= {
    name: replace(CHECKS[name], messages={"warn": message})
    for name, message in {
        "nominal_bore": _("%(value)s is an outer diameter of PVC pipe. The bore of that pipe is smaller."),
        "small_bore": _("A bore of %(value)s is under the %(limit)s of the smallest sewers."),
        "large_bore": _("A bore of %(value)s is out of all proportion to the flow. Has it a digit too many?"),
        "flat_slope": _("A slope of %(value)s is too slight to be laid. Slopes are in ‰, not in m/m."),
        "steep_slope": _("A slope of %(value)s is unusually steep. Check it; if it is right, consider drops."),
        "min_strickler": _UNUSUAL_ROUGHNESS,
        "max_strickler": _UNUSUAL_ROUGHNESS,
    }.items()
}

PROBLEMS = {
    "cycle": _("The reaches run in a circle through these nodes: %(names)s. Reverse or remove one of them."),
    "two_outlets": _("More than one reach leaves the node %(node)s: %(names)s. Keep one, or start it at another node."),
    "repeated": _("“%(name)s” is already in row %(first_row)s."),
    "unused_node": _("No reach starts or ends at the node “%(name)s”. Check its spelling, or delete the row."),
    "unknown_street": _("“%(name)s” is not among the streets. Add it there, or give the reach's residents, even 0."),
    "no_street_length": _("%(name)s needs the name or the length of its street, to take a share of its residents."),
    "no_bore": _("%(name)s has no diameter. Give one, or turn on automatic sizing."),
    "no_slope": _("%(name)s has no slope. Give one, or its two inverts, or the ground level of both its nodes."),
    "no_catalogue": _("%(name)s has only a nominal diameter. Choose a pipe catalogue, or give the inner diameter."),
    "not_in_catalogue": _("The catalogue has no pipe of the DN and shape of %(name)s. Give its inner diameter."),
    "two_bores": _("The inner diameter of %(name)s is not the catalogue's for its DN. Clear one of the two."),
}
PIPE_PROBLEMS = {
    "one_blank": _("Leave exactly one of flow, diameter, slope and depth blank: %(blank)s are blank now."),
    "depth_and_fill": _("Give the depth or the fill ratio, but not both."),
    "deeper_than_pipe": _("The water cannot be deeper than the pipe, which is %(height)s m high."),
    "no_slope_fits": _("This flow would need a slope of more than 45°. Widen the pipe, or let it run fuller."),
    "no_bore_fits": _("At this depth and slope a pipe carries from %(least)s to %(most)s l/s."),
}
