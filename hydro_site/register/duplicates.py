"""Submissions that are probably about the same site."""

import math
from typing import Any

from hydro_site.register import search
from hydro_site.register.models import State, Submission, Term

# A phone's position is good to 5 or 10 m in the open, and two are compared.
NEAR_M = 20
_METRES_A_DEGREE = 111_195
_MAX_LISTED = 20


def likely_duplicates(submission: Submission) -> list[Submission]:
    """Others of its kind at its office, not rejected, that share a parcel or an address with it or stand near it."""
    keys = [word for word in submission.terms.values_list("word", flat=True) if word.startswith(search.SITE)]
    sharing = Term.objects.filter(office_id=submission.office_id, word__in=keys)
    ids = {*sharing.values_list("submission_id", flat=True)[: search.RARE], *_near(submission)} - {submission.pk}
    others = Submission.objects.filter(pk__in=ids, kind=submission.kind).exclude(state=State.REJECTED)
    return list(others.order_by("-pk")[:_MAX_LISTED])


def _near(submission: Submission) -> list[int]:
    latitude, longitude = submission.latitude, submission.longitude
    if latitude is None or longitude is None:
        return []
    reach, squeeze = NEAR_M / _METRES_A_DEGREE, math.cos(math.radians(latitude))
    boxed: Any = Submission.objects.filter(
        office_id=submission.office_id,
        latitude__range=(latitude - reach, latitude + reach),
        longitude__range=(longitude - reach / squeeze, longitude + reach / squeeze),
    ).values_list("pk", "latitude", "longitude")[: search.RARE]
    return [pk for pk, north, east in boxed if math.hypot(north - latitude, (east - longitude) * squeeze) <= reach]
