"""Submissions that are probably about the same site."""

import math
from collections.abc import Sequence
from typing import Any

from django.db.models import Q, QuerySet

from hydro_site.cases.calculation import Calculation
from hydro_site.register import search
from hydro_site.register.accounts.models import User
from hydro_site.register.models import State, Submission, Term

# A phone's position is good to 5 or 10 m in the open, and two are compared.
NEAR_M = 20
_METRES_A_DEGREE = 111_195
_MAX_COMPARED = 500
_MAX_LISTED = 20
_ACCEPTED_SURVEY = Q(state=State.ACCEPTED, visit__work_done="", visit__is_unread=False)


def likely_duplicates(submission: Submission) -> list[Submission]:
    """Others of its kind at its office, not rejected, that share a parcel or an address with it or stand near it."""
    return list(_others(submission)[:_MAX_LISTED])


def is_repeat(submission: Submission) -> bool:
    return _others(submission).filter(pk__lt=submission.pk).exists()


def unflag_repeats_of(rejected: Submission) -> None:
    """What was sent again in place of a rejected submission is no duplicate."""
    cleared = [other.pk for other in likely_duplicates(rejected) if other.is_likely_duplicate and not is_repeat(other)]
    Submission.objects.filter(pk__in=cleared).update(is_likely_duplicate=False)


def flag_again(reopened: Submission) -> None:
    """A rejection that is reopened counts once more, for itself and against what was sent in its place."""
    later = [other.pk for other in likely_duplicates(reopened) if other.pk > reopened.pk]
    Submission.objects.filter(pk__in=later).update(is_likely_duplicate=True)
    reopened.is_likely_duplicate = is_repeat(reopened)
    reopened.save(update_fields=["is_likely_duplicate"])


def already_sent(calculation: Calculation, user: User) -> list[Submission]:
    """The user's own submissions for the site of a case. What others have submitted is not theirs to learn."""
    own, facts = Submission.objects.filter(submitter=user), calculation.facts
    terms = [search.site_term(key) for key in facts.site_keys]
    offices = list(own.values_list("office_id", flat=True).distinct())
    found = _at_site(offices, calculation.calculator.kind, terms, facts.latitude, facts.longitude)
    if facts.well and facts.well.work_done:
        found = found.exclude(pk__in=found.filter(_ACCEPTED_SURVEY).values("pk"))
    return list(found.filter(submitter=user)[:_MAX_LISTED])


def _others(one: Submission) -> QuerySet[Submission]:
    terms = [word for word in one.terms.values_list("word", flat=True) if word.startswith(search.SITE)]
    return _but_its_stages(_at_site([one.office_id], one.kind, terms, one.latitude, one.longitude), one)


def on_its_well(one: Submission) -> QuerySet[Submission]:
    """A code can put two submissions on one well though their addresses and positions differ."""
    return _but_its_stages(_of_the_well(one).exclude(state=State.REJECTED), one)


def _of_the_well(one: Submission) -> QuerySet[Submission]:
    return Submission.objects.filter(visit__well__visits__submission=one)


def _but_its_stages(others: QuerySet[Submission], one: Submission) -> QuerySet[Submission]:
    """An accepted survey and the fitting of the same well are two stages of one job."""
    others, itself, work = others.exclude(pk=one.pk), Submission.objects.filter(pk=one.pk), Q(visit__work_done__gt="")
    for its_stage, other_stage in ((work, _ACCEPTED_SURVEY), (_ACCEPTED_SURVEY, work)):
        if one.kind == "well" and itself.filter(its_stage).exists():
            return others.exclude(pk__in=_of_the_well(one).filter(other_stage).values("pk"))
    return others


def _at_site(
    offices: Sequence[int], kind: str, terms: Sequence[str], latitude: float | None, longitude: float | None
) -> QuerySet[Submission]:
    sharing = Term.objects.filter(office_id__in=offices, word__in=terms)
    ids = set(sharing.values_list("submission_id", flat=True)[:_MAX_COMPARED])
    if latitude is not None and longitude is not None:
        ids.update(_near(offices, latitude, longitude))
    return Submission.objects.filter(pk__in=ids, kind=kind).exclude(state=State.REJECTED).order_by("-pk")


def _near(offices: Sequence[int], latitude: float, longitude: float) -> list[int]:
    reach, squeeze = NEAR_M / _METRES_A_DEGREE, math.cos(math.radians(latitude))
    boxed: Any = Submission.objects.filter(
        office_id__in=offices,
        latitude__range=(latitude - reach, latitude + reach),
        longitude__range=(longitude - reach / squeeze, longitude + reach / squeeze),
    ).values_list("pk", "latitude", "longitude")[:_MAX_COMPARED]
    return [pk for pk, north, east in boxed if math.hypot(north - latitude, (east - longitude) * squeeze) <= reach]
