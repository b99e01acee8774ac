"""The map of an office's wells, and the running totals behind it and the dashboard."""
