"""Logs that hold no personal data: no address, path, query, name or typed value.

A case's path is its key, and an exception's message may quote whatever was typed. So a request is named by its route,
and an exception by its type and its place in the code.
"""

import logging
import traceback
from collections.abc import Iterator
from typing import Any

from django.db import OperationalError

_OWN = ("hydro_site", "wells", "gasnet", "sewer", "pumps")


def route_of(request: Any) -> str:
    """The method and the URL pattern, such as `GET /cases/<slug:token>/`."""
    match, method = getattr(request, "resolver_match", None), getattr(request, "method", None) or ""
    return f"{method if method.isalpha() else '-'} {f'/{match.route}' if match else '(no route)'}"


def _chain(error: BaseException | None) -> Iterator[BaseException]:
    if error:
        yield from _chain(error.__cause__ or (None if error.__suppress_context__ else error.__context__))
        yield error


def _summary(error: BaseException) -> str:
    """Only what the system or the database says about itself is quoted."""
    name = f"{type(error).__module__}.{type(error).__qualname__}".removeprefix("builtins.")
    if isinstance(error, OSError) and error.strerror:
        return f"{name}: {error.strerror}"
    if isinstance(error, OperationalError | ImportError):
        return f"{name}: {next(iter(str(error).splitlines()), '')}"
    return name


class PrivateFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        if hasattr(record, "request"):
            message = f"{getattr(record, 'status_code', '')} {route_of(record.request)}"
        elif record.name.startswith(_OWN):
            message = record.getMessage()
        else:
            # A library's arguments may be anything, so only its numbers are filled in.
            given = record.args if isinstance(record.args, tuple) else ()
            kept = tuple(value if isinstance(value, int | float) else "…" for value in given)
            try:
                message = str(record.msg) % kept if kept else str(record.msg)
            except (TypeError, ValueError):
                message = str(record.msg)
        lines = [f"{self.formatTime(record)} {record.levelname} {record.name}: {message}"]
        for error in _chain(record.exc_info[1] if record.exc_info else None):
            lines += ["".join(traceback.format_tb(error.__traceback__)).rstrip("\n"), _summary(error)]
        return "\n".join(filter(None, lines))
