"""SWMM models as the pages and the command open and save them, with the reader's findings in words."""

from itertools import accumulate

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.registry import Exporter, Imported
from hydro_site.cases.wording import fill
from hydro_site.findings import Refused
from hydro_site.intake.fields import InputError, quoted
from hydro_site.intake.tables.delimited import decode
from sewer.services.swmm.reader import read_swmm
from sewer.services.swmm.writer import write_swmm

# The remarks are kept in the case's notes, which hold 10,000 characters.
CHARACTERS_FOR_NAMES = 6000
LEFT_OUT = {
    "shapes": _("Conduits of another shape, which need a diameter"),
    "new_outfalls": _("Nodes treated as outfalls, as they are pumped or no conduit leaves them"),
    "overflows": _("Overflows of pumped wells, left out"),
    "pumps": _("Pumps, left out"),
    "weirs": _("Weirs, left out"),
    "orifices": _("Orifices, left out"),
    "outlets": _("Outlet devices, left out"),
    "dividers": _("Flow dividers, read as plain nodes"),
    "storage": _("Storage units, read as plain nodes"),
    "rain": _("Rain gauges, left out"),
    "subcatchments": _("Subcatchments, left out with their runoff"),
    "infiltration": _("Rain-dependent infiltration, left out"),
    "pollutants": _("Pollutants, left out"),
    "patterns": _("Time patterns, left out: inflows are at their average and not at their peak"),
    "time_series": _("Nodes whose time series of inflow was left out"),
    "loose_inflows": _("Nodes without conduits, left out with their inflow"),
    "loose_nodes": _("Nodes without conduits, left out"),
    "outfall_stages": _("Outfalls whose water level was left out"),
    "losses": _("Conduits whose local losses or seepage were left out"),
    "flow_limits": _("Conduits whose flow limit was left out"),
    "offsets": _("Conduits with an end below its node, raised to the node's invert"),
    "sections": _("Other sections, left out"),
    "default_units": _("The file states no flow unit, so SWMM's default was taken"),
}
PROBLEMS = {
    "swmm_no_conduits": _("The file has no [CONDUITS] section with a conduit in it, so it holds no SWMM network."),
    "swmm_short_line": _("values are missing."),
    "swmm_number": _("“%(value)s” is not a number as SWMM writes them, with a decimal point."),
    "swmm_repeated": _("an earlier line has the same name."),
    "swmm_option": _("“%(value)s” is not one of the choices: %(choices)s."),
    "swmm_unknown_node": _("the node “%(value)s” is not defined."),
    "swmm_roughness": _("Manning's n must be above zero."),
    "swmm_no_section": _("the conduit has no line in [XSECTIONS]."),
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
    """What was left out is told at once, and also goes into the notes, so that the report says it."""
    text, notices = _text(content)
    try:
        model = read_swmm(text)
    except Refused as refused:
        raise _refusal(refused) from None
    remarks = [
        f"{words}: {_listed(model.left_out[kind], CHARACTERS_FOR_NAMES // len(model.left_out))}."
        for kind, words in LEFT_OUT.items()
        if kind in model.left_out
    ]
    notes = "\n".join([gettext("The network was read from an EPA SWMM model."), *remarks])
    return Imported(model.case | {"notes": notes}, notices + remarks)


def _write(calculation: Calculation) -> bytes:
    return write_swmm(calculation.result).encode()


EXPORTER = Exporter(_("EPA SWMM model (INP)"), ".inp", "text/plain; charset=utf-8", _write)
