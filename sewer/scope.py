"""What the verdict on a network or on a single pipe leaves out, and the defaults that it rests on."""

from django.utils.translation import gettext as _

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.scope import Scope, defaults_used
from hydro_site.reports.formatting import number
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
    reaches = calculation.result["reaches"]
    if all(reach["cover_m"] is None for reach in reaches):
        return [_("cover and depth, as ground levels or inverts are not given")]
    bare = {node["id"] for node in calculation.result["nodes"] if node["ground_m"] is None}
    partial = [row["id"] for row in reaches if row["cover_m"] is None or row["from"] in bare or row["to"] in bare]
    if not partial:
        return []
    if len(partial) == 1:
        return [_("cover and depth where reach %(name)s lacks a level") % {"name": partial[0]}]
    return [_("cover and depth where %(count)s reaches lack a level") % {"count": number(len(partial))}]


def network_scope(calculation: Calculation) -> Scope:
    data, result = calculation.input, calculation.result
    unchecked = [
        _("backwater from downstream and losses at the manholes"),
        _("rainwater and infiltration, beyond any point inflows"),
        _("pumped reaches within the network"),
        *_unchecked_cover(calculation),
        *_switched_off(calculation),
        _("the strength of the pipes under soil and traffic"),
    ]
    if not carries_flow(calculation):
        return Scope([_("capacity, fill and velocities, as no reach carries any flow"), *unchecked])
    names = list(_OF_THE_POPULATION) if result["population"] else []
    if any(row.get("strickler") is None for row in data["reaches"]):
        names.append("strickler")
    names += _limits(calculation)
    if any(check.id == "mean_velocity" and check.status != "pass" for check in calculation.checks):
        names.append("min_mean_velocity_ms")
    if data.get("design_from_catalogue") and result["design_bores_mm"]:
        names.append("design_min_diameter_mm")
    if result["designed"] and any(reach["slope_designed"] for reach in result["reaches"]):
        names += ["min_slope_permille", "flushing_slope_permille"]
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
