"""The inventory in words: why a match is in doubt, what a measurement shows, and a well's log."""

from collections.abc import Iterator, Sequence
from typing import Any, TypedDict

from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from hydro_site.intake.fields import decimal_mark
from hydro_site.intake.numbers import write_inches, write_number
from hydro_site.register.inventory import history, standing
from hydro_site.register.inventory.evidence import FAR_M, NEAR_M
from hydro_site.register.inventory.models import USES, Change, Measurement, Visit, Well, WellState
from hydro_site.reports.formatting import number

__all__ = ["LABELS", "MATCHES", "WORKS", "doubt", "facts", "log_line", "verdict", "written"]

LABELS = {
    "code": _("Well code"),
    "state": _("State"),
    "owner": _("Owner"),
    "use": _("Use of the well"),
    "municipality": _("Municipality"),
    "address": pgettext_lazy("street", "Address"),
    "cadastral_reference": _("Cadastral reference"),
    "latitude": _("Latitude"),
    "longitude": _("Longitude"),
    "outlet_in": _("Diameter of the outlet"),
    "reducer_in": pgettext_lazy("of a well", "Reducer"),
    "flow_before_ls": _("Flow before the work"),
    "flow_after_ls": _("Flow measured after fitting"),
    "flow_ls": _("Measured flow"),
    "estimated_saving_m3_year": _("Estimated saving"),
    "measured_saving_m3_year": _("Measured saving"),
    "note": _("Note"),
}
WORKS = {"reducer": _("Reducer fitted"), "valve": _("Flow trimmed with the valve"), "shut": _("Jet shut off")}
MATCHES = {
    "code": _("Matched by its code"),
    "parcel": _("Matched by its parcel"),
    "distance": _("Matched by its position"),
    "officer": _("Chosen by an officer"),
    "new": _("New to the inventory"),
}
_DOUBTS = {
    "far": _("The well that it points to stands more than %(far)s m away."),
    "other_town": _("The well that it points to is in another municipality."),
    "other_parcel": _("The well that it points to is on another parcel."),
    "other_well": _("Its code points to one well, and its parcel or position to another."),
    "several": _("More than one well is on its parcel, or within %(near)s m."),
    "same_address": _("A well has the same address, but nothing else ties them."),
    "same_owner": _("The same owner has a well in this municipality, and no position or parcel tells them apart."),
    "unlisted_code": _("Its code is not in the office's list. It may be written there in another way."),
    "unknown_code": _("Its code is not in the inventory, but a well with another code stands there."),
    "other_owner": _("The well that stands there has another owner."),
    "vague": _("Its position is too rough to tell one well from the next."),
    "fitted_before": _("Work has already been stated for the well that stands there. This may be a second well."),
    "changed": _("A correction changed its site, which no longer points to the same well."),
}


class Verdict(TypedDict):
    status: str
    words: str


def doubt(code: str) -> str:
    return str(_DOUBTS[code]) % {"far": FAR_M, "near": NEAR_M}


def written(name: str, value: Any) -> str:
    """A field's value with its unit."""
    if value in ("", None):
        return ""
    if isinstance(value, str):
        return str({"state": dict(WellState.choices), "use": USES}.get(name, {}).get(value, value))
    if name.endswith("_in"):
        return f"{write_inches(float(value), decimal_mark())}″"
    if name.endswith("_m3_year"):
        return f"{number(value, 0)}\u00a0{gettext('m³/year')}"
    digits, unit = (6, "°") if name in standing.POSITION else (3, "\u00a0l/s")
    return write_number(round(value, digits), decimal_mark()) + unit


def facts(well: Well, names: Sequence[str]) -> list[tuple[Any, str]]:
    """The label and the value of each of these that the well has."""
    labels = LABELS if well.state in standing.FITTED else LABELS | {"reducer_in": _("Reducer to fit")}
    return [(labels[name], text) for name in names if (text := written(name, getattr(well, name)))]


def log_line(change: Change) -> dict[str, Any]:
    def fields() -> Iterator[tuple[Any, str, str]]:
        changed = change.details.get("fields", {})
        for name in (name for name in LABELS if name in changed):
            yield LABELS[name], written(name, changed[name][0]), written(name, changed[name][1])

    return {"at": change.at, "actor": change.actor_name, "words": history.sentence(change), "fields": list(fields())}


def verdict(measurement: Measurement, well: Well, work: Visit | None) -> Verdict:
    if not standing.is_after_work(measurement, work):
        return {"status": "", "words": gettext("Before any work.")}
    if well.state not in standing.FITTED:
        return {"status": "", "words": gettext("It counts once the work is accepted.")}
    allowed = standing.allowed_flow_ls({name: getattr(well, name) for name in standing.SURVEY}, work)
    if allowed is None:
        words = gettext("It proves nothing yet: the flow that the work should leave is not known.")
        return {"status": "warn", "words": words}
    limit = {"limit": written("flow_ls", allowed)}
    if measurement.flow_ls <= allowed:
        return {"status": "pass", "words": gettext("It bears the fitting out: the limit is %(limit)s.") % limit}
    return {"status": "fail", "words": gettext("It does not bear the fitting out: the limit is %(limit)s.") % limit}
