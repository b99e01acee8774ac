"""API tokens, and the idempotency keys that were used with them."""

from django.conf import settings
from django.db import models
from django.utils import timezone


class Token(models.Model):
    """Only the secret's SHA-256 is kept. It is random and long, so a slow hash would add nothing."""

    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="api_tokens")
    name = models.CharField(max_length=80)
    digest = models.CharField(max_length=64, unique=True)
    last_letters = models.CharField(max_length=4)
    created_at = models.DateTimeField(default=timezone.now)
    used_on = models.DateField(null=True, blank=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name


class UsedKey(models.Model):
    """Ties an idempotency key to one request. `protocol` answers a repeat even after the draft was deleted."""

    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    key = models.CharField(max_length=64, unique=True)
    request_digest = models.CharField(max_length=64)
    protocol = models.CharField(max_length=30, blank=True)

    def __str__(self) -> str:
        return self.key
