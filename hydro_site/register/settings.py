"""The register's share of the settings."""

REGISTER_APPS: list[str] = ["hydro_site.register"]
REGISTER_MIDDLEWARE: list[str] = []
