"""Cases made before signing in come along."""

from typing import Any

from django.http import HttpRequest

from hydro_site.cases.models import Case
from hydro_site.register.accounts.models import User


def adopt_cases(request: HttpRequest, user: User, **signal: Any) -> None:
    if browser := request.session.get("browser"):
        Case.objects.filter(owner=None, browser=browser).update(owner=user)
