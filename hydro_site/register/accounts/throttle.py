"""What django-axes needs to throttle failed sign-ins."""

from collections.abc import Mapping
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from hydro_site.intake.fields import UNPRINTABLE
from hydro_site.register.accounts.models import normal_email


def attempted_email(request: HttpRequest, credentials: Mapping[str, Any] | None) -> str:
    """One spelling for each account, so that changing the capitals buys no further attempts."""
    return normal_email(UNPRINTABLE.sub("", (credentials or request.POST).get("username") or ""))[:254]


def no_address(request: HttpRequest) -> None:
    """IP addresses play no part, so none is stored."""


def locked_out(request: HttpRequest, *details: Any) -> HttpResponse:
    seconds = int(settings.AXES_COOLOFF_TIME.total_seconds())
    response = render(request, "register/accounts/locked_out.html", {"minutes": seconds // 60}, status=429)
    response["Retry-After"] = seconds
    return response
