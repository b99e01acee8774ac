"""SWMM models as the pages and the command open and save them, with the reader's findings in words."""

from itertools import accumulate

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.reading import kept_doubts
from hydro_site.cases.registry import Exporter, Imported
from hydro_site.cases.wording import fill
from hydro_site.findings import Refused
from hydro_site.intake.fields import InputError, quoted
from hydro_site.intake.tables.delimited import decode
from sewer.services.swmm.reader import read_swmm
from sewer.services.swmm.writer import write_swmm

# The doubts and the case's notes each hold 10,000 characters.
CHARACTERS_FOR_NAMES = 6000
DOUBTS = {
    "subcatchments": _(
        "Subcatchments read as areas, with a runoff coefficient of 1 for the impervious part and 0.3 for the rest. "
        "The case's rain curve and entry time take the place of the model's rain, losses, widths and slopes"
    ),
    "tight_soils": _("Subcatchments whose soil absorbs little in the model, so that their coefficient may be too low"),
    "lost_areas": _("Subcatchments that drain straight to an outfall or reach no conduit, left out with their runoff"),
    "shared_areas": _("Subcatchments at a node where the flow divides, whose area was divided among the branches"),
    "returned_outfalls": _("Outfalls that discharge onto a subcatchment, whose flow was not followed further"),
    "trial_rain": _("Links whose share or pumped flow was estimated for a rain of 50 mm/h, and holds for no other"),
    "changed_rain": _("The rain was changed after Portata exported the model, so the curve was not read back"),
    "quick_areas": _("Subcatchments widened after Portata exported the model, whose entry time may be shorter"),
    "infiltration": _("Rain-dependent infiltration, left out"),
    "groundwater": _("Subcatchments whose groundwater flow was left out"),
    "outside_data": _("Inflows or patterns that are not in the file, left out"),
    "loose_inflows": _("Nodes without conduits, left out with their inflow"),
    "withdrawals": _("Nodes whose negative inflow was left out"),
    "peaks": _("Patterns and series taken at their peak, so that self-cleansing at lower flows is not checked"),
    "splits": _("Nodes where the flow divides, with estimated shares that hold for the model's peak flow"),
    "turned_in_doubt": _("Links turned to reach an outfall or to open a loop, whose direction is a guess"),
    "loops": _("Links that would lead the flow in a circle or out of an outfall, left out"),
    "new_outfalls": _("Nodes treated as outfalls, as no link leaves them"),
    "shapes": _("Conduits replaced by the nearest section of equal capacity"),
    "coded_shapes": _("Conduits given only by a size code, which need a diameter"),
    "force_mains": _("Conduits read as force mains, whose pressure is not checked"),
    "pump_duties": _("Pumps whose flow was estimated from their curve of heads"),
    "beyond_curves": _("Pumps whose lift is beyond the end of their curve, taken as lifting nothing"),
    "well_volumes": _("Pumps that follow their well's volume, whose water level was left out"),
    "stopped_pumps": _("Pumps that are off in the model, taken as running because the flow has no other way"),
    "dry_pumps": _("Pumps that no flow reaches, read without their own flow"),
    "controls": _("Control rules, left out"),
    "outfall_stages": _("Outfalls whose water level was left out"),
    "flow_limits": _("Conduits whose flow limit was left out"),
    "culverts": _("Culverts whose inlet control was left out"),
    "inlets": _("Conduits whose street inlets were left out, so that their flow stays in the street"),
    "sections": _("Other sections, left out"),
    "default_units": _("The file states no flow unit, so SWMM's default was taken"),
}
"""What could change a verdict. Each becomes a warning of the check `reading`."""
NOTES = {
    "turned": _("Conduits drawn against the flow, turned"),
    "chained_areas": _("Subcatchments that drain onto another, taken to its node with no further loss"),
    "storage": _("Storage units, read as plain nodes"),
    "seepage": _("Conduits whose seepage was left out"),
    "pollutants": _("Pollutants, left out"),
    "loose_nodes": _("Nodes without conduits, left out"),
    "offsets": _("Conduits with an end below its node, raised to the node's invert"),
}
NEEDS_CURVE = _(
    "The model has subcatchments, but SWMM holds no rain curve h = a·tⁿ. Give a and n under Rain, "
    "or as rain_a_mm and rain_n in a case file beside the model. All else was read."
)
LEFT_OUT = DOUBTS | NOTES
PROBLEMS = {
    "swmm_no_conduits": _("The file has no [CONDUITS] section with a conduit in it, so it holds no SWMM network."),
    "swmm_short_line": _("values are missing."),
    "swmm_number": _("“%(value)s” is not a number as SWMM writes them, with a decimal point."),
    "swmm_repeated": _("an earlier line has the same name."),
    "swmm_option": _("“%(value)s” is not one of the choices: %(choices)s."),
    "swmm_unknown_node": _("the node “%(value)s” is not defined."),
    "swmm_roughness": _("Manning's n must be above zero."),
    "swmm_area": _("the area and the impervious share cannot be negative."),
    "swmm_no_section": _("the conduit has no line in [XSECTIONS]."),
    "swmm_size": _("a length or a size of the section is zero or impossible."),
    "swmm_unknown_curve": _("the curve or section “%(value)s” is not defined, or is of another type."),
}


def _text(content: bytes) -> tuple[str, list[str]]:
    try:
        return decode(content)
    except InputError:
        # SWMM takes any bytes for a name, including the five that Windows-1252 lacks.
        return content.decode("latin-1"), []


def _refusal(refused: Refused) -> InputError:
    problem = refused.problems[0]
    details = {name: value if name == "choices" else quoted(value) for name, value in problem.details.items()}
    place = fill(_("Line %(line)s, [%(section)s] %(name)s:"), details) + " " if details else ""
    return InputError(place + fill(PROBLEMS[problem.code], details))


def _listed(names: list[str], characters: int) -> str:
    shown = [quoted(name) for name in names[:characters]]
    count = sum(used <= characters for used in accumulate(len(name) + 2 for name in shown))
    words = {"first": ", ".join(shown[:count]), "count": len(names) - count}
    return gettext("%(first)s and %(count)s more") % words if words["count"] else ", ".join(shown)


def read(content: bytes) -> Imported:
    """What could change a verdict stays in the case as warnings. The rest goes into its notes, for the report."""
    text, notices = _text(content)
    try:
        model = read_swmm(text)
    except Refused as refused:
        raise _refusal(refused) from None
    room = CHARACTERS_FOR_NAMES // max(len(model.left_out), 1)
    doubts, remarks = (
        [f"{words}: {_listed(model.left_out[kind], room)}." for kind, words in kinds.items() if kind in model.left_out]
        for kinds in (DOUBTS, NOTES)
    )
    notes = "\n".join([gettext("The network was read from an EPA SWMM model."), *remarks])
    if "rain_a_mm" not in model.case and (
        "catchments" in model.case or any("area_ha" in reach for reach in model.case["reaches"])
    ):
        notices = [str(NEEDS_CURVE), *notices]
    return Imported(model.case | {"notes": notes} | kept_doubts(doubts), notices + remarks)


def _write(calculation: Calculation) -> bytes:
    return write_swmm(calculation.result, calculation.input).encode()


EXPORTER = Exporter(_("EPA SWMM model (INP)"), ".inp", "text/plain; charset=utf-8", _write)
