"""The site, and what the domains share."""

__version__ = "0.1.0"
