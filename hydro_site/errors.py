"""Error pages that say what happened and what to do next. The API gets the same words as JSON."""

import sys

from django.conf import settings
from django.core.exceptions import DisallowedHost, RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from hydro_site.operations.outages import is_outage

API_PREFIX = "/api/v1/"


def error_row(message: object, field: str | None = None) -> dict[str, object]:
    """An error as the command and the API print it."""
    return {"field": field, "row": None, "column": None, "message": str(message)}


def error_page(request: HttpRequest, status: int, title: str, advice: str, retry_seconds: int = 0) -> HttpResponse:
    """Rendered without the request, so that it works when the session or the database does not."""
    headers = {"Retry-After": str(retry_seconds)} if retry_seconds else {}
    if request.path.startswith(API_PREFIX):
        return JsonResponse({"errors": [error_row(f"{title}. {advice}")]}, status=status, headers=headers)
    page = render_to_string("error.html", {"title": title, "advice": advice})
    return HttpResponse(page, status=status, headers=headers)


def too_large(request: HttpRequest) -> HttpResponse:
    advice = _("The limit is %(limit)s MB at a time. Go back, and send a smaller file or a shorter table.")
    return error_page(request, 413, _("Too much data"), advice % {"limit": settings.REQUEST_MEGABYTES})


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if isinstance(exception, RequestDataTooBig | TooManyFieldsSent | TooManyFilesSent):
        return too_large(request)
    advice = _("Check the address, or go back and try again.")
    if isinstance(exception, DisallowedHost):
        advice = _("The site does not answer to this name. Whoever runs it can add the name to PORTATA_ALLOWED_HOSTS.")
    return error_page(request, 400, _("The request could not be read"), advice)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return error_page(request, 403, _("Not allowed"), _("Your account has no right to this page."))


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    advice = _("The address is incomplete, or the case was deleted or belongs to an account that is not signed in.")
    return error_page(request, 404, _("Page not found"), advice)


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    advice = _("Go back, reload the page and send it again. The site needs cookies to be allowed.")
    return error_page(request, 403, _("The form has expired"), advice)


def unavailable(request: HttpRequest) -> HttpResponse:
    advice = _("Its database or its files are out of reach, or its disk is full. Reload in a moment to try again.")
    return error_page(request, 503, _("The server cannot work just now"), advice, retry_seconds=5)


def server_error(request: HttpRequest) -> HttpResponse:
    if is_outage(sys.exception()):
        return unavailable(request)
    return error_page(request, 500, _("Something went wrong"), _("Go back and try again in a moment."))
