"""What an office asks of a submission, and what is flagged on one that it receives."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.scope import lower_first
from hydro_site.intake.places import DOUBTS
from hydro_site.register.accounts import confirmation
from hydro_site.register.accounts.models import Office, User

__all__ = ["REQUIREMENTS", "Requirement", "flag_words", "flags", "lack", "missing", "refusal"]


@dataclass(frozen=True)
class Requirement:
    """Any one of `fields` meets it. If `is_typed`, the submit page asks for them; otherwise it leads to the form."""

    label: Any
    flag: Any
    fields: tuple[str, ...]
    is_typed: bool = True
    of_wells: bool = True

    def applies(self, calculation: Calculation) -> bool:
        is_well = calculation.facts.well is not None
        return is_well == self.of_wells and self.fields[0] in calculation.calculator.form.base_fields


REQUIREMENTS = {
    "owner": Requirement(_("Owner"), _("The owner is missing."), ("owner",)),
    "municipality": Requirement(_("Municipality"), _("The municipality is missing."), ("municipality",)),
    "place": Requirement(
        _("Address or position"), _("There is neither an address nor a position."), ("address", "latitude")
    ),
    "position": Requirement(_("Coordinates"), _("The coordinates are missing."), ("latitude",)),
    "parcel": Requirement(_("Cadastral reference"), _("The cadastral reference is missing."), ("cadastral_reference",)),
    "well_code": Requirement(_("The office's code for the well"), _("The well's code is missing."), ("well_code",)),
    "photos": Requirement(_("At least one photo"), _("There is no photo."), ("photos", "work_photos"), is_typed=False),
    "works_municipality": Requirement(
        _("Municipality of the works"),
        _("The municipality is missing."),
        ("municipality",),
        is_typed=False,
        of_wells=False,
    ),
}


def _is_given(value: object) -> bool:
    """A dash or a full stop, typed to get past the page, says nothing."""
    return any(map(str.isalnum, value)) if isinstance(value, str) else value not in (None, [])


def missing(office: Office, calculation: Calculation) -> list[str]:
    """The keys of `REQUIREMENTS` that the office asks for and the case lacks."""
    return [
        code
        for code, wanted in REQUIREMENTS.items()
        if code in office.required
        and wanted.applies(calculation)
        and not any(_is_given(calculation.input.get(name)) for name in wanted.fields)
    ]


def flags(office: Office, calculation: Calculation) -> list[str]:
    """What is missing, then any doubt on the position."""
    return [*missing(office, calculation), *filter(None, [calculation.position_doubt])]


def flag_words(code: str) -> str:
    return str(REQUIREMENTS[code].flag if code in REQUIREMENTS else DOUBTS.get(code, code))


def lack(codes: list[str]) -> str:
    names = ", ".join(lower_first(str(REQUIREMENTS[code].label)) for code in codes)
    return gettext("The office also needs: %(names)s.") % {"names": names}


def refusal(user: User, office: Office, calculation: Calculation) -> str:
    """Why a page may not submit the case, or ""."""
    codes = missing(office, calculation)
    return " ".join(filter(None, [confirmation.refusal(user), lack(codes) if codes else ""]))
