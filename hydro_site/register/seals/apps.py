import warnings

from django.apps import AppConfig

__all__ = ["SealsConfig"]


class SealsConfig(AppConfig):
    name = "hydro_site.register.seals"

    def ready(self) -> None:
        from hydro_site.cases.signals import report_given
        from hydro_site.register.seals import given

        report_given.connect(given.note)
        # Importing pyHanko raises it, and it would be printed by every `portata verify`.
        warnings.filterwarnings("ignore", "DSA is deprecated", module="pyhanko")
