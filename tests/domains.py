"""Which calculators belong to which domain."""

from hydro_site.cases.registry import calculators


def calculators_of(app):
    return [each for each in calculators().values() if each.form.__module__ == f"{app}.forms"]
