"""The register's pages."""

from collections.abc import Callable, Iterable
from typing import Any

from django.contrib.auth.decorators import login_required
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse, StreamingHttpResponse
from django.shortcuts import render
from django.utils.http import content_disposition_header
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

View = Callable[..., Any]


def private(*methods: str) -> Callable[[View], View]:
    """A view for those who are signed in, kept by no cache. It answers GET alone unless `methods` are given."""
    allowed = list(methods or ["GET"])
    if "GET" in allowed:
        allowed.append("HEAD")
    return lambda view: never_cache(login_required(require_http_methods(allowed)(view)))


def posted(request: HttpRequest) -> Any:
    return request.POST if request.method == "POST" else None


def form_page(request: HttpRequest, template: str, form: BaseForm, **context: Any) -> HttpResponse:
    status = 422 if form.errors else 200
    return render(request, f"register/{template}.html", {"form": form, **context}, status=status)


def stream(chunks: Iterable[bytes], name: str, media_type: str) -> StreamingHttpResponse:
    disposition = content_disposition_header(as_attachment=True, filename=name)
    return StreamingHttpResponse(chunks, content_type=media_type, headers={"Content-Disposition": disposition})
