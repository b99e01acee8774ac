"""Who may see which submission. Every page, file, export and count starts from one of these."""

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest

from hydro_site.register.accounts.models import Office, User
from hydro_site.register.models import Submission


def own_submissions(user: User) -> QuerySet[Submission]:
    return Submission.objects.filter(submitter=user)


def office_submissions(user: User) -> QuerySet[Submission]:
    return Submission.objects.filter(office_id=user.office_id) if user.office_id else Submission.objects.none()


def inbox(office: Office) -> QuerySet[Submission]:
    return Submission.objects.filter(office=office, waiting_since__isnull=False).order_by("counted_from", "pk")


def visible_submissions(user: User) -> QuerySet[Submission]:
    at_the_desk = Q(office_id=user.office_id) if user.office_id else Q()
    return Submission.objects.filter(Q(submitter=user) | at_the_desk)


def submission_for(user: User, protocol: str) -> Submission:
    """Someone else's submission is as absent as one that never existed."""
    found = visible_submissions(user).select_related("office").filter(protocol=protocol)
    if protocol.isprintable() and (submission := found.first()):
        return submission
    raise Http404


def may_review(user: User, submission: Submission) -> bool:
    """Nobody decides on what they submitted themselves."""
    return user.office_id == submission.office_id and user.pk != submission.submitter_id


def may_reopen(user: User, submission: Submission) -> bool:
    return user.is_administrator and may_review(user, submission)


def signed_in(request: HttpRequest) -> User:
    if not isinstance(request.user, User):
        raise PermissionDenied
    return request.user


def desk_of(request: HttpRequest) -> Office:
    if office := signed_in(request).office:
        return office
    raise PermissionDenied
