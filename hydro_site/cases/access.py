"""Who may see which case."""

from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest

from hydro_site.cases.models import Case, new_token


def browser_key(request: HttpRequest) -> str:
    """Ties the cases made without an account to this browser's session."""
    return request.session.setdefault("browser", new_token())


def find_case(request: HttpRequest, token: str) -> Case | None:
    if not token.isascii() or not token.isprintable():
        return None
    return Case.objects.filter(Q(owner=None) | Q(owner_id=request.user.pk), token=token).first()


def case_for(request: HttpRequest, token: str) -> Case:
    """Someone else's case is as absent as one that never existed."""
    if case := find_case(request, token):
        return case
    raise Http404


def is_maker(request: HttpRequest, case: Case) -> bool:
    """Whether the case is this account's or, having no owner, was made in this browser."""
    if case.owner_id is not None:
        return case.owner_id == request.user.pk
    return bool(case.browser) and case.browser == request.session.get("browser")


def own_cases(request: HttpRequest) -> QuerySet[Case]:
    """The cases of this account, or of this browser, newest first and without their data."""
    if request.user.is_authenticated:
        cases = Case.objects.filter(owner_id=request.user.pk)
    elif browser := request.session.get("browser"):
        cases = Case.objects.filter(owner=None, browser=browser)
    else:
        cases = Case.objects.none()
    return cases.defer("input", "result", "checks").order_by("-calculated_at")
