"""Issuing tokens, and telling from one who is calling."""

import hashlib
import secrets
from contextlib import suppress

from django.contrib.auth.models import AnonymousUser
from django.db import OperationalError
from django.http import HttpRequest, HttpResponseBase
from django.utils import timezone
from ninja.security import HttpBearer

from hydro_site.api.models import Token
from hydro_site.api.refusals import in_our_words
from hydro_site.errors import API_PREFIX
from hydro_site.middleware import Handler
from hydro_site.register.accounts.models import User

MAX_TOKENS = 20


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def issue(owner: User, name: str) -> str:
    """The secret of a new token. It cannot be read again."""
    secret = f"portata_{secrets.token_urlsafe(32)}"
    Token.objects.create(owner=owner, name=name, digest=_digest(secret), last_letters=secret[-4:])
    return secret


def _caller(request: HttpRequest) -> User | None:
    scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
    tokens = Token.objects.filter(digest=_digest(secret.strip()))
    if scheme.lower() != "bearer" or not (token := tokens.select_related("owner").first()):
        return None
    if token.used_on != timezone.localdate():
        # Reading must go on working on a full disk.
        with suppress(OperationalError):
            tokens.update(used_on=timezone.localdate())
    return token.owner


def token_user(get_response: Handler) -> Handler:
    """In the API the user is the token's, never the cookie's: its routes take no CSRF token."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        if not request.path.startswith(API_PREFIX):
            return get_response(request)
        request.user = _caller(request) or AnonymousUser()
        response = in_our_words(request, get_response(request))
        response.headers.setdefault("Cache-Control", "no-store")
        return response

    return middleware


class Bearer(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> bool:
        return request.user.is_authenticated
