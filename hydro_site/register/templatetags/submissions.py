"""The register's part of a result page."""

from typing import Any

from django import template

from hydro_site.cases.models import Case
from hydro_site.intake.places import display_name
from hydro_site.register.accounts.models import Office
from hydro_site.register.housekeeping import unowned_lifetime
from hydro_site.register.models import Submission

register = template.Library()


@register.filter
def listed_title(submission: Submission) -> str:
    """Its frozen title, with ISTAT's name for the municipality that ends it."""
    title, town = submission.title, submission.municipality
    return title.removesuffix(town) + display_name(town) if title.endswith(town) else title


@register.simple_tag
def standing(case: Case) -> dict[str, Any]:
    """Whether a case was submitted or could be, and when it expires."""
    submission = Submission.objects.filter(case=case).first() if case.owner_id else None
    return {
        "submission": submission,
        "is_edited": submission and case.calculated_at > submission.latest_revision().submitted_at,
        "has_offices": bool(submission) or Office.objects.exists(),
        "expires_at": None if case.owner_id else case.calculated_at + unowned_lifetime(),
    }
