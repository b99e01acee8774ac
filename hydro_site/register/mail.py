"""Outgoing mail. A message is stored in the transaction that it tells of, and is sent afterwards, outside the request.

So a mail server that is slow or down delays nobody, and a step that was rolled back is never announced. A process
killed just after sending may send that message twice.
"""

import logging
from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils import timezone, translation

from hydro_site.register.models import Mail

# Where `portata serve` listens unless told otherwise: commands have no request to take an address from.
LOCAL_URL = "http://127.0.0.1:8000"
GIVE_UP_AFTER = timedelta(days=7)
_BATCH = 200
logger = logging.getLogger(__name__)


def site_url(request: HttpRequest) -> str:
    """Where links in mail and QR codes lead."""
    return settings.SITE_URL or request.build_absolute_uri("/").rstrip("/")


def queue(to: str, language: str, template: str, context: Mapping[str, Any]) -> None:
    """The template's first line is the subject."""
    with translation.override(language):
        subject, body = render_to_string(f"register/mail/{template}.txt", context).strip().split("\n", 1)
    Mail.objects.create(to=to, subject=" ".join(subject.split())[:300], body=body.strip() + "\n")


def deliver() -> None:
    """Send what is due. A message that fails is tried again after 2, 4, 8… minutes, and then every two hours."""
    for mail in Mail.objects.filter(due_at__lte=timezone.now()).order_by("due_at")[:_BATCH]:
        retry_at = timezone.now() + timedelta(minutes=min(2 ** (mail.attempts + 1), 120))
        # Putting it off first keeps other processes from sending it too, and covers this one being killed.
        if Mail.objects.filter(pk=mail.pk, attempts=mail.attempts).update(attempts=mail.attempts + 1, due_at=retry_at):
            _send(mail)


def _send(mail: Mail) -> None:
    try:
        EmailMessage(mail.subject, mail.body, to=[mail.to], headers={"Auto-Submitted": "auto-generated"}).send()
    except (OSError, ValueError) as error:
        # The error's own text would put the address in the log.
        logger.warning("Message %s was not sent: %s.", mail.pk, type(error).__name__)
        if timezone.now() - mail.created_at < GIVE_UP_AFTER:
            return
        logger.error("Gave up on message %s.", mail.pk)
    mail.delete()
