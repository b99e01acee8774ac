"""The site, and what the domains share."""
