"""The choice of language, and compression."""

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.middleware.gzip import GZipMiddleware
from django.utils import translation

Handler = Callable[[HttpRequest], HttpResponseBase]
COMPRESSIBLE = ("text/", "application/json", "application/geo+json", "application/manifest", "image/svg", "font/ttf")


def language(get_response: Handler) -> Handler:
    """Italian, unless `?language=` or the visitor's own choice says English.

    The browser's language is ignored: many Italian engineers run English software and still sign Italian reports.
    """

    def middleware(request: HttpRequest) -> HttpResponseBase:
        wishes = (request.GET.get("language"), request.COOKIES.get(settings.LANGUAGE_COOKIE_NAME))
        code = next((wish for wish in wishes if wish in dict(settings.LANGUAGES)), None) or settings.LANGUAGE_CODE
        translation.activate(code)
        response = get_response(request)
        response.headers.setdefault("Content-Language", code)
        return response

    return middleware


class TextGZipMiddleware(GZipMiddleware):
    """Leaves alone what is compressed already: PDFs, workbooks, archives and pictures."""

    def process_response(self, request: HttpRequest, response: HttpResponseBase) -> HttpResponseBase:
        if response.status_code != 206 and response.get("Content-Type", "").startswith(COMPRESSIBLE):
            return super().process_response(request, response)
        return response
