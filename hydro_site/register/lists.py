"""Which of the waiting submissions the inbox shows, and the orders of the desk's lists. An index serves each order."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from hydro_site.register import access
from hydro_site.register.accounts.models import Office, User
from hydro_site.register.models import Submission

__all__ = ["INBOX_ORDERS", "REGISTER_ORDERS", "SHOWN", "Order", "chosen", "in_order", "overdue", "waiting"]


class Order(NamedTuple):
    label: Any
    columns: tuple[str, ...]
    """None keeps the order that the list comes in."""


SHOWN = {
    "all": pgettext_lazy("submissions", "All"),
    "mine": pgettext_lazy("submissions", "Mine"),
    "unassigned": pgettext_lazy("submissions", "Unassigned"),
    "overdue": pgettext_lazy("submissions", "Overdue"),
}
INBOX_ORDERS = {
    "deadline": Order(_("Nearest deadline"), ()),
    "wait": Order(_("Longest wait"), ("waiting_since",)),
    "newest": Order(_("Newest first"), ("-waiting_since",)),
    "municipality": Order(_("Municipality"), ("municipality_key", "pk")),
    "submitter": Order(_("Submitter"), ("submitter_name", "pk")),
}
REGISTER_ORDERS = {
    "newest": Order(_("Newest first"), ()),
    "oldest": Order(_("Oldest first"), ("submitted_at",)),
    "municipality": Order(_("Municipality"), ("municipality_key", "submitted_at")),
}


def chosen(options: Mapping[str, Any], query: QueryDict, name: str) -> str:
    """The first option is the usual one."""
    asked = query.get(name, "")
    return asked if asked in options else next(iter(options))


def in_order(submissions: QuerySet[Submission], order: Order) -> QuerySet[Submission]:
    # A join would sway the database's choice of index.
    return (submissions.order_by(*order.columns) if order.columns else submissions).prefetch_related("office")


def overdue(office: Office) -> QuerySet[Submission]:
    return access.inbox(office).filter(counted_from__lt=timezone.localdate() - timedelta(office.days_to_decide))


def waiting(office: Office, user: User, shown: str) -> QuerySet[Submission]:
    if shown == "overdue":
        return overdue(office)
    found = access.inbox(office)
    return found if shown == "all" else found.filter(assignee=user if shown == "mine" else None)
