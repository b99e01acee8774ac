"""An office's keys, the reports that the site has handed out, and what was found in signed attachments."""

from django.db import models
from django.utils import timezone

from hydro_site.cases.models import Case
from hydro_site.register.accounts.models import Office

__all__ = ["Examination", "GivenReport", "SealKey"]


class SealKey(models.Model):
    """A replaced key loses its `secret` and keeps the rest, by which the seals that it made are still recognised."""

    office = models.ForeignKey(Office, models.CASCADE, related_name="+")
    is_current = models.BooleanField(default=True)
    fingerprint = models.CharField(max_length=64)
    """The SHA-256 of the certificate."""
    certificates = models.TextField()
    """In PEM: the key's own, then its issuers'."""
    secret = models.TextField(blank=True)
    """The private key, encrypted under the installation's secret key."""
    subject = models.CharField(max_length=200)
    issuer = models.CharField(max_length=200)
    is_self_issued = models.BooleanField()
    expires_at = models.DateTimeField()
    added_at = models.DateTimeField(default=timezone.now)
    added_by = models.CharField(max_length=150, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["office"], condition=models.Q(is_current=True), name="one_key_in_use")
        ]

    def __str__(self) -> str:
        return self.subject

    @property
    def days_left(self) -> int:
        return (self.expires_at - timezone.now()).days


class GivenReport(models.Model):
    """The digest of a PDF that was downloaded for a case, when the case's content had the digest `case_sha256`."""

    case = models.ForeignKey(Case, models.CASCADE, related_name="+", db_index=False)
    case_sha256 = models.CharField(max_length=64)
    sha256 = models.CharField(max_length=64)
    size = models.PositiveIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["case", "sha256"], name="one_row_a_given_report")]

    def __str__(self) -> str:
        return self.sha256


class Examination(models.Model):
    """What an attachment was found to hold. `key` covers all that it depends on, and it can always be made again."""

    key = models.CharField(max_length=64, unique=True)
    found = models.JSONField()

    def __str__(self) -> str:
        return self.key
