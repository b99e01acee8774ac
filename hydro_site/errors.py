"""Error pages that say what happened and what to do next."""

from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _


def error_page(status: int, title: str, advice: str) -> HttpResponse:
    """Rendered without the request, so that it works when the session or the database does not."""
    return HttpResponse(render_to_string("error.html", {"title": title, "advice": advice}), status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if isinstance(exception, RequestDataTooBig | TooManyFieldsSent | TooManyFilesSent):
        return error_page(413, _("Too much data"), _("Go back, and send a smaller file or a shorter table."))
    return error_page(400, _("The request could not be read"), _("Check the address, or go back and try again."))


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return error_page(403, _("Not allowed"), _("Your account has no right to this page."))


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    advice = _("The address is incomplete, or the case was deleted or belongs to an account that is not signed in.")
    return error_page(404, _("Page not found"), advice)


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    advice = _("Go back, reload the page and send it again. The site needs cookies to be allowed.")
    return error_page(403, _("The form has expired"), advice)


def server_error(request: HttpRequest) -> HttpResponse:
    return error_page(500, _("Something went wrong"), _("Go back and try again in a moment."))
