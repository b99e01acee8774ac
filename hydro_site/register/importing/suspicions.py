"""What a sound row may still get wrong: a stale export, a code that is another well's, a well under a second code."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from hydro_site.intake.fields import quoted
from hydro_site.register import search
from hydro_site.register.accounts.models import Office
from hydro_site.register.importing.rows import Row
from hydro_site.register.inventory import standing, store
from hydro_site.register.inventory.models import Change, Visit, Well, WellState
from hydro_site.register.models import State

__all__ = ["Newcomers", "Past", "differences", "question_clash", "question_new_code", "withdrawn"]

Past = dict[str, list[Any]]
"""For each field of a well, the values that it no longer has from a submission."""

_FOOTER = re.compile(r"((sub|grand) ?)?(tot\.?|total[ei]?|somma)( [^\d:]*)?(:.*)?", re.IGNORECASE)
_IDENTITY: dict[str, Callable[[str], Any]] = {
    "owner": lambda text: set(search.words(text)),
    "municipality": search.municipality_key,
    "cadastral_reference": store.parcel_key,
}


def withdrawn(wells: Sequence[Well]) -> dict[int, Past]:
    """By well, what its log says that the steps of submissions have replaced."""
    found: dict[int, Past] = defaultdict(lambda: defaultdict(list))
    lines = Change.objects.filter(well_id__in=[well.pk for well in wells], details__values__has_key="protocol")
    for well_id, details in lines.values_list("well_id", "details"):
        for name, (old, _new) in details.get("fields", {}).items():
            found[well_id][name].append(old)
    # A well that a submission made loses its log with a rejection, and comes back under the same code if reopened.
    made = [well.pk for well in wells if standing.is_generated(well.code)]
    for visit in Visit.objects.filter(well_id__in=made).exclude(submission__state=State.ACCEPTED):
        past = found[visit.well_id or 0]
        past["state"].append(WellState.FITTED if visit.work_done else WellState.SURVEYED)
        for name in standing.SURVEY:
            past[name].append(getattr(visit, name))
    return found


def differences(values: dict[str, Any], well: Well) -> set[str]:
    """Among the owner, the municipality and the parcel, those that both state, and differently."""
    stated = {name: key for name, key in _IDENTITY.items() if name in values and getattr(well, name)}
    return {name for name, key in stated.items() if key(values[name]) != key(getattr(well, name))}


def question_clash(row: Row, values: dict[str, Any], well: Well) -> None:
    """A well changes hands, and a slip is mended, but all at once it is another well."""
    differing = len(differences(values, well))
    words = {"known": ", ".join(filter(None, (getattr(well, name) for name in _IDENTITY)))}
    if differing == len(_IDENTITY):
        cause = _(
            "This code belongs to a well with another owner, municipality and parcel (%(known)s). "
            "Give the row its own code, or correct that well on its page."
        )
        row.faults.append(("code", cause % words))
    elif differing > 1:
        row.remarks.append(("code", _("Check that it is the same well. It was known as: %(known)s.") % words))


def question_new_code(row: Row) -> None:
    if row.key.startswith(standing.GENERATED_MARK):
        cause = _(
            "Only a submission makes a well whose code begins with “AUTO-”, and the office has none with this code: "
            "its submission may have been rejected. To add the well, give it a code of your own."
        )
        row.faults.append(("code", cause))
    elif _FOOTER.fullmatch(row.key):
        row.faults.append(("code", _("This looks like a row of totals, and not a well.")))


def _bare(code: str) -> str:
    """The same for P2, P 2 and p-2, but not for 1-21 and 12-1."""
    return " ".join(re.findall(r"\d+|[^\W\d_]+", code.upper()))


class Newcomers:
    """Compares each well to be added with the office's, and with those added before it."""

    def __init__(self, office: Office) -> None:
        self.office = office

    @cached_property
    def _known(self) -> dict[Any, str]:
        """A code for each bare code, each position, and each pair of the two."""
        known: dict[Any, str] = {}
        wells = Well.objects.filter(office=self.office).values_list("code", *standing.POSITION)
        for code, latitude, longitude in wells.iterator(5000):
            known |= dict.fromkeys(self._marks(code, latitude, longitude), code)
        return known

    @staticmethod
    def _marks(code: str, latitude: float | None, longitude: float | None) -> list[Any]:
        if latitude is None or longitude is None:
            return [_bare(code)]
        bare, spot = _bare(code), complex(round(latitude, 7), round(longitude, 7))
        return [bare, spot, (bare, spot)]

    def question(self, row: Row, wanted: dict[str, Any]) -> None:
        marks = self._marks(row.values["code"], wanted.get("latitude"), wanted.get("longitude"))
        alike, beside, both = [*map(self._known.get, marks), None, None][:3]
        if both:
            cause = _("The well %(code)s has the same position and nearly the same code. Use that well's code.")
            row.faults.append(("code", cause % {"code": quoted(both)}))
            return
        if alike:
            cause = _("Added as a new well, but its code is nearly that of the well %(code)s.")
            row.remarks.append(("code", cause % {"code": quoted(alike)}))
        if beside:
            cause = _("Added as a new well, but at the very position of the well %(code)s.")
            row.remarks.append(("position", cause % {"code": quoted(beside)}))
        for mark in marks:
            self._known.setdefault(mark, row.values["code"])
