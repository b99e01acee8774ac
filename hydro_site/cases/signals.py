"""What the packages above this one may listen for."""

from django.dispatch import Signal

__all__ = ["report_given"]

report_given = Signal()
"""A saved case's PDF is being handed out. It is sent with `case_id`, `calculation` and `content`."""
