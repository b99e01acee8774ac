"""The choice of language, compression, and downloads that cannot be cut unnoticed."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from tempfile import SpooledTemporaryFile
from typing import IO, cast

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase, StreamingHttpResponse
from django.middleware.gzip import GZipMiddleware
from django.utils import translation

Handler = Callable[[HttpRequest], HttpResponseBase]
COMPRESSIBLE = ("text/", "application/json", "application/geo+json", "application/manifest", "image/svg", "font/ttf")
_PIECE = 64 * 1024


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


def stated_length(get_response: Handler) -> Handler:
    """Over HTTP/1.0, write a streamed answer out first, and send it with its length.

    That protocol has no chunks, so a proxy takes a connection that ends early for the end of the file. This stands
    outside compression, which changes the length.
    """

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        has_no_chunks = request.META.get("SERVER_PROTOCOL") == "HTTP/1.0"
        if has_no_chunks and isinstance(response, StreamingHttpResponse) and "Content-Length" not in response:
            with ExitStack() as on_failure:
                spool = on_failure.enter_context(SpooledTemporaryFile(16 * _PIECE))
                # One write at a time: `writelines` would hold it all in memory before going to the disk.
                for piece in cast(Iterable[bytes], response.streaming_content):
                    spool.write(piece)
                on_failure.pop_all()
            response["Content-Length"] = spool.tell()
            response.streaming_content = _pieces(spool)
        return response

    return middleware


def _pieces(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        file.seek(0)
        while piece := file.read(_PIECE):
            yield piece


class TextGZipMiddleware(GZipMiddleware):
    """Leaves alone what is compressed already: PDFs, workbooks, archives and pictures."""

    def process_response(self, request: HttpRequest, response: HttpResponseBase) -> HttpResponseBase:
        if response.status_code != 206 and response.get("Content-Type", "").startswith(COMPRESSIBLE):
            return super().process_response(request, response)
        return response
