"""What the verdict on a network or on a single pipe leaves out, and the defaults that it rests on."""

from django.utils.translation import gettext as _

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.scope import Scope, defaults_used
from hydro_site.reports.formatting import number
from sewer.services.storm import SURFACES
from sewer.wording import carries_flow, checks_adopted_pipe

__all__ = ["network_scope", "pipe_scope"]

_OF_THE_POPULATION = ("water_supply_l_day", "peak_factor", "return_factor", "discharge_hours")
_LIMIT_OF = {
    "max_fill": "max_fill_ratio",
    "max_velocity": "max_velocity_ms",
    "min_velocity": "min_velocity_ms",
    "min_cover": "min_cover_m",
    "max_depth": "max_depth_m",
}


def _limits(calculation: Calculation) -> list[str]:
    """The fields that hold the limits of the checks that were made."""
    made = {check.id for check in calculation.checks}
    if "no_level_fits" in made:
        made |= {"min_cover", "max_depth"}
    return [field for check, field in _LIMIT_OF.items() if check in made]


def _switched_off(calculation: Calculation) -> list[str]:
    phrases = {
        "min_velocity_ms": _("self-cleansing, as its least velocity is set to 0"),
        "min_mean_velocity_ms": _("the velocity at mean flow, as its limit is set to 0"),
        "min_cover_m": _("the least cover, as its limit is set to 0"),
    }
    return [phrase for field, phrase in phrases.items() if calculation.input.get(field) == 0]


def _unchecked_cover(calculation: Calculation) -> list[str]:
    reaches = [row for row in calculation.result["reaches"] if row.get("type", "gravity") == "gravity"]
    if reaches and all(row["shape"] == "trapezoidal" for row in reaches):
        return [_("cover, as the reaches are open channels")]
    reaches = [row for row in reaches if row["shape"] != "trapezoidal"]
    if all(reach["cover_m"] is None for reach in reaches):
        return [_("cover and depth, as ground levels or inverts are not given")]
    bare = {node["id"] for node in calculation.result["nodes"] if node["ground_m"] is None}
    partial = [row["id"] for row in reaches if row["cover_m"] is None or row["from"] in bare or row["to"] in bare]
    if not partial:
        return []
    if len(partial) == 1:
        return [_("cover and depth where reach %(name)s lacks a level") % {"name": partial[0]}]
    return [_("cover and depth where %(count)s reaches lack a level") % {"count": number(len(partial))}]


def _unchecked_in_rain(calculation: Calculation) -> list[str]:
    reaches = calculation.result["reaches"]
    phrases = [
        _("rain heavier than the design storm, and areas that are not listed"),
        _("a storm with a peak, which can give higher flows than the method's even rain"),
        _("the gullies, the flow over the ground and storage in the pipes"),
        _("the limits on the flow and the quality of the discharge"),
    ]
    if any(row["foul_flow_ls"] and not row["drained_area_ha"] for row in reaches):
        phrases.append(_("rainwater in the reaches to which no area drains"))
    if not calculation.input.get("infiltration_ls_km"):
        phrases.append(_("infiltration, beyond any point inflows"))
    return phrases


def _rain_defaults(calculation: Calculation) -> list[str]:
    if not calculation.result.get("rain"):
        return []
    rows = calculation.input["reaches"]
    return [
        "entry_time_min",
        *(f"{kind}_coefficient" for kind in SURFACES if any(row.get(f"{kind}_area_ha") for row in rows)),
    ]


def _unchecked_water(calculation: Calculation) -> list[str]:
    """A result of an earlier method has no water levels, and no reaches but those that run by gravity."""
    data, result = calculation.input, calculation.result
    kinds = {reach.get("type", "gravity") for reach in result["reaches"]}
    levels = [row.get("water_level_to_m") for row in result["reaches"] if row.get("type", "gravity") == "gravity"]
    phrases = []
    if all(level is None for level in levels):
        phrases.append(_("backwater from downstream and losses at the manholes"))
    else:
        if None in levels:
            phrases.append(_("backwater in the reaches without inverts"))
        if any(outfall["water_level_m"] is None for outfall in result["outfalls"]):
            phrases.append(_("the receiving water, where an outfall has no water level and is taken to fall freely"))
        if all(check.id != "flooding" for check in calculation.checks):
            phrases.append(_("flooding, as ground levels are not given"))
        if not data.get("manhole_loss_coefficient") and not any(node["loss_coefficient"] for node in result["nodes"]):
            phrases.append(_("losses at the manholes"))
    if result.get("rain"):
        phrases += _unchecked_in_rain(calculation)
    elif data.get("infiltration_ls_km"):
        phrases.append(_("rainwater, beyond any point inflows"))
    else:
        phrases.append(_("rainwater and infiltration, beyond any point inflows"))
    if "pumped" in kinds:
        phrases.append(
            _("the pumps' head, the wells and the surge of the pumped reaches, which are cases of their own")
        )
    if any(row.get("type") == "pumped" and row["pumped_flow_ls"] is None for row in result["reaches"]):
        phrases.append(_("the flow of pumps that have none given, and are taken to lift just what arrives"))
    if any(row.get("share_percent") is not None or row.get("onward_flow_ls") is not None for row in result["reaches"]):
        phrases.append(_("the devices that divide the flow, whose shares and onward flows are taken as given"))
    return phrases


def network_scope(calculation: Calculation) -> Scope:
    data, result = calculation.input, calculation.result
    unchecked = [
        *_unchecked_water(calculation),
        *_unchecked_cover(calculation),
        *_switched_off(calculation),
        _("the strength of the pipes under soil and traffic"),
    ]
    if not carries_flow(calculation):
        return Scope([_("capacity, fill and velocities, as no reach carries any flow"), *unchecked])
    names = list(_OF_THE_POPULATION) if result["population"] else []
    names += _rain_defaults(calculation)
    if any(row.get("strickler") is None for row in data["reaches"]):
        names.append("strickler")
    names += _limits(calculation)
    if any(check.id == "mean_velocity" and check.status != "pass" for check in calculation.checks):
        names.append("min_mean_velocity_ms")
    if data.get("design_from_catalogue") and result["design_bores_mm"]:
        names.append("design_min_diameter_mm")
    if result["designed"] and any(reach["slope_designed"] for reach in result["reaches"]):
        names += ["min_slope_permille", "flushing_slope_permille"]
    if any(reach["slope_designed"] or (reach["bore_designed"] and reach["drop_m"]) for reach in result["reaches"]):
        names += ["join_at"] * ("join_at" in data)
    return Scope(unchecked, defaults_used(calculation, *names))


def pipe_scope(calculation: Calculation) -> Scope:
    unchecked = [
        _("backwater from downstream and losses at the manholes"),
        _("flows other than the one stated"),
        *_switched_off(calculation),
        _("cover, and the strength of the pipe under soil and traffic"),
    ]
    if calculation.result["solved_for"] == "inner_diameter_mm" and not checks_adopted_pipe(calculation):
        unchecked.insert(0, _("the commercial size that will be laid, as the checks are of the theoretical diameter"))
    return Scope(unchecked, defaults_used(calculation, "strickler", *_limits(calculation)))
