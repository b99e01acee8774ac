"""Telling clients apart, for the limits, without keeping their addresses."""

import ipaddress

from django.http import HttpRequest
from django.utils.crypto import salted_hmac


class TooManyRequests(Exception):
    """Answered with 429 and this message."""

    def __init__(self, message: str, retry_seconds: int = 60) -> None:
        super().__init__(message)
        self.retry_seconds = retry_seconds


def client_key(request: HttpRequest) -> str:
    """An account, or else a keyed digest of the address. An IPv6 subscriber has a whole /64."""
    if request.user.is_authenticated:
        return f"user-{request.user.pk}"
    address = request.META.get("REMOTE_ADDR", "")
    if ":" in address and "." not in address:
        address = str(ipaddress.ip_network((address.partition("%")[0], 64), strict=False))
    return salted_hmac("client", address, algorithm="sha256").hexdigest()[:32]
