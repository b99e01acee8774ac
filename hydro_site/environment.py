"""Addresses from the environment, whose passwords people paste in without percent-encoding them."""

import re
from typing import Any
from urllib.parse import quote

import environ
from django.core.exceptions import ImproperlyConfigured

__all__ = ["mail_settings", "server_url"]


def server_url(variable: str) -> str:
    """A `#` is part of the password: these addresses have no fragment."""
    return environ.Env().str(variable, default="").replace("#", "%23")


def mail_settings() -> dict[str, Any]:
    """Django's `EMAIL_*` settings. In an SMTP address, all that precedes the last `@` is the user and the password."""
    url = environ.Env().str("PORTATA_EMAIL_URL", default="") or "consolemail://"
    if parts := re.fullmatch(r"(smtp[^:]*://)(.*)(@[^@]*)", url):
        url = parts[1] + quote(parts[2], safe=":%") + parts[3]
    # The libraries' own messages may quote the password.
    wrong = SystemExit("PORTATA_EMAIL_URL must be an address such as smtp+tls://user:password@host:587")
    try:
        settings = environ.Env.email_url_config(url)
    except (ValueError, ImproperlyConfigured):
        raise wrong from None
    if url.startswith("smtp") and not settings["EMAIL_HOST"]:
        raise wrong
    return settings
