"""Keeping the verdict of a fed case true to its network.

The state of the link is one of the case's stored checks, so lists, view links, reports and submissions all carry it. It
is renewed whenever either case is saved, or the link is deleted. It holds no name and no figure of the network.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.db import transaction
from django.db.models.signals import post_delete
from django.utils.translation import gettext_lazy as _

from hydro_site.cases import access, store
from hydro_site.cases.calculation import Calculation
from hydro_site.cases.models import Case
from hydro_site.cases.wording import CheckWording
from hydro_site.findings import Check
from sewer.links import NETWORK_KIND

__all__ = ["CHECK", "CHECKS", "Feed", "link_check", "link_state"]

CHECK = "network_link"
CHECKS = {
    CHECK: CheckWording(
        _("Link to the network"),
        {
            "pass": _("The data taken from the sewer network match its latest calculation."),
            "behind": _(
                "The sewer network has changed, and these results are out of date. They must be calculated again "
                "with its new data."
            ),
            "lost": _(
                "The sewer network no longer supplies this case: it is unfinished or closed to the author, or its "
                "outfall or reach is gone or dry. The last data taken may be out of date. Restore the link, or unlink."
            ),
            "deleted": _(
                "The sewer network that supplied this case was deleted. The last data taken may be out of date: "
                "check them, then unlink."
            ),
            "less_rain": _(
                "At the critical duration, the basin's own curve gives less rain than the network's. Check the curve "
                "and its return period."
            ),
        },
    )
}


def link_state(reason: str = "", **details: Any) -> Check:
    return Check(CHECK, "warn" if reason else "pass", reason=reason, details=details)


def link_check(calculation: Calculation) -> Check | None:
    return next((check for check in calculation.checks if check.id == CHECK), None)


def _with(calculation: Calculation, checks: Sequence[Check]) -> Calculation:
    return replace(calculation, checks=[*checks, *(check for check in calculation.checks if check.id != CHECK)])


@dataclass(frozen=True)
class Feed:
    """A kind of link: its `model`, whose field `end` is the fed case.

    `judge` takes a link, its network or None if that cannot be drawn on, and the fed case's calculation.
    """

    model: Any
    end: str
    judge: Callable[[Any, Case | None, Calculation], Check]

    def checked(self, pk: int | None, calculation: Calculation) -> Calculation:
        if pk is None:
            return _with(calculation, [])
        if link := self.model.objects.filter(**{self.end: pk}).first():
            return self._judged(link, link.network, calculation)
        # Only `detach` takes the check away, so one that has no link has lost its network.
        stored = Case.objects.filter(pk=pk).values_list("checks", flat=True).first() or []
        was_linked = [check for check in stored if check["id"] == CHECK]
        return _with(calculation, [link_state("deleted", **check["details"]) for check in was_linked])

    def detach(self, case: Case) -> bool:
        """Let the case stand alone. Whether it had a link, even a broken one."""
        with transaction.atomic():
            had_link = self.model.objects.filter(**{self.end: case}).delete()[0]
            case.refresh_from_db()
            had_check = link_check(calculation := case.calculation())
            store.set_checks(case, _with(calculation, []))
        return bool(had_link or had_check)

    def watch(self) -> None:
        store.saved.connect(self._network_saved)
        post_delete.connect(self._link_deleted, sender=self.model)

    def _judged(self, link: Any, network: Case, calculation: Calculation) -> Calculation:
        """A network that is closed to the fed case's author tells nothing, not even that it has changed."""
        author = Case.objects.filter(pk=getattr(link, f"{self.end}_id")).values_list("owner", flat=True).first()
        is_usable = not network.is_unfinished and access.open_to(author).filter(pk=network.pk).exists()
        return _with(calculation, [self.judge(link, network if is_usable else None, calculation)])

    def _network_saved(self, case: Case, before: Case | None, **signal: Any) -> None:
        if case.kind != NETWORK_KIND or before is None:
            return
        if links := list(self.model.objects.filter(network=case.pk).select_related(self.end)):
            network = Case.objects.get(pk=case.pk)
            for link in links:
                fed = getattr(link, self.end)
                store.set_checks(fed, self._judged(link, network, fed.calculation()))

    def _link_deleted(self, instance: Any, **signal: Any) -> None:
        if fed := Case.objects.filter(pk=getattr(instance, f"{self.end}_id")).first():
            calculation = fed.calculation()
            details = check.details if (check := link_check(calculation)) else {}
            store.set_checks(fed, _with(calculation, [link_state("deleted", **details)]))
