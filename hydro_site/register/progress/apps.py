from importlib import import_module

from django.apps import AppConfig


class ProgressConfig(AppConfig):
    name = "hydro_site.register.progress"

    def ready(self) -> None:
        import_module(f"{self.name}.signals")
