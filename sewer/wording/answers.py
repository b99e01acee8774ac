"""The answer in a sentence, for a network and for a single pipe."""

from collections.abc import Collection, Mapping
from typing import Any, Literal

from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.scope import lower_first
from hydro_site.findings import Status
from hydro_site.reports.formatting import number


def carries_flow(calculation: Calculation) -> bool:
    """The first release had no check `no_flow`, so for its results the rows must tell."""
    if calculation.method_version == "1":
        return any(reach["design_flow_ls"] for reach in calculation.result["reaches"])
    return all(check.id != "no_flow" for check in calculation.checks)


def system_of(result: Mapping[str, Any]) -> Literal["foul", "storm", "combined", "separate"]:
    """`separate` is a case with foul sewers and storm sewers, and no reach that is both."""
    if not result.get("rain"):
        return "foul"
    foul = [row for row in result["reaches"] if row["dry_velocity_ms"] is not None or row["population"]]
    if not foul:
        return "storm"
    return "combined" if any(row["drained_area_ha"] for row in foul) else "separate"


def network_title(calculation: Calculation) -> str:
    return {
        "foul": gettext("Foul sewer network"),
        "storm": gettext("Storm sewer network"),
        "combined": gettext("Combined sewer network"),
        "separate": gettext("Foul and storm sewer networks"),
    }[system_of(calculation.result)]


def _in_the_storm(result: Mapping[str, Any], words: dict[str, str]) -> list[str]:
    outfalls = result["outfalls"]
    words = words | {"area": number(sum(outfall["drained_area_ha"] for outfall in outfalls), 2)}
    if len(outfalls) == 1:
        said = gettext("In the design storm the network drains %(area)s ha and delivers %(flow)s l/s to %(name)s.")
    else:
        said = gettext(
            "In the design storm the network drains %(area)s ha and delivers %(flow)s l/s to %(count)s outfalls."
        )
    return [said % words]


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
    if result.get("rain"):
        sentences = _in_the_storm(result, words)
    elif len(outfalls) == 1:
        sentences = [gettext("The network delivers %(flow)s l/s at peak to %(name)s.") % words]
    else:
        sentences = [gettext("The network delivers %(flow)s l/s at peak to %(count)s outfalls.") % words]
    if any(check.id == "storm_sizing" and check.status == "fail" for check in calculation.checks):
        return gettext("The network is not verified, as the sizing and the storm flows did not settle.")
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
