"""What a domain's own views need to stay thin over the shared ones."""

from django.http import Http404

from hydro_site.cases.models import Case
from hydro_site.cases.registry import Calculator

__all__ = ["refuse_other_kinds"]


def refuse_other_kinds(token: str, *calculators: Calculator) -> None:
    """Raise `Http404` for another calculator's case. This grants nothing: the shared view decides who may see it."""
    if Case.objects.filter(token=token).exclude(kind__in=[each.kind for each in calculators]).exists():
        raise Http404
