"""Joining and leaving an office."""

import secrets
from datetime import timedelta

from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from hydro_site.register import casework, mail
from hydro_site.register.accounts.models import Invitation, Office, Role, User
from hydro_site.register.frozen import sha256
from hydro_site.register.workflow import Refusal

INVITATION_DAYS = 7


def new_password() -> str:
    return secrets.token_urlsafe(12)


@transaction.atomic
def invite(office: Office, email: str, role: str, site_url: str) -> str:
    """Mail a link that gives `role` to the account with that address, and return it. It replaces any earlier one.

    An address may be unconfirmed, so holding the account is not enough to be given a role: the link is needed.
    """
    secret, expires_at = secrets.token_urlsafe(24), timezone.now() + timedelta(days=INVITATION_DAYS)
    values = {"role": role, "secret_digest": sha256(secret), "expires_at": expires_at}
    invitation = Invitation.objects.update_or_create(office=office, email=email, defaults=values)[0]
    link = site_url + reverse("accounts:invitation", args=[secret])
    mail.queue(email, get_language(), "invitation", {"invitation": invitation, "link": link})
    return link


def find_invitation(secret: str) -> Invitation | None:
    return Invitation.objects.filter(secret_digest=sha256(secret), expires_at__gt=timezone.now()).first()


@transaction.atomic
def accept(invitation: Invitation, user: User) -> None:
    """Raises `Refusal`."""
    if user.office_id not in (None, invitation.office_id):
        raise Refusal(_("You work at another office. Ask its administrator to remove you first."))
    if user.email != invitation.email or not Invitation.objects.filter(pk=invitation.pk).delete()[0]:
        raise Refusal(_("This invitation is no longer valid"))
    if invitation.role != Role.ADMINISTRATOR:
        _keep_an_administrator(user)
    user.office, user.role, user.is_email_confirmed = invitation.office, invitation.role, True
    user.save(update_fields=["office", "role", "is_email_confirmed"])


@transaction.atomic
def remove(user: User, successor: User | None = None, by: User | None = None) -> None:
    """The account stays, as a professional's. Their open cases go to `successor`, or to nobody. Raises `Refusal`."""
    _keep_an_administrator(user)
    casework.hand_over(user, successor, by)
    Invitation.objects.filter(office_id=user.office_id or 0, email=user.email).delete()
    user.office, user.role = None, Role.PROFESSIONAL
    user.save(update_fields=["office", "role"])


def _keep_an_administrator(leaving: User) -> None:
    administrators = User.objects.filter(office_id=leaving.office_id or 0, role=Role.ADMINISTRATOR).order_by("pk")
    if list(administrators.select_for_update(no_key=True)) == [leaving]:
        raise Refusal(_("An office needs an administrator. Invite another one first."))


@transaction.atomic
def close_account(user: User) -> None:
    """Delete the account with its cases. What it submitted stays in the offices' record. Raises `Refusal`."""
    _keep_an_administrator(user)
    casework.hand_over(user, None, None)
    Invitation.objects.filter(email=user.email).delete()
    user.delete()
