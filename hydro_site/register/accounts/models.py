"""Offices, the people who sign in, and invitations to join an office."""

import unicodedata
from typing import Any, ClassVar

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


def normal_email(email: str) -> str:
    return unicodedata.normalize("NFKC", email).strip().lower()


def usual_requirements() -> list[str]:
    return ["owner", "municipality", "place"]


class Office(models.Model):
    """`code` opens each of its protocol numbers, and never changes."""

    code = models.CharField(max_length=12, unique=True)
    name = models.CharField(max_length=150)
    days_to_decide = models.PositiveSmallIntegerField(default=30)
    required = models.JSONField(default=usual_requirements, blank=True)
    """Keys of `requirements.REQUIREMENTS`."""
    api_refuses = models.BooleanField(default=False)
    """Whether the API refuses a case that lacks one of them, or only flags it."""

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class Role(models.TextChoices):
    PROFESSIONAL = "professional", _("Professional")
    OFFICER = "officer", _("Officer")
    ADMINISTRATOR = "administrator", _("Office administrator")


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email=normal_email(username or ""))

    def create_user(self, email: str, password: str | None = None, **fields: Any) -> "User":
        user = self.model(email=normal_email(email), **fields)
        user.set_password(password)
        user.save()
        return user


class User(AbstractBaseUser):
    """Everyone can calculate and submit. Officers and administrators also work at the desk of one `office`."""

    email = models.EmailField(unique=True)
    name = models.CharField(max_length=150)
    fiscal_code = models.CharField(max_length=16, blank=True)
    vat_number = models.CharField(max_length=11, blank=True)
    language = models.CharField(max_length=8, default="it")
    office = models.ForeignKey(Office, models.PROTECT, null=True, blank=True, related_name="staff")
    role = models.CharField(max_length=16, choices=Role, default=Role.PROFESSIONAL)
    joined_at = models.DateTimeField(default=timezone.now)
    is_email_confirmed = models.BooleanField(default=True)
    """False only for an address that its holder typed, at sign-up or as a change."""
    confirmation_sent_at = models.DateTimeField(null=True, blank=True)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = EMAIL_FIELD = "email"
    REQUIRED_FIELDS = ["name"]

    class Meta:
        constraints = [
            models.CheckConstraint(
                name="staff_have_an_office",
                condition=models.Q(role=Role.PROFESSIONAL, office=None)
                | (~models.Q(role=Role.PROFESSIONAL) & models.Q(office__isnull=False)),
            )
        ]

    def __str__(self) -> str:
        return self.name or self.email

    @property
    def awaits_confirmation(self) -> bool:
        return settings.CONFIRM_EMAIL and not self.is_email_confirmed

    @property
    def is_administrator(self) -> bool:
        return self.role == Role.ADMINISTRATOR


class Invitation(models.Model):
    """Only the digest of the link's secret is kept."""

    office = models.ForeignKey(Office, models.CASCADE, related_name="invitations")
    email = models.EmailField()
    role = models.CharField(max_length=16, choices=Role)
    secret_digest = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["office", "email"], name="one_invitation_an_address")]

    def __str__(self) -> str:
        return self.email
