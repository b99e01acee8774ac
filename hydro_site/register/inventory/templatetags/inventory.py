"""What the review page shows of a submission's well."""

from datetime import date
from typing import Any

from django import template
from django.utils.translation import gettext as _

from hydro_site.cases.registry import WellFacts
from hydro_site.register import access
from hydro_site.register.accounts.models import User
from hydro_site.register.inventory import evidence, matching, wording
from hydro_site.register.inventory.forms import MatchForm
from hydro_site.register.inventory.models import Visit
from hydro_site.register.models import State, Submission

__all__ = ["match_of", "work_stated", "written"]

register = template.Library()


@register.simple_tag(takes_context=True)
def match_of(context: template.Context, submission: Submission, user: User) -> dict[str, Any] | None:
    """None for anyone but the office's staff, since it shows other owners' wells."""
    if user.office_id != submission.office_id or not (visit := Visit.objects.filter(submission=submission).first()):
        return None
    may_choose = access.may_review(user, submission) and submission.state != State.REJECTED
    own = matching.own_well(visit)
    found = matching.finding(visit).candidates if may_choose else []
    coded = matching.tables(submission.office_id).by_code(visit.code) if visit.code else visit.well
    return {
        "visit": visit,
        "how": wording.MATCHES.get(visit.matched_by),
        "doubt": visit.doubt and wording.doubt(visit.doubt),
        "apart_m": evidence.distance_m(submission, visit.well) if visit.well and not own else None,
        "candidates": [(one, evidence.distance_m(submission, one)) for one in found if one != visit.well],
        "is_own_well": bool(own),
        "other_code": coded != visit.well,
        "other_owner": visit.well and evidence.are_other_people(visit.owner, visit.well.owner),
        "may_choose": may_choose,
        "form": context.get("match_form") or MatchForm(None, submission.office),
    }


@register.filter
def work_stated(well: WellFacts) -> str:
    """The work done, its size and its date, in a sentence."""
    work = str(wording.WORKS[well.work_done])
    if well.work_done == "reducer" and well.reducer_in:
        work = _("Reducer of %(size)s fitted") % {"size": wording.written("reducer_in", well.reducer_in)}
    if not well.work_date:
        return _("%(work)s, on a date that is not stated.") % {"work": work}
    return _("%(work)s on %(day)s.") % {"work": work, "day": f"{date.fromisoformat(well.work_date):%d/%m/%Y}"}


@register.filter
def written(value: Any, name: str) -> str:
    return wording.written(name, value)
