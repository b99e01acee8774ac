"""Confirming that an account's address is its holder's. It is asked for only where mail is really sent."""

from datetime import timedelta

from django.core import signing
from django.db import transaction
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from hydro_site.register import mail
from hydro_site.register.accounts.models import User

__all__ = ["confirm", "holder", "refusal", "send"]

LASTS = timedelta(days=3)
BETWEEN_MAILS = timedelta(minutes=2)


def refusal(user: User) -> str:
    """Why the account may not submit yet, or ""."""
    if not user.awaits_confirmation:
        return ""
    message = _("Confirm your address first, with the link mailed to %(email)s. Your account's page sends another.")
    return message % {"email": user.email}


def _signer(user: User) -> signing.TimestampSigner:
    """The address is in the salt, so that a link confirms no other, and does not show it."""
    return signing.TimestampSigner(salt=f"confirm {user.email}", sep=".")


@transaction.atomic
def send(user: User, site_url: str) -> bool:
    """Mail the link, unless the account was mailed one a moment ago, at whatever address."""
    now = timezone.now()
    is_due = Q(confirmation_sent_at=None) | Q(confirmation_sent_at__lte=now - BETWEEN_MAILS)
    if not User.objects.filter(is_due, pk=user.pk).update(confirmation_sent_at=now):
        return False
    link = site_url + reverse("accounts:confirm", args=[_signer(user).sign(str(user.pk))])
    mail.queue(user.email, user.language, "confirm", {"link": link})
    return True


def holder(token: str) -> User | None:
    """The account whose present address the link was sent to, while it lasts."""
    number = token.partition(".")[0]
    user = User.objects.filter(pk=number).first() if number.isdecimal() and len(number) < 10 else None
    try:
        return user if user and _signer(user).unsign(token, max_age=LASTS) else None
    except signing.BadSignature:
        return None


def confirm(user: User) -> None:
    User.objects.filter(pk=user.pk, email=user.email).update(is_email_confirmed=True)
    user.is_email_confirmed = True
